// Lei and Li's energy-splitting model, and their four-equation baseline. The Rust twin has the
// equations. Each scheme adds its records and the functions of a model.

struct Split {
    momentum: array<Vector, 2>,
    mass: Pair,
    energy: Pair,
}

struct Flux {
    carried: Split,
    pressure: real,
    power: real,
    velocity: real,
}

struct Sharing {
    alpha: real,
    compaction: real,
}

const SETTLED = 8.0;

fn pack_mixture(s: Mixture) -> array<real, 6> {
    return array<real, 6>(s.velocity.x, s.velocity.y, s.mass.x, s.mass.y, s.pressure, s.alpha);
}

fn unpack_mixture(v: array<real, 6>) -> Mixture {
    return Mixture(Vector(v[0], v[1]), Pair(v[2], v[3]), v[4], v[5]);
}

fn pack_split(s: Split) -> array<real, 8> {
    return array<real, 8>(s.momentum[0].x, s.momentum[0].y, s.momentum[1].x, s.momentum[1].y, s.mass.x, s.mass.y, s.energy.x, s.energy.y);
}

fn unpack_split(v: array<real, 8>) -> Split {
    return Split(array<Vector, 2>(Vector(v[0], v[1]), Vector(v[2], v[3])), Pair(v[4], v[5]), Pair(v[6], v[7]));
}

fn pack_flux(f: Flux) -> array<real, 11> {
    let v = pack_split(f.carried);
    return array<real, 11>(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], f.pressure, f.power, f.velocity);
}

fn unpack_flux(v: array<real, 11>) -> Flux {
    return Flux(unpack_split(array<real, 8>(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7])), v[8], v[9], v[10]);
}

fn weighted_fluxes(a: Flux, weight_a: real, b: Flux, weight_b: real) -> Flux {
    var values = pack_flux(a);
    let other = pack_flux(b);
    for (var i = 0u; i < 11u; i++) {
        values[i] = values[i] * weight_a + other[i] * weight_b;
    }
    return unpack_flux(values);
}

fn split_phasic(state: Split) -> Phasic {
    return Phasic(state.momentum[0] + state.momentum[1], state.mass, state.energy);
}

// The exchange is weighted by the new velocity.
fn split_at_one_velocity(apart: Split) -> Split {
    var state = apart;
    let inverse = 1.0 / sum(state.mass);
    let mass_shares = max(state.mass, Pair()) * inverse;
    var work = ZERO;
    for (var axis = 0u; axis < COMPONENTS; axis++) {
        let momenta = Pair(state.momentum[0][axis], state.momentum[1][axis]);
        let gain = gain_to_share(momenta, mass_shares, abs(momenta));
        state.momentum[0][axis] += gain;
        state.momentum[1][axis] -= gain;
        work += sum(momenta) * inverse * gain;
    }
    state.energy = exchanged(split_phasic(state), work).energy;
    return state;
}

// What the first fluid must take from the second for them to hold `values` in these shares.
fn gain_to_share(values: Pair, parts: Pair, sizes: Pair) -> real {
    let gain = parts.x * values.y - parts.y * values.x;
    return only(gain, abs(gain) > dot(parts, sizes.yx) * (SETTLED * EPSILON));
}

// A cell's change from the net inflow through its faces (eqs. 63 and 65).
fn sharing_change(cell: Sharing, inflow: Flux) -> Split {
    var change = inflow.carried;
    let both = shares(cell.alpha);
    change.momentum[0].x += both.x * inflow.pressure;
    change.momentum[1].x += both.y * inflow.pressure;
    change.energy += both * inflow.power;
    change.energy = exchanged(split_phasic(change), cell.compaction * inflow.velocity).energy;
    return change;
}

fn sharing_spreading(cell: Sharing, lower: Flux, upper: Flux, area_change: vec2<real>) -> Split {
    var inflow = weighted_fluxes(lower, -area_change.x, upper, -area_change.y);
    inflow.pressure = ZERO;
    return sharing_change(cell, inflow);
}

// `state`, with the density, normal velocity and pressure that a wave has given it.
fn carried_into(state: Mixture, gas: Gas) -> Mixture {
    return Mixture(with_normal(state.velocity, gas.velocity), state.mass * (gas.density / density(state)), gas.pressure, state.alpha);
}

// Eq. 67.
fn frozen_gamma(alpha: real) -> real {
    return 1.0 / dot(shares(alpha), CAPACITY) + 1.0;
}

// The γ of Wood's speed of sound, and ω.
fn compressibility(alpha: real) -> vec2<real> {
    let both = shares(alpha);
    return vec2(GAMMA.x * GAMMA.y, both.x * both.y * (GAMMA.y - GAMMA.x)) * (1.0 / dot(both, GAMMA.yx));
}

fn sound_speed(state: Mixture) -> real {
    let gamma = select(compressibility(state.alpha).x, frozen_gamma(state.alpha), ISOTHERMAL);
    return sqrt(gamma * state.pressure / density(state));
}

fn splitting_gas(state: Mixture) -> Gas {
    return gas_new(density(state), state.velocity.x, state.pressure, frozen_gamma(state.alpha), ZERO);
}

fn splitting_sharing(alpha: real, pressure: real) -> Sharing {
    return Sharing(alpha, compressibility(alpha).y * pressure);
}

fn splitting_conserved(state: Mixture) -> Split {
    let internal = alphas(state) * CAPACITY * state.pressure;
    let momentum = array<Vector, 2>(state.velocity * state.mass.x, state.velocity * state.mass.y);
    return Split(momentum, state.mass, internal + state.mass * specific_kinetic_energy(state));
}

// The flux of a state whose contents cross the face at `speed`.
fn splitting_flux_at(state: Mixture, speed: real) -> Flux {
    let held = splitting_conserved(state);
    let carried = Split(array<Vector, 2>(held.momentum[0] * speed, held.momentum[1] * speed), held.mass * speed, held.energy * speed);
    return Flux(carried, state.pressure, state.pressure * state.velocity.x, state.velocity.x);
}

// The flux of the state at the face, or Rusanov's where there is none or the sweep is troubled.
fn splitting_flux(at_face: Mixture, left: Mixture, right: Mixture, failed: bool, sweep: Sweep) -> Flux {
    if !(failed || sweep.troubled) {
        return splitting_flux_at(at_face, at_face.velocity.x);
    }
    let fastest = max(abs(left.velocity.x) + sound_speed(left), abs(right.velocity.x) + sound_speed(right));
    return weighted_fluxes(splitting_flux_at(left, left.velocity.x + fastest), 0.5, splitting_flux_at(right, right.velocity.x - fastest), 0.5);
}

fn splitting_settle(unrelaxed: Split) -> Split {
    var state = split_at_one_velocity(unrelaxed);
    let whole = split_phasic(state);
    if ISOTHERMAL {
        let heat = max(state.mass, Pair()) * CV;
        state.energy = exchanged(whole, gain_to_share(internal_energy(whole), heat / sum(heat), abs(state.energy))).energy;
    } else {
        state.energy = without_deficit(whole, Pair()).energy;
    }
    return state;
}
