//! Sets of a case's fluids. Most cells hold one, and the multimaterial kernels skip the values of the rest.

use crate::lanes::Lanes;
use crate::rows::{MAX_LANES, SCRATCH_PITCH, Span};
use twofluid_physics::fluid::MAX_FLUIDS;

/// Bit `n` stands for fluid `n`. All values of a fluid outside a cell's or a row's set are zero.
pub type FluidSet = u8;

pub const ALL_FLUIDS: FluidSet = {
    assert!(MAX_FLUIDS <= FluidSet::BITS as usize);
    FluidSet::MAX
};

/// Points at the set of a row's first cell. Those of the next cells follow.
pub type SetRow = *mut FluidSet;

/// For cells that may hold any fluid. It must not be written to.
pub fn unknown_sets() -> SetRow {
    static SETS: [FluidSet; 2 * SCRATCH_PITCH] = [ALL_FLUIDS; 2 * SCRATCH_PITCH];
    SETS.as_ptr().cast_mut().wrapping_add(2 * MAX_LANES)
}

/// What is known of a row of states before it is decoded.
#[derive(Clone, Copy)]
pub struct Known {
    /// The cells that matter.
    pub cells: Span,
    pub sets: SetRow,
    /// The fluids that the row of primitives has held until now.
    pub stale: FluidSet,
}

impl Known {
    pub fn nothing(count: usize) -> Self {
        Self { cells: [0, count as isize], sets: unknown_sets(), stale: ALL_FLUIDS }
    }
}

/// The sets of a vector's cells, side by side.
#[derive(Clone, Copy, PartialEq)]
pub struct VectorSets(u128);

impl VectorSets {
    #[inline(always)]
    pub unsafe fn load<L: Lanes>(from: SetRow) -> Self {
        let mut sets = [0; MAX_LANES];
        unsafe { sets.as_mut_ptr().copy_from_nonoverlapping(from, L::WIDTH) };
        Self(u128::from_ne_bytes(sets))
    }

    /// Those of cells that each hold this fluid alone.
    #[inline(always)]
    pub fn only<L: Lanes>(fluid: usize) -> Self {
        let mut sets = [0; MAX_LANES];
        sets[..L::WIDTH].fill(1 << fluid);
        Self(u128::from_ne_bytes(sets))
    }

    #[inline(always)]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn union(self) -> FluidSet {
        [64, 32, 16, 8].into_iter().fold(self.0, |sets, half| sets | sets >> half) as FluidSet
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
