// The five-equation transport model. The Rust twin has the equations. Each method adds its FaceState,
// `profile` and `face`.

struct State {
    momentum: Vector,
    mass: Pair,
    energy: real,
    alpha: real,
}

struct Face {
    flux: State,
    velocity: real,
}

// Nothing happens between the edges.
alias Interior = bool;

struct Decoded {
    cell: Mixture,
    barotropic: bool,
}

const SETTLED = 16.0;

// A state has the same shape as a mixture.
fn pack_state(state: State) -> StateValues {
    return pack_primitive(Mixture(state.momentum, state.mass, state.energy, state.alpha));
}

fn unpack_state(values: StateValues) -> State {
    let alike = unpack_primitive(values);
    return State(alike.velocity, alike.mass, alike.pressure, alike.alpha);
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.velocity;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    return Face(flux_of_face(values), values[STATE_LEN]);
}

fn side(state: Mixture) -> Side {
    return Side(state, sound_speed(state));
}

fn conserved(state: Mixture) -> State {
    return State(state.velocity * density(state), state.mass, energy(state), state.alpha);
}

fn flux(state: Mixture) -> State {
    var carried = times(conserved(state), state.velocity.x);
    carried.momentum.x += state.pressure;
    carried.energy += state.pressure * state.velocity.x;
    return carried;
}

fn decode_state(state: State) -> Decoded {
    let velocity = state.momentum / sum(state.mass);
    let mass = max(state.mass, Pair());
    let found = pressure(state.alpha, mass, state.energy - dot(state.momentum, velocity) * 0.5);
    return Decoded(Mixture(velocity, mass, found.value, state.alpha), found.barotropic);
}

// The HLLC flux, or Rusanov's where the sweep is troubled.
fn first_order_face(left: Side, right: Side, sweep: Sweep) -> Face {
    let a = left.state;
    let b = right.state;
    if sweep.troubled {
        let damped = rusanov(flux(a), flux(b), conserved(a), conserved(b), fastest_signal(left, right));
        return Face(damped, (a.velocity.x + b.velocity.x) * 0.5);
    }
    let fan = fan_between(left, right);
    let across = crossing(fan, a, b);
    let enthalpy = internal_energy(across.upwind) + across.upwind.pressure;
    let total = sum(crossing_energies(across, Pair(enthalpy, ZERO)));
    return Face(State(across.momentum, across.mass, total, across.upwind.alpha * fan.contact), fan.contact);
}

fn primitive(state: State) -> Mixture {
    return decode_state(state).cell;
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    var change = minus(lower.flux, upper.flux);
    change.alpha = advection(cell.alpha, vec2(lower.flux.alpha, lower.velocity), vec2(upper.flux.alpha, upper.velocity));
    return change;
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    var change = spread(cell.pressure, lower.flux, upper.flux, area_change);
    change.alpha = ZERO;
    return change;
}

// Keeps a pure Tait liquid's energy in step with its pressure.
fn relax(unrelaxed: State) -> State {
    var state = unrelaxed;
    state.alpha = clamp(state.alpha, ZERO, ONE);
    let decoded = decode_state(state);
    let fitting = energy(decoded.cell);
    if decoded.barotropic && abs(fitting - state.energy) > fitting * (SETTLED * EPSILON) {
        state.energy = fitting;
    }
    return state;
}

fn is_physical(state: State, cell: Mixture) -> bool {
    return has_mass(state.mass) && holds(cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + sound_speed(cell);
}
