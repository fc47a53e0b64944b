//! The fluids that some cells hold.

use super::model::Multimaterial;
use super::saturation::PhaseChange;
use crate::eos::tangent::Law;
use crate::fluid::MAX_FLUIDS;
use crate::real::Real;
use std::ops::Range;

impl Multimaterial {
    /// For cells that hold only this fluid.
    #[inline(always)]
    pub fn pure(&self, fluid: usize) -> Present<'_, 1> {
        Present { model: self, fluids: [fluid], count: 1, is_plain: false }
    }

    /// The same for the fluid of [`Self::as_plain`].
    #[inline(always)]
    pub fn plain(&self) -> Present<'_, 1> {
        Present { is_plain: true, ..self.pure(0) }
    }

    /// For cells that hold at most the fluids whose bits are set. `N` is two if that is their count, or
    /// else [`MAX_FLUIDS`].
    #[inline(always)]
    pub fn mixed<const N: usize>(&self, mut bits: u32) -> Present<'_, N> {
        bits &= (1 << self.count) - 1;
        let mut present = Present {
            model: self,
            fluids: [0; N],
            count: bits.count_ones() as usize,
            is_plain: false,
        };
        for k in present.each() {
            present.fluids[k] = bits.trailing_zeros() as usize;
            bits &= bits - 1;
        }
        present
    }

    pub(super) fn all(&self) -> Present<'_, MAX_FLUIDS> {
        self.mixed(u32::MAX)
    }

    /// Those bits, with the fluids that phase change may add.
    #[inline(always)]
    pub fn with_other_phase(&self, bits: u32) -> u32 {
        let pair = self.phase_change.as_ref().map_or(0, PhaseChange::bits);
        if bits & pair == 0 { bits } else { bits | pair }
    }
}

/// Some of a case's fluids, numbered from zero. With `N` = 1 there is one, and it fills the cell.
#[derive(Clone, Copy)]
pub struct Present<'a, const N: usize> {
    pub model: &'a Multimaterial,
    fluids: [usize; N],
    count: usize,
    /// Whether the compiler knows that the law is linear.
    pub(super) is_plain: bool,
}

impl<const N: usize> Present<'_, N> {
    #[inline(always)]
    pub fn each(&self) -> Range<usize> {
        0..if N <= 2 { N } else { self.count.min(N) }
    }

    /// Its number in the case.
    #[inline(always)]
    pub fn fluid(&self, k: usize) -> usize {
        self.fluids[k] % MAX_FLUIDS
    }

    #[inline(always)]
    pub(super) fn law(&self, k: usize) -> &Law {
        &self.model.laws[self.fluid(k)]
    }

    /// A volume fraction as the compiler can best know it.
    #[inline(always)]
    pub(super) fn fraction<T: Real>(alpha: T) -> T {
        if N == 1 { T::one() } else { alpha }
    }

    #[inline(always)]
    pub(super) fn sum<T: Real>(&self, term: impl Fn(usize) -> T) -> T {
        let mut sum = term(0);
        for k in 1..self.each().end {
            sum = sum + term(k);
        }
        sum
    }

    /// In each lane, the first fluid that has the largest value.
    #[inline(always)]
    pub(super) fn largest<T: Real>(&self, value: impl Fn(usize) -> T) -> [T::Mask; N] {
        let (mut most, mut chosen) = (value(0), [T::mask(false); N]);
        for k in self.each() {
            most = most.max(value(k));
        }
        let mut is_open = T::mask(true);
        for k in self.each() {
            chosen[k] = is_open & value(k).at_least(most);
            is_open = is_open & !chosen[k];
        }
        chosen
    }
}

/// Loops over the fluids that are present, as `sum!(self, k => term)`.
macro_rules! sum {
    ($present:expr, $k:ident => $term:expr) => {
        $present.sum(
            #[inline(always)]
            |$k| $term,
        )
    };
}
pub(super) use sum;
