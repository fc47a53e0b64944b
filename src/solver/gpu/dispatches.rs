//! The buffers that a rank's blocks take on a GPU, and the dispatches over them.

use super::commands::{Commands, DISPATCH_CELLS, Dispatch};
use super::control::{DeviceBlock, DeviceClock, DevicePass, Launch, Report, Written, padded};
use super::ghosts::{DevicePlan, PartPlan, Phase};
use super::kernels::Kernels;
use super::shader::{BODY_THREADS, Tile};
use super::tables;
use super::target::{STORAGE, Target};
use crate::mesh::Mesh;
use crate::mesh::block::Block;
use crate::mesh::layout::Layout;
use crate::solver::tables::Tables;
use crate::solver::time_step::TimeStep;
use twofluid_kernels::Scalar;
use wgpu::BufferUsages as Usage;

pub struct PartBuffers<T: Target = Kernels> {
    pub cells: T::Buffer,
    pub marks: T::Buffer,
    pub far_fields: T::Buffer,
    pub blocks: T::Buffer,
    pub tables: T::Buffer,
    /// One for each tile.
    pub stamps: T::Buffer,
}

pub struct Dispatches<T: Target = Kernels> {
    pub clock: T::Buffer,
    pub report: T::Buffer,
    /// One for each tile.
    pub rates: T::Buffer,
    pub parts: Vec<PartBuffers<T>>,
    /// Pass after pass.
    pub stage: Vec<T::Dispatch>,
    /// Those of each [`Phase`]. The first of `Fill` also runs the clock, in its first workgroup.
    ghosts: [Vec<T::Dispatch>; 3],
    pub table_bytes: u64,
}

impl Dispatches {
    /// Runs the clock, and fills no ghost cell.
    pub fn record_clock(&self, commands: &mut Commands) {
        commands.dispatch(&Dispatch { workgroups: 1, ..self.ghosts(Phase::Fill)[0].clone() });
    }
}

impl<T: Target> Dispatches<T> {
    pub fn new<S: Scalar>(
        target: &T,
        mesh: &Mesh,
        layout: &Layout,
        step: &TimeStep,
        plan: &DevicePlan<S>,
        tables: &Tables,
    ) -> Self {
        let (tile, common) = (target.tile(), common_launch(mesh, layout));
        let passes: Vec<_> = (0..step.pass_count())
            .map(|index| [false, true].map(|odd| device_pass(tile, layout, step, index, odd)))
            .collect();
        // The first pass has the widest margin, and the last has none.
        let (most_tiles, tiles_per_block) =
            (tile_count(&passes[0]), tile_count(&passes[passes.len() - 1]));
        let clock_bytes = size_of::<DeviceClock<S>>().next_multiple_of(16);
        let mut this = Self {
            clock: target.buffer("clock", clock_bytes, STORAGE | Usage::UNIFORM),
            report: target.buffer("report", size_of::<Report>() + size_of::<Written<S>>(), STORAGE),
            rates: target.buffer(
                "rates",
                layout.blocks.count() * tiles_per_block * size_of::<S>(),
                STORAGE,
            ),
            parts: Vec::new(),
            stage: Vec::new(),
            ghosts: Default::default(),
            table_bytes: 0,
        };
        let mut launches = Vec::new();
        for part in &plan.parts {
            let blocks =
                part.blocks.clone().map(|index| device_block::<S>(&layout.blocks.block(index)));
            let marks = part.blocks.len() * layout.scalar().block_len;
            let buffers = PartBuffers {
                cells: target.buffer("cells", part.len * size_of::<S>(), STORAGE),
                marks: target.buffer("marks", marks * size_of::<u32>(), STORAGE),
                // A binding cannot be empty.
                far_fields: target.buffer(
                    "far fields",
                    part.far_layout.len().max(1) * size_of::<S>(),
                    STORAGE,
                ),
                blocks: this.table(target, "blocks", &blocks.collect::<Vec<_>>()),
                tables: this.table(
                    target,
                    "tables",
                    &tables::words(tables, step, layout, &part.blocks),
                ),
                stamps: target.buffer(
                    "stamps",
                    part.blocks.len() * most_tiles * size_of::<u32>(),
                    STORAGE,
                ),
            };
            let launch = Launch {
                copy_len: (part.blocks.len() * layout.block_len) as u32,
                first_rate: (part.blocks.start * tiles_per_block) as u32,
                block_count: part.blocks.len() as u32,
                ..common
            };
            this.add_ghosts(target, launch, &buffers, part);
            this.add_bodies(
                target,
                launch,
                &buffers,
                &tables::body_ghosts::<S>(tables, layout, &part.blocks),
            );
            this.parts.push(buffers);
            launches.push(launch);
        }
        for (pass_index, passes) in (0..).zip(passes) {
            for (part, &launch) in launches.iter().enumerate() {
                this.add_pass(target, Launch { pass_index, passes, ..launch }, part);
            }
        }
        this
    }

    pub fn ghosts(&self, phase: Phase) -> &[T::Dispatch] {
        &self.ghosts[phase as usize]
    }

    fn add_pass(&mut self, target: &T, launch: Launch, part: usize) {
        let (owners, part) = (target.tile().owners(), &self.parts[part]);
        let tiles = launch.block_count as usize * tile_count(&launch.passes);
        let each =
            tiles.div_ceil(tiles.div_ceil(target.max_workgroups().min(DISPATCH_CELLS / owners)));
        for first in (0..tiles).step_by(each) {
            let launch = uniform(target, Launch { first_item: first as u32, ..launch });
            let mut buffers = vec![
                &launch,
                &self.clock,
                &part.cells,
                &part.marks,
                &self.report,
                &self.rates,
                &part.blocks,
                &part.tables,
            ];
            buffers.extend(target.has_strong().then_some(&part.stamps));
            let workgroups = each.min(tiles - first);
            self.stage.push(target.dispatch("stage", &buffers, workgroups, workgroups * owners));
            if target.has_strong() {
                self.stage.push(target.dispatch("strong", &buffers, workgroups, 0));
            }
        }
    }

    fn add_ghosts<S: Scalar>(
        &mut self,
        target: &T,
        launch: Launch,
        part: &PartBuffers<T>,
        plan: &PartPlan<S>,
    ) {
        let mut first = 0;
        let table = self.table(target, "transfers", &plan.transfers.concat());
        for phase in [Phase::Send, Phase::Fill, Phase::Unpack] {
            let end = first + plan.transfers[phase as usize].len();
            let mut runs_clock = matches!(phase, Phase::Fill) && self.ghosts(phase).is_empty();
            while first < end || runs_clock {
                let clock = u32::from(std::mem::take(&mut runs_clock));
                let count = (end - first).min(target.max_workgroups() - 1);
                let launch = uniform(
                    target,
                    Launch { first_item: first as u32, runs_clock: clock, ..launch },
                );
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
                let dispatch = target.dispatch("clock", &buffers, clock as usize + count, 0);
                self.ghosts[phase as usize].push(dispatch);
                first += count;
            }
        }
    }

    fn add_bodies(
        &mut self,
        target: &T,
        launch: Launch,
        part: &PartBuffers<T>,
        ghosts: &[impl bytemuck::Pod],
    ) {
        if ghosts.is_empty() {
            return;
        }
        let (table, most) =
            (self.table(target, "body ghosts", ghosts), target.max_workgroups() * BODY_THREADS);
        for first in (0..ghosts.len()).step_by(most) {
            let launch = uniform(target, Launch { first_item: first as u32, ..launch });
            let workgroups = most.min(ghosts.len() - first).div_ceil(BODY_THREADS);
            let dispatch = target.dispatch(
                "bodies",
                &[&launch, &self.report, &part.cells, &table],
                workgroups,
                0,
            );
            self.ghosts[Phase::Unpack as usize].push(dispatch);
        }
    }

    fn table(&mut self, target: &T, label: &str, items: &[impl bytemuck::Pod]) -> T::Buffer {
        self.table_bytes += size_of_val(items) as u64;
        target.buffer_of(label, items, STORAGE)
    }
}

fn uniform<T: Target>(target: &T, launch: Launch) -> T::Buffer {
    target.buffer_of("launch", &[launch], Usage::UNIFORM)
}

/// In a block, in whichever step has more.
fn tile_count(passes: &[DevicePass; 2]) -> usize {
    passes.iter().map(|pass| pass.tiles.iter().product::<u32>()).fold(0, u32::max) as usize
}

/// With the axes and the terms of all stages. The kernel keeps those of its own.
fn device_pass(
    tile: Tile,
    layout: &Layout,
    step: &TimeStep,
    index: usize,
    is_odd_step: bool,
) -> DevicePass {
    let passes = || (0..step.stages.len()).map(|stage| step.passes(stage, is_odd_step)[index]);
    let (margin, cells) =
        (step.passes(0, is_odd_step)[index].margin, layout.blocks.largest().cells);
    DevicePass {
        margin: margin.map(|layers| layers as u32),
        axes: passes().fold(0, |axes, pass| axes | pass.axes),
        tiles: [0, 1, 2]
            .map(|axis| (cells[axis] + 2 * margin[axis]).div_ceil(tile.cells[axis]) as u32),
        terms: passes().fold(0, |terms, pass| terms | pass.terms),
    }
}

/// What all parts and dispatches share.
fn common_launch(mesh: &Mesh, layout: &Layout) -> Launch {
    let (marks, (_, interior), grid) = (layout.scalar(), mesh.rim_and_interior(), mesh.grid());
    let narrow = |values: [usize; 3]| values.map(|value| value as u32);
    Launch {
        strides: narrow(layout.strides),
        pitch: layout.pitch as u32,
        mark_strides: narrow(marks.strides),
        first_mark: marks.first as u32,
        radial_cells: grid.cells[grid.dims - 1] as u32,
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
    let radius = (0..3).find_map(|axis| block.radial(axis));
    DeviceBlock {
        cells: narrow(block.cells),
        origin: narrow(block.origin),
        inverse_spacing: block.inverse_spacing().map(S::from_f64),
        first_radius: S::from_f64(radius.map_or(0.0, |radial| radial.first_radius)),
        lower: padded(block.grid.lower),
        spacing: padded(block.spacing()),
    }
}
