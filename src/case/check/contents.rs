//! Sources and bodies.

use super::files::Files;
use super::names;
use super::shapes::shape;
use super::states::{value, vector};
use crate::case::bodies::Body;
use crate::case::expression::Variables;
use crate::case::format::{BodySpec, SourceSpec, Surface};
use crate::case::initial::coverage::Coverage;
use crate::case::limits;
use crate::case::problem::{Checked, Key};
use crate::case::read::Document;
use crate::case::sources::Source;
use crate::grid::Grid;
use twofluid_physics::operators::term::Input;

fn within_limit(name: &str, count: usize, limit: usize) -> Checked<()> {
    if count <= limit {
        Ok(())
    } else {
        Key::of(name).fail(format!("there are {count} {name}. Give at most {limit}."))
    }
}

pub fn sources(specs: &mut [SourceSpec], grid: &Grid, files: &mut Files) -> Checked<Vec<Source>> {
    within_limit("sources", specs.len(), limits::SOURCES)?;
    let variables = Variables { dims: grid.dims, has_time: true };
    let source = |(index, spec): (usize, &mut SourceSpec)| {
        let key = Key::of("sources").item(index);
        let shape = shape(&mut spec.shape, grid.dims, &key, files)?;
        let mut values = Vec::new();
        if let Some(heat) = &spec.heat {
            values.push((Input::Heat, value(heat, variables, key.child("heat"))?));
        }
        if let Some(force) = &spec.force {
            values.extend((0..).map(Input::Force).zip(vector(
                force,
                variables,
                &key.child("force"),
            )?));
        }
        if values.is_empty() {
            return key.fail("a source needs `heat`, `force` or both. Add them.");
        }
        values.retain(|(_, value)| {
            !(value.expression.is_constant() && value.expression.at([0.0; 3]) == 0.0)
        });
        Ok(Source { cells: shape.bounds(grid), coverage: Coverage::new(&key, shape), key, values })
    };
    specs.iter_mut().enumerate().map(source).collect()
}

pub fn bodies(
    specs: &mut [BodySpec],
    dims: usize,
    document: &Document,
    files: &mut Files,
) -> Checked<Vec<Body>> {
    within_limit("bodies", specs.len(), limits::BODIES)?;
    let mut bodies: Vec<Body> = Vec::new();
    for (index, spec) in specs.iter_mut().enumerate() {
        let key = Key::of("bodies").item(index);
        let name = names::check(&mut spec.name, &key.child("name"), document)?;
        if bodies.iter().any(|earlier| names::same(&earlier.name, &name)) {
            return key.child("name").fail(format!("two bodies are called `{name}`. Rename one."));
        }
        let shape = shape(&mut spec.shape, dims, &key, files)?;
        let is_no_slip = *spec.surface.get_or_insert_default() == Surface::NoSlip;
        bodies.push(Body { key, name, shape, is_no_slip });
    }
    Ok(bodies)
}
