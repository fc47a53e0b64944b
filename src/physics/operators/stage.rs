//! The stages of a time step, and the list of operators that every backend walks in each.

use super::term::Placement;

/// One entry in a stage's list. A stage reads the previous stage's state, with its ghost cells,
/// and works on one record for each cell: a change at first, and the new state after `Update`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operator {
    /// Reconstruction, Riemann solver and residual along the stage's axes. It sets the change.
    Hyperbolic,
    /// The [`super::term::Term`] with this index.
    Term(usize),
    /// Clears the change of the cells within solid bodies.
    Bodies,
    /// Applies the change with the stage's weight, and then the model's own relaxation.
    Update,
    /// Finds the unphysical cells and, in a step's last stage, the limit on the next time step.
    Check,
}

/// The list for a case whose terms have these placements.
pub fn operator_list(terms: &[Placement], has_bodies: bool) -> Vec<Operator> {
    let placed = |placement| {
        (0..terms.len()).filter(move |&index| terms[index] == placement).map(Operator::Term)
    };
    (std::iter::once(Operator::Hyperbolic).chain(placed(Placement::Source)))
        .chain(has_bodies.then_some(Operator::Bodies))
        .chain([Operator::Update])
        .chain(placed(Placement::Relaxation))
        .chain([Operator::Check])
        .collect()
}

/// One update of every cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stage {
    /// Bit `n` is set if the faces across axis `n` take part.
    pub axes: u32,
    /// Whether those axes are swept one after another, each from the result of the one before. The
    /// order is reversed in every other step, which keeps second order (Strang). The weight is 1.
    pub is_split: bool,
    /// The weight of the updated state in the result. The rest is the state at the step's start.
    pub weight: f64,
    /// The time of the state that it reads, as a fraction of the step.
    pub time: f64,
    /// Whether all terms act in it. Most must act once in a step that is split into several sweeps.
    pub applies_terms: bool,
}

impl Stage {
    /// A forward Euler step across the faces of all axes.
    pub fn unsplit(dims: usize) -> Self {
        Self { axes: (1 << dims) - 1, is_split: false, weight: 1.0, time: 0.0, applies_terms: true }
    }

    /// Dimensional splitting: one stage for each axis in turn.
    pub fn split(dims: usize) -> Vec<Self> {
        let sweep = |axis: usize| Self {
            axes: 1 << axis,
            applies_terms: axis + 1 == dims,
            ..Self::unsplit(dims)
        };
        (0..dims).map(sweep).collect()
    }

    /// One stage under MUSCL-Hancock, or else the three of Runge-Kutta.
    pub fn of_stepper(is_hancock: bool, dims: usize) -> Vec<Self> {
        match is_hancock {
            true => vec![Self { is_split: true, ..Self::unsplit(dims) }],
            false => Self::runge_kutta(dims),
        }
    }

    /// The three stages of the strong-stability-preserving Runge-Kutta scheme of Shu and Osher.
    fn runge_kutta(dims: usize) -> Vec<Self> {
        let stages = [(1.0, 0.0), (0.25, 1.0), (2.0 / 3.0, 0.5)];
        stages.map(|(weight, time)| Self { weight, time, ..Self::unsplit(dims) }).into()
    }
}

/// The time of the state that stage `index` writes, as a fraction of the step.
pub fn result_time(stages: &[Stage], index: usize) -> f64 {
    stages.get(index + 1).map_or(1.0, |next| next.time)
}
