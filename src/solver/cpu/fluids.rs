//! Which fluids a row holds. With many fluids the kernels touch only those, so a fluid costs time only in
//! the rows that it has reached. The others would add exact zeros, so no result depends on this.

use super::row::{At, RowPass};
use crate::mesh::block::shifted;
use crate::mesh::field::Field;
use crate::mesh::layout::Layout;
use twofluid_kernels::{ALL_FLUIDS, FluidSet, Scalar};

/// For fields that list each cell's fluids.
#[derive(Clone, Copy)]
pub struct Lists<'a> {
    pub layout: &'a Layout,
    /// That of the field that receives the results.
    pub target: *mut FluidSet,
}

impl<S: Scalar> RowPass<'_, S> {
    /// Where a field's list has the tile's own cells of a row.
    fn place_in_list(&self, [_, j, k]: At) -> Option<usize> {
        let first = [self.region[0].start as isize, j, k];
        Some(self.lists?.layout.index(self.block_index, first))
    }

    /// At least the fluids of those cells.
    pub fn listed_fluids(&self, field: &Field<S>, at: At) -> FluidSet {
        match self.place_in_list(at).filter(|_| !field.fluids.is_empty()) {
            Some(first) => union(&field.fluids[first..][..self.region[0].len()]),
            None => ALL_FLUIDS,
        }
    }

    /// Adds those that the operators will read, and those that they must overwrite.
    pub unsafe fn find_fluids(&mut self) {
        for axis in (1..3).filter(|&axis| self.pass.sweeps(axis)) {
            let reach = self.pass.reach[axis] as isize;
            for offset in -reach..=reach {
                self.fluids |= unsafe { self.decoded(shifted(self.at, axis, offset)) }.fluids;
            }
        }
        self.fluids |= unsafe { self.decoded(self.at) }.fluids;
        if self.attempt.stage().weight != 1.0 {
            debug_assert_eq!(self.pass.margin, [0; 3]);
            self.fluids |= self.listed_fluids(self.attempt.start, self.at);
        }
        if self.target.is_some() {
            self.fluids |= unsafe { self.target_list() }.map_or(ALL_FLUIDS, |list| union(list));
        }
    }

    /// The target's list for this row.
    ///
    /// # Safety
    /// As for the target's values.
    pub unsafe fn target_list(&mut self) -> Option<&mut [FluidSet]> {
        let first = self
            .lists
            .filter(|_| self.target.is_some())?
            .target
            .wrapping_add(self.place_in_list(self.at)?);
        Some(unsafe { std::slice::from_raw_parts_mut(first, self.region[0].len()) })
    }
}

fn union(sets: &[FluidSet]) -> FluidSet {
    sets.iter().fold(0, |all, set| all | set)
}
