//! SIMD vectors as [`Real`] numbers.

use crate::rows::{MAX_LANES, Row, SCRATCH_PITCH, Span};
use fearless_simd::prelude::*;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::mem::MaybeUninit;
use std::ops::{Add, Div, Mul, Neg, Sub};
use twofluid_physics::real::Real;
use twofluid_physics::record::Record;
use twofluid_physics::unrolled;

pub trait Lanes: Real + 'static {
    type Scalar: Copy + 'static;
    const WIDTH: usize;
    /// Each entry of a scratch row holds its own index, counted from the first cell.
    const INDICES: &[Self::Scalar; SCRATCH_PITCH];

    /// # Safety
    /// `WIDTH` values must be readable at `from`.
    unsafe fn load(from: *const Self::Scalar) -> Self;
    /// # Safety
    /// `WIDTH` values must be writable at `to`.
    unsafe fn store(self, to: *mut Self::Scalar);
    /// Runs `work` with this type's instruction set switched on.
    fn vectorized<R>(work: impl FnOnce() -> R) -> R;
    fn first(self) -> f64;
    fn largest(self) -> f64;
    /// Lane 0 is the lowest bit.
    fn mask_bits(mask: Self::Mask) -> u64;
}

/// A precision that has lanes.
pub trait Vectorized: Sized {
    type Lanes<I: Simd>: Lanes<Scalar = Self>;
}

impl Vectorized for f32 {
    type Lanes<I: Simd> = F32Lanes<I>;
}

impl Vectorized for f64 {
    type Lanes<I: Simd> = F64Lanes<I>;
}

/// An x86 processor without AVX2 is too rare to be worth the time to compile specialized loops.
pub const fn is_common<L: Lanes>() -> bool {
    size_of::<L>() > 16 || !cfg!(target_arch = "x86_64")
}

/// The proof that the processor has the instruction set `S`.
#[inline(always)]
fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: a token holds no data. Lanes over `S` are named only by `InstructionSet::dispatch`,
    // which has a real token.
    unsafe { std::mem::zeroed() }
}

/// A method of the closure, so that rustc compiles it with the closure's module. As a method of
/// the lanes, all models' code would share one unit, and compile on one core.
trait Outlined<R>: FnOnce() -> R + Sized {
    #[inline(never)]
    fn call_outlined<S: Simd>(self, result: &mut MaybeUninit<R>) {
        result.write(token::<S>().vectorize(self));
    }
}

impl<R, F: FnOnce() -> R> Outlined<R> for F {}

macro_rules! operators {
    ($Lanes:ident: $($Trait:ident $method:ident),*) => {$(
        impl<S: Simd> $Trait for $Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $Trait<f64> for $Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    )*};
}

macro_rules! lanes {
    ($Lanes:ident, $scalar:ident, $vector:ident, $mask:ident, exp: $exp_terms:literal, ln: $ln_terms:literal) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $Lanes<S: Simd>(S::$vector);

        operators!($Lanes: Add add, Sub sub, Mul mul, Div div);

        impl<S: Simd> Neg for $Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl<S: Simd> $Lanes<S> {
            const FRACTION_BITS: u32 = $scalar::MANTISSA_DIGITS - 1;
            const BIAS: f64 = ($scalar::MAX_EXP - 1) as f64;
            /// Added to a small number, this rounds it to a whole one in the lowest bits.
            const WHOLE: f64 = (1_u64 << Self::FRACTION_BITS) as f64;

            // The vectors' own methods of these names are not inlined.
            #[inline(always)]
            fn to_bits(self) -> <S::$vector as SimdFloat<S>>::Bits {
                self.0.bitcast()
            }
            #[inline(always)]
            fn from_bits(bits: <S::$vector as SimdFloat<S>>::Bits) -> Self {
                Self(bits.bitcast())
            }
        }

        impl<S: Simd> Real for $Lanes<S> {
            type Mask = S::$mask;
            const EPSILON: f64 = $scalar::EPSILON as f64;
            const MAX: f64 = $scalar::MAX as f64;
            const SKIPS_IDLE_WORK: bool = true;

            #[inline(always)]
            fn of(value: f64) -> Self {
                Self(S::$vector::splat(token(), value as $scalar))
            }
            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                Self(self.0.mul_add(factor.0, term.0))
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }
            #[inline(always)]
            fn abs(self) -> Self {
                Self(self.0.abs())
            }
            #[inline(always)]
            fn sign(self) -> Self {
                Self(Self::one().0.copysign(self.0))
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }
            #[inline(always)]
            fn exp(self) -> Self {
                let limit = Self::of((Self::BIAS - 1.0) * LN_2);
                let x = self.clamped(-limit, limit);
                let biased = x * LOG2_E + (Self::WHOLE + Self::BIAS);
                let power_of_two = Self::from_bits(biased.to_bits() << Self::FRACTION_BITS);
                exp_reduced(x, biased - (Self::WHOLE + Self::BIAS), $exp_terms) * power_of_two
            }
            #[inline(always)]
            fn ln(self) -> Self {
                let offset = Self::one().to_bits() - Self::of(FRAC_1_SQRT_2).to_bits();
                let biased = (self.to_bits() + offset) >> Self::FRACTION_BITS;
                let scaled = self.to_bits() - (biased << Self::FRACTION_BITS) + Self::one().to_bits();
                let exponent = Self::from_bits(biased | Self::of(Self::WHOLE).to_bits());
                let exponent = exponent - (Self::WHOLE + Self::BIAS);
                ln_near_one(Self::from_bits(scaled), $ln_terms) + exponent * LN_2
            }
            #[inline(always)]
            fn above(self, other: Self) -> Self::Mask {
                self.0.simd_gt(other.0)
            }
            #[inline(always)]
            fn at_least(self, other: Self) -> Self::Mask {
                self.0.simd_ge(other.0)
            }
            #[inline(always)]
            fn equals(self, other: Self) -> Self::Mask {
                self.0.simd_eq(other.0)
            }
            #[inline(always)]
            fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
                Self(mask.select(yes.0, no.0))
            }
            #[inline(always)]
            fn mask(value: bool) -> Self::Mask {
                S::$mask::splat(token(), value)
            }
            #[inline(always)]
            fn any(mask: Self::Mask) -> bool {
                mask.any_true()
            }
            #[inline(always)]
            fn outlined<R>(work: impl FnOnce() -> R) -> R {
                // A slot of its own, or the caller's common result would have to live in memory too.
                let mut result = MaybeUninit::uninit();
                work.call_outlined::<S>(&mut result);
                // SAFETY: the call has written it.
                unsafe { result.assume_init() }
            }
        }

        impl<S: Simd> Lanes for $Lanes<S> {
            type Scalar = $scalar;
            const WIDTH: usize = S::$vector::LEN;
            const INDICES: &[$scalar; SCRATCH_PITCH] = &{
                let (mut indices, mut index) = ([0.0; SCRATCH_PITCH], 0);
                while index < SCRATCH_PITCH {
                    indices[index] = index as $scalar - MAX_LANES as $scalar;
                    index += 1;
                }
                indices
            };

            #[inline(always)]
            unsafe fn load(from: *const $scalar) -> Self {
                // SAFETY: a vector is its lanes, and the caller vouches for the memory.
                unsafe { from.cast::<Self>().read_unaligned() }
            }
            #[inline(always)]
            unsafe fn store(self, to: *mut $scalar) {
                // SAFETY: as for `load`.
                unsafe { to.cast::<Self>().write_unaligned(self) }
            }
            #[inline(always)]
            fn vectorized<R>(work: impl FnOnce() -> R) -> R {
                token::<S>().vectorize(work)
            }
            #[inline(always)]
            fn first(self) -> f64 {
                // SAFETY: a vector is its lanes.
                unsafe { std::mem::transmute_copy::<Self, $scalar>(&self) }.into()
            }
            #[inline(always)]
            fn largest(self) -> f64 {
                self.0.reduce_max().into()
            }
            #[inline(always)]
            fn mask_bits(mask: Self::Mask) -> u64 {
                mask.to_bitmask()
            }
        }
    };
}

// The series stop where the next term falls below one rounding.
lanes!(F32Lanes, f32, f32s, mask32s, exp: 7, ln: 5);
lanes!(F64Lanes, f64, f64s, mask64s, exp: 13, ln: 11);

/// exp(x − n ln 2), by Taylor's series.
#[inline(always)]
fn exp_reduced<T: Real>(x: T, n: T, terms: u32) -> T {
    // The first part of ln 2 has so few bits that its multiples are exact (Cody and Waite).
    let rest = (x - n * (355.0 / 512.0)) + n * 2.121_944_400_546_905_8e-4;
    let mut sum = T::one();
    for term in (1..=terms).rev() {
        sum = sum.mul_add(rest * (1.0 / f64::from(term)), T::one());
    }
    sum
}

/// ln x between √½ and √2, as 2 artanh((x − 1)/(x + 1)).
#[inline(always)]
fn ln_near_one<T: Real>(x: T, terms: u32) -> T {
    let s = (x - 1.0) / (x + 1.0);
    let mut sum = T::zero();
    for term in (0..terms).rev() {
        sum = sum.mul_add(s * s, T::of(2.0 / f64::from(2 * term + 1)));
    }
    sum * s
}

#[inline(always)]
pub unsafe fn load<L: Lanes, R: Record<L>>(row: Row<L::Scalar>, pitch: usize) -> R {
    unsafe { load_less(row, pitch, 0) }
}

/// With zeros for its last `unused` values.
#[inline(always)]
pub unsafe fn load_less<L: Lanes, R: Record<L>>(
    row: Row<L::Scalar>,
    pitch: usize,
    unused: usize,
) -> R {
    let mut record = R::zero();
    unrolled!(for index in 0..R::LEN => {
        if index + unused < R::LEN {
            record.values_mut()[index] = unsafe { L::load(row.add(index * pitch)) };
        }
    });
    record
}

#[inline(always)]
pub unsafe fn store<L: Lanes, R: Record<L>>(record: R, row: Row<L::Scalar>, pitch: usize) {
    unsafe { store_less(record, row, pitch, 0) }
}

/// Without its last `unused` values.
#[inline(always)]
pub unsafe fn store_less<L: Lanes, R: Record<L>>(
    record: R,
    row: Row<L::Scalar>,
    pitch: usize,
    unused: usize,
) {
    unrolled!(for index in 0..R::LEN => {
        if index + unused < R::LEN {
            unsafe { record.values()[index].store(row.add(index * pitch)) };
        }
    });
}

/// The index along a scratch row of each lane of the vector at `i`. An index in the grid must be added to the result.
#[inline(always)]
pub fn indices<L: Lanes>(i: isize) -> L {
    // SAFETY: no vector reaches beyond the margins of a scratch row.
    unsafe { L::load(L::INDICES.as_ptr().offset(MAX_LANES as isize + i)) }
}

#[inline(always)]
pub fn lanes_within<L: Lanes>(span: Span, i: isize) -> L::Mask {
    indices::<L>(i).at_least(L::of(span[0] as f64)) & indices::<L>(i).below(L::of(span[1] as f64))
}
