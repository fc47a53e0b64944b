//! Fills the ghost cells of a field on the host.

use super::far_field::FarFields;
use super::messages::{Messages, Slice, copy, shared};
use super::plain::{Plain, Shared};
use super::plan::GhostPlan;
use super::prolongation::Prolong;
use super::source::Rule;
use super::transfer::Transfer;
use crate::mesh::Mesh;
use crate::mesh::block::cells_in;
use crate::mesh::field::Field;
use crate::mesh::layout::{Layout, View};
use crate::mesh::ranks::Communicator;
use crate::mesh::steady::SteadyBlocks;
use std::cell::Cell;
use std::sync::Arc;
use twofluid_kernels::Scalar;
use twofluid_physics::equations::Equations;
use twofluid_physics::model::OpenGhost;

/// What a field holds.
#[derive(Clone, Copy)]
pub enum Content {
    /// The model's states at `time`, which is `elapsed` after the step's start.
    States { time: f64, elapsed: f64 },
    /// Plain numbers, which are only copied.
    Scalars,
}

pub struct GhostFiller<S> {
    mesh: Mesh,
    rounds: Vec<Messages<S>>,
    equations: Arc<dyn Equations>,
    /// Only a refined grid needs it.
    backend: Option<Arc<dyn Prolong<S>>>,
    comm: Communicator,
    /// Taken from the first field of states that is filled.
    inflow: Option<Vec<S>>,
    /// Likewise.
    pub far_fields: Option<FarFields>,
}

impl<S: Scalar> GhostFiller<S> {
    pub fn new(
        mesh: &Mesh,
        equations: Arc<dyn Equations>,
        backend: Option<Arc<dyn Prolong<S>>>,
        comm: &Communicator,
    ) -> Self {
        let rounds = GhostPlan::rounds(mesh).into_iter().map(Messages::new).collect();
        Self {
            mesh: mesh.clone(),
            rounds,
            equations,
            backend,
            comm: comm.clone(),
            inflow: None,
            far_fields: None,
        }
    }

    /// That of another tree, whose cells in `to` it fills from this one's in `from`. All ranks must call it.
    pub fn regridded(&self, mesh: &Mesh, from: &mut Field<S>, to: &mut Field<S>) -> Self {
        let before = self.mesh.refined.as_ref().expect("only a refined grid is regridded");
        let mut moves = Messages::new(GhostPlan::regridding(before, mesh));
        let plain = Plain { mesh, backend: self.backend.as_deref(), from: Shared::of(from) };
        plain.pack(&mut moves);
        moves.exchange(&self.comm, &mut |_| ());
        plain.carry_all(&moves.plan.local, |_| true, &Shared::of(to));
        moves.unpack(to);
        let far_fields = Some(FarFields::new(mesh, self.equations.clone(), to));
        Self {
            far_fields,
            ..Self::new(mesh, self.equations.clone(), self.backend.clone(), &self.comm)
        }
    }

    /// All ranks must call it. The field's rim must be ready. `meanwhile` may write its interior
    /// while the messages travel, and should call its second argument now and then.
    pub fn fill(
        &mut self,
        field: &mut Field<S>,
        content: Content,
        meanwhile: impl FnOnce(&mut Field<S>, &mut dyn FnMut()),
    ) {
        self.refill(field, content, None, meanwhile);
    }

    /// The same after a stage. Given the field that this has read, it leaves the ghosts that come from steady blocks
    /// as they are, and notes the blocks whose ghosts differ from that field's.
    pub fn refill(
        &mut self,
        field: &mut Field<S>,
        content: Content,
        steady: Option<(&SteadyBlocks, &Field<S>)>,
        meanwhile: impl FnOnce(&mut Field<S>, &mut dyn FnMut()),
    ) {
        let (layout, first) = (field.layout.clone(), &self.rounds[0].plan);
        let inflow = match content {
            Content::States { .. } => {
                let equations = || self.equations.clone();
                self.far_fields
                    .get_or_insert_with(|| FarFields::new(&self.mesh, equations(), field));
                shared(self.inflow.get_or_insert_with(|| first.inflow_states(&self.mesh, field)))
            }
            Content::Scalars => &[],
        };
        let (mesh, equations, far_fields) = (&self.mesh, &*self.equations, &mut self.far_fields);
        let backend = self.backend.as_deref().filter(|_| matches!(content, Content::States { .. }));
        let mut rules =
            Rules { mesh, equations, layout, inflow, far_fields, ghosts: Vec::new(), content };

        let mut meanwhile = Some(meanwhile);
        for round in &mut self.rounds {
            Plain { mesh, backend, from: Shared::of(field) }.pack(round);
            round.pack(rules.layout.shape, |transfer, message| {
                if !transfer.is_plain() {
                    rules.apply(transfer, field, Some(message));
                }
            });
            round.exchange(&self.comm, &mut |progress| {
                meanwhile.take().into_iter().for_each(|work| work(field, progress))
            });
            let local = &round.plan.local;
            local
                .iter()
                .filter(|transfer| !transfer.is_plain())
                .for_each(|transfer| rules.apply(transfer, field, None));
            let plain = Plain { mesh, backend, from: Shared::of(field) };
            let is_due = |transfer: &Transfer| {
                !steady.is_some_and(|(blocks, _)| blocks.is_steady(transfer.source.block.index))
            };
            plain.carry_all(local, is_due, &plain.from);
            round.unpack(field);
            if let Some((blocks, before)) = steady {
                let GhostPlan { local, neighbours } = &round.plan;
                let own = local.iter().filter(|transfer| !transfer.is_plain() || is_due(transfer));
                for transfer in own.chain(neighbours.iter().flat_map(|other| &other.incoming)) {
                    let (block, view) =
                        (transfer.target.block.index, transfer.target_view(&field.layout));
                    if !blocks.has_changed(block) && !field.equals_in(before, view, transfer.extent)
                    {
                        blocks.note_change(block);
                    }
                }
            }
        }
    }
}

/// What the rules of one fill need.
struct Rules<'a, S> {
    mesh: &'a Mesh,
    equations: &'a dyn Equations,
    layout: Layout,
    inflow: &'a [Cell<S>],
    far_fields: &'a mut Option<FarFields>,
    /// Room for the ghosts that those give.
    ghosts: Vec<S>,
    content: Content,
}

impl<S: Scalar> Rules<'_, S> {
    /// Writes to the message, or else to the field's own ghost cells.
    fn apply(&mut self, transfer: &Transfer, field: &mut Field<S>, message: Option<Slice<S>>) {
        let (Transfer { extent, rule, .. }, shape) = (*transfer, self.layout.shape);
        let mut ghosts = std::mem::take(&mut self.ghosts);
        let far_view = match (self.content, &mut *self.far_fields) {
            (Content::States { elapsed, .. }, Some(far)) => {
                far.ghosts(transfer, field, elapsed, &mut ghosts)
            }
            _ => None,
        };
        let values = shared(&mut field.values);
        let to = message.unwrap_or_else(|| (values, transfer.target_view(&self.layout)));
        let mut from = (values, transfer.source_view(&self.layout));
        let Content::States { time, .. } = self.content else {
            return copy(extent, shape, Rule::COPY.factors, from, to);
        };
        if rule.is_inflow {
            from = (self.inflow, View::dense(transfer.inflow_offset * shape.variables, extent));
        } else if let Some(view) = far_view {
            from = (shared(&mut ghosts), view);
        }
        copy(extent, shape, rule.factors, from, to);
        let open_axis = rule.open_axis.filter(|_| self.equations.shapes_open_ghosts());
        if open_axis.is_some() || rule.functions != [None; 3] {
            self.apply_pointwise(transfer, open_axis, time, from, to);
        }
        self.ghosts = ghosts;
    }

    /// Replaces the copies that the model or a boundary function has a better value for.
    fn apply_pointwise(
        &self,
        transfer: &Transfer,
        open_axis: Option<usize>,
        time: f64,
        (source, from): Slice<S>,
        (target, to): Slice<S>,
    ) {
        let (rule, shape) = (&transfer.rule, self.layout.shape);
        let read = |first: usize, state: &mut [f64]| {
            let values = source[first..].iter().step_by(from.pitch);
            state.iter_mut().zip(values).for_each(|(to, value)| *to = value.get().into());
        };
        let [mut last, mut before, mut state] = [(); 3].map(|()| vec![0.0; shape.variables]);
        // The ghosts behind one cell of an open side share their source.
        let (mut lines, mut layers) = (transfer.extent, 1);
        let across = open_axis.or(rule.functions.iter().position(Option::is_some));
        if let Some(axis) = across {
            std::mem::swap(&mut lines[axis], &mut layers);
        }
        for mut offset in cells_in(&lines.map(|count| 0..count)) {
            read(from.index(offset), &mut last);
            for layer in 0..layers {
                across.inspect(|&axis| offset[axis] = layer);
                let ([ghost, cell], mut factors) = (transfer.cells_at(offset), rule.factors);
                let differs = layer == 0 || open_axis.is_some();
                if differs {
                    state.copy_from_slice(&last);
                }
                if let Some(axis) = open_axis {
                    let distance = ghost[axis] - cell[axis];
                    let inward = -distance.signum() * self.layout.strides[axis] as isize;
                    read(from.index(offset).wrapping_add_signed(inward), &mut before);
                    let (outward, depth) = (distance.signum() as f64, distance.abs() as f64);
                    let place = OpenGhost { axis, outward, depth, factor: factors[axis], lag: 0.0 };
                    if self.equations.open_ghost([&last, &before], place, &mut state) {
                        factors[axis] = 1.0;
                    } else if rule.functions == [None; 3] {
                        break;
                    }
                }
                if differs {
                    self.apply_functions(transfer, factors, cell, time, &mut state);
                }
                let values = target[to.index(offset)..].iter().step_by(to.pitch);
                values.zip(&state).for_each(|(to, &value)| to.set(S::from_f64(value)));
            }
        }
    }

    /// In a corner, the other sides' factors apply to a function's result.
    fn apply_functions(
        &self,
        transfer: &Transfer,
        factors: [f64; 3],
        cell: [isize; 3],
        time: f64,
        state: &mut [f64],
    ) {
        let mesh = self.mesh.coarsened(transfer.coarsening);
        transfer
            .rule
            .functions
            .into_iter()
            .flatten()
            .for_each(|id| mesh.apply_function(id, state, cell, time));
        for (axis, factor) in factors.into_iter().enumerate().filter(|&(_, factor)| factor != 1.0) {
            let flipped = (0..state.len()).filter(|&index| self.layout.shape.flips(index, axis));
            flipped.for_each(|index| state[index] *= factor);
        }
    }
}
