//! What the Python package needs of the library, in plain types. It is not part of the public API,
//! and may change in any release.

mod frame;
mod settings;
mod stepping;
mod whole_run;

pub use crate::case::{Array, Resumed, Source};
pub use crate::cli::exit_status;
pub use frame::{Frame, Saved};
pub use settings::{load, options};
pub use stepping::Stepping;
pub use whole_run::{Notice, WholeRun};
