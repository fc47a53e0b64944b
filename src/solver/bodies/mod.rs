//! Bodies, by ghost cells (Tseng and Ferziger, J. Comput. Phys. 192, 2003).
//!
//! ```text
//!        solid  ╲  fluid          A ghost G lies the depth d within the true surface. It takes the
//!            G───╲───────I        state at its image point I, the distance δ ≥ d out along the
//!              d  ╲   δ           normal. Its velocity is that of I times −d/δ: across the surface,
//!                  ╲              and for `no-slip` along it too.
//! ```
//!
//! δ = d is a mirror. It grows only until all cells around I are fluid, so no ghost reads another.

mod fill;
mod plan;
mod stencil;

pub use plan::{BODY, BodyGhost, BodyPlan};
pub use stencil::{CORNERS, image_layers};
