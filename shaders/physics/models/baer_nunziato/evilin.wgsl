// EVILIN (section 3.2): evolve the two states by a centred scheme, then solve a linear problem.

// A state on the face or a wave, and whether it can be trusted.
struct Found {
    state: Phases,
    is_sound: bool,
}

// A state of the local mesh: its Q and its F.
struct Node {
    state: State,
    flux: State,
}

const LOCAL_CFL = 0.9;

// Where the fluids are `apart`, α must be level, and each has a local mesh of its own.
fn evilin(left: Phases, right: Phases, apart: bool) -> Found {
    let own = fastest_signals(left, right);
    let half_step = (0.5 * LOCAL_CFL) / select(max(own, own.yx), own, apart);

    let first = Node(conserved(left), flux(left));
    let last = Node(conserved(right), flux(right));
    let between = staggered(first, last, half_step);
    let middle = Node(between, flux(axial(separate(between))));
    let evolved_left = axial(separate(staggered(first, middle, half_step)));
    let evolved_right = axial(separate(staggered(middle, last, half_step)));
    if !(holds(evolved_left, vec2(false)) && holds(evolved_right, vec2(false))) {
        return Found(left, false);
    }
    return linearised(evolved_left, evolved_right);
}

// The state midway between two nodes, half a local step on (eqs. 17 and 18).
fn staggered(a: Node, b: Node, half_step: Pair) -> State {
    var mean = times(plus(a.state, b.state), 0.5);
    mean.tangential = Pair();
    let at_mean = separate(mean);
    let exchanged = exchange(at_mean.normal.x, at_mean.pressure.y, b.state.alpha - a.state.alpha);
    var evolved = plus(mean, scaled(plus(minus(a.flux, b.flux), exchanged), half_step));
    evolved.tangential = Pair();
    return evolved;
}

// R⁽⁵⁾ of eq. 10, scaled to a `rise` in α. It is not sound near the resonance.
fn contact_wave(at: Phases, rise: real) -> Found {
    let slip = at.normal.y - at.normal.x;
    let sound_squared = moduli(at.pressure).y / at.density.y;
    let margin = (sound_squared - slip * slip) * (1.0 - at.alpha);
    let is_regular = abs(margin) >= abs(rise * slip) * sqrt(sound_squared);
    let strain = rise * slip / select(ONE, margin, abs(margin) > 0.0);
    let density = -(at.density.y * slip * strain);
    let pressure = Pair((at.pressure.y - at.pressure.x) * rise / at.alpha, sound_squared * density);
    return Found(Phases(Pair(ZERO, sound_squared * strain), Pair(), Pair(ZERO, density), pressure, rise), is_regular);
}

// Eq. 19 on the face, with B at the mean: the mean, less half of each wave times its heading.
fn linearised(left: Phases, right: Phases) -> Found {
    let mean = midway(left, right);
    let contact = contact_wave(mean, right.alpha - left.alpha);
    let jump = moved_by(moved_by(right, left, -ONE), contact.state, -ONE);
    let squares = moduli(mean.pressure) / mean.density;
    let u = mean.normal;
    let sound = sqrt(squares);
    let impedance = mean.density * sound;
    let backward = (jump.pressure - impedance * jump.normal) * headings(u - sound);
    let forward = (jump.pressure + impedance * jump.normal) * headings(u + sound);
    let pressure = (forward + backward) * 0.5;
    let entropy = (jump.density - jump.pressure / squares) * headings(u);
    let waves = Phases((forward - backward) * 0.5 / impedance, Pair(), entropy + pressure / squares, pressure, ZERO);
    return Found(moved_by(mean, moved_by(waves, contact.state, headings(u).x), -0.5), contact.is_sound);
}

// 1, −1, or 0 for a wave that stands on the face.
fn headings(speeds: Pair) -> Pair {
    return select(Pair(), Pair(ONE), speeds > Pair()) - select(Pair(), Pair(ONE), speeds < Pair());
}
