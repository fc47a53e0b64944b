//! Why a run's results may not be trusted. Each warning names the cause and the cure.

use super::cell_warnings::{model_warnings, rounding_warning};
use super::state::Simulation;
use super::survey::{Survey, rounded_energy};
use crate::case::Case;
use crate::case::expression::Range;
use crate::case::initial::value::Value;
use crate::error::Result;
use crate::snapshot::Precision;
use crate::solver::options::Backend;
use crate::solver::setup::Setup;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::point::Observed;

/// Fallbacks for each cell and step. A front that needs them takes a few cells of each row.
pub const MANY_FALLBACKS: f64 = 0.1;

/// About so many cells are looked at.
const SAMPLED_CELLS: usize = 2048;

/// Several percent of a heat are lost if a step adds less than this many roundings of the energy.
const WEAK_HEAT: f64 = 10.0;

/// A GPU's expressions are coarse if f32 rounds their time by the first share of a step, or their position by the second
/// of a cell.
const COARSE_ORIGIN: [f64; 2] = [0.2, 0.05];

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

impl Simulation {
    /// What the user should know of how it was set up, such as a GPU that failed its self-test.
    pub fn warnings(&self) -> Vec<String> {
        initial_warnings(&self.case, &self.setup, &self.survey)
    }

    /// What the present state gives cause for. A run asks on the root rank, at each snapshot and at
    /// its end. Of warnings that differ only in their numbers, it keeps the first.
    pub(crate) fn state_warnings(&mut self) -> Result<Vec<String>> {
        let (cells, precision) = (self.sampled_cells()?, self.setup.precision);
        let may_outgrow = precision == Precision::F32
            && self.survey.precision_warning(&self.case, precision).is_none();
        let of_rounding = may_outgrow.then(|| rounding_warning(&self.case, &cells)).flatten();
        let of_totals = self.extremes.iter().flat_map(|extremes| extremes.warnings(&self.case));
        Ok(self
            .fallback_warning()
            .into_iter()
            .chain(of_rounding)
            .chain(model_warnings(&self.case, &cells))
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
}
