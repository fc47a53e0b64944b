//! The fluxes through a face, and a cell's residual.

use super::present::{Present, sum};
use super::records::{
    Conserved, Contact, Face, FaceState, Interior, Matter, State, Through, Within,
};
use crate::geometry::{area_source, axis_force};
use crate::kinetic_exchange::{FaceWork, exchanging_mass, face_pressure, kinetic_exchange};
use crate::operators::gravity::AxisGravity;
use crate::real::{Real, Vector, nonzero, pair};
use crate::record::Record;
use crate::riemann::hllc::{
    RiemannState, advection, for_low_mach, hllc_flux, hllc_friction, max_wave_speed, wave_speeds,
};
use crate::riemann::rusanov::rusanov;
use crate::riemann::shear::stepper_friction;
use crate::variables::mixture::Mixture;

/// Where a cell is, for its residual.
#[derive(Clone, Copy)]
pub struct Place<'a, T> {
    pub dt_over_dx: f64,
    /// As in [`crate::geometry::area_change`], on a radial axis.
    pub area_change: Option<[T; 2]>,
    /// With the cell's index along the axis.
    pub gravity: Option<(&'a AxisGravity, T)>,
}

impl<const N: usize> Present<'_, N> {
    /// The waves depend only on the mixture, so the solver takes it as one fluid.
    #[inline(always)]
    fn as_one_fluid<T: Real>(&self, state: &FaceState<T, N>) -> RiemannState<T, 3> {
        let (flow, density) = (state.shared.flow, sum!(self, k => state.phases[k].mass));
        let (velocity, pressure, mass) = (flow.velocity, flow.pressure, pair(density, T::of(-0.0)));
        let sound_speed = state.shared.sound_speed;
        RiemannState { state: Mixture { velocity, mass, pressure, alpha: T::one() }, sound_speed }
    }

    /// HLLC's flux, or Rusanov's where a cell is `troubled`.
    #[inline(always)]
    pub fn face<T: Real>(&self, sides: [&FaceState<T, N>; 2], troubled: T::Mask) -> Face<T, N> {
        let (model, mut left, mut right) =
            (self.model, self.as_one_fluid(sides[0]), self.as_one_fluid(sides[1]));
        let pressure_jump = for_low_mach(&model.limiter, &mut left, &mut right);
        let (speeds, a, b) = (wave_speeds(&left, &right), &left.state, &right.state);
        let (hllc, velocity) = (hllc_flux(&speeds, a, b), speeds.contact);
        let rightward = T::one().only(velocity.positive());
        let mut face = Face::with(Contact {
            momentum: hllc.momentum,
            velocity: hllc.upwind.velocity.with_normal(velocity),
            rightward,
        });
        let pressure = match model.exchanges {
            true => face_pressure(hllc.momentum[0], hllc.mass[0], velocity),
            false => hllc.star_pressure,
        };
        let friction =
            hllc_friction(&left, &right, pressure_jump, stepper_friction(model.limiter.hancock));
        let mut rubbing = T::of(-0.0);
        for k in self.each() {
            let (own, other) = (sides[0].phases[k], sides[1].phases[k]);
            let Matter { mass, alpha, internal_energy } =
                Record::select(velocity.positive(), own, other);
            let alpha = Self::fraction(alpha);
            let enthalpy = internal_energy + alpha * hllc.upwind.pressure;
            let mut energy = enthalpy * hllc.volume_flux
                + mass * hllc.energy_per_mass()
                + alpha * (hllc.volume_flux - velocity) * self.law(k).offset[0];
            let (mut shares, mut work) = ([T::one(); 2], T::zero());
            if N > 1 {
                shares = [own.mass / a.density(), other.mass / b.density()];
                // As in `contact_jump`.
                work = velocity
                    * (((other.alpha - shares[1]) * b.pressure
                        - (own.alpha - shares[0]) * a.pressure)
                        + (shares[1] - shares[0]) * pressure);
            }
            if model.shock_fix {
                // A fluid rubs only against itself.
                let share = if N > 1 { shares[0].min(shares[1]) } else { T::one() };
                (energy, rubbing) = (energy + friction.energy * share, rubbing + share);
            }
            let flux = Conserved { mass: mass * hllc.volume_flux, energy, alpha: alpha * velocity };
            face.phases[k] = Through { flux, work };
        }
        if model.shock_fix {
            face.shared.momentum = face.shared.momentum + friction.momentum * rubbing;
        }
        if T::any(troubled) {
            let (present, sides) = (*self, [*sides[0], *sides[1]]);
            let fallback = T::outlined(
                #[inline(always)]
                move || present.fallback_face(&sides),
            );
            face.shared = Record::select(troubled, fallback.shared, face.shared);
            for k in self.each() {
                face.phases[k] = Record::select(troubled, fallback.phases[k], face.phases[k]);
            }
        }
        face
    }

    #[inline(always)]
    fn fallback_face<T: Real>(&self, sides: &[FaceState<T, N>; 2]) -> Face<T, N> {
        let (left, right) = (self.as_one_fluid(&sides[0]), self.as_one_fluid(&sides[1]));
        let (speed, a, b) = (max_wave_speed(&left, &right), &left.state, &right.state);
        let states = [self.conserved(&sides[0]), self.conserved(&sides[1])];
        let (normals, pressures) = ([a.velocity[0], b.velocity[0]], [a.pressure, b.pressure]);
        let mut pushes = [states[0].shared * normals[0], states[1].shared * normals[1]];
        for side in 0..2 {
            pushes[side][0] = pushes[side][0] + pressures[side];
        }
        let momentum = rusanov(pushes, [states[0].shared, states[1].shared], speed);
        let velocity = (a.velocity + b.velocity) * T::of(0.5);
        let mut face = Face::with(Contact { momentum, velocity, rightward: T::of(0.5) });
        for k in self.each() {
            let own = [states[0].phases[k], states[1].phases[k]];
            let mut fluxes = own;
            for side in 0..2 {
                fluxes[side].energy = own[side].energy + own[side].alpha * pressures[side];
                fluxes[side] = fluxes[side].times(normals[side]);
            }
            let share = (own[0].mass / a.density() + own[1].mass / b.density()) * 0.5;
            let work = (own[1].alpha - share) * b.pressure - (own[0].alpha - share) * a.pressure;
            face.phases[k] =
                Through { flux: rusanov(fluxes, own, speed), work: work * velocity[0] };
        }
        face
    }

    /// Each fluid's [`kinetic_exchange`].
    #[inline(always)]
    fn kinetic_work<T: Real>(
        &self,
        interior: &Interior<T, N>,
        [lower, upper]: [&Face<T, N>; 2],
        dt_over_dx: f64,
    ) -> [T; N] {
        let (center, step) =
            (interior.shared, T::of(self.model.limiter.predictor_step(dt_over_dx)));
        let velocities =
            [center.start_velocity, center.start_velocity.with_normal(center.velocity)];
        let faces = [self.face_work(lower, velocities), self.face_work(upper, velocities)];
        let (mut masses, mut work, mut fluxes) =
            ([T::zero(); N], [T::zero(); N], [[T::zero(); 2]; N]);
        for k in self.each() {
            fluxes[k] = [lower.phases[k].flux.mass, upper.phases[k].flux.mass];
            masses[k] = exchanging_mass(interior.phases[k].mass, fluxes[k], step);
        }
        let density = nonzero(sum!(self, k => masses[k]));
        for k in self.each() {
            let shares = [interior.phases[k].lower_share, interior.phases[k].upper_share];
            work[k] = kinetic_exchange(faces, fluxes[k], shares, masses[k] / density);
        }
        work
    }

    #[inline(always)]
    fn face_work<T: Real>(&self, face: &Face<T, N>, velocities: [Vector<T, 3>; 2]) -> FaceWork<T> {
        let mass_flux = sum!(self, k => face.phases[k].flux.mass);
        FaceWork::new([face.shared.momentum[0], mass_flux], face.shared.velocity, velocities)
    }

    /// The cell's change from the faces along one axis.
    #[inline(always)]
    pub fn change<T: Real>(
        &self,
        interior: &Interior<T, N>,
        [lower, upper]: [&Face<T, N>; 2],
        place: Place<T>,
    ) -> State<T, N> {
        let (below, above) = (&lower.shared, &upper.shared);
        let mut momentum = below.momentum - above.momentum;
        let mut areas = pair(T::one(), T::one());
        if let Some(change) = place.area_change {
            let (center, density) = (interior.shared, sum!(self, k => interior.phases[k].mass));
            areas = pair(T::one() - change[0], T::one() + change[1]);
            momentum =
                momentum + area_source(center.pressure, below.momentum, above.momentum, change);
            if self.model.shock_fix {
                momentum[0] = momentum[0] + axis_force(density, center.velocity, change);
            }
        }
        let (mut state, mut kinetic_work) = (State::with(momentum), [T::zero(); N]);
        if N > 1 && self.model.exchanges {
            kinetic_work = self.kinetic_work(interior, [lower, upper], place.dt_over_dx);
        }
        for k in self.each() {
            let (Within { mass, alpha, work, .. }, offset) =
                (interior.phases[k], self.law(k).offset[0]);
            let (entering, leaving) = (lower.phases[k].flux, upper.phases[k].flux);
            let mut own = entering.minus(leaving);
            own.energy = own.energy - alpha * (above.velocity[0] - below.velocity[0]) * offset;
            own.alpha = T::zero();
            if N > 1 {
                let faces =
                    [[entering.alpha, below.velocity[0]], [leaving.alpha, above.velocity[0]]];
                own.alpha = advection(alpha, faces);
            }
            if N > 1 && self.model.relaxes {
                let at_faces = lower.phases[k].work * below.rightward
                    + upper.phases[k].work * (T::one() - above.rightward);
                own.energy = own.energy + (at_faces + work + kinetic_work[k]);
            }
            if let Some(change) = place.area_change {
                let lost = entering.times(change[0]).plus(leaving.times(change[1]));
                own.mass = own.mass - lost.mass;
                own.energy = own.energy - (lost.energy + lost.alpha * offset);
            }
            if let Some((gravity, index)) = place.gravity {
                let fluxes = pair(entering.mass, leaving.mass);
                let [force, work] =
                    gravity.force_and_work(index, mass, fluxes, areas, place.dt_over_dx);
                (state.shared[0], own.energy) = (state.shared[0] + force, own.energy + work);
            }
            state.phases[k] = own.times(T::of(place.dt_over_dx));
        }
        state.shared = state.shared * T::of(place.dt_over_dx);
        state
    }
}
