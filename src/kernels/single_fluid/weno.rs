//! WENO for a chunk, one variable at a time. Each of its parts is a loop, so that no loop waits for one
//! division after another.

use super::loops::CHUNK;
use crate::lanes::Lanes;
use std::mem::MaybeUninit;
use twofluid_physics::reconstruction::weno::{inverse_scale, offsets, weights};
use twofluid_physics::record::Record;
use twofluid_physics::unrolled;

/// Those of one fluid in 3D.
const MAX_VALUES: usize = 5;

type PerVector<T> = [MaybeUninit<T>; CHUNK];

/// Each variable's distances down to the lower face and up to the upper one.
pub struct WenoOffsets<L>([PerVector<[L; 2]>; MAX_VALUES]);

impl<L: Lanes> WenoOffsets<L> {
    #[inline(always)]
    pub fn unfilled() -> Self {
        Self([const { [const { MaybeUninit::uninit() }; CHUNK] }; MAX_VALUES])
    }

    /// For `count` vectors, from the five cells that `stencil` gives for each.
    #[inline(always)]
    pub fn fill<R: Record<L>>(&mut self, count: usize, stencil: impl Fn(usize) -> [R; 5]) {
        let mut scaled = [MaybeUninit::uninit(); CHUNK];
        unrolled!(for i in 0..R::LEN => {
            for (n, entry) in scaled[..count].iter_mut().enumerate() {
                let [a, b, c, d, e] = stencil(n);
                let [a, b, c, d, e] =
                    [a.values()[i], b.values()[i], c.values()[i], d.values()[i], e.values()[i]];
                let differences = [b - a, c - b, d - c, e - d];
                entry.write((differences, inverse_scale(differences)));
            }
            // SAFETY: the loop has written these entries.
            unsafe { from_differences(&scaled[..count], &mut self.0.as_mut_slice()[i]) };
        });
    }

    /// # Safety
    /// [`Self::fill`] has been given more than `n` vectors of this record.
    #[inline(always)]
    pub unsafe fn at<R: Record<L>>(&self, n: usize) -> [R; 2] {
        let [mut below, mut above] = [R::zero(); 2];
        unrolled!(for i in 0..R::LEN => {
            [below.values_mut()[i], above.values_mut()[i]] =
                unsafe { self.0.as_slice()[i].get_unchecked(n).assume_init() };
        });
        [below, above]
    }
}

/// `scaled` holds the differences and their inverse scale, all written.
#[inline(always)]
unsafe fn from_differences<L: Lanes>(
    scaled: &[MaybeUninit<([L; 4], L)>],
    into: &mut PerVector<[L; 2]>,
) {
    L::outlined(
        #[inline(always)]
        move || unsafe {
            let mut all = [MaybeUninit::uninit(); CHUNK];
            for (entry, own) in all.iter_mut().zip(scaled) {
                let (differences, inverse) = own.assume_init();
                entry.write(weights(differences, inverse));
            }
            for ((entry, weights), own) in into.iter_mut().zip(&all).zip(scaled) {
                entry.write(offsets(own.assume_init().0, weights.assume_init()));
            }
        },
    )
}
