//! The state that fills a region: given directly, behind a shock, or cell by cell.

use super::mixture::Mixture;
use super::shock::Shock;
use crate::case::expression::Range;
use crate::case::problem::Checked;
use std::sync::Arc;
use twofluid_physics::point::Point;

#[derive(Debug, Clone)]
pub enum State {
    Uniform(Point),
    Given(Mixture),
    Behind { shock: Shock, ahead: Arc<State> },
    Sampled(Arc<dyn Sampled>),
}

/// A state that is constant within each cell of a grid.
pub trait Sampled: std::fmt::Debug + Send + Sync {
    fn at(&self, position: [f64; 3]) -> Checked<Point>;

    /// Hands `take` each state within a box, with its share of the volume.
    fn within(
        &self,
        extent: [Range; 3],
        take: &mut dyn FnMut(f64, Point) -> Checked<()>,
    ) -> Checked<()> {
        take(1.0, self.at(extent.map(Range::middle))?)
    }
}

impl State {
    pub fn at(&self, position: [f64; 3]) -> Checked<Point> {
        match self {
            Self::Uniform(point) => Ok(point.clone()),
            Self::Given(mixture) => mixture.at(position, 0.0),
            Self::Behind { shock, ahead } => shock.behind(ahead.at(position)?, position),
            Self::Sampled(cells) => cells.at(position),
        }
    }

    /// The number of shocks that are evaluated in turn to find the state at a point.
    pub fn shock_count(&self) -> usize {
        match self {
            Self::Behind { ahead, .. } => 1 + ahead.shock_count(),
            _ => 0,
        }
    }

    /// Evaluates a uniform state once, which also checks it.
    pub fn evaluated_if_uniform(self) -> Checked<Self> {
        let is_uniform = match &self {
            Self::Uniform(_) => true,
            Self::Sampled(_) => false,
            Self::Given(mixture) => mixture.is_uniform(),
            Self::Behind { shock, ahead } => {
                shock.is_uniform() && matches!(**ahead, Self::Uniform(_))
            }
        };
        if is_uniform { self.at([0.0; 3]).map(Self::Uniform) } else { Ok(self) }
    }
}
