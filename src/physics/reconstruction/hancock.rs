//! The predictor of the MUSCL-Hancock scheme (van Leer, SIAM J. Sci. Stat. Comput. 5, 1984). It
//! advances a cell's face states by half a time step along one axis, in primitive variables:
//!
//! ```text
//!   D(αₖρₖ)/Dt = −αₖρₖ ∇·u     Dα/Dt = −φ ∇·u     Dp/Dt = −ρc² ∇·u     Du/Dt = −∇p/ρ
//! ```
//!
//! The velocity and the pressure vary linearly in the cell. The masses and α follow the parabola
//! through their face values, which keeps an interface as sharp as it is under Runge-Kutta.

use crate::real::{Real, Vector};
use crate::record::{Record, record};
use crate::sweep::Sweep;
use crate::unrolled;
use crate::variables::mixture::{MIN_ALPHA, Mixture};

record! {
    /// The variables that vary linearly.
    pub struct Flow {
        velocity: Vector<T, V>,
        pressure: T,
    }
}

record! {
    /// What a residual needs of a cell's centre at the middle of the step.
    pub struct Midpoint {
        /// Along the axis.
        velocity: T,
        pressure: T,
        alpha: T,
    }
}

impl<T: Real, const V: usize> Midpoint<T, V> {
    #[inline(always)]
    pub fn of(center: &Mixture<T, V>) -> Self {
        Self { velocity: center.velocity[0], pressure: center.pressure, alpha: center.alpha }
    }

    #[inline(always)]
    pub fn applied_to(self, cell: Mixture<T, V>) -> Mixture<T, V> {
        let Self { velocity, pressure, alpha } = self;
        Mixture { velocity: cell.velocity.with_normal(velocity), pressure, alpha, ..cell }
    }
}

/// A model's answer to a small compression.
pub struct Compression<T> {
    pub pressure: T,
    pub alpha: T,
}

/// Half a step in one cell.
pub struct HalfStep<T, const V: usize> {
    /// uΔt/Δx.
    courant: T,
    /// Δρ/ρ of a fluid particle.
    pub strain: T,
    /// At the centre, without the pressure that the strain adds.
    center: Flow<T, V>,
    /// From the centre to the upper face.
    offset: Flow<T, V>,
}

impl<T: Real, const V: usize> HalfStep<T, V> {
    #[inline(always)]
    pub fn new([lower, cell, upper]: [Flow<T, V>; 3], density: T, sweep: &Sweep<T>) -> Self {
        let (offset, normal) = (upper.minus(lower).times(T::of(0.5)), cell.velocity[0]);
        let courant = normal * sweep.dt_over_dx;
        let mut center = cell.minus(offset.times(courant));
        center.velocity[0] = center.velocity[0] - offset.pressure * sweep.dt_over_dx / density;
        let expansion = (normal * 0.5).mul_add(sweep.area_growth, offset.velocity[0]);
        Self { courant, strain: expansion * -sweep.dt_over_dx, center, offset }
    }

    /// At the lower face, the centre and the upper face.
    #[inline(always)]
    pub fn flows(&self, pressure_rise: T) -> [Flow<T, V>; 3] {
        let center = Flow { pressure: self.center.pressure + pressure_rise, ..self.center };
        [center.minus(self.offset), center, center.plus(self.offset)]
    }

    /// The same for a variable that moves with the flow, and lies between zero and `ceiling`. The
    /// downwind face takes the parabola's mean over what crosses it in the step (Colella and
    /// Woodward, J. Comput. Phys. 54, 1984, eq. 1.12). The other extrapolates, at most halfway to a bound.
    #[inline(always)]
    pub fn carried(&self, [lower, cell, upper]: [T; 3], ceiling: Option<f64>) -> [T; 3] {
        let (below, above) = (cell - lower, upper - cell);
        let (leftward, rightward) = ((-self.courant).max(T::zero()), self.courant.max(T::zero()));
        let mut beyond =
            Vector([(-rightward * below).max(lower * -0.5), (leftward * above).max(upper * -0.5)]);
        if let Some(ceiling) = ceiling {
            beyond = Vector([
                beyond[0].min((lower - ceiling) * -0.5),
                beyond[1].min((upper - ceiling) * -0.5),
            ]);
        }
        [
            cell - (T::one() - leftward) * leftward.mul_add(above - below, below) + beyond[0],
            cell - (below + above) * (self.courant * 0.5),
            cell + (T::one() - rightward) * rightward.mul_add(below - above, above) + beyond[1],
        ]
    }
}

/// The lower face state, the centre and the upper face state, half a step later. `compress` takes an α and
/// a strain. With `each_alpha` it is asked for all three states, and otherwise only for the cell.
#[inline(always)]
pub fn predicted<T: Real, const V: usize>(
    [lower, cell, upper]: [Mixture<T, V>; 3],
    compress: impl Fn(T, T) -> Compression<T>,
    each_alpha: bool,
    sweep: &Sweep<T>,
) -> [Mixture<T, V>; 3] {
    let step = HalfStep::new([flow(&lower), flow(&cell), flow(&upper)], cell.density(), sweep);
    let compression = compress(cell.alpha, step.strain);
    let flows = step.flows(compression.pressure);
    let first = step.carried([lower.mass[0], cell.mass[0], upper.mass[0]], None);
    let second = step.carried([lower.mass[1], cell.mass[1], upper.mass[1]], None);
    let alphas = step.carried([lower.alpha, cell.alpha, upper.alpha], Some(1.0));
    // In proportion to α (1 − α), so that a face gets no fluid that it does not have.
    let rate = compression.alpha / (cell.alphas()[0] * cell.alphas()[1]).max(T::of(MIN_ALPHA));
    let mut states = [cell; 3];
    unrolled!(for component n in 0..3 => {
        let (mass, alpha) = (Vector([first[n], second[n]]), alphas[n]);
        let change = match each_alpha {
            true => compress(alpha, step.strain).alpha,
            false => alpha * (T::one() - alpha) * rate,
        };
        states[n] = Mixture {
            velocity: flows[n].velocity,
            mass: (mass + mass * step.strain).max(T::zero()),
            pressure: flows[n].pressure,
            alpha: (alpha + change).clamped(T::zero(), T::one()),
        };
    });
    states
}

/// A change of α that takes at most half of the fluid that shrinks. The linear law fails beyond.
#[inline(always)]
pub fn bounded_alpha_change<T: Real>(alpha: T, change: T) -> T {
    change.clamped(alpha * -0.5, (T::one() - alpha) * 0.5)
}

#[inline(always)]
fn flow<T: Real, const V: usize>(state: &Mixture<T, V>) -> Flow<T, V> {
    Flow { velocity: state.velocity, pressure: state.pressure }
}
