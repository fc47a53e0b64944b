//! Fills the ghost cells of a field on the host.

use super::far_field::FarFields;
use super::plan::{GhostPlan, Transfer};
use super::source::Rule;
use crate::mesh::Mesh;
use crate::mesh::block::cells_in;
use crate::mesh::field::Field;
use crate::mesh::layout::{Layout, View};
use crate::mesh::ranks::{Communicator, Exchange};
use std::cell::Cell;
use std::sync::Arc;
use twofluid_kernels::Scalar;
use twofluid_physics::equations::{Equations, Shape};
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
    plan: GhostPlan,
    equations: Arc<dyn Equations>,
    comm: Communicator,
    /// Taken from the first field of states that is filled.
    inflow: Option<Vec<S>>,
    /// Likewise.
    pub far_fields: Option<FarFields>,
    /// The outgoing and the incoming message of each neighbour.
    messages: Vec<[Vec<S>; 2]>,
}

/// A box of cells in an array. Sources and targets share the field's array, hence the `Cell`.
type Slice<'a, S> = (&'a [Cell<S>], View);

fn shared<S>(values: &mut [S]) -> &[Cell<S>] {
    Cell::from_mut(values).as_slice_of_cells()
}

impl<S: Scalar> GhostFiller<S> {
    pub fn new(mesh: &Mesh, equations: Arc<dyn Equations>, comm: &Communicator) -> Self {
        let plan = GhostPlan::new(mesh);
        let messages = plan.neighbours.iter().map(|_| Default::default()).collect();
        Self {
            mesh: mesh.clone(),
            plan,
            equations,
            comm: comm.clone(),
            inflow: None,
            far_fields: None,
            messages,
        }
    }

    /// All ranks must call it. The field's rim must be ready. `meanwhile` may write its interior
    /// while the messages travel, and should call its second argument now and then.
    pub fn fill(
        &mut self,
        field: &mut Field<S>,
        content: Content,
        mut meanwhile: impl FnMut(&mut Field<S>, &mut dyn FnMut()),
    ) {
        let (layout, plan) = (field.layout, &self.plan);
        let inflow = match content {
            Content::States { .. } => {
                let equations = || self.equations.clone();
                self.far_fields
                    .get_or_insert_with(|| FarFields::new(&self.mesh, equations(), field));
                shared(self.inflow.get_or_insert_with(|| plan.inflow_states(&self.mesh, field)))
            }
            Content::Scalars => &[],
        };
        let (mesh, equations, far_fields) = (&self.mesh, &*self.equations, &mut self.far_fields);
        let mut rules =
            Rules { mesh, equations, layout, inflow, far_fields, ghosts: Vec::new(), content };

        let mut exchanges = Vec::new();
        for (neighbour, [outgoing, incoming]) in plan.neighbours.iter().zip(&mut self.messages) {
            outgoing.resize(message_len(&neighbour.outgoing, layout.shape), S::zeroed());
            incoming.resize(message_len(&neighbour.incoming, layout.shape), S::zeroed());
            for (transfer, view) in in_message(&neighbour.outgoing, layout.shape) {
                rules.apply(transfer, field, Some((shared(outgoing), view)));
            }
            exchanges.push(Exchange {
                neighbour: neighbour.rank,
                outgoing: bytemuck::cast_slice(outgoing),
                incoming: bytemuck::cast_slice_mut(incoming),
            });
        }
        self.comm.exchange(&mut exchanges, &mut |progress| meanwhile(field, progress));

        plan.local.iter().for_each(|transfer| rules.apply(transfer, field, None));
        let values = shared(&mut field.values);
        for (neighbour, [_, incoming]) in plan.neighbours.iter().zip(&mut self.messages) {
            for (transfer, view) in in_message(&neighbour.incoming, layout.shape) {
                let (from, to) =
                    ((shared(incoming), view), (values, transfer.target_view(&layout)));
                copy(transfer.extent, layout.shape, Rule::COPY.factors, from, to);
            }
        }
    }
}

fn message_len(transfers: &[Transfer], shape: Shape) -> usize {
    transfers.iter().map(Transfer::cell_count).sum::<usize>() * shape.variables
}

fn in_message(transfers: &[Transfer], shape: Shape) -> impl Iterator<Item = (&Transfer, View)> {
    transfers.iter().scan(0, move |next, transfer| {
        let view = View::dense(*next, transfer.extent);
        *next += transfer.cell_count() * shape.variables;
        Some((transfer, view))
    })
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
        let to = message.unwrap_or((values, transfer.target_view(&self.layout)));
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
                    self.apply_functions(rule, factors, cell, time, &mut state);
                }
                let values = target[to.index(offset)..].iter().step_by(to.pitch);
                values.zip(&state).for_each(|(to, &value)| to.set(S::from_f64(value)));
            }
        }
    }

    /// In a corner, the other sides' factors apply to a function's result.
    fn apply_functions(
        &self,
        rule: &Rule,
        factors: [f64; 3],
        cell: [isize; 3],
        time: f64,
        state: &mut [f64],
    ) {
        rule.functions
            .into_iter()
            .flatten()
            .for_each(|id| self.mesh.apply_function(id, state, cell, time));
        for (axis, factor) in factors.into_iter().enumerate().filter(|&(_, factor)| factor != 1.0) {
            let flipped = (0..state.len()).filter(|&index| self.layout.shape.flips(index, axis));
            flipped.for_each(|index| state[index] *= factor);
        }
    }
}

fn copy<S: Scalar>(
    extent: [usize; 3],
    shape: Shape,
    factors: [f64; 3],
    (source, from): Slice<S>,
    (target, to): Slice<S>,
) {
    // The innermost loop runs along x, unless the box is only a few ghost layers thick there.
    let [inner, middle, outer] = if extent[0] >= extent[1].min(8) { [0, 1, 2] } else { [1, 0, 2] };
    let (from_stride, to_stride) = (from.strides[inner], to.strides[inner]);
    for variable in 0..shape.variables {
        let flipping = (0..3).filter(|&axis| shape.flips(variable, axis));
        let factor = S::from_f64(flipping.map(|axis| factors[axis]).product());
        for k in 0..extent[outer] {
            for j in 0..extent[middle] {
                let mut line = [0; 3];
                (line[middle], line[outer]) = (j, k);
                let first_source = from.index(line) + variable * from.pitch;
                let first_target = to.index(line) + variable * to.pitch;
                for i in 0..extent[inner] as isize {
                    let value = source[first_source.wrapping_add_signed(i * from_stride)].get();
                    target[first_target.wrapping_add_signed(i * to_stride)].set(value * factor);
                }
            }
        }
    }
}
