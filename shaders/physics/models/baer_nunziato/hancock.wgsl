// MUSCL-Hancock: a cell's two edges, half a step on (eqs. 20 to 23, with ω = 0).

const HALF_SWING = 0.25;

// The most that α may rise by from a cell's centre to its edge.
fn resolved_rise(cell: Phases, dt_over_dx: real) -> real {
    let inertia = cell.alpha * (1.0 - cell.alpha) * cell.density.x;
    return sqrt(inertia / moduli(cell.pressure).y) * (HALF_SWING / dt_over_dx);
}

// B(W) times `slope` (eq. 7). The rows of a trace mean nothing.
fn jacobian_times(cell: Phases, slope: Phases) -> Phases {
    let u = cell.normal;
    let relative_rise = slope.alpha / max(shares(cell.alpha), Pair(TRACE));
    let push = (cell.pressure.x - cell.pressure.y) * relative_rise.x;
    let squeeze = (u.x - u.y) * relative_rise.y;
    let expansion = slope.normal + Pair(ZERO, squeeze);
    let braking = (slope.pressure + Pair(push, ZERO)) / select(cell.density, Pair(ONE), traces(cell.alpha));
    return Phases(
        u * slope.normal + braking,
        u * slope.tangential,
        u * slope.density + cell.density * expansion,
        u * slope.pressure + moduli(cell.pressure) * expansion,
        u.x * slope.alpha,
    );
}

fn within_bounds(rough: Phases, cell: Phases) -> Phases {
    let is_trace = traces(cell.alpha);
    var edge = following(rough, is_trace);
    edge.density = select(edge.density, cell.density, is_trace);
    edge.pressure = bearable(edge.pressure);
    edge.alpha = clamp(edge.alpha, ZERO, ONE);
    return edge;
}

fn evolved_edges(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let cell = unpack_primitive(stencil[1]);
    let is_trace = traces(cell.alpha);
    var offsets: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        offsets[i] = sum(edge_offsets(stencil[1][i] - stencil[0][i], stencil[2][i] - stencil[1][i])) * 0.5;
    }
    var half_slope = unpack_primitive(offsets);
    var steepest = ZERO;
    if !any(is_trace) {
        steepest = resolved_rise(cell, sweep.dt_over_dx);
    }
    half_slope.alpha = clamp(half_slope.alpha, -steepest, steepest);
    let middle = moved_by(cell, jacobian_times(cell, half_slope), -sweep.dt_over_dx);

    let lower = within_bounds(moved_by(middle, half_slope, -ONE), cell);
    let upper = within_bounds(moved_by(middle, half_slope, ONE), cell);
    let fell_back = !(holds(lower, is_trace) && holds(upper, is_trace));
    if fell_back || sweep.troubled {
        return Reconstructed(cell, cell, Interior(), fell_back);
    }
    return Reconstructed(lower, upper, Interior(), false);
}
