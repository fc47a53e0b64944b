//! A case and the user's options, with every choice made: which backend, on what, and which mesh.

use super::bodies::image_layers;
use super::exterior::exterior;
use super::gpu::adapter::{self, Allowed};
use super::gpu::kernels::Kernels;
use super::gpu::parts;
use super::machine;
use super::options::{Backend, Options};
use super::refinement::levels::refined_mesh;
use super::refinement::regridder::Regridder;
use super::sides;
use super::tables::Tables;
use super::terms::terms;
use super::time_step::TimeStep;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::mesh::block::Block;
use crate::mesh::layout::Layout;
use crate::mesh::partition::Partition;
use crate::mesh::ranks::{Communicator, ROOT};
use crate::snapshot::Precision;
use twofluid_kernels::InstructionSet;
use twofluid_physics::catalog::{Scheme, WeakFaces};
use twofluid_physics::models::equations;

/// Far beyond any machine's cores, and short of what would exhaust the system's threads.
const MAX_THREADS: usize = 1024;

/// Nothing large is allocated until [`Self::engine`].
#[derive(Clone)]
pub struct Setup {
    pub backend: Backend,
    pub precision: Precision,
    pub threads: usize,
    pub scheme: Scheme,
    pub step: TimeStep,
    pub comm: Communicator,
    pub mesh: Mesh,
    /// For a refined case, once it has its first tree.
    pub regridder: Option<Regridder>,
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
    /// Whether `cpu` leaves out steady cells and absent fluids. Tests turn it off, to show that no bit changes.
    pub skips_idle_work: bool,
    /// The memory that the caller will take for the output.
    pub output_bytes: usize,
}

impl Setup {
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        Self::for_ranks(case, options, &Communicator::SINGLE)
    }

    /// All ranks must call it.
    pub fn for_ranks(case: &Case, options: &Options, comm: &Communicator) -> Result<Self> {
        if comm.size > 1 {
            require_same_input(case, options, comm)?;
        }
        let mut setup = comm.agree(Self::for_rank(case, options, comm))?;
        if comm.all_gather(setup.backend as u8).iter().any(|&other| other != setup.backend as u8) {
            return Err(Error::Input(
                "only some ranks have a GPU. Give `--backend cpu`, or start ranks only where there are GPUs".into(),
            ));
        }
        setup.fit_blocks_to_gpus();
        Ok(setup)
    }

    /// Cuts each subdomain into blocks that every rank's GPU can bind. All ranks must call it.
    pub fn fit_blocks_to_gpus(&mut self) {
        if let (Some((_, limits)), None) = (&self.adapter, &self.mesh.refined) {
            let shape = self.step.equations.shape();
            let needed = parts::blocks_needed(&self.mesh, shape, self.precision.bytes(), limits);
            let most = self.comm.all_gather(needed).into_iter().fold(1, usize::max);
            let count = &mut self.mesh.blocks_per_rank[self.mesh.grid().dims - 1];
            *count = most.max(*count);
        }
    }

    /// For a run that began before `nonreflecting` sides kept the far field, and so has not stored it.
    pub fn extrapolate_at_open_sides(&mut self) {
        if self.mesh.exterior.take().is_some() {
            self.warnings.push(
                "boundaries: this run began under a version whose `nonreflecting` sides forget the far \
                 field, and it goes on with those. To keep the far field, start anew with `--overwrite`"
                    .into(),
            );
        }
    }

    /// That of this rank's cells.
    pub fn layout(&self) -> Layout {
        let Self { mesh, step, .. } = self;
        Layout::new(mesh.blocks_of(mesh.rank), mesh.ghosts, step.equations.shape())
    }

    pub fn tables(&self, case: &Case, threads: &rayon::ThreadPool) -> Result<Tables> {
        let (step, mesh, layout) = (&self.step, &self.mesh, self.layout());
        threads.install(|| Tables::new(case, step, mesh, &layout))
    }

    fn for_rank(case: &Case, options: &Options, comm: &Communicator) -> Result<Self> {
        let threads = options.threads.unwrap_or_else(|| machine::threads(comm.on_node.size));
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::Input(format!(
                "--threads {threads} is out of range. Give 1 to {MAX_THREADS}"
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
                let chosen = allowed.choose(precision, comm.on_node.rank)?;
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
        let step = time_step(case, &scheme);
        let body_layers = case.bodies.as_ref().map_or(0, |_| image_layers(step.ghosts()));
        let ghosts = step.ghosts() + body_layers;
        let subdomains = if case.refinement.is_some() { 1 } else { comm.size };
        let mut mesh = Mesh {
            boundaries: sides::conditions(case, &step.equations),
            exterior: exterior(case),
            ghosts,
            body_layers,
            ranks: Partition::among_ranks(Block::whole(&case.grid), ghosts, subdomains)?,
            rank: comm.rank,
            blocks_per_rank: [1; 3],
            refined: None,
        };
        if let Some(tiling) = case.tiling() {
            mesh = refined_mesh(case, (mesh, tiling), &step.equations, precision, comm.size);
        }
        let instruction_set = InstructionSet::available()[0];
        Ok(Self {
            backend,
            precision,
            threads,
            scheme,
            step,
            comm: comm.clone(),
            mesh,
            regridder: None,
            tests_gpu: adapter.as_ref().is_some_and(|(adapter, _)| adapter::is_hardware(adapter)),
            adapter,
            kernels: None,
            is_automatic: options.backend == Backend::Auto,
            why_cpu,
            warnings,
            instruction_set,
            skips_idle_work: true,
            output_bytes: 0,
        })
    }

    /// The same run on the CPU, in place of a GPU that has failed its self-test.
    pub fn on_cpu(&self, case: &Case) -> Self {
        Self {
            backend: Backend::Cpu,
            scheme: case.scheme,
            step: time_step(case, &case.scheme),
            mesh: Mesh { blocks_per_rank: [1; 3], ..self.mesh.clone() },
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
        if self.comm.size > 1 {
            format!("{} ranks, each with {device}", self.comm.size)
        } else {
            device
        }
    }
}

/// Each rank reads its own copy of the case and the options. Only its device and threads may differ.
fn require_same_input(case: &Case, options: &Options, comm: &Communicator) -> Result<()> {
    comm
        .agree(case.same_as(&comm.broadcast(ROOT, case.to_stored_json().into())).map_err(|change| {
        Error::Input(format!(
            "the case is not the one on rank {ROOT}: {change}. Give all ranks the same case file, \
             `--cells` and `--set`"
        ))
    }))?;
    comm.require_same("`--backend`", &options.backend.to_string())?;
    let precision = options.precision.map_or("not given".into(), |given| given.to_string());
    comm.require_same("`--precision`", &precision)
}

fn time_step(case: &Case, scheme: &Scheme) -> TimeStep {
    let equations = equations(scheme, &case.fluids, case.grid.dims);
    let terms = terms(case, equations.shape().components);
    TimeStep::new(case, equations, terms)
}
