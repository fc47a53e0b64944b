//! Builds the engine that a setup names.

use super::cpu::CpuLoops;
use super::engine::Engine;
use super::gpu::device_driven::DeviceDriven;
use super::gpu::field::DeviceField;
use super::gpu::host_driven::HostDriven;
use super::gpu::kernels::{self, Kernels};
use super::gpu::shader::{self, Variant};
use super::host::{HostStages, Loops};
use super::options::Backend;
use super::reference::Reference;
use super::setup::Setup;
use super::stepper::{Stages, Stepper};
use super::tables::Tables;
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::Precision;
use std::sync::Arc;
use twofluid_kernels::Scalar;

type Threads = Arc<rayon::ThreadPool>;

impl Setup {
    /// What the shaders are specialized to. Without an adapter, they suit a desktop GPU.
    pub fn variant(&self) -> Variant<'_> {
        let limits = self.adapter.as_ref().map(|(_, limits)| limits);
        Variant {
            step: &self.step,
            mesh: &self.mesh,
            precision: self.precision,
            workgroup_memory: limits
                .map_or(shader::DESKTOP_WORKGROUP_MEMORY, shader::workgroup_memory),
        }
    }

    /// The GPU's kernels, if one is used. They are compiled now unless they were before.
    pub fn kernels(&self, threads: &Threads) -> Result<Option<Kernels>> {
        match (&self.kernels, &self.adapter) {
            (None, Some((adapter, limits))) => {
                kernels::compile(adapter, limits, &self.variant(), threads).map(Some)
            }
            (kernels, _) => Ok(kernels.clone()),
        }
    }

    /// An engine whose cells are still empty.
    pub fn engine(&self, case: &Case, threads: &Threads) -> Result<Box<dyn Engine>> {
        let tables = self.tables(case, threads)?;
        match (self.backend, self.precision) {
            (Backend::Reference, _) => {
                Ok(self.on_host(threads, Arc::new(Reference(self.step.equations.clone())), tables))
            }
            (_, Precision::F32) => self.fast_engine::<f32>(case, threads, tables),
            (_, Precision::F64) => self.fast_engine::<f64>(case, threads, tables),
        }
    }

    fn fast_engine<S: Scalar>(
        &self,
        case: &Case,
        threads: &Threads,
        tables: Tables,
    ) -> Result<Box<dyn Engine>> {
        let Some(kernels) = self.kernels(threads)? else {
            let set = self.instruction_set;
            let model = S::model_kernels(set, &self.scheme, &case.fluids, case.grid.dims);
            let loops = CpuLoops::new(
                model,
                set,
                &self.step,
                &self.layout(),
                self.threads,
                self.skips_idle_work,
            );
            return Ok(self.on_host(threads, Arc::new(loops), tables));
        };
        let field = DeviceField::<S>::new(&kernels, &self.mesh, self.layout(), &self.step, tables)?;
        Ok(match self.comm.size {
            1 => Box::new(DeviceDriven::new(field, &self.step)),
            _ => self.stepper(threads, HostDriven::new(field, &self.step, &self.comm)),
        })
    }

    fn on_host<S: Scalar>(
        &self,
        threads: &Threads,
        loops: Arc<dyn Loops<S>>,
        tables: Tables,
    ) -> Box<dyn Engine> {
        let Self { step, mesh, comm, .. } = self;
        let skips = self.skips_idle_work && self.backend == Backend::Cpu;
        self.stepper(
            threads,
            HostStages::new(loops, step, mesh, self.layout(), comm, tables, skips),
        )
    }

    fn stepper(&self, threads: &Threads, stages: impl Stages + 'static) -> Box<dyn Engine> {
        Box::new(Stepper {
            stages: Box::new(stages),
            comm: self.comm.clone(),
            threads: threads.clone(),
            grid: *self.mesh.grid(),
            step: self.step.clone(),
            clock: Default::default(),
        })
    }
}
