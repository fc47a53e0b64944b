//! Hints and modes of the processor that portable SIMD does not offer.

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub fn prefetch<S>(address: *const S) {
    // SAFETY: a prefetch is only a hint, and never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
    let _ = address;
}

/// While it lives, this thread rounds subnormal numbers to zero. Fading traces of a fluid pass
/// through them, and many x86 processors take a hundred times as long over each.
pub struct FlushSubnormals {
    #[cfg(target_arch = "x86_64")]
    saved: u32,
}

#[cfg(target_arch = "x86_64")]
impl FlushSubnormals {
    pub fn enable() -> Self {
        const FLUSH_RESULTS_AND_INPUTS: u32 = 0x8040;
        let mut saved = 0_u32;
        // SAFETY: only the handling of subnormals changes, and `drop` restores it. The kernels
        // that run meanwhile hold no subnormal constant for the compiler to fold otherwise.
        unsafe {
            std::arch::asm!("stmxcsr [{}]", in(reg) &mut saved, options(nostack));
            std::arch::asm!("ldmxcsr [{}]", in(reg) &(saved | FLUSH_RESULTS_AND_INPUTS), options(nostack));
        }
        Self { saved }
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl FlushSubnormals {
    pub fn enable() -> Self {
        Self {}
    }
}

impl Drop for FlushSubnormals {
    fn drop(&mut self) {
        // SAFETY: this is the value that the register had.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::asm!("ldmxcsr [{}]", in(reg) &self.saved, options(nostack));
        }
    }
}
