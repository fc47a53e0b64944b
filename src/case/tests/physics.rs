//! Drag, relaxation and the keys that only some methods take, against the real catalog.

use super::*;

const SEVEN: &str = "scheme.model=baer-nunziato";
const INSTANT: &str = "physics.relaxation={pressure: 'instant', velocity: 'instant'}";

fn mixture(sets: &[&str]) -> Result<Case> {
    let pairs = sets.iter().map(|set| set.split_once('=').unwrap());
    let sets: Vec<_> = pairs.map(|(key, value)| (key.into(), value.into())).collect();
    let text = Case::load("water-air-mixture")?.to_json();
    let mut value: serde_json::Value = serde_json::from_str(&text).unwrap();
    value.as_object_mut().unwrap().remove("scheme");
    let document = Document::parse("tube.json", "tube", &value.to_string())?;
    Case::build(document, &sets, twofluid_physics::catalog::METHODS)
}

#[test]
fn bad_values_are_refused_with_their_key_and_cure() {
    let refusals: [(&[&str], &[&str]); 11] = [
        (&["physics.drag.diameter=0"], &["physics.drag.diameter", "more than 0"]),
        (&["physics.drag={diameter: 1, coefficient: -1}"], &["drag.coefficient", "0 or more"]),
        (&["physics.drag={coefficient: 1}"], &["physics.drag", "diameter"]),
        (&["physics.relaxation.pressure=0"], &["relaxation.pressure", "`instant`"]),
        (&["physics.relaxation.velocity=fast"], &["relaxation.velocity", "`fast`", "`instant`"]),
        (&["scheme.model=kapila", "physics.drag.diameter=1"], &["physics.drag", "baer-nunziato"]),
        (&["scheme.model=kapila", INSTANT], &["relaxation.velocity", "one velocity"]),
        (&["scheme.model=six-equation", "physics.relaxation.pressure=1"], &["only `instant`"]),
        (&[SEVEN, "scheme.mixture_fix=true"], &["scheme.mixture_fix", "physics.relaxation"]),
        (&["scheme.model=transport", "scheme.mixture_fix=true"], &["mixture_fix", "Remove"]),
        (&["scheme.model=kapila", "scheme.minmod_factor=1.5"], &["minmod_factor", "Remove"]),
    ];
    for (sets, words) in refusals {
        assert_refused(mixture(sets), words);
    }
    let grp = Case::load("air-helium-tube").unwrap().with("scheme.solver", "grp").unwrap();
    assert_refused(grp.with("scheme.minmod_factor", "2.5"), &["minmod_factor", "1 to 2"]);
}

#[test]
fn drag_alone_chooses_the_seven_equations() {
    assert!(mixture(&["physics.drag.diameter=1e-4"]).unwrap().scheme.method.two_velocities);
}

#[test]
fn the_mixture_fix_is_on_only_where_a_mixture_has_one_pressure_and_velocity() {
    let is_on = |sets| mixture(sets).unwrap().scheme.mixture_fix;
    assert!(is_on(&[]) && is_on(&["scheme.model=kapila"]) && is_on(&[SEVEN, INSTANT]));
    assert!(!is_on(&[SEVEN]) && !is_on(&["scheme.shock_fix=false"]));
    assert!(!Case::load("helium-bubble").unwrap().scheme.mixture_fix);
}

#[test]
fn a_written_case_keeps_its_physics() {
    let sets = ["physics={drag: {diameter: 1e-4}, relaxation: {pressure: 'Instant', velocity: 2}}"];
    let case = mixture(&sets).unwrap();
    assert_eq!(Case::from_json(&case.to_json()).unwrap().physics, case.physics);
    assert_eq!(case.physics.velocity_relaxation_time, Some(2.0));
}
