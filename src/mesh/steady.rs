//! The strips of a refined grid that are steady, and so need no stepping. This changes no result.
//!
//! A strip is steady once a whole step has found all its residuals exactly zero, and has left its cells and
//! its ghost cells with their bits. Every field then holds the same values there, and any further step would do the
//! same, whatever its length. That lasts until a ghost cell or a flux from a finer level changes.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU64};

const CHANGED: u8 = 0;
/// So far in this step.
const UNCHANGED: u8 = 1;
const STEADY: u8 = 2;

pub struct SteadyBlocks {
    states: Vec<AtomicU8>,
    /// The bits of each one's highest rate, which order as the rates do.
    rates: Vec<AtomicU64>,
}

impl SteadyBlocks {
    /// At the start of a step, with none known to be steady.
    pub fn new(count: usize) -> Self {
        Self {
            states: (0..count).map(|_| AtomicU8::new(UNCHANGED)).collect(),
            rates: (0..count).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    pub fn is_steady(&self, block: usize) -> bool {
        self.states[block].load(Relaxed) == STEADY
    }

    pub fn has_changed(&self, block: usize) -> bool {
        self.states[block].load(Relaxed) == CHANGED
    }

    pub fn note_change(&self, block: usize) {
        self.states[block].store(CHANGED, Relaxed);
    }

    pub fn note_change_in_all(&self) {
        (0..self.states.len()).for_each(|block| self.note_change(block));
    }

    pub fn note_rate(&self, block: usize, rate: f64) {
        self.rates[block].fetch_max(rate.abs().to_bits(), Relaxed);
    }

    /// The highest among the steady blocks.
    pub fn rate(&self) -> f64 {
        let steady = (0..self.rates.len()).filter(|&block| self.is_steady(block));
        f64::from_bits(steady.map(|block| self.rates[block].load(Relaxed)).max().unwrap_or(0))
    }

    pub fn accept_step(&mut self) {
        for (state, rate) in self.states.iter_mut().zip(&mut self.rates) {
            match *state.get_mut() {
                CHANGED => (*state.get_mut(), *rate.get_mut()) = (UNCHANGED, 0),
                _ => *state.get_mut() = STEADY,
            }
        }
    }
}
