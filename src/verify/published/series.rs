//! Values that a study takes along a run or a line, and what it reads from them.

use super::fronts::slope;
use super::runner::Runner;
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;

/// The time and `measure`, at the start and the end of each of so many equal intervals.
pub fn sampled<V>(
    runner: &mut Runner,
    case: &Case,
    intervals: u32,
    mut measure: impl FnMut(&mut Simulation) -> Result<V>,
) -> Result<Vec<(f64, V)>> {
    let mut simulation = runner.start(case)?;
    let sample = |n: u32| {
        let time =
            case.end - (case.end - case.start) * f64::from(intervals - n) / f64::from(intervals);
        runner.run_to(&mut simulation, time)?;
        Ok((time, measure(&mut simulation)?))
    };
    (0..=intervals).map(sample).collect()
}

/// The slope of each run of so many points, at its middle. That evens out the sound in a slow flow.
pub fn slopes(points: &[(f64, f64)], count: usize) -> Vec<(f64, f64)> {
    points.windows(count).map(|run| (0.5 * (run[0].0 + run[count - 1].0), slope(run))).collect()
}

/// The vertex of the parabola through the highest of evenly spaced points and its neighbours.
pub fn peak(points: &[(f64, f64)]) -> (f64, f64) {
    let Some(&[(x0, a), (x1, b), (_, c)]) =
        points.windows(3).max_by(|p, q| p[1].1.total_cmp(&q[1].1))
    else {
        return (f64::NAN, f64::NAN);
    };
    let offset = (0.5 * (a - c) / (a - 2.0 * b + c)).clamp(-1.0, 1.0);
    (x1 + offset * (x1 - x0), b - 0.25 * (a - c) * offset)
}

/// The same for the lowest.
pub fn trough(points: &[(f64, f64)]) -> (f64, f64) {
    let (x, depth) = peak(&points.iter().map(|&(x, y)| (x, -y)).collect::<Vec<_>>());
    (x, -depth)
}

/// The times at which a value passes through zero.
pub fn zeros(points: &[(f64, f64)]) -> Vec<f64> {
    let crossing = |pair: &[(f64, f64)]| {
        let [(before, a), (after, b)] = [pair[0], pair[1]];
        (a * b < 0.0).then(|| before + (after - before) * a / (a - b))
    };
    points.windows(2).filter_map(crossing).collect()
}

/// From the times of zeros, which come twice in a period.
pub fn frequency(zeros: &[f64]) -> f64 {
    let span = zeros.last().zip(zeros.first()).map_or(f64::NAN, |(last, first)| last - first);
    0.5 * (zeros.len() as f64 - 1.0) / span
}
