//! Lei and Li's energy-splitting model for two ideal gases (their eq. 39).
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)                = 0
//!   ∂t(αₖρₖu)  + ∇·(αₖρₖ u⊗u) + αₖ ∇p      = ±∂tQ
//!   ∂t(αₖρₖEₖ) + ∇·(αₖρₖEₖ u) + αₖ ∇·(pu)  = ±(u·∂tQ − ω p ∇·u)
//! ```
//!
//! A step moves each fluid with Q = 0. The momentum Q that then passes from one to the other, to
//! give them one velocity again, takes its kinetic energy along. ω is the rate at which expansion
//! changes α (eq. 27). The paper stores the totals and fluid 1; storing both fluids is the same
//! system, and f32 never has to subtract to find fluid 2.
//!
//! Their baseline, the four-equation model, has the same total fluxes. It differs only in that the
//! fluids go on to trade heat until they have one temperature.

pub mod derivative;
mod godunov;
pub mod grp;

pub use godunov::Godunov;
pub use grp::Grp;

use crate::catalog::Scheme;
use crate::eos::stiffened::Gases;
use crate::fluid::{Eos, Fluid};
use crate::model::Sweep;
use crate::point::Observed;
use crate::point::Point;
use crate::real::{Pair, Real, Vector, pair, shares};
use crate::reconstruction::mixture::Mixture;
use crate::record::{Record, record};
use crate::riemann::exact::{Gas, weak_below};
use crate::shader::Constant;
use crate::variables::phasic::Phasic;

/// Components of a velocity: these schemes run in one and two dimensions.
const PLANE: usize = 2;

/// Fluids that agree to this many roundings trade nothing, so that a steady cell keeps its bits.
const SETTLED: f64 = 8.0;

record! {
    pub struct Split: 2 vectors {
        momentum: [Vector<T, V>; 2],
        /// αρ.
        mass: Pair<T>,
        /// αρE.
        energy: Pair<T>,
    }
}

record! {
    /// The F, G and R of eq. 39 at a face, with all pressure terms in G.
    pub struct Flux {
        carried: Split<T, V>,
        pressure: T,
        /// pu.
        power: T,
        velocity: T,
    }
}

record! {
    /// How a cell deals the pressure terms out to its fluids.
    pub struct Sharing {
        alpha: T,
        /// ωp.
        compaction: T,
    }
}

impl<T: Real> Split<T, PLANE> {
    #[inline(always)]
    pub fn phasic(self) -> Phasic<T, PLANE> {
        let Self { momentum, mass, energy } = self;
        Phasic { momentum: momentum[0] + momentum[1], mass, energy }
    }

    /// Both fluids at the mean velocity. The exchange is weighted by that new velocity, and not as
    /// in eq. 63: only so does it leave each fluid's internal energy no lower, and give Table 1.
    #[inline(always)]
    fn at_one_velocity(mut self) -> Self {
        let inverse = T::one() / self.mass.sum();
        let mass_shares = self.mass.max(T::zero()) * inverse;
        let mut work = T::zero();
        for axis in 0..PLANE {
            let momenta = pair(self.momentum[0][axis], self.momentum[1][axis]);
            let gain = gain_to_share(momenta, mass_shares, momenta.abs());
            self.momentum[0][axis] = momenta[0] + gain;
            self.momentum[1][axis] = momenta[1] - gain;
            work = work + momenta.sum() * inverse * gain;
        }
        Self { energy: self.phasic().exchanged(work).energy, ..self }
    }
}

/// What the first fluid must take from the second for them to hold `values` in these shares.
/// The values are rounded as numbers of these `sizes` are.
#[inline(always)]
fn gain_to_share<T: Real>(values: Pair<T>, shares: Pair<T>, sizes: Pair<T>) -> T {
    let gain = shares[0] * values[1] - shares[1] * values[0];
    let rounding = (shares[0] * sizes[1] + shares[1] * sizes[0]) * (SETTLED * T::EPSILON);
    gain.only(gain.abs().above(rounding))
}

impl<T: Real> Sharing<T, PLANE> {
    /// A cell's change from the net inflow through its faces (eqs. 63 and 65).
    #[inline(always)]
    fn change(self, inflow: Flux<T, PLANE>) -> Split<T, PLANE> {
        let (mut change, alphas) = (inflow.carried, shares(self.alpha));
        for fluid in 0..2 {
            change.momentum[fluid][0] = change.momentum[fluid][0] + alphas[fluid] * inflow.pressure;
        }
        change.energy = change.energy + alphas * inflow.power;
        let energy = change.phasic().exchanged(self.compaction * inflow.velocity).energy;
        Split { energy, ..change }
    }

    /// What the faces' unequal areas add. Pressure acts through its gradient, which they leave alone.
    #[inline(always)]
    fn geometric_source(
        self,
        [lower, upper]: [Flux<T, PLANE>; 2],
        area_change: [T; 2],
    ) -> Split<T, PLANE> {
        let inflow = lower.times(-area_change[0]).minus(upper.times(area_change[1]));
        self.change(Flux { pressure: T::zero(), ..inflow })
    }
}

/// `state`, with the density, normal velocity and pressure that a wave has given it.
#[inline(always)]
fn carried_into<T: Real>(state: &Mixture<T, PLANE>, gas: &Gas<T>) -> Mixture<T, PLANE> {
    Mixture {
        velocity: state.velocity.with_normal(gas.velocity),
        mass: state.mass * (gas.density / state.density()),
        pressure: gas.pressure,
        alpha: state.alpha,
    }
}

/// What the first-order and the second-order scheme share.
#[derive(Debug, Clone, Copy)]
pub struct Splitting {
    gases: Gases,
    /// 1/(γ − 1).
    capacity: [f64; 2],
    /// Each fluid's cv, if the two keep one temperature.
    cv: Option<[f64; 2]>,
    weak_below: f64,
}

impl Splitting {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        let gases = Gases::new(fluids);
        let cv = match [fluids[0].eos, fluids[fluids.len() - 1].eos] {
            [Eos::Ideal { cv: Some(first), .. }, Eos::Ideal { cv: Some(second), .. }] => {
                // Only their ratio matters.
                scheme.method.needs_cv.then_some([1.0, second / first])
            }
            _ => None,
        };
        let capacity = gases.gamma.map(|gamma| 1.0 / (gamma - 1.0));
        Self { gases, capacity, cv, weak_below: weak_below(scheme) }
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [
            ("CAPACITY", Constant::Pair(self.capacity)),
            ("ISOTHERMAL", Constant::Flag(self.cv.is_some())),
            ("CV", Constant::Pair(self.cv.unwrap_or([1.0; 2]))),
            ("WEAK_BELOW", Constant::Number(self.weak_below)),
        ];
        [&self.gases.constants()[..], &own].concat()
    }

    /// At one temperature the masses fix α, and the point's own gives way.
    fn encode(&self, point: &Point) -> Split<f64, PLANE> {
        let mut state = Mixture::from_point(point);
        if let Some(cv) = self.cv {
            let volumes = state.mass * Vector(cv) / Vector(self.capacity);
            state.alpha = volumes[0] / volumes.sum();
        }
        self.conserved(&state)
    }

    fn observe(&self, state: Split<f64, PLANE>) -> Observed {
        self.primitive(state).observed(state.mass, state.energy.sum())
    }

    #[inline(always)]
    fn conserved<T: Real>(&self, state: &Mixture<T, PLANE>) -> Split<T, PLANE> {
        let internal = state.alphas() * Pair::<T>::of(&self.capacity) * state.pressure;
        Split {
            momentum: [state.velocity * state.mass[0], state.velocity * state.mass[1]],
            mass: state.mass,
            energy: internal + state.mass * state.specific_kinetic_energy(),
        }
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: Split<T, PLANE>) -> Mixture<T, PLANE> {
        state.phasic().primitive(&self.gases)
    }

    /// The γ with which the mixture is one gas, as long as α stays as it is (eq. 67).
    #[inline(always)]
    fn frozen_gamma<T: Real>(&self, alpha: T) -> T {
        T::one() / shares(alpha).dot(Pair::of(&self.capacity)) + 1.0
    }

    /// The γ of Wood's speed of sound (eq. 30), and ω.
    #[inline(always)]
    fn compressibility<T: Real>(&self, alpha: T) -> [T; 2] {
        let ([first, second], alphas) = (self.gases.gamma, shares(alpha));
        let inverse = T::one() / (alphas[0] * second + alphas[1] * first);
        [inverse * (first * second), alphas[0] * alphas[1] * inverse * (second - first)]
    }

    #[inline(always)]
    fn sound_speed<T: Real>(&self, state: &Mixture<T, PLANE>) -> T {
        let gamma = match self.cv {
            Some(_) => self.frozen_gamma(state.alpha),
            None => self.compressibility(state.alpha)[0],
        };
        (gamma * state.pressure / state.density()).sqrt()
    }

    #[inline(always)]
    pub fn gas<T: Real>(&self, state: &Mixture<T, PLANE>) -> Gas<T> {
        let gamma = self.frozen_gamma(state.alpha);
        Gas::new(state.density(), state.velocity[0], state.pressure, gamma, T::zero())
    }

    #[inline(always)]
    fn sharing<T: Real>(&self, alpha: T, pressure: T) -> Sharing<T, PLANE> {
        Sharing { alpha, compaction: self.compressibility(alpha)[1] * pressure }
    }

    /// The flux of a state whose contents cross the face at `speed`.
    #[inline(always)]
    fn flux_at<T: Real>(&self, state: &Mixture<T, PLANE>, speed: T) -> Flux<T, PLANE> {
        let (pressure, velocity) = (state.pressure, state.velocity[0]);
        let carried = self.conserved(state).times(speed);
        Flux { carried, pressure, power: pressure * velocity, velocity }
    }

    /// The flux of the state at the face, or Rusanov's where there is none or the sweep is troubled.
    #[inline(always)]
    fn flux<T: Real>(
        &self,
        at_face: &Mixture<T, PLANE>,
        [left, right]: [Mixture<T, PLANE>; 2],
        failed: T::Mask,
        sweep: Sweep<T>,
    ) -> Flux<T, PLANE> {
        let (flux, sturdy) = (self.flux_at(at_face, at_face.velocity[0]), failed | sweep.troubled);
        if !T::any(sturdy) {
            return flux;
        }
        let model = *self;
        T::outlined(
            #[inline(always)]
            move || {
                let fastest = (left.velocity[0].abs() + model.sound_speed(&left))
                    .max(right.velocity[0].abs() + model.sound_speed(&right));
                let both = (model.flux_at(&left, left.velocity[0] + fastest))
                    .plus(model.flux_at(&right, right.velocity[0] - fastest));
                Flux::select(sturdy, both.times(T::of(0.5)), flux)
            },
        )
    }

    #[inline(always)]
    fn relax<T: Real>(&self, state: Split<T, PLANE>) -> Split<T, PLANE> {
        let state = state.at_one_velocity();
        let whole = state.phasic();
        let settled = match self.cv {
            None => whole.without_deficit(Record::zero()),
            Some(cv) => {
                let heat = state.mass.max(T::zero()) * Pair::<T>::of(&cv);
                let internal = whole.internal_energy();
                whole.exchanged(gain_to_share(internal, heat / heat.sum(), state.energy.abs()))
            }
        };
        Split { energy: settled.energy, ..state }
    }
}
