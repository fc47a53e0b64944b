//! Values that change faster than the time steps can follow.

use crate::case::definition::Case;
use crate::case::expression::Range;
use crate::case::initial::value::Value;

/// A tone with twelve steps in a period changes by this share of its range in one.
const MAX_CHANGE: f64 = 0.25;
const MAX_SPANS: usize = 1 << 14;
/// A ramp does not turn round within so many steps.
const RAMP_STEPS: f64 = 6.0;
const SAMPLES: usize = 16;
const ZOOMS: usize = 6;

pub fn warnings(case: &Case, step: f64, span: Range) -> Vec<String> {
    let conditions = case.sides.iter().flat_map(|side| &side.conditions);
    let on_sides = conditions.filter_map(|condition| {
        Some((condition, *condition.samples.get(condition.samples.len() / 2)?))
    });
    let on_sides =
        on_sides.flat_map(|(condition, face)| condition.values().map(move |value| (value, face)));
    let in_sources = case.sources.iter().flat_map(|source| {
        let middle =
            case.grid.position(source.cells.clone().map(|range| (range.start + range.end) / 2));
        source.values.iter().map(move |(_, value)| (value, middle))
    });
    let warning = |(value, position): (&Value, [f64; 3])| {
        Some(format!(
            "{}: near the time {:.3e} it changes faster than time steps of {step:.3e} can follow, so its effect will \
             be wrong. Use more cells, or a lower `scheme.cfl`",
            value.key,
            first_fast_change(value, position, step, span)?
        ))
    };
    on_sides
        .chain(in_sources)
        .filter(|(value, _)| !value.expression.is_steady())
        .filter_map(warning)
        .collect()
}

/// Steps end on a switch, so those do not count.
fn first_fast_change(value: &Value, position: [f64; 3], step: f64, span: Range) -> Option<f64> {
    let bounds = |times| value.expression.over_times(position.map(Range::point), times);
    let (limit, mut open) = (MAX_CHANGE * bounds(span).width(), vec![span]);
    for _ in 0..MAX_SPANS {
        let times = open.pop()?;
        if bounds(times).width() <= limit {
            continue;
        }
        let steps = (times.width() / step).round();
        if steps > 1.0 {
            let cut = times.low + step * (0.5 * steps).ceil();
            open.extend([Range { low: cut, ..times }, Range { high: cut, ..times }]);
        } else if value.expression.switches(times).is_empty()
            && sampled_range(value, position, times).width() > limit
            && !is_ramp(value, position, times.middle(), step, span, limit)
        {
            return Some(times.middle());
        }
    }
    None
}

/// A steep rise to a new level is only placed a part of a step early or late. A fall from the very start
/// is a pulse.
fn is_ramp(
    value: &Value,
    position: [f64; 3],
    time: f64,
    step: f64,
    span: Range,
    limit: f64,
) -> bool {
    let around =
        Range { low: span.low.max(time - RAMP_STEPS * step), high: time + RAMP_STEPS * step };
    let at = |n: usize| {
        value.expression.at_time(position, around.low + around.width() * n as f64 / 97.0)
    };
    let (first, last) = (at(0), at(97));
    let travel: f64 = (0..97).map(|n| (at(n + 1) - at(n)).abs()).sum();
    let change = (last - first).abs();
    change > limit && travel < 1.01 * change && (around.low > span.low || last.abs() > first.abs())
}

/// Bounds may be too wide, so values decide. The bounds lead to a pulse between the samples.
fn sampled_range(value: &Value, position: [f64; 3], mut times: Range) -> Range {
    let mut found = Range::point(value.expression.at_time(position, times.low));
    for _ in 0..ZOOMS {
        let time = move |n: usize| times.low + times.width() * n as f64 / SAMPLES as f64;
        for n in 1..=SAMPLES {
            found =
                Range::around([found.low, found.high, value.expression.at_time(position, time(n))]);
        }
        let change = |part| value.expression.over_times(position.map(Range::point), part).width();
        let parts = (0..SAMPLES).map(|n| Range { low: time(n), high: time(n + 1) });
        times = parts.max_by(|a, b| change(*a).total_cmp(&change(*b))).unwrap_or(times);
    }
    found
}
