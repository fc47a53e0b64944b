//! What can be pictured: the stored fields, and what is derived from them.

use super::coloring::{field_coloring, field_label, stem};
use super::scene::Scene;
use super::schlieren::Sensitivity;
use super::stencil::{RowSegment, magnitude};
use crate::output::draw::{Coloring, Interval, Label, Palette};
use crate::output::names;
use crate::output::units::Units;
use crate::snapshot::{BODY, Precision, Snapshot};

const VELOCITY: [&str; 3] = ["u", "v", "w"];

#[derive(Debug, Clone, PartialEq)]
pub enum Quantity {
    Field(String),
    /// Each fluid in its own colour. Its values are the first's volume fraction, and [`Scene::alphas`] has the rest.
    Fluids,
    Speed,
    /// ∂v/∂x − ∂u/∂y in 2D; the length of the curl in 3D.
    Vorticity,
    Schlieren(Sensitivity),
    Shadowgraph(Sensitivity),
}

impl Quantity {
    pub fn name(&self) -> &str {
        match self {
            Self::Field(name) => name,
            Self::Fluids => "fluids",
            Self::Speed => "speed",
            Self::Vorticity => "vorticity",
            Self::Schlieren(_) => "schlieren",
            Self::Shadowgraph(_) => "shadowgraph",
        }
    }

    pub fn label(&self, units: Units) -> Label {
        field_label(self.name(), units)
    }

    /// −1 if a mirror across this axis reverses the quantity, else 1.
    pub fn mirror_sign(&self, axis: usize, dims: usize) -> f64 {
        match self {
            Self::Field(name) if stem(name) == VELOCITY[axis] => -1.0,
            Self::Vorticity if dims == 2 => -1.0,
            _ => 1.0,
        }
    }

    pub fn coloring(&self, found: Interval, scene: &Scene) -> Coloring {
        let (bar, dims) = (Some(self.label(scene.units)), scene.grid.dims);
        let gray = |low| Coloring::new(Palette::Gray, Interval::new(low, 1.0), None);
        match self {
            Self::Field(name) => field_coloring(name, found, scene.units),
            Self::Vorticity if dims == 2 => {
                Coloring::new(Palette::BlueRed, found.about_zero(), bar)
            }
            Self::Speed | Self::Vorticity => Coloring::new(Palette::Magma, found, bar),
            Self::Fluids => Coloring { legend: scene.fluids.clone(), ..gray(0.0) },
            Self::Schlieren(_) => gray(0.0),
            Self::Shadowgraph(_) => gray(-1.0),
        }
    }

    fn along(&self, segment: RowSegment, scene: &Scene) -> Vec<f64> {
        let dims = scene.grid.dims;
        let curl = |from: usize, to: usize| -> Vec<f64> {
            let (forward, back) =
                (segment.derivative(VELOCITY[to], from), segment.derivative(VELOCITY[from], to));
            forward.iter().zip(back).map(|(forward, back)| forward - back).collect()
        };
        match self {
            Self::Field(name) => segment.values(name),
            Self::Fluids => segment.values(&format!("alpha_{}", scene.fluids[0])),
            Self::Speed => {
                magnitude(VELOCITY[..dims].iter().map(|name| segment.values(name)), segment.length)
            }
            Self::Vorticity if dims == 2 => curl(0, 1),
            Self::Vorticity => {
                magnitude((0..3).map(|axis| curl(axis, (axis + 1) % 3)), segment.length)
            }
            Self::Schlieren(sensitivity) => sensitivity.schlieren(segment, scene),
            Self::Shadowgraph(sensitivity) => sensitivity.shadowgraph(segment, scene),
        }
    }
}

impl Scene {
    /// The pictured volume fractions.
    pub fn alphas(&self) -> impl Iterator<Item = Quantity> {
        self.alpha_fields().map(Quantity::Field)
    }

    /// [`Self::alphas`], each with the stem of its file's name.
    pub fn named_alphas(&self) -> impl Iterator<Item = (String, Quantity)> {
        (1..).map(names::alpha).zip(self.alphas())
    }
}

/// A quantity of a snapshot, worked out for the cells that are asked for.
pub struct Source<'a> {
    pub quantity: &'a Quantity,
    scene: &'a Scene,
    pub snapshot: &'a Snapshot,
    subtracted: Option<&'a Snapshot>,
}

impl<'a> Source<'a> {
    pub fn new(scene: &'a Scene, snapshot: &'a Snapshot, quantity: &'a Quantity) -> Self {
        Self { quantity, scene, snapshot, subtracted: None }
    }

    /// The other snapshot must have the same grid.
    pub fn minus(self, other: &'a Snapshot) -> Self {
        Self { subtracted: Some(other), ..self }
    }

    /// Another quantity of the same snapshot.
    pub fn of<'b>(&self, quantity: &'b Quantity) -> Source<'b>
    where
        'a: 'b,
    {
        Source { quantity, ..*self }
    }

    /// That which holds its values. A difference may be far smaller than either snapshot's.
    pub fn precision(&self) -> Precision {
        if self.is_difference() { Precision::F64 } else { self.snapshot.precision() }
    }

    pub fn is_difference(&self) -> bool {
        self.subtracted.is_some()
    }

    /// Which of these cells lie within a body. Empty if the case has none.
    pub fn solid(&self, first: [usize; 3], length: usize) -> Vec<bool> {
        let segment = RowSegment {
            snapshot: self.snapshot,
            boundaries: &self.scene.boundaries,
            first,
            length,
        };
        self.scene.bodies.iter().flat_map(|_| segment.values(BODY)).map(|body| body > 0.5).collect()
    }

    /// The values in consecutive cells of one row.
    pub fn along(&self, first: [usize; 3], length: usize) -> Vec<f64> {
        let of = |snapshot| {
            let segment =
                RowSegment { snapshot, boundaries: &self.scene.boundaries, first, length };
            self.quantity.along(segment, self.scene)
        };
        let mut values = of(self.snapshot);
        if let Some(other) = self.subtracted {
            values.iter_mut().zip(of(other)).for_each(|(value, other)| *value -= other);
        }
        values
    }
}
