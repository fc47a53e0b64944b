//! Each scheme in smooth flow, against its equations in quasi-linear form.

use super::setup::*;
use crate::catalog::Reconstruction;
use crate::point::{Phase, Point, TwoFluidPoint};

/// α₁, and then each fluid's ρ, u, v and p.
type Values = [f64; 9];

fn to_point(w: Values) -> TwoFluidPoint {
    let phase = |alpha, at: usize| Phase {
        alpha,
        density: w[at],
        velocity: [w[at + 1], w[at + 2], 0.0],
        pressure: w[at + 3],
    };
    Point([phase(w[0], 1), phase(1.0 - w[0], 5)])
}

fn to_values(Point([a, b]): TwoFluidPoint) -> Values {
    let ([u_a, v_a, _], [u_b, v_b, _]) = (a.velocity, b.velocity);
    [a.alpha, a.density, u_a, v_a, a.pressure, b.density, u_b, v_b, b.pressure]
}

fn plus(a: Values, factor: f64, b: Values) -> Values {
    std::array::from_fn(|n| a[n] + factor * b[n])
}

/// ∂w/∂t at `x`. The faces' area grows at the relative rate `widening`.
fn rates(setup: &Setup, field: &dyn Fn(f64) -> Values, x: f64, widening: f64) -> Values {
    let w = field(x);
    let slope = plus(field(x + 1e-4), -1.0, field(x - 1e-4)).map(|change| change / 2e-4);
    let (alphas, at) = ([w[0], 1.0 - w[0]], [1, 5]);
    let moduli = [0, 1].map(|k| setup.laws[k].bulk_modulus(w[at[k]], w[at[k] + 3]));
    let divergence = at.map(|at| slope[at + 1] + widening * w[at + 1]);

    // Material derivatives: of α, and of each fluid's ln ρ, u and p.
    let (alpha, strain, force, pressure);
    if setup.model() == "baer-nunziato" && w[0] < 1.0 {
        alpha = 0.0;
        strain = [-divergence[0], -divergence[1] + (w[6] - w[2]) * slope[0] / alphas[1]];
        force = [-(slope[4] + (w[4] - w[8]) * slope[0] / w[0]) / w[1], -slope[8] / w[5]];
        pressure = [moduli[0] * strain[0], moduli[1] * strain[1]];
    } else {
        force = [-slope[4] / to_point(w).density(); 2];
        if matches!(setup.model(), "transport" | "four-equation") {
            // Both fluids are compressed alike, and weigh in by α ∂(ρe)/∂p.
            let weights = [0, 1].map(|k| {
                let energy = |pressure| setup.laws[k].internal_energy(w[at[k]], pressure);
                alphas[k] * (energy(1.0) - energy(0.0))
            });
            let sum = weights[0] * moduli[0] + weights[1] * moduli[1];
            pressure = [-sum / (weights[0] + weights[1]) * divergence[0]; 2];
            (alpha, strain) = (0.0, [-divergence[0]; 2]);
        } else {
            // Each fluid follows its own isentrope, which gives Wood's modulus.
            pressure = [-divergence[0] / (alphas[0] / moduli[0] + alphas[1] / moduli[1]); 2];
            strain = moduli.map(|modulus| pressure[0] / modulus);
            alpha = -w[0] * (divergence[0] + strain[0]);
        }
    }
    let mut rates = [alpha - w[2] * slope[0]; 9];
    for k in 0..2 {
        for (n, material) in [w[at[k]] * strain[k], force[k], 0.0, pressure[k]].iter().enumerate() {
            rates[at[k] + n] = material - w[at[k] + 1] * slope[at[k] + n];
        }
    }
    rates
}

/// The solution at x = 0 by the midpoint rule, with an error of order t³.
fn reference(setup: &Setup, field: &dyn Fn(f64) -> Values, time: f64, widening: f64) -> Values {
    let midway = |x| plus(field(x), 0.5 * time, rates(setup, field, x, widening));
    plus(field(0.0), time, rates(setup, &midway, 0.0, widening))
}

/// A curved profile in which every variable is monotone.
fn profile(setup: &Setup, alpha: f64, speed: f64, x: f64) -> Values {
    let s = x + 0.4 * x * x;
    let alpha = if alpha == 1.0 { 1.0 } else { alpha + 0.3 * s };
    let mut point = mixture(alpha, [1.3 + 0.9 * s, 0.8], [speed + 0.7 * s, 0.3 - s], 1.1 + 0.8 * s);
    point.0[1].density -= 0.2 * s;
    if setup.scheme.method.solver == "evilin" && alpha < 1.0 {
        point.0[1].velocity = [speed + 0.25 - 0.4 * s, 0.5 * s, 0.0];
        point.0[1].pressure = 0.8 + 0.5 * s;
    }
    to_values(setup.consistent(point))
}

/// The middle cell's values after each of `steps` steps, on cells of width `h`.
fn run(
    setup: &Setup,
    field: &dyn Fn(f64) -> Values,
    h: f64,
    step: Step,
    steps: i32,
) -> Vec<Values> {
    // The ends are too far away to reach the middle.
    let half = steps * 2 * setup.equations.stages(1).len() as i32;
    let step = Step { radius: step.radius.map(|(n, r)| (n, r / h - f64::from(half))), ..step };
    let mut cells: Vec<_> =
        (-half..=half).map(|i| setup.encode(to_point(field(f64::from(i) * h)))).collect();
    let advance = |_| {
        cells = setup.advance(&cells, step);
        to_values(setup.decode(&cells[half as usize]))
    };
    (0..steps).map(advance).collect()
}

#[test]
fn a_short_step_follows_the_equations_in_plane_and_radial_flow() {
    for setup in catalog() {
        for (speed, power) in [(0.4, 0), (-3.9, 0), (3.9, 1), (-0.6, 2)] {
            if power > 0 && !setup.scheme.method.takes_radius {
                continue;
            }
            let (field, h) = (|x| profile(&setup, 0.4, speed, x), 1e-6);
            let step = Step { radius: (power > 0).then_some((power, 1.7)), ..Step::of(0.1) };
            let change = plus(run(&setup, &field, h, step, 1)[0], -1.0, field(0.0));
            let expected = rates(&setup, &field, 0.0, f64::from(power) / 1.7);
            assert_close(&change.map(|d| d / (0.1 * h)), &expected, 1e-4, (&setup, speed));
        }
    }
}

#[test]
fn the_error_of_a_step_falls_at_the_order_of_the_scheme() {
    for setup in catalog().filter(|setup| setup.laws[0] != LIQUID && setup.laws[1] != LIQUID) {
        // The other schemes are only of first order in a mixture.
        let in_mixture = setup.model() != "six-equation"
            && matches!(setup.scheme.method.solver, "osher" | "hllc" | "evilin");
        let (alpha, variables) = if in_mixture { (0.4, 0..9) } else { (1.0, 1..5) };
        let field = |x| profile(&setup, alpha, 0.4, x);
        // The second step is measured, because GRP starts with zero slopes.
        let [coarse, fine] = [0.01, 0.005].map(|h| {
            let found = run(&setup, &field, h, Step::of(0.2), 2);
            let exact = [1.0, 2.0].map(|n| reference(&setup, &field, n * 0.2 * h, 0.0));
            let error = plus(plus(found[1], -1.0, found[0]), -1.0, plus(exact[1], -1.0, exact[0]));
            error[variables.clone()].iter().map(|error| error.abs()).sum::<f64>()
        });
        let order =
            if setup.scheme.reconstruction == Reconstruction::FirstOrder { 1.0 } else { 2.0 };
        assert!((coarse / fine).log2() - 1.0 > order - 0.1, "{setup:?}: {coarse:e} {fine:e}");
    }
}
