//! WGSL from a parsed tree. No character of the user's text reaches it.
//! `kernels/expression.wgsl` has the functions that it calls.

use super::tree::{Node, TIME};

/// The statements of a function's body.
#[derive(Default)]
pub struct Code {
    pub text: String,
    names: usize,
}

impl Code {
    pub fn line(&mut self, statement: &str) {
        self.text += &format!("    {statement}\n");
    }

    /// Gives a value a name.
    pub fn bind(&mut self, value: &str) -> String {
        self.names += 1;
        let name = format!("v{}", self.names);
        self.line(&format!("var {name} = {value};"));
        name
    }

    pub(super) fn evaluate(&mut self, node: &Node) -> String {
        let value = match node {
            // The host stops a run before it needs a constant that is not finite.
            _ if node.variables() == 0 => format!("real({:?})", constant(node)),
            Node::Number(value) => format!("real({value:?})"),
            Node::Coordinate(TIME) => return "time".into(),
            Node::Coordinate(axis) => return format!("position[{axis}]"),
            Node::Unary(function, argument) => match (function.name, self.evaluate(argument)) {
                ("-", a) => format!("-{a}"),
                ("^2", a) => format!("{a} * {a}"),
                (name @ ("sqrt" | "abs" | "sign" | "floor" | "ceil"), a) => format!("{name}({a})"),
                ("ln", a) => format!("expression_log({a})"),
                (name, a) => format!("expression_{name}({a})"),
            },
            Node::Binary(function, pair) => {
                let [a, b] = [self.evaluate(&pair[0]), self.evaluate(&pair[1])];
                match function.name {
                    name @ ("+" | "-" | "*" | "/") => format!("{a} {name} {b}"),
                    name @ ("min" | "max") => format!("{name}({a}, {b})"),
                    name => format!("expression_{name}({a}, {b})"),
                }
            }
            Node::Compare(first, rest) => {
                let (mut left, mut tests) = (self.evaluate(first), Vec::new());
                for (comparison, term) in rest {
                    let operator = [["<", "<="], [">", ">="]][usize::from(comparison.greater)]
                        [usize::from(comparison.or_equal)];
                    let right = self.evaluate(term);
                    tests.push(format!("({left} {operator} {right})"));
                    left = right;
                }
                format!("only(ONE, {})", tests.join(" && "))
            }
            Node::If(parts) => {
                let (test, result) = (self.evaluate(&parts[0]), self.bind("ZERO"));
                for (opening, branch) in
                    [format!("if {test} != 0.0 {{"), "} else {".into()].iter().zip(&parts[1..])
                {
                    self.line(opening);
                    let value = self.evaluate(branch);
                    self.line(&format!("{result} = {value};"));
                }
                self.line("}");
                return result;
            }
        };
        self.bind(&value)
    }
}

fn constant(node: &Node) -> f64 {
    Some(node.at(&[0.0; 4])).filter(|value| value.is_finite()).unwrap_or(0.0)
}

pub fn largest_constant(node: &Node) -> f64 {
    match node.variables() {
        0 => constant(node).abs(),
        _ => node.children().map(largest_constant).fold(0.0, f64::max),
    }
}
