//! From a case and the user's options to an engine: which backend, on what, and whether it fits.

use super::block::Block;
use super::cpu::{BuildCpu, InstructionSet, Vectorised};
use super::engine::{Engine, Stepping};
use super::equations::{Equations, equations};
use super::field::{Layout, Scalar};
use super::gpu::adapter::{self, Allowed};
use super::gpu::device::Gpu;
use super::gpu::kernels::Kernels;
use super::gpu::shader::{self, Variant};
use super::gpu::steered::Steered;
use super::gpu::{GpuEngine, device_bytes};
use super::halos::Halos;
use super::host::{HostStages, Loops};
use super::machine;
use super::reference::BuildReference;
use super::split::Split;
use super::stepper::{Stages, Stepper};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::physics::catalog::{Scheme, WeakFaces};
use crate::physics::model::Model;
use crate::physics::{WithModel, with_model};
use crate::ranks::Team;
use crate::snapshot::{LARGEST_IN_MEMORY, Precision};
use std::sync::Arc;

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

/// Far beyond any machine's cores, and short of what would exhaust the system's threads.
const MOST_THREADS: usize = 1024;

/// A case's options with every choice made. Nothing large is allocated until [`Self::engine`].
#[derive(Clone)]
pub struct Setup {
    pub backend: Backend,
    pub precision: Precision,
    pub threads: usize,
    pub scheme: Scheme,
    pub equations: Arc<dyn Equations>,
    pub team: Team,
    pub split: Split,
    /// Of this rank's block.
    pub layout: Layout,
    /// With the limits to keep to.
    pub adapter: Option<(&'static wgpu::Adapter, wgpu::Limits)>,
    /// Once they are compiled.
    pub kernels: Option<Kernels>,
    /// Whether the GPU must pass the self-test before the run.
    pub tests_gpu: bool,
    /// Whether `auto` chose the backend.
    pub is_automatic: bool,
    /// Why `auto` took the CPU, if it did.
    pub why_cpu: Option<&'static str>,
    pub warnings: Vec<String>,
    pub instruction_set: InstructionSet,
    pub skips_quiet_cells: bool,
}

impl Setup {
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        Self::for_rank(case, options, &Team::ALONE)
    }

    /// All ranks must call it.
    pub fn for_team(case: &Case, options: &Options, team: &Team) -> Result<Self> {
        let setup = team.agree(Self::for_rank(case, options, team))?;
        if team.all_gather(setup.backend as u8).iter().any(|&other| other != setup.backend as u8) {
            return Err(Error::Input(
                "only some ranks have a GPU. Give `--backend cpu`, or start ranks only where there are GPUs".into(),
            ));
        }
        Ok(setup)
    }

    fn for_rank(case: &Case, options: &Options, team: &Team) -> Result<Self> {
        let threads = options.threads.unwrap_or_else(|| machine::threads(team.on_machine.size));
        if !(1..=MOST_THREADS).contains(&threads) {
            return Err(Error::Input(format!(
                "--threads {threads} is out of range. Give 1 to {MOST_THREADS}"
            )));
        }
        let precision = match options.backend {
            Backend::Reference => Precision::F64,
            _ => options.precision.unwrap_or(Precision::F32),
        };
        let (mut adapter, mut why_cpu, mut warnings) = (None, None, Vec::new());
        if matches!(options.backend, Backend::Auto | Backend::Gpu) {
            let allowed = Allowed::new(options.device.as_deref())?;
            if options.backend == Backend::Gpu
                || allowed.are_named
                || allowed.has_hardware(precision)
            {
                let chosen = allowed.choose(precision, team.on_machine.rank)?;
                adapter = Some((chosen, chosen.limits()));
            } else if allowed.has_hardware(Precision::F32) {
                why_cpu = Some("no hardware GPU offers f64");
            } else if allowed.follow_cuda {
                why_cpu = Some("CUDA_VISIBLE_DEVICES gives this job no GPU");
            } else {
                why_cpu = Some("there is no hardware GPU");
            }
            warnings.extend(allowed.warning);
        } else if options.device.is_some() {
            return Err(Error::Input(format!(
                "--device chooses a GPU, which `--backend {}` does not use. Leave one of them out",
                options.backend
            )));
        }
        let backend = match options.backend {
            _ if adapter.is_some() => Backend::Gpu,
            Backend::Auto => Backend::Cpu,
            other => other,
        };

        // Whoever pays for f64 on a GPU wants the reference's digits, and the shortcut would cost them.
        let mut scheme = case.scheme;
        if backend != Backend::Cpu && precision == Precision::F64 {
            scheme.weak_faces = WeakFaces::Full;
        }
        let equations = equations(&scheme, &case.fluids, case.grid.dims);
        let whole = Block::whole(&case.grid, &case.boundaries);
        let split = Split::new(whole, equations.shape().ghosts, team.size)?;
        let layout = Layout::new(split.block(team.rank), equations.shape());
        let instruction_set = InstructionSet::available()[0];
        Ok(Self {
            backend,
            precision,
            threads,
            scheme,
            equations,
            team: team.clone(),
            split,
            layout,
            tests_gpu: adapter.as_ref().is_some_and(|(adapter, _)| adapter::is_hardware(adapter)),
            adapter,
            kernels: None,
            is_automatic: options.backend == Backend::Auto,
            why_cpu,
            warnings,
            instruction_set,
            skips_quiet_cells: true,
        })
    }

    /// The same run on the CPU, in place of a GPU that has failed its self-test.
    pub fn on_cpu(&self, case: &Case) -> Self {
        Self {
            backend: Backend::Cpu,
            scheme: case.scheme,
            equations: equations(&case.scheme, &case.fluids, case.grid.dims),
            adapter: None,
            kernels: None,
            why_cpu: Some("the GPU failed its self-test"),
            ..self.clone()
        }
    }

    pub fn device_name(&self) -> String {
        let threads =
            format!("{} thread{}", self.threads, if self.threads == 1 { "" } else { "s" });
        let device = match (&self.adapter, self.backend) {
            (Some((adapter, _)), _) => adapter::describe(adapter),
            (None, Backend::Cpu) => format!("{threads}, {}", self.instruction_set.name()),
            (None, _) => threads,
        };
        if self.team.size > 1 {
            format!("{} ranks, each with {device}", self.team.size)
        } else {
            device
        }
    }

    /// The host's memory for the cells and one snapshot, which has a few more fields than a state.
    pub fn host_bytes(&self) -> usize {
        let copies = if self.adapter.is_some() { 1 } else { 3 };
        let snapshot =
            (self.layout.shape.variables + 2) * self.layout.block.cells.iter().product::<usize>();
        copies * self.layout.len * self.precision.bytes()
            + (snapshot * self.precision.bytes()).min(LARGEST_IN_MEMORY)
    }

    /// The GPU's memory, if one is used. Fails if the grid is beyond its limits.
    pub fn device_bytes(&self) -> Result<Option<usize>> {
        let bytes = |(_, limits): &(_, wgpu::Limits)| {
            device_bytes(&self.layout, self.precision.bytes(), limits)
        };
        self.adapter.as_ref().map(bytes).transpose()
    }

    /// Refuses a grid that this machine cannot hold.
    pub fn check_memory(&self) -> Result<()> {
        let on_device = self.device_bytes()?.unwrap_or(0);
        let shares_memory =
            self.adapter.as_ref().is_some_and(|(adapter, _)| !adapter::is_hardware(adapter));
        let needed = (self.host_bytes() + if shares_memory { on_device } else { 0 })
            * self.team.on_machine.size;
        // Where the system does not say how much it has, it is asked whether it would grant this.
        let fits = machine::memory().map_or_else(
            || Vec::<u8>::new().try_reserve_exact(needed).is_ok(),
            |has| needed <= has,
        );
        if fits {
            return Ok(());
        }
        Err(Error::Input(format!(
            "domain.cells: {} cells need {:.1} GiB of memory, which is more than this machine has. Use fewer `--cells`",
            self.layout.block.grid.size_text(),
            needed as f64 / f64::from(1 << 30),
        )))
    }

    /// What the shaders are specialised to. Without an adapter, they suit a usual desktop GPU.
    pub fn variant(&self, case: &Case) -> Variant<'_> {
        let limits = self.adapter.as_ref().map(|(_, limits)| limits);
        Variant {
            equations: &*self.equations,
            grid: case.grid,
            stepping: Stepping {
                cfl: self.scheme.cfl,
                safeguards: self.scheme.safeguards,
                start: case.start,
            },
            precision: self.precision,
            workgroup_memory: limits
                .map_or(shader::DESKTOP_WORKGROUP_MEMORY, shader::workgroup_memory),
        }
    }

    /// The GPU's kernels, if one is used. They are compiled now unless they were before.
    pub fn kernels(&self, case: &Case) -> Result<Option<Kernels>> {
        match (&self.kernels, &self.adapter) {
            (None, Some((adapter, limits))) => {
                Kernels::compile(Gpu::open(adapter, limits.clone())?, &self.variant(case)).map(Some)
            }
            (kernels, _) => Ok(kernels.clone()),
        }
    }

    /// An engine whose cells are still empty.
    pub fn engine(&self, case: &Case, threads: &Arc<rayon::ThreadPool>) -> Result<Box<dyn Engine>> {
        if self.backend == Backend::Reference {
            let loops = with_model(&self.scheme, &case.fluids, case.grid.dims, BuildReference);
            return Ok(self.host_engine(case, threads, loops));
        }
        match self.precision {
            Precision::F32 => self.fast_engine::<f32>(case, threads),
            Precision::F64 => self.fast_engine::<f64>(case, threads),
        }
    }

    /// The reference's engine for a variant of the case's model that no scheme names.
    pub fn reference_engine(
        &self,
        case: &Case,
        threads: &Arc<rayon::ThreadPool>,
        model: impl Model,
    ) -> Box<dyn Engine> {
        self.host_engine(case, threads, BuildReference.call(model))
    }

    fn fast_engine<S: Vectorised>(
        &self,
        case: &Case,
        threads: &Arc<rayon::ThreadPool>,
    ) -> Result<Box<dyn Engine>> {
        let Some(kernels) = self.kernels(case)? else {
            let sizes = self.equations.record_sizes();
            let build = BuildCpu::<S>::new(self.instruction_set, &self.layout, sizes, self.threads);
            let loops = with_model(&self.scheme, &case.fluids, case.grid.dims, build);
            return Ok(self.host_engine(case, threads, loops));
        };
        let engine = GpuEngine::<S>::new(&kernels, self.layout)?;
        if self.team.size == 1 {
            return Ok(Box::new(engine));
        }
        Ok(self.stepper(case, threads, Steered::new(engine, Halos::new(&self.team, &self.split))))
    }

    fn host_engine<S: Scalar>(
        &self,
        case: &Case,
        threads: &Arc<rayon::ThreadPool>,
        loops: Box<dyn Loops<S>>,
    ) -> Box<dyn Engine> {
        let stages = HostStages::new(
            loops,
            self.equations.clone(),
            self.scheme.safeguards,
            self.layout,
            Halos::new(&self.team, &self.split),
            self.skips_quiet_cells && self.backend == Backend::Cpu,
        );
        self.stepper(case, threads, stages)
    }

    fn stepper(
        &self,
        case: &Case,
        threads: &Arc<rayon::ThreadPool>,
        stages: impl Stages + 'static,
    ) -> Box<dyn Engine> {
        Box::new(Stepper {
            stages: Box::new(stages),
            team: self.team.clone(),
            threads: threads.clone(),
            grid: case.grid,
            passes: self.equations.passes(case.grid.dims).len(),
            stepping: self.variant(case).stepping,
            clock: Default::default(),
        })
    }
}
