//! Gravity, balanced against the pressure (Käppeli and Mishra, Astron. Astrophys. 587, 2016).
//!
//! ```text
//!      cell i−1          cell i          cell i+1        h = gΔx/2 at each face. At rest, the pressure
//!   |      •      |        •        |      •      |      rises by ρh from a centre to the next face,
//!                 h₋   ρᵢh₋ │ ρᵢh₊   h₊                   and by the next cell's ρh from there on.
//! ```
//!
//! A reconstruction limits only the pressure's departure from that profile. At rest both states at a
//! face are then equal, and the source cancels the fluxes. So it is part of the hyperbolic operator,
//! and no [`super::term::Term`]. Its work comes from the faces' mass fluxes, which conserves the sum
//! of the fluids' energy and their potential energy.

use crate::real::{Pair, Real, pair};
use crate::shader::Constant;

/// What lies beyond a side.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Beyond {
    /// The mirror image of the cells, and so of gravity.
    Mirror = -1,
    /// Copies of one cell. They are weightless, so the side bears the weight of the fluid within.
    Weightless = 0,
    /// More of the fluid, which falls with it.
    Falling = 1,
}

/// Its component along one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gravity {
    pub acceleration: f64,
    /// At the low and the high side.
    pub beyond: [Beyond; 2],
    /// Whether a stage's faces are those of the middle of the step.
    pub is_hancock: bool,
}

impl Gravity {
    pub fn on_axis(&self, spacing: f64, cells: usize) -> AxisGravity {
        let head = 0.5 * self.acceleration * spacing;
        AxisGravity {
            head,
            beyond: self.beyond.map(|side| f64::from(side as i8) * head),
            at_sides: self.beyond.map(|side| if side == Beyond::Falling { head } else { 0.0 }),
            cells: cells as f64,
            lead: self.lead(),
        }
    }

    /// The time of a stage's faces, as a fraction of the step.
    fn lead(&self) -> f64 {
        if self.is_hancock { 0.5 } else { 0.0 }
    }
}

/// For the WGSL twin, from the component along each axis.
pub fn constants(gravity: &[Option<Gravity>; 3]) -> [(&'static str, Constant); 5] {
    let by_axis =
        |value: fn(Gravity) -> f64| Constant::Triple(gravity.map(|own| own.map_or(0.0, value)));
    let any = gravity.iter().flatten().next();
    [
        ("HAS_GRAVITY", Constant::Flag(any.is_some())),
        ("GRAVITY", by_axis(|own| own.acceleration)),
        ("BEYOND_LOW", by_axis(|own| f64::from(own.beyond[0] as i8))),
        ("BEYOND_HIGH", by_axis(|own| f64::from(own.beyond[1] as i8))),
        ("GRAVITY_LEAD", Constant::Number(any.map_or(0.0, Gravity::lead))),
    ]
}

/// h at the faces across one axis of the whole grid.
#[derive(Debug, Clone, Copy)]
pub struct AxisGravity {
    head: f64,
    beyond: [f64; 2],
    at_sides: [f64; 2],
    cells: f64,
    lead: f64,
}

impl AxisGravity {
    /// At the lower face of the cell with this index.
    #[inline(always)]
    fn head<T: Real>(&self, index: T) -> T {
        let [low, high] = [T::zero(), T::of(self.cells)];
        let below = T::select(index.below(low), T::of(self.beyond[0]), T::of(self.at_sides[0]));
        let above = T::select(index.above(high), T::of(self.beyond[1]), T::of(self.at_sides[1]));
        T::select(index.above(low), T::select(index.below(high), T::of(self.head), above), below)
    }

    /// At that face and the one `count` cells on.
    #[inline(always)]
    fn heads<T: Real>(&self, index: T, count: f64) -> Pair<T> {
        if !T::any(index.min(T::of(self.cells - count) - index).below(T::one())) {
            return Pair::splat(T::of(self.head));
        }
        pair(self.head(index), self.head(index + count))
    }

    /// Around the cell at `index`. `density` takes an offset within `reach`.
    #[inline(always)]
    pub fn profile<T: Real>(
        &self,
        index: T,
        reach: usize,
        density: impl Fn(isize) -> T,
    ) -> Hydrostatic<T> {
        let [lower, upper] = self.heads(index, 1.0).0;
        let (before, own, after) = (density(-1), density(0), density(1));
        let (below, above) = (-(before + own) * lower, (own + after) * upper);
        let mut cells = [below, below, T::zero(), above, above];
        if reach > 1 {
            let far = self.heads(index - 1.0, 3.0);
            cells[0] = below - (density(-2) + before) * far[0];
            cells[4] = above + (after + density(2)) * far[1];
        }
        Hydrostatic { cells, faces: [-own * lower, own * upper] }
    }

    /// The force on a mass, and its work, for each unit of Δt/Δx. `areas` are those of the lower and
    /// the upper face, over the cell's mean cross-section, and `fluxes` the mass fluxes through them.
    #[inline(always)]
    pub fn force_and_work<T: Real>(
        &self,
        index: T,
        mass: T,
        fluxes: Pair<T>,
        areas: Pair<T>,
        dt_over_dx: f64,
    ) -> [T; 2] {
        let (heads, flows) = (self.heads(index, 1.0), fluxes * areas);
        let mass = mass + (flows[0] - flows[1]) * (self.lead * dt_over_dx);
        [mass * heads.dot(areas), heads.dot(flows)]
    }
}

/// The pressure of a fluid at rest, less that at a cell's centre.
#[derive(Clone, Copy)]
pub struct Hydrostatic<T> {
    /// From two cells before to two after.
    cells: [T; 5],
    faces: [T; 2],
}

impl<T: Real> Hydrostatic<T> {
    /// Without gravity.
    #[inline(always)]
    pub fn flat() -> Self {
        Self { cells: [T::zero(); 5], faces: [T::zero(); 2] }
    }

    #[inline(always)]
    pub fn at(&self, offset: isize) -> T {
        self.cells[(offset + 2) as usize]
    }

    /// At the lower face, the centre and the upper face, once the flow has carried the profile for
    /// half a step with this Courant number.
    #[inline(always)]
    pub fn carried(&self, courant: T) -> [T; 3] {
        let [lower, upper] = self.faces;
        let center = (lower - upper) * (courant * 0.5);
        [center + lower, center, center + upper]
    }
}
