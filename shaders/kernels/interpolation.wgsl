// Restriction and prolongation. Its twins are src/mesh/ghosts/{restriction,prolongation}.rs and
// src/physics/refinement/prolongation.rs.

const RESTRICTION = 1u;
const PROLONGATION = 2u;

const FIRST_ENERGY = COMPONENTS + FLUIDS;

// The source of the ghost at `offset`, in the grid of the ghost's level.
fn source_cell(transfer: Transfer, offset: vec3<i32>) -> vec3<i32> {
    return transfer.cell + transfer.steps * offset;
}

// Its parent or its first child, from the transfer's first.
fn source_offset(transfer: Transfer, offset: vec3<i32>) -> vec3<i32> {
    // The swizzle unpacks Metal's `packed_int3`, which has fewer operators.
    let parents = (source_cell(transfer, offset) >> vec3(1u)) - (transfer.cell.xyz >> vec3(1u));
    return select(2 * transfer.steps * offset, parents, transfer.interpolation == PROLONGATION);
}

// Bit `n` of a child's number is set if it is the upper one along axis `n`.
fn child_offset(child: u32) -> vec3<i32> {
    return vec3<i32>((vec3(child) >> vec3(0u, 1u, 2u)) & vec3(1u));
}

// The lower half's share of a cell of the coarser level, along each axis.
fn lower_shares(transfer: Transfer, parent: vec3<i32>) -> vec3<real> {
    var shares = vec3(real(0.5));
    if RADIAL_POWER > 0u {
        let spacing = transfer.spacing[DIMS - 1u] * real(transfer.interpolation);
        shares[DIMS - 1u] = inner_share(RADIAL_POWER, transfer.lower[DIMS - 1u] / spacing + 0.5 + real(parent[DIMS - 1u]));
    }
    return shares;
}

fn interpolated(transfer: Transfer, offset: vec3<i32>) -> StateValues {
    let first = address(transfer.source, source_offset(transfer, offset));
    if transfer.interpolation == PROLONGATION {
        return prolonged(transfer, first, source_cell(transfer, offset));
    }
    let shares = lower_shares(transfer, source_cell(transfer, offset));
    let base = load_values(first, transfer.source.pitch);
    var mean = base;
    for (var child = 1u; child < CORNERS; child++) {
        let own = load_values(first + dot(child_offset(child), transfer.source.strides), transfer.source.pitch);
        let along = select(select(shares, 1.0 - shares, child_offset(child) == vec3(1)), vec3(ONE), vec3(0u, 1u, 2u) >= vec3(DIMS));
        for (var i = 0u; i < STATE_LEN; i++) {
            mean[i] += (own[i] - base[i]) * (along.x * along.y * along.z);
        }
    }
    return mean;
}

// Every child is a copy of the parent if any would be unphysical.
fn prolonged(transfer: Transfer, first: i32, cell: vec3<i32>) -> StateValues {
    let parent = cell >> vec3(1u);
    let own = load_values(first, transfer.source.pitch);
    let shares = lower_shares(transfer, parent);
    let one_sided = transfer.one_sided.xyz;
    let inward = select(vec3(0), vec3<i32>(parent == vec3(0)) - vec3<i32>(parent + 1 == one_sided), one_sided > vec3(0));
    var slopes: array<StateValues, 3>;
    for (var i = 0u; i < DIMS; i++) {
        slopes[i] = limited_slopes(first + inward[i] * transfer.source.strides[i], transfer.source.strides[i], transfer.source.pitch);
    }
    var result = own;
    var is_sound = true;
    for (var child = 0u; child < CORNERS; child++) {
        let places = 0.5 * (shares - vec3<real>(vec3(1) - child_offset(child)));
        var values = own;
        for (var i = 0u; i < DIMS; i++) {
            const axis = i;
            for (var i = 0u; i < STATE_LEN; i++) {
                values[i] += slopes[axis][i] * places[axis];
            }
        }
        is_sound = is_sound && check_state(unpack_state(values), vec3(ZERO)).physical;
        if all(child_offset(child) == (cell & vec3(1))) {
            result = values;
        }
    }
    if !is_sound {
        result = own;
    }
    return result;
}

fn limited_slopes(middle: i32, stride: i32, pitch: i32) -> StateValues {
    let below = load_values(middle - stride, pitch);
    let own = load_values(middle, pitch);
    let above = load_values(middle + stride, pitch);
    var mass = ZERO;
    var energy = ZERO;
    for (var i = 0u; i < STATE_LEN; i++) {
        mass += only(abs(own[i]), i >= COMPONENTS && i < FIRST_ENERGY);
        energy += only(abs(own[i]), i >= FIRST_ENERGY && i < FIRST_ENERGY + ENERGIES);
    }
    var slopes: StateValues;
    var most: StateValues;
    var share = ONE;
    for (var i = 0u; i < STATE_LEN; i++) {
        var scales = vec2(max(min(own[i], 1.0 - own[i]), ZERO), ONE);
        if i < COMPONENTS {
            scales = vec2(sqrt(mass) * sqrt(energy), ZERO);
        } else if i < FIRST_ENERGY + ENERGIES {
            scales = vec2(abs(own[i]), select(energy, mass, i < FIRST_ENERGY));
        }
        let lower = own[i] - below[i];
        let upper = above[i] - own[i];
        slopes[i] = 0.5 * (lower + upper);
        most[i] = max(max(min(lower, upper), -max(lower, upper)), ZERO) + OVERSHOOT * scales.x;
        let allowed = most[i] + PROLONGED_TRACE * scales.y;
        if abs(slopes[i]) * share > allowed {
            share = allowed / abs(slopes[i]);
        }
    }
    for (var i = 0u; i < STATE_LEN; i++) {
        slopes[i] = max(min(slopes[i] * share, most[i]), -most[i]);
    }
    return slopes;
}

// A cell takes its parent's mark, or the latest of its children's.
fn interpolated_mark(transfer: Transfer, offset: vec3<i32>) -> u32 {
    var word = 0u;
    for (var child = 0u; child < select(CORNERS, 1u, transfer.interpolation == PROLONGATION); child++) {
        word = max(word, load_mark(transfer.mark_source, source_offset(transfer, offset) + child_offset(child)));
    }
    return word;
}
