// The values of a cell and a face of any number of fluids. The Rust twin has their order.

// Where there is one energy, the fluids' are any that sum to it.
struct State {
    mass: PerFluid,
    energy: PerFluid,
    alpha: PerFluid,
    // Last, here and below, since Metal would pack a vec3 that a scalar follows.
    momentum: Vector,
}

struct Mixture {
    mass: PerFluid,
    alpha: PerFluid,
    pressure: real,
    velocity: Vector,
}

struct FaceState {
    internal: PerFluid,
    waves: RiemannState,
}

struct Interior {
    velocity: real,
    pressure: real,
    alpha: PerFluid,
    // The integral of the exchange term within the cell, less what the kinetic exchange adds of it.
    work: PerFluid,
    // For that exchange: the mass fractions at each face, the normal velocity before the predictor, and its step.
    lower_shares: PerFluid,
    upper_shares: PerFluid,
    start_velocity: real,
    predictor_step: real,
}

struct Face {
    // The share of the work that goes to the right cell.
    rightward: real,
    work: PerFluid,
    // That of the energy leaves out the offset that the flux of α carries.
    flux: State,
    velocity: Vector,
}

alias Primitive = Mixture;

const PRESSURE_AT = COMPONENTS + FLUIDS;

fn density(state: Mixture) -> real {
    return sum_of(state.mass);
}

fn masses(state: Mixture) -> PerFluid {
    return state.mass;
}

fn volume_fractions(state: Mixture) -> PerFluid {
    return state.alpha;
}

fn mixture_of(velocity: Vector, mass: PerFluid, pressure: real, alpha: PerFluid) -> Mixture {
    return Mixture(mass, alpha, pressure, velocity);
}

fn pack_state(state: State) -> StateValues {
    var values: StateValues;
    for (var i = 0u; i < COMPONENTS; i++) {
        values[i] = state.momentum[i];
    }
    for (var i = 0u; i < FLUIDS; i++) {
        values[COMPONENTS + i] = state.mass[i];
        values[PRESSURE_AT + i % ENERGIES] = state.energy[i];
        values[PRESSURE_AT + ENERGIES + i] = state.alpha[i];
    }
    if !RELAXES {
        values[PRESSURE_AT] = sum_of(state.energy);
    }
    return values;
}

fn unpack_state(values: StateValues) -> State {
    var state: State;
    for (var i = 0u; i < COMPONENTS; i++) {
        state.momentum[i] = values[i];
    }
    for (var i = 0u; i < FLUIDS; i++) {
        state.mass[i] = values[COMPONENTS + i];
        state.energy[i] = only(values[PRESSURE_AT + i % ENERGIES], i < ENERGIES);
        state.alpha[i] = values[PRESSURE_AT + ENERGIES + i];
    }
    return state;
}

fn pack_primitive(state: Mixture) -> PrimitiveValues {
    var values: PrimitiveValues;
    for (var i = 0u; i < COMPONENTS; i++) {
        values[i] = state.velocity[i];
    }
    values[PRESSURE_AT] = state.pressure;
    for (var i = 0u; i < FLUIDS; i++) {
        values[COMPONENTS + i] = state.mass[i];
        values[PRESSURE_AT + 1u + i] = state.alpha[i];
    }
    return values;
}

fn unpack_primitive(values: PrimitiveValues) -> Mixture {
    var state: Mixture;
    for (var i = 0u; i < COMPONENTS; i++) {
        state.velocity[i] = values[i];
    }
    state.pressure = values[PRESSURE_AT];
    for (var i = 0u; i < FLUIDS; i++) {
        state.mass[i] = values[COMPONENTS + i];
        state.alpha[i] = values[PRESSURE_AT + 1u + i];
    }
    return state;
}

// The speed of sound takes the last place of the primitives, which only the CPU uses.
fn pack_face_state(state: FaceState) -> FaceStateValues {
    var values: FaceStateValues;
    let first = pack_primitive(state.waves.state);
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = first[i];
    }
    values[PRIMITIVE_LEN - 1u] = state.waves.sound_speed;
    for (var i = 0u; i < FLUIDS; i++) {
        values[PRIMITIVE_LEN + i] = state.internal[i];
    }
    return values;
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    var first: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        first[i] = values[i];
    }
    var internal: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        internal[i] = values[PRIMITIVE_LEN + i];
    }
    return FaceState(internal, RiemannState(unpack_primitive(first), values[PRIMITIVE_LEN - 1u]));
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.rightward;
    for (var i = 0u; i < FLUIDS; i++) {
        values[STATE_LEN + 1u + i] = face.work[i];
    }
    for (var i = 0u; i < COMPONENTS; i++) {
        values[STATE_LEN + 1u + FLUIDS + i] = face.velocity[i];
    }
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    var work: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        work[i] = values[STATE_LEN + 1u + i];
    }
    var velocity: Vector;
    for (var i = 0u; i < COMPONENTS; i++) {
        velocity[i] = values[STATE_LEN + 1u + FLUIDS + i];
    }
    return Face(values[STATE_LEN], work, flux_of_face(values), velocity);
}

// The number of the first fluid that has the largest value.
fn largest(values: PerFluid) -> u32 {
    var most = values[0];
    var chosen = 0u;
    for (var i = 0u; i < FLUIDS; i++) {
        chosen = select(chosen, i, values[i] > most);
        most = max(most, values[i]);
    }
    return chosen;
}

// Exactly 1 for the whole, which a GPU's division does not promise, and 0 of nothing.
fn share_of(part: real, whole: real) -> real {
    return select(part / max(whole, TINY), ONE, part == whole && whole > 0.0);
}
