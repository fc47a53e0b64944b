//! The fields of a host backend, and one try at a stage over them.

use super::active_region::{ActiveRegion, Search};
use super::loops::{Attempt, Loops, Outcome};
use super::reflux::Reflux;
use crate::case::Case;
use crate::error::Error;
use crate::mesh::Mesh;
use crate::mesh::block::Region;
use crate::mesh::field::{Cells, Field};
use crate::mesh::ghosts::{Content, FarFields, GhostFiller};
use crate::mesh::layout::Layout;
use crate::mesh::ranks::Communicator;
use crate::mesh::steady::SteadyBlocks;
use crate::solver::refinement::indicator::Demand;
use crate::solver::stepper::{StageReport, Stages, Try};
use crate::solver::tables::Tables;
use crate::solver::time_step::TimeStep;
use rayon::prelude::*;
use std::sync::Arc;
use twofluid_kernels::Scalar;
use twofluid_physics::far_field::NearField;
use twofluid_physics::model::{FALLBACK_FLUX, FIRST_ORDER};
use twofluid_physics::refinement::indicator::Weights;

/// While messages travel, the interior is computed in pieces of about this many cells. That is a
/// few milliseconds' work, between which MPI can make progress.
const CELLS_PER_PIECE: usize = 1 << 19;

pub struct HostStages<S> {
    loops: Arc<dyn Loops<S>>,
    step: TimeStep,
    mesh: Mesh,
    ghosts: GhostFiller<S>,
    reflux: Option<Reflux>,
    comm: Communicator,
    tables: Tables,
    /// The state at the start of the step, which stays whole until the step is done.
    start: Field<S>,
    /// The latest stage's result, and room for the next if there is one.
    work: Vec<Field<S>>,
    marks: Option<Field<S>>,
    /// The cells that the latest try left unphysical.
    unphysical: Vec<[usize; 3]>,
    skips_idle_work: bool,
    active: Option<ActiveRegion>,
    /// Until there is one.
    search: Option<Search>,
    /// What takes its place on a refined grid.
    steady: Option<SteadyBlocks>,
}

impl<S: Scalar> HostStages<S> {
    /// [`Stages::restart`] must come before the first stage.
    pub fn new(
        loops: Arc<dyn Loops<S>>,
        step: &TimeStep,
        mesh: &Mesh,
        layout: Layout,
        comm: &Communicator,
        tables: Tables,
        skips_idle_work: bool,
    ) -> Self {
        Self {
            step: step.clone(),
            mesh: mesh.clone(),
            ghosts: GhostFiller::new(mesh, step.equations.clone(), Some(loops.clone()), comm),
            loops,
            tables,
            reflux: Reflux::new(mesh, step),
            comm: comm.clone(),
            work: (1..step.copies()).map(|_| Field::new(layout.clone())).collect(),
            start: Field::new(layout),
            marks: None,
            unphysical: Vec::new(),
            skips_idle_work,
            active: None,
            search: None,
            steady: None,
        }
    }

    fn mark_unphysical_cells(&mut self, is_first_retry: bool) {
        let marks = self.marks.get_or_insert_with(|| Field::new(self.start.layout.scalar()));
        if is_first_retry {
            marks.values.fill(S::zeroed());
        }
        for &cell in &self.unphysical {
            marks.write(cell, &[mark_of(marks, cell) + 1.0]);
        }
        self.ghosts.fill(marks, Content::Scalars, |_, _| ());
    }

    fn fill_start(&mut self, time: f64) {
        self.ghosts.fill(&mut self.start, Content::States { time, elapsed: 0.0 }, |_, _| ());
        self.tables.bodies.iter().for_each(|bodies| bodies.fill(&mut self.start));
        let skips =
            self.skips_idle_work && self.mesh.refined.is_some() && self.step.keeps_uniform_flow();
        self.steady = skips.then(|| SteadyBlocks::new(self.start.layout.blocks.count()));
    }

    fn report(&self, outcome: &Outcome, is_retry: bool) -> StageReport {
        let mut report = StageReport { rate: outcome.rate, ..StageReport::CLEAR };
        if !is_retry {
            (report.first_order, report.fallback_flux) =
                (outcome.first_order, outcome.fallback_flux);
        }
        let marks = self.marks.as_ref().filter(|_| is_retry);
        for &cell in &outcome.unphysical {
            report.unphysical = report.unphysical.min(self.mesh.grid().number(cell) as u64);
            match marks.map_or(0.0, |marks| mark_of(marks, cell)) as u32 + 1 {
                FIRST_ORDER if self.step.safeguards => report.first_order += 1,
                FALLBACK_FLUX => report.fallback_flux += 1,
                _ => report.exhausted += 1,
            }
        }
        report
    }
}

fn mark_of<S: Scalar>(marks: &Field<S>, cell: [usize; 3]) -> f64 {
    let mut mark = [0.0];
    marks.read(cell, &mut mark);
    mark[0]
}

impl<S: Scalar> Stages for HostStages<S> {
    fn try_stage(&mut self, attempt: Try) -> Result<StageReport, Error> {
        let Try { stage_index, is_odd_step, number, time, dt, result_time, elapsed } = attempt;
        let is_retry = number > 1;
        if is_retry {
            self.mark_unphysical_cells(number == 2);
            self.steady.iter().for_each(SteadyBlocks::note_change_in_all);
        }
        let (rim, interior) = match &self.active {
            Some(active) if is_retry => (Vec::new(), active.around(&self.unphysical)),
            Some(active) => (Vec::new(), active.region()),
            None if self.reflux.is_some() => {
                (vec![self.mesh.subdomain().region()], Region::default())
            }
            None => self.mesh.rim_and_interior(),
        };
        let (target, earlier) = self.work.split_last_mut().expect("a step has a stage");
        let attempt = Attempt {
            step: &self.step,
            tables: &self.tables,
            stage_index,
            is_odd_step,
            time,
            dt,
            start: &self.start,
            source: if stage_index == 0 { &self.start } else { &earlier[0] },
            marks: self.marks.as_ref().filter(|_| is_retry),
            steady: self.steady.as_ref(),
        };
        let steady = attempt.steady.filter(|_| self.step.is_last(stage_index));
        let mut outcome =
            Outcome { rate: steady.map_or(0.0, SteadyBlocks::rate), ..Outcome::default() };
        let mut run = |region: &Region, target: &mut Field<S>| {
            outcome = std::mem::take(&mut outcome).merged(self.loops.run(&attempt, region, target));
        };
        rim.iter().for_each(|layers| run(layers, target));
        let corrected = self
            .reflux
            .as_mut()
            .map(|reflux| reflux.apply((&*self.loops, &attempt), &self.comm, target));
        let piece_cells = if rim.is_empty() { usize::MAX } else { CELLS_PER_PIECE };
        let content = Content::States { time: result_time, elapsed };
        let steady = attempt.steady.map(|blocks| (blocks, attempt.source));
        self.ghosts.refill(target, content, steady, |target, progress| {
            for piece in pieces(&interior, self.mesh.grid().dims - 1, piece_cells) {
                progress();
                run(&piece, target);
            }
        });
        self.tables.bodies.iter().for_each(|bodies| bodies.fill(target));

        outcome.unphysical.extend(corrected.into_iter().flatten());
        // Several passes may have listed a cell.
        outcome.unphysical.sort_unstable();
        outcome.unphysical.dedup();
        let report = self.report(&outcome, is_retry);
        self.unphysical = outcome.unphysical;
        Ok(report)
    }

    fn accept_stage(&mut self) {
        self.work.reverse();
        if let Some(active) = &mut self.active {
            active.follow(&self.work[0]);
        }
        self.search.iter_mut().for_each(|search| search.accept_stage(&self.start, &self.work[0]));
    }

    fn accept_step(&mut self) {
        std::mem::swap(&mut self.start, &mut self.work[0]);
        self.ghosts.far_fields.iter_mut().for_each(FarFields::accept_step);
        self.steady.iter_mut().for_each(SteadyBlocks::accept_step);
        if let Some(search) = &mut self.search {
            self.active = search.accept_step(&self.mesh, &self.start);
            self.search.take_if(|_| self.active.is_some());
        }
    }

    fn cells(&mut self) -> Result<&mut dyn Cells, Error> {
        Ok(&mut self.start)
    }

    fn far_fields(&mut self) -> Result<&mut FarFields, Error> {
        Ok(self.ghosts.far_fields.as_mut().expect("the run has started"))
    }

    fn restart(&mut self, time: f64) -> Result<(), Error> {
        self.fill_start(time);
        for field in &mut self.work {
            field.values.copy_from_slice(&self.start.values);
            field.sets.clear();
        }
        let applies = self.skips_idle_work && ActiveRegion::applies(&self.mesh, &self.step);
        (self.active, self.search) = (None, applies.then(|| Search::new(&self.mesh, &self.start)));
        Ok(())
    }

    fn demands(&mut self, weights: &Weights) -> Result<Vec<Demand>, Error> {
        let strips = self.mesh.refined.iter().map(|refined| &refined.strips[self.mesh.rank]);
        let leaves: Vec<_> = strips.flat_map(|strips| strips.placed_leaves()).collect();
        let (loops, field) = (&self.loops, &self.start);
        let demands = leaves
            .par_iter()
            .map(|(strip, leaf)| loops.demand(field, *strip, &leaf.block, weights));
        Ok(demands.collect())
    }

    fn regrid(
        &mut self,
        case: &Case,
        mesh: &Mesh,
        near: Vec<[NearField; 2]>,
        time: f64,
    ) -> Result<(), Error> {
        let layout = Layout::new(mesh.blocks_of(mesh.rank), mesh.ghosts, self.start.layout.shape);
        self.work[0].reshape(layout.clone());
        self.ghosts = self.ghosts.regridded(mesh, &mut self.start, &mut self.work[0]);
        self.ghosts.far_fields.as_mut().expect("the run has started").near = near;
        std::mem::swap(&mut self.start, &mut self.work[0]);
        self.work.iter_mut().for_each(|field| field.reshape(layout.clone()));
        self.tables = self.tables.regridded(case, &self.step, mesh, &layout);
        (self.mesh, self.reflux, self.marks) = (mesh.clone(), Reflux::new(mesh, &self.step), None);
        self.fill_start(time);
        Ok(())
    }
}

/// `region`, cut across `axis` into pieces of about `cells`. None is so thin that the rows it has
/// to compute twice cost much.
fn pieces(region: &Region, axis: usize, cells: usize) -> impl Iterator<Item = Region> {
    let layer: usize = region[..axis].iter().map(ExactSizeIterator::len).product();
    let thickness = (cells / layer.max(1)).max(32);
    region[axis].clone().step_by(thickness).map(move |first| {
        let mut piece = region.clone();
        piece[axis] = first..first.saturating_add(thickness).min(region[axis].end);
        piece
    })
}
