//! The [`crate::kinetic_exchange`] under Osher's solver.
//!
//! The paper's integral of β u·∇p gives each part of a path its own β, and the exchange brings them all to
//! the cell's. It does so in two steps, so that a face need not store its velocity: the face brings its
//! fluxes to the state downwind of the contact, and the cell brings its two face states to its own.

use super::face::Face;
use super::face_state::FaceState;
use crate::kinetic_exchange::{FaceWork, first_fluid_exchange};
use crate::real::{Pair, Real, Vector, pair};
use crate::record::{Record, record};
use crate::variables::mixture::Mixture;

record! {
    /// What a cell keeps of its reconstruction.
    pub struct FaceOffsets {
        /// β at the two faces.
        betas: Pair<T>,
        /// u·(u′ − u⁰) there.
        slips: Pair<T>,
        /// The normal component of u⁰.
        start_velocity: T,
        predictor_step: T,
    }
}

impl<T: Real, const V: usize> FaceOffsets<T, V> {
    /// Also returns what the slopes of β and p together add to the cell's work.
    #[inline(always)]
    pub fn new(
        [lower, center, upper]: [&Mixture<T, V>; 3],
        start: Vector<T, V>,
        predictor_step: f64,
    ) -> (Self, T) {
        let (betas, velocity) = (
            pair(lower.mass_fraction(), upper.mass_fraction()),
            start.with_normal(center.velocity[0]),
        );
        let slips =
            pair(velocity.dot(lower.velocity - start), velocity.dot(upper.velocity - start));
        let products = (betas - Pair::splat(center.mass_fraction()))
            * (pair(lower.pressure, upper.pressure) - Pair::splat(center.pressure));
        (
            Self { betas, slips, start_velocity: start[0], predictor_step: T::of(predictor_step) },
            (products[0] - products[1]) * velocity[0] * 0.5,
        )
    }

    /// The cell's part.
    #[inline(always)]
    pub fn work(&self, cell: &Mixture<T, V>, [lower, upper]: [&Face<T, V>; 2]) -> T {
        let start = cell.velocity.with_normal(self.start_velocity);
        let faces = [
            face_work(lower, self.slips[0], start, cell),
            face_work(upper, self.slips[1], start, cell),
        ];
        let fluxes = [lower.flux.mass, upper.flux.mass];
        first_fluid_exchange(faces, fluxes, self.betas, cell.mass, self.predictor_step)
    }
}

#[inline(always)]
fn face_work<T: Real, const V: usize>(
    face: &Face<T, V>,
    slip: T,
    start: Vector<T, V>,
    cell: &Mixture<T, V>,
) -> FaceWork<T> {
    let mass_flux = face.flux.mass.sum();
    let pressure = excess_work(face, [start, cell.velocity], cell.pressure) - mass_flux * slip;
    FaceWork { mass_flux, pressure, slip }
}

/// The work at `velocity` of the flux of momentum beyond a `pressure` and what moves at `carried`.
#[inline(always)]
fn excess_work<T: Real, const V: usize>(
    face: &Face<T, V>,
    [carried, velocity]: [Vector<T, V>; 2],
    pressure: T,
) -> T {
    let force = face.flux.momentum - carried * face.flux.mass.sum();
    velocity.dot(force.with_normal(force[0] - pressure))
}

impl<T: Real, const V: usize> Face<T, V> {
    /// With the face's part. It is zero where no mass crosses, so it is continuous as the flow turns.
    #[inline(always)]
    pub fn with_kinetic_work(
        self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        star_pressure: T,
    ) -> Self {
        let (a, b, rightward) = (&left.state, &right.state, self.flux.mass.sum().positive());
        let downwind = Vector::select(rightward, b.velocity, a.velocity);
        let work = (b.mass_fraction() - a.mass_fraction())
            * excess_work(&self, [downwind; 2], star_pressure);
        Self {
            to_left: self.to_left + work.only(!rightward),
            to_right: self.to_right + work.only(rightward),
            ..self
        }
    }
}
