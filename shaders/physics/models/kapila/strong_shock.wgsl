// The HLLC flux, which takes over from Osher's at strong shocks.

const STRONG_STRAIN = 0.5;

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
    let to_right = select(vec3<real>(), work, vec3(speeds.left, speeds.contact, speeds.right) > vec3<real>());
    let to_left = work - to_right;
    let energy = energy_fluxes(hllc, alphas(hllc.upwind) * enthalpies(hllc.upwind.pressure));
    return Face(Phasic(hllc.momentum, hllc.mass, energy), to_left.x + to_left.y + to_left.z, to_right.x + to_right.y + to_right.z);
}
