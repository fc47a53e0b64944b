//! Numerical schlieren, exp(−k |∇ρ| / max|∇ρ|), and the shadowgraph that shares its weights.
//!
//! One k cannot serve: a wave in helium, or in water, changes the density far less than the
//! interface beside it. So each fluid's k is set by the steepest wave in that fluid, and a cell
//! blends them by its volume fractions:
//!
//!   max|∇ρ| / k = Σ αᵢ Gᵢ / K_wave + √(4 Σ αᵢ αⱼ + Σ |∇αⱼ| Δx) max|∇ρ| / K_interface,
//!
//! where the sums under the root run over the pairs i < j and over the fluids after the first.
//!
//! The last term keeps a smeared interface a line, where it would else be a broad black band. Its
//! |∇α| takes in the pure cells whose differences reach into the interface.

use super::scene::Scene;
use super::stencil::RowSegment;
use crate::output::data::pieces;
use crate::snapshot::{BODY, Snapshot};

/// K_wave: a wave this many times weaker than a fluid's steepest is still dark grey.
const WAVE_GAIN: f64 = 16.0;
/// K_interface.
const INTERFACE_GAIN: f64 = 3.5;
/// Relative to its density, a fluid's waves count as at least this share of any other's, so that
/// the ripples in a fluid that no wave has reached stay faint.
const MIN_SHARE: f64 = 0.05;
/// A relative jump between cells below this multiple of ε is never stretched to black.
const NOISE_ROUNDINGS: f64 = 1e4;
/// A fluid's own density is trusted where α changes by less than this from cell to cell.
const STEADY_ALPHA: f64 = 0.05;
/// How dark a line of sight is that runs wholly within a wave.
const DEPTH_GAIN: f64 = 3.5;

/// For its twin, `shaders/page/schlieren.wgsl`.
pub fn schlieren_constants() -> [(&'static str, f64); 5] {
    [
        ("WAVE_GAIN", WAVE_GAIN),
        ("INTERFACE_GAIN", INTERFACE_GAIN),
        ("MIN_SHARE", MIN_SHARE),
        ("NOISE_ROUNDINGS", NOISE_ROUNDINGS),
        ("STEADY_ALPHA", STEADY_ALPHA),
    ]
}

/// The gradients of density that a picture is scaled by.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Sensitivity {
    /// max|∇ρ|.
    max_gradient: f64,
    /// G: the steepest gradient of each fluid's own density. Empty by default.
    waves: Vec<f64>,
}

impl Sensitivity {
    pub fn of(scene: &Scene, snapshot: &Snapshot) -> Self {
        let (grid, spacing) = (&scene.grid, finest_spacing(scene));
        let (steady, mut densities) =
            ((STEADY_ALPHA / spacing).powi(2), vec![0.0; scene.fluids.len()]);
        let mut found = Self { max_gradient: 0.0, waves: densities.clone() };
        for row in 0..grid.cells[1] * grid.cells[2] {
            for (offset, length) in pieces(grid.cells[0]) {
                let first = grid.cell(row * grid.cells[0] + offset);
                let segment = RowSegment { snapshot, boundaries: &scene.boundaries, first, length };
                let solid = segment.values(BODY);
                let squares = segment.gradient_square("density").into_iter().zip(&solid);
                let in_fluid = squares.filter(|(_, body)| **body == 0.0).map(|(square, _)| square);
                found.max_gradient = found.max_gradient.max(in_fluid.fold(0.0, larger).sqrt());
                for (fluid, name) in scene.fluids.iter().enumerate() {
                    let (alpha, density) = (format!("alpha_{name}"), format!("density_{name}"));
                    let alphas = segment.values(&alpha);
                    if alphas.iter().all(|&alpha| alpha < 0.5) {
                        continue;
                    }
                    let (changes, waves) =
                        (segment.gradient_square(&alpha), segment.gradient_square(&density));
                    let (mut steepest, mut densest) = (0.0, densities[fluid]);
                    for (i, density) in segment.values(&density).into_iter().enumerate() {
                        if solid[i] == 0.0 && alphas[i] >= 0.5 && changes[i] < steady {
                            (steepest, densest) =
                                (larger(steepest, waves[i]), larger(densest, density));
                        }
                    }
                    found.waves[fluid] = found.waves[fluid].max(steepest.sqrt());
                    densities[fluid] = densest;
                }
            }
        }
        let noise = NOISE_ROUNDINGS * snapshot.precision().epsilon() / spacing;
        let relative = |fluid: usize| larger(0.0, found.waves[fluid] / densities[fluid]);
        let floor = noise.max(MIN_SHARE * (0..densities.len()).map(relative).fold(0.0, f64::max));
        let densest = densities.iter().copied().fold(0.0, f64::max);
        let waves = densities.iter().enumerate().map(|(fluid, &density)| match density {
            0.0 => found.max_gradient.max(noise * densest),
            _ => density * relative(fluid).max(floor),
        });
        Self { max_gradient: found.max_gradient, waves: waves.collect() }
    }

    /// One that suits both pictures, to set them side by side or in a row of frames.
    pub fn union(&self, other: &Self) -> Self {
        let fluids = 0..self.waves.len().max(other.waves.len());
        let waves = fluids.map(|fluid| self.wave(fluid).max(other.wave(fluid))).collect();
        Self { max_gradient: self.max_gradient.max(other.max_gradient), waves }
    }

    fn wave(&self, fluid: usize) -> f64 {
        self.waves.get(fluid).copied().unwrap_or(0.0)
    }

    /// From 1 where the density is even to 0 in the steepest waves.
    pub fn schlieren(&self, segment: RowSegment, scene: &Scene) -> Vec<f64> {
        let gradients = segment.gradient_norm("density").into_iter();
        gradients
            .zip(self.scales(segment, scene))
            .map(|(slope, scale)| (-slope / scale).exp())
            .collect()
    }

    /// −∇²ρ, pressed between −1 and 1: light gathers where the density peaks.
    pub fn shadowgraph(&self, segment: RowSegment, scene: &Scene) -> Vec<f64> {
        let spacing = finest_spacing(scene);
        let curvatures = segment.laplacian("density").into_iter().zip(self.scales(segment, scene));
        curvatures.map(|(curvature, scale)| (-curvature * spacing / scale).tanh()).collect()
    }

    /// max|∇ρ| / k in each cell.
    fn scales(&self, segment: RowSegment, scene: &Scene) -> impl Iterator<Item = f64> {
        // `rest` is the fraction of the fluids not yet counted, and at last of the first alone.
        let [mut rest, mut waves, mut mixing] = [1.0, 0.0, 0.0].map(|at| vec![at; segment.length]);
        let spacing = finest_spacing(scene);
        for (fluid, name) in (1..).zip(scene.alpha_fields()) {
            let (alphas, changes) = (segment.values(&name), segment.gradient_norm(&name));
            let wave = self.wave(fluid);
            for cell in 0..segment.length {
                let alpha = alphas[cell].clamp(0.0, 1.0);
                rest[cell] = f64::max(rest[cell] - alpha, 0.0);
                waves[cell] += alpha * wave;
                mixing[cell] += 4.0 * alpha * rest[cell] + changes[cell] * spacing;
            }
        }
        let (first, gain) = (self.wave(0), self.max_gradient / INTERFACE_GAIN);
        rest.into_iter().zip(waves).zip(mixing).map(move |((rest, waves), mixing)| {
            ((waves + rest * first) / WAVE_GAIN + mixing.sqrt() * gain).max(f64::MIN_POSITIVE)
        })
    }
}

/// The brightness of a line of sight, from the mean schlieren along it.
pub fn seen_through(mean: f64) -> f64 {
    (DEPTH_GAIN * (mean - 1.0)).exp()
}

fn finest_spacing(scene: &Scene) -> f64 {
    (0..scene.grid.dims).map(|axis| scene.grid.spacing(axis)).fold(f64::INFINITY, f64::min)
}

/// One broken cell must not blank the picture of a failed run.
fn larger(max: f64, value: f64) -> f64 {
    if value > max && value < f64::INFINITY { value } else { max }
}
