//! The WGSL that evaluates a side's values, and hands them to `kernels/open_sides.wgsl`.

use crate::case::expression::Code;
use crate::case::initial::mixture::{Mixture, Part};
use crate::case::sides::{Condition, Values};
use crate::grid::Boundary;
use twofluid_physics::fluid::{Fluid, stored_order};

pub fn statements(condition: &Condition, side: &str, fluids: &[Fluid], model: &str) -> String {
    let mut code = Code::default();
    let call = match &condition.values {
        Values::Pressure(pressure) => {
            format!("pressure_ghost(state, {side}, {})", pressure.expression.write(&mut code))
        }
        Values::State(state) => {
            let given = mixture(state, stored_order(fluids, model).1, &mut code);
            match condition.kind {
                Boundary::Reservoir => format!("reservoir_ghost(state, {side}, {given})"),
                _ => format!("inflow_ghost(state, {side}, {given})"),
            }
        }
        _ => "state".into(),
    };
    code.line(&format!("state = {call};"));
    code.text
}

/// The twin of [`Mixture::at`], with the fluids in the model's order.
fn mixture(state: &Mixture, is_reversed: bool, code: &mut Code) -> String {
    let slots = [0, 1].map(|slot| {
        state.parts.iter().find(|part| part.fluid_index == slot ^ usize::from(is_reversed))
    });
    let alpha = match slots.map(|part| part.map(|part| part.alpha.as_ref())) {
        [None, _] => "ZERO".into(),
        [_, None] => "ONE".into(),
        [Some(Some(own)), _] => own.expression.write(code),
        [_, Some(other)] => {
            format!("1.0 - {}", other.map_or("ZERO".into(), |other| other.expression.write(code)))
        }
    };
    // As a variable, since naga cannot clamp a constant in f64.
    let alpha = code.bind(&alpha);
    let alpha = code.bind(&format!("clamp({alpha}, ZERO, ONE)"));
    let pressure = state.parts[0].pressure.expression.write(code);
    let [first, second] =
        slots.map(|part| part.map_or("ZERO".into(), |part| density(part, &pressure, code)));
    let mut velocity: Vec<_> =
        state.parts[0].velocity.iter().map(|value| value.expression.write(code)).collect();
    velocity.resize(velocity.len().max(2), "ZERO".into());
    format!(
        "Mixture(Vector({}), fractions({alpha}) * Pair({first}, {second}), {pressure}, {alpha})",
        velocity.join(", ")
    )
}

/// A Tait liquid's is left to `on_tait_law`.
fn density(part: &Part, pressure: &str, code: &mut Code) -> String {
    let eos = part.fluid.eos;
    match (&part.temperature, &part.density, eos.cv()) {
        (Some(temperature), _, Some(cv)) => format!(
            "1.0 / (real({:?}) * {} / ({pressure} + real({:?})) + real({:?}))",
            (eos.gamma() - 1.0) * cv,
            temperature.expression.write(code),
            eos.p_inf(),
            eos.covolume()
        ),
        (_, Some(density), _) => density.expression.write(code),
        _ => "ZERO".into(),
    }
}
