//! Warnings about a bundled material that is used outside its range, or with the wrong vapour.

use super::definition::Case;
use super::materials::{self, Material};
use super::problem::Key;
use twofluid_physics::point::Phase;

/// A fit does not fail at the end of its range. This share beyond it passes, so water may be cold.
const MARGIN: f64 = 0.1;

/// Below this volume fraction, a fluid's own state may be only the smearing of a saved interface.
const MAIN_FLUID: f64 = 0.5;

impl Case {
    /// By the initial state and what the sides bring in.
    pub(super) fn material_warnings(&self) -> Vec<String> {
        let states = std::cell::LazyCell::new(|| self.initial_and_fed_states());
        let warning = |k: usize| {
            let material = materials::find(self.record["fluids"][k]["material"].as_str()?)?;
            // The range is not that of other constants.
            let fluid = Some(&self.fluids[k]).filter(|fluid| fluid.eos == material.eos)?;
            let mut present =
                states.iter().map(|point| point.0[k]).filter(|phase| phase.alpha >= MAIN_FLUID);
            let value = present.find_map(|phase| beyond_range(material, &phase))?;
            Some(format!(
                "{}: `{}` starts at {value}, outside the range of the material `{}` ({}), so its properties may be \
                 far off. Check that the state is in SI units, or give constants that suit it",
                Key::of("fluids").item(k).child("material"),
                fluid.name,
                material.name,
                material.range_text()
            ))
        };
        (0..self.fluids.len()).filter_map(warning).chain(self.vapour_warning()).collect()
    }

    fn vapour_warning(&self) -> Option<String> {
        let [liquid, vapour] = self.liquid_and_vapour()?.map(|fluid| {
            let k = self.fluids.iter().position(|own| own.name == fluid.name)?;
            let material = materials::find(self.record["fluids"][k]["material"].as_str()?)?;
            (fluid.eos == material.eos).then_some((k, material.name))
        });
        let ((_, liquid), (k, vapour)) = (liquid?, vapour?);
        let [_, own] = materials::PHASES.into_iter().find(|pair| pair[0] == liquid)?;
        (own != vapour).then(|| {
            format!(
                "{}: `{vapour}` was not fitted together with `{liquid}`, so their boiling point is wrong. Use `{own}`",
                Key::of("fluids").item(k).child("material")
            )
        })
    }
}

/// The temperature or the pressure, if it is outside the range.
fn beyond_range(material: &Material, phase: &Phase) -> Option<String> {
    let temperature = material.eos.temperature(phase.density, phase.pressure);
    match (temperature.zip(material.temperatures), material.max_pressure) {
        (Some((found, [low, high])), _)
            if found < (1.0 - MARGIN) * low || found > (1.0 + MARGIN) * high =>
        {
            Some(format!("{found:.0} K"))
        }
        (_, Some(most)) if phase.pressure > (1.0 + MARGIN) * most => {
            Some(format!("{:.2e} Pa", phase.pressure))
        }
        _ => None,
    }
}
