//! A case's kernels, compiled for one GPU. They hold no grid size or spacing, so they serve every
//! case with the same scheme, fluids and geometry.

use super::adapter::is_hardware;
use super::device::Gpu;
use super::shader::{Tile, Variant};
use crate::error::{Error, Result};
use std::sync::{Arc, Mutex, PoisonError};

/// How many sets of kernels are kept for later runs in this process. Each keeps a device open,
/// which takes memory on a card. A software driver has none, and takes seconds to compile.
const KEPT_ON_HARDWARE: usize = 1;
const KEPT_ON_SOFTWARE: usize = 64;

/// The least recently used first.
static CACHE: Mutex<Vec<Kernels>> = Mutex::new(Vec::new());

pub type Kernels = Arc<Compiled>;

pub struct Compiled {
    pub gpu: Gpu,
    pub stage: wgpu::ComputePipeline,
    pub clock: wgpu::ComputePipeline,
    pub tile: Tile,
    key: Key,
}

#[derive(PartialEq)]
struct Key {
    adapter: &'static wgpu::Adapter,
    limits: wgpu::Limits,
    sources: [(&'static str, String); 2],
}

/// Takes kernels that an earlier run has finished with, or opens a device and compiles them.
pub fn compile(
    adapter: &'static wgpu::Adapter,
    limits: &wgpu::Limits,
    variant: &Variant,
) -> Result<Kernels> {
    let key = Key { adapter, limits: limits.clone(), sources: variant.kernels() };
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let cached = {
        let mut cache = cache();
        cache.retain(|kernels| !kernels.gpu.has_failed());
        let is_idle = |kernels: &Kernels| Arc::strong_count(kernels) == 1;
        let found = cache.iter().position(|kernels| is_idle(kernels) && kernels.key == key);
        found.map(|index| cache.remove(index))
    };
    let kernels = cached.map_or_else(|| compile_anew(key, variant.tile()), Ok)?;
    let kept = if is_hardware(adapter) { KEPT_ON_HARDWARE } else { KEPT_ON_SOFTWARE };
    let mut cache = cache();
    cache.push(kernels.clone());
    let surplus = cache.len().saturating_sub(kept);
    cache.drain(..surplus);
    Ok(kernels)
}

fn compile_anew(key: Key, tile: Tile) -> Result<Kernels> {
    let gpu = Gpu::open(key.adapter, key.limits.clone())?;
    let [stage, clock] = key.sources.each_ref().map(|(name, source)| {
        let failed = |error| Error::Run(format!("the `{name}` kernel did not compile: {error}"));
        gpu.compile(name, source).map_err(failed)
    });
    Ok(Arc::new(Compiled { stage: stage?, clock: clock?, gpu, tile, key }))
}
