//! A block's cells on the device, cut along the last axis into slabs that each fit one binding.

use super::control::SlabInfo;
use super::device::Gpu;
use super::shader::Tile;
use crate::error::{Error, Result};
use crate::solver::block::Side;
use crate::solver::field::{Field, Layout, Scalar};
use wgpu::BufferUsages as Usage;

/// The start of the step, the latest pass's result, and room for the next.
pub const COPIES: usize = 3;

/// The kernels index a buffer with an `i32`.
const LARGEST_BUFFER: u64 = 1 << 32;

/// Cells cross the bus in pieces of at most this many bytes, to bound the memory that it takes.
pub const TRANSFER_BYTES: usize = 32 << 20;

/// The most cells in one dispatch, which cannot be cut into several submissions. A stage over them
/// takes a fraction of a second on the slowest GPU, and still fills the largest.
pub const DISPATCH_CELLS: usize = 1 << 21;

/// Cuts a block into as few slabs as the limits allow.
pub fn plan(whole: &Layout, value_bytes: usize, limits: &wgpu::Limits) -> Result<Vec<Layout>> {
    let limit =
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(LARGEST_BUFFER)
            as usize;
    let (block, axis) = (&whole.block, whole.block.grid.dims - 1);
    let slab = |index, count| Layout::new(block.piece(axis, index, count), whole.shape);
    // The last piece is never thinner than the others, and halos reach only the nearest slab.
    let fits = |&count: &usize| COPIES * slab(count - 1, count).len * value_bytes <= limit;
    let fewest = (COPIES * whole.len * value_bytes).div_ceil(limit);
    let count = (fewest..=(block.cells[axis] / whole.shape.ghosts).max(1)).find(fits).ok_or_else(|| {
        Error::Input(format!(
            "a grid of {} cells is beyond this GPU: even a thin slice of it needs more than the {} MiB \
             that one buffer may hold. Use fewer `--cells`, or `--backend cpu`",
            block.grid.size_text(),
            limit >> 20
        ))
    })?;
    Ok((0..count).map(|index| slab(index, count)).collect())
}

pub fn tile_counts(layout: &Layout, tile: Tile) -> [usize; 3] {
    std::array::from_fn(|axis| layout.block.cells[axis].div_ceil(tile.cells[axis]))
}

pub struct Slab {
    pub layout: Layout,
    pub mark_layout: Layout,
    pub cells: wgpu::Buffer,
    pub marks: wgpu::Buffer,
    /// For each dispatch of a stage: its [`SlabInfo`], and how many tiles it takes.
    pub dispatches: Vec<(wgpu::Buffer, usize)>,
}

impl Slab {
    pub fn new<S: Scalar>(gpu: &Gpu, layout: Layout, tile: Tile, first_rate: usize) -> Self {
        let mark_layout = Layout::new(layout.block, layout.shape.single());
        let tiles = tile_counts(&layout, tile);
        let tile_count = tiles.iter().product::<usize>();
        let most_workgroups = gpu.device.limits().max_compute_workgroups_per_dimension as usize;
        let dispatch_count =
            tile_count.div_ceil(most_workgroups.min(DISPATCH_CELLS / tile.owners()));
        let tiles_each = tile_count.div_ceil(dispatch_count);
        let narrow = |values: [usize; 3]| values.map(|value| value as u32);
        let description = SlabInfo {
            cells: narrow(layout.block.cells),
            first: layout.first as u32,
            strides: narrow(layout.strides),
            pitch: layout.pitch as u32,
            mark_strides: narrow(mark_layout.strides),
            first_mark: mark_layout.first as u32,
            origin: narrow(layout.block.origin),
            copy_len: layout.len as u32,
            low_sides: layout.block.sides.map(|[low, _]| low as u32),
            first_rate: first_rate as u32,
            high_sides: layout.block.sides.map(|[_, high]| high as u32),
            first_tile: 0,
            tiles: narrow(tiles),
            exponent_mask: f32::INFINITY.to_bits(),
        };
        let dispatch = |first_tile: usize| {
            let info = gpu.buffer("slab", size_of::<SlabInfo>(), Usage::UNIFORM | Usage::COPY_DST);
            let description = SlabInfo { first_tile: first_tile as u32, ..description };
            gpu.queue.write_buffer(&info, 0, bytemuck::bytes_of(&description));
            (info, tiles_each.min(tile_count - first_tile))
        };
        let storage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        Self {
            layout,
            mark_layout,
            cells: gpu.buffer("cells", COPIES * layout.len * size_of::<S>(), storage),
            marks: gpu.buffer("marks", mark_layout.len * size_of::<u32>(), storage),
            dispatches: (0..tile_count).step_by(tiles_each).map(dispatch).collect(),
        }
    }

    /// Fills all three copies, ghosts included, from the field of the whole block.
    pub fn upload<S: Scalar>(&self, gpu: &Gpu, whole: &Field<S>) -> Result<()> {
        for piece in self.pieces::<S>() {
            let mut values = vec![S::zeroed(); piece.len()];
            for (here, there, length) in self.runs(&whole.layout, &piece, self.layout.shape.ghosts)
            {
                values[here..][..length].copy_from_slice(&whole.values[there..][..length]);
            }
            for copy in 0..COPIES {
                let offset = (copy * self.layout.len + piece.start) * size_of::<S>();
                gpu.queue.write_buffer(&self.cells, offset as u64, bytemuck::cast_slice(&values));
                gpu.queue.submit([]);
                gpu.finish()?;
            }
        }
        Ok(())
    }

    pub fn download<S: Scalar>(
        &self,
        gpu: &Gpu,
        staging: &wgpu::Buffer,
        copy: usize,
        whole: &mut Field<S>,
    ) -> Result<()> {
        for piece in self.pieces::<S>() {
            let (offset, size) = (
                (copy * self.layout.len + piece.start) * size_of::<S>(),
                piece.len() * size_of::<S>(),
            );
            let mut encoder = gpu.encoder();
            encoder.copy_buffer_to_buffer(&self.cells, offset as u64, staging, 0, size as u64);
            gpu.submit_and_read(encoder, staging, size, |bytes| {
                let values: &[S] = bytemuck::cast_slice(bytes);
                for (here, there, length) in self.runs(&whole.layout, &piece, 0) {
                    whole.values[there..][..length].copy_from_slice(&values[here..][..length]);
                }
            })?;
        }
        Ok(())
    }

    fn pieces<S>(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let (len, most) = (self.layout.len, TRANSFER_BYTES / size_of::<S>());
        (0..len).step_by(most).map(move |start| start..(start + most).min(len))
    }

    /// The runs of values, with `ghosts` layers around the slab, that lie in one piece of a copy:
    /// where each is in the piece, where it is in the whole block's field, and its length.
    fn runs(
        &self,
        whole: &Layout,
        piece: &std::ops::Range<usize>,
        ghosts: usize,
    ) -> Vec<(usize, usize, usize)> {
        let (layout, block) = (&self.layout, &self.layout.block);
        let range = |axis: usize| {
            let ghosts = if axis < block.grid.dims { ghosts as isize } else { 0 };
            -ghosts..block.cells[axis] as isize + ghosts
        };
        let mut runs = Vec::new();
        for row in range(2).flat_map(|k| range(1).map(move |j| [range(0).start, j, k])) {
            let in_whole = std::array::from_fn(|axis| {
                row[axis] + (block.origin[axis] - whole.block.origin[axis]) as isize
            });
            for variable in 0..layout.shape.variables {
                let here = layout.index(row) + variable * layout.pitch;
                let (start, end) = (here.max(piece.start), (here + range(0).len()).min(piece.end));
                if start < end {
                    let there = whole.index(in_whole) + variable * whole.pitch + (start - here);
                    runs.push((start - piece.start, there, end - start));
                }
            }
        }
        runs
    }

    /// Sends the outermost layers at one side to the neighbour's ghosts. Only the device knows
    /// which copy was written last, so all three go.
    fn send_halo<S>(&self, encoder: &mut wgpu::CommandEncoder, high: bool, to: &Slab) {
        let axis = self.layout.block.grid.dims - 1;
        let cells = (&self.cells, &self.layout, &to.cells, &to.layout, COPIES, size_of::<S>());
        let marks =
            (&self.marks, &self.mark_layout, &to.marks, &to.mark_layout, 1, size_of::<u32>());
        for (source, here, target, there, copies, bytes) in [cells, marks] {
            for (from, into) in here.rim_runs(axis, high).zip(there.halo_runs(axis, !high)) {
                for copy in 0..copies {
                    let [from, into, size] =
                        [copy * here.len + from.start, copy * there.len + into.start, from.len()]
                            .map(|n| (n * bytes) as u64);
                    encoder.copy_buffer_to_buffer(source, from, target, into, size);
                }
            }
        }
    }
}

/// Brings every slab's halos up to date from its neighbours in `whole`.
pub fn exchange_halos<S>(encoder: &mut wgpu::CommandEncoder, slabs: &[Slab], whole: &Layout) {
    let wraps = slabs.len() > 1 && whole.block.sides[whole.block.grid.dims - 1][0] == Side::Wrap;
    for index in 0..slabs.len() - usize::from(!wraps) {
        let (below, above) = (&slabs[index], &slabs[(index + 1) % slabs.len()]);
        below.send_halo::<S>(encoder, true, above);
        above.send_halo::<S>(encoder, false, below);
    }
}
