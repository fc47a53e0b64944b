//! A leaf's demand, plane by plane. A plane with its layer of ghost cells fits in one scratch row.

use crate::mesh::block::{Block, signed};
use crate::mesh::field::Field;
use crate::solver::cpu::kernels::Kernels;
use crate::solver::refinement::indicator::Demand;
use twofluid_kernels::{Known, Row, SCRATCH_PITCH, Scalar, TILE_WIDTH};
use twofluid_physics::refinement::indicator::Weights;

/// Three planes of primitives, and one of the indicator.
pub fn scratch_len<S>(kernels: &Kernels<S>) -> usize {
    (3 * kernels.sizes.primitive + 1) * SCRATCH_PITCH
}

/// # Safety
/// `rows` must have [`scratch_len`] numbers.
pub unsafe fn demand<S: Scalar>(
    kernels: &Kernels<S>,
    (field, strip): (&Field<S>, usize),
    leaf: &Block,
    weights: &Weights,
    rows: Row<S>,
) -> Demand {
    let (layout, [width, depth, height]) = (&field.layout, signed(leaf.cells));
    let margin = [0, 1, 2].map(|axis| isize::from(axis < layout.dims()));
    let [x, y, z] = layout.blocks.block(strip).in_block(signed(leaf.origin));
    let (pitch, length) = (width + 2, kernels.sizes.primitive * SCRATCH_PITCH);
    assert!(pitch * (depth + 2) <= TILE_WIDTH as isize);

    // Each points at the plane's first cell that is no ghost.
    let plane = |k: isize| {
        rows.wrapping_add(k.rem_euclid(3) as usize * length).wrapping_offset(1 + margin[1] * pitch)
    };
    let decode = |k: isize| {
        for j in -margin[1]..depth + margin[1] {
            let states = field.values[layout.index(strip, [x - 1, y + j, z + k])..].as_ptr();
            let into = plane(k).wrapping_offset(j * pitch - 1);
            unsafe {
                kernels.model.primitives(
                    (states.cast_mut(), layout.pitch),
                    into,
                    Known::nothing(pitch as usize),
                )
            };
        }
    };
    (-margin[2]..margin[2]).for_each(decode);

    let (mut demand, count) = (Demand::NONE, (pitch * depth - 2) as usize);
    let indicators = rows.wrapping_add(3 * length);
    for k in 0..height {
        decode(k + margin[2]);
        let along = |stride: isize| [-stride, 0, stride].map(|by| plane(k).wrapping_offset(by));
        let stencils = [along(1), along(pitch), [k - 1, k, k + 1].map(plane)];
        let [indicators, pressures] = unsafe {
            kernels.refinement.indicator(weights, &stencils[..layout.dims()], count, indicators);
            [indicators, plane(k).add(kernels.pressure_at * SCRATCH_PITCH)]
                .map(|row| std::slice::from_raw_parts(row, count))
        };
        let rows = indicators.chunks(pitch as usize).zip(pressures.chunks(pitch as usize));
        for (j, (indicators, pressures)) in rows.enumerate() {
            for (i, (&indicator, &pressure)) in
                indicators[..leaf.cells[0]].iter().zip(pressures).enumerate()
            {
                demand.include(leaf, [i, j, k as usize], indicator.into(), pressure.into());
            }
        }
    }
    demand
}
