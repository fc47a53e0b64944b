//! Tests against closed forms, exact solutions and symmetries, over the whole catalog.

mod baer_nunziato;
mod eos;
mod faces;
mod grp;
mod massless;
mod properties;
mod reconstruction;
mod setup;
mod single_fluid;
mod smooth;
mod support;
mod tubes;
