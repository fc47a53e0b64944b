//! The model in plain f64, with every fluid taken as present.

use super::model::Multimaterial;
use super::records::{Amount, Cell, Face, FaceState, Interior, State};
use super::saturation::PhaseChange;
use crate::eos::tangent::Law;
use crate::equations::{Equations, RecordSizes, Shape};
use crate::far_field::Acoustic;
use crate::fluid::MAX_FLUIDS;
use crate::kinetic_exchange::exchange_in_cut_cell;
use crate::line::{FineFaces, Line, LineChange};
use crate::model::{OpenGhost, combined};
use crate::models::six_equation::{Outgoing, outgoing_wave};
use crate::operators::stage::Stage;
use crate::point::{Observed, ObservedPhase, Point};
use crate::real::Vector;
use crate::reconstruction::hancock::Flow;
use crate::record::Record;
use crate::shader::Constant;
use crate::single_fluid::{ManyFluids, SingleFluid, Solver};
use crate::totals::Totals;

const SHADERS: &[&str] = &[
    "physics/reconstruction/weno.wgsl",
    "physics/reconstruction/limiter.wgsl",
    "physics/reconstruction/thinc.wgsl",
    "physics/reconstruction/half_step.wgsl",
    "physics/reconstruction/bounds.wgsl",
    "physics/kinetic_exchange.wgsl",
    "physics/massless.wgsl",
    "physics/packing.wgsl",
    "physics/riemann/rusanov.wgsl",
    "physics/riemann/shear.wgsl",
    "physics/riemann/hllc.wgsl",
    "physics/riemann/low_mach.wgsl",
    "physics/eos/tangent.wgsl",
    "physics/plain_rounding.wgsl",
    "physics/models/six_equation/outgoing_wave.wgsl",
    "physics/models/multimaterial/records.wgsl",
    "physics/models/multimaterial/thermodynamics.wgsl",
    "physics/models/multimaterial/relaxation.wgsl",
    "physics/models/multimaterial/phase_change.wgsl",
    "physics/models/multimaterial/reconstruction.wgsl",
    "physics/models/multimaterial/flux.wgsl",
    "physics/models/multimaterial/equations.wgsl",
];

impl Multimaterial {
    fn load(&self, state: &[f64]) -> State<f64, MAX_FLUIDS> {
        self.all().load_state(|index| state[index])
    }

    pub(super) fn store(&self, state: &State<f64, MAX_FLUIDS>, axis: usize, into: &mut [f64]) {
        self.all().store_state(state, axis, |index, value| into[index] = value);
    }

    fn cell(&self, state: &[f64]) -> Cell<f64, MAX_FLUIDS> {
        self.all().primitive(&self.load(state))
    }

    fn encode(&self, cell: &Cell<f64, MAX_FLUIDS>) -> State<f64, MAX_FLUIDS> {
        self.all().conserved(&self.all().face_state(cell).0)
    }
}

impl Equations for Multimaterial {
    fn shape(&self) -> Shape {
        Shape {
            variables: self.variables(),
            vectors: 1,
            components: self.components,
            flipped: [0, 1, 2].map(|axis| u32::from(axis < self.components) << axis),
            renewed: 0,
        }
    }

    /// The CPU's kernels add to each record the number of a cell's only fluid, and keep the lower face
    /// state with the interior.
    fn record_sizes(&self) -> RecordSizes {
        let size = |[shared, own]: [usize; 2]| 1 + shared + own * self.count;
        let face_state = size(FaceState::<f64, 1>::sizes::<f64>());
        RecordSizes {
            primitive: self.primitives() + 1,
            primitive_vectors: 1,
            face_state,
            interior: size(Interior::<f64, 1>::sizes::<f64>()) + face_state,
            face: size(Face::<f64, 1>::sizes::<f64>()),
        }
    }

    fn stored_fluids(&self) -> usize {
        self.count
    }

    fn energies(&self) -> usize {
        Multimaterial::energies(self)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::of_stepper(self.limiter.hancock, dims)
    }

    fn single_fluid(&self) -> Option<SingleFluid> {
        let Self { eos, limiter, shock_fix, count, laws, .. } = *self;
        let has_covolume = laws.iter().any(|law| law.eos.covolume() > 0.0);
        let many =
            Some(ManyFluids { count, laws: laws.map(|law| law.pure_coefficients()), has_covolume });
        let (solver, energies) = (Solver::Hllc, self.energies());
        (laws.iter().any(Law::is_linear)).then_some(SingleFluid {
            eos,
            limiter,
            solver,
            shock_fix,
            energies,
            many,
        })
    }

    fn has_strong_faces(&self) -> bool {
        false
    }

    fn is_multimaterial(&self) -> bool {
        true
    }

    fn keeps_uniform_flow(&self) -> bool {
        self.phase_change.is_none()
    }

    fn shaders(&self) -> Vec<&'static str> {
        SHADERS.into()
    }

    fn ghost_shaders(&self) -> &'static [&'static str] {
        &[]
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [
            ("RELAXES", Constant::Flag(self.relaxes)),
            ("KINETIC_EXCHANGE", Constant::Flag(self.exchanges)),
            ("ENERGIES", Constant::Count(self.energies())),
            ("SHOCK_FIX", Constant::Flag(self.shock_fix)),
            ("IS_IDEAL", Constant::Flag(self.is_ideal)),
            ("IS_LINEAR", Constant::Flag(self.is_linear)),
            ("HAS_TAIT", Constant::Flag(self.has_tait)),
        ];
        let phase_change = PhaseChange::constants(self.phase_change.as_ref(), self.count);
        let laws = Law::constants(&self.laws[..self.count]);
        [&own[..], &self.limiter.constants(), &laws, &phase_change].concat()
    }

    fn fill(&self, parts: &[(f64, Point)], state: &mut [f64]) {
        let mut mean = State::with(Vector([0.0; 3]));
        for (share, point) in parts {
            let (velocity, pressure) = (Vector(point.velocity()), point.pressure());
            let mut cell = Cell::with(Flow { velocity, pressure });
            for (own, phase) in cell.phases.iter_mut().zip(&point.0) {
                *own = Amount { mass: phase.mass(), alpha: phase.alpha };
            }
            let part = self.encode(&cell);
            mean.shared = mean.shared + part.shared * *share;
            mean.phases =
                std::array::from_fn(|k| part.phases[k].times(*share).plus(mean.phases[k]));
        }
        for (k, phase) in mean.phases[..self.fluids].iter_mut().enumerate().filter(|_| self.relaxes)
        {
            phase.energy += exchange_in_cut_cell(parts, |point| point.0[k].mass());
        }
        self.all().relax(&mut mean, false);
        self.store(&mean, 0, state);
    }

    fn store_whole(&self, _: &mut [f64]) {}

    /// The heats of formation count only where they matter, with phase change.
    fn observe(&self, state: &[f64]) -> Observed {
        let (stored, Flow { velocity, pressure }) = (self.load(state), self.cell(state).shared);
        let mut observed = Observed { phases: Default::default(), energy: 0.0 };
        for (k, phase) in stored.phases[..self.fluids].iter().enumerate() {
            let [by_alpha, by_mass] = self.laws[k].offset;
            let formation = self.phase_change.as_ref().map_or(0.0, |change| change.q[k]);
            let (mass, alpha) = (phase.mass, phase.alpha);
            observed.energy += phase.energy + by_alpha * alpha + (by_mass + formation) * mass;
            observed.phases.push(ObservedPhase { mass, alpha, velocity: velocity.0, pressure });
        }
        observed
    }

    fn totals(&self, states: &[f64], center: &dyn Fn(usize) -> [f64; 3], volume: f64) -> Totals {
        let mut totals = Totals::empty(self.fluids);
        for (n, state) in states.chunks_exact(self.variables()).enumerate() {
            totals.include_cell(&self.observe(state), center(n), volume);
        }
        totals
    }

    fn primitive(&self, state: &[f64], primitive: &mut [f64]) {
        self.all().store_cell(&self.cell(state), |index, value| primitive[index] = value);
    }

    fn shapes_open_ghosts(&self) -> bool {
        self.relaxes
    }

    fn open_ghost(&self, cells: [&[f64]; 2], ghost: OpenGhost, state: &mut [f64]) -> bool {
        let (all, [mut last, before]) = (self.all(), cells.map(|state| self.cell(state)));
        let pressure = last.shared.pressure;
        let mut outgoing = Outgoing { min_shifted: f64::MAX, ..Default::default() };
        let mut compliances = [0.0; MAX_FLUIDS];
        for (k, &Amount { mass, alpha }) in last.phases.iter().enumerate() {
            if alpha > 0.0 {
                let own = all.linear(k, alpha, mass);
                let modulus = all.modulus(k, alpha, &own, pressure);
                compliances[k] = alpha / modulus;
                outgoing.frozen_modulus += alpha * modulus;
                outgoing.min_shifted = outgoing.min_shifted.min(pressure + own.p_inf);
            }
            outgoing.density += mass;
        }
        outgoing.compressibility = compliances.iter().sum();
        let flows =
            [&last, &before].map(|cell| [cell.shared.pressure, cell.shared.velocity[ghost.axis]]);
        let Some([dp, du]) = outgoing_wave(outgoing, flows, ghost).filter(|_| self.relaxes) else {
            return false;
        };
        let volume = 1.0 - outgoing.compressibility * dp;
        for (phase, compliance) in last.phases.iter_mut().zip(compliances) {
            *phase = Amount { alpha: phase.alpha - compliance * dp, ..*phase }.times(1.0 / volume);
        }
        last.shared.pressure += dp;
        last.shared.velocity[ghost.axis] += du;
        self.store(&self.encode(&last), 0, state);
        true
    }

    fn acoustics(&self, state: &[f64], axis: usize) -> [Acoustic; 2] {
        let cell = self.cell(state);
        let density: f64 = cell.phases.iter().map(|phase| phase.mass).sum();
        let impedance = density * self.all().face_state(&cell).0.shared.sound_speed;
        let Flow { velocity, pressure } = cell.shared;
        [Acoustic { pressure, velocity: velocity[axis], impedance }; 2]
    }

    fn accelerate(&self, state: &mut [f64], axis: usize, [change, _]: [f64; 2]) {
        let mut faster = self.load(state);
        let work = change * (self.all().motion(&faster).0[axis] + 0.5 * change);
        for phase in &mut faster.phases {
            phase.energy += phase.mass * work;
        }
        faster.shared[axis] += change * faster.phases.iter().map(|phase| phase.mass).sum::<f64>();
        self.store(&faster, 0, state);
    }

    fn hyperbolic(&self, line: &Line) -> LineChange {
        self.along(line)
    }

    fn fine_face(&self, line: &Line, coarse_side: usize, into: &mut [f64]) {
        self.write_fine_face(line, coarse_side, into);
    }

    fn reflux(&self, line: &Line, coarse_side: usize, fine: FineFaces, change: &mut [f64]) {
        self.add_reflux(line, coarse_side, fine, change);
    }

    fn update(&self, start: &[f64], current: &[f64], weight: f64, values: &mut [f64]) {
        for (n, value) in values.iter_mut().enumerate() {
            let [start, current, change] = [start[n], current[n], *value].map(|own| Vector([own]));
            *value = combined::<f64, _>(start, current, change, weight)[0];
        }
        let mut state = self.load(values);
        self.all().relax(&mut state, true);
        self.store(&state, 0, values);
    }

    fn check(&self, state: &[f64], inverse_spacing: Option<[f64; 3]>) -> Option<f64> {
        let (is_physical, rate) = self.all().check(&self.load(state), inverse_spacing);
        is_physical.then_some(rate)
    }
}
