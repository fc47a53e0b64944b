//! A cell's state in words, for messages.

use crate::case::Case;
use twofluid_physics::point::Observed;

/// A slip within this share of the speed of sound, and a volume fraction below this, are pointed out.
const RESONANT: f64 = 0.2;
const VANISHING: f64 = 0.01;

pub fn describe_state(case: &Case, state: &Observed) -> String {
    let (density, pressure, first) = (state.density(), state.bulk_pressure(), &case.fluids[0].name);
    let slip = if case.scheme.method.two_velocities { describe_slip(case, state) } else { None };
    format!(
        "It holds density {density:.4e}, pressure {pressure:.4e} and alpha_{first} {:.4}{}",
        state.phases[0].alpha,
        slip.unwrap_or_default()
    )
}

/// Each fluid's own pressure, and whether the cell is near a singular state of two velocities.
fn describe_slip(case: &Case, state: &Observed) -> Option<String> {
    let [first, second] = &case.fluids[..] else { return None };
    let [one, two] = state.phases[..] else { return None };
    let [own, other] = [one.pressure, two.pressure];
    let mut text = format!(", with {own:.4e} in {} and {other:.4e} in {}", first.name, second.name);
    let density = two.mass / two.alpha;
    let sound_speed = (second.eos.bulk_modulus(density, other) / density).sqrt();
    let slips = (0..3).map(|axis| one.velocity[axis] - two.velocity[axis]);
    let mach = slips.fold(0.0, f64::hypot) / sound_speed;
    if (mach - 1.0).abs() < RESONANT {
        text += &format!(
            ". The fluids slip at {mach:.2} times the speed of sound in {}: near this resonance \
             the model is not hyperbolic",
            second.name
        );
    }
    if one.alpha.min(two.alpha) < VANISHING {
        let name = if one.alpha < 0.5 { &first.name } else { &second.name };
        text += &format!(". Hardly any {name} is there, and no drag holds it to the other fluid");
    }
    Some(text)
}
