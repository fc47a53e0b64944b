//! Gravity, surface tension and `low_mach` in a case file.

use super::*;
use twofluid_physics::catalog::Sharpening;

#[test]
fn bad_values_are_refused_with_their_key_and_cure() {
    let refusals = [
        ("still-water", "physics.gravity=[-9.81]", ["physics.gravity", "one entry per axis"]),
        ("drop-at-rest", "physics.surface_tension=-1", ["physics.surface_tension", "0 or more"]),
        ("gresho-vortex", "physics.surface_tension=1", ["physics.surface_tension", "second fluid"]),
        ("still-water", "scheme.model=baer-nunziato", ["physics.gravity", "six-equation/hllc"]),
        ("still-water", "scheme.solver=wave-propagation", ["physics.gravity", "transport/hllc"]),
        ("lei-li-r22-bubble", "physics.surface_tension=1", ["physics.surface_tension", "Remove"]),
        ("lei-li-r22-bubble", "scheme.low_mach=true", ["scheme.low_mach", "Remove"]),
    ];
    for (name, set, words) in refusals {
        assert_refused(changed(name, &[set]), &words);
    }
    let radial = ["domain.geometry=axisymmetric", "boundaries={}"];
    assert_refused(changed("still-water", &radial), &["physics.gravity", "[-9.81, 0]"]);
    let tiny = changed("drop-at-rest", &["physics.surface_tension=1e-50"]).unwrap();
    let error = tiny.check_precision(crate::Precision::F32).unwrap_err().to_string();
    assert!(error.contains("physics.surface_tension"), "{error}");
}

#[test]
fn forces_bring_sharp_interfaces_and_low_mach_and_a_released_case_has_neither() {
    let defaults = |sets: &[&str]| {
        let scheme = changed("helium-bubble", &[&["scheme={}"], sets].concat()).unwrap().scheme;
        (scheme.low_mach, scheme.sharpening)
    };
    assert_eq!(defaults(&[]), (false, Sharpening::None));
    assert_eq!(
        defaults(&["physics.gravity=[0,0]", "physics.surface_tension=0"]),
        (false, Sharpening::None)
    );
    for set in ["physics.gravity=[0,-1]", "physics.surface_tension=1"] {
        assert_eq!(defaults(&[set]), (true, Sharpening::Thinc), "{set}");
    }
}

#[test]
fn a_slow_vortex_that_the_scheme_would_damp_gets_a_warning() {
    let warning =
        |sets: &[&str]| changed("gresho-vortex", sets).unwrap().scheme_warnings().concat();
    assert_eq!(warning(&[]), "");
    assert!(warning(&["scheme.low_mach=false"]).contains("Set `scheme.low_mach`"));
    assert!(warning(&["scheme.stepper=hancock"]).contains("`rk3`"));
    assert!(warning(&["scheme.model=energy-splitting"]).contains("such as `kapila`"));
    let sound = "regions=[{shape: 'all', density: 1.4, velocity: ['1e-3*sin(2*pi*x)', 0], pressure: '1 + 1.4e-3*sin(2*pi*x)'}]";
    assert_eq!(warning(&["scheme.low_mach=false", sound, "time.end=1000"]), "");
    for name in crate::case::bundled::names() {
        assert_eq!(Case::load(name).unwrap().damping_warning(), None, "{name}");
    }
}
