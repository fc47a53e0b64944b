//! A case's kernels, compiled for one GPU. They step any block of the case's grid.

use super::device::Gpu;
use super::shader::{Tile, Variant};
use crate::error::{Error, Result};
use crate::solver::engine::Stepping;

#[derive(Clone)]
pub struct Kernels {
    pub gpu: Gpu,
    pub stage: wgpu::ComputePipeline,
    pub clock: wgpu::ComputePipeline,
    pub tile: Tile,
    pub passes: usize,
    pub stepping: Stepping,
}

impl Kernels {
    pub fn compile(gpu: Gpu, variant: &Variant) -> Result<Self> {
        let [stage, clock] = variant.kernels().map(|(name, source)| {
            gpu.compile(name, &source).map_err(|error| {
                Error::Run(format!("the `{name}` kernel did not compile: {error}"))
            })
        });
        Ok(Self {
            stage: stage?,
            clock: clock?,
            gpu,
            tile: variant.tile(),
            passes: variant.equations.passes(variant.grid.dims).len(),
            stepping: variant.stepping,
        })
    }
}
