//! The boiling point that the constants of a case's liquid and vapour give.

use super::definition::Case;
use super::lattice;
use super::problem::{Checked, Key, number};
use twofluid_physics::eos::saturation::boiling_point;
use twofluid_physics::fluid::{Fluid, Role};
use twofluid_physics::models::multimaterial::saturation_top;

const ATMOSPHERE: f64 = 101_325.0;

/// A liquid is subcooled below this share of its boiling point, and a fluid is pure above this volume fraction.
const SUBCOOLED: f64 = 0.99;
const PURE: f64 = 0.99;

impl Case {
    /// In words, if the case has phase change.
    pub(crate) fn boiling_text(&self) -> Option<String> {
        let [liquid, vapour] = self.liquid_and_vapour()?;
        let [kelvin, pascal] = if self.is_si { [" K", " Pa"] } else { [""; 2] };
        let points: Vec<_> = (self.boiling_points(liquid, vapour))
            .map(|[pressure, temperature]| {
                let [temperature, pressure] = [rounded(temperature, 5), rounded(pressure, 6)];
                format!("{temperature}{kelvin} at a pressure of {pressure}{pascal}")
            })
            .collect();
        let [pressure, temperature] = saturation_top(&self.fluids)?.map(|own| rounded(own, 3));
        Some(format!(
            "the boiling point of {} is {}. Phase change ends at {temperature}{kelvin} and {pressure}{pascal}",
            liquid.name,
            points.join(", and ")
        ))
    }

    /// Refuses a liquid and a vapour that have no boiling point.
    pub(super) fn check_boiling(&self) -> Checked<()> {
        match self.liquid_and_vapour() {
            Some([liquid, vapour]) if self.boiling_points(liquid, vapour).next().is_none() => {
                let cure = match self.boiling_points(vapour, liquid).next() {
                    Some(_) => "Swap `liquid` and `vapour`",
                    None => {
                        "Give both fluids a `q` and a `q_prime` from one fit, or use a pair from \
                         `twofluid materials`, such as `water` and `steam`"
                    }
                };
                Key::of("physics.phase_change").fail(format!(
                    "the constants of `{}` and `{}` give no boiling point, at {ATMOSPHERE} or at the least initial \
                     pressure. {cure}.",
                    liquid.name, vapour.name
                ))
            }
            Some([liquid, vapour]) if saturation_top(&self.fluids).is_none() => {
                Key::of("physics.phase_change").fail(format!(
                    "`{}` and `{}` differ too little in volume or enthalpy where they boil. Take the constants of \
                     both from one fit, such as those of `twofluid materials`.",
                    liquid.name, vapour.name
                ))
            }
            _ => Ok(()),
        }
    }

    /// For a vapour beside a colder liquid. Equilibrium in the cells of their surface condenses it in bursts.
    pub(super) fn condensation_warning(&self) -> Option<String> {
        let [liquid, vapour] = self.liquid_and_vapour()?;
        if liquid.role != (Role::Liquid { condenses: true }) {
            return None;
        }
        let states = self.initial_and_fed_states();
        let pure = |fluid: &Fluid| {
            let k = self.fluids.iter().position(|own| own.name == fluid.name);
            states.iter().filter_map(move |point| Some(point.0[k?]).filter(|own| own.alpha > PURE))
        };
        let pressure = pure(vapour).map(|own| own.pressure).reduce(f64::max)?;
        let temperatures =
            pure(liquid).filter_map(|own| liquid.eos.temperature(own.density, own.pressure));
        let (warmest, boiling) =
            (temperatures.reduce(f64::max)?, boiling_point(liquid, vapour, pressure)?);
        (warmest < SUBCOOLED * boiling).then(|| {
            format!(
                "physics.phase_change: `{}` meets `{}` that is below its boiling point, at {} against {}. It condenses \
                 as fast as their surface crosses cells, and in bursts that can raise the pressure tenfold. If that is \
                 not meant, set `condensation` to false",
                vapour.name,
                liquid.name,
                rounded(warmest, 4),
                rounded(boiling, 4)
            )
        })
    }

    pub(super) fn liquid_and_vapour(&self) -> Option<[&Fluid; 2]> {
        let liquid = self.fluids.iter().find(|fluid| matches!(fluid.role, Role::Liquid { .. }))?;
        Some([liquid, self.fluids.iter().find(|fluid| fluid.role == Role::Vapour)?])
    }

    /// The pressure and the boiling point at one atmosphere, and at the least initial pressure.
    fn boiling_points(&self, liquid: &Fluid, vapour: &Fluid) -> impl Iterator<Item = [f64; 2]> {
        let states = lattice::states(&self.painting, &self.grid);
        let least = states.iter().map(|point| point.pressure()).reduce(f64::min);
        let pressures = [ATMOSPHERE].into_iter().chain(least.filter(|&least| least != ATMOSPHERE));
        pressures.filter_map(|pressure| Some([pressure, boiling_point(liquid, vapour, pressure)?]))
    }
}

fn rounded(value: f64, digits: usize) -> String {
    number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}
