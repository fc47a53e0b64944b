//! Warnings about a scheme that does not suit its case.

use super::definition::Case;
use super::vector::length;
use crate::grid::{AXIS_NAMES, Geometry};
use twofluid_physics::catalog::Stepper;

/// A layer of gas counts as shut once it would lose this share of its volume.
const CLOSED: f64 = 0.8;

/// Stripes grow in cells of this aspect ratio, behind a shock of this pressure ratio.
const OBLONG: f64 = 2.5;
const STRONG_SHOCK: f64 = 10.0;

/// With no exchange of kinetic energy, a gas in a liquid is stable up to this Mach number on the grid.
const MAX_STABLE_MACH: f64 = 6.0;

impl Case {
    /// Where the scheme is known to be wrong for the way that the fluids meet.
    pub(crate) fn scheme_warnings(&self) -> Vec<String> {
        let (model, found) = (self.scheme.method.model, self.interfaces);
        let mut warnings = Vec::new();
        if model == "transport" && found.bubble {
            warnings.push(
                "the model `transport` makes a bubble too stiff, since it compresses the gas and the liquid in a cell \
                 alike. A strong shock still crushes the bubble, but it will not collapse or oscillate at the right \
                 rate. For that, set `scheme.model` to `six-equation`"
                    .to_owned(),
            );
        }
        if model == "transport" && found.closing_rate * (self.end - self.start) > CLOSED {
            warnings.push(
                "a layer of trapped gas will be squeezed shut. Under the model `transport` the cells of its surface \
                 hardly shrink, so it cushions the impact, which comes early and weak. For that, set `scheme.model` \
                 to `six-equation`"
                    .to_owned(),
            );
        }
        // With phase change there is no other model to turn to.
        if ["six-equation", "kapila"].contains(&model)
            && found.free_surface
            && !self.physics.has_phase_change
        {
            warnings.push(format!(
                "under the model `{model}`, a wave that crosses the liquid's surface can be far too strong or \
                 weak, since the cells that the surface smears are too soft. For that, set `scheme.model` to \
                 `transport` and `scheme.sharpening` to `thinc`; that scheme is too stiff for bubbles, trapped gas and mixtures"
            ));
        }
        if model == "kapila" && !self.scheme.method.takes_mixture_fix && found.mixture {
            warnings.push(format!(
                "under the solver `{}`, the volume fractions behind a strong shock in a mixture are wrong on any \
                 grid. For those, set `scheme.solver` to `osher`",
                self.scheme.method.solver
            ));
        }
        if self.scheme.method.solver == "wave-propagation"
            && self.grid.geometry == Geometry::Axisymmetric
        {
            warnings.push(
                "the solver `wave-propagation` amplifies sound on an axis, and a weak wave in a liquid can grow \
                 without bound there. Set `scheme.solver` to `hllc`"
                    .to_owned(),
            );
        }
        if self.scheme.stepper == Some(Stepper::Hancock) && self.scheme.mixture_fix {
            warnings.push(
                "under the stepper `hancock`, the lesser volume fraction behind a strong shock in a mixture can be \
                 off by half on any grid. For that, set `scheme.stepper` to `rk3`"
                    .to_owned(),
            );
        }
        warnings.extend(self.damping_warning());
        warnings.extend(self.condensation_warning());
        warnings.extend(self.stripes_warning());
        warnings.extend(self.fast_gas_warning());
        warnings
    }

    fn fast_gas_warning(&self) -> Option<String> {
        let method = self.scheme.method;
        let has_two_energies = method.model == "six-equation" || method.solver == "osher";
        if self.scheme.interface_fix || !has_two_energies {
            return None;
        }
        let found = self.interfaces;
        let has_liquid = self.fluids.iter().any(|fluid| fluid.eos.p_inf() > 0.0);
        if !(has_liquid && (found.bubble || found.free_surface || found.mixture)) {
            return None;
        }
        let states = self.initial_and_fed_states();
        let phases = states.iter().flat_map(|point| point.0.iter().zip(&self.fluids));
        let gases = phases.filter(|(phase, fluid)| phase.alpha > 0.0 && fluid.eos.p_inf() == 0.0);
        let mach = gases.fold(0.0_f64, |most, (phase, fluid)| {
            let modulus = fluid.eos.bulk_modulus(phase.density, phase.pressure);
            most.max(length(phase.velocity) * (phase.density / modulus).sqrt())
        });
        (mach > MAX_STABLE_MACH).then(|| {
            format!(
                "a gas beside a liquid moves at Mach {mach:.0}. Under this scheme their mixed cells can then be \
                 unstable, and the pressure wrong within some thousand steps. Set `scheme.interface_fix` to true"
            )
        })
    }

    /// The friction of `shock_fix` damps ripples a few cells long. Those of a shock are as long as it is thick.
    fn stripes_warning(&self) -> Option<String> {
        let axes = || (0..self.grid.dims).filter(|&axis| self.grid.cells[axis] > 1);
        let by_spacing =
            |a: &usize, b: &usize| self.grid.spacing(*a).total_cmp(&self.grid.spacing(*b));
        let (long, short) = (axes().max_by(by_spacing)?, axes().min_by(by_spacing)?);
        let aspect = self.grid.spacing(long) / self.grid.spacing(short);
        if aspect < OBLONG || self.scheme.method.solver == "wave-propagation" {
            return None;
        }
        let states = self.initial_and_fed_states();
        let phases = states.iter().flat_map(|point| point.0.iter().zip(&self.fluids));
        let gases = phases.filter(|(phase, fluid)| phase.alpha > 0.5 && fluid.eos.p_inf() == 0.0);
        let [low, high] = gases.fold([f64::MAX, 0.0_f64], |[low, high], (phase, _)| {
            [low.min(phase.pressure), high.max(phase.pressure)]
        });
        (high > STRONG_SHOCK * low).then(|| {
            format!(
                "domain.cells: the cells are {aspect:.1} times as long in {} as in {}. A strong shock in a gas that runs \
                 along {0} can then break into stripes of a tenth of its density. Make the cells nearly square",
                AXIS_NAMES[long], AXIS_NAMES[short]
            )
        })
    }
}
