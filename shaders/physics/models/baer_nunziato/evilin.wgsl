// EVILIN (section 3.2): evolve the two states by a centred scheme, then solve a linear problem.

// A state on the face or a wave, and whether it is valid.
struct Solution {
    state: Phases,
    is_valid: bool,
}

// A state of the local mesh: its Q and its F.
struct Node {
    state: State,
    flux: State,
}

const LOCAL_CFL = 0.9;

// Where the fluids are `decoupled`, α must be uniform, and each has its own local mesh.
fn evilin(left: Phases, right: Phases, decoupled: bool) -> Solution {
    let own = max_wave_speeds(left, right);
    let half_step = (0.5 * LOCAL_CFL) / select(max(own, own.yx), own, decoupled);

    let first = Node(conserved(left), flux(left));
    let last = Node(conserved(right), flux(right));
    let between = staggered(first, last, half_step);
    let middle = Node(between, flux(to_1d(to_primitive(between))));
    let evolved_left = to_1d(to_primitive(staggered(first, middle, half_step)));
    let evolved_right = to_1d(to_primitive(staggered(middle, last, half_step)));
    if !(is_admissible(evolved_left, vec2(false)) && is_admissible(evolved_right, vec2(false))) {
        return Solution(left, false);
    }
    return linearised(evolved_left, evolved_right);
}

// The state midway between two nodes, half a local step on (eqs. 17 and 18).
fn staggered(a: Node, b: Node, half_step: Pair) -> State {
    var mean = times(plus(a.state, b.state), 0.5);
    mean.tangential = Pair();
    let at_mean = to_primitive(mean);
    let exchanged = exchange(at_mean.normal.x, at_mean.pressure.y, b.state.alpha - a.state.alpha);
    var evolved = plus(mean, scaled(plus(minus(a.flux, b.flux), exchanged), half_step));
    evolved.tangential = Pair();
    return evolved;
}

// R⁽⁵⁾ of eq. 10, scaled to the jump `d_alpha`. It is not valid near the resonance.
fn contact_wave(at: Phases, d_alpha: real) -> Solution {
    let slip = at.normal.y - at.normal.x;
    let sound_squared = bulk_moduli(at.pressure).y / at.density.y;
    let margin = (sound_squared - slip * slip) * (1.0 - at.alpha);
    let is_regular = abs(margin) >= abs(d_alpha * slip) * sqrt(sound_squared);
    let strain = d_alpha * slip / select(ONE, margin, abs(margin) > 0.0);
    let density = -(at.density.y * slip * strain);
    let pressure = Pair((at.pressure.y - at.pressure.x) * d_alpha / at.alpha, sound_squared * density);
    return Solution(Phases(Pair(ZERO, sound_squared * strain), Pair(), Pair(ZERO, density), pressure, d_alpha), is_regular);
}

// Eq. 19 on the face, with B at the mean state: the mean, minus half of each wave times the sign of
// its speed.
fn linearised(left: Phases, right: Phases) -> Solution {
    let mean = midway(left, right);
    let contact = contact_wave(mean, right.alpha - left.alpha);
    let jump = plus_scaled(plus_scaled(right, left, -ONE), contact.state, -ONE);
    let squares = bulk_moduli(mean.pressure) / mean.density;
    let u = mean.normal;
    let sound = sqrt(squares);
    let impedance = mean.density * sound;
    let backward = (jump.pressure - impedance * jump.normal) * upwind_signs(u - sound);
    let forward = (jump.pressure + impedance * jump.normal) * upwind_signs(u + sound);
    let pressure = (forward + backward) * 0.5;
    let entropy = (jump.density - jump.pressure / squares) * upwind_signs(u);
    let waves = Phases((forward - backward) * 0.5 / impedance, Pair(), entropy + pressure / squares, pressure, ZERO);
    return Solution(plus_scaled(mean, plus_scaled(waves, contact.state, upwind_signs(u).x), -0.5), contact.is_valid);
}

// 1, −1, or 0 for a wave that stands on the face.
fn upwind_signs(speeds: Pair) -> Pair {
    return select(Pair(), Pair(ONE), speeds > Pair()) - select(Pair(), Pair(ONE), speeds < Pair());
}
