//! Why a run's results may not be trusted. Each warning names the cause and the cure.

use super::state::Simulation;
use super::survey::{Survey, f32_error, rounded_energy};
use crate::case::Case;
use crate::case::expression::Range;
use crate::case::initial::value::Value;
use crate::error::Result;
use crate::snapshot::Precision;
use crate::solver::options::Backend;
use crate::solver::setup::Setup;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::fluid::needs_multimaterial;
use twofluid_physics::point::{Observed, ObservedPhase};

/// Fallbacks for each cell and step. A front that needs them takes a few cells of each row.
pub const MANY_FALLBACKS: f64 = 0.1;

/// A pressure with this relative error is swamped. It takes this share of the cells to warn, and
/// about this many are looked at.
const SWAMPED: f64 = 0.1;
const MANY_CELLS: f64 = 0.01;
const SAMPLED_CELLS: usize = 2048;

/// Several percent of a heat are lost if a step adds less than this many roundings of the energy.
const WEAK_HEAT: f64 = 10.0;

/// A GPU's expressions are coarse if f32 rounds their time by the first share of a step, or their position by the second
/// of a cell.
const COARSE_ORIGIN: [f64; 2] = [0.2, 0.05];

/// A fluid is a void if it has more than the first share of a cell's volume, at less than the second of
/// the cell's density.
const VOID: [f64; 2] = [0.01, 1e-9];

/// A void is hollow if it has the first share of a cell's volume, at a pressure above the second share of any
/// fluid's π. A cavity has next to no pressure.
const HOLLOW: [f64; 2] = [0.1, 0.01];

/// So few hollow cells may all lie within a shock, which is smeared anyway.
const SHOCK_CELLS: usize = 3;

/// The share of its volume that a fluid's covolume fills where its shocks ring under `hancock`.
const STIFF: f64 = 0.87;

/// All that is known before the first step. `check` prints these too.
pub fn initial_warnings(case: &Case, setup: &Setup, survey: &Survey) -> Vec<String> {
    let mut warnings = Vec::from_iter(case.warning());
    warnings.extend(setup.warnings.iter().cloned());
    warnings.extend(case.side_warnings());
    warnings.extend(case.fit_warnings());
    warnings.extend(case.schedule_warnings(survey.first_step(case)));
    warnings.extend(case.scheme_warnings());
    warnings.extend(survey.precision_warning(case, setup.precision));
    warnings.extend(capillary_warning(setup, survey));
    warnings.extend(weak_heat_warning(case, setup, survey));
    if setup.precision == Precision::F32 {
        warnings.extend(case.slow_diffusion_warning(survey.first_step(case)));
        warnings.extend(origin_warning(case, survey).filter(|_| setup.backend == Backend::Gpu));
    }
    warnings
}

fn weak_heat_warning(case: &Case, setup: &Setup, survey: &Survey) -> Option<String> {
    let (equations, span) = (&setup.step.equations, Range { low: case.start, high: case.end });
    let sources = case.sources.iter().filter(|_| setup.precision == Precision::F32);
    sources.into_iter().find_map(|source| {
        let (heat, mut state) = (source.heat()?, vec![0.0; equations.shape().variables]);
        let middle = source.cells.clone().map(|range| (range.start + range.end) / 2);
        equations.fill(&[(1.0, case.state_at(case.grid.position(middle))?)], &mut state);
        let rounding = f64::from(f32::EPSILON) * rounded_energy(case, &equations.observe(&state));
        let gain = source.bounds(heat, &case.grid, span).abs().high * survey.first_step(case);
        (gain > 0.0 && gain < WEAK_HEAT * rounding).then(|| {
            format!(
                "{}: what it adds in a step is near the rounding of the energy in f32, so much of it will be \
                 lost. Use `--precision f64`",
                heat.key
            )
        })
    })
}

/// A GPU evaluates the expressions of sides and sources in its own precision. The host uses f64.
pub fn origin_warning(case: &Case, survey: &Survey) -> Option<String> {
    let (grid, rounding) = (&case.grid, |value: f64| f64::from(f32::EPSILON) * value.abs());
    let conditions = case.sides.iter().flat_map(|side| &side.conditions);
    let on_sides = conditions.flat_map(|condition| condition.values()).map(|value| (value, true));
    let in_sources =
        case.sources.iter().flat_map(|source| &source.values).map(|(_, value)| (value, false));
    let is_late = rounding(case.start) > COARSE_ORIGIN[0] * survey.first_step(case);
    let is_far = (0..grid.dims).any(|axis| {
        rounding(0.0_f64.clamp(grid.lower[axis], grid.upper[axis]))
            > COARSE_ORIGIN[1] * grid.spacing(axis)
    });
    on_sides.chain(in_sources).find_map(|(Value { key, expression }, is_on_side)| {
        // A source's factor of position alone is a table from the host.
        let on_device = if is_on_side { expression } else { &expression.separated()[1] };
        let (what, origin) = match (is_late && !expression.is_steady(), is_far && on_device.varies_in_space()) {
            (true, _) => ("time", "time.start"),
            (_, true) => ("position", "domain.lower"),
            _ => return None,
        };
        Some(format!(
            "{key}: a GPU evaluates it in f32, which cannot resolve the {what} so far from zero. Move `{origin}` to zero, \
             or use `--precision f64` or `--backend cpu`"
        ))
    })
}

/// A single stage takes the force from the interface as it was, which feeds each wave a little.
fn capillary_warning(setup: &Setup, survey: &Survey) -> Option<String> {
    let governs = setup.step.terms[survey.limit.term?].description().name == "surface_tension";
    (governs && setup.scheme.stepper == Some(Stepper::Hancock)).then(|| {
        "capillary waves are faster than sound on this grid, and then grow under the stepper `hancock`. Set \
         `scheme.stepper` to `rk3`"
            .into()
    })
}

fn is_massless(cell: &Observed, phase: &ObservedPhase) -> bool {
    phase.mass < VOID[1] * phase.alpha * cell.density()
}

impl Simulation {
    /// What the user should know of how it was set up, such as a GPU that failed its self-test.
    pub fn warnings(&self) -> Vec<String> {
        initial_warnings(&self.case, &self.setup, &self.survey)
    }

    /// What the present state gives cause for. A run asks on the root rank, at each snapshot and at
    /// its end. Of warnings that differ only in their numbers, it keeps the first.
    pub(crate) fn state_warnings(&mut self) -> Result<Vec<String>> {
        let of_voids = self.hollow_warning()?.or(self.void_warning()?);
        let of_cells = [self.rounding_warning()?, of_voids, self.ripple_warning()?];
        let of_totals = self.extremes.iter().flat_map(|extremes| extremes.warnings(&self.case));
        Ok(self
            .fallback_warning()
            .into_iter()
            .chain(of_cells.into_iter().flatten())
            .chain(of_totals)
            .collect())
    }

    fn fallback_warning(&self) -> Option<String> {
        let share = self.clock().fallbacks.total() as f64 / self.cell_steps() as f64;
        (share > MANY_FALLBACKS).then(|| {
            format!(
                "the scheme fell back to first order or to its fallback flux {share:.2} times for each cell and step, so \
                 the result is more smeared than the scheme promises. Try a finer grid, a lower `scheme.cfl` or another \
                 `scheme.model`"
            )
        })
    }

    fn sampled_cells(&mut self) -> Result<Vec<Observed>> {
        let count = self.case.grid.cell_count();
        // An odd stride does not keep to a few columns of a grid whose width is a power of two.
        let numbers: Vec<_> = (0..count).step_by((count / SAMPLED_CELLS) | 1).collect();
        self.observe(&numbers)
    }

    /// A strong wave that starts at an interface can carry a trace of the other fluid along. These models
    /// let the trace's volume grow there, though it has no mass.
    fn hollow_warning(&mut self) -> Result<Option<String>> {
        let model = self.case.scheme.method.model;
        if self.case.fluids.len() < 2
            || self.case.physics.has_phase_change
            || !["kapila", "six-equation"].contains(&model)
        {
            return Ok(None);
        }
        let cells = self.sampled_cells()?;
        let stiffest = self.case.fluids.iter().map(|fluid| fluid.eos.p_inf()).fold(0.0, f64::max);
        let is_hollow = |cell: &Observed, phase: &ObservedPhase| {
            phase.alpha > HOLLOW[0]
                && is_massless(cell, phase)
                && cell.bulk_pressure() > HOLLOW[1] * stiffest
        };
        let mut found =
            cells.iter().filter_map(|cell| cell.phases.iter().position(|own| is_hollow(cell, own)));
        Ok(found.nth(SHOCK_CELLS).map(|k| {
            format!(
                "`{}` fills over a tenth of some cells in which it has no mass. Under the model `{model}` a strong shock \
                 or expansion can carry such a volume along, and a finer grid may not remove it. The density and the \
                 volume fractions there are wrong. Try setting `scheme.model` to `transport`",
                self.case.fluids[k].name
            )
        }))
    }

    /// Under relaxation, any trace of a gas opens a liquid that is pulled apart. Among many fluids, that
    /// one then seems to be where it never was.
    fn void_warning(&mut self) -> Result<Option<String>> {
        if !needs_multimaterial(&self.case.fluids)
            || self.case.scheme.method.model != "six-equation"
        {
            return Ok(None);
        }
        let cells = self.sampled_cells()?;
        let is_void = |cell: &Observed, phase: &ObservedPhase| {
            let mut fluids = cell.phases.iter().zip(&self.case.fluids);
            phase.alpha > VOID[0]
                && is_massless(cell, phase)
                && fluids.any(|(own, fluid)| own.mass > 0.0 && fluid.eos.p_inf() > 0.0)
        };
        let mut found =
            cells.iter().filter_map(|cell| cell.phases.iter().position(|own| is_void(cell, own)));
        let cure = match self.case.physics.has_phase_change {
            true => "Check it on a finer grid",
            false => {
                "Add `physics.phase_change` to fill it with vapour, or set `scheme.model` to `transport` to hold \
                 the tension"
            }
        };
        Ok(found.next().map(|k| {
            format!(
                "a liquid or a metal has been pulled apart. The void counts as `{}`, though it holds hardly any, and \
                 where it opens depends on the grid. {cure}",
                self.case.fluids[k].name
            )
        }))
    }

    /// Near 1/b a liquid stiffens so steeply that a single stage cannot hold its shocks.
    fn ripple_warning(&mut self) -> Result<Option<String>> {
        let has_covolume = self.case.fluids.iter().any(|fluid| fluid.eos.covolume() > 0.0);
        if !has_covolume || self.case.scheme.stepper != Some(Stepper::Hancock) {
            return Ok(None);
        }
        let cells = self.sampled_cells()?;
        let mut fluids = cells.iter().flat_map(|cell| cell.phases.iter().zip(&self.case.fluids));
        let found = fluids.find(|(own, fluid)| {
            own.alpha > 0.5 && own.mass * fluid.eos.covolume() > STIFF * own.alpha
        });
        Ok(found.map(|(_, fluid)| {
            format!(
                "`{}` is compressed nearly to its `covolume`. Under the stepper `hancock` its shocks then leave ripples \
                 of a tenth of the pressure or more. Set `scheme.stepper` to `rk3`",
                fluid.name
            )
        }))
    }

    /// For a flow that has outgrown f32 since its start. A liquid's pressure may pass through zero
    /// without harm, so only gases count.
    fn rounding_warning(&mut self) -> Result<Option<String>> {
        let precision = self.setup.precision;
        if precision == Precision::F64
            || self.survey.precision_warning(&self.case, precision).is_some()
        {
            return Ok(None);
        }
        let cells = self.sampled_cells()?;
        let is_swamped = |cell: &&Observed| {
            let mut fluids = cell.phases.iter().zip(&self.case.fluids);
            fluids.all(|(phase, fluid)| phase.alpha < 1e-3 || fluid.eos.p_inf() == 0.0)
                && f32_error(rounded_energy(&self.case, cell) / cell.bulk_pressure()) > SWAMPED
        };
        let share = cells.iter().filter(is_swamped).count() as f64 / cells.len() as f64;
        Ok((share > MANY_CELLS).then(|| {
            format!(
                "f32 no longer resolves the pressure in {:.0}% of the cells, where nearly all of the energy is kinetic. \
                 Use `--precision f64` if that pressure matters",
                100.0 * share
            )
        }))
    }
}
