//! Output with three fluids.

use super::*;
use crate::output::data::{Codec, npz};
use crate::output::draw_differences;
use crate::output::history::History;
use crate::output::picture::{Quantity, Scene, Sensitivity, Source};
use std::fs;
use twofluid_physics::fluid::Fluid;

const F64: Precision = Precision::F64;

fn with_oil(mut case: Case) -> Case {
    case.fluids.push(Fluid::inviscid("oil", case.fluids[0].eos));
    case
}

#[test]
fn a_record_has_every_fluid_in_its_tables_pictures_and_data_files() {
    let case = with_oil(bubble(&[
        ("output.formats", "[png,csv,vti,npz]"),
        ("output.probes", r#"[{"name":"gauge","position":[0,0]}]"#),
        ("output.lines", r#"[{"name":"cut","from":[0,0],"to":[0.08,0]}]"#),
    ]));
    let dir = tempfile::tempdir().unwrap();
    let (mut recorder, snapshot) = (begin(dir.path(), &case, F64), varied(&case, F64, 1));
    let mut sample = sample(&case, &snapshot);
    (sample.totals.mass[2], sample.totals.volume[2]) = (7.0, 9.0);
    recorder.record_history(sample).unwrap();
    recorder.write_snapshot(&snapshot, None).unwrap();
    recorder.finish(&status(Outcome::Finished, 1, F64)).unwrap();
    drop(recorder);

    let entry = |file: &str, column: &str| -> f64 {
        let text = fs::read_to_string(dir.path().join(file)).unwrap();
        let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
        rows[1][rows[0].iter().position(|&name| name == column).unwrap()].parse().unwrap()
    };
    assert_eq!([entry("history.csv", "mass_oil"), entry("history.csv", "volume_oil")], [7.0, 9.0]);
    let oil = snapshot.field("alpha_oil").unwrap();
    assert_eq!(entry("probes.csv", "gauge:alpha_oil"), oil[Sampling::new(&case).cells()[0]]);
    let mut line =
        npz::Reader::new(fs::File::open(dir.path().join("xt_cut.npz")).unwrap()).unwrap();
    assert_eq!(line.numbers("alpha_oil").unwrap()[0], oil[Sampling::new(&case).cells()[1]]);
    for codec in [Codec::Csv, Codec::Vti, Codec::Npz] {
        let mut read = painted(&case, F64, |_, _| 0.0);
        codec.read(&dir.path().join(codec.file_name(0)), &mut read).unwrap();
        assert_eq!(read.field("alpha_oil").unwrap(), oil, "{codec:?}");
    }

    let folder = Folder::open(dir.path(), Opening::Add).unwrap();
    draw_differences(&folder, &case, ("a", &snapshot), ("b", &snapshot)).unwrap();
    let report = fs::read_to_string(dir.path().join("report.html")).unwrap();
    assert!(
        ["fluids", "alpha_oil"]
            .iter()
            .all(|name| report.contains(&format!("data-field=\"{name}\"")))
    );
    for name in [
        "fluids_0000.png",
        "alpha_0000.png",
        "alpha-fluid2_0000.png",
        "difference_alpha-fluid2.png",
    ] {
        assert!(dir.path().join(name).is_file(), "{name}");
    }
    folder.clear().unwrap();
    assert!(listing(dir.path()).is_empty());
}

#[test]
fn every_plot_of_a_history_shows_the_third_fluid() {
    let probe = ("output.probes", r#"[{"name":"gauge","position":[0,0]}]"#);
    let case = with_oil(on_grid(bubble(&[probe]), &[5], &[1.0]));
    let plots = |growth: f64| -> Vec<_> {
        let mut history = History::new(&case);
        for step in 0..2 {
            let oil = growth * step as f64;
            let snapshot =
                painted(&case, F64, |name, _| if name == "alpha_oil" { oil } else { 1.0 });
            let mut sample = Sample { step, time: time_of(step), ..sample(&case, &snapshot) };
            sample.totals.volume[2] = oil;
            history.record(sample).unwrap();
        }
        history.plots("case", F64).collect()
    };
    let (still, growing) = (plots(0.0), plots(1.0));
    assert_eq!(still.len(), 3);
    for ((name, still), (_, growing)) in still.iter().zip(&growing) {
        assert!(still.pixels() != growing.pixels(), "{name}");
    }
}

#[test]
fn the_third_fluid_has_its_own_outline_and_schlieren_scale() {
    let case = with_oil(on_grid(bubble(&[]), &[90, 2], &[90.0, 2.0]));
    // Interfaces at x = 30 and 60, a jump of 30% in the oil at 75, and of 0.5% in the helium at 45.
    let snapshot = painted(&case, F64, |name, [x, ..]| {
        let (fluid, density) = match x {
            ..30.0 => ("air", 1.2),
            ..60.0 => ("helium", if x < 45.0 { 0.201 } else { 0.2 }),
            _ => ("oil", if x < 75.0 { 1040.0 } else { 800.0 }),
        };
        match name.split_once('_') {
            Some(("alpha", own)) => f64::from(own == fluid),
            Some((_, own)) if own != fluid => 0.0,
            _ => density,
        }
    });
    let scene = Scene::new(&case).outlining(&snapshot);
    let schlieren = Quantity::Schlieren(Sensitivity::of(&scene, &snapshot));
    let row = Source::new(&scene, &snapshot, &schlieren).along([0; 3], 90);
    assert!([45, 60, 75].iter().all(|&i| row[i] < 0.1 && row[i - 7] == 1.0), "{row:?}");
    let outline = scene.map(&snapshot, &schlieren).panels.remove(0).outline;
    let count = |x: f64| outline.iter().filter(|segment| segment[0][0] == x).count();
    // The second interface bounds both the helium and the oil.
    assert!(count(30.0) > 0 && count(60.0) == 2 * count(30.0));
}

#[test]
fn each_of_eight_fluids_fills_its_share_of_the_map_in_a_colour_of_its_own() {
    let mut case = on_grid(bubble(&[]), &[8, 2], &[8.0, 2.0]);
    case.fluids = (0..8).map(|k| Fluid::inviscid(&k.to_string(), case.fluids[0].eos)).collect();
    let snapshot =
        painted(&case, F64, |name, [x, ..]| f64::from(name == format!("alpha_{}", x as usize)));
    let image = Scene::new(&case).map(&snapshot, &Quantity::Fluids).draw(None);
    let ([width, height], pixels) = (image.size(), image.pixels());
    let row = pixels.chunks(width).nth(height / 2).unwrap();
    let bands = row.chunk_by(|a, b| a == b).filter(|band| (140..=160).contains(&band.len()));
    let colors: std::collections::BTreeSet<_> =
        bands.map(|band| band[0]).filter(|&color| color != [255; 3]).collect();
    assert_eq!(colors.len(), 8);
}
