// The jump conditions at the contact where α jumps. The Rust twin has them.

const MIN_WEIGHT = 1e-12;
const MAX_ITERATIONS = 10u;
const MAX_LAST_STEP = 1e-3;

struct Contact {
    // u₂ just left and just right of the jump.
    second: Pair,
    // u₁.
    velocity: real,
    // The mean of p₂ over the jump in α.
    pressure: real,
    // ρ₂ where it leaves the jump, over that where it enters.
    compression: real,
    is_valid: bool,
}

// Each fluid's α, kept above zero.
fn weights(alpha: real) -> Pair {
    // `max` stands between, so that a compiler cannot fold the weight into the 1 of 1 − α.
    return max(fractions(alpha), Pair()) + MIN_WEIGHT;
}

// The solution at small slip, where p₂ and ρ₂ do not jump.
fn linear_contact(left: Phases, right: Phases, z_a: Pair, z_b: Pair) -> Contact {
    let a = weights(left.alpha);
    let b = weights(right.alpha);
    let u = (left.normal.x + right.normal.x) * 0.5;
    let p = (left.pressure.y + right.pressure.y) * 0.5;
    let forward = a * (left.pressure - p + z_a * (left.normal - u));
    let backward = b * (right.pressure - p - z_b * (right.normal - u));
    let force = forward.x - backward.x;
    let flow = forward.y / z_a.y + backward.y / z_b.y;
    let impedance = a.x * z_a.x + b.x * z_b.x;
    let admittance = a.y / z_a.y + b.y / z_b.y;
    let d_alpha = right.alpha - left.alpha;
    let found = vec2(force * admittance + d_alpha * flow, flow * impedance - d_alpha * force) / (impedance * admittance + d_alpha * d_alpha);
    let second = Pair(left.normal.y - (p - left.pressure.y + found.y) / z_a.y, right.normal.y + (p - right.pressure.y + found.y) / z_b.y);
    return Contact(second, u + found.x, p + found.y, ONE, true);
}

fn mirrored(state: Phases) -> Phases {
    return Phases(-state.normal, Pair(), state.density, state.pressure, state.alpha);
}

fn mirrored_contact(contact: Contact) -> Contact {
    return Contact(-contact.second.yx, -contact.velocity, contact.pressure, contact.compression, contact.is_valid);
}

// The full jump conditions, from the solution at small slip.
fn nonlinear_contact(left: Phases, right: Phases, z_a: Pair, z_b: Pair, small_slip: Contact) -> Contact {
    let rightward = sum(small_slip.second) > small_slip.velocity * 2.0;
    var upstream = left;
    var downstream = right;
    var start = small_slip;
    if !rightward {
        upstream = mirrored(right);
        downstream = mirrored(left);
        start = mirrored_contact(small_slip);
    }
    let found = newton(upstream, downstream, select(z_b, z_a, rightward), select(z_a, z_b, rightward), start);
    if rightward {
        return found;
    }
    return mirrored_contact(found);
}

// For a second fluid that crosses from left to right. The unknowns are u₁ and both u₂.
fn newton(left: Phases, right: Phases, z_a: Pair, z_b: Pair, start: Contact) -> Contact {
    let a = fractions(left.alpha);
    let b = fractions(right.alpha);
    let z = Pair(-z_a.y, z_b.y);
    let inertia = a.x * z_a.x + b.x * z_b.x;
    let outer = Pair(left.normal.y, right.normal.y);
    var contact = start;
    for (var iteration = 0u; iteration < MAX_ITERATIONS; iteration++) {
        let slip = contact.second - contact.velocity;
        let pressure = Pair(left.pressure.y, right.pressure.y) + z * (contact.second - outer);
        let moduli = Pair(bulk_moduli(pressure.xx).y, bulk_moduli(pressure.yy).y);
        let volume = 1.0 / left.density.y + (contact.second.x - outer.x) / z_a.y;
        if !(all(moduli > Pair()) && volume > 0.0) {
            contact.is_valid = false;
            break;
        }
        let rise = pressure.y - pressure.x;
        let isentrope = second_isentrope(pressure.x, rise);
        let compression = isentrope.x;
        let above = slip.x * (sum(slip) - compression * isentrope.y * slip.y * 2.0);
        let below = sum(slip) * (slip.x - compression * slip.y);
        let share = select(real(0.5), clamp(above / select(ONE, below, below != 0.0), ZERO, ONE), below != 0.0);
        let shares = Pair(1.0 - share, share);
        let force = pressure.x + rise * share;

        // Each residual, and its derivatives by the two u₂. That by u₁ is eliminated.
        let excess = Pair(
            left.pressure.x - force - z_a.x * (contact.velocity - left.normal.x),
            right.pressure.x - force + z_b.x * (contact.velocity - right.normal.x),
        );
        let shift = (a.x * excess.x - b.x * excess.y) / inertia;
        let shift_by = z * shares * ((right.alpha - left.alpha) / inertia);
        let areas = Pair(a.y, -b.y * compression);
        let mass = dot(areas, slip) - sum(areas) * shift;
        let mass_by = areas - shift_by * sum(areas) + Pair(-z.x, z.y) / moduli * (areas.y * slip.y);
        let momenta = Pair(-slip.x, slip.y) / volume;
        let energy = rise * isentrope.y + sum(momenta) * (sum(slip) * 0.5 - shift);
        let energy_by = momenta - shift_by * sum(momenta) + Pair(-z.x, z.y / compression);
        let newton_step = Pair(energy * mass_by.y - mass * energy_by.y, mass * energy_by.x - energy * mass_by.x)
            / (mass_by.x * energy_by.y - mass_by.y * energy_by.x);
        let d_velocity = shift + dot(shift_by, newton_step);

        let d_pressure = z * newton_step;
        let strain = d_pressure / moduli;
        let squares = moduli * volume / Pair(ONE, compression);
        let size = (sum(abs(newton_step)) + abs(d_velocity)) / sqrt(squares.x);
        contact = Contact(
            contact.second + newton_step,
            contact.velocity + d_velocity,
            force + dot(d_pressure, shares),
            compression * (strain.y - strain.x + 1.0),
            finite(size) && all(slip * slip < squares) && size < MAX_LAST_STEP,
        );
        if !(finite(size) && size > ROOT_EPSILON) {
            break;
        }
    }
    return contact;
}
