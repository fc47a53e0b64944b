//! A GPU that steps one block of many. Halos and the time step must pass between the ranks after
//! every stage, so the host keeps the clock. The device computes the rim first, and then the
//! interior while the rim travels.

use super::commands::Commands;
use super::control::{INTERIOR_ONLY, NO_CELL, RIM_ONLY, Report};
use super::slab::{self, COPIES, Slab};
use super::{GpuEngine, Instrumented};
use crate::error::Result;
use crate::solver::engine::Engine;
use crate::solver::field::{Cells, Layout, Scalar};
use crate::solver::halos::Halos;
use crate::solver::stepper::{Stages, Try, Verdict};
use wgpu::BufferUsages as Usage;

pub struct Steered<S> {
    engine: GpuEngine<S>,
    halos: Halos,
    rim: wgpu::Buffer,
    /// The report, and then each tile's rate.
    results: wgpu::Buffer,
}

/// What is traded with the neighbours.
#[derive(Clone, Copy)]
enum Cargo {
    /// This copy of the cells.
    Cells(u32),
    Marks,
}

impl Cargo {
    /// The buffer that holds it, where it begins there, its layout, and the bytes of a value.
    fn within<S>(self, slab: &Slab) -> (&wgpu::Buffer, usize, &Layout, usize) {
        match self {
            Self::Cells(copy) => {
                (&slab.cells, copy as usize * slab.layout.len, &slab.layout, size_of::<S>())
            }
            Self::Marks => (&slab.marks, 0, &slab.mark_layout, size_of::<u32>()),
        }
    }
}

impl<S: Scalar> Steered<S> {
    pub fn new(engine: GpuEngine<S>, mut halos: Halos) -> Self {
        halos.fit(&engine.mirror.layout, size_of::<S>());
        let readable =
            |label, size| engine.gpu.buffer(label, size, Usage::MAP_READ | Usage::COPY_DST);
        let rim = readable("rim", halos.parcels.iter().map(|parcel| parcel.outgoing.len()).sum());
        let results = readable("results", size_of::<Report>() + engine.rates.size() as usize);
        Self { engine, halos, rim, results }
    }

    /// The buffer, first byte and length of each run of the rim or the halos, parcel after parcel.
    fn runs(&self, cargo: Cargo, of_halos: bool) -> Vec<(&wgpu::Buffer, u64, usize)> {
        let (slabs, mut runs) = (&self.engine.slabs, Vec::new());
        for &(axis, high) in &self.halos.sides {
            let at_side = match (axis + 1 == slabs[0].layout.block.grid.dims, high) {
                (true, false) => &slabs[..1],
                (true, true) => &slabs[slabs.len() - 1..],
                (false, _) => slabs,
            };
            for (buffer, first, layout, bytes) in at_side.iter().map(|slab| cargo.within::<S>(slab))
            {
                let layers = if of_halos {
                    layout.halo_runs(axis, high)
                } else {
                    layout.rim_runs(axis, high)
                };
                runs.extend(
                    layers.map(|run| {
                        (buffer, ((first + run.start) * bytes) as u64, run.len() * bytes)
                    }),
                );
            }
        }
        runs
    }

    /// Submits `encoder`, and trades the rim that it leaves. `meanwhile` submits work for that time.
    fn trade(
        &mut self,
        cargo: Cargo,
        mut encoder: wgpu::CommandEncoder,
        meanwhile: impl FnOnce(&mut Self),
    ) -> Result<()> {
        let mut size = 0;
        for (buffer, first, length) in self.runs(cargo, false) {
            encoder.copy_buffer_to_buffer(buffer, first, &self.rim, size as u64, length as u64);
            size += length;
        }
        let reading = self.engine.gpu.submit_for_reading(encoder, &self.rim, size);
        meanwhile(self);

        let whole = self.engine.mirror.layout;
        match cargo {
            Cargo::Cells(_) => self.halos.fit(&whole, size_of::<S>()),
            Cargo::Marks => {
                self.halos.fit(&Layout::new(whole.block, whole.shape.single()), size_of::<u32>())
            }
        }
        let Halos { team, parcels, .. } = &mut self.halos;
        let read = self.engine.gpu.read(reading, |mut bytes| {
            for parcel in parcels.iter_mut() {
                let (own, rest) = bytes.split_at(parcel.outgoing.len());
                parcel.outgoing.copy_from_slice(own);
                bytes = rest;
            }
        });
        team.swap(parcels, &mut |_| ());
        read?;

        let received: Vec<&[u8]> =
            self.halos.parcels.iter().map(|parcel| &parcel.incoming[..]).collect();
        let mut received = &received.concat()[..];
        for (buffer, first, length) in self.runs(cargo, true) {
            self.engine.gpu.queue.write_buffer(buffer, first, &received[..length]);
            received = &received[length..];
        }
        Ok(())
    }

    /// Runs the stage on one part of the tiles. The caller submits the last of that work.
    fn stage(&mut self, part: u32) -> wgpu::CommandEncoder {
        let engine = &mut self.engine;
        engine.device_clock.status = part;
        engine.gpu.queue.write_buffer(
            &engine.clock_buffer,
            0,
            bytemuck::bytes_of(&engine.device_clock),
        );
        let mut commands = Commands::new(&engine.gpu, 0, &mut engine.counters);
        engine.stage_dispatches.iter().for_each(|dispatch| commands.dispatch(dispatch, None));
        commands.last_encoder()
    }

    fn verdict(&self, measures: bool) -> Result<Verdict> {
        let GpuEngine { gpu, report_buffer, rates, .. } = &self.engine;
        let (mut encoder, mut size) = (gpu.encoder(), size_of::<Report>());
        encoder.copy_buffer_to_buffer(report_buffer, 0, &self.results, 0, None);
        if measures {
            encoder.copy_buffer_to_buffer(rates, 0, &self.results, size as u64, None);
            size += rates.size() as usize;
        }
        gpu.submit_and_read(encoder, &self.results, size, |bytes| {
            let (report, rates) = bytes.split_at(size_of::<Report>());
            let report: Report = bytemuck::pod_read_unaligned(report);
            let rates = bytemuck::cast_slice::<_, S>(rates).iter().map(|&rate| rate.into());
            let is_sound = report.unphysical == NO_CELL;
            Verdict {
                rate: rates.fold(0.0, f64::max),
                unphysical: if is_sound {
                    Verdict::SOUND.unphysical
                } else {
                    report.unphysical.into()
                },
                beyond_help: report.beyond_help.into(),
                first_order: report.first_order.into(),
                sturdy_flux: report.sturdy_flux.into(),
                broken: 0,
            }
        })
    }
}

impl<S: Scalar> Stages for Steered<S> {
    fn try_pass(&mut self, Try { pass, number, dt }: Try) -> Result<Verdict> {
        let mut marks_traded = Ok(());
        if number > 1 {
            marks_traded = self.trade(Cargo::Marks, self.engine.gpu.encoder(), |_| ());
        } else {
            self.engine.wipe_old_marks();
        }
        let clock = &mut self.engine.device_clock;
        if pass == 0 {
            (clock.source_copy, clock.target_copy) =
                (clock.start_copy, (clock.start_copy + 1) % COPIES as u32);
        }
        (clock.dt, clock.pass_index, clock.tries) = (S::from_f64(dt), pass as u32, number);
        clock.attempt += 1;
        let target = Cargo::Cells(clock.target_copy);
        self.engine.gpu.queue.write_buffer(
            &self.engine.report_buffer,
            0,
            bytemuck::bytes_of(&Report::CLEAR),
        );

        let rim = self.stage(RIM_ONLY);
        let cells_traded = self.trade(target, rim, |this| {
            let mut interior = this.stage(INTERIOR_ONLY);
            slab::exchange_halos::<S>(
                &mut interior,
                &this.engine.slabs,
                &this.engine.mirror.layout,
            );
            this.engine.gpu.queue.submit([interior.finish()]);
        });
        marks_traded.and(cells_traded)?;
        self.verdict(pass as u64 + 1 == self.engine.passes)
    }

    fn keep_pass(&mut self) {
        let clock = &mut self.engine.device_clock;
        clock.source_copy = clock.target_copy;
        // The copies' numbers sum to their count.
        clock.target_copy = COPIES as u32 - clock.start_copy - clock.source_copy;
    }

    fn keep_step(&mut self) {
        self.engine.device_clock.start_copy = self.engine.device_clock.source_copy;
        self.engine.mirror_is_stale = true;
    }

    fn cells(&mut self) -> Result<&mut dyn Cells> {
        self.engine.cells()
    }

    fn restart(&mut self) -> Result<()> {
        self.halos.fill_ghosts(&mut self.engine.mirror);
        self.engine.restart(Default::default())
    }

    fn gpu(&mut self) -> Option<&mut dyn Instrumented> {
        self.engine.gpu()
    }
}
