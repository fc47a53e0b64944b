//! What the loops share: the model, and the choice of code by the fluids that a vector holds.

use crate::fluid_set::members;
use crate::lanes::Lanes;
use crate::rows::Row;
use std::marker::PhantomData;
use twofluid_physics::models::multimaterial::Multimaterial;

pub struct Loops<L> {
    pub model: Multimaterial,
    /// Where a carried row has these records, after the upper face state.
    pub interior: usize,
    pub lower: usize,
    pub face: usize,
    pub end: usize,
    pub lanes: PhantomData<fn() -> L>,
}

/// Evaluates `$body` for the one fluid that `$pure` gives, or else as a call for those of `$bits`.
macro_rules! for_present {
    ($self:ident, $pure:expr, $bits:expr, |$present:ident| $body:expr) => {
        match $pure {
            Some(fluid) => {
                let $present = $self.model.pure(fluid);
                $body
            }
            None => $crate::multimaterial::loops::for_mixture!($self, $bits, |$present| $body),
        }
    };
}

/// Most interfaces have two fluids, so those get code of their own.
macro_rules! for_mixture {
    ($self:ident, $bits:expr, |$present:ident| $body:expr) => {
        L::outlined(
            #[inline(always)]
            move || {
                let bits: u32 = $bits;
                if const { crate::lanes::is_common::<L>() } && bits.count_ones() == 2 {
                    let $present = $self.model.mixed::<2>(bits);
                    return $body;
                }
                L::outlined(
                    #[inline(always)]
                    move || {
                        let $present =
                            $self.model.mixed::<{ twofluid_physics::fluid::MAX_FLUIDS }>(bits);
                        $body
                    },
                )
            },
        )
    };
}

/// Evaluates a method of [`super::pure`] as a call of its own, for the case's components and the fluid's law.
macro_rules! pure_run {
    ($self:ident.$method:ident($fluid:ident, $($argument:expr),*)) => {
        match ($self.model.components, $self.model.is_plain($fluid)) {
            (2, true) => L::outlined(#[inline(always)] move || $self.$method::<2, true>($fluid, $($argument),*)),
            (2, false) => L::outlined(#[inline(always)] move || $self.$method::<2, false>($fluid, $($argument),*)),
            (_, true) => L::outlined(#[inline(always)] move || $self.$method::<3, true>($fluid, $($argument),*)),
            (_, false) => L::outlined(#[inline(always)] move || $self.$method::<3, false>($fluid, $($argument),*)),
        }
    };
}
pub(super) use {for_mixture, for_present, pure_run};

#[inline(always)]
pub fn only_fluid(bits: u32) -> Option<usize> {
    bits.is_power_of_two().then_some(bits.trailing_zeros() as usize)
}

impl<L: Lanes> Loops<L> {
    /// Where a state has any of this fluid, or NaN for it.
    #[inline(always)]
    pub unsafe fn holds(&self, state: Row<L::Scalar>, pitch: usize, fluid: usize) -> L::Mask {
        let model = &self.model;
        unsafe {
            let mut size = L::load(state.add(model.mass_at(fluid) * pitch)).abs()
                + L::load(state.add(model.state_alpha_at(fluid) * pitch)).abs();
            if let Some(index) = model.energy_at(fluid) {
                size = size + L::load(state.add(index * pitch)).abs();
            }
            !size.equals(L::zero())
        }
    }

    /// Those of the `candidates` that these states hold, as bits. Cells that hold nothing count as the first.
    #[inline(always)]
    pub unsafe fn fluids_in(
        &self,
        (state, pitch): (Row<L::Scalar>, usize),
        candidates: u32,
        live: L::Mask,
    ) -> u32 {
        if candidates.is_power_of_two() {
            return candidates;
        }
        let mut bits = 0;
        for fluid in members(candidates) {
            bits |= u32::from(L::any(live & unsafe { self.holds(state, pitch, fluid) })) << fluid;
        }
        bits.max(1)
    }

    /// As bits, the variables that states with these fluids use.
    #[inline(always)]
    pub fn variables_of(&self, fluids: u32) -> u32 {
        let model = &self.model;
        let energies = if model.energies() > 1 { fluids } else { 1 };
        let momentum = (1 << model.components) - 1;
        momentum
            | fluids << model.mass_at(0)
            | energies << model.pressure_at()
            | fluids << model.state_alpha_at(0)
    }
}
