// MUSCL-Hancock: a cell's two face states, advanced half a step (eqs. 20 to 23, with ω = 0).

const MAX_HALF_PHASE = 0.25;

// The largest change of α from a cell's centre to its face.
fn max_alpha_offset(cell: Phases, dt_over_dx: real) -> real {
    let inertia = cell.alpha * (1.0 - cell.alpha) * cell.density.x;
    return sqrt(inertia / bulk_moduli(cell.pressure).y) * (MAX_HALF_PHASE / dt_over_dx);
}

// B(W) times `slope` (eq. 7). The rows of a trace mean nothing.
fn jacobian_times(cell: Phases, slope: Phases) -> Phases {
    let u = cell.normal;
    let relative_slope = slope.alpha / max(fractions(cell.alpha), Pair(TRACE_ALPHA));
    let pressure_term = (cell.pressure.x - cell.pressure.y) * relative_slope.x;
    let slip_term = (u.x - u.y) * relative_slope.y;
    let expansion = slope.normal + Pair(ZERO, slip_term);
    let deceleration = (slope.pressure + Pair(pressure_term, ZERO)) / select(cell.density, Pair(ONE), traces(cell.alpha));
    return Phases(
        u * slope.normal + deceleration,
        u * slope.tangential,
        u * slope.density + cell.density * expansion,
        u * slope.pressure + bulk_moduli(cell.pressure) * expansion,
        u.x * slope.alpha,
    );
}

fn within_bounds(evolved: Phases, cell: Phases) -> Phases {
    let is_trace = traces(cell.alpha);
    var state = with_relaxed_traces(evolved, is_trace);
    state.density = select(state.density, cell.density, is_trace);
    state.pressure = clamp_pressures(state.pressure);
    state.alpha = clamp(state.alpha, ZERO, ONE);
    return state;
}

fn muscl_hancock(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let cell = unpack_primitive(stencil[1]);
    let is_trace = traces(cell.alpha);
    var offsets: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        offsets[i] = sum(limited_offsets(stencil[1][i] - stencil[0][i], stencil[2][i] - stencil[1][i])) * 0.5;
    }
    var half_slope = unpack_primitive(offsets);
    var max_offset = ZERO;
    if !any(is_trace) {
        max_offset = max_alpha_offset(cell, sweep.dt_over_dx);
    }
    half_slope.alpha = clamp(half_slope.alpha, -max_offset, max_offset);
    let middle = plus_scaled(cell, jacobian_times(cell, half_slope), -sweep.dt_over_dx);

    let lower = within_bounds(plus_scaled(middle, half_slope, -ONE), cell);
    let upper = within_bounds(plus_scaled(middle, half_slope, ONE), cell);
    let fell_back = !(is_admissible(lower, is_trace) && is_admissible(upper, is_trace));
    if fell_back || sweep.troubled {
        return Reconstructed(cell, cell, Interior(), fell_back);
    }
    return Reconstructed(lower, upper, Interior(), false);
}
