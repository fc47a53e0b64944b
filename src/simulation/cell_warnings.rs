//! The warnings that a sample of the cells can give.

use super::survey::{f32_error, rounded_energy};
use crate::case::Case;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::fluid::{Eos, needs_multimaterial};
use twofluid_physics::point::{Observed, ObservedPhase};

/// A pressure with this relative error is swamped. It takes this share of the cells to warn.
const SWAMPED: f64 = 0.1;
const MANY_CELLS: f64 = 0.01;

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

/// The share of its π from which a liquid's tension gets a warning.
const NEARLY_TORN: f64 = 0.9;

/// A shock in a mixture with a Tait liquid is about 2% off where it raises p + B by this factor.
const STRONG_FOR_TAIT: f64 = 10.0;

/// A cell is mixed if no fluid has more than this share of its volume.
const MIXED: f64 = 0.99;

/// Where the cells are beyond what the model or the scheme can hold.
pub fn model_warnings(case: &Case, cells: &[Observed]) -> impl Iterator<Item = String> + use<> {
    let of_voids = hollow_warning(case, cells).or(void_warning(case, cells));
    let of_shocks = [ripple_warning(case, cells), tait_mixture_warning(case, cells)];
    [of_voids, tension_warning(case, cells)].into_iter().chain(of_shocks).flatten()
}

fn is_massless(cell: &Observed, phase: &ObservedPhase) -> bool {
    phase.mass < VOID[1] * phase.alpha * cell.density()
}

/// These models let a trace's volume grow in a strong wave, though it has no mass. `shock_fix` stops that
/// only in a compression.
fn hollow_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    let model = case.scheme.method.model;
    if case.fluids.len() < 2
        || case.physics.has_phase_change
        || !["kapila", "six-equation"].contains(&model)
    {
        return None;
    }
    let stiffest = case.fluids.iter().map(|fluid| fluid.eos.p_inf()).fold(0.0, f64::max);
    let is_hollow = |cell: &Observed, phase: &ObservedPhase| {
        phase.alpha > HOLLOW[0]
            && is_massless(cell, phase)
            && cell.bulk_pressure() > HOLLOW[1] * stiffest
    };
    let mut found =
        cells.iter().filter_map(|cell| cell.phases.iter().position(|own| is_hollow(cell, own)));
    let cure = match case.scheme.shock_fix {
        true => "Try setting `scheme.model` to `transport`",
        false => "Set `scheme.shock_fix` to true, or try the model `transport`",
    };
    found.nth(SHOCK_CELLS).map(|k| {
        format!(
            "`{}` fills over a tenth of some cells in which it has no mass. Under the model `{model}` a strong shock \
             or expansion can carry such a volume along, and a finer grid may not remove it. The density and the \
             volume fractions there are wrong. {cure}",
            case.fluids[k].name
        )
    })
}

/// Under relaxation, any trace of a gas opens a liquid that is pulled apart. Among many fluids, that
/// one then seems to be where it never was.
fn void_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    if !needs_multimaterial(&case.fluids) || case.scheme.method.model != "six-equation" {
        return None;
    }
    let is_void = |cell: &Observed, phase: &ObservedPhase| {
        let mut fluids = cell.phases.iter().zip(&case.fluids);
        phase.alpha > VOID[0]
            && is_massless(cell, phase)
            && fluids.any(|(own, fluid)| own.mass > 0.0 && fluid.eos.p_inf() > 0.0)
    };
    let mut found =
        cells.iter().filter_map(|cell| cell.phases.iter().position(|own| is_void(cell, own)));
    let cure = match case.physics.has_phase_change {
        true => "Check it on a finer grid",
        false => {
            "Add `physics.phase_change` to fill it with vapour, or set `scheme.model` to `transport` to hold \
             the tension"
        }
    };
    found.next().map(|k| {
        format!(
            "a liquid or a metal has been pulled apart. The void counts as `{}`, though it holds hardly any, and \
             where it opens depends on the grid. {cure}",
            case.fluids[k].name
        )
    })
}

/// At p = −π a liquid has no speed of sound, and its density falls without bound.
fn tension_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    let mut fluids = cells.iter().flat_map(|cell| cell.phases.iter().zip(&case.fluids));
    let found = fluids.find(|(own, fluid)| {
        let limit = fluid.eos.p_inf();
        own.alpha > 0.5 && limit > 0.0 && own.pressure < -NEARLY_TORN * limit
    });
    found.map(|(_, fluid)| {
        format!(
            "`{}` is stretched nearly to the greatest tension that its law allows, so its density there is \
             unreliable on any grid. A real one would have broken long before. To let it cavitate, give it \
             a little gas under the model `six-equation`",
            fluid.name
        )
    })
}

/// Near 1/b a liquid stiffens so steeply that a single stage cannot hold its shocks.
fn ripple_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    let has_covolume = case.fluids.iter().any(|fluid| fluid.eos.covolume() > 0.0);
    if !has_covolume || case.scheme.stepper != Some(Stepper::Hancock) {
        return None;
    }
    let mut fluids = cells.iter().flat_map(|cell| cell.phases.iter().zip(&case.fluids));
    let found = fluids.find(|(own, fluid)| {
        own.alpha > 0.5 && own.mass * fluid.eos.covolume() > STIFF * own.alpha
    });
    found.map(|(_, fluid)| {
        format!(
            "`{}` is compressed nearly to its `covolume`. Under the stepper `hancock` its shocks then leave ripples \
             of a tenth of the pressure or more. Set `scheme.stepper` to `rk3`",
            fluid.name
        )
    })
}

/// A Tait liquid's share of a shock's heat is lost, so an error in that share changes the total energy.
fn tait_mixture_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    let tait = case.fluids.iter().find(|fluid| matches!(fluid.eos, Eos::Tait { .. }));
    let tait = tait.filter(|_| case.scheme.mixture_fix)?;
    let states = case.initial_and_fed_states();
    let least = states.iter().map(|point| point.pressure()).fold(f64::INFINITY, f64::min);
    let is_shocked = |cell: &&Observed| {
        cell.phases.iter().all(|phase| phase.alpha < MIXED)
            && cell.bulk_pressure() + tait.eos.p_inf()
                > STRONG_FOR_TAIT * (least + tait.eos.p_inf())
    };
    cells.iter().filter(is_shocked).nth(SHOCK_CELLS).map(|_| {
        format!(
            "`{}` is in a mixture at over ten times its `b`. A Tait liquid keeps no heat, so behind a shock that strong \
             the mixture's pressure can be a tenth off on any grid. Give it the law `stiffened`",
            tait.name
        )
    })
}

/// For a flow that has outgrown f32 since its start. A liquid's pressure may pass through zero
/// without harm, so only gases count.
pub fn rounding_warning(case: &Case, cells: &[Observed]) -> Option<String> {
    let is_swamped = |cell: &&Observed| {
        let mut fluids = cell.phases.iter().zip(&case.fluids);
        fluids.all(|(phase, fluid)| phase.alpha < 1e-3 || fluid.eos.p_inf() == 0.0)
            && f32_error(rounded_energy(case, cell) / cell.bulk_pressure()) > SWAMPED
    };
    let share = cells.iter().filter(is_swamped).count() as f64 / cells.len() as f64;
    (share > MANY_CELLS).then(|| {
        format!(
            "f32 no longer resolves the pressure in {:.0}% of the cells, where nearly all of the energy is kinetic. \
             Use `--precision f64` if that pressure matters",
            100.0 * share
        )
    })
}
