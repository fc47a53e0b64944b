//! The times at which a comparison or a step function of t changes.

use super::functions::DIVIDE;
use super::range::Range;
use super::tree::{Node, TIME};

/// Enough for some ten thousand switches.
const MAX_EVALUATIONS: usize = 1 << 20;

pub fn find(node: &Node, times: Range) -> Vec<f64> {
    let mut found: Vec<_> = node.children().flat_map(|child| find(child, times)).collect();
    let floors = |range: Range| Range::around([range.low.floor(), range.high.floor()]);
    let extent = |times: Range| [Range::UNKNOWN, Range::UNKNOWN, Range::UNKNOWN, times];
    match node {
        _ if node.variables() != 1 << TIME => {}
        Node::Compare(..) => bisect(|times| node.over(&extent(times)), times, &mut found),
        Node::Unary(function, _) if ["sign", "floor", "ceil"].contains(&function.name) => {
            bisect(|times| node.over(&extent(times)), times, &mut found);
        }
        Node::Binary(function, pair) if function.name == "mod" => {
            let turns =
                |times| DIVIDE.over(pair[0].over(&extent(times)), pair[1].over(&extent(times)));
            bisect(|times| floors(turns(times)), times, &mut found);
        }
        _ => {}
    }
    found
}

/// Down to neighbouring numbers, so that the result does not depend on the range.
fn bisect(bounds: impl Fn(Range) -> Range, times: Range, found: &mut Vec<f64>) {
    let mut open = vec![times];
    for _ in 0..MAX_EVALUATIONS {
        let Some(Range { low, high }) = open.pop() else { return };
        let middle = 0.5 * (low + high);
        if bounds(Range { low, high }).width() == 0.0 {
            continue;
        }
        if low < middle && middle < high {
            open.extend([Range { low: middle, high }, Range { low, high: middle }]);
        } else if bounds(Range::point(low)) != bounds(Range::point(high)) {
            found.push(high);
        }
    }
}
