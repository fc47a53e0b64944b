//! Work with sets of fluids. Most cells hold one, and the multimaterial kernels skip the values of the rest.

use crate::lanes::Lanes;
use crate::rows::{FluidSet, MAX_LANES, SetRow};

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
