use super::*;
use crate::fallbacks::Fallbacks;
use crate::output::data::npz;
use crate::output::{Redraw, SavedRun};
use std::fs;
use std::ops::RangeInclusive;

const F32: Precision = Precision::F32;
const PROBE: (&str, &str) = ("output.probes", r#"[{"name":"gauge 1","position":[0.08,0]}]"#);
const LINE: (&str, &str) = ("output.lines", r#"[{"name":"cut","from":[0.08,0],"to":[0,0.04]}]"#);

/// A sample at every step, and a snapshot at every tenth.
fn record(recorder: &mut Recorder, case: &Case, steps: RangeInclusive<u64>) {
    for step in steps {
        let snapshot = varied(case, F32, step);
        recorder.record_history(sample(case, &snapshot)).unwrap();
        if step % 10 == 0 {
            recorder.write_snapshot(&snapshot, None).unwrap();
            recorder.save(&status(Outcome::Running, step, F32)).unwrap();
        }
    }
}

fn resume(path: &Path, case: &Case, step: u64) -> Recorder {
    let folder = Folder::open(path, Opening::Add).unwrap();
    Recorder::resume(folder, case, &varied(case, F32, 0), &status(Outcome::Running, step, F32))
        .unwrap()
}

#[test]
fn a_resumed_record_is_the_unbroken_one() {
    let case = bubble(&[PROBE, LINE, ("output.formats", "[vti,npz]")]);
    let [whole, broken] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for (dir, last) in [(&whole, 20), (&broken, 40)] {
        let mut recorder = begin(dir.path(), &case, F32);
        record(&mut recorder, &case, 0..=last);
        recorder.finish(&status(Outcome::Finished, last, F32)).unwrap();
    }
    let mut recorder = resume(broken.path(), &case, 10);
    assert!(!broken.path().join("report.html").exists());
    record(&mut recorder, &case, 10..=20);
    std::thread::spawn(move || recorder.finish(&status(Outcome::Finished, 20, F32)))
        .join()
        .unwrap()
        .unwrap();

    assert_eq!(listing(broken.path()), listing(whole.path()));
    for name in listing(whole.path()) {
        let [ours, theirs] = [&broken, &whole].map(|dir| fs::read(dir.path().join(&name)).unwrap());
        assert!(ours == theirs, "{name}");
    }
}

#[test]
fn a_probe_added_on_resuming_has_no_past() {
    let (dir, sets) = (tempfile::tempdir().unwrap(), [PROBE, ("output.formats", "[npz]")]);
    record(&mut begin(dir.path(), &bubble(&sets), F32), &bubble(&sets), 0..=10);
    let case =
        bubble(&sets).with("output.probes.1", r#"{"name":"late","position":[0,0]}"#).unwrap();
    record(&mut resume(dir.path(), &case, 10), &case, 11..=20);
    let text = fs::read_to_string(dir.path().join("probes.csv")).unwrap();
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((rows.len(), rows[0][2], rows[0][10]), (22, "gauge 1:density", "late:density"));
    assert_eq!(rows[1][2].parse(), Ok(varied(&case, F32, 0).field("density").unwrap()[39] as f32));
    assert!(rows[11][10] == "NaN" && rows[12][10] != "NaN");
}

#[test]
fn a_long_run_keeps_a_bounded_and_even_diagram() {
    let (dir, case) = (tempfile::tempdir().unwrap(), on_grid(bubble(&[]), &[5], &[1.0]));
    let mut recorder = begin(dir.path(), &case, F32);
    for step in 0..=9001 {
        recorder.record_history(sample(&case, &varied(&case, F32, step))).unwrap();
    }
    recorder.save(&status(Outcome::Finished, 9001, F32)).unwrap();
    let mut archive = npz::Reader::new(fs::File::open(dir.path().join("xt.npz")).unwrap()).unwrap();
    let (steps, densities) =
        (archive.numbers("step").unwrap(), archive.numbers("density").unwrap());
    assert!((500..=1000).contains(&steps.len()));
    assert_eq!((steps[0], steps[steps.len() - 1]), (0.0, 9001.0));
    assert!(steps.windows(2).all(|pair| pair[1] - pair[0] <= 20.0));
    assert_eq!(densities[35..40], varied(&case, F32, steps[7] as u64).field("density").unwrap());
}

#[test]
fn the_summary_and_the_report_tell_of_a_failure_in_plain_text() {
    let (dir, case) = (tempfile::tempdir().unwrap(), bubble(&[("description", r#""<b>&</b>""#)]));
    let mut recorder = begin(dir.path(), &case, F32);
    record(&mut recorder, &case, 0..=0);
    let fallbacks = Fallbacks { first_order: 1, fallback_flux: 2, shorter_step: 4 };
    let message = Some("p < 0".into());
    recorder.finish(&Status { message, fallbacks, ..status(Outcome::Failed, 0, F32) }).unwrap();

    let read = |name| fs::read_to_string(dir.path().join(name)).unwrap();
    let summary: serde_json::Value = serde_json::from_str(&read("summary.json")).unwrap();
    assert_eq!((&summary["status"], &summary["fallbacks"]), (&"failed".into(), &7.into()));
    assert_eq!(summary["snapshots"][0]["files"].as_array().unwrap().len(), 5);
    let report = read("report.html");
    assert!(
        report.contains("&lt;b&gt;&amp;") && report.contains("p &lt; 0") && !report.contains("<b>")
    );
    assert_eq!(report.matches("data:image/png").count(), 5);
}

#[test]
fn redrawing_animates_and_spares_the_runs_pictures() {
    let (dir, case) = (tempfile::tempdir().unwrap(), bubble(&[("output.formats", "[npz]")]));
    record(&mut begin(dir.path(), &case, F32), &case, 0..=10);
    let (run, out) = (SavedRun::open(dir.path()).unwrap(), dir.path().join("render"));
    let refusal = |request: Redraw, out| request.draw(&run, out).unwrap_err().to_string();
    assert!(refusal(Redraw::default(), dir.path()).contains("--overwrite"));
    let field = |name: &str| Redraw { fields: vec![name.into()], ..Redraw::default() };
    assert!(refusal(field("entropy"), &out).contains("vorticity"));
    assert!(
        refusal(Redraw { window: vec![[Some(1.0), None]], ..field("u") }, &out).contains("nothing")
    );
    assert!(!out.exists());

    let files =
        Redraw { animation: Some(10.0), width: Some(400), ..field("Vorticity") }.draw(&run, &out);
    assert_eq!(files.unwrap(), ["vorticity_0000.png", "vorticity_0001.png", "vorticity.gif"]);
    let decoder = gif::Decoder::new(fs::File::open(out.join("vorticity.gif")).unwrap()).unwrap();
    assert_eq!(decoder.into_iter().map(|frame| frame.unwrap().width).collect::<Vec<_>>(), [400; 2]);
}
