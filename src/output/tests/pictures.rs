use super::*;
use crate::grid::Boundary;
use crate::output::draw::Interval;
use crate::output::picture::{Quantity, Scene, Sensitivity, Source, initial_fractions};
use crate::output::{draw_differences, draw_side_by_side};

#[test]
fn a_symmetry_side_is_mirrored_and_the_bubble_outlined() {
    let case = bubble(&[("domain.cells", "[160,45]")]);
    let scene = Scene::new(&case).outlining(&initial_fractions(&case).unwrap());
    let snapshot = painted(&case, Precision::F32, |_, [_, y, _]| y);
    let panel = scene.map(&snapshot, &Quantity::Field("v".into())).panels.remove(0);
    assert_eq!(panel.view[1], Interval::new(-0.0445, 0.0445));
    for span in &panel.rasters[0].spans[1] {
        let shown = span.sign * panel.rasters[0].at(0, span.index);
        assert!((shown - span.extent.middle()).abs() < 1e-8);
    }
    let points = panel.outline.as_flattened();
    assert!(points.iter().all(|[x, y]| (x.hypot(*y) - 0.025).abs() < 2e-4));
    assert!(points.iter().any(|[_, y]| *y < -0.024));
}

#[test]
fn a_weak_wave_shows_in_a_light_and_in_a_heavy_fluid() {
    let case = on_grid(bubble(&[]), &[100, 2], &[100.0, 2.0]);
    for (outer, inner) in [(1.2, 0.2), (1.2, 3.9), (1000.0, 1.2), (1.2e-9, 1e-6)] {
        // A jump of 30% at x = 10, the interface at 50, and a jump of 0.5% at 80.
        let snapshot = painted(&case, Precision::F32, |name, [x, ..]| match name {
            "alpha_air" => f64::from(x < 50.0),
            "alpha_helium" => f64::from(x > 50.0),
            "density" | "density_air" if x < 50.0 => outer * if x < 10.0 { 1.3 } else { 1.0 },
            "density" | "density_helium" if x > 50.0 => inner * if x < 80.0 { 1.005 } else { 1.0 },
            _ => 0.0,
        });
        let scene = Scene::new(&case);
        let schlieren = Quantity::Schlieren(Sensitivity::of(&scene, &snapshot));
        let row = Source::new(&scene, &snapshot, &schlieren).along([0; 3], 100);
        assert!([10, 50, 80].iter().all(|&i| row[i] < 0.1), "{outer} and {inner}");
        assert!([0, 30, 65, 99].iter().all(|&i| row[i] == 1.0), "{outer} and {inner}");
    }
}

#[test]
fn vorticity_is_that_of_a_rotation_and_wraps_round_periodic_sides() {
    let mut case = on_grid(bubble(&[]), &[8, 8], &[2.0, 1.0]);
    let snapshot =
        painted(&case, Precision::F64, |name, [x, y, _]| if name == "u" { -y } else { x });
    let row = |case: &Case| {
        Source::new(&Scene::new(case), &snapshot, &Quantity::Vorticity).along([0, 3, 0], 3)
    };
    assert_eq!(row(&case), [1.5, 2.0, 2.0]);
    case.boundaries[0] = [Boundary::Periodic; 2];
    assert_eq!(row(&case), [-2.0, 2.0, 2.0]);
}

#[test]
fn a_huge_grid_is_averaged_but_keeps_its_extremes() {
    let case = on_grid(bubble(&[]), &[10_001, 2], &[10_001.0, 2.0]);
    let snapshot = painted(&case, Precision::F32, |_, [x, ..]| if x == 7.5 { 6.0 } else { 1.0 });
    let panel =
        Scene::new(&case).map(&snapshot, &Quantity::Field("density".into())).panels.remove(0);
    assert_eq!(
        (panel.rasters[0].spans[0].len(), panel.coloring.range),
        (2001, Interval::new(1.0, 6.0))
    );
    assert!((panel.rasters[0].at(1, 0) - 2.0).abs() < 1e-12 && panel.rasters[0].at(2000, 0) == 1.0);
}

#[test]
fn odd_grids_and_values_give_pictures_of_a_sane_size() {
    let shapes: [(&[usize], &[f64], f64); 6] = [
        (&[1], &[1.0], 0.0),
        (&[50], &[1e-30], f64::NAN),
        (&[1, 1], &[1e20, 1e20], 1e300),
        (&[3000, 1], &[1.0, 1e-9], f64::INFINITY),
        (&[2, 300], &[1e-3, 5.0], -1e-300),
        (&[3, 4, 5], &[1.0, 2.0, 3.0], 1.0),
    ];
    for (cells, upper, value) in shapes {
        let case = on_grid(bubble(&[]), cells, upper);
        let snapshot = painted(&case, Precision::F64, |_, _| value);
        let scene = Scene::new(&case).outlining(&snapshot);
        let sizes: Vec<_> = scene
            .standard_pictures(&snapshot, None)
            .into_iter()
            .map(|(_, draw)| draw().size())
            .collect();
        assert_eq!(sizes.len(), if cells.len() == 1 { 1 } else { 4 });
        assert!(sizes.as_flattened().iter().all(|side| (300..4000).contains(side)), "{sizes:?}");
    }
}

#[test]
fn comparisons_leave_files_that_overwriting_clears() {
    for (cells, count) in [(&[20][..], 2), (&[8, 4], 7)] {
        let (dir, case) = (tempfile::tempdir().unwrap(), on_grid(bubble(&[]), cells, &[1.0; 2]));
        let [first, second] = [1, 2].map(|step| varied(&case, Precision::F32, step));
        let folder = Folder::open(dir.path(), Opening::Fresh).unwrap();
        let mut files = draw_differences(&folder, &case, ("a", &first), ("b", &second)).unwrap();
        files.extend(
            draw_side_by_side(&folder, &case, &[("a", &first), ("b", &second)], None).unwrap(),
        );
        files.sort();
        assert_eq!((files.len(), files), (count, listing(dir.path())));
        drop(folder);
        Folder::open(dir.path(), Opening::Overwrite).unwrap();
        assert!(listing(dir.path()).is_empty());
    }
}
