//! What a face gives the cells on either side of it.

use crate::record::record;
use crate::variables::phasic::Phasic as State;

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The parts of ∫W across the face that go to the left and the right cell.
        to_left: T,
        to_right: T,
    }
}
