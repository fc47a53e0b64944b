//! From a case file to a checked case and its initial field. Nothing here knows a backend.

pub mod bundled;
mod check;
mod definition;
mod expression;
mod format;
mod gravity;
mod initial;
mod interfaces;
mod lattice;
mod limits;
mod load;
mod physics;
pub mod plan;
mod precision;
mod problem;
mod read;
mod record;
pub mod samples;
mod scheme_warnings;
mod side_warnings;
mod slow_flow;
mod stored;
#[cfg(test)]
mod tests;

pub use definition::Case;
pub use initial::arrays::Array;
pub use load::Source;

/// The JSON Schema of a case file, for editors.
pub(crate) fn schema_text() -> String {
    record::lay_out(format::schema(), 0, 0) + "\n"
}
