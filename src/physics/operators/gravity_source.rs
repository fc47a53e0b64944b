//! Gravity's force and work in a model's own variables.

use super::gravity::AxisGravity;
use crate::model::Model;
use crate::real::{Real, pair};
use crate::record::Record;

impl AxisGravity {
    /// What it adds to the residual of a model with [`Model::ENERGIES`].
    #[inline(always)]
    pub fn source<M: Model, T: Real>(
        &self,
        index: T,
        cell: M::Primitive<T>,
        [lower, upper]: [M::Face<T>; 2],
        area_change: [T; 2],
        dt_over_dx: f64,
    ) -> M::State<T> {
        let mut source = M::State::<T>::zero();
        let areas = pair(T::one() - area_change[0], T::one() + area_change[1]);
        for k in 0..2 * M::ENERGIES.min(1) {
            let (mass, energy) = (M::COMPONENTS + k, M::COMPONENTS + 2 + k % M::ENERGIES);
            let fluxes = pair(lower.values()[mass], upper.values()[mass]);
            let [force, work] =
                self.force_and_work(index, cell.values()[mass], fluxes, areas, dt_over_dx);
            let values = source.values_mut();
            (values[0], values[energy]) = (values[0] + force, values[energy] + work);
        }
        source
    }
}
