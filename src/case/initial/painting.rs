//! Finds the regions and states in each cell of the grid.

use super::cut;
use super::index::Index;
use super::mixture::with_absent_fluids_filled;
use super::region::{Region, owner, uncovered};
use super::shape::{Cover, Subcell};
use super::state::State;
use crate::case::problem::{Checked, Problem};
use crate::grid::Grid;
use std::sync::{Arc, OnceLock};
use twofluid_physics::point::{Phase, Point};

#[derive(Debug, Clone)]
pub struct Painting {
    grid: Grid,
    regions: Vec<Region>,
    /// Built when the first cell is painted.
    index: Arc<OnceLock<Index>>,
}

impl Painting {
    pub fn new(grid: Grid, regions: Vec<Region>) -> Self {
        Self { grid, regions, index: Arc::default() }
    }

    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    pub fn state_at(&self, position: [f64; 3]) -> Option<Point> {
        let owner = owner(&self.regions, 0..self.regions.len(), position).ok()??;
        self.regions[owner].state.at(position).ok()
    }

    /// Hands `take` each region in a cell, with its share of the volume and its state.
    pub fn paint(
        &self,
        cell: [usize; 3],
        take: impl FnMut(&Region, f64, Point) -> Checked<()>,
    ) -> Checked<()> {
        self.paint_with(self.near(cell), cell, take)
    }

    /// The one state with a cell's volumes, masses and momenta, and its mean pressures.
    pub fn mean(&self, cell: [usize; 3]) -> Checked<Point> {
        let mut parts = Vec::new();
        self.paint(cell, |_, share, point| {
            parts.push((share, point));
            Ok(())
        })?;
        let of_fluid = |k: usize| {
            let sum = |of: &dyn Fn(&Phase) -> f64| -> f64 {
                parts.iter().map(|(share, point)| share * of(&point.0[k])).sum()
            };
            let (alpha, mass) = (sum(&|phase| phase.alpha), sum(&Phase::mass));
            let velocity =
                [0, 1, 2].map(|axis| sum(&|phase| phase.mass() * phase.velocity[axis]) / mass);
            let pressure = sum(&|phase| phase.alpha * phase.pressure) / alpha;
            if alpha > 0.0 {
                Phase { alpha, density: mass / alpha, velocity, pressure }
            } else {
                Phase::default()
            }
        };
        match &parts[..] {
            [(_, point)] => Ok(point.clone()),
            _ => Ok(with_absent_fluids_filled((0..parts[0].1.0.len()).map(of_fluid).collect())),
        }
    }

    /// The indices of the regions that may show in a cell, in order.
    pub fn near(&self, cell: [usize; 3]) -> &[u32] {
        self.index.get_or_init(|| Index::new(&self.grid, &self.regions)).near(cell)
    }

    /// [`Self::paint`], with only these regions.
    pub fn paint_with(
        &self,
        near: &[u32],
        cell: [usize; 3],
        mut take: impl FnMut(&Region, f64, Point) -> Checked<()>,
    ) -> Checked<()> {
        let (subcell, center) = (Subcell::of(&self.grid, cell), self.grid.position(cell));
        let mut give = |region: &Region, share: f64, at| match &*region.state {
            State::Sampled(cells) => {
                cells.within(subcell.extent, &mut |own, point| take(region, share * own, point))
            }
            state => take(region, share, state.at(at)?),
        };

        let regions = near.iter().map(|&index| &self.regions[index as usize]);
        let mut covers = regions.rev().map(|region| (region, region.shape.cover(&subcell)));
        match covers.find(|(_, cover)| *cover != Cover::Outside) {
            None => Err(uncovered()),
            Some((region, Cover::Inside)) => give(region, 1.0, center),
            Some(_) => {
                cut::shares(&self.regions, near, self.grid.geometry, subcell).and_then(|shares| {
                    match shares[..] {
                        [(only, _, _)]
                            if self.regions[only].shape.contains(center) == Some(true) =>
                        {
                            give(&self.regions[only], 1.0, center)
                        }
                        _ => shares.iter().try_for_each(|&(index, share, at)| {
                            give(&self.regions[index], share, at)
                        }),
                    }
                })
            }
        }
        .map_err(|Problem { key, message }| {
            // Arrays paint the regions beneath them, whose faults name the cell already.
            let place = format!("in {}, ", self.grid.describe(cell));
            key.problem(format!("{place}{}", message.trim_start_matches(&place)))
        })
    }
}
