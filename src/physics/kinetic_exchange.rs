//! The work of the force that keeps a cell's fluids at one velocity.
//!
//! A face divides its flux of momentum among the fluids by the mass fractions β there, and the cell divides
//! the result by its own. The difference does work at the cell's velocity: Lei and Li's exchange of kinetic
//! energy (eq. 63). Without it, the fluids' internal energies depend on the frame of reference, and a fast
//! mixture of a liquid and a gas is unstable.
//!
//! ```text
//!   work on fluid k = u·[(βₖ′ − βₖ) p n + (Fₖ − βₖF)(u* − u⁰)]   from the lower face to the upper
//! ```
//!
//! F is a flux of mass, u* and p belong to the face, and βₖ′ to the cell's own state at that face. u⁰ is the
//! cell's velocity at the start of the stage.

use crate::point::Point;
use crate::real::{Pair, Real, Vector, nonzero};

/// What a face brings to the exchange, for all fluids alike.
#[derive(Clone, Copy)]
pub struct FaceWork<T> {
    pub mass_flux: T,
    /// u·n p.
    pub pressure: T,
    /// u·(u* − u⁰).
    pub slip: T,
}

/// The part of a normal flux of momentum that is not carried at the `contact`'s speed. It is the star
/// pressure, unless the face is supersonic.
#[inline(always)]
pub fn face_pressure<T: Real>(momentum_flux: T, mass_flux: T, contact: T) -> T {
    mass_flux.mul_add(-contact, momentum_flux)
}

impl<T: Real> FaceWork<T> {
    /// From the face's fluxes and `velocity`, and the cell's u⁰ and u.
    #[inline(always)]
    pub fn new<const V: usize>(
        [momentum_flux, mass_flux]: [T; 2],
        velocity: Vector<T, V>,
        [start, center]: [Vector<T, V>; 2],
    ) -> Self {
        let pressure = center[0] * face_pressure(momentum_flux, mass_flux, velocity[0]);
        Self { mass_flux, pressure, slip: center.dot(velocity - start) }
    }

    #[inline(always)]
    fn on_fluid(self, mass_flux: T, at_face: T, in_cell: T) -> T {
        (at_face - in_cell) * self.pressure + (mass_flux - in_cell * self.mass_flux) * self.slip
    }
}

/// The mass from which a fluid's βₖ is taken. A stage with a predictor must take that at its end.
#[inline(always)]
pub fn exchanging_mass<T: Real>(mass: T, [lower, upper]: [T; 2], predictor_step: T) -> T {
    (lower - upper).mul_add(predictor_step, mass).max(T::zero())
}

/// What one fluid gains along an axis, for each unit of Δt/Δx. The pairs are for the lower and the upper face.
#[inline(always)]
pub fn kinetic_exchange<T: Real>(
    [lower, upper]: [FaceWork<T>; 2],
    mass_fluxes: [T; 2],
    at_faces: [T; 2],
    in_cell: T,
) -> T {
    upper.on_fluid(mass_fluxes[1], at_faces[1], in_cell)
        - lower.on_fluid(mass_fluxes[0], at_faces[0], in_cell)
}

/// The same for the first of two fluids, from both fluids' `mass` in the cell and fluxes at each face.
#[inline(always)]
pub fn first_fluid_exchange<T: Real>(
    faces: [FaceWork<T>; 2],
    [lower, upper]: [Pair<T>; 2],
    at_faces: Pair<T>,
    mass: Pair<T>,
    predictor_step: T,
) -> T {
    let first = exchanging_mass(mass[0], [lower[0], upper[0]], predictor_step);
    let second = exchanging_mass(mass[1], [lower[1], upper[1]], predictor_step);
    kinetic_exchange(faces, [lower[0], upper[0]], at_faces.0, first / nonzero(first + second))
}

/// What a fluid gains as the `parts` of a cut cell come to one velocity, which leaves it only the heat of its
/// own motion relative to that. `mass` gives its αρ in a part.
pub fn exchange_in_cut_cell(parts: &[(f64, Point)], mass: impl Fn(&Point) -> f64) -> f64 {
    if parts.len() == 1 {
        return 0.0;
    }
    // Relative to one part, so that parts of one velocity exchange exactly nothing.
    let first = Vector(parts[0].1.velocity());
    let moments = |mass: &dyn Fn(&Point) -> f64| {
        parts.iter().fold((0.0, Vector([0.0; 3])), |(sum, momentum), (share, point)| {
            let own = share * mass(point);
            (sum + own, momentum + (Vector(point.velocity()) - first) * own)
        })
    };
    let ((density, momentum), (own, own_momentum)) = (moments(&Point::density), moments(&mass));
    (first + momentum / density).dot(momentum * (own / density) - own_momentum)
}
