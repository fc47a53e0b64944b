//! Finding out whether `mpirun` started this process, and joining the others if so.

use super::communicator::{Communicator, Position};
use crate::error::{Error, Result};

/// Where Open MPI's launcher, and that of MPICH and Intel MPI, leave the rank and the size.
const VARIABLES: [[&str; 2]; 2] =
    [["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"], ["PMI_RANK", "PMI_SIZE"]];

/// This process's position, if a launcher started several.
pub fn launched() -> Option<Position> {
    let number = |name| std::env::var(name).ok()?.parse().ok();
    let position = |[rank, size]: [&'static str; 2]| {
        Some(Position { rank: number(rank)?, size: number(size)? })
    };
    VARIABLES.into_iter().find_map(position).filter(|position| position.size > 1)
}

/// Calls `work` with the communicator that this process belongs to.
pub fn with_communicator<T>(work: impl FnOnce(&Communicator) -> Result<T>) -> Result<T> {
    // A scheduler that starts ranks through PMIx does not say how many.
    #[cfg(feature = "mpi")]
    if launched().is_some() || std::env::var_os("PMIX_RANK").is_some() {
        return super::mpi::with_world(work);
    }
    match launched() {
        None => work(&Communicator::SINGLE),
        Some(Position { size, .. }) => Err(Error::Input(format!(
            "this twofluid was built without MPI, so the {size} ranks would each run the whole case. \
             Install it with `--features mpi`, or start it without `mpirun`"
        ))),
    }
}
