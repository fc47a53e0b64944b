//! The initial cells, and what can be told from them before any step.

use super::batches::rows_in_order;
use super::describe::describe_state;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::mesh::block::{Block, Row};
use crate::mesh::ranks::Communicator;
use crate::snapshot::Precision;
use crate::solver::setup::Setup;
use crate::solver::time_step::Limit;
use twofluid_physics::eos::tangent::Law;
use twofluid_physics::fluid::Eos;
use twofluid_physics::point::Observed;

/// f32 gets a warning where one rounding of the energy is more than this share of the pressure.
/// From here on the errors of a run show in a plot.
const COARSE_PRESSURE: f64 = 1e-3;

/// About how many roundings of the energy the errors over a run come to.
const ROUNDINGS_IN_A_RUN: f64 = 10.0;

/// A moving liquid loses each push that is under half a rounding of its momentum, so its error adds
/// up from cell to cell. Against f64, that outgrows [`ROUNDINGS_IN_A_RUN`] at about this many cells.
const CELLS_THAT_ADD_UP: f64 = 400.0;

pub struct Survey {
    /// The strictest of any cell.
    pub limit: Limit,
    /// The greatest ratio of [`rounded_energy`] to pressure, and its cell's number.
    energy_over_pressure: (f64, usize),
    /// The greatest [`rounded_energy`].
    energy: f64,
}

impl Survey {
    const NONE: Self = Self {
        limit: Limit { rate: 0.0, waves: 0.0, term: None },
        energy_over_pressure: (0.0, 0),
        energy: 0.0,
    };

    /// Makes every check that a run would, but keeps no cell.
    pub fn of(case: &Case, setup: &mut Setup) -> Result<Self> {
        let threads = prepare(case, setup)?;
        setup.refine_initial_state(case, &threads)?;
        setup.tables(case, &threads)?;
        paint(case, setup, &threads, |_, _| ())
    }

    /// The time step that the initial state allows.
    pub fn first_step(&self, case: &Case) -> f64 {
        case.scheme.cfl / self.limit.rate
    }

    /// The relative error in pressure that rounding the energy to f32 is likely to cause, at worst.
    pub fn f32_pressure_error(&self) -> f64 {
        f32_error(self.energy_over_pressure.0)
    }

    /// What rounding may make of a second difference of the pressure.
    pub fn pressure_noise(&self, precision: Precision) -> f64 {
        let rounding = match precision {
            Precision::F32 => f64::from(f32::EPSILON),
            Precision::F64 => f64::EPSILON,
        };
        4.0 * ROUNDINGS_IN_A_RUN * self.energy * rounding
    }

    pub fn precision_warning(&self, case: &Case, precision: Precision) -> Option<String> {
        let (ratio, number) = self.energy_over_pressure;
        (precision == Precision::F32 && ratio * f64::from(f32::EPSILON) > COARSE_PRESSURE).then(|| {
            let errors = match self.f32_pressure_error() {
                error if error < 1.0 => format!("of about {:.1}% in", 100.0 * error),
                _ => "larger than".into(),
            };
            format!(
                "f32 cannot resolve the pressure in {}: the energy there is {ratio:.1e} times as large, so errors \
                 {errors} that pressure are likely. Use `--precision f64` if it matters",
                case.grid.describe(case.grid.cell(number)),
            )
        })
    }

    /// That of the whole grid, from each rank's of its own subdomain.
    pub(super) fn of_all(self, comm: &Communicator) -> Self {
        let (ratio, number) = self.energy_over_pressure;
        let mut all = Self::NONE;
        let Limit { rate, waves, term } = self.limit;
        let own = [
            rate,
            waves,
            term.map_or(-1.0, |index| index as f64),
            ratio,
            number as f64,
            self.energy,
        ];
        for [rate, waves, term, ratio, number, energy] in comm.all_gather(own) {
            let limit = Limit { rate, waves, term: (term >= 0.0).then_some(term as usize) };
            all.include(Self { limit, energy_over_pressure: (ratio, number as usize), energy });
        }
        all
    }

    fn include(&mut self, other: Self) {
        (self.limit, self.energy) = (self.limit.with(other.limit), self.energy.max(other.energy));
        if other.energy_over_pressure.0 > self.energy_over_pressure.0 {
            self.energy_over_pressure = other.energy_over_pressure;
        }
    }
}

/// The likely relative error of a pressure whose cell stores this many times as much energy.
pub(super) fn f32_error(energy_over_pressure: f64) -> f64 {
    ROUNDINGS_IN_A_RUN * energy_over_pressure * f64::from(f32::EPSILON)
}

/// The energy whose rounding blurs a cell's pressure: what the cell stores, or else ρc|u|, which
/// is what the rounding of a moving liquid's velocity comes to in each cell along the flow.
pub(super) fn rounded_energy(case: &Case, cell: &Observed) -> f64 {
    let mean = |property: fn(&Eos) -> f64| -> f64 {
        let fluids = cell.phases.iter().zip(&case.fluids);
        fluids.map(|(phase, fluid)| phase.alpha * property(&fluid.eos)).sum()
    };
    if !case.scheme.method.stores_excess {
        return cell.energy.abs();
    }
    let offsets = cell.phases.iter().zip(&case.fluids).map(|(phase, fluid)| {
        let [by_alpha, by_mass] = Law::new(fluid.eos).offset;
        let formation = if case.physics.has_phase_change { fluid.q } else { 0.0 };
        phase.alpha * by_alpha + phase.mass * (by_mass + formation)
    });
    let excess = cell.energy - offsets.sum::<f64>();
    let along_axes = cell.bulk_velocity().into_iter().zip(case.grid.cells);
    let squared_speed: f64 = along_axes
        .map(|(u, cells)| (u * (cells as f64 / CELLS_THAT_ADD_UP).max(1.0)).powi(2))
        .sum();
    let squared_impedance = cell.density() * mean(|eos| eos.gamma() * eos.p_inf());
    excess.abs().max((squared_impedance * squared_speed).sqrt())
}

/// Refuses what the machine or the precision cannot hold, and starts the threads.
pub fn prepare(case: &Case, setup: &Setup) -> Result<rayon::ThreadPool> {
    setup.check_memory()?;
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(setup.threads).build().map_err(|error| {
            Error::Input(format!(
                "{} threads could not be started ({error}). Give fewer `--threads`",
                setup.threads
            ))
        })?;
    case.check_fit()?;
    threads.install(|| case.check_precision(setup.precision))?;
    Ok(threads)
}

/// Gives `keep` the first cell, in the finest grid, and the states of each row.
pub fn paint(
    case: &Case,
    setup: &Setup,
    threads: &rayon::ThreadPool,
    mut keep: impl FnMut([usize; 3], &[f64]),
) -> Result<Survey> {
    let (equations, variables) = (&*setup.step.equations, setup.layout().shape.variables);
    let levels = case.refinement.as_ref().map_or(0, |refinement| refinement.levels);
    let coarser: Vec<_> = (1..=levels).map(|coarsening| case.coarsened(coarsening)).collect();
    let paint_row = |Row { coarsening, first: [first, j, k], length }: Row| {
        let (finest, case) =
            (&case.grid, coarsening.checked_sub(1).map_or(case, |index| &coarser[index]));
        let inverse_spacing =
            Block { coarsening, ..Block::whole(&case.grid) }.limiting_inverse_spacing();
        let (mut states, mut parts, mut survey) =
            (vec![0.0; length * variables], Vec::new(), Survey::NONE);
        let mut last_parts = Vec::new();
        for i in 0..length {
            let cell = [first + i, j, k];
            std::mem::swap(&mut parts, &mut last_parts);
            case.paint(cell, &mut parts)?;
            if parts == last_parts {
                states.copy_within((i - 1) * variables..i * variables, i * variables);
                continue;
            }
            let state = &mut states[i * variables..][..variables];
            equations.fill(&parts, state);
            let observed = equations.observe(state);
            let limit = setup.step.limit(state, inverse_spacing).ok_or_else(|| {
                let (model, place) = (setup.scheme.method.model, case.grid.describe(cell));
                let state = describe_state(case, &observed);
                Error::Input(format!("regions: the model `{model}` cannot hold the initial state in {place}. {state}. Change it, or `scheme.model`"))
            })?;
            let energy = rounded_energy(case, &observed);
            let ratio = energy / observed.bulk_pressure().abs();
            survey.include(Survey {
                limit,
                energy_over_pressure: (
                    if ratio.is_finite() { ratio } else { 0.0 },
                    finest.number(cell.map(|index| index << coarsening)),
                ),
                energy,
            });
        }
        Ok((states, survey))
    };
    let mut survey = Survey::NONE;
    rows_in_order(threads, &setup.mesh, paint_row, |place, (states, row)| {
        keep(place.in_finest(), &states);
        survey.include(row);
    })?;
    Ok(survey)
}
