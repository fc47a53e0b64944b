//! The buffers that a rank's blocks take on a GPU, and the dispatches over them.

use super::commands::{Commands, DISPATCH_CELLS, Dispatch};
use super::control::{DeviceBlock, DeviceClock, Launch, Report, Written, padded};
use super::device::Gpu;
use super::ghosts::{DevicePlan, PartPlan, Phase};
use super::kernels::Kernels;
use crate::mesh::Mesh;
use crate::mesh::block::Block;
use crate::mesh::layout::Layout;
use twofluid_kernels::Scalar;
use wgpu::BufferUsages as Usage;

const STORAGE: Usage = Usage::STORAGE.union(Usage::COPY_SRC).union(Usage::COPY_DST);

pub struct PartBuffers {
    pub cells: wgpu::Buffer,
    pub marks: wgpu::Buffer,
    pub far_fields: wgpu::Buffer,
}

pub struct Dispatches {
    pub clock: wgpu::Buffer,
    pub report: wgpu::Buffer,
    /// One for each tile.
    pub rates: wgpu::Buffer,
    pub parts: Vec<PartBuffers>,
    pub stage: Vec<Dispatch>,
    /// Those of each [`Phase`]. The first of `Fill` also runs the clock, in its first workgroup.
    ghosts: [Vec<Dispatch>; 3],
    pub table_bytes: u64,
}

impl Dispatches {
    pub fn new<S: Scalar>(
        kernels: &Kernels,
        mesh: &Mesh,
        layout: &Layout,
        plan: &DevicePlan<S>,
    ) -> Self {
        let (gpu, common) = (&kernels.gpu, common_launch(kernels, mesh, layout));
        let tiles_per_block = common.tiles.iter().product::<u32>() as usize;
        let clock_bytes = size_of::<DeviceClock<S>>().next_multiple_of(16);
        let mut this = Self {
            clock: gpu.buffer("clock", clock_bytes, STORAGE | Usage::UNIFORM),
            report: gpu.buffer("report", size_of::<Report>() + size_of::<Written<S>>(), STORAGE),
            rates: gpu.buffer(
                "rates",
                layout.blocks.count() * tiles_per_block * size_of::<S>(),
                STORAGE,
            ),
            parts: Vec::new(),
            stage: Vec::new(),
            ghosts: Default::default(),
            table_bytes: 0,
        };
        for part in &plan.parts {
            let marks = part.blocks.len() * layout.scalar().block_len;
            let buffers = PartBuffers {
                cells: gpu.buffer("cells", part.len * size_of::<S>(), STORAGE),
                marks: gpu.buffer("marks", marks * size_of::<u32>(), STORAGE),
                // A binding cannot be empty.
                far_fields: gpu.buffer(
                    "far fields",
                    part.far_layout.len().max(1) * size_of::<S>(),
                    STORAGE,
                ),
            };
            let launch = Launch {
                copy_len: (part.blocks.len() * layout.block_len) as u32,
                first_rate: (part.blocks.start * tiles_per_block) as u32,
                ..common
            };
            let blocks =
                part.blocks.clone().map(|index| device_block::<S>(&layout.blocks.block(index)));
            let blocks = this.table(gpu, "blocks", &blocks.collect::<Vec<_>>());
            this.add_stage(kernels, launch, &buffers, &blocks, part.blocks.len() * tiles_per_block);
            this.add_ghosts(kernels, launch, &buffers, part);
            this.parts.push(buffers);
        }
        this
    }

    pub fn ghosts(&self, phase: Phase) -> &[Dispatch] {
        &self.ghosts[phase as usize]
    }

    /// Runs the clock, and fills no ghost cell.
    pub fn record_clock(&self, commands: &mut Commands) {
        commands.dispatch(&Dispatch { workgroups: 1, ..self.ghosts(Phase::Fill)[0].clone() });
    }

    fn add_stage(
        &mut self,
        kernels: &Kernels,
        launch: Launch,
        part: &PartBuffers,
        blocks: &wgpu::Buffer,
        tiles: usize,
    ) {
        let (gpu, owners) = (&kernels.gpu, kernels.tile.owners());
        let each = tiles.div_ceil(tiles.div_ceil(max_workgroups(gpu).min(DISPATCH_CELLS / owners)));
        for first in (0..tiles).step_by(each) {
            let launch = uniform(gpu, Launch { first_item: first as u32, ..launch });
            let buffers =
                [&launch, &self.clock, &part.cells, &part.marks, &self.report, &self.rates, blocks];
            let workgroups = each.min(tiles - first);
            self.stage.push(Dispatch {
                kernel: kernels.stage.clone(),
                bindings: gpu.bind(&kernels.stage, &buffers),
                workgroups: workgroups as u32,
                cells: (workgroups * owners) as u64,
            });
        }
    }

    fn add_ghosts<S: Scalar>(
        &mut self,
        kernels: &Kernels,
        launch: Launch,
        part: &PartBuffers,
        plan: &PartPlan<S>,
    ) {
        let (gpu, mut first) = (&kernels.gpu, 0);
        let table = self.table(gpu, "transfers", &plan.transfers.concat());
        for phase in [Phase::Send, Phase::Fill, Phase::Unpack] {
            let end = first + plan.transfers[phase as usize].len();
            let mut runs_clock = matches!(phase, Phase::Fill) && self.ghosts(phase).is_empty();
            while first < end || runs_clock {
                let clock = u32::from(std::mem::take(&mut runs_clock));
                let count = (end - first).min(max_workgroups(gpu) - 1);
                let launch =
                    uniform(gpu, Launch { first_item: first as u32, runs_clock: clock, ..launch });
                let buffers = [
                    &launch,
                    &self.clock,
                    &self.report,
                    &self.rates,
                    &part.cells,
                    &part.marks,
                    &table,
                    &part.far_fields,
                ];
                self.ghosts[phase as usize].push(Dispatch {
                    kernel: kernels.clock.clone(),
                    bindings: gpu.bind(&kernels.clock, &buffers),
                    workgroups: clock + count as u32,
                    cells: 0,
                });
                first += count;
            }
        }
    }

    fn table<T: bytemuck::Pod>(&mut self, gpu: &Gpu, label: &str, items: &[T]) -> wgpu::Buffer {
        let buffer = gpu.buffer(label, size_of_val(items), STORAGE);
        gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        self.table_bytes += buffer.size();
        buffer
    }
}

fn max_workgroups(gpu: &Gpu) -> usize {
    gpu.device.limits().max_compute_workgroups_per_dimension as usize
}

fn uniform(gpu: &Gpu, launch: Launch) -> wgpu::Buffer {
    let buffer = gpu.buffer("launch", size_of::<Launch>(), Usage::UNIFORM | Usage::COPY_DST);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(&launch));
    buffer
}

/// What all parts and dispatches share.
fn common_launch(kernels: &Kernels, mesh: &Mesh, layout: &Layout) -> Launch {
    let (marks, (_, interior), grid) = (layout.scalar(), mesh.rim_and_interior(), mesh.grid());
    let (largest, tile) = (layout.blocks.largest(), kernels.tile);
    let narrow = |values: [usize; 3]| values.map(|value| value as u32);
    Launch {
        strides: narrow(layout.strides),
        pitch: layout.pitch as u32,
        mark_strides: narrow(marks.strides),
        first_mark: marks.first as u32,
        tiles: narrow([0, 1, 2].map(|axis| largest.cells[axis].div_ceil(tile.cells[axis]))),
        grid_strides: narrow([1, grid.cells[0], grid.cells[0] * grid.cells[1]]),
        first: layout.first as u32,
        interior_start: narrow(interior.clone().map(|range| range.start)),
        block_len: layout.block_len as u32,
        interior_end: narrow(interior.map(|range| range.end)),
        mark_block_len: marks.block_len as u32,
        exponent_mask: f32::INFINITY.to_bits(),
        ..bytemuck::Zeroable::zeroed()
    }
}

fn device_block<S: Scalar>(block: &Block) -> DeviceBlock<S> {
    let narrow = |[x, y, z]: [usize; 3]| [x, y, z, 0].map(|value| value as u32);
    let radius = (0..3).find_map(|axis| block.radius(axis));
    DeviceBlock {
        cells: narrow(block.cells),
        origin: narrow(block.origin),
        inverse_spacing: block.inverse_spacing().map(S::from_f64),
        first_radius: S::from_f64(radius.map_or(0.0, |(_, first)| first)),
        lower: padded(block.grid.lower),
        spacing: padded(block.spacing()),
    }
}
