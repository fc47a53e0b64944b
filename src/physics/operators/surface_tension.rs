//! Surface tension, as the divergence of the capillary stress (Lafaurie et al., J. Comput. Phys. 113,
//! 1994), and its work.
//!
//! ```text
//!   ∂t(ρu) = f = σ ∇·((n·∇α) I − n ⊗ ∇α) = σ ((∇n)·∇α − (∇·n) ∇α)        ∂t(ρE) = u·f
//!
//!     ┌───────n───────┐    Each face across which α jumps is a piece of membrane, which pulls at the
//!     │  gas  ║ liquid│    vertices n at its ends. The jumps around a vertex sum to zero, and so do
//!     └───────n───────┘    the pulls: momentum is conserved, and a plane interface feels no force.
//! ```
//!
//! The two cells beside a face share its force by mass, so that a gas is accelerated no faster than
//! the liquid next to it. The normal n is that of α, smoothed over six cells along each axis.

#![allow(
    unconditional_panic,
    reason = "`unrolled!` writes out indices in branches that are never taken"
)]

use super::medium::{Medium, STRIDES, Walls};
use super::term::{Cell, Context, Description, Placement, Term, along};
use crate::catalog::Scheme;
use crate::fluid::Fluid;
use crate::real::{Real, Vector};
use crate::shader::Constant;
use crate::unrolled;
use std::f64::consts::PI;

const REACH: usize = 3;

/// A lesser volume fraction is no interface. The cells away from any then cost almost nothing.
const MIN_ALPHA: f64 = 1e-4;

/// A smaller change of α across a cell has no direction.
const MIN_CHANGE: f64 = 1e-6;

/// The bound on κd in [`SurfaceTension::tension`], which only an unresolved interface reaches.
const MAX_CORRECTION: f64 = 0.25;

/// The orders of the derivatives along x, y and z: those of the gradient, the diagonal of the
/// Hessian, and the rest of it. Each comes after those that a grid of fewer dimensions needs.
const ORDERS: [[usize; 3]; 9] = [
    [1, 0, 0],
    [2, 0, 0],
    [0, 1, 0],
    [0, 2, 0],
    [1, 1, 0],
    [0, 0, 1],
    [0, 0, 2],
    [1, 0, 1],
    [0, 1, 1],
];
const GRADIENT: [usize; 3] = [0, 2, 5];
const HESSIAN: [[usize; 3]; 3] = [[1, 4, 7], [4, 3, 8], [7, 8, 6]];

/// The weights of the six cells around a vertex, for the value and its first two derivatives. They
/// are those of a Gaussian with a deviation of one cell, made exact for a parabola.
fn gaussian_weights() -> [[f64; 6]; 3] {
    let offsets = [-2.5_f64, -1.5, -0.5, 0.5, 1.5, 2.5];
    let gaussian = |x: f64| (-0.5 * x * x).exp();
    let moment = |power: i32| offsets.iter().map(|&x| x.powi(power) * gaussian(x)).sum::<f64>();
    let variance = moment(2) / moment(0);
    [
        offsets.map(|x| gaussian(x) / moment(0)),
        offsets.map(|x| x * gaussian(x) / moment(2)),
        offsets
            .map(|x| 2.0 * (x * x - variance) * gaussian(x) / (moment(4) - variance * moment(2))),
    ]
}

#[derive(Debug, Clone, Copy)]
pub struct SurfaceTension<const D: usize> {
    medium: Medium<D>,
    sigma: f64,
    /// 4πσ/(ρ₁ + ρ₂).
    stiffness: f64,
    weights: [[f64; 6]; 3],
}

/// Bit `n` of a vertex's number is set if it is at the cell's upper side along axis `n`.
#[inline(always)]
fn side_of(vertex: usize, axis: usize) -> usize {
    vertex >> axis & 1
}

#[inline(always)]
fn sign_of(vertex: usize, axis: usize) -> f64 {
    2.0 * side_of(vertex, axis) as f64 - 1.0
}

impl<const D: usize> SurfaceTension<D> {
    const VERTICES: usize = 1 << D;
    /// The cell and its neighbours, numbered by [`STRIDES`].
    const BOX: usize = 3_usize.pow(D as u32);
    const DERIVATIVES: usize = D * (D + 3) / 2;

    /// `densities` is the sum of the two fluids' own.
    pub fn new(
        sigma: f64,
        densities: f64,
        fluids: &[Fluid],
        scheme: &Scheme,
        radial_power: i32,
    ) -> Self {
        let (medium, _) = Medium::new(fluids, scheme, Walls::default(), radial_power);
        Self { medium, sigma, stiffness: 4.0 * PI * sigma / densities, weights: gaussian_weights() }
    }

    #[inline(always)]
    fn alpha<T: Real>(cell: &(impl Cell<T> + ?Sized), offset: [isize; 3]) -> T {
        cell.primitive(offset, Medium::<D>::MASS + 3)
            .clamped(T::of(MIN_ALPHA), T::of(1.0 - MIN_ALPHA))
    }

    /// Those of the smoothed α at each vertex, in units of cells and as in [`ORDERS`]. The Gaussian
    /// is applied along one axis after another.
    #[inline(always)]
    fn derivatives<T: Real>(&self, cell: &(impl Cell<T> + ?Sized)) -> [[T; 9]; 8] {
        // Seven cells along an axis, of which a side's vertices take the first six or the last.
        let mut weights = [[[T::zero(); 3]; 2]; 2 * REACH + 1];
        for tap in 0..2 * REACH {
            for (order, row) in self.weights.iter().enumerate() {
                (weights[tap][0][order], weights[tap + 1][1][order]) =
                    (T::of(row[tap]), T::of(row[tap]));
            }
        }
        let flat = [[[T::one(), T::zero(), T::zero()]; 2]];
        let (rows, planes) =
            (if D > 1 { &weights[..] } else { &flat }, if D > 2 { &weights[..] } else { &flat });
        let offset = |number: usize, count: usize| number as isize - (count / 2) as isize;

        let mut sums = [[T::zero(); 9]; 8];
        for (k, along_z) in planes.iter().enumerate() {
            let mut plane = [[[T::zero(); 3]; 3]; 4];
            for (j, along_y) in rows.iter().enumerate() {
                let mut row = [[T::zero(); 3]; 2];
                for (i, along_x) in weights.iter().enumerate() {
                    let alpha = Self::alpha(
                        cell,
                        [offset(i, weights.len()), offset(j, rows.len()), offset(k, planes.len())],
                    );
                    unrolled!(for n in 0..6 => {
                        row[n / 3][n % 3] = alpha.mul_add(along_x[n / 3][n % 3], row[n / 3][n % 3]);
                    });
                }
                unrolled!(for n in 0..24 => {
                    let (vertex, [x, y, _]) = (n / 6, ORDERS[n % 6]);
                    plane[vertex][x][y] = row[vertex % 2][x].mul_add(along_y[vertex / 2][y], plane[vertex][x][y]);
                });
            }
            for (vertex, sums) in sums[..Self::VERTICES].iter_mut().enumerate() {
                unrolled!(for n in 0..Self::DERIVATIVES => {
                    let [x, y, z] = ORDERS[n];
                    sums[n] = plane[vertex % 4][x][y].mul_add(along_z[vertex / 4][z], sums[n]);
                });
            }
        }
        sums
    }

    /// The normal at a vertex, times 1 − κd. Sharing by mass moves the force by d = Δx² n·∇ρ/4ρ
    /// towards the heavier fluid, where the area is less by that factor.
    #[inline(always)]
    fn tension<T: Real>(
        &self,
        cell: &(impl Cell<T> + ?Sized),
        context: &Context,
        vertex: usize,
        derivatives: &[T; 9],
        densities: &[T; 27],
    ) -> Vector<T, D> {
        // Lengths are in cells along x, so that their powers stay within the range of f32.
        let inverse = context.inverse_spacing.map(|inverse| inverse / context.inverse_spacing[0]);
        let mut gradient = Vector::<T, D>::splat(T::zero());
        for axis in 0..D {
            gradient[axis] = derivatives[GRADIENT[axis]] * inverse[axis];
        }
        let per_size = T::one() / (gradient.dot(gradient) + MIN_CHANGE * MIN_CHANGE).sqrt();
        let (normal, mut spread) = (gradient * per_size, T::zero());
        for a in 0..D {
            for b in 0..D {
                let projection = T::of(f64::from(a == b)) - normal[a] * normal[b];
                spread =
                    spread + derivatives[HESSIAN[a][b]] * projection * (inverse[a] * inverse[b]);
            }
        }
        if self.medium.radial_power > 0 {
            let radius = Medium::<D>::radius(cell, context) + 0.5 * sign_of(vertex, D - 1);
            let hoop = T::select(
                radius.positive(),
                derivatives[GRADIENT[D - 1]] / radius,
                derivatives[HESSIAN[D - 1][D - 1]],
            );
            spread = spread
                + hoop * (f64::from(self.medium.radial_power) * inverse[D - 1] * inverse[D - 1]);
        }

        let (mut total, mut rise) = (T::zero(), Vector::<T, D>::splat(T::zero()));
        for corner in 0..Self::VERTICES {
            let place =
                |axis: usize| (side_of(vertex, axis) + side_of(corner, axis)) * STRIDES[axis];
            let density = densities[place(0) + place(1) + place(2)];
            total = total + density;
            for axis in 0..D {
                rise[axis] = rise[axis] + density * sign_of(corner, axis);
            }
        }
        for axis in 0..D {
            rise[axis] = rise[axis] * (1.0 / inverse[axis]);
        }
        let correction = spread * per_size * (normal.dot(rise) / total * 0.5);
        normal * (correction.clamped(T::of(-MAX_CORRECTION), T::of(MAX_CORRECTION)) + 1.0)
    }

    /// Over σ, and with lengths in cells along x.
    #[inline(always)]
    fn force<T: Real>(&self, cell: &(impl Cell<T> + ?Sized), context: &Context) -> Vector<T, D> {
        let inverse = context.inverse_spacing.map(|inverse| inverse / context.inverse_spacing[0]);
        let (derivatives, mut densities) = (self.derivatives(cell), [T::zero(); 27]);
        for (n, density) in densities[..Self::BOX].iter_mut().enumerate() {
            let step =
                |axis: usize| if axis < D { (n / STRIDES[axis] % 3) as isize - 1 } else { 0 };
            *density = Medium::<D>::mass(cell, [step(0), step(1), step(2)]).sum();
        }
        let density = densities[Self::BOX / 2];
        // For each face, the cell's share of ∇α there. The face's vertices each take a part of it.
        let mut gradients = [[T::zero(); 2]; D];
        for (axis, gradients) in gradients.iter_mut().enumerate() {
            let areas = self.medium.areas(cell, context, axis);
            for (side, step) in [-1, 1].into_iter().enumerate() {
                let jump = Self::alpha(cell, along(axis, step)) - Self::alpha(cell, [0; 3]);
                let share = density / (density + Medium::<D>::mass(cell, along(axis, step)).sum());
                gradients[side] = jump
                    * share
                    * areas[side]
                    * (step as f64 * inverse[axis] * 2.0 / Self::VERTICES as f64);
            }
        }

        let mut force = Vector::<T, D>::splat(T::zero());
        for (vertex, derivatives) in derivatives[..Self::VERTICES].iter().enumerate() {
            let tension = self.tension(cell, context, vertex, derivatives, &densities);
            for axis in 0..D {
                let gradient = gradients[axis][side_of(vertex, axis)];
                for across in (0..D).filter(|&across| across != axis) {
                    let pull = gradient * (2.0 * sign_of(vertex, across) * inverse[across]);
                    force[axis] = force[axis] - pull * tension[across];
                    force[across] = force[across] + pull * tension[axis];
                }
                if self.medium.radial_power > 0 {
                    let outward = if axis == D - 1 { 0.5 * sign_of(vertex, axis) } else { 0.0 };
                    let radius = Medium::<D>::radius(cell, context) + outward;
                    let hoop = (tension[D - 1] / radius).only(radius.positive());
                    force[axis] = force[axis]
                        - gradient * hoop * (f64::from(self.medium.radial_power) * inverse[D - 1]);
                }
            }
        }
        force
    }
}

impl<const D: usize> Term for SurfaceTension<D> {
    fn describe(&self) -> Description {
        let own = [
            ("SURFACE_TENSION", Constant::Number(self.sigma)),
            ("CAPILLARY_STIFFNESS", Constant::Number(self.stiffness)),
        ];
        let names = ["GAUSSIAN_OUTER", "GAUSSIAN_MIDDLE", "GAUSSIAN_INNER"];
        let weights =
            [0, 1, 2].map(|tap| (names[tap], Constant::Triple(self.weights.map(|row| row[tap]))));
        Description {
            name: "surface_tension",
            placement: Placement::Source,
            reach: REACH,
            keeps_uniform_flow: true,
            acts_in_each_sweep: false,
            shaders: &[
                "physics/eos/heating.wgsl",
                "physics/operators/medium.wgsl",
                "physics/operators/surface_tension.wgsl",
            ],
            constants: [&self.medium.constants()[..], &own, &weights].concat(),
        }
    }

    #[inline(always)]
    fn apply<T: Real>(&self, cell: &mut (impl Cell<T> + ?Sized), context: &Context) {
        let (own, mut variation) = (Self::alpha(cell, [0; 3]), T::zero());
        for axis in 0..D {
            for step in [-1, 1] {
                variation = variation + (Self::alpha(cell, along(axis, step)) - own).abs();
            }
        }
        if !T::any(variation.positive()) {
            return;
        }
        let force = T::outlined(
            #[inline(always)]
            || self.force(cell, context),
        );
        let factor = context.dt * self.sigma * context.inverse_spacing[0].powi(2);
        let mut work = T::zero();
        for axis in 0..D {
            let impulse = (force[axis] * factor).only(variation.positive());
            cell.set(axis, cell.get(axis) + impulse);
            work = work + impulse * cell.primitive([0; 3], axis);
        }
        self.medium.deposit(cell, work, T::zero());
    }

    /// Brackbill, Kothe and Zemach, J. Comput. Phys. 100, 1992.
    #[inline(always)]
    fn rate<T: Real>(&self, _: impl Fn(usize) -> T, _: T, inverse_spacing: [f64; 3]) -> T {
        let finest = inverse_spacing.into_iter().fold(0.0, f64::max);
        T::of((self.stiffness * finest).sqrt() * finest)
    }
}
