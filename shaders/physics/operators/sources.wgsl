// Heat and force that the case prescribes. The host writes `source_values`: the force, and the heat.

fn sources(change: StateValues, cell: TermCell) -> StateValues {
    let added = source_values(index_in_grid(cell), cell.position, clock.time + 0.5 * cell.dt) * cell.dt;
    if all(added == vec4(ZERO)) {
        return change;
    }
    let own = neighbour_mixture(cell, vec3(0));
    var values = change;
    var work = ZERO;
    for (var i = 0u; i < DIMS; i++) {
        values[i] += added[i];
        work += added[i] * (own.velocity[i] + added[i] * (SOURCE_LEAD / density(own)));
    }
    return deposit(values, own, work, added.w);
}

fn sources_rate(values: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
