//! LeVeque's wave propagation with HLLC waves, one axis after another (Shyue, section 3).
//!
//! A wave's correction (eq. 32) is limited against the same wave one face upwind. Both faces
//! belong to the cell that the wave comes out of, so that cell works the correction out:
//!
//! ```text
//!     lower face            cell            upper face
//!   ← corrections for      limits          corrections for →
//!     its leftward waves   one by other    its rightward waves
//! ```

use super::{Face, Method, State, Transport};
use crate::model::{Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::real::{Pair, Real};
use crate::reconstruction::mixture::Mixture;
use crate::record::{Record, record};
use crate::riemann::hllc::{Fan, Side};

#[derive(Debug, Clone, Copy)]
pub struct WavePropagation;

record! {
    pub struct FaceState {
        cell: Side<T, V>,
        /// The flux that the waves which leave the cell by this face add.
        correction: State<T, V>,
    }
}

/// A jump, and its speed.
#[derive(Clone, Copy)]
struct Wave<T, const V: usize> {
    jump: State<T, V>,
    speed: T,
}

impl<const V: usize> Transport<WavePropagation, V> {
    /// The star state less the outer one (eq. 30).
    #[inline(always)]
    fn acoustic_jump<T: Real>(&self, outer: &Mixture<T, V>, speed: T, contact: T) -> State<T, V> {
        let (normal, density) = (outer.velocity[0], outer.density());
        let per_compression = State {
            momentum: outer.velocity.with_normal(speed) * density,
            mass: outer.mass,
            energy: self.eos.energy(outer) + outer.pressure + density * contact * (speed - normal),
            alpha: T::zero(),
        };
        per_compression.times((contact - normal) / (speed - contact))
    }

    #[inline(always)]
    fn waves<T: Real>(&self, left: &Side<T, V>, right: &Side<T, V>) -> [Wave<T, V>; 3] {
        let fan = Fan::between(left, right);
        let into_left = self.acoustic_jump(&left.state, fan.left, fan.contact);
        let into_right = self.acoustic_jump(&right.state, fan.right, fan.contact);
        let whole = self.conserved(&right.state).minus(self.conserved(&left.state));
        [
            Wave { jump: into_left, speed: fan.left },
            Wave { jump: whole.plus(into_right.minus(into_left)), speed: fan.contact },
            Wave { jump: into_right.times(T::of(-1.0)), speed: fan.right },
        ]
    }

    /// The momentum and energy that a jump's masses and α bring with them at the cell's velocity
    /// and pressure. Shyue takes the stiffness's share out of the contact's energy before limiting
    /// and puts it back after, to keep the pressure level. Doing so with all of it keeps both
    /// pressure and velocity level even where the fluids' own densities vary.
    #[inline(always)]
    fn carried_along<T: Real>(&self, cell: &Mixture<T, V>, jump: &State<T, V>) -> State<T, V> {
        let per_volume =
            Pair::<T>::of(&self.eos.capacity) * cell.pressure + Pair::<T>::of(&self.eos.stiffness);
        let per_mass = Pair::splat(cell.specific_kinetic_energy())
            - Pair::<T>::of(&self.eos.excluded) * cell.pressure;
        State {
            momentum: cell.velocity * jump.mass.sum(),
            energy: per_mass.dot(jump.mass) + (per_volume[0] - per_volume[1]) * jump.alpha,
            ..State::zero()
        }
    }
}

/// |λ| (1 − |λ| Δt/Δx) of eq. 32, for a wave that leaves at `outward`. Zero if it comes in.
#[inline(always)]
fn weight<T: Real>(outward: T, sweep: Sweep<T>) -> T {
    let speed = outward.max(T::zero()).only(!sweep.troubled);
    speed * (T::one() - speed * sweep.dt_over_dx)
}

impl<const V: usize> Method<V> for WavePropagation {
    const SHADERS: &[&str] = &[
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/flux.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/models/transport/eos.wgsl",
        "physics/models/transport/mod.wgsl",
        "physics/models/transport/wave_propagation.wgsl",
    ];
    type FaceState<T: Real> = FaceState<T, V>;

    fn stages(dims: usize) -> Vec<Stage> {
        Stage::split(dims)
    }

    #[inline(always)]
    fn edges<T: Real>(
        model: &Transport<Self, V>,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> ([FaceState<T, V>; 2], T::Mask) {
        let cell = model.side(stencil.at(0));
        let below = model.waves(&model.side(stencil.at(-1)), &cell);
        let above = model.waves(&cell, &model.side(stencil.at(1)));
        let [mut lower, mut upper] = [State::zero(); 2];
        for family in 0..3 {
            let (mut back, mut forward) = (below[family].jump, above[family].jump);
            if family == 1 {
                back = back.minus(model.carried_along(&cell.state, &back));
                forward = forward.minus(model.carried_along(&cell.state, &forward));
            }
            // An offset is half of the limited wave.
            let [mut leftward, mut rightward] = model.limiter.offsets(back, forward);
            if family == 1 {
                leftward = leftward.plus(model.carried_along(&cell.state, &leftward));
                rightward = rightward.plus(model.carried_along(&cell.state, &rightward));
            }
            lower = lower.plus(leftward.times(weight(-below[family].speed, sweep)));
            upper = upper.plus(rightward.times(weight(above[family].speed, sweep)));
        }
        (
            [FaceState { cell, correction: lower }, FaceState { cell, correction: upper }],
            T::mask(false),
        )
    }

    #[inline(always)]
    fn face<T: Real>(
        model: &Transport<Self, V>,
        left: FaceState<T, V>,
        right: FaceState<T, V>,
        sweep: Sweep<T>,
    ) -> Face<T, V> {
        let face = model.first_order_face(&left.cell, &right.cell, sweep);
        Face { flux: face.flux.plus(left.correction.plus(right.correction)), ..face }
    }
}
