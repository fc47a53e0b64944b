//! A case's sides, as the mesh takes them.

use super::characteristics::{Inside, on_tait_law};
use super::wgsl;
use crate::case::Case;
use crate::case::sides::{Condition, Side, Values};
use crate::grid::Boundary;
use crate::mesh::boundary::{BoundaryCondition, BoundaryConditions, BoundaryFunction};
use std::sync::Arc;
use twofluid_physics::catalog::Method;
use twofluid_physics::equations::Equations;
use twofluid_physics::fluid::Fluid;
use twofluid_physics::operators::gravity::Beyond;
use twofluid_physics::point::Point;

pub fn conditions(case: &Case, equations: &Arc<dyn Equations>) -> BoundaryConditions {
    let gravity = case.gravity();
    let of_side = |side: &Side| -> Arc<dyn BoundaryCondition> {
        let outward = if side.is_high { 1.0 } else { -1.0 };
        let held = gravity[side.axis]
            .filter(|gravity| gravity.beyond[usize::from(side.is_high)] != Beyond::Falling);
        let function = |condition: &Condition| -> Box<dyn BoundaryFunction> {
            Box::new(OpenSide {
                condition: condition.clone(),
                axis: side.axis,
                outward,
                gravity: held.map_or(0.0, |gravity| outward * gravity.acceleration),
                spacing: case.grid.spacing(side.axis),
                equations: equations.clone(),
                fluids: case.fluids.clone(),
                method: case.scheme.method,
            })
        };
        let functions =
            side.conditions.iter().filter(|condition| condition.is_open()).map(function).collect();
        Arc::new(WholeSide { side: side.clone(), functions })
    };
    [0, 1, 2].map(|axis| [0, 1].map(|end| of_side(&case.sides[2 * axis + end])))
}

struct WholeSide {
    side: Side,
    /// Those of its open conditions, in order.
    functions: Vec<Box<dyn BoundaryFunction>>,
}

impl BoundaryCondition for WholeSide {
    fn kind(&self, position: [f64; 3]) -> Boundary {
        self.side.conditions[self.side.number_at(position)].kind
    }

    fn function_at(&self, position: [f64; 3]) -> Option<usize> {
        let (earlier, rest) = self.side.conditions.split_at(self.side.number_at(position));
        rest[0].is_open().then(|| earlier.iter().filter(|condition| condition.is_open()).count())
    }

    fn functions(&self) -> &[Box<dyn BoundaryFunction>] {
        &self.functions
    }
}

struct OpenSide {
    condition: Condition,
    axis: usize,
    outward: f64,
    /// Outwards. The scheme gives the side's face the last centre's pressure, so the weight of the
    /// half cell between them is taken off the pressure that the case gives.
    gravity: f64,
    spacing: f64,
    equations: Arc<dyn Equations>,
    fluids: Vec<Fluid>,
    method: &'static Method,
}

impl OpenSide {
    /// `None` leaves a copy of the last cell. A run stops before any value is unphysical.
    fn ghost(&self, last: &[f64], face: [f64; 3], time: f64) -> Option<Point> {
        let head = 0.5 * self.gravity * self.spacing;
        let lowered = |mut point: Point, density: f64| {
            point.0.iter_mut().for_each(|phase| phase.pressure -= density * head);
            if head == 0.0 { point } else { on_tait_law(point, &self.fluids) }
        };
        let facing = |state: &[f64], outward: f64| {
            let impedance = self.equations.acoustics(state, self.axis)[0].impedance;
            Inside::new(&self.equations.observe(state), impedance, &self.fluids, self.axis, outward)
        };
        let inside = || facing(last, self.outward);
        match &self.condition.values {
            Values::Pressure(pressure) => {
                let inside = inside();
                inside.outlet(pressure.expression.at_time(face, time) - inside.density * head)
            }
            Values::State(state) if self.condition.kind == Boundary::Reservoir => {
                let inside = inside();
                inside.reservoir(&lowered(state.at(face, time).ok()?, inside.density))
            }
            Values::State(state) => state.at(face, time).ok().map(|point| {
                let density = point.density();
                let point = lowered(point, density);
                if self.is_fixed() {
                    return point;
                }
                let mut given = vec![0.0; last.len()];
                self.equations.fill(&[(1.0, point)], &mut given);
                inside().inlet(&facing(&given, -self.outward))
            }),
            _ => None,
        }
    }
}

impl BoundaryFunction for OpenSide {
    fn is_fixed(&self) -> bool {
        self.condition.is_fixed() && !self.method.takes_bodies
    }

    fn apply(&self, state: &mut [f64], face: [f64; 3], time: f64) {
        if let Some(point) = self.ghost(state, face, time) {
            self.equations.fill(&[(1.0, point)], state);
        }
    }

    fn shader(&self) -> String {
        let Self { axis, outward, gravity, .. } = self;
        let side = format!(
            "OpenSide({axis}u, real({outward:?}), real({:?}) * spacing[{axis}])",
            0.5 * gravity
        );
        wgsl::statements(&self.condition, &side, &self.fluids, self.method.model)
    }
}
