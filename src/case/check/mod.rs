//! From the types of the format to a checked case. Each check also writes its defaults into the
//! file, which thus becomes the record of the case as run.

mod defaults;
mod domain;
mod fluids;
mod keys;
mod names;
mod output;
mod physics;
mod regions;
mod scheme;
mod sides;
mod states;

use super::definition::Case;
use super::format::{FORMAT_VERSION, RegionSpec, UnitSystem};
use super::initial::Painting;
use super::initial::arrays::{self, Array};
use super::interfaces::Interfaces;
use super::problem::{Checked, Key};
use super::read::Document;
use super::slow_flow::is_slow;
use crate::grid::Grid;
use std::sync::Arc;
use twofluid_physics::catalog::Method;
use twofluid_physics::fluid::Fluid;

pub fn check(document: &Arc<Document>, methods: &'static [Method]) -> Checked<Case> {
    let mut file = document.to_file()?;
    if *file.format.get_or_insert(FORMAT_VERSION) != FORMAT_VERSION {
        return Key::of("format").fail(format!("there is no such format. Give {FORMAT_VERSION}."));
    }
    // A relative link would be broken in the copy that a run keeps.
    file.schema = None;
    let name = match &mut file.name {
        Some(name) => names::check(name, &Key::of("name"), document)?,
        None => file.name.insert(names::from_stem(&document.stem)).clone(),
    };
    let description = file.description.get_or_insert_default().clone();

    let grid = domain::grid(&mut file.domain)?;
    let fluids = fluids::check(&mut file.fluids, methods, document)?;
    let (boundaries, walls) = sides::check(file.boundaries.get_or_insert_default(), &grid)?;
    let physics = physics::check(file.physics.as_mut(), &grid, fluids.len())?;
    let given = &document.arrays;
    let names_mixture =
        !given.is_empty() || file.regions.iter().any(|region| region.state.fluids.is_some());
    let slip = regions::first_slip(&file.regions).or_else(|| arrays::first_slip(given));
    // The regions decide the default scheme, but a fault in the scheme may explain one in them.
    let model = file.scheme.as_ref().and_then(|scheme| scheme.model.as_deref());
    let painting = paint(&mut file.regions, given, grid, &fluids, model == Some("transport"));
    let interfaces = painting.as_ref().map_or(Interfaces::default(), |painting| {
        Interfaces::find(painting, &grid, &boundaries, &fluids, names_mixture)
    });
    let is_slow_and_viscous = fluids.iter().any(Fluid::is_viscous)
        && painting.as_ref().is_ok_and(|painting| is_slow(painting, &grid, &fluids, &walls));
    let needs = scheme::Requirements {
        grid: &grid,
        fluids: &fluids,
        slip,
        physics,
        interfaces,
        is_slow_and_viscous,
    };
    let spec = file.scheme.get_or_insert_default();
    scheme::drop_overridden(methods, spec, &physics, |name| {
        document.is_overridden(&Key::of("scheme").child(name))
    });
    let (scheme, chosen_for_user) = scheme::choose(methods, spec, &needs)?;
    let painting = painting?;
    let (start, end) = output::span(&mut file.time)?;
    let output =
        output::plan(file.output.get_or_insert_default(), &grid, &fluids, (start, end), document)?;

    Ok(Case {
        name,
        description,
        is_si: file.units == Some(UnitSystem::Si),
        grid,
        fluids,
        boundaries,
        walls,
        physics,
        scheme,
        chosen_for_user,
        start,
        end,
        output,
        interfaces,
        painting,
        record: Arc::new(super::record::of(&file)),
        document: Arc::clone(document),
    })
}

fn paint(
    specs: &mut [RegionSpec],
    given: &Arc<[Array]>,
    grid: Grid,
    fluids: &[Fluid],
    is_isobaric: bool,
) -> Checked<Painting> {
    let is_optional = specs.is_empty() && !given.is_empty();
    let regions = if is_optional { Vec::new() } else { regions::check(specs, grid.dims, fluids)? };
    let painting = Painting::new(grid, regions);
    if given.is_empty() {
        return Ok(painting);
    }
    Ok(Painting::new(grid, vec![arrays::region(given, grid, fluids, painting, is_isobaric)?]))
}
