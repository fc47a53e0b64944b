use super::*;
use crate::Precision;

#[test]
fn a_fault_gives_file_line_key_and_cure() {
    for (from, to, place, hint) in [
        (
            r#""density": 1000"#,
            r#""densty": 1000"#,
            "11: regions[1].densty",
            "Did you mean `density`?",
        ),
        (r#""density": 1000"#, r#""rho": 1000"#, "11: regions[1].rho", "Did you mean `density`?"),
        (r#""time""#, r#""Time""#, "13: Time", "Did you mean `time`?"),
        (r#""end": 1"#, "", "13: time", "`end` is missing"),
        ("stiffened", "stiffened-gas", "6: fluids[1].eos", "Did you mean `stiffened`?"),
        ("stiffened", "ideal", "6: fluids[1].p_inf", "takes `gamma`, `cv`"),
        (r#", "p_inf": 6e8"#, "", "6: fluids[1]", "needs the key `p_inf`"),
        ("1.4", "1", "5: fluids[0].gamma", "more than 1"),
        ("1.4", "true", "5: fluids[0].gamma", "Give a number"),
        (
            r#""fluid": "water""#,
            r#""fluid": "watre""#,
            "11: regions[1].fluid",
            "Did you mean `water`?",
        ),
        (r#""name": "water""#, r#""name": "Air""#, "6: fluids[1].name", "Rename"),
        ("1e5", "0", "9: regions[0].pressure", "above 0"),
        ("1e9", "-7e8", "11: regions[1].pressure", "above -6e8"),
        ("[0.3]", "[0.3, 1]", "10: regions[1].upper", "one entry per axis"),
        ("[0.3]", "[-1]", "10: regions[1].upper", "above `lower`"),
        (r#""all""#, r#""all", "radius": 1"#, "9: regions[0].radius", "Remove it"),
        (r#""time""#, r#""format": 2, "mesh": 0, "time""#, "13: format", "newer twofluid"),
    ] {
        assert_refused(
            read(&TUBE.replace(from, to), &[]),
            &[&format!("tube.json:{place}: "), hint],
        );
    }
}

#[test]
fn each_check_refuses_what_it_must() {
    let mixture = |air, water| {
        format!(
            "regions.0={{shape: 'all', pressure: 1, \
             fluids: {{air: {{density: 1, {air}}}, water: {{density: 1, {water}}}}}}}"
        )
    };
    let tait = "fluids.1={name: 'water', eos: 'tait', gamma: 7, b: 3e8, \
                reference_density: 1000, reference_pressure: 1e5}";
    let spherical = "domain.geometry=spherical";
    let faults: &[(&[&str], &str)] = &[
        (&["domain.cells=[0]"], "at least 1"),
        (&["domain.cells=[4294967296]"], "at most 4294967295"),
        (
            &["domain={lower: [0,0,0], upper: [1,1,1], cells: [1e30, 1e30, 2]}"],
            "at most 4294967295",
        ),
        (
            &["domain.cells=[400,100]"],
            "this grid is 2D, but `lower` and `upper` make the domain 1D",
        ),
        (&["domain.upper=[0]"], "above `lower`"),
        (&["domain.lower=[0.9999999999999]"], "cannot resolve"),
        (&["domain.geometry=axisymmetric"], "is for 2D"),
        (&[spherical, "domain.lower=[-1]"], "cannot be negative"),
        (&[spherical, "boundaries.x=outflow"], "radius 0"),
        (&[spherical, "domain.lower=[0.1]", "boundaries.x=periodic"], "radius cannot be periodic"),
        (&["boundaries.x=[periodic,wall]"], "only one side"),
        (&["boundaries.x=[wall]"], "2 sides"),
        (&["boundaries.y=wall"], "no such axis"),
        (
            &["fluids.2={name: 'oil', eos: 'ideal', gamma: 2}"],
            "fluids: there are 3 fluids. Give at least 1 and at most 2",
        ),
        (&["fluids.0.eos=noble-abel", "fluids.0.covolume=2"], "below 1/covolume = 0.5"),
        (&[tait], "Leave `density` out"),
        (&["regions=[]"], "Give 1 to 4096"),
        (&["regions.0.fluid=null"], "names no fluid"),
        (&["regions.0.velocity=1e200"], "beyond floating point"),
        (&[&mixture("alpha: 0.5", "alpha: 0.4")], "sum to 0.9"),
        (&[&mixture("alpha: 1.5", "alpha: -0.5")], "between 0 and 1"),
        (&[&mixture("", "")], "no fluid has an `alpha`"),
        (
            &[&mixture("alpha: 0.5", "velocity: 1"), "scheme.model=basic"],
            "fluids.water.velocity: `basic/one` has one velocity",
        ),
        (&["scheme.cfl=1.5"], "at most 1"),
        (&["scheme.model=basik"], "Did you mean `basic`?"),
        (&["scheme={model: 'basic', solver: 'two'}"], "are `basic/one`, `able/two`, `thermal/one`"),
        (
            &["scheme={model: 'basic', reconstruction: 'koren'}"],
            "only `minmod`, `van-leer`. The models and solvers that take the case are `able/two`",
        ),
        (&["scheme={model: 'basic', sharpening: 'thinc'}"], "no sharpening"),
        (&["scheme.model=basic", spherical], "`cartesian` grids only"),
        (&["scheme.model=basic", tait], "takes no `tait`"),
        (&["scheme.model=thermal"], "`cv`"),
        (&["scheme.reconstruction=weno5"], "No other model"),
        (&["time.start=1"], "after the start"),
        (&["output.times=[0.5, 1.5]"], "output.times[1]: 1.5 is outside the run"),
        (&["output={times: [0.5], every: 0.1}"], "Keep one"),
        (&["output.every=0"], "above 0"),
        (&["output.every=1e-300"], "at most 10000"),
        (&["output={every: 1e-4, initial: true}"], "at most 10000"),
        (&["output.history_every=0"], "at least 1"),
        (&["output.probes.0={name: 'a', position: 2}"], "outside the domain"),
        (&["output.probes.0={name: 'alpha_air', position: 1}"], "a column"),
        (&["output.probes=[{name: 'a', position: 0}, {name: 'A', position: 1}]"], "Rename"),
        (&["output.lines.0={name: 'a', from: 1, to: 1}"], "no length"),
    ];
    for (sets, words) in faults {
        assert_refused(read(TUBE, sets), &[words]);
    }
}

#[test]
fn no_name_can_leave_a_folder_or_break_a_file() {
    let long = "a".repeat(101);
    for name in [
        "", "..", "../a", "/a", "a\\b", "C:a", "a,b", "a\"b", "<a>", "a&b", "a\nb", "=1", "-a",
        "a.", "NUL.txt", &long,
    ] {
        let quoted = serde_json::Value::from(name);
        for key in ["name", "fluids.1.name", "output.probes.0.name", "output.lines.0.name"] {
            let recorders =
                "output={probes: [{name: 'a', position: 0}], lines: [{name: 'a', from: 0, to: 1}]}";
            assert_refused(read(TUBE, &[recorders, &format!("{key}={quoted}")]), &["the name `"]);
        }
    }
    assert_eq!(tube(&["description=<b> & ../"]).description, "<b> & ../");
}

#[test]
fn what_f32_cannot_hold_is_left_to_f64() {
    for (set, key) in [
        ("regions.0.density=1e-40", "regions[0]"),
        ("regions.0.pressure=1e39", "regions[0]"),
        ("regions.0.velocity=1e15", "regions[0]"),
        ("regions.0.density=exp(-100*x)", "regions[0]: in cell ("),
        ("regions.1.pressure=-599999999", "regions[1]"),
        ("fluids.0.gamma=1.00000001", "fluids[0].gamma"),
        ("fluids.1.p_inf=1e38", "fluids[1]"),
        ("time.end=1e-40", "time"),
        ("domain.upper=1e-40", "domain"),
    ] {
        let case = tube(&[set]);
        assert_refused(case.check_precision(Precision::F32), &[key, "--precision f64"]);
        case.check_precision(Precision::F64).unwrap();
    }
}
