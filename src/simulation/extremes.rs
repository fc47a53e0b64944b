//! The extremes of a run's totals, and the warnings that only those can give.

use crate::case::Case;
use crate::case::sides::Side;
use crate::mesh::block::cells_in;
use twofluid_physics::point::{Observed, PerFluid};
use twofluid_physics::totals::Totals;

/// Bodies get a warning once they change a fluid's mass by the first share. They or rounding get one once they shift the
/// mean pressure in a closed domain by the second.
const LEAK: [f64; 2] = [0.01, 0.1];

/// About so many cells of an open side are watched for more than a trace of each fluid.
const WATCHED_CELLS: usize = 2048;
const TRACE: f64 = 1e-6;

/// A gas is squeezed if it keeps the first share of its mass in less than the second of its volume.
const SQUEEZED: [f64; 2] = [0.9, 0.5];

/// The four or so cells of a smeared surface are a tenth of a layer this thick.
const THIN_LAYER: f64 = 40.0;

/// A density below this share of the least at the start is a vacuum.
const VACUUM: f64 = 0.01;

/// A tension counts from this share of the least pressure at the start.
const TENSION: f64 = 0.1;

/// Over the totals that have been asked for.
pub struct Extremes {
    first: Totals,
    /// The greatest change of each fluid's mass, as a share of it. Under phase change, that of their sum.
    leaks: PerFluid<f64>,
    /// The greatest change of the volume that all the masses would fill at their first densities.
    net_leak: f64,
    /// The least volume of each that has kept its mass.
    volumes: PerFluid<f64>,
    /// Whether each has been seen at an open side, after which its mass may change.
    is_free: PerFluid<bool>,
    /// The lowest pressure while there was a vacuum, or zero.
    tension: f64,
    /// The greatest magnitude of a pressure.
    peak: f64,
}

impl Extremes {
    /// Whether they can give this case a warning.
    pub fn matter(case: &Case) -> bool {
        may_leak(case) || may_creep(case) || may_squeeze(case)
    }

    pub fn new(first: &Totals) -> Self {
        let leaks = first.mass.iter().map(|_| 0.0).collect();
        Self {
            first: first.clone(),
            leaks,
            net_leak: 0.0,
            volumes: first.volume.clone(),
            is_free: first.mass.iter().map(|_| false).collect(),
            tension: 0.0,
            peak: 0.0,
        }
    }

    /// The numbers of the cells along the open sides that [`Self::include`] needs.
    pub fn watched_cells(case: &Case, known: Option<&Self>) -> Vec<usize> {
        if !may_leak(case) || known.is_some_and(|known| !known.is_free.contains(&false)) {
            return Vec::new();
        }
        let cells = open_sides(case).flat_map(|side| {
            let count: usize = side.cells(&case.grid).iter().map(ExactSizeIterator::len).product();
            cells_in(&side.cells(&case.grid)).step_by((count / WATCHED_CELLS) | 1)
        });
        cells.map(|cell| case.grid.number(cell)).collect()
    }

    pub fn include(&mut self, case: &Case, totals: &Totals, watched: &[Observed]) {
        for (k, is_free) in self.is_free.iter_mut().enumerate() {
            let has =
                |cell: &Observed| case.physics.has_phase_change || cell.phases[k].alpha > TRACE;
            *is_free |= watched.iter().any(has)
                || case.feeds.states.iter().any(|point| point.0[k].alpha > 0.0);
        }
        if totals.density[0] < VACUUM * self.first.density[0] {
            self.tension = self.tension.min(totals.pressure[0]);
        }
        self.peak = self.peak.max(-totals.pressure[0]).max(totals.pressure[1]);
        let mass = |totals: &Totals, k: usize| match case.physics.has_phase_change {
            true => totals.mass.iter().sum(),
            false => totals.mass[k],
        };
        let mut net_leak = 0.0;
        for k in (0..self.leaks.len()).filter(|&k| self.first.mass[k] > 0.0) {
            let leak = mass(totals, k) / mass(&self.first, k) - 1.0;
            net_leak += leak * self.first.volume[k];
            self.leaks[k] = self.leaks[k].max(if self.is_free[k] { 0.0 } else { leak.abs() });
            if totals.mass[k] > SQUEEZED[0] * self.first.mass[k] {
                self.volumes[k] = self.volumes[k].min(totals.volume[k]);
            }
        }
        self.net_leak = self.net_leak.max(f64::abs(net_leak));
    }

    pub fn warnings(&self, case: &Case) -> impl Iterator<Item = String> {
        [
            self.leak_warning(case),
            self.creep_warning(case),
            self.squeeze_warning(case),
            self.vacuum_warning(case),
        ]
        .into_iter()
        .flatten()
    }

    /// The fluids that the case starts with.
    fn present(&self) -> impl Iterator<Item = usize> {
        let Totals { mass, volume, .. } = &self.first;
        (0..mass.len()).filter(|&k| mass[k] > 0.0 && volume[k] > 0.0)
    }

    /// What so much more volume of fluid does to the pressure in a closed domain. A liquid that cannot escape turns
    /// little into much.
    fn pressure_shift(&self, case: &Case, added: f64) -> f64 {
        let Totals { mass, volume, pressure: [_, high], .. } = &self.first;
        let compliance =
            |k: usize| volume[k] / case.fluids[k].eos.bulk_modulus(mass[k] / volume[k], *high);
        added / self.present().map(compliance).sum::<f64>()
    }

    /// In f32 the small updates in the wake of an interface are lost, and do not cancel.
    fn creep_warning(&self, case: &Case) -> Option<String> {
        let shift = may_creep(case).then(|| self.pressure_shift(case, self.net_leak))?;
        (shift > LEAK[1] * self.peak).then(|| {
            format!(
                "rounding has changed the liquids' masses enough to shift the pressure in this closed domain by up to \
                 {shift:.1e}. Use `--precision f64`"
            )
        })
    }

    /// A body's ghost cells do not conserve mass.
    fn leak_warning(&self, case: &Case) -> Option<String> {
        if !may_leak(case) {
            return None;
        }
        let Totals { mass, volume, pressure: [low, high], .. } = &self.first;
        let added = self.present().map(|k| self.leaks[k] * volume[k]).sum();
        let shift = self.pressure_shift(case, added);
        let worst = self.present().max_by(|&a, &b| self.leaks[a].total_cmp(&self.leaks[b]))?;
        // A stream that is stopped raises ρu² by itself.
        let dynamic =
            mass.iter().sum::<f64>() / volume.iter().sum::<f64>() * self.first.max_speed.powi(2);
        let scale = low.abs().max(high.abs()).max(dynamic);
        let (name, leak) = (&case.fluids[worst].name, 100.0 * self.leaks[worst]);
        let told =
            format!("bodies: their surfaces have changed the mass of `{name}` by {leak:.2}%");
        if open_sides(case).next().is_none() && shift > LEAK[1] * scale {
            return Some(format!(
                "{told}, which shifts the pressure in this closed domain by up to {shift:.1e}. Use more cells, or open a side"
            ));
        }
        (self.leaks[worst] > LEAK[0])
            .then(|| format!("{told}. Use more cells, or put a flat surface on the cells' faces"))
    }

    /// The cells of a smeared surface are as stiff as the liquid, so they hold on to a gas that it has left behind.
    fn vacuum_warning(&self, case: &Case) -> Option<String> {
        (may_squeeze(case) && self.tension < -TENSION * self.first.pressure[0].abs()).then(|| {
            format!(
                "a vacuum has opened beside a liquid, whose pressure then fell to {:.1e}. Under the model `transport` a \
                 surface that borders on a vacuum pulls on the liquid, and a finer grid may not stop that. Do not trust \
                 the tension",
                self.tension
            )
        })
    }

    fn squeeze_warning(&self, case: &Case) -> Option<String> {
        if !may_squeeze(case) {
            return None;
        }
        let whole: f64 = self.first.volume.iter().sum();
        let thickness = |k: usize| {
            self.volumes[k] / whole * case.grid.cells.into_iter().max().unwrap_or(1) as f64
        };
        let gas = (0..self.volumes.len()).find(|&k| {
            case.fluids[k].eos.p_inf() == 0.0
                && self.volumes[k] < SQUEEZED[1] * self.first.volume[k]
                && thickness(k) < THIN_LAYER
        })?;
        Some(format!(
            "`{}` has been squeezed into a layer about {:.0} cells thick. Under the model `transport` the cells of its \
             surface hardly shrink, so it is too stiff. For a trapped gas, set `scheme.model` to `six-equation`",
            case.fluids[gas].name,
            thickness(gas).ceil()
        ))
    }
}

fn open_sides(case: &Case) -> impl Iterator<Item = &Side> {
    let sides = case.sides.iter().filter(|side| side.axis < case.grid.dims);
    sides.filter(|side| side.conditions.iter().any(|condition| !condition.kind.is_closed()))
}

/// In a way that the totals can show.
fn may_leak(case: &Case) -> bool {
    case.bodies.is_some() && (case.fluids.len() > 1 || open_sides(case).next().is_none())
}

/// Where nothing but rounding can change a mass.
fn may_creep(case: &Case) -> bool {
    case.fluids.iter().filter(|fluid| fluid.eos.p_inf() > 0.0).count() > 1
        && case.bodies.is_none()
        && case.sources.is_empty()
        && open_sides(case).next().is_none()
}

/// A bubble has a warning from the start.
fn may_squeeze(case: &Case) -> bool {
    case.scheme.method.model == "transport"
        && case.interfaces.free_surface
        && !case.interfaces.bubble
}
