//! The generalized Riemann problem, against conditions that its exact solution satisfies.

use super::setup::assert_close;
use crate::models::energy_splitting::derivative::{FaceState, solve_grp};
use crate::real::{Vector, pair};
use crate::record::Record;
use crate::riemann::exact::{Gas, star};
use crate::variables::mixture::Mixture;

/// ρ, u and p.
type Values = [f64; 3];

/// The state at the face and its time derivative, in the left gas and in the right one.
fn solve(gamma: [f64; 2], states: [Values; 2], slopes: [Values; 2]) -> [[Values; 2]; 2] {
    let mixture = |[density, u, pressure]: Values| Mixture {
        velocity: Vector([u, 0.0]),
        mass: pair(density, 0.0),
        pressure,
        alpha: 0.0,
    };
    let sides = [0, 1].map(|k| FaceState {
        state: mixture(states[k]),
        slope: mixture(slopes[k]),
        source: Record::zero(),
    });
    let gases = [0, 1].map(|k| Gas::new(states[k][0], states[k][1], states[k][2], gamma[k], 0.0));
    solve_grp(sides, gases, &star(&gases[0], &gases[1], 0.0, true))
        .map(|side| [side.state, side.rate].map(|w| [w.density(), w.velocity[0], w.pressure]))
}

/// ∂w/∂t from ∂w/∂x, by the Euler equations.
fn rate(gamma: f64, [rho, u, p]: Values, [rho_x, u_x, p_x]: Values) -> Values {
    [-u * rho_x - rho * u_x, -u * u_x - p_x / rho, -u * p_x - gamma * p * u_x]
}

/// The inverse of [`rate`].
fn slope(gamma: f64, [rho, u, p]: Values, [rho_t, u_t, p_t]: Values) -> Values {
    let u_x = (p_t / rho - u * u_t) / (u * u - gamma * p / rho);
    [-(rho_t + rho * u_x) / u, u_x, -rho * (u_t + u * u_x)]
}

#[test]
fn the_jump_conditions_hold_along_both_shocks_and_the_contact() {
    let (gamma, states) = ([1.4, 1.9], [[1.2, 1.1, 0.9], [1.5, -0.3, 1.3]]);
    let slopes = [[0.9, -0.7, 0.5], [-0.4, 0.8, 1.1]];
    let solutions = solve(gamma, states, slopes);
    let mut at_contact = Vec::new();
    for k in 0..2 {
        let ([inner, inner_rate], outer) = (solutions[k], states[k]);
        let inner_slope = slope(gamma[k], inner, inner_rate);
        at_contact.push([1, 2].map(|n| inner_rate[n] + inner[1] * inner_slope[n]));
        let speed = (inner[0] * inner[1] - outer[0] * outer[1]) / (inner[0] - outer[0]);
        let defects = |time: f64| {
            let on_shock = |w: Values, w_t: Values, w_x: Values| {
                [0, 1, 2].map(|n| w[n] + time * (w_t[n] + speed * w_x[n]))
            };
            let a = on_shock(outer, rate(gamma[k], outer, slopes[k]), slopes[k]);
            let b = on_shock(inner, inner_rate, inner_slope);
            let volume_drop = 1.0 / a[0] - 1.0 / b[0];
            let energy_gain = (b[2] / b[0] - a[2] / a[0]) / (gamma[k] - 1.0);
            [
                (b[1] - a[1]).powi(2) - (b[2] - a[2]) * volume_drop,
                energy_gain - 0.5 * (a[2] + b[2]) * volume_drop,
            ]
        };
        assert_close(&defects(1e-6), &[0.0; 2], 1e-10, k);
    }
    assert_close(&at_contact[0], &at_contact[1], 1e-12, "contact");
}

/// In isentropic flow with γ = 3, u + c and u − c each obey Burgers' equation.
#[test]
fn rarefactions_with_a_gamma_of_three_follow_burgers_equation() {
    // On the isentrope p = ρ³/3, c = ρ.
    let state = |c: f64, u: f64| [c, u, c.powi(3) / 3.0];
    let (c_x, u_x) = ([0.9, -0.4], [-0.2, 0.8]);
    for shift in [0.0, 0.9] {
        let (c, u) = ([1.3, 1.1], [0.1 + shift, 0.9 + shift]);
        let slopes = [0, 1].map(|k| [c_x[k], u_x[k], c[k] * c[k] * c_x[k]]);
        let [[_, found], _] = solve([3.0; 2], [0, 1].map(|k| state(c[k], u[k])), slopes);
        let forward = -(u[0] + c[0]) * (u_x[0] + c_x[0]);
        // Within a transonic rarefaction, u − c stays zero at the face.
        let backward = -(u[1] - c[1]).min(0.0) * (u_x[1] - c_x[1]);
        assert_close(
            &[found[1] + found[0], found[1] - found[0]],
            &[forward, backward],
            1e-12,
            shift,
        );
    }
}
