//! Fourier's law, for the temperature of [`crate::fluid::temperature`].
//!
//! ```text
//!   ∂t(ρE) = ∇·(k ∇T)
//! ```

use super::coefficient::Coefficient;
use crate::catalog::Scheme;
use crate::eos::heating::{thermal_energy, thermal_weights};
use crate::fluid::Fluid;
use crate::operators::medium::{Medium, NoSlip, Walls};
use crate::operators::term::{Cell, Context, Description, Input, Placement, Term, along};
use crate::real::{Pair, Real};
use crate::shader::Constant;
use crate::unrolled;

/// The cell at a sphere's centre loses heat through a face of three times the usual area.
const RADIAL_WEIGHT: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct Conduction<const D: usize> {
    medium: Medium<D>,
    conductivity: Coefficient,
    cv: [f64; 2],
}

impl<const D: usize> Conduction<D> {
    /// Every fluid must have a `cv`.
    pub fn new(fluids: &[Fluid], scheme: &Scheme, walls: Walls, radial_power: i32) -> Self {
        let (medium, fluids) = Medium::new(fluids, scheme, walls, radial_power);
        let conductivity = Coefficient::new(fluids.each_ref().map(|fluid| fluid.conductivity));
        Self {
            medium,
            conductivity,
            cv: fluids.map(|fluid| fluid.eos.cv().expect("the case is checked")),
        }
    }

    #[inline(always)]
    fn temperature<T: Real>(&self, cell: &(impl Cell<T> + ?Sized), offset: [isize; 3]) -> T {
        let (alpha, mass) = (Medium::<D>::alpha(cell, offset), Medium::<D>::mass(cell, offset));
        let pressure = cell.primitive(offset, Medium::<D>::MASS + 2);
        thermal_energy(&self.medium.eos, alpha, mass, pressure) / self.heat_capacity(alpha, mass)
    }

    #[inline(always)]
    fn heat_capacity<T: Real>(&self, alpha: T, mass: Pair<T>) -> T {
        let each = mass * Pair::<T>::of(&self.cv);
        if self.medium.eos.is_ideal() {
            each.sum()
        } else {
            thermal_weights(&self.medium.eos, alpha).dot(each)
        }
    }
}

impl<const D: usize> Term for Conduction<D> {
    fn describe(&self) -> Description {
        let own = [
            ("CV", Constant::Pair(self.cv)),
            ("ISOTHERMAL_SIDES", self.medium.sides(|wall| wall.temperature.is_some())),
        ];
        let conductivity = self.conductivity.constants(["CONDUCTIVITY", "THERMAL_RESISTANCES"]);
        Description {
            name: "conduction",
            placement: Placement::Source,
            reach: 1,
            keeps_uniform_flow: false,
            acts_in_each_sweep: false,
            shaders: &[
                "physics/eos/heating.wgsl",
                "physics/operators/diffusion/coefficient.wgsl",
                "physics/operators/medium.wgsl",
                "physics/operators/diffusion/conduction.wgsl",
            ],
            constants: [&self.medium.constants()[..], &own, &conductivity].concat(),
        }
    }

    #[inline(always)]
    fn apply<T: Real>(&self, cell: &mut (impl Cell<T> + ?Sized), context: &Context) {
        let (own, alpha) = (self.temperature(cell, [0; 3]), Medium::<D>::alpha(cell, [0; 3]));
        let mut heat = T::zero();
        unrolled!(for component axis in 0..D => {
            let areas = self.medium.areas(cell, context, axis);
            unrolled!(for component side in 0..2 => {
                let offset = along(axis, 2 * side as isize - 1);
                let (mut rise, other) = (self.temperature(cell, offset) - own, Medium::<D>::alpha(cell, offset));
                if let Some(NoSlip { temperature: Some(held), varies, .. }) = self.medium.walls[axis][side] {
                    let (mut held, is_at_wall) = (T::of(held), Medium::<D>::touches(cell, context, axis, side));
                    if varies && T::any(is_at_wall) {
                        held = cell.input([0; 3], Input::WallTemperature(2 * axis + side));
                    }
                    rise = T::select(is_at_wall & held.positive(), (held - own) * 2.0, rise);
                }
                let conductivity = self.conductivity.at_face((alpha + other) * 0.5, (alpha - other).abs());
                heat = heat + conductivity * rise * areas[side] * (context.dt * context.inverse_spacing[axis].powi(2));
            });
        });
        self.medium.deposit(cell, T::zero(), heat);
    }

    #[inline(always)]
    fn rate<T: Real>(
        &self,
        primitive: impl Fn(usize) -> T,
        waves: T,
        inverse_spacing: [f64; 3],
    ) -> T {
        let cell = Medium::<D>::mixture(primitive);
        let diffusivity =
            self.conductivity.in_parallel(cell.alpha) / self.heat_capacity(cell.alpha, cell.mass);
        waves + self.medium.diffusion_rate(diffusivity, inverse_spacing, RADIAL_WEIGHT)
    }
}
