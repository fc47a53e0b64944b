//! Short runs against the exact solution of a Riemann problem.

use super::setup::*;
use crate::catalog::METHODS;
use crate::fluid::Eos;

#[test]
fn every_method_reaches_the_star_state_of_sods_tube() {
    const CELLS: usize = 40;
    // The two fluids are the same gas, so Toro's values for Sod's problem apply.
    let twin = Eos::Ideal { gamma: 1.4, cv: Some(0.9) };
    for setup in METHODS.iter().map(|method| Setup::new(method, [AIR, twin])) {
        let [on_left, on_right] =
            if setup.scheme.method.two_velocities { [0.4; 2] } else { [1.0, 0.0] };
        let left = setup.encode(mixture(on_left, [1.0; 2], [0.0; 2], 1.0));
        let right = setup.encode(mixture(on_right, [0.125; 2], [0.0; 2], 0.1));
        let mut cells = [vec![left; 16], vec![right; CELLS - 16]].concat();
        // In cell widths. The shock travels 1.752 times as far.
        let mut remaining: f64 = 11.0;
        while remaining > 0.0 {
            let rate = |cell: &Vec<f64>| {
                setup
                    .equations
                    .check(cell, Some([1.0, 0.0, 0.0]))
                    .unwrap_or_else(|| panic!("{setup:?}"))
            };
            let step = remaining.min(0.45 / cells.iter().map(rate).fold(0.0, f64::max));
            cells = setup.advance(&cells, Step::of(step));
            remaining -= step;
        }
        let [inner, outer, ahead] = [22, 31, 39].map(|i| setup.decode(&cells[i]));
        let found =
            [inner, outer].map(|star| [star.pressure() / 0.30313, star.velocity()[0] / 0.92745]);
        assert_close(&found.concat(), &[1.0; 4], 0.05, &setup);
        assert_close(&[ahead.pressure() / 0.1, outer.density() / 0.26557], &[1.0; 2], 0.05, &setup);
    }
}
