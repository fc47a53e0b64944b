// An HLLC solver that keeps the jump conditions where α jumps, after Tokareva and Toro.

// Each fluid's outer wave on one side.
struct Waves {
    speed: Pair,
    impedance: Pair,
}

struct HllcFace {
    face: Face,
    is_valid: bool,
}

// For waves that slow each fluid's approach to the face by about `impact`. A trace has the other
// fluid's.
fn waves_of(side: Phases, impact: Pair) -> Waves {
    let is_trace = traces(side.alpha);
    let own = sound_speeds(side) + fundamental_derivatives() * max(impact, Pair());
    let speed = select(own, own.yx, is_trace);
    return Waves(speed, select(side.density, side.density.yx, is_trace) * speed);
}

// Where the jump in α `is_weak`, the linear jump conditions serve if the full ones have no subsonic
// solution.
fn hllc_face(left: Phases, right: Phases, is_weak: bool) -> HllcFace {
    let guess = linear_contact(left, right, waves_of(left, Pair()).impedance, waves_of(right, Pair()).impedance);
    let a = waves_of(left, left.normal - Pair(guess.velocity, guess.second.x));
    let b = waves_of(right, Pair(guess.velocity, guess.second.y) - right.normal);
    var contact = linear_contact(left, right, a.impedance, b.impedance);

    let slip = contact.second - contact.velocity;
    let head = abs(slip.x * slip.x - slip.y * slip.y);
    var is_valid = true;
    if head > a.speed.y * b.speed.y * EPSILON && right.alpha != left.alpha && !(traces(left.alpha).y || traces(right.alpha).y) {
        let found = nonlinear_contact(left, right, a.impedance, b.impedance, contact);
        if found.is_valid {
            contact = found;
        }
        is_valid = found.is_valid || is_weak;
    }

    let room = min(a.speed + (Pair(contact.velocity, contact.second.x) - left.normal), b.speed + (right.normal - Pair(contact.velocity, contact.second.y)));
    if !(is_valid && all(room > Pair())) {
        return HllcFace(Face(), false);
    }
    let alpha = select(right.alpha, left.alpha, contact.velocity > 0.0);
    let through = scaled(flux_on_face(left, right, a, b, contact), fractions(alpha));
    return HllcFace(Face(through, alpha, Pair(left.alpha, right.alpha), contact.velocity, contact.pressure), true);
}

// Each fluid's flux through a unit area of its own.
fn flux_on_face(left: Phases, right: Phases, a: Waves, b: Waves, contact: Contact) -> State {
    let behind_left = Pair(contact.velocity, contact.second.x);
    let behind_right = Pair(contact.velocity, contact.second.y);
    let star_left = left.pressure - a.impedance * (behind_left - left.normal);
    let star_right = right.pressure + b.impedance * (behind_right - right.normal);
    // The face lies on one side of the jump in α, and each fluid there has come from one side.
    let is_left = contact.velocity > 0.0;
    let velocity = select(behind_right, behind_left, is_left);
    let pressure = select(star_right, star_left, is_left);
    let from_left = velocity > Pair();

    let outer = Phases(
        select(right.normal, left.normal, from_left),
        select(right.tangential, left.tangential, from_left),
        select(right.density, left.density, from_left),
        select(right.pressure, left.pressure, from_left),
        left.alpha,
    );
    let held = phase_conserved(outer);
    let speed = select(b.speed, -a.speed, from_left);
    let behind = select(behind_right, behind_left, from_left);
    let star_pressure = select(star_right, star_left, from_left);
    let room = speed + (outer.normal - behind);
    var state = scaled(held, speed / room);
    state.energy += (star_pressure * behind - outer.pressure * outer.normal) / room;

    // A second fluid that has crossed the jump keeps its total enthalpy in the jump's frame.
    let compression = select(ONE, contact.compression, is_left != from_left.y);
    state = scaled(state, Pair(ONE, compression));
    state.energy.y += (star_pressure.y * compression - pressure.y) + state.mass.y * contact.velocity * (velocity.y - behind.y);
    state.momentum = state.mass * velocity;

    let kept = select(Pair(), Pair(ONE), (outer.normal + speed) * speed > Pair());
    return plus(scaled(euler_flux(state, velocity, pressure), kept), scaled(euler_flux(held, outer.normal, outer.pressure), 1.0 - kept));
}
