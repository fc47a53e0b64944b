//! Each command's results, messages and exit status.

use super::*;
use serde_json::json;

#[test]
fn the_main_job_leaves_pictures_data_and_a_summary() {
    let desk = Desk::new();
    let answer = desk.expect(0, "run helium-bubble --cells 80x20 --backend gpu");
    assert!(answer.out.is_empty() && answer.err.contains("gpu in f32"), "{}", answer.err);
    let summary = desk.summary("out/helium-bubble");
    assert_eq!(
        [&summary["status"], &summary["backend"], &summary["precision"]],
        ["finished", "gpu", "f32"]
    );
    assert_eq!(
        [&summary["cells"], &summary["time"], &summary["fallbacks"]],
        [&json!([80, 20]), &json!(245e-6), &json!(0)]
    );
    let snapshots = summary["snapshots"].as_array().unwrap();
    let times: Vec<_> =
        snapshots.iter().map(|snapshot| snapshot["time"].as_f64().unwrap()).collect();
    assert_eq!(times, [32e-6, 52e-6, 62e-6, 72e-6, 82e-6, 102e-6, 230e-6, 245e-6]);
    for stem in ["density", "schlieren", "pressure", "alpha"] {
        let bytes = desk.read(format!("out/helium-bubble/{stem}_0007.png"));
        let mut picture = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; picture.output_buffer_size().unwrap()];
        assert!(picture.next_frame(&mut pixels).unwrap().width > 600);
    }
    // The case as run is itself a case, and gives the same run.
    desk.expect(0, "run out/helium-bubble/case.json --backend gpu --out again --quiet");
    assert!(desk.last_fields("again") == desk.last_fields("out/helium-bubble"));
}

/// One of `by_dimension`, unless a body would then be too thin.
fn coarse_cells(case: &serde_json::Value, by_dimension: [&str; 3]) -> String {
    let own = case["domain"]["cells"].as_array().unwrap();
    if case["bodies"].is_null() {
        return by_dimension[own.len() - 1].into();
    }
    let counts: Vec<_> =
        own.iter().map(|count| (count.as_u64().unwrap() / 4).to_string()).collect();
    counts.join("x")
}

#[test]
fn every_bundled_case_passes_check_as_printed() {
    let desk = Desk::new();
    let list = desk.expect(0, "cases").out;
    assert!(list.lines().count() >= 5);
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let text = desk.expect(0, &format!("cases {name}")).out;
        std::fs::write(desk.path("mine.json"), &text).unwrap();
        let cells = coarse_cells(&serde_json::from_str(&text).unwrap(), ["200", "40x20", "16x8x8"]);
        let answer = desk.expect(0, &format!("check mine.json --backend cpu --cells {cells}"));
        assert!(
            ["scheme ", "memory ", "steps "].iter().all(|line| answer.out.contains(line)),
            "{}",
            answer.out
        );
    }
}

#[test]
fn the_list_of_cases_fits_the_terminal_and_keeps_whole_names() {
    let desk = Desk::new();
    let list = |columns: &str| {
        Answer::from(desk.command(PROGRAM, "cases").env("COLUMNS", columns).output().unwrap()).out
    };
    let (wide, narrow) = (list("500"), list("40"));
    assert_eq!(list("80"), wide);
    assert!(wide.starts_with("helium-bubble "));
    for (whole, cut) in wide.lines().zip(narrow.lines()) {
        assert!(cut.chars().count() <= 40, "{cut}");
        assert_eq!(whole.split(' ').next(), cut.split(' ').next());
    }
}

#[test]
fn check_names_the_limit_on_the_time_step_and_warns_of_a_very_long_run() {
    let check = |more: &str| Desk::new().expect(0, &format!("check --backend cpu {more}"));
    let plain = check("lid-driven-cavity");
    assert!(plain.out.contains("limit    acoustic") && plain.err.is_empty(), "{}", plain.err);
    let syrup = check("lid-driven-cavity --set fluids.0.viscosity=10");
    assert!(syrup.out.contains("limit    viscous") && syrup.err.contains("warning: the viscous"));
    assert!(check("couette-flow --cells 200x200").out.contains("limit    thermal"));
    assert!(
        check("drop-at-rest --set physics.surface_tension=10").out.contains("limit    capillary")
    );
}

#[test]
fn materials_are_listed_and_check_prints_the_boiling_point() {
    let desk = Desk::new();
    let list = desk.expect(0, "materials").out;
    assert!(list.contains("\ncopper ") && list.contains("gamma 1.187"), "{list}");
    let answer = desk.expect(0, "check vapour-bubble --backend cpu");
    assert!(answer.out.contains("boiling  the boiling point of water is 372."), "{}", answer.out);
}

#[test]
fn bad_input_is_refused_before_any_work() {
    let desk = Desk::new();
    let refusals = [
        ("run helium-buble", "helium-bubble"),
        ("run no-reflection --set scheme.clf=0.3", "cfl"),
        ("run no-reflection --set scheme.cfl", "scheme.cfl=0.3"),
        ("run no-reflection --cells many", "400x100"),
        ("run no-reflection --threads 0", "--threads"),
        ("run no-reflection --device no-such-card", "matches no adapter"),
        ("run no-reflection --backend cpu --device 0", "--device"),
        ("run no-reflection --resume", "nothing to resume"),
        ("run helium-bubble --backend cpu --precision f64 --cells 65000x65000", "--cells"),
        ("validate no-such-paper", "kreeft-koren"),
    ];
    for (arguments, cure) in refusals {
        let answer = desk.expect(2, arguments);
        assert!(answer.err.contains(cure), "{arguments}: {}", answer.err);
        assert!(!desk.path("out").exists(), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn without_an_adapter_gpu_is_refused_and_auto_takes_the_cpu() {
    let desk = Desk::new();
    let run = |arguments| {
        let mut command = desk.command(PROGRAM, arguments);
        Answer::from(
            command
                .env("VK_ICD_FILENAMES", "none.json")
                .env("VK_DRIVER_FILES", "none.json")
                .output()
                .unwrap(),
        )
    };
    let refused = run("run no-reflection --backend gpu");
    assert!(refused.code == Some(2) && refused.err.contains("no GPU adapter"), "{}", refused.err);
    let ran = run("run no-reflection");
    assert!(ran.code == Some(0) && ran.err.contains("backend  cpu"), "{}", ran.err);
}

#[test]
fn a_folder_with_results_needs_overwrite_which_keeps_other_files() {
    let desk = Desk::new();
    desk.expect(0, "run no-reflection --out o --set output.every=0.005");
    std::fs::write(desk.path("o/notes.txt"), "mine").unwrap();
    assert!(desk.expect(2, "run no-reflection --out o").err.contains("--overwrite"));
    desk.expect(2, "run no-reflection --out o --overwrite --set regions.0.density=-1");
    assert!(desk.path("o/fields_0003.csv").exists(), "a refused run removes nothing");
    desk.expect(0, "run no-reflection --out o --overwrite");
    assert!(!desk.path("o/fields_0003.csv").exists() && desk.read("o/notes.txt") == b"mine");
}

#[test]
fn compare_judges_backends_and_folders() {
    let desk = Desk::new();
    let answer = desk.expect(0, "compare r22-bubble --cells 60x16");
    assert!(
        ["L1", "L2", "L∞", "cell (", "within tolerance"]
            .iter()
            .all(|text| answer.out.contains(text)),
        "{}",
        answer.out
    );
    assert!(desk.path("out/r22-bubble-compare/difference_density.png").exists());
    assert!(
        desk.expect(1, "compare r22-bubble --cells 60x16 --steps 50 --tolerance 1e-12")
            .out
            .contains("OUT OF")
    );
    assert!(
        desk.expect(0, "compare no-reflection --precision f64").out.contains("1e-11 is allowed")
    );

    desk.expect(0, "run no-reflection --out a --backend cpu");
    desk.expect(0, "run no-reflection --out b --backend reference");
    desk.expect(0, "run no-reflection --out c --backend cpu --set scheme.reconstruction=minmod");
    desk.expect(0, "compare a b");
    desk.expect(1, "compare a c");
    desk.expect(2, "compare a");
}

#[test]
fn compare_passes_on_a_short_run_of_every_bundled_case() {
    let desk = Desk::new();
    for name in desk.expect(0, "cases").out.lines().map(|line| line.split(' ').next().unwrap()) {
        let case: serde_json::Value =
            serde_json::from_str(&desk.expect(0, &format!("cases {name}")).out).unwrap();
        let cells = coarse_cells(&case, ["48", "48x16", "24x12x12"]);
        let answer = desk.expect(0, &format!("compare {name} --cells {cells} --steps 10"));
        // In these, one rounding of the energy to f32 is more of the pressure than is allowed.
        let needs_f64 = ["air-wolfram", "liquid-gas-tube"].contains(&name);
        let is_slow = answer.out.contains("the flow is so slow");
        assert_eq!(
            answer.out.contains("gpu in f64"),
            needs_f64 || is_slow,
            "{name}\n{}",
            answer.out
        );
    }
    let slow = desk.expect(
        1,
        "compare lid-driven-cavity --cells 48x16 --steps 10 --precision f32 --overwrite",
    );
    assert!(slow.out.contains("the flow is so slow"), "{}", slow.out);
    let in_f32 = desk.expect(1, "compare air-wolfram --cells 48 --steps 10 --precision f32");
    assert!(
        in_f32.out.contains("f32's limit") && !in_f32.out.contains("gpu in f64"),
        "{}",
        in_f32.out
    );
}

#[test]
fn validate_exits_by_its_verdict() {
    let answer = Desk::new().expect(0, "validate translating-interface --backend cpu --quiet");
    assert!(answer.out.contains("density error"), "{}", answer.out);
    let answer = Desk::new().expect(1, "validate no-reflection --backend cpu --quiet");
    assert!(answer.out.contains("no-reflection: density right"), "{}", answer.out);
    let printed = Desk::new().expect(1, "validate no-reflection --backend cpu --no-shock-fix");
    assert_ne!(printed.out, answer.out);
}

#[test]
fn the_small_commands_give_what_they_promise() {
    let desk = Desk::new();
    assert!(desk.expect(0, "devices").out.contains("f64"));
    assert!(desk.expect(0, "completions bash").out.contains("--backend"));
    assert_eq!(desk.expect(0, "schema").out, include_str!("../../case.schema.json"));
    desk.expect(0, "shaders helium-bubble --out s");
    assert!(desk.read("s/stage.spv").starts_with(&0x0723_0203_u32.to_le_bytes()));
    assert!(
        String::from_utf8(desk.read("s/stage.wgsl"))
            .unwrap()
            .contains("const GAMMA = vec2<real>(1.4, 1.648);")
    );
    let timings: serde_json::Value =
        serde_json::from_str(&desk.expect(0, "bench --cells 64x16 --steps 3 --json").out).unwrap();
    assert_eq!(
        [&timings["timings"][0]["backend"], &timings["timings"][1]["backend"]],
        ["cpu", "gpu"]
    );
    assert_eq!(timings["timings"][1]["steps"], 3);
    let table = desk.expect(0, "bench --cells 64x16 --steps 3 --backend cpu").out;
    assert!(
        table.contains("| Cell-steps a second ") && table.contains("| Copy bandwidth"),
        "{table}"
    );
}

#[test]
fn validate_draws_a_papers_figures_and_a_page_that_shows_them() {
    let desk = Desk::new();
    desk.expect(0, "validate lei-li --figures figures --cells 24 --backend cpu --quiet");
    let page = String::from_utf8(desk.read("figures/index.html")).unwrap();
    for number in ["1", "3", "5", "7", "8", "10-helium", "12", "13"] {
        let name = format!("lei-li-fig-{number}.png");
        assert!(
            page.contains(&name) && desk.read(format!("figures/{name}")).starts_with(b"\x89PNG")
        );
    }
    let refusal = desk.expect(2, "validate toro-1 --figures figures").err;
    assert!(refusal.contains("shyue: shock-water-air"), "{refusal}");
}
