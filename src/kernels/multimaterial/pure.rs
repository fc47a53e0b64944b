//! Runs of vectors that hold one fluid, as most of a grid does. Their loops read only that fluid's values.
//! They are compiled again for a `PLAIN` fluid, whose law's constants then stay in registers.

use super::loops::Loops;
use crate::fluid_set::{VectorSets, among, members};
use crate::lanes::{Lanes, lanes_within};
use crate::rows::{Check, Known, Row, SCRATCH_PITCH, Update};
use std::ops::Range;
use twofluid_physics::model::combined;
use twofluid_physics::models::multimaterial::{Conserved, Multimaterial, State};
use twofluid_physics::real::Vector;

/// The momentum, the mass and the energy.
type Values<T> = Vector<T, 5>;

/// Where a state has a fluid's [`Values`].
#[derive(Clone, Copy)]
struct Places<const V: usize> {
    mass: usize,
    energy: usize,
}

impl<const V: usize> Places<V> {
    #[inline(always)]
    fn new(model: &Multimaterial, fluid: usize) -> Self {
        let energy = model.energy_at(fluid).unwrap_or(model.pressure_at());
        Self { mass: model.mass_at(fluid), energy }
    }

    #[inline(always)]
    unsafe fn load<L: Lanes>(self, row: Row<L::Scalar>, pitch: usize) -> Values<L> {
        let (indices, mut values) = ([0, 1, 2, self.mass, self.energy], Vector::splat(L::zero()));
        for n in 0..5 {
            if n != 2 || V == 3 {
                values[n] = unsafe { L::load(row.add(indices[n] * pitch)) };
            }
        }
        values
    }

    #[inline(always)]
    unsafe fn store<L: Lanes>(self, values: Values<L>, row: Row<L::Scalar>, pitch: usize) {
        let indices = [0, 1, 2, self.mass, self.energy];
        for n in 0..5 {
            if n != 2 || V == 3 {
                unsafe { values[n].store(row.add(indices[n] * pitch)) };
            }
        }
    }
}

#[inline(always)]
fn state_of<L: Lanes>(Vector([x, y, z, mass, energy]): Values<L>) -> State<L, 1> {
    State { shared: Vector([x, y, z]), phases: [Conserved { mass, energy, alpha: L::one() }] }
}

#[inline(always)]
unsafe fn fill<L: Lanes>(row: Row<L::Scalar>, cells: Range<usize>, value: L) {
    for i in cells.step_by(L::WIDTH) {
        unsafe { value.store(row.add(i)) };
    }
}

impl<L: Lanes> Loops<L> {
    /// Decodes the vectors from `first` on that hold only this fluid. Returns where they end.
    #[inline(always)]
    pub unsafe fn decode_pure<const V: usize, const PLAIN: bool>(
        &self,
        fluid: usize,
        (states, pitch): (Row<L::Scalar>, usize),
        primitives: Row<L::Scalar>,
        (known, first): (Known, usize),
    ) -> usize {
        let (model, only) = (&self.model, VectorSets::only::<L>(fluid));
        let copy = model.as_plain(fluid);
        let present = if PLAIN { copy.plain() } else { model.pure(fluid) };
        let (places, mut i) = (Places::<V>::new(model, fluid), first);
        let into = Places::<V> { energy: model.pressure_at(), ..places };
        let row = |index: usize| primitives.wrapping_add(index * SCRATCH_PITCH);
        // SAFETY: the contract of `RowKernels`.
        unsafe {
            while (i as isize) < known.cells[1] && VectorSets::load::<L>(known.sets.add(i)) == only
            {
                let state = state_of(places.load::<L>(states.add(i), pitch));
                let cell = present.primitive(&state);
                let ([u, v, w], mass) = (cell.shared.velocity.0, cell.phases[0].mass);
                let values = Vector([u, v, w, mass, cell.shared.pressure]);
                into.store(values, primitives.add(i), SCRATCH_PITCH);
                i += L::WIDTH;
            }
            fill(row(model.alpha_at(fluid)), first..i, L::one());
            fill(row(model.primitives()), first..i, L::of((fluid + 1) as f64));
            for other in members(among(known.stale, model.count) & !(1 << fluid)) {
                fill(row(model.mass_at(other)), first..i, L::zero());
                fill(row(model.alpha_at(other)), first..i, L::zero());
            }
        }
        i
    }

    /// Updates and checks the whole vectors from `first` on that hold only this fluid, as they did before,
    /// and that need no more than that. Returns where they end, and their highest rates.
    #[inline(always)]
    pub unsafe fn update_pure<const V: usize, const PLAIN: bool>(
        &self,
        fluid: usize,
        rows: Update<L::Scalar>,
        first: usize,
    ) -> (usize, L) {
        let (model, only, mut highest) = (&self.model, VectorSets::only::<L>(fluid), L::zero());
        let copy = model.as_plain(fluid);
        let present = if PLAIN { copy.plain() } else { model.pure(fluid) };
        let (Some([start, source]), Some(Check { cells, inverse_spacing, rates })) =
            (rows.states, rows.check)
        else {
            return (first, highest);
        };
        let (places, others) =
            (Places::<V>::new(model, fluid), among(rows.fluids, model.count) & !(1 << fluid));
        let (alphas, mut i) =
            (rows.values.wrapping_add(model.state_alpha_at(fluid) * SCRATCH_PITCH), first);
        let is_ideal = model.is_ideal;
        // SAFETY: the contract of `RowKernels`.
        unsafe {
            while i + L::WIDTH <= rows.count && Self::earlier_sets(&rows, i) == only {
                let (values, mut arrives) = (rows.values.add(i), L::mask(false));
                for other in members(others) {
                    arrives = arrives | self.holds(values, SCRATCH_PITCH, other);
                }
                let mut new = combined::<L, _>(
                    places.load::<L>(start.0.add(i), start.1),
                    places.load::<L>(source.0.add(i), source.1),
                    places.load::<L>(values, SCRATCH_PITCH),
                    rows.weight,
                );
                let mut state = state_of(new);
                if !PLAIN {
                    present.relax(&mut state, true);
                    new[4] = state.phases[0].energy;
                }
                let needs_more = match PLAIN {
                    true if is_ideal => L::mask(false),
                    true => present.is_stretched(&state),
                    false => present.starts_phase_change(&state),
                };
                let (physical, rate) = present.check(&state, inverse_spacing);
                if L::any(arrives | needs_more | !physical) {
                    break;
                }
                let rate = rate.only(lanes_within::<L>(cells, i as isize));
                highest = highest.max(rate);
                // The target's volume fractions and its sets are already right.
                match rows.target {
                    Some((target, pitch)) => places.store(new, target.add(i), pitch),
                    None => rows.new_sets.into_iter().for_each(|sets| {
                        sets.add(i).write_bytes(1 << fluid, L::WIDTH);
                    }),
                }
                if rows.target.is_none() || rates.is_some() {
                    places.store(new, values, SCRATCH_PITCH);
                    L::one().store(alphas.add(i));
                }
                if let Some(rates) = rates {
                    rate.store(rates.add(i));
                }
                i += L::WIDTH;
            }
        }
        (i, highest)
    }
}
