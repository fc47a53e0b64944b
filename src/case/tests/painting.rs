use super::*;
use std::f64::consts::PI;
use twofluid_physics::point::Phase;

/// Water of some shape, in air that fills the unit line, square or cube.
fn water(shape: &str, cells: &[usize], more: &[&str]) -> Case {
    let (lower, upper) = (vec![0; cells.len()], vec![1; cells.len()]);
    let domain = format!("domain={{lower: {lower:?}, upper: {upper:?}, cells: {cells:?}}}");
    let region = format!("regions.1={{{shape}, fluid: 'water', density: 1000, pressure: 1e5}}");
    tube(&[&[&*domain, &*region], more].concat())
}

#[test]
fn an_edge_on_a_face_leaves_both_cells_pure() {
    // 3 × 0.1 is not 0.3 in floating point.
    for shape in [
        "shape: 'box', upper: [0.3]",
        "shape: 'where', condition: 'x < 0.3'",
        "shape: 'sphere', center: [0], radius: 0.3",
    ] {
        let case = water(shape, &[10], &[]);
        let absent = Phase { alpha: 0.0, density: 0.0, velocity: [0.0; 3], pressure: 1e5 };
        let pure = |density| Phase { alpha: 1.0, density, ..absent };
        assert_eq!(parts(&case, [2, 0, 0]), [(1.0, Point([absent, pure(1000.0)].into()))]);
        assert_eq!(parts(&case, [3, 0, 0]), [(1.0, Point([pure(1.0), absent].into()))]);
    }
}

#[test]
fn a_box_is_exact_in_every_cell() {
    let case =
        water("shape: 'box', lower: [0.13, 0.21, 0.52], upper: [0.77, 0.4, 0.55]", &[10; 3], &[]);
    assert_close(second_share(&case, [1, 2, 5]), 0.7 * 0.9 * 0.3, 1e-13);
    assert_close(second_volume(&case), 0.64 * 0.19 * 0.03, 1e-13);
}

#[test]
fn regions_that_meet_inside_a_cell_cover_it() {
    let rest = "fluid: 'air', density: 1, pressure: 1";
    for (first, second, area) in [
        ("shape: 'box', lower: [0.33, 0]", "shape: 'box', upper: [0.33, 1]", 0.33),
        ("shape: 'where', condition: 'y > 0.33'", "shape: 'where', condition: 'y < 0.33'", 0.33),
        (
            "shape: 'where', condition: 'x*x + y*y > 0.25'",
            "shape: 'circle', center: [0, 0], radius: 0.5",
            PI / 16.0,
        ),
    ] {
        let case = water(second, &[10, 10], &[&format!("regions.0={{{first}, {rest}}}")]);
        assert_close(second_volume(&case), area, 1e-5);
    }
}

#[test]
fn a_later_region_takes_its_share_from_the_one_it_covers() {
    let hole = "regions.2={shape: 'sphere', center: [0.5, 0.5], radius: 0.29, fluid: 'air', density: 2, pressure: 1}";
    let ring = water("shape: 'sphere', center: [0.5, 0.5], radius: 0.3", &[16, 16], &[hole]);
    assert_close(second_volume(&ring), PI * (0.09 - 0.0841), 1e-4);
}

#[test]
fn a_ball_has_its_volume_and_its_symmetries() {
    let condition = "shape: 'where', condition: '(x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2 < 0.37^2'";
    for shape in ["shape: 'sphere', center: [0.5, 0.5, 0.5], radius: 0.37", condition] {
        let case = water(shape, &[14; 3], &[]);
        assert_close(second_volume(&case), PI * 0.37_f64.powi(3) / 0.75, 1e-4);
        for [i, j, k] in cells(&case) {
            let share = second_share(&case, [i, j, k]);
            for image in [[13 - i, j, k], [j, i, k], [k, j, i]] {
                assert!((second_share(&case, image) - share).abs() < 1e-12, "{image:?}");
            }
            assert_close(parts(&case, [i, j, k]).iter().map(|part| part.0).sum(), 1.0, 1e-15);
        }
    }
}

#[test]
fn a_wavy_interface_gives_each_column_its_integral() {
    let case = water("shape: 'where', condition: 'y < 0.4 + 0.1*sin(2*pi*x)'", &[20, 20], &[]);
    let integral = |x: f64| 0.4 * x - 0.05 / PI * (2.0 * PI * x).cos();
    for i in 0..20 {
        let area: f64 = (0..20).map(|j| second_share(&case, [i, j, 0]) / 400.0).sum();
        assert_close(area, integral((i + 1) as f64 / 20.0) - integral(i as f64 / 20.0), 2e-5);
    }
}

#[test]
fn a_shape_within_one_cell_is_found() {
    let case =
        water("shape: 'where', condition: 'hypot(x - 0.52, y - 0.57) < 0.015'", &[10, 10], &[]);
    assert_close(second_volume(&case), PI * 0.015 * 0.015, 0.02);
}

#[test]
fn shares_are_weighted_by_the_radius() {
    let core = |geometry| second_volume(&water("shape: 'box', upper: [0.37]", &[4], &[geometry]));
    assert_close(core("domain.geometry=cylindrical"), PI * 0.37 * 0.37, 1e-14);
    assert_close(core("domain.geometry=spherical"), PI * 0.37_f64.powi(3) / 0.75, 1e-14);
    let ball = water(
        "shape: 'sphere', center: [0.5, 0], radius: 0.37",
        &[8, 8],
        &["domain.geometry=axisymmetric"],
    );
    assert_close(second_volume(&ball), PI * 0.37_f64.powi(3) / 0.75, 2e-5);
}

#[test]
fn expressions_are_taken_at_the_centre_of_an_uncut_cell() {
    let case = tube(&["regions.0.density=1 + x", "regions.0.velocity=2*x"]);
    let x = case.grid.center(0, 7);
    let [(share, ref point)] = parts(&case, [7, 0, 0])[..] else { panic!("the cell is cut") };
    assert_eq!((share, point.density(), point.velocity()), (1.0, 1.0 + x, [2.0 * x, 0.0, 0.0]));
    assert_eq!(case.state_at([x, 0.0, 0.0]), Some(point.clone()));
}

#[test]
fn a_state_is_never_taken_outside_its_region() {
    let sets = [
        "regions.1.density=1 + sqrt(0.3 - hypot(x, y))",
        "regions.0.density=1 + sqrt(hypot(x, y) - 0.3)",
    ];
    let case = water("shape: 'sphere', center: [0, 0], radius: 0.3", &[37, 41], &sets);
    assert!(case.check_painting().is_ok());
}

#[test]
fn a_mixture_keeps_each_fluid_in_its_place() {
    let case = tube(&["regions.0={shape: 'all', pressure: 5, velocity: 1, fluids: \
        {water: {density: 900, velocity: -2, pressure: 7}, air: {alpha: 'min(2*x, 1)', density: 2}}}"]);
    let air = Phase { alpha: 0.75, density: 2.0, velocity: [1.0, 0.0, 0.0], pressure: 5.0 };
    let water = Phase { alpha: 0.25, density: 900.0, velocity: [-2.0, 0.0, 0.0], pressure: 7.0 };
    assert_eq!(case.state_at([0.375, 0.0, 0.0]), Some(Point([air, water].into())));
    let pure = [Phase { alpha: 1.0, ..air }, Phase { alpha: 0.0, density: 0.0, ..air }];
    assert_eq!(case.state_at([0.9, 0.0, 0.0]), Some(Point(pure.into())));
}

#[test]
fn a_bad_painted_value_names_its_line_key_and_cell() {
    let scan = |from, to| read(&TUBE.replace(from, to), &[]).unwrap().check_painting();
    let density = |to| scan(r#""density": 1,"#, to);
    assert_refused(
        density(r#""density": "0.6 - x","#),
        &["tube.json:9: regions[0].density", "cell (6) at x = 6.5", "above 0"],
    );
    assert_refused(
        density(r#""density": "sqrt(0.6 - x)","#),
        &["regions[0].density", "cell (6)", "NaN"],
    );
    assert_refused(
        scan(r#""all""#, r#""box", "lower": [0.31]"#),
        &["tube.json:8: regions:", "cell (3)", "no region covers"],
    );
    assert_refused(
        scan(r#""all""#, r#""where", "condition": "log(0.8 - x) < 9""#),
        &["regions[0].condition", "cell (8)", "NaN"],
    );
    let mixture = r#""fluids": {"air": {"alpha": "x", "density": 1}, "water": {"alpha": 0.65, "density": 1}}"#;
    assert_refused(
        scan(r#""fluid": "air", "density": 1"#, mixture),
        &["regions[0].fluids", "cell (4)", "sum to 1.1"],
    );
    assert_eq!(tube(&[r#"regions.0.shape=box"#, "regions.0.lower=0.5"]).state_at([0.4; 3]), None);
}

#[test]
fn a_cell_tries_only_the_regions_near_it_and_misses_none() {
    let mut random = twofluid_physics::random::Random::seeded(12);
    for cells in [&[3000][..], &[90, 70], &[24, 20, 22]] {
        let mut regions = vec!["{shape: 'all', fluid: 'air', density: 1, pressure: 1}".to_owned()];
        let size = 1.5 / cells[0] as f64;
        for index in 0..150 {
            // Many edges lie on faces.
            let at: Vec<_> =
                cells.iter().map(|&n| random.below(2 * n) as f64 / (2 * n) as f64).collect();
            let upper: Vec<_> = at.iter().map(|low| low + size).collect();
            let squares = at.iter().zip(["x", "y", "z"]).map(|(at, x)| format!("({x} - {at})^2"));
            let squares = squares.collect::<Vec<_>>().join(" + ");
            let shape = match index % 3 {
                0 => format!("'sphere', center: {at:?}, radius: {size}"),
                1 => format!("'box', lower: {at:?}, upper: {upper:?}"),
                _ => format!("'where', condition: '{squares} < {size}^2'"),
            };
            let density = index + 2;
            regions
                .push(format!("{{shape: {shape}, fluid: 'air', density: {density}, pressure: 1}}"));
        }
        let case = water("shape: 'all'", cells, &[&format!("regions=[{}]", regions.join(","))]);
        let (all, mut tried): (Vec<_>, _) = ((0..regions.len() as u32).collect(), 0);
        for cell in (0..case.grid.cell_count()).map(|number| case.grid.cell(number)) {
            let mut expected = Vec::new();
            let painted = case.painting.paint_with(&all, cell, |_, share, point| {
                expected.push((share, point));
                Ok(())
            });
            assert!(painted.is_ok() && parts(&case, cell) == expected, "{cell:?} of {cells:?}");
            tried += case.painting.near(cell).len();
        }
        assert!(tried <= 5 * case.grid.cell_count(), "{tried} on {cells:?}");
    }
}
