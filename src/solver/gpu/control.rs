//! The host's side of the structs in `kernels/control.wgsl` and `kernels/cells.wgsl`.

use crate::solver::field::Scalar;
use bytemuck::{Pod, Zeroable};

pub const BEGINNING: u32 = 0;
pub const RUNNING: u32 = 1;
pub const FAILED: u32 = 3;
pub const RIM_ONLY: u32 = 4;
pub const INTERIOR_ONLY: u32 = 5;
pub const NO_CELL: u32 = u32::MAX;

/// The remaining time is split here, into two halves that each fit a `u32`.
const LOW_TICKS: u64 = 1 << 26;

#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct DeviceClock<S> {
    pub dt: S,
    pub rate: S,
    pub tick: S,
    pub ticks_per_time: S,
    pub remaining_high: u32,
    pub remaining_low: u32,
    pub steps_left: u32,
    pub status: u32,
    pub pass_index: u32,
    pub tries: u32,
    pub halvings: u32,
    pub attempt: u32,
    pub start_copy: u32,
    pub source_copy: u32,
    pub target_copy: u32,
    pub shorter_steps: u32,
}

// SAFETY: four floats and an even number of `u32` leave no padding, and any bits are valid.
unsafe impl<S: Scalar> Zeroable for DeviceClock<S> {}
unsafe impl<S: Scalar> Pod for DeviceClock<S> {}

impl<S: Scalar> DeviceClock<S> {
    /// Sets the time left until `target`. The tick is a power of two, and at least four roundings
    /// of any time since `start`. So [`Self::time`] loses nothing, and a run that stops and goes
    /// on counts the very same ticks.
    pub fn aim(&mut self, start: f64, time: f64, target: f64) {
        let tick = (start.abs().max(target.abs()).log2().ceil() - 50.0).exp2();
        let ticks = ((target - time) / tick).round() as u64;
        (self.tick, self.ticks_per_time) = (S::from_f64(tick), S::from_f64(1.0 / tick));
        (self.remaining_high, self.remaining_low) =
            ((ticks / LOW_TICKS) as u32, (ticks % LOW_TICKS) as u32);
    }

    pub fn time(&self, target: f64) -> f64 {
        let ticks = u64::from(self.remaining_high) * LOW_TICKS + u64::from(self.remaining_low);
        target - ticks as f64 * self.tick.into()
    }
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Report {
    pub unphysical: u32,
    pub beyond_help: u32,
    pub first_order: u32,
    pub sturdy_flux: u32,
}

impl Report {
    pub const CLEAR: Self =
        Self { unphysical: NO_CELL, beyond_help: 0, first_order: 0, sturdy_flux: 0 };
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SlabInfo {
    pub cells: [u32; 3],
    pub first: u32,
    pub strides: [u32; 3],
    pub pitch: u32,
    pub mark_strides: [u32; 3],
    pub first_mark: u32,
    pub origin: [u32; 3],
    pub copy_len: u32,
    pub low_sides: [u32; 3],
    pub first_rate: u32,
    pub high_sides: [u32; 3],
    pub first_tile: u32,
    pub tiles: [u32; 3],
    pub exponent_mask: u32,
}
