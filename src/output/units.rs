//! The unit of each field and total, for a case that says which units it is in.

use super::draw::Unit;
use crate::case::Case;

const LENGTH: Unit = Unit(&[(0, "m"), (3, "km"), (-3, "mm"), (-6, "µm"), (-9, "nm")]);
const TIME: Unit = Unit(&[(0, "s"), (-3, "ms"), (-6, "µs"), (-9, "ns"), (-12, "ps")]);
const PRESSURE: Unit = Unit(&[(0, "Pa"), (3, "kPa"), (6, "MPa"), (9, "GPa"), (12, "TPa")]);
const SPEED: Unit = Unit(&[(0, "m/s"), (3, "km/s")]);

/// The units of a total in the whole of space, for a unit length, and for a unit area.
macro_rules! totals {
    ($(($power:literal, $symbol:literal)),*) => {
        [
            Unit(&[$(($power, $symbol)),*]),
            Unit(&[$(($power, concat!($symbol, "/m"))),*]),
            Unit(&[$(($power, concat!($symbol, "/m²"))),*]),
        ]
    };
}

const MASS: [Unit; 3] = totals![(0, "kg"), (-3, "g"), (-6, "mg"), (-9, "µg")];
const MOMENTUM: [Unit; 3] = totals![(0, "N·s"), (3, "kN·s"), (-3, "mN·s"), (-6, "µN·s")];
const FORCE: [Unit; 3] = totals![(0, "N"), (3, "kN"), (6, "MN"), (-3, "mN"), (-6, "µN")];
const ENERGY: [Unit; 3] =
    totals![(0, "J"), (3, "kJ"), (6, "MJ"), (9, "GJ"), (-3, "mJ"), (-6, "µJ")];
const VOLUME: [Unit; 3] =
    [Unit(&[(0, "m³"), (-6, "cm³"), (-9, "mm³")]), Unit(&[(0, "m²"), (-6, "mm²")]), LENGTH];

#[derive(Debug, Clone, Copy)]
pub struct Units {
    is_si: bool,
    /// The directions of space that the grid neither resolves nor revolves about.
    omitted_dims: usize,
}

impl Units {
    pub fn of(case: &Case) -> Self {
        let revolved = case.grid.geometry.radial().map_or(0, |(_, power)| power as usize);
        Self { is_si: case.is_si, omitted_dims: 3 - case.grid.dims - revolved }
    }

    pub fn length(self) -> Unit {
        self.unit("x")
    }

    pub fn time(self) -> Unit {
        self.unit("t")
    }

    /// "245 µs".
    pub fn time_text(self, time: f64) -> String {
        self.time().amount(time, 5)
    }

    /// Of a coordinate, a field or a total, by its name without any fluid's.
    pub fn unit(self, stem: &str) -> Unit {
        match stem {
            _ if !self.is_si => Unit::NONE,
            "x" => LENGTH,
            "t" => TIME,
            "density" => Unit(&[(0, "kg/m³")]),
            "temperature" => Unit(&[(0, "K")]),
            "pressure" => PRESSURE,
            "u" | "v" | "w" | "speed" => SPEED,
            "vorticity" => Unit(&[(0, "s⁻¹")]),
            "mass" => MASS[self.omitted_dims],
            "momentum" => MOMENTUM[self.omitted_dims],
            "force" => FORCE[self.omitted_dims],
            "energy" => ENERGY[self.omitted_dims],
            "volume" => VOLUME[self.omitted_dims],
            _ => Unit::NONE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_total_is_per_unit_of_the_directions_that_the_grid_leaves_out() {
        let cases = ["water-air-tube", "helium-bubble", "helium-sphere", "cavity-sphere", "toro-1"];
        let mass = |name| Units::of(&Case::load(name).unwrap()).unit("mass").amount(0.002, 3);
        assert_eq!(cases.map(mass), ["2 g/m²", "2 g/m", "2 g", "2 g", "2×10⁻³"]);
    }
}
