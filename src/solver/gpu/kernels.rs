//! A case's kernels, compiled for one GPU. They hold no grid size or spacing, so they serve every
//! case with the same scheme, fluids and geometry.

use super::adapter::is_hardware;
use super::device::Gpu;
use super::shader::{Sources, Tile, Variant};
use crate::error::{Error, Result};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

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
    pub strong: Option<wgpu::ComputePipeline>,
    pub clock: wgpu::ComputePipeline,
    pub bodies: Option<wgpu::ComputePipeline>,
    gather: OnceLock<Result<wgpu::ComputePipeline>>,
    pub tile: Tile,
    key: Key,
}

#[derive(PartialEq)]
struct Key {
    adapter: &'static wgpu::Adapter,
    limits: wgpu::Limits,
    sources: Sources,
}

/// Takes kernels that an earlier run has finished with, or opens a device and compiles them.
pub fn compile(
    adapter: &'static wgpu::Adapter,
    limits: &wgpu::Limits,
    variant: &Variant,
    threads: &rayon::ThreadPool,
) -> Result<Kernels> {
    let key = Key { adapter, limits: limits.clone(), sources: variant.sources() };
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let cached = {
        let mut cache = cache();
        cache.retain(|kernels| !kernels.gpu.has_failed());
        let is_idle = |kernels: &Kernels| Arc::strong_count(kernels) == 1;
        let found = cache.iter().position(|kernels| is_idle(kernels) && kernels.key == key);
        found.map(|index| cache.remove(index))
    };
    let kernels = cached.map_or_else(|| compile_anew(key, variant.tile(), threads), Ok)?;
    let kept = if is_hardware(adapter) { KEPT_ON_HARDWARE } else { KEPT_ON_SOFTWARE };
    let mut cache = cache();
    cache.push(kernels.clone());
    let surplus = cache.len().saturating_sub(kept);
    cache.drain(..surplus);
    Ok(kernels)
}

fn compile_anew(key: Key, tile: Tile, threads: &rayon::ThreadPool) -> Result<Kernels> {
    let gpu = Gpu::open(key.adapter, key.limits.clone())?;
    let Sources { stage, strong, clock, bodies, .. } = &key.sources;
    // Drivers compile on the caller's thread, so each kernel gets one.
    let (mut compiled_strong, mut compiled_clock, mut compiled_bodies) = (None, None, None);
    let stage = threads.in_place_scope(|scope| {
        scope.spawn(|_| {
            compiled_strong = strong.as_ref().map(|source| compile_one(&gpu, "strong", source))
        });
        scope.spawn(|_| compiled_clock = Some(compile_one(&gpu, "clock", clock)));
        scope.spawn(|_| {
            compiled_bodies = bodies.as_ref().map(|source| compile_one(&gpu, "bodies", source))
        });
        compile_one(&gpu, "stage", stage)
    })?;
    let (strong, clock) =
        (compiled_strong.transpose()?, compiled_clock.expect("the scope has ended")?);
    let bodies = compiled_bodies.transpose()?;
    Ok(Arc::new(Compiled { stage, strong, clock, bodies, gather: OnceLock::new(), gpu, tile, key }))
}

fn compile_one(gpu: &Gpu, name: &str, source: &str) -> Result<wgpu::ComputePipeline> {
    let failed = |error| Error::Run(format!("the `{name}` kernel did not compile: {error}"));
    gpu.compile(name, source).map_err(failed)
}

impl Compiled {
    /// It is compiled on first use, since only a run with a history needs it.
    pub fn gather(&self) -> Result<&wgpu::ComputePipeline> {
        let compile = || compile_one(&self.gpu, "gather", &self.key.sources.gather);
        self.gather.get_or_init(compile).as_ref().map_err(Error::clone)
    }
}
