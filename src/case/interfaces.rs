//! How a case's two fluids meet at the start. No one model suits every way, so this decides the
//! default scheme, and the warnings about any other.

use super::feeds::Feeds;
use super::initial::Painting;
use super::initial::shape::Shape;
use super::lattice::{self, OVER_THE_DOMAIN};
use crate::grid::{Boundaries, Boundary, Grid};
use twofluid_physics::fluid::{Eos, Fluid};

/// A volume fraction up to this is a trace, which other solvers need in place of zero.
const TRACE: f64 = 1e-6;

/// A fluid is a liquid beside one whose π is this many times smaller.
const LIQUID_CONTRAST: f64 = 100.0;

/// All false for pure ideal gases, which need no such choice.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Interfaces {
    /// The fluids share a volume, and not only a surface.
    pub mixture: bool,
    /// Each fluid fills most of some cells, whether it is a liquid or a gas.
    pub surface: bool,
    /// A liquid surrounds a gas, whose volume then drives the flow.
    pub bubble: bool,
    /// A liquid borders on a gas that is no bubble.
    pub free_surface: bool,
}

impl Interfaces {
    /// `names_mixture` tells whether any region gives each fluid's part.
    pub fn find(
        painting: &Painting,
        grid: &Grid,
        sides: &Boundaries,
        fluids: &[Fluid],
        names_mixture: bool,
    ) -> Self {
        let [first, second] = match fluids {
            [first, second] => [first.eos, second.eos],
            _ => return Self::default(),
        };
        if !names_mixture && [first, second].iter().all(|eos| matches!(eos, Eos::Ideal { .. })) {
            return Self::default();
        }
        let gas = usize::from(second.p_inf() < first.p_inf());
        let lattice = Lattice::new(painting, grid, gas);
        let is_gas: Vec<bool> = lattice.alphas.iter().map(|&alpha| alpha > 0.5).collect();
        let has_surface = is_gas.contains(&true) && is_gas.contains(&false);
        let [soft, stiff] = [gas, 1 - gas].map(|k| fluids[k].eos.p_inf());
        let mixture = lattice.has_mixture(has_surface);
        let mut found = Self { mixture, surface: has_surface, ..Self::default() };
        if stiff > LIQUID_CONTRAST * soft {
            found.bubble = is_gas.contains(&false) && has_small_bubble(painting, grid, gas);
            for pocket in lattice.components(is_gas).iter().filter(|_| has_surface) {
                let is_bubble = lattice.is_enclosed(pocket, grid, sides);
                found.bubble |= is_bubble;
                found.free_surface |= !is_bubble;
            }
        }
        found
    }

    /// With the mixtures and the jets that the sides bring in.
    pub fn with_feeds(
        mut self,
        painting: &Painting,
        grid: &Grid,
        fluids: &[Fluid],
        feeds: &Feeds,
    ) -> Self {
        let [first, second] = fluids else { return self };
        let alphas = || feeds.states.iter().map(|point| point.0[0].alpha);
        let is_mixed = |alpha: f64| alpha.min(1.0 - alpha) > TRACE;
        self.mixture |= alphas().next().is_some() && alphas().all(is_mixed);
        let are_gases = fluids.iter().all(|fluid| matches!(fluid.eos, Eos::Ideal { .. }));
        if are_gases || feeds.states.is_empty() || self.surface {
            return self;
        }
        let all: Vec<_> =
            Lattice::new(painting, grid, 0).alphas.into_iter().chain(alphas()).collect();
        self.surface = all.iter().any(|&alpha| alpha > 0.5) && all.iter().any(|&alpha| alpha < 0.5);
        let [a, b] = [first, second].map(|fluid| fluid.eos.p_inf());
        self.free_surface = self.surface && a.max(b) > LIQUID_CONTRAST * a.min(b);
        self
    }
}

/// Whether a sphere of gas in liquid is so small that the lattice may miss it.
fn has_small_bubble(painting: &Painting, grid: &Grid, gas: usize) -> bool {
    let most = OVER_THE_DOMAIN[grid.dims - 1] as f64;
    let step = (0..grid.dims).map(|axis| (grid.upper[axis] - grid.lower[axis]) / most);
    let step = step.fold(0.0, f64::max);
    let is_gas = |position| painting.state_at(position).map(|point| point.0[gas].alpha > 0.5);
    let can_enclose = grid.dims > 1 || grid.geometry.radial().is_some();
    can_enclose
        && painting.regions().iter().any(|region| match &region.shape {
            Shape::Sphere { center, radius } if *radius < 2.0 * step => {
                let inside = [0, 1, 2].map(|n| center.get(n).copied().unwrap_or(grid.center(n, 0)));
                let outside = [inside[0] + 1.01 * radius, inside[1], inside[2]];
                (is_gas(inside), is_gas(outside)) == (Some(true), Some(false))
            }
            _ => false,
        })
}

/// The softer fluid's volume fraction at evenly spread cells, with x fastest.
struct Lattice {
    counts: [usize; 3],
    alphas: Vec<f64>,
}

impl Lattice {
    fn new(painting: &Painting, grid: &Grid, fluid: usize) -> Self {
        let along = lattice::over_domain(grid);
        // Painting reports a cell that has no state.
        let alpha =
            |cell| painting.state_at(grid.position(cell)).map_or(0.0, |point| point.0[fluid].alpha);
        Self {
            counts: along.each_ref().map(Vec::len),
            alphas: lattice::cells(&along).map(alpha).collect(),
        }
    }

    fn node(&self, number: usize) -> [usize; 3] {
        let [columns, rows, _] = self.counts;
        [number % columns, number / columns % rows, number / (columns * rows)]
    }

    /// Where the fluids also lie apart, traces of one in the other do not count, and nor does a
    /// surface that the case smooths over a part of the domain.
    fn has_mixture(&self, has_surface: bool) -> bool {
        let least = if has_surface { TRACE * (1.0 + 1e-6) } else { 0.0 };
        let is_mixed = |alpha: f64| alpha.min(1.0 - alpha) > least;
        let is_flat = |pair: &[f64]| (pair[0] - pair[1]).abs() <= 0.01 * pair[0].min(1.0 - pair[0]);
        let is_pure = |alpha: f64| alpha <= least;
        let has_both_pure = self.alphas.iter().any(|&alpha| is_pure(alpha))
            && self.alphas.iter().any(|&alpha| is_pure(1.0 - alpha));
        if !has_both_pure {
            return self.alphas.iter().any(|&alpha| is_mixed(alpha));
        }
        let is_uniform_mixture =
            |three: &[f64]| is_mixed(three[1]) && three.windows(2).all(is_flat);
        let next =
            |number: usize, axis: usize| number + self.counts[..axis].iter().product::<usize>();
        (0..self.alphas.len()).any(|number| {
            (0..3).filter(|&axis| self.counts[axis] > 2).all(|axis| {
                let row = [number, next(number, axis), next(next(number, axis), axis)];
                self.node(number)[axis] + 2 < self.counts[axis]
                    && is_uniform_mixture(&row.map(|number| self.alphas[number]))
            }) && is_mixed(self.alphas[number])
        })
    }

    /// The connected sets of marked nodes.
    fn components(&self, mut marked: Vec<bool>) -> Vec<Vec<usize>> {
        let mut components = Vec::new();
        for start in 0..marked.len() {
            if !std::mem::take(&mut marked[start]) {
                continue;
            }
            let (mut found, mut visited) = (vec![start], 0);
            while let Some(&number) = found.get(visited) {
                visited += 1;
                let (node, mut stride) = (self.node(number), 1);
                for (index, count) in node.into_iter().zip(self.counts) {
                    let below = (index > 0).then(|| number - stride);
                    let above = (index + 1 < count).then(|| number + stride);
                    let neighbours = below.into_iter().chain(above);
                    found.extend(neighbours.filter(|&other| std::mem::take(&mut marked[other])));
                    stride *= count;
                }
            }
            components.push(found);
        }
        components
    }

    /// Whether a pocket touches no open side, and ends within the domain in two directions of space
    /// or more. A layer between flat surfaces ends in one.
    fn is_enclosed(&self, pocket: &[usize], grid: &Grid, sides: &Boundaries) -> bool {
        let mut directions = 0;
        for (axis, ends) in sides.iter().enumerate().take(grid.dims) {
            let touches = [0, self.counts[axis] - 1]
                .map(|end| pocket.iter().any(|&number| self.node(number)[axis] == end));
            let is_closed = |side: Boundary| {
                matches!(
                    side,
                    Boundary::Wall | Boundary::Symmetry | Boundary::NoSlip | Boundary::Periodic
                )
            };
            if (0..2).any(|end| touches[end] && !is_closed(ends[end])) {
                return false;
            }
            let power = grid.geometry.radial().filter(|(radial, _)| *radial == axis);
            directions += match power {
                _ if touches == [true; 2] => 0,
                Some((_, power)) if !touches[1] => power + 1,
                _ => 1,
            };
        }
        directions >= 2
    }
}
