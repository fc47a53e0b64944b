//! Which methods exist and what each accepts: the data that case files are checked against.

use crate::fluid::MAX_FLUIDS;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How a cell's values are carried to its faces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Reconstruction {
    FirstOrder,
    Minmod,
    VanLeer,
    Mc,
    Koren,
    Unlimited,
    Weno5,
}

/// What keeps interfaces thin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sharpening {
    #[default]
    None,
    Thinc,
}

/// How a time step is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Stepper {
    /// Three Runge-Kutta stages, each across the faces of all axes.
    Rk3,
    /// One MUSCL-Hancock stage, which sweeps one axis after another.
    Hancock,
}

/// The default CFL number under [`Stepper::Hancock`]. Each sweep is stable up to one.
pub const HANCOCK_CFL: f64 = 0.9;

/// How the Osher solver treats faces whose waves are weak.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WeakFaces {
    /// One linear step, where the waves change the density by less than 0.1%.
    #[default]
    Linear,
    /// Runge-Kutta and Newton at every face.
    Full,
}

/// One pair of model and solver.
#[derive(Debug, PartialEq)]
pub struct Method {
    pub model: &'static str,
    pub solver: &'static str,
    /// Names of the equations of state that it takes.
    pub eos: &'static [&'static str],
    /// The first is the default.
    pub reconstructions: &'static [Reconstruction],
    pub takes_sharpening: bool,
    /// Whether it offers a choice of [`Stepper`]. The others have a time step of their own.
    pub takes_stepper: bool,
    pub max_dims: usize,
    pub max_fluids: usize,
    /// Whether it runs on axisymmetric, cylindrical and spherical grids.
    pub takes_radius: bool,
    /// Whether each fluid has its own velocity and pressure.
    pub two_velocities: bool,
    /// Whether each fluid must give its `cv`.
    pub needs_cv: bool,
    /// Whether it stores a liquid's energy less its offset, so that f32 resolves the pressure.
    pub stores_excess: bool,
    /// Whether [`Scheme::mixture_fix`] applies. With two velocities it needs instant relaxation.
    pub takes_mixture_fix: bool,
    pub takes_minmod_factor: bool,
    /// Whether its fluids may be viscous and conduct heat.
    pub takes_diffusion: bool,
    /// Whether it takes bodies, sources, and sides whose ghost cells change with the flow or in time.
    pub takes_bodies: bool,
    /// Whether it takes gravity, surface tension and [`Scheme::low_mach`].
    pub takes_forces: bool,
    pub takes_refinement: bool,
    /// In one, two and three dimensions.
    pub default_cfl: [f64; 3],
}

/// A method with every choice made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scheme {
    pub method: &'static Method,
    pub reconstruction: Reconstruction,
    pub sharpening: Sharpening,
    /// `None` unless the method takes one.
    pub stepper: Option<Stepper>,
    pub weak_faces: WeakFaces,
    pub cfl: f64,
    /// Whether a stage that leaves a cell unphysical is repeated with first-order and fallback
    /// fluxes there.
    pub safeguards: bool,
    /// Whether solvers are mended for strong shocks and for shocks that run along the grid.
    pub shock_fix: bool,
    /// Whether partial densities are reconstructed together with α, and α within its bounds. Fluids
    /// with an energy each then also exchange kinetic energy.
    pub interface_fix: bool,
    /// Whether a shock's heat is divided so that each fluid of a mixture ends on its own Hugoniot.
    pub mixture_fix: bool,
    /// Whether slow flow is damped in proportion to its own speed, and not to the speed of sound.
    pub low_mach: bool,
    /// The GRP scheme's slopes are at most this many times each one-sided slope.
    pub minmod_factor: f64,
}

/// Lei and Li's published program has this value. Their Table 1 is met only with 1.5.
pub const DEFAULT_MINMOD_FACTOR: f64 = 1.9;

impl Scheme {
    /// Riemann solvers linearise a face whose waves change the density by less than this fraction.
    /// The error is its square, which is a few ε in f32.
    pub fn weak_wave_limit(&self) -> f64 {
        if self.weak_faces == WeakFaces::Linear { 1e-3 } else { 0.0 }
    }
}

const KAPILA: Method = Method {
    model: "kapila",
    solver: "osher",
    eos: &["ideal", "stiffened"],
    reconstructions: &[
        Reconstruction::Koren,
        Reconstruction::FirstOrder,
        Reconstruction::Minmod,
        Reconstruction::VanLeer,
        Reconstruction::Mc,
        Reconstruction::Unlimited,
        Reconstruction::Weno5,
    ],
    takes_sharpening: true,
    takes_stepper: true,
    max_dims: 3,
    max_fluids: 2,
    takes_radius: true,
    two_velocities: false,
    needs_cv: false,
    stores_excess: false,
    takes_mixture_fix: true,
    takes_minmod_factor: false,
    takes_diffusion: true,
    takes_bodies: true,
    takes_forces: true,
    takes_refinement: true,
    default_cfl: [0.45, 0.45, 0.3],
};

const TRANSPORT: Method = Method {
    model: "transport",
    solver: "hllc",
    eos: &["ideal", "stiffened", "noble-abel", "tait", "nasg", "jwl", "mie-gruneisen"],
    max_fluids: MAX_FLUIDS,
    stores_excess: true,
    takes_mixture_fix: false,
    ..KAPILA
};

const CONVENTIONAL: Method = Method {
    solver: "godunov",
    reconstructions: &[Reconstruction::FirstOrder],
    takes_sharpening: false,
    takes_stepper: false,
    max_dims: 2,
    takes_radius: false,
    takes_mixture_fix: false,
    takes_diffusion: false,
    takes_bodies: false,
    takes_forces: false,
    takes_refinement: false,
    ..KAPILA
};

const GODUNOV: Method =
    Method { model: "energy-splitting", eos: &["ideal"], takes_radius: true, ..CONVENTIONAL };

const GRP: Method = Method {
    solver: "grp",
    reconstructions: &[Reconstruction::Minmod],
    takes_radius: false,
    takes_minmod_factor: true,
    ..GODUNOV
};

const FOUR_EQUATION: Method = Method { model: "four-equation", needs_cv: true, ..GODUNOV };

const BAER_NUNZIATO: Method = Method {
    model: "baer-nunziato",
    solver: "evilin",
    reconstructions: &[
        Reconstruction::VanLeer,
        Reconstruction::FirstOrder,
        Reconstruction::Minmod,
        Reconstruction::Mc,
        Reconstruction::Unlimited,
    ],
    takes_sharpening: false,
    takes_stepper: false,
    max_dims: 2,
    two_velocities: true,
    takes_diffusion: false,
    takes_bodies: false,
    takes_forces: false,
    takes_refinement: false,
    default_cfl: [0.5; 3],
    ..KAPILA
};

/// A model's first entry that suits the case is its default solver.
pub static METHODS: &[Method] = &[
    KAPILA,
    CONVENTIONAL,
    Method { solver: "lagrange-projection", ..CONVENTIONAL },
    Method { model: "six-equation", takes_mixture_fix: true, ..TRANSPORT },
    TRANSPORT,
    Method {
        solver: "wave-propagation",
        eos: &["ideal", "stiffened", "noble-abel", "tait"],
        max_fluids: 2,
        reconstructions: &[
            Reconstruction::Minmod,
            Reconstruction::FirstOrder,
            Reconstruction::VanLeer,
            Reconstruction::Mc,
        ],
        takes_sharpening: false,
        takes_stepper: false,
        takes_forces: false,
        takes_refinement: false,
        default_cfl: [0.9; 3],
        ..TRANSPORT
    },
    GRP,
    Method { solver: "grp-1d", ..GRP },
    GODUNOV,
    FOUR_EQUATION,
    Method { solver: "upv", takes_radius: false, ..FOUR_EQUATION },
    BAER_NUNZIATO,
    Method { solver: "stratified-evilin", ..BAER_NUNZIATO },
    Method { solver: "stratified-exact", ..BAER_NUNZIATO },
    Method { solver: "hllc", ..BAER_NUNZIATO },
];
