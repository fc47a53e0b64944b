//! Which fluids a row and its cells hold. The multimaterial kernels touch only those, so a fluid costs time only
//! where it is. The others would add exact zeros, so no result depends on this.

use super::row::{At, RowPass};
use crate::mesh::block::shifted;
use crate::mesh::field::Field;
use twofluid_kernels::{Scalar, SetRow, unknown_sets};

impl<S: Scalar> RowPass<'_, S> {
    pub fn sets_of(&self, field: &Field<S>, at: At) -> SetRow {
        match self.set_layout.filter(|_| !field.sets.is_empty()) {
            Some(layout) => {
                field.sets.as_ptr().cast_mut().wrapping_add(layout.index(self.block_index, at))
            }
            None => unknown_sets(),
        }
    }

    /// Those of [`Self::source`].
    pub fn source_sets(&self, at: At) -> SetRow {
        if self.pass_index == 0 || !self.kernels.skips_fluids {
            return self.sets_of(self.attempt.source, at);
        }
        self.rows.state_sets[self.rows.slot(at)].wrapping_add(self.pass.reach[0])
    }

    /// Adds the fluids that the faces may bring.
    pub unsafe fn add_fluids_in_reach(&mut self) {
        for axis in (1..3).filter(|&axis| self.pass.sweeps(axis)) {
            let reach = self.pass.reach[axis] as isize;
            for offset in -reach..=reach {
                self.fluids |= unsafe { self.decoded(shifted(self.at, axis, offset)) }.fluids;
            }
        }
        self.fluids |= unsafe { self.decoded(self.at) }.fluids;
    }
}
