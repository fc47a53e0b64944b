//! Sets of a case's fluids. With many fluids most rows hold only a few, and the kernels skip the rest.

use crate::rows::Span;
use twofluid_physics::fluid::MAX_FLUIDS;

/// Bit `n` stands for fluid `n`. In a row, all values of a fluid outside its set are zero.
pub type FluidSet = u8;

pub const ALL_FLUIDS: FluidSet = {
    assert!(MAX_FLUIDS <= FluidSet::BITS as usize);
    FluidSet::MAX
};

/// What is known of a row of states before it is decoded.
#[derive(Clone, Copy)]
pub struct Known {
    /// The cells that matter.
    pub cells: Span,
    /// Those of them that hold at most `fluids`. The others may hold any.
    pub listed: Span,
    pub fluids: FluidSet,
    /// Those that the row of primitives has held until now.
    pub stale: FluidSet,
}

impl Known {
    pub fn nothing(count: usize) -> Self {
        Self { cells: [0, count as isize], listed: [0; 2], fluids: ALL_FLUIDS, stale: ALL_FLUIDS }
    }
}

/// The positions of the set bits, from the lowest.
#[inline(always)]
pub fn members(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lowest
        },
    )
}

/// As bits, the fluids of a set that a case with `count` fluids has. It is never empty.
#[inline(always)]
pub fn among(set: FluidSet, count: usize) -> u32 {
    (u32::from(set) & ((1 << count) - 1)).max(1)
}

/// As bits, the variables of a multimaterial state that cells with these fluids use.
#[inline(always)]
pub fn variables_of(fluids: u32, components: usize, count: usize, energies: usize) -> u32 {
    let own_energies = if energies > 1 { fluids } else { 1 };
    let per_fluid = fluids | own_energies << count | fluids << (count + energies);
    per_fluid << components | ((1 << components) - 1)
}
