//! Viscosity, conductivity, temperatures and `no-slip` sides in a case file.

use super::*;

#[test]
fn bad_values_are_refused_with_their_key_and_cure() {
    let refusals = [
        ("couette-flow", "fluids.0.viscosity=-1", ["fluids[0].viscosity", "0 or more"]),
        ("couette-flow", "fluids.0.bulk_viscosity=-1", ["bulk_viscosity", "0 or more"]),
        ("couette-flow", "fluids.0.conductivity=-1", ["conductivity", "0 or more"]),
        ("couette-layers", "fluids.1.conductivity=1", ["fluids[1].conductivity", "`cv`"]),
        ("cavity-collapse", "fluids.1.conductivity=1", ["`water`", "Tait liquid has none"]),
        ("couette-flow", "regions.0.temperature=0", ["regions[0].temperature", "above 0"]),
        ("couette-flow", "regions.0.density=1", ["regions[0].temperature", "Remove `density`"]),
        (
            "toro-1",
            "regions.0={shape: 'all', temperature: 1, pressure: 1}",
            ["temperature", "`cv`"],
        ),
        ("becker-shock", "regions.1.temperature=1", ["regions[1].temperature", "shock"]),
        ("couette-flow", "boundaries.y.1.velocity=[0,1]", ["y[1].velocity[1]", "along itself"]),
        ("couette-flow", "boundaries.y.1.velocity=[1]", ["y[1].velocity", "2"]),
        ("couette-flow", "boundaries.y.0.temperature=-3", ["y[0].temperature", "above 0"]),
        ("couette-flow", "boundaries.y.0.type=wall", ["y[0].temperature", "`wall`"]),
        ("couette-flow", "boundaries.y={temperature: 1}", ["boundaries.y", "type"]),
        ("couette-flow", "boundaries.y.0.temprature=1", ["temprature", "Did you mean"]),
        ("couette-flow", "scheme.model=baer-nunziato", ["fluids[0].viscosity", "kapila/osher"]),
    ];
    for (name, set, words) in refusals {
        assert_refused(changed(name, &[set]), &words);
    }
}

#[test]
fn a_temperature_gives_each_fluids_density() {
    let state = "regions=[{shape: 'all', fluids: {water: {alpha: 0.5}, air: {}}, temperature: 300, pressure: 1e5}]";
    let case = changed("couette-layers", &["fluids.0.cv=1816", "fluids.1.cv=718", state]).unwrap();
    let (_, point) = parts(&case, [0; 3]).remove(0);
    assert_close(point.0[0].density, 1.0001e9 / (1.35 * 1816.0 * 300.0), 1e-14);
    assert_close(point.0[1].density, 1e5 / (0.4 * 718.0 * 300.0), 1e-14);
}

#[test]
fn a_wall_that_can_have_no_effect_gets_a_warning() {
    let warnings = |sets| changed("couette-flow", sets).unwrap().side_warnings().concat();
    assert_eq!(warnings(&[]), "");
    assert!(warnings(&["fluids.0.viscosity=0"]).contains("the flow slips"));
    assert!(warnings(&["fluids.0.conductivity=0"]).contains("no heat crosses"));
}

#[test]
fn only_slow_viscous_flow_goes_without_the_shock_fix() {
    let has_fix = |sets: &[&str]| changed("lid-driven-cavity", sets).unwrap().scheme.shock_fix;
    let spark = "regions=[{shape: 'all', density: 1, pressure: 70}, \
        {shape: 'sphere', center: [0.5, 0.5], radius: 1e-4, density: 1, pressure: 700}]";
    assert!(!has_fix(&[]));
    for set in
        ["fluids.0.viscosity=0", "boundaries.y.1.velocity=[5,0]", "scheme.shock_fix=true", spark]
    {
        assert!(has_fix(&[set]), "{set}");
    }
}
