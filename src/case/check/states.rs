//! States as a file gives them: a pure fluid or a mixture, in numbers or expressions.

use super::fluids::needs_temperature;
use super::keys::{per_axis, required};
use super::names;
use crate::case::expression::{Expression, Variables};
use crate::case::format::{PhaseSpec, Quantity, StateSpec};
use crate::case::initial::mixture::{Mixture, Part};
use crate::case::initial::state::State;
use crate::case::initial::value::Value;
use crate::case::problem::{Checked, Key, excerpt, suggest};
use twofluid_physics::fluid::{Eos, Fluid};

pub fn value(quantity: &Quantity, variables: impl Into<Variables>, key: Key) -> Checked<Value> {
    let expression = match quantity {
        Quantity::Number(number) => Expression::constant(*number),
        Quantity::Expression(text) => {
            Expression::number(text, variables).or_else(|why| key.fail(why))?
        }
    };
    Ok(Value { key, expression })
}

pub fn vector(
    components: &[Quantity],
    variables: impl Into<Variables>,
    key: &Key,
) -> Checked<Vec<Value>> {
    let variables = variables.into();
    let components = per_axis(components, variables.dims, key)?.iter().enumerate();
    components.map(|(axis, component)| value(component, variables, key.item(axis))).collect()
}

/// The first key that gives one fluid of a mixture its own velocity or pressure.
pub fn first_slip(state: &StateSpec, key: &Key) -> Option<Key> {
    state.fluids.iter().flatten().find_map(|(name, phase)| {
        let own = phase.velocity.as_ref().map(|_| "velocity");
        let own = own.or(phase.pressure.as_ref().map(|_| "pressure"))?;
        Some(key.child("fluids").child(name).child(own))
    })
}

pub fn given_state(
    spec: &mut StateSpec,
    dims: usize,
    fluids: &[Fluid],
    key: &Key,
) -> Checked<State> {
    State::Given(mixture(spec, dims.into(), fluids, key)?).evaluated_if_uniform()
}

pub fn mixture(
    spec: &mut StateSpec,
    variables: Variables,
    fluids: &[Fluid],
    key: &Key,
) -> Checked<Mixture> {
    let velocity = spec.velocity.get_or_insert_with(|| vec![Quantity::Number(0.0); variables.dims]);
    let velocity = vector(velocity, variables, &key.child("velocity"))?;
    let optional = |quantity: &Option<Quantity>, key: Key| {
        quantity.as_ref().map(|quantity| value(quantity, variables, key)).transpose()
    };
    let pressure = optional(&spec.pressure, key.child("pressure"))?;
    let temperature = optional(&spec.temperature, key.child("temperature"))?;
    let part = |fluid_index: usize, phase: &PhaseSpec, own: &Key| {
        let fluid = fluids[fluid_index].clone();
        let density = optional(&phase.density, own.child("density"))?;
        let temperature = temperature.clone().filter(|_| density.is_none());
        if let Some(temperature) = &temperature {
            needs_temperature(&fluid, &temperature.key)?;
        } else if !matches!(fluid.eos, Eos::Tait { .. }) {
            required(density.as_ref(), "density", &format!("`{}`", fluid.name), own)?;
        }
        let pressure = optional(&phase.pressure, own.child("pressure"))?.or(pressure.clone());
        Ok(Part {
            fluid_index,
            fluid,
            alpha: optional(&phase.alpha, own.child("alpha"))?,
            density,
            temperature,
            velocity: match &phase.velocity {
                Some(given) => vector(given, variables, &own.child("velocity"))?,
                None => velocity.clone(),
            },
            pressure: required(pressure, "pressure", "a state", key)?,
        })
    };

    let mut parts: Vec<Part> = Vec::new();
    match (&spec.fluid, &spec.fluids) {
        (Some(_), Some(_)) => {
            return key.fail("both `fluid` and `fluids` are given. Keep one: `fluids` mixes them.");
        }
        (None, None) if fluids.len() > 1 => {
            let rest = if variables.has_time {
                "or `fluids` for a mixture"
            } else {
                "`fluids` for a mixture, or `shock`"
            };
            return key.fail(format!("the state names no fluid. Add `fluid`, {rest}."));
        }
        (name, None) => {
            let fluid_index =
                name.as_ref().map_or(Ok(0), |name| index_of(name, fluids, &key.child("fluid")))?;
            let phase = PhaseSpec { density: spec.density.clone(), ..PhaseSpec::default() };
            parts.push(part(fluid_index, &phase, key)?);
            spec.fluid = Some(fluids[fluid_index].name.clone());
        }
        (None, Some(_)) if spec.density.is_some() => {
            let message = "a mixture has no single density. Give each fluid's under `fluids`.";
            return key.child("density").fail(message);
        }
        (None, Some(phases)) => {
            for (name, phase) in phases {
                let own = key.child("fluids").child(name);
                let fluid_index = index_of(name, fluids, &own)?;
                if parts.iter().any(|earlier| earlier.fluid_index == fluid_index) {
                    return own.fail("this fluid is in the mixture twice. Keep one.");
                }
                parts.push(part(fluid_index, phase, &own)?);
            }
            if parts.len() != 1 && parts.iter().all(|part| part.alpha.is_none()) {
                return key
                    .child("fluids")
                    .fail("no fluid has an `alpha`. Give their volume fractions.");
            }
            if parts.iter().filter(|part| part.alpha.is_none()).count() > 1 {
                let message = "several fluids have no `alpha`. Only one may leave it out.";
                return key.child("fluids").fail(message);
            }
            let named = parts.iter().map(|part| part.fluid.name.clone());
            spec.fluids = Some(named.zip(phases.values().cloned()).collect());
        }
    }
    if let Some(unused) =
        temperature.as_ref().filter(|_| parts.iter().all(|part| part.temperature.is_none()))
    {
        return unused.key.fail(
            "`density` and `pressure` fix the state already. Remove `density` or `temperature`.",
        );
    }
    Ok(Mixture { key: key.clone(), parts, fluid_count: fluids.len() })
}

pub fn index_of(name: &str, fluids: &[Fluid], key: &Key) -> Checked<usize> {
    let known: Vec<_> = fluids.iter().map(|fluid| fluid.name.as_str()).collect();
    known.iter().position(|known| names::same(known, name)).ok_or_else(|| {
        key.problem(format!("the case has no fluid `{}`. {}", excerpt(name), suggest(name, &known)))
    })
}
