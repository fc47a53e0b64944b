use super::*;
use crate::case::plan::Format;
use crate::grid::Boundary;
use twofluid_physics::catalog::METHODS;

fn square(more: &[&str]) -> Case {
    let domain = "domain={lower: [0, 0], upper: [1, 1], cells: [4, 4]}";
    tube(&[&[domain, "regions.1.lower=[0, 0]", "regions.1.upper=[0.3, 1]"], more].concat())
}

#[test]
fn defaults_follow_the_dimension_and_the_geometry() {
    let (line, ring) = (tube(&[]), square(&["domain.geometry=axisymmetric"]));
    assert_eq!((line.scheme.cfl, ring.scheme.cfl), (0.5, 0.4));
    assert_eq!(line.output.formats, [Format::Png, Format::Csv]);
    assert_eq!(ring.output.formats, [Format::Png, Format::Vti]);
    assert_eq!(
        ring.boundaries[..2],
        [[Boundary::Outflow; 2], [Boundary::Symmetry, Boundary::Outflow]]
    );
    assert_eq!((line.start(), &line.output.times[..]), (0.0, &[1.0][..]));
}

#[test]
fn what_the_scheme_leaves_out_is_chosen_to_fit_the_rest() {
    let model = |sets| tube(sets).scheme.method.model;
    assert_eq!(model(&[]), "basic");
    assert_eq!(model(&["domain.geometry=spherical"]), "able");
    assert_eq!(model(&["scheme.solver=two"]), "able");
    assert_eq!(
        tube(&["scheme={cfl: 0.2, solver: 'one'}"]).chosen_for_user,
        [
            "model",
            "reconstruction",
            "sharpening",
            "weak_faces",
            "shock_fix",
            "interface_fix",
            "mixture_fix",
            "low_mach"
        ]
    );

    let real = Case::from_json(TUBE).unwrap();
    assert_eq!(real.scheme.method.model, "transport");
    assert!(METHODS.iter().all(|method| !method.reconstructions.is_empty()));
}

#[test]
fn snapshot_times_rise_to_the_end() {
    let times = |sets| tube(sets).output.times;
    assert_eq!(times(&["output.every=0.1", "time.end=0.4"]), [0.1, 0.2, 0.3, 0.4]);
    assert_eq!(
        times(&["output={every: 0.1, initial: true}", "time={start: -0.3, end: 0.05}"]),
        [-0.3, -0.2, -0.1, 0.0, 0.05]
    );
    assert_eq!(times(&["output.times=[0.5, 1, 0, 0.5]"]), [0.0, 0.5, 1.0]);
    assert_eq!(times(&["output.every=1e-4"]).len(), 10_000);
}

#[test]
fn a_case_with_every_kind_of_key_reads_back() {
    let case = square(&[
        "fluids.0.cv=717.5",
        "boundaries.y=periodic",
        "regions.2={shape: 'where', condition: 'x > 0.7 + y/9', shock: {mach: 3, direction: [-1, 0], ahead: 0}}",
        "regions.3={shape: 'circle', center: [0.5, '1/3'], radius: 0.2, pressure: '1 + y', \
            fluids: {Air: {alpha: 'x', density: 1}, water: {density: 2, velocity: [1, 'x']}}}",
        "output={every: 0.3, history_every: 5, probes: [{name: 'p', position: [0.1, 1]}], \
            lines: [{name: 'l', from: [0, 0], to: [1, 0]}], formats: ['npz', 'npz']}",
    ]);
    let again = read(&case.to_json(), &[]).unwrap();
    assert_eq!(
        (&again.output, again.scheme, &again.fluids),
        (&case.output, case.scheme, &case.fluids)
    );
    assert!(cells(&case).all(|cell| parts(&again, cell) == parts(&case, cell)));
    assert_eq!((again.same_problem(&case), again.chosen_for_user.len()), (Ok(()), 0));
    assert_eq!(case.output.probes[0].position, [0.1, 1.0, 0.5]);
    assert_eq!((case.output.history_every, case.output.formats), (Some(5), vec![Format::Npz]));
}

#[test]
fn resuming_names_the_first_key_that_differs() {
    let compared = |sets| tube(sets).same_problem(&tube(&[]));
    assert_eq!(
        compared(&["description=longer", "time.end=2", "output.every=0.5", "scheme.cfl=0.5"]),
        Ok(())
    );
    for (set, message) in [
        (&["regions.1.density=999"], "`regions[1].density` differs: 999.0 against 1000.0"),
        (&["domain.cells=20"], "`domain.cells` differs: [20] against [10]"),
        (&["time.start=-1"], "`time.start` differs: -1.0 against 0.0"),
        (&["regions.1.lower=null"], "`regions[1].lower` differs: absent against [0.0]"),
    ] {
        assert_eq!(compared(set), Err(message.into()));
    }
}

#[test]
fn the_catalog_sets_the_limit_on_fluids() {
    static METHODS: &[Method] = &[BASIC, Method { model: "wide", max_fluids: 3, ..BASIC }];
    let with_oil = |key: &str, value: &str| {
        let sets = [("fluids.2", "{name: 'oil', eos: 'ideal', gamma: 2}"), (key, value)];
        let sets = sets.map(|(key, value)| (key.into(), value.into()));
        Case::build(Document::parse("tube.json", "tube", TUBE)?, &sets, METHODS)
    };
    assert_refused(with_oil("scheme.model", "basic"), &["fluids: ", "at most 2", "`wide/one`"]);

    let mixture = |air: &str, water: &str| {
        let fluids = format!("air: {{{air} density: 1}}, water: {{{water} density: 9}}");
        let fluids = format!("{{{fluids}, oil: {{density: 5}}}}");
        with_oil("regions.1", &format!("{{shape: 'all', pressure: 1, fluids: {fluids}}}"))
    };
    let case = mixture("alpha: 0.5,", "alpha: 0.375,").unwrap();
    let alphas: Vec<_> = parts(&case, [0; 3])[0].1.0.iter().map(|phase| phase.alpha).collect();
    assert_eq!((case.scheme.method.model, alphas), ("wide", vec![0.5, 0.375, 0.125]));
    assert_refused(mixture("alpha: 0.5,", ""), &["regions[1].fluids", "Only one"]);
    assert_refused(mixture("alpha: 0.5,", "alpha: 0.75,"), &["sum to 1.25"]);
}
