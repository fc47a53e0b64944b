//! The few WGSL functions that are generated: they only call, in order, functions written by hand.

use crate::mesh::boundary::BoundaryConditions;
use crate::solver::time_step::TimeStep;
use twofluid_physics::operators::stage::Operator;

/// `run_operators` and `term_rate`, for `kernels/stage.wgsl`.
pub fn operators(step: &TimeStep) -> String {
    let name = |index: usize| step.terms[index].description().name;
    let call = |operator: &Operator| match *operator {
        Operator::Hyperbolic => "    hyperbolic(work);\n".into(),
        Operator::Term(index) => format!(
            "    if applies_term(work, {}u) {{\n        \
             (*work).values = unpack_state({}(pack_state((*work).values), term_cell((*work).cell)));\n    \
             }}\n",
            index,
            name(index)
        ),
        Operator::Update => "    update(work);\n".into(),
        Operator::Check => "    check(work);\n".into(),
    };
    let calls: String = step.operators.iter().map(call).collect();
    let rate = (0..step.terms.len()).fold("waves".into(), |rate: String, index| {
        format!(
            "max({rate}, {}_rate(pack_primitive(primitive(state)), waves, block_inverse_spacing))",
            name(index)
        )
    });
    format!(
        "fn run_operators(work: ptr<function, Work>) {{\n{calls}}}\n\n\
         fn term_rate(waves: real, state: State) -> real {{\n    return {rate};\n}}\n"
    )
}

/// `boundary_function`, for `kernels/ghosts.wgsl`.
pub fn boundary_function(boundaries: &BoundaryConditions) -> String {
    let sides = boundaries.as_flattened().iter().enumerate();
    let branches: String = sides
        .filter_map(|(side, condition)| Some((side, condition.function()?.shader())))
        .map(|(side, body)| format!("    if side == {side}u {{\n        {body}\n    }}\n"))
        .collect();
    format!(
        "fn boundary_function(side: u32, ghost: StateValues, position: vec3<real>, time: real) -> StateValues {{\n    \
         var state = ghost;\n{branches}    return state;\n}}\n"
    )
}
