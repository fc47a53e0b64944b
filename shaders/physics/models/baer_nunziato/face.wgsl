// Which solver a face gets, and the flux of the state that it finds.

struct Face {
    flux: State,
    alpha: real,
    // α just left and just right of the face.
    sides: Pair,
    // Those of the interface: u₁ and p₂.
    velocity: real,
    pressure: real,
}

// `SOLVER`
const EVILIN = 0u;
const STRATIFIED_EXACT = 2u;

const STEEPEST = 5.0;
const STRONGEST = 0.02;

// Whether the jump in α is gentle enough for the paper's solvers, and whether it is weak enough.
fn judge_jump(left: Phases, right: Phases) -> vec2<bool> {
    let both = in_common(left.alpha, right.alpha);
    let rise = abs(right.alpha - left.alpha);
    let mean = midway(left, right);
    let stiff = moduli(mean.pressure);
    let impedance = sqrt(stiff * mean.density);
    let is_soft = both.x * both.y * impedance.x >= rise * rise * impedance.y;
    let slip = mean.normal.y - mean.normal.x;
    return vec2(
        is_soft && min(both.x, both.y) * (STEEPEST - 1.0) >= rise,
        stiff.y * both.y * STRONGEST >= rise * slip * slip * mean.density.y,
    );
}

fn face(left: Phases, right: Phases, sweep: Sweep) -> SolvedFace {
    let verdict = judge_jump(left, right);
    let absent = traces(left.alpha) & traces(right.alpha);
    let is_mixed = !any(traces(left.alpha) | traces(right.alpha));
    if !sweep.troubled && (any(absent) || (is_mixed && all(verdict))) {
        let found = state_on_face(with_stand_in(left, absent), with_stand_in(right, absent), absent);
        if found.is_sound {
            return SolvedFace(face_of(found.state, left, right, absent), false);
        }
    }
    return SolvedFace(sturdy_face(left, right, !verdict.y), !sweep.troubled);
}

// The paper's W on the face.
fn state_on_face(left: Phases, right: Phases, absent: vec2<bool>) -> Found {
    var found: Found;
    if SOLVER == STRATIFIED_EXACT {
        found = exact_layers(left, right);
    } else if SOLVER == EVILIN {
        found = evilin(left, right, any(absent));
    } else {
        found = evilin(levelled(left), levelled(right), true);
    }
    found.is_sound = found.is_sound && holds(found.state, absent);
    if SOLVER != EVILIN && found.is_sound {
        return stacked(found.state, left, right);
    }
    return found;
}

fn levelled(edge: Phases) -> Phases {
    return Phases(edge.normal, Pair(), edge.density, edge.pressure, 0.5);
}

// Adds what is only carried with each fluid: its velocity along the face, and a trace.
fn face_of(found: Phases, left: Phases, right: Phases, absent: vec2<bool>) -> Face {
    var phases = following(found, absent);
    let from_left = headings(phases.normal) * 0.5 + 0.5;
    let from_right = 1.0 - from_left;
    phases.pressure = bearable(phases.pressure);
    phases.tangential = left.tangential * from_left + right.tangential * from_right;
    phases.density = select(phases.density, left.density * from_left + right.density * from_right, absent);
    phases.alpha = select(phases.alpha, left.alpha * from_left.x + right.alpha * from_right.x, any(absent));
    return Face(flux(phases), phases.alpha, Pair(phases.alpha), phases.normal.x, phases.pressure.y);
}

// With a still, harmless half in the place of an absent fluid. The other is then solved alone.
fn with_stand_in(edge: Phases, absent: vec2<bool>) -> Phases {
    return Phases(
        select(edge.normal, Pair(), absent),
        Pair(),
        select(edge.density, Pair(ONE), absent),
        select(edge.pressure, Pair(ONE), absent),
        select(edge.alpha, real(0.5), any(absent)),
    );
}
