//! What a user may choose about how a case is run.

use crate::snapshot::Precision;

/// What does the arithmetic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, and otherwise `cpu`.
    #[default]
    Auto,
    /// WGSL kernels through wgpu, on a software adapter if need be.
    Gpu,
    /// SIMD and threads.
    Cpu,
    /// Plain f64 loops with no shortcut, to check the others against.
    Reference,
}

impl std::fmt::Display for Backend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// How to run a case. Start from `Options::default()`, and set what you need.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    pub backend: Backend,
    /// An adapter's index, part of its name, its PCI address or its UUID. Unless given, the
    /// environment's `TWOFLUID_DEVICE` or `CUDA_VISIBLE_DEVICES` decides.
    pub device: Option<String>,
    /// f32 unless given. The reference is always f64.
    pub precision: Option<Precision>,
    /// All the processor's threads unless given.
    pub threads: Option<usize>,
}
