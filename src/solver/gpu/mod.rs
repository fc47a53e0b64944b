//! The GPU backend. The device keeps the cells, the time step and the clock; the host only queues
//! pairs of kernels, and looks at the clock when a submission is done.

pub mod adapter;
mod commands;
mod control;
pub mod cuda;
pub mod device;
pub mod kernels;
pub mod shader;
mod slab;
pub mod steered;
#[cfg(test)]
mod tests;
pub mod translate;

use super::engine::{Clock, Engine, Failure, Stepping};
use super::field::{Cells, Field, Layout, Scalar};
use crate::error::Result;
use bytemuck::Zeroable;
use commands::{Commands, Dispatch, Timer};
use control::{BEGINNING, DeviceClock, FAILED, RUNNING, Report};
use device::Gpu;
use kernels::Kernels;
use shader::Tile;
use slab::{COPIES, Slab, TRANSFER_BYTES};
use std::time::Instant;
use wgpu::BufferUsages as Usage;

/// What a submission is sized to take. Desktop drivers reset a GPU that is busy for two seconds.
const SUBMISSION_SECONDS: f64 = 0.05;

/// Keeps command buffers small where steps take next to no time.
const MOST_STEPS_PER_SUBMISSION: u64 = 512;

/// Marks are dated with 30 bits of the count of attempts. They are wiped before it comes round.
const MOST_ATTEMPTS: u32 = 1 << 29;

/// What stepping has asked of the device so far.
#[derive(Debug, Clone, Copy, Default, serde::Serialize)]
pub struct Counters {
    pub dispatches: u64,
    pub submissions: u64,
    /// Where a step is cut into several submissions, their mean counts.
    pub longest_submission_seconds: f64,
    pub device_bytes: u64,
    /// The most bytes that one stage reads from and writes to device memory, for each cell. Reads
    /// count in whole 32-byte sectors, and as if no cache held a neighbouring tile's cells.
    pub stage_bytes_per_cell: f64,
}

pub trait Instrumented {
    fn counters(&self) -> Counters;
    #[cfg(test)]
    fn lose_device(&self);
    /// Takes one step towards `target`, and gives each kernel's seconds in it by the GPU's own
    /// clock. `None` if the adapter has no timestamp queries.
    fn time_kernels(
        &mut self,
        target: f64,
    ) -> std::result::Result<Option<[(&'static str, f64); 2]>, Failure>;
}

pub struct GpuEngine<S> {
    gpu: Gpu,
    slabs: Vec<Slab>,
    stage_dispatches: Vec<Dispatch>,
    clock_dispatch: Dispatch,
    clock_buffer: wgpu::Buffer,
    report_buffer: wgpu::Buffer,
    rates: wgpu::Buffer,
    staging: wgpu::Buffer,
    /// While set, each dispatch is timed.
    timer: Option<Timer>,
    passes: u64,
    stepping: Stepping,
    clock: Clock,
    device_clock: DeviceClock<S>,
    /// How many cell updates fit in [`SUBMISSION_SECONDS`], by the latest timing.
    cells_per_submission: u64,
    /// The host's copy of the cells, and whether the device has moved on since.
    mirror: Field<S>,
    mirror_is_stale: bool,
    counters: Counters,
}

/// Fails if the grid is beyond the limits. Otherwise gives the device memory that it would take.
pub fn device_bytes(layout: &Layout, value_bytes: usize, limits: &wgpu::Limits) -> Result<usize> {
    let slabs = slab::plan(layout, value_bytes, limits)?;
    let values: usize = slabs.iter().map(|slab| slab.len).sum();
    let marks = values / layout.shape.variables * size_of::<u32>();
    Ok(COPIES * values * value_bytes + marks + (layout.len * value_bytes).min(TRANSFER_BYTES))
}

impl<S: Scalar> GpuEngine<S> {
    /// [`Engine::restart`] must come before the first step.
    pub fn new(kernels: &Kernels, layout: Layout) -> Result<Self> {
        let (gpu, tile) = (kernels.gpu.clone(), kernels.tile);
        let (mut tiles, mut slabs) = (0, Vec::new());
        for layout in slab::plan(&layout, size_of::<S>(), &gpu.device.limits())? {
            slabs.push(Slab::new::<S>(&gpu, layout, tile, tiles));
            tiles += slab::tile_counts(&layout, tile).iter().product::<usize>();
        }
        let shared = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        let clock_buffer =
            gpu.buffer("clock", size_of::<DeviceClock<S>>(), shared | Usage::UNIFORM);
        let report_buffer = gpu.buffer("report", size_of::<Report>(), shared);
        let rates = gpu.buffer("rates", tiles * size_of::<S>(), shared);
        let longest = slabs.iter().map(|slab| slab.layout.len * size_of::<S>()).max().unwrap_or(0);
        let staging =
            gpu.buffer("staging", longest.min(TRANSFER_BYTES), Usage::MAP_READ | Usage::COPY_DST);
        gpu.finish()?;

        let mut stage_dispatches = Vec::new();
        for Slab { cells, marks, dispatches, .. } in &slabs {
            for (info, tiles) in dispatches {
                let buffers = [info, &clock_buffer, cells, marks, &report_buffer, &rates];
                stage_dispatches.push(Dispatch {
                    kernel: kernels.stage.clone(),
                    bindings: gpu.bind(&kernels.stage, &buffers),
                    workgroups: *tiles as u32,
                    cells: (tiles * tile.owners()) as u64,
                });
            }
        }
        let clock_dispatch = Dispatch {
            kernel: kernels.clock.clone(),
            bindings: gpu.bind(&kernels.clock, &[&clock_buffer, &report_buffer, &rates]),
            workgroups: 1,
            cells: 0,
        };
        let buffers =
            slabs.iter().flat_map(|slab| [&slab.cells, &slab.marks]).chain([&rates, &staging]);
        let counters = Counters {
            device_bytes: buffers.map(wgpu::Buffer::size).sum(),
            stage_bytes_per_cell: stage_bytes_per_cell(&layout, tile, size_of::<S>()),
            ..Counters::default()
        };
        Ok(Self {
            gpu,
            slabs,
            stage_dispatches,
            clock_dispatch,
            clock_buffer,
            report_buffer,
            rates,
            staging,
            timer: None,
            passes: kernels.passes as u64,
            stepping: kernels.stepping,
            clock: Clock::default(),
            device_clock: DeviceClock::zeroed(),
            cells_per_submission: 0,
            mirror: Field::new(layout),
            mirror_is_stale: false,
            counters,
        })
    }

    /// Queues `stages` tries at a pass, each followed by the clock, and waits for the outcome. The
    /// clock and the report, some 80 bytes, are all that stepping reads back.
    fn submit(&mut self, stages: u64) -> Result<Report> {
        let mut commands = Commands::new(&self.gpu, self.cells_per_submission, &mut self.counters);
        if self.device_clock.status == BEGINNING {
            commands.dispatch(&self.clock_dispatch, None);
        }
        for _ in 0..stages {
            for dispatch in self.stage_dispatches.iter().chain([&self.clock_dispatch]) {
                commands.dispatch(dispatch, self.timer.as_mut());
            }
            if self.slabs.len() > 1 {
                slab::exchange_halos::<S>(commands.encoder(), &self.slabs, &self.mirror.layout);
            }
        }
        let mut encoder = commands.last_encoder();
        let (clock_size, report_size) = (size_of::<DeviceClock<S>>(), size_of::<Report>());
        encoder.copy_buffer_to_buffer(&self.clock_buffer, 0, &self.staging, 0, None);
        encoder.copy_buffer_to_buffer(
            &self.report_buffer,
            0,
            &self.staging,
            clock_size as u64,
            None,
        );
        let report;
        (self.device_clock, report) = self.gpu.submit_and_read(
            encoder,
            &self.staging,
            clock_size + report_size,
            |bytes| {
                let (clock, report) = bytes.split_at(clock_size);
                (bytemuck::pod_read_unaligned(clock), bytemuck::pod_read_unaligned(report))
            },
        )?;
        Ok(report)
    }

    fn wipe_old_marks(&mut self) {
        if self.device_clock.attempt > MOST_ATTEMPTS {
            for slab in &self.slabs {
                let mut encoder = self.gpu.encoder();
                encoder.clear_buffer(&slab.marks, 0, None);
                self.gpu.queue.submit([encoder.finish()]);
            }
            self.device_clock.attempt = 0;
        }
    }

    /// The cell updates in one step, counting those of tiles that overhang the grid.
    fn cells_per_step(&self) -> u64 {
        self.passes * self.stage_dispatches.iter().map(|dispatch| dispatch.cells).sum::<u64>()
    }

    /// Takes as many of `steps` as one submission should, and then as many stages as retries need.
    fn advance_briefly(&mut self, target: f64, steps: u64) -> std::result::Result<(), Failure> {
        let to_target =
            ((target - self.clock.time) * self.clock.rate / self.stepping.cfl).ceil() as u64;
        let affordable = self.cells_per_submission / self.cells_per_step();
        let steps = steps.min(affordable.min(to_target).clamp(1, MOST_STEPS_PER_SUBMISSION));
        self.wipe_old_marks();
        self.device_clock.aim(self.stepping.start, self.clock.time, target);
        self.device_clock = DeviceClock {
            status: BEGINNING,
            steps_left: steps as u32,
            shorter_steps: 0,
            ..self.device_clock
        };
        self.gpu.queue.write_buffer(&self.clock_buffer, 0, bytemuck::bytes_of(&self.device_clock));
        self.gpu.queue.write_buffer(&self.report_buffer, 0, bytemuck::bytes_of(&Report::CLEAR));
        self.mirror_is_stale = true;

        let (began, earlier) = (Instant::now(), self.counters.submissions);
        let mut report = self.submit(steps * self.passes)?;
        let seconds = began.elapsed().as_secs_f64();
        let each = seconds / (self.counters.submissions - earlier) as f64;
        self.counters.longest_submission_seconds =
            self.counters.longest_submission_seconds.max(each);
        let cells_per_second = (steps * self.cells_per_step()) as f64 / seconds;
        self.cells_per_submission = (cells_per_second * SUBMISSION_SECONDS) as u64;
        while self.device_clock.status == RUNNING {
            report = self.submit(u64::from(self.device_clock.steps_left) * self.passes)?;
        }

        let (clock, device) = (&mut self.clock, &self.device_clock);
        let taken = steps - u64::from(device.steps_left);
        if taken > 0 || device.status != FAILED {
            (clock.time, clock.rate) = (device.time(target), device.rate.into());
        }
        clock.steps += taken;
        clock.fallbacks.first_order += u64::from(report.first_order);
        clock.fallbacks.sturdy_flux += u64::from(report.sturdy_flux);
        clock.fallbacks.shorter_step += u64::from(device.shorter_steps);
        match device.status {
            FAILED => Err(Failure::Unphysical(
                self.mirror.layout.block.grid.cell(report.unphysical as usize),
            )),
            _ => Ok(()),
        }
    }
}

impl<S: Scalar> Engine for GpuEngine<S> {
    fn clock(&self) -> Clock {
        self.clock
    }

    fn advance(&mut self, target: f64, steps: u64) -> std::result::Result<(), Failure> {
        let last = self.clock.steps.saturating_add(steps);
        while self.clock.steps < last && self.clock.time < target {
            self.advance_briefly(target, last - self.clock.steps)?;
        }
        Ok(())
    }

    fn cells(&mut self) -> Result<&mut dyn Cells> {
        if self.mirror_is_stale {
            for slab in &self.slabs {
                slab.download(
                    &self.gpu,
                    &self.staging,
                    self.device_clock.start_copy as usize,
                    &mut self.mirror,
                )?;
            }
            self.mirror_is_stale = false;
        }
        Ok(&mut self.mirror)
    }

    fn restart(&mut self, clock: Clock) -> Result<()> {
        (self.clock, self.device_clock.rate) = (clock, S::from_f64(clock.rate));
        self.mirror.fill_ghosts();
        self.slabs.iter().try_for_each(|slab| slab.upload(&self.gpu, &self.mirror))
    }

    fn gpu(&mut self) -> Option<&mut dyn Instrumented> {
        Some(self)
    }
}

impl<S: Scalar> Instrumented for GpuEngine<S> {
    #[cfg(test)]
    fn lose_device(&self) {
        self.gpu.device.destroy();
    }

    fn counters(&self) -> Counters {
        self.counters
    }

    fn time_kernels(
        &mut self,
        target: f64,
    ) -> std::result::Result<Option<[(&'static str, f64); 2]>, Failure> {
        let per_stage = self.stage_dispatches.len() + 1;
        self.timer = Timer::new(&self.gpu, per_stage * self.passes as usize);
        if self.timer.is_none() {
            return Ok(None);
        }
        let (stepped, timer) = (self.advance(target, 1), self.timer.take());
        stepped?;
        let seconds = timer.map(|timer| timer.seconds(&self.gpu)).transpose()?;
        Ok(seconds.map(|seconds| {
            let clock: f64 = seconds.chunks(per_stage).filter_map(<[f64]>::last).sum();
            [("stage", seconds.iter().sum::<f64>() - clock), ("clock", clock)]
        }))
    }
}

/// See [`Counters::stage_bytes_per_cell`].
fn stage_bytes_per_cell(layout: &Layout, tile: Tile, value_bytes: usize) -> f64 {
    const SECTOR: usize = 32;
    let row = (tile.cells[0] * value_bytes).next_multiple_of(SECTOR);
    let own = row * tile.lines(0);
    let ghosts = layout.shape.ghosts;
    let beside = 2 * (ghosts * value_bytes).next_multiple_of(SECTOR) * tile.lines(0);
    let above_and_below: usize =
        (1..layout.block.grid.dims).map(|axis| 2 * ghosts * own / tile.cells[axis]).sum();
    // The source with its halo, the start of the step, and the target. 3D reads the source twice.
    let again = if layout.block.grid.dims == 3 { own } else { 0 };
    let per_variable = (own + beside + above_and_below) + own + own + again;
    (per_variable * layout.shape.variables + 2 * SECTOR) as f64 / tile.owners() as f64
}
