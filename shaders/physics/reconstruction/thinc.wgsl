// THINC interface sharpening: α follows a tanh step within the cell.

const HAS_STEEP_THINC = THINC && LOW_MACH && !HANCOCK;
const THINC_BETA = select(1.6, 2.5, HAS_STEEP_THINC);
const THINC_MIN_ALPHA = 1e-4;

// Whether α is monotone across three cells, and the middle one contains both fluids.
fn is_interface(alpha: vec3<real>) -> bool {
    return min(alpha.y, 1.0 - alpha.y) > THINC_MIN_ALPHA && (alpha.y - alpha.x) * (alpha.z - alpha.y) > 0.0;
}

// α at the face towards `near`, on the tanh step from `near` to `far` whose mean is `cell`.
fn thinc_face_value(near: real, cell: real, far: real) -> real {
    let growth = real_exp((cell - near) / (far - near) * (2.0 * THINC_BETA)) - 1.0;
    return near + (far - near) * growth * (1.0 / (exp(2.0 * THINC_BETA) - 1.0));
}
