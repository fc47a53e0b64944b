//! The loops of [`SingleFluid`], which serve all models. They run over a whole row first, and leave
//! the model's own kernel the few cells near interfaces and shocks.

mod faces;
mod loops;
mod residuals;
mod weno;

use crate::fluid_set::{among, members};
use crate::instruction_set::WithLanes;
use crate::lanes::{Lanes, store};
use crate::rows::{Advance, FluidSet, Row, SCRATCH_PITCH, Span};
use loops::{CHUNK, Chunk, Loops};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use twofluid_physics::eos::pure::Coefficients;
use twofluid_physics::equations::Shape;
use twofluid_physics::real::Vector;
use twofluid_physics::record::Record;
use twofluid_physics::single_fluid::{ManyFluids, SingleFluid};

/// How many more values a row of primitives has for these loops: the density and [`SingleFluid::pure_alpha`]. With
/// many fluids, a cell's tag takes the place of that, and its law's coefficients follow.
pub fn single_fluid_values(scheme: &SingleFluid) -> usize {
    if scheme.many.is_some() { 6 } else { 2 }
}

/// How many values they carry from cell to cell: a face state and a flux.
pub fn single_fluid_carried(components: usize) -> usize {
    2 * components + 5
}

/// # Safety
/// As for [`crate::RowKernels`].
#[expect(clippy::missing_safety_doc, reason = "both methods share the contract above")]
pub trait SingleFluidKernels<S>: Send + Sync {
    /// Appends the [`single_fluid_values`]. A marked cell counts as mixed.
    unsafe fn classify(
        &self,
        primitives: Row<S>,
        marks: Option<Row<S>>,
        count: usize,
        fluids: FluidSet,
    );
    /// Fills `rows.left_over`, and lists the spans of those cells. Across the row they are whole
    /// vectors.
    unsafe fn advance(&self, rows: &Advance<S>, left_over: &mut Vec<Span>);
}

pub struct ForSingleFluid(pub SingleFluid, pub Shape);

impl<S> WithLanes<S> for ForSingleFluid {
    type Output = Box<dyn SingleFluidKernels<S>>;

    fn call<L: Lanes<Scalar = S>>(self) -> Self::Output {
        let Self(scheme, Shape { variables, components, .. }) = self;
        let lanes = PhantomData;
        match (components, scheme.many.is_some()) {
            (3, true) => Box::new(Loops::<L, 3, true> { scheme, variables, lanes }),
            (3, false) => Box::new(Loops::<L, 3, false> { scheme, variables, lanes }),
            (_, true) => Box::new(Loops::<L, 2, true> { scheme, variables, lanes }),
            (_, false) => Box::new(Loops::<L, 2, false> { scheme, variables, lanes }),
        }
    }
}

impl<L: Lanes, const V: usize, const MANY: bool> SingleFluidKernels<L::Scalar>
    for Loops<L, V, MANY>
{
    unsafe fn classify(
        &self,
        primitives: Row<L::Scalar>,
        marks: Option<Row<L::Scalar>>,
        count: usize,
        fluids: FluidSet,
    ) {
        L::vectorized(
            #[inline(always)]
            // SAFETY: here and below, the trait's contract.
            move || unsafe {
                let (places, mut law) = (Self::places(&self.scheme), (L::zero(), [L::zero(); 4]));
                // No store can change a copy, so its constants are converted to lanes only once.
                let scheme = self.scheme;
                for i in (0..count).step_by(L::WIDTH) {
                    let at = |value: usize| primitives.add(value * SCRATCH_PITCH + i);
                    let (mut density, mut alpha);
                    if MANY && let Some(many) = &self.scheme.many {
                        density = L::zero();
                        for fluid in members(among(fluids, many.count)) {
                            density = density + L::load(at(V + fluid));
                        }
                        let tags = L::load(at(places.density - 1));
                        if L::any(!tags.equals(law.0)) {
                            law = (tags, coefficients(many, tags));
                        }
                        alpha = L::select(tags.positive(), tags, L::of(f64::NAN));
                        store::<L, _>(Vector(law.1), at(places.alpha + 1), SCRATCH_PITCH);
                    } else {
                        let mass = [L::load(at(V)), L::load(at(V + 1))];
                        (density, alpha) =
                            (mass[0] + mass[1], scheme.pure_alpha(mass, L::load(at(V + 3))));
                    }
                    if let Some(marks) = marks {
                        alpha = L::select(L::load(marks.add(i)).positive(), L::of(f64::NAN), alpha);
                    }
                    density.store(at(places.density));
                    alpha.store(at(places.alpha));
                }
            },
        )
    }

    unsafe fn advance(&self, rows: &Advance<L::Scalar>, left_over: &mut Vec<Span>) {
        let (width, [start, end]) = (L::WIDTH as isize, rows.cells);
        let mut chunk = Chunk::<L, V> {
            first: if rows.axis == 0 { start - width } else { start },
            count: 0,
            these: rows.carried[0],
            next: rows.carried[1],
            lowers: [MaybeUninit::uninit(); CHUNK],
        };
        while chunk.first < end {
            chunk.count = ((end - chunk.first) as usize).div_ceil(L::WIDTH).min(CHUNK);
            unsafe {
                if rows.axis == 0 {
                    // Nothing outlasts a chunk but its last cell, so all chunks share one place.
                    [chunk.these, chunk.next] =
                        rows.carried.map(|row| row.wrapping_offset(-chunk.first));
                }
                self.reconstruct(rows, &mut chunk);
                if rows.has_faces {
                    self.fluxes(rows, &chunk);
                }
                self.residuals(rows, &chunk, left_over);
                for value in (0..single_fluid_carried(V)).filter(|_| rows.axis == 0) {
                    let carried = rows.carried[0].add(value * SCRATCH_PITCH);
                    *carried = *carried.add(CHUNK * L::WIDTH);
                }
            }
            chunk.first += CHUNK as isize * width;
        }
    }
}

/// Those of the fluid that each lane is tagged with.
#[inline(always)]
fn coefficients<L: Lanes>(many: &ManyFluids, tags: L) -> Coefficients<L> {
    let mut own = Vector([L::one(); 4]);
    for (fluid, law) in many.laws[..many.count].iter().enumerate() {
        let values = Vector([L::of(law[0]), L::of(law[1]), L::of(law[2]), L::of(law[3])]);
        own = Record::select(tags.equals(L::of((fluid + 1) as f64)), values, own);
    }
    own.0
}
