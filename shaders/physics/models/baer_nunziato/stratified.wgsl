// The stratified hypothesis (section 3.1): the fluids lie in layers, and meet one to one.

struct Layer {
    // In both fluids' places.
    state: Phases,
    is_first: bool,
    is_solved: bool,
}

fn one_of(values: Pair, is_first: bool) -> real {
    return select(values.y, values.x, is_first);
}

fn gas_of(state: Phases, is_first: bool) -> Gas {
    let law = stiffened_parameters(is_first);
    return gas_new(one_of(state.density, is_first), one_of(state.normal, is_first), one_of(state.pressure, is_first), law.x, law.y);
}

// Eq. 15, solved exactly, for the fluids that `is_first` names on the left and on the right.
fn exact_layer(left: Phases, right: Phases, is_first: vec2<bool>) -> Layer {
    let a = gas_of(left, is_first.x);
    let b = gas_of(right, is_first.y);
    let star = euler_star(a, b, WEAK_WAVE_LIMIT);
    let found = euler_sample(a, b, star);
    let state = Phases(Pair(found.gas.velocity), Pair(), Pair(found.gas.density), Pair(found.gas.pressure), 0.5);
    return Layer(state, select(is_first.y, is_first.x, found.from_left), !star.failed);
}

// Each fluid against itself.
fn exact_layers(left: Phases, right: Phases) -> Solution {
    let first = exact_layer(left, right, vec2(true));
    let second = exact_layer(left, right, vec2(false));
    var state = first.state;
    state.normal.y = second.state.normal.y;
    state.density.y = second.state.density.y;
    state.pressure.y = second.state.pressure.y;
    return Solution(state, first.is_solved && second.is_solved);
}

// The sum of ω Q over `layers` and the gap (eq. 14), which belongs to the fluid that flows through it.
fn average_layers(layers: Phases, left: Phases, right: Phases) -> Solution {
    let width = abs(right.alpha - left.alpha);
    if !(width > 0.0) {
        return Solution(Phases(layers.normal, Pair(), layers.density, layers.pressure, left.alpha), true);
    }
    let falls = left.alpha > right.alpha;
    let gap = exact_layer(left, right, vec2(falls, !falls));
    let widths = select(Pair(ZERO, width), Pair(width, ZERO), gap.is_first);
    let total = plus(scaled(phase_conserved(layers), shared_area(left.alpha, right.alpha)), scaled(phase_conserved(gap.state), widths));
    return Solution(to_primitive(total), gap.is_solved);
}
