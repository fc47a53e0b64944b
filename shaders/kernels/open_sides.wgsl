// The ghost cells of sides that have a state or a pressure. The twin, src/solver/sides, has the
// equations.

const MIN_FLUX_STIFFNESS = 0.01;
const MIN_RESERVOIR_MACH = 1e-6;
const SIDE_ITERATIONS = 8;
const MAX_FALL = vec2<real>(0.5, 0.99);

struct OpenSide {
    axis: u32,
    outward: real,
    // The weight of half a cell of unit density.
    head: real,
}

// The last cell, or an inlet's state as it faces the domain.
struct Inside {
    cell: Mixture,
    // Out of the domain.
    speed: real,
    impedance: real,
    fundamental: real,
}

// A reservoir's fluid after a fall in pressure.
struct Expansion {
    ratios: Pair,
    fall: real,
    density: real,
    speed: real,
    sound_speed: real,
    fundamental: real,
}

fn pressure_ghost(last: State, side: OpenSide, given: real) -> State {
    let inside = inside_of(last, side);
    return outlet(last, inside, side, given - density(inside.cell) * side.head);
}

fn inside_of(last: State, side: OpenSide) -> Inside {
    let cell = primitive(last);
    let seen = acoustics(last, side.axis)[0];
    let fundamental = dot(alphas(cell), fundamental_derivatives()) / (1.0 - dot(cell.mass, COVOLUME));
    return Inside(cell, side.outward * seen.velocity, seen.impedance, fundamental);
}

fn wave_mass_flux(inside: Inside, jump: real) -> real {
    let squared = inside.impedance * inside.impedance;
    return sqrt(max(squared + density(inside.cell) * inside.fundamental * jump, MIN_FLUX_STIFFNESS * squared));
}

// The same matter with each fluid's volume multiplied by its ratio.
fn strained(state: Mixture, ratios: Pair, velocity: Vector, new_pressure: real) -> Mixture {
    let volumes = alphas(state) * ratios;
    return Mixture(velocity, state.mass / sum(volumes), new_pressure, first_fraction(volumes));
}

// Each fluid's share of its volume that its covolume leaves free.
fn free_shares(state: Mixture) -> Pair {
    return 1.0 - select(Pair(), COVOLUME * state.mass / alphas(state), alphas(state) > Pair());
}

fn outlet(last: State, inside: Inside, side: OpenSide, given: real) -> State {
    let cell = inside.cell;
    let sound = inside.impedance / density(cell);
    var jump = given - cell.pressure;
    if inside.speed < sound {
        // The flow chokes.
        jump = max(jump, inside.impedance * (inside.speed - sound) / inside.fundamental);
    } else if wave_mass_flux(inside, jump) <= density(cell) * inside.speed {
        return last;
    }
    return on_hugoniot(inside, side, jump);
}

fn on_hugoniot(inside: Inside, side: OpenSide, jump: real) -> State {
    let cell = inside.cell;
    let velocity = cell.velocity - unit_vector(side.axis) * (side.outward * jump / wave_mass_flux(inside, jump));
    let stiffness = max(bulk_moduli(Pair(cell.pressure)), Pair()) + fundamental_derivatives() * jump;
    let ratios = 1.0 - select(Pair(), free_shares(cell) * jump / stiffness, stiffness > Pair());
    return ghost_state(strained(cell, ratios, velocity, cell.pressure + jump));
}

// The speed into the domain behind the wave, and its rise with the pressure.
fn drawn_speed(inside: Inside, jump: real) -> vec2<real> {
    let mass_flux = wave_mass_flux(inside, jump);
    let ratio = inside.impedance / mass_flux;
    return vec2(jump / mass_flux - inside.speed, 0.5 * (1.0 + ratio * ratio) / mass_flux);
}

fn expanded(rest: Mixture, fall: real) -> Expansion {
    let is_present = alphas(rest) > Pair();
    // An absent fluid may have no admissible state here.
    let shifted = select(Pair(2.0 * fall), shifted_pressures(Pair(rest.pressure)), is_present);
    let change = -fall / shifted;
    let growth = Pair(power_excess(change.x, -INVERSE_GAMMA.x), power_excess(change.y, -INVERSE_GAMMA.y));
    let shares = free_shares(rest);
    let bound = alphas(rest) * (1.0 - shares);
    let free = alphas(rest) * shares * (1.0 + growth);
    let volume = sum(bound + free);
    let work = sum(bound * fall - alphas(rest) * shares * shifted * ENTHALPY_FACTOR * (change + growth + change * growth));
    let moduli = GAMMA * (shifted - fall);
    let compliance = sum(free / moduli);
    let weights = select(Pair(), 1.0 / (moduli * compliance), is_present);
    let whole = density(rest) / volume;
    return Expansion(
        1.0 + shares * growth,
        fall,
        whole,
        sqrt(2.0 * work / density(rest)),
        sqrt(volume / (whole * compliance)),
        volume * dot(fundamental_derivatives() * free, weights * weights),
    );
}

fn fall_to_vacuum(state: Mixture) -> real {
    let shifted = shifted_pressures(Pair(state.pressure));
    let present = select(shifted.yx, shifted, alphas(state) > Pair());
    return min(present.x, present.y);
}

// The polytrope that has this state's impedance and G: its γ, and its p + π.
fn polytrope(inside: Inside) -> vec2<real> {
    let gamma = 2.0 * inside.fundamental - 1.0;
    return vec2(gamma, inside.impedance * inside.impedance / (density(inside.cell) * gamma));
}

fn exact_drawn_speed(inside: Inside, jump: real) -> vec2<real> {
    if jump >= 0.0 {
        return drawn_speed(inside, jump);
    }
    let law = polytrope(inside);
    let bend = inside.fundamental - 1.0;
    let change = power_excess(jump / law.y, bend / law.x);
    return vec2(
        inside.impedance / density(inside.cell) * change / bend - inside.speed,
        (1.0 + change) / (inside.impedance * (1.0 + jump / law.y)),
    );
}

fn inflow_ghost(last: State, side: OpenSide, state: Mixture) -> State {
    var lowered = on_tait_law(state);
    lowered.pressure -= density(lowered) * side.head;
    let facing = OpenSide(side.axis, -side.outward, ZERO);
    let inside = inside_of(last, side);
    let given = inside_of(ghost_state(lowered), facing);
    let law = polytrope(given);
    let bend = given.fundamental - 1.0;
    let mass_flux = density(given.cell) * given.speed;
    let slowing = clamp(bend * (mass_flux / given.impedance - 1.0) / given.fundamental, real(-0.999), ZERO);
    let least = max(law.y * power_excess(slowing, law.x / bend), -MAX_FALL.y * min(law.y, fall_to_vacuum(given.cell)));
    let excess_pressure = given.cell.pressure - inside.cell.pressure;
    var jump = ZERO;
    for (var iteration = 0; iteration < SIDE_ITERATIONS; iteration++) {
        let both = drawn_speed(inside, excess_pressure + jump) + exact_drawn_speed(given, jump);
        jump = max(least, jump - both.x / both.y);
    }
    if jump >= 0.0 {
        return on_hugoniot(given, facing, only(jump, wave_mass_flux(given, jump) > mass_flux));
    }
    let change = side.outward * (exact_drawn_speed(given, jump).x + given.speed);
    let velocity = given.cell.velocity + unit_vector(side.axis) * change;
    return ghost_state(strained(given.cell, expanded(given.cell, -jump).ratios, velocity, given.cell.pressure + jump));
}

fn reservoir_ghost(last: State, side: OpenSide, given: Mixture) -> State {
    let inside = inside_of(last, side);
    var rest = given;
    rest.pressure -= density(inside.cell) * side.head;
    rest = on_tait_law(rest);
    let excess_pressure = rest.pressure - inside.cell.pressure;
    let first = drawn_speed(inside, excess_pressure);
    if first.x <= 0.0 {
        return outlet(last, inside, side, rest.pressure);
    }
    var flow = Expansion(Pair(ONE), ZERO, ZERO, first.x, ZERO, ZERO);
    if first.x > MIN_RESERVOIR_MACH * inside.impedance / density(inside.cell) {
        let most = sqrt(MAX_FALL * fall_to_vacuum(rest));
        let slope = sqrt(2.0 / density(rest));
        var root = min(most.x, 2.0 * first.x / (slope + sqrt(slope * slope + 4.0 * first.x * first.y)));
        for (var iteration = 0; iteration < SIDE_ITERATIONS; iteration++) {
            flow = expanded(rest, root * root);
            let wave = drawn_speed(inside, excess_pressure - flow.fall);
            let gain = 1.0 / (flow.density * flow.speed);
            let to_wave = (wave.x - flow.speed) / (gain + wave.y);
            let to_sonic = (flow.sound_speed - flow.speed) / (gain + (flow.fundamental - 1.0) / (flow.density * flow.sound_speed));
            root = clamp(root + min(to_wave, to_sonic) / (2.0 * root), 0.25 * root, most.y);
        }
    }
    let velocity = unit_vector(side.axis) * (-side.outward * flow.speed);
    return ghost_state(strained(rest, flow.ratios, velocity, rest.pressure - flow.fall));
}
