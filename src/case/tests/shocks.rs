use super::*;
use twofluid_physics::point::TwoFluidPoint;

const TAIT: &str = "fluids.1={name: 'water', eos: 'tait', gamma: 7, b: 3e8, \
                    reference_density: 1000, reference_pressure: 1e5}";

/// The states ahead of and behind a shock that runs to the right.
fn jump(ahead: &str, strength: &str, more: &[&str]) -> [TwoFluidPoint; 2] {
    let ahead = format!("regions.0={{shape: 'all', {ahead}}}");
    let behind =
        format!("regions.1={{shape: 'box', upper: 0.5, shock: {{{strength}, direction: 1}}}}");
    let case = tube(&[&[&*ahead, &*behind], more].concat());
    [0.9, 0.1].map(|x| case.state_at([x, 0.0, 0.0]).unwrap().two_fluids())
}

/// The speed that conserves mass, having checked that it conserves momentum.
fn shock_speed([ahead, behind]: [TwoFluidPoint; 2]) -> f64 {
    let flow = |point: TwoFluidPoint| point.density() * point.velocity()[0];
    let speed = (flow(behind) - flow(ahead)) / (behind.density() - ahead.density());
    let momentum = |point: TwoFluidPoint| {
        point.pressure() + point.density() * (point.velocity()[0] - speed).powi(2)
    };
    assert_close(momentum(behind), momentum(ahead), 1e-11);
    speed
}

#[test]
fn mach_2_in_air_gives_the_tabulated_ratios() {
    let [_, behind] = jump("fluid: 'air', density: 1.4, pressure: 1, velocity: 3", "mach: 2", &[]);
    assert_close(behind.pressure(), 4.5, 1e-14);
    assert_close(behind.density(), 1.4 * 8.0 / 3.0, 1e-14);
    assert_close(behind.velocity()[0], 3.0 + 1.25, 1e-14);
    assert_eq!(behind.0.map(|phase| phase.alpha), [1.0, 0.0]);
}

#[test]
fn mach_1_22_gives_the_state_of_the_bubble_cases() {
    let typed = Case::load("helium-bubble").unwrap();
    let region = "{shape: 'box', lower: [0.04, 0], shock: {mach: 1.22, direction: [-5, 0]}}";
    let [typed, found] = [&typed, &typed.with("regions.1", region).unwrap()]
        .map(|case| case.state_at([0.06, 0.01, 0.0]).unwrap());
    assert_close(found.density(), typed.density(), 1e-5);
    assert_close(found.pressure(), typed.pressure(), 1e-5);
    assert_close(found.velocity()[0], typed.velocity()[0], 1e-5);
}

#[test]
fn stiffened_and_noble_abel_shocks_conserve_energy() {
    let gas = "fluids.1={name: 'water', eos: 'noble-abel', gamma: 1.3, covolume: 5e-4}";
    type Law = fn(f64, f64) -> f64;
    let stiffened: [Law; 2] =
        [|rho, p| (p + 4.4 * 6e8) / (3.4 * rho), |rho, p| 4.4 * (p + 6e8) / rho];
    let noble_abel: [Law; 2] =
        [|rho, p| p * (1.0 / rho - 5e-4) / 0.3, |rho, p| 1.3 * p / (rho * (1.0 - 5e-4 * rho))];
    for (sets, [energy, sound_squared]) in [(&[][..], stiffened), (&[gas][..], noble_abel)] {
        let states = jump("fluid: 'water', density: 1000, pressure: 1e7", "mach: 3", sets);
        let speed = shock_speed(states);
        assert_close(speed, 3.0 * sound_squared(1000.0, 1e7).sqrt(), 1e-12);
        let [ahead, behind] = states.map(|point| {
            let (rho, p) = (point.density(), point.pressure());
            energy(rho, p) + p / rho + 0.5 * (point.velocity()[0] - speed).powi(2)
        });
        assert_close(behind, ahead, 1e-12);
    }
}

#[test]
fn a_tait_shock_gives_the_state_that_shyue_prints() {
    let ahead = "fluid: 'water', pressure: 1e5";
    let states = jump(ahead, "pressure: 2e9", &[TAIT]);
    assert_close(states[1].density(), 1337.61, 1e-4);
    assert_close(states[1].velocity()[0], 710.525, 1e-4);
    let mach = shock_speed(states) / (7.0 * 3.001e8 / 1000.0_f64).sqrt();
    assert_close(jump(ahead, &format!("mach: {mach}"), &[TAIT])[1].pressure(), 2e9, 1e-12);
}

#[test]
fn a_mixture_follows_each_fluids_hugoniot() {
    let ahead = "pressure: 1e5, fluids: {air: {alpha: 0.5, density: 50}, water: {density: 1000}}";
    let states = jump(ahead, "pressure: 4.605e8", &[]);
    let [air, water] = states[1].0;
    let alone =
        |fluid| jump(&format!("pressure: 1e5, {fluid}"), "pressure: 4.605e8", &[])[1].density();
    assert_close(air.density, alone("fluid: 'air', density: 50"), 1e-14);
    assert_close(water.density, alone("fluid: 'water', density: 1000"), 1e-14);
    assert_close(air.mass() / water.mass(), 0.05, 1e-14);
    assert_close(air.alpha + water.alpha, 1.0, 1e-15);

    let wood = (525.0 * (0.5 / 1.4e5 + 0.5 / (4.4 * 6.001e8_f64))).powf(-0.5);
    for mach in [1.01, 2.0, 300.0] {
        assert_close(shock_speed(jump(ahead, &format!("mach: {mach}"), &[])), mach * wood, 1e-10);
    }
}

#[test]
fn a_shock_can_converge_and_take_its_own_state_ahead() {
    let case = tube(&[
        "domain={lower: [0, 0], upper: [1, 1], cells: [4, 4]}",
        "regions.1={shape: 'where', condition: 'hypot(x, y) > 0.5', shock: \
            {mach: 2, direction: ['-x', '-y'], ahead: {fluid: 'air', density: 1.4, pressure: 1}}}",
    ]);
    let [u, v, _] = case.state_at([0.6, 0.8, 0.0]).unwrap().velocity();
    assert_close(u, -0.6 * 1.25, 1e-14);
    assert_close(v, -0.8 * 1.25, 1e-14);
}

#[test]
fn an_impossible_shock_is_refused() {
    for (shock, words) in [
        ("mach: 0.5, direction: 1, ahead: 0", ["shock.mach", "at least 1"]),
        ("pressure: 5, direction: 1, ahead: 0", ["shock.pressure", "cannot lower"]),
        ("mach: 2, pressure: 1e6, direction: 1, ahead: 0", ["regions[2].shock", "either"]),
        ("mach: 2, direction: 0, ahead: 0", ["shock.direction", "zero"]),
        ("mach: 2, direction: 1", ["shock.ahead", "the 2 regions before"]),
        ("mach: 2, direction: 1, ahead: 2", ["shock.ahead", "the 2 regions before"]),
        ("mach: 1e200, direction: 1, ahead: 0", ["regions[2].shock", "beyond floating point"]),
    ] {
        assert_refused(
            read(TUBE, &[&format!("regions.2={{shape: 'all', shock: {{{shock}}}}}")]),
            &words,
        );
    }
    assert_refused(
        read(TUBE, &["regions.1.shock={mach: 2, direction: 1}"]),
        &["regions[1].fluid", "shock.ahead"],
    );

    let link = |ahead| {
        format!(
            "regions.{}={{shape: 'all', shock: {{mach: '1+x', direction: 1, ahead: {ahead}}}}}",
            ahead + 1
        )
    };
    let chain: Vec<_> = (0..17).map(link).collect();
    assert_refused(
        read(TUBE, &chain.iter().map(String::as_str).collect::<Vec<_>>()),
        &["at most 16"],
    );
}
