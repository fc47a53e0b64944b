// The division of a shock's heat between the fluids of a mixture. The Rust twin has the method.
// A file for the model's variables defines `heated_mixture` and `heated_changes`.

const MIN_STRENGTH = 0.05;
const MIN_UNIFORMITY = 0.25;
const MAX_HEAT = 2.0;
const MIN_FREE_VOLUME = 1e-6;

// A stage's change of each fluid's αρ and αρe, and of α.
struct Changes {
    mass: Pair,
    internal: Pair,
    alpha: real,
}

// How the neighbours differ from a cell, once they are brought to its pressure on their isentropes.
struct EntropyJumps {
    growth: Pair,
    sizes: Pair,
    closing_speed: real,
}

alias Neighbours = array<Mixture, 2u * DIMS>;

// The component of a velocity towards neighbour `number`.
fn speed_towards(velocity: Vector, number: u32) -> real {
    return dot(vec3(velocity.x, velocity.y, velocity[COMPONENTS - 1u]), vec3<real>(neighbour_offset(number)));
}

// The same, over the spacing that way.
fn rate_towards(cell: TermCell, velocity: Vector, number: u32) -> real {
    let direction = vec3<real>(neighbour_offset(number)) * cell.inverse_spacing;
    return dot(vec3(velocity.x, velocity.y, velocity[COMPONENTS - 1u]), direction);
}

// One within a shock in a mixture, and zero away from any.
fn shock_weight(cell: TermCell, own: Mixture, neighbours: Neighbours) -> real {
    var low = own.pressure;
    var high = own.pressure;
    var divergence = ZERO;
    var least = own.mass / density(own);
    var most = least;
    for (var number = 0u; number < 2u * DIMS; number++) {
        let other = neighbours[number];
        low = min(low, other.pressure);
        high = max(high, other.pressure);
        divergence += rate_towards(cell, other.velocity, number);
        least = min(least, other.mass / density(other));
        most = max(most, other.mass / density(other));
    }
    let shifted = shifted_pressures(Pair(low));
    let softest = min(shifted.x, shifted.y);
    let has_both = all(heated_volumes(alphas(own), own.mass) > Pair(MIN_FREE_VOLUME)) && all(own.mass > Pair());
    if !(has_both && softest > 0.0 && divergence < 0.0) {
        return ZERO;
    }
    let uniformity = min(least.x / most.x, least.y / most.y);
    let strong = clamp((high - low) / (softest * MIN_STRENGTH) - 1.0, ZERO, ONE);
    return strong * clamp(uniformity * (1.0 / MIN_UNIFORMITY) - 1.0, ZERO, ONE);
}

fn entropy_jumps(cell: TermCell, own: Mixture, neighbours: Neighbours, d_mass: Pair) -> EntropyJumps {
    let specific_volume = heated_volumes(alphas(own), own.mass) / own.mass;
    var jumps = EntropyJumps(d_mass * specific_volume, Pair(), ZERO);
    for (var number = 0u; number < 2u * DIMS; number++) {
        let other = neighbours[number];
        let inflow = -0.5 * cell.dt * rate_towards(cell, own.velocity + other.velocity, number);
        let volume = heated_volumes(alphas(other), other.mass) * isentropic_expansions(other.pressure, own.pressure);
        let jump = volume - other.mass * specific_volume;
        jumps.growth += jump * max(inflow, ZERO);
        jumps.sizes += abs(jump);
        jumps.closing_speed -= speed_towards(other.velocity, number);
    }
    return jumps;
}

fn shock_heating(change: StateValues, cell: TermCell) -> StateValues {
    let own = heated_mixture(neighbour_primitive(cell, vec3(0)));
    var neighbours: Neighbours;
    for (var number = 0u; number < 2u * DIMS; number++) {
        // Along an axis that is not swept, the cell is its own neighbour.
        neighbours[number] = heated_mixture(neighbour_primitive(cell, neighbour_offset(number) * i32(is_swept(number))));
    }
    let weight = shock_weight(cell, own, neighbours);
    if !(weight > 0.0) {
        return change;
    }
    let changes = heated_changes(change, own);
    let work = heated_volumes(Pair(changes.alpha, -changes.alpha), changes.mass) * own.pressure;
    let jumps = entropy_jumps(cell, own, neighbours, changes.mass);
    let heat = changes.internal + work - enthalpies(own.pressure) * jumps.growth;
    let shares = shock_heat_shares(heated_volumes(alphas(own), own.mass), own.pressure);
    let most = density(own) * jumps.closing_speed * jumps.closing_speed * MAX_HEAT;
    let movable = dot(enthalpies(own.pressure) * jumps.sizes, shares.yx);
    if !(movable < 2.0 * most) {
        return change;
    }
    var transfer = (shares.x * heat.y - shares.y * heat.x) * (weight * min(2.0 - movable / most, ONE));
    if !STORES_ALPHA {
        transfer *= retained_heat(own.alpha, own.pressure);
    }
    var values = change;
    values[FIRST_ENERGY] += transfer;
    values[FIRST_ENERGY + 1u] -= transfer;
    return values;
}

fn shock_heating_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
