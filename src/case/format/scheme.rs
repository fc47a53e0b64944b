//! The key `scheme`.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use twofluid_physics::catalog::{METHODS, Method, Reconstruction, Sharpening, Stepper, WeakFaces};

/// The numerical method. What is left out is chosen to suit the case.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct SchemeSpec {
    /// The system of equations.
    #[serde(default)]
    #[schemars(schema_with = "models")]
    pub model: Option<String>,
    /// The Riemann solver or flux scheme.
    #[serde(default)]
    #[schemars(schema_with = "solvers")]
    pub solver: Option<String>,
    pub reconstruction: Option<Reconstruction>,
    pub sharpening: Option<Sharpening>,
    /// For `kapila` with `osher`, `six-equation`, and `transport` with `hllc`.
    pub stepper: Option<Stepper>,
    pub weak_faces: Option<WeakFaces>,
    /// The CFL number: the time step over the shortest cell crossing time of a wave. In (0, 1].
    pub cfl: Option<f64>,
    /// Whether a cell that becomes unphysical is recomputed with a fallback. The default is true.
    pub safeguards: Option<bool>,
    /// Whether solvers are mended for strong shocks and for shocks along the grid. The default is true,
    /// except for a viscous flow that starts below Mach 0.3.
    pub shock_fix: Option<bool>,
    /// Whether partial densities are reconstructed together with the volume fraction, and the fluids
    /// exchange kinetic energy. The default is true.
    pub interface_fix: Option<bool>,
    /// Whether each fluid of a mixture ends on its own Hugoniot behind a shock. The default is true
    /// for a mixture under `osher`, `six-equation` and instant relaxation, unless `shock_fix` is false.
    pub mixture_fix: Option<bool>,
    /// Whether slow flow is damped less. The default is true with gravity or surface tension, and for
    /// a flow that starts below Mach 0.3 and is viscous or has a `pressure` or `reservoir` side.
    pub low_mach: Option<bool>,
    /// Under `grp`, a slope is at most this many times each one-sided slope. From 1 to 2; the default is 1.9.
    pub minmod_factor: Option<f64>,
}

fn models(_: &mut SchemaGenerator) -> Schema {
    catalogued(|method| method.model)
}

fn solvers(_: &mut SchemaGenerator) -> Schema {
    catalogued(|method| method.solver)
}

fn catalogued(name: fn(&Method) -> &'static str) -> Schema {
    let names: std::collections::BTreeSet<_> = METHODS.iter().map(name).collect();
    // Offered rather than required: the check of the scheme explains a wrong name better.
    json_schema!({ "type": "string", "examples": names })
}
