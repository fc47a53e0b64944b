// The HLLC flux, which takes over from Osher's at strong shocks.

const STRONG_STRAIN = 0.5;
const SONIC_RAMP = 0.1;

fn hllc_weight(compression: real) -> real {
    return clamp(compression * (1.0 / STRONG_STRAIN) - 1.0, ZERO, ONE);
}

// With Wood's sound speed. The contact carries the first two terms of W, and each acoustic wave its
// own p φ Δu.
fn hllc_face(left: FaceState, right: FaceState) -> Face {
    let a = left.state;
    let b = right.state;
    let speeds = wave_speeds(RiemannState(a, sound_speed(left)), RiemannState(b, sound_speed(right)));
    let hllc = hllc_flux(speeds, a, b);
    let work = vec3(
        hllc.star_pressure * left.phi * (speeds.contact - a.velocity.x),
        speeds.contact * contact_jump(a, b, hllc.star_pressure),
        hllc.star_pressure * right.phi * (b.velocity.x - speeds.contact),
    );
    let left_across = share_across(speeds.left, speeds.contact - speeds.left);
    let right_across = share_across(-speeds.right, speeds.right - speeds.contact);
    let to_right = work * vec3(left_across, only(ONE, speeds.contact > 0.0), ONE - right_across);
    let to_left = work - to_right;
    let energy = energy_fluxes(hllc, alphas(hllc.upwind) * enthalpies(hllc.upwind.pressure));
    let whole = Face(Phasic(hllc.momentum, mass_fluxes(hllc), energy), to_left.x + to_left.y + to_left.z, to_right.x + to_right.y + to_right.z);
    return with_kinetic_work(whole, left, right, hllc.star_pressure);
}

// How much of an acoustic wave's work crosses the face, when the flow sweeps the wave over it.
fn share_across(speed: real, speed_in_fluid: real) -> real {
    return min(max(speed / (abs(speed_in_fluid) * SONIC_RAMP), ZERO), ONE);
}
