//! Each region's share of a cell that edges cross.
//!
//! The cell is split at the sides of boxes, which is exact. A subcell that a curved side crosses is
//! then cut into thin parallel rods, and each rod is divided where the side crosses its centre
//! line. The rods run along the axis that gives the most crossings, so a flat side is exact too.
//! Ties are averaged: no axis and no direction is favoured.

use super::region::{Region, owner, uncovered};
use super::shape::{Cover, SLIVER, Subcell};
use crate::case::expression::Range;
use crate::case::problem::Checked;
use crate::grid::Geometry;

/// Regions that meet along a curve may leave this share of a cell between them.
const SEAM: f64 = 1e-6;

/// Rods side by side across a subcell, by dimension. The error in a share is about 1/(8 n²).
const RODS: [usize; 3] = [1, 64, 8];

/// The regions in a cell, in order: index, share of the volume, and a point to take the state at.
/// Only those that `near` lists can show there.
pub fn shares(
    regions: &[Region],
    near: &[u32],
    geometry: Geometry,
    cell: Subcell,
) -> Checked<Vec<(usize, f64, [f64; 3])>> {
    let mut tally = Tally { regions, near, geometry, cell, claims: Vec::new() };
    let mut subcells = vec![cell];
    'subcells: while let Some(subcell) = subcells.pop() {
        let (mut curved, mut beneath) = (Vec::new(), None);
        for index in near.iter().rev().map(|&index| index as usize) {
            match regions[index].shape.cover(&subcell) {
                Cover::Outside => {}
                Cover::Curve => curved.insert(0, index),
                Cover::Inside => {
                    beneath = Some(index);
                    break;
                }
                Cover::Edge(axis, at) => {
                    let (mut low, mut high) = (subcell, subcell);
                    (low.extent[axis].high, high.extent[axis].low) = (at, at);
                    subcells.extend([low, high]);
                    continue 'subcells;
                }
            }
        }
        match curved.is_empty() {
            true => tally.add(beneath, subcell.extent, 1.0),
            false => tally.add_rods(&subcell, &curved, beneath)?,
        }
    }
    tally.into_shares()
}

/// One region's part of a cell. No `region` is the part that nothing covers.
struct Claim {
    region: Option<usize>,
    volume: f64,
    moment: [f64; 3],
    /// The volume and the middle of its largest piece.
    largest: (f64, [f64; 3]),
}

struct Tally<'a> {
    regions: &'a [Region],
    near: &'a [u32],
    geometry: Geometry,
    cell: Subcell,
    claims: Vec<Claim>,
}

impl Tally<'_> {
    /// Relative to the cell, so that no choice of units can overflow it.
    fn volume(&self, piece: [Range; 3]) -> f64 {
        let whole = self.cell.extent;
        let flat: f64 = (0..3).map(|axis| piece[axis].width() / whole[axis].width()).product();
        let Some((axis, power)) = self.geometry.radial() else { return flat };
        let [inner, outer] = [piece[axis].low, piece[axis].high].map(|r| r / whole[axis].high);
        flat * if power == 1 {
            inner + outer
        } else {
            inner * inner + inner * outer + outer * outer
        }
    }

    fn add(&mut self, region: Option<usize>, piece: [Range; 3], weight: f64) {
        let (volume, middle) = (weight * self.volume(piece), piece.map(Range::middle));
        let place = self.claims.binary_search_by_key(&region, |claim| claim.region);
        let place = place.unwrap_or_else(|place| {
            let claim = Claim { region, volume: 0.0, moment: [0.0; 3], largest: (0.0, middle) };
            self.claims.insert(place, claim);
            place
        });
        let claim = &mut self.claims[place];
        claim.volume += volume;
        claim.moment = std::array::from_fn(|axis| claim.moment[axis] + volume * middle[axis]);
        if volume > claim.largest.0 {
            claim.largest = (volume, middle);
        }
    }

    fn add_rods(
        &mut self,
        subcell: &Subcell,
        curved: &[usize],
        beneath: Option<usize>,
    ) -> Checked<()> {
        let regions = self.regions;
        let find = |axis, rod: [Range; 3], precise, found: &mut Vec<f64>| {
            for &index in curved {
                let line = (axis, rod.map(Range::middle));
                regions[index].shape.crossings(subcell, line, precise, found);
            }
        };
        let mut found = Vec::new();
        let mut counts = [0; 3];
        for (axis, count) in counts.iter_mut().enumerate().take(subcell.dims) {
            found.clear();
            rods(subcell, axis).for_each(|rod| find(axis, rod, false, &mut found));
            *count = found.len();
        }
        let max = counts.into_iter().max();
        let best: Vec<_> = (0..subcell.dims).filter(|&axis| Some(counts[axis]) == max).collect();

        for &axis in &best {
            for rod in rods(subcell, axis) {
                found.clear();
                found.extend([rod[axis].low, rod[axis].high]);
                find(axis, rod, true, &mut found);
                found.sort_by(f64::total_cmp);
                for ends in found.windows(2) {
                    let mut piece = rod;
                    piece[axis] = Range { low: ends[0], high: ends[1] };
                    let owner = owner(regions, curved.iter().copied(), piece.map(Range::middle))?;
                    self.add(owner.or(beneath), piece, 1.0 / best.len() as f64);
                }
            }
        }
        Ok(())
    }

    fn into_shares(self) -> Checked<Vec<(usize, f64, [f64; 3])>> {
        let whole = self.volume(self.cell.extent);
        let mut shares = Vec::new();
        for claim in self.claims {
            match claim.region {
                None if claim.volume > SEAM * whole => return Err(uncovered()),
                Some(index) if claim.volume > SLIVER * whole => {
                    // A hollow part's centroid can lie outside it, where its state is undefined.
                    let centroid = claim.moment.map(|moment| moment / claim.volume);
                    let near = self.near.iter().map(|&other| other as usize);
                    let owner =
                        owner(self.regions, near.filter(|&other| other >= index), centroid)?;
                    let at = if owner == Some(index) { centroid } else { claim.largest.1 };
                    shares.push((index, claim.volume, at));
                }
                _ => {}
            }
        }
        let kept: f64 = shares.iter().map(|share| share.1).sum();
        shares.iter_mut().for_each(|share| share.1 /= kept);
        Ok(shares)
    }
}

fn rods(subcell: &Subcell, along: usize) -> impl Iterator<Item = [Range; 3]> {
    let across = RODS[subcell.dims - 1];
    (0..across.pow(subcell.dims as u32 - 1)).map(move |mut number| {
        let mut rod = subcell.extent;
        for axis in (0..subcell.dims).filter(|&axis| axis != along) {
            let extent = subcell.extent[axis];
            let edge = |place: usize| extent.low + extent.width() * place as f64 / across as f64;
            rod[axis] = Range { low: edge(number % across), high: edge(number % across + 1) };
            number /= across;
        }
        rod
    })
}
