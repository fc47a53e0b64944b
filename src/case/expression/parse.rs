//! Recursive descent over this grammar, loosest binding first:
//!
//!   or → and → not → comparisons → + − → * / → sign → ^ (to the right) → number, name, call, ( )

use super::functions::{
    ADD, BINARY, Binary, DIVIDE, MULTIPLY, NEGATE, POWER, SQUARE, SUBTRACT, UNARY,
};
use super::tree::{Comparison, Node, TIME};
use crate::case::limits;
use crate::case::problem::{excerpt, suggest};
use crate::grid::AXIS_NAMES;
use std::f64::consts::{E, PI};

type Parsed<T = Node> = Result<T, String>;

/// What an expression may depend on: the first `dims` coordinates, and perhaps the time.
#[derive(Debug, Clone, Copy)]
pub struct Variables {
    pub dims: usize,
    pub has_time: bool,
}

impl From<usize> for Variables {
    fn from(dims: usize) -> Self {
        Self { dims, has_time: false }
    }
}

pub fn parse(text: &str, Variables { dims, has_time }: Variables, wants_condition: bool) -> Parsed {
    if text.len() > limits::EXPRESSION_BYTES {
        let max = limits::EXPRESSION_BYTES;
        return Err(format!("an expression may have at most {max} characters. Use more regions."));
    }
    // Signs as they come when a formula is pasted from a paper.
    let plain =
        [("−", "-"), ("×", "*"), ("·", "*"), ("≤", "<="), ("≥", ">="), ("π", "pi"), ("**", "^")]
            .iter()
            .fold(text.to_lowercase(), |text, (fancy, plain)| text.replace(fancy, plain));
    let mut parser = Parser { rest: plain.trim(), dims, has_time, depth: 0 };
    parser.whole(wants_condition).map_err(|why| format!("in `{}`, {why}", excerpt(text)))
}

struct Parser<'a> {
    /// What is left to read, with no space in front.
    rest: &'a str,
    dims: usize,
    has_time: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn whole(&mut self, wants_condition: bool) -> Parsed {
        let root = self.either()?;
        match self.rest.chars().next() {
            None if wants_condition => condition(root),
            None => Ok(root),
            Some('=' | '!') => Err("equality holds on no volume. Compare with < or >.".into()),
            Some(',') => {
                Err("a comma is out of place. Write numbers with a decimal point and no commas."
                    .into())
            }
            Some(')') => Err("a `)` closes nothing. Remove it.".into()),
            Some(_) => Err(format!(
                "an operator is missing before `{}`. Write products with *, and numbers without \
                 units.",
                excerpt(self.rest)
            )),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn word_length(&self) -> usize {
        self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len())
    }

    /// Takes the first of `tokens` that comes next.
    fn eat(&mut self, tokens: &[&str]) -> bool {
        let comes_next = |token: &&&str| {
            self.rest.starts_with(**token)
                && (!token.starts_with(char::is_alphabetic) || self.word_length() == token.len())
        };
        tokens.iter().find(comes_next).map(|token| self.take(token.len())).is_some()
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == limits::EXPRESSION_DEPTH {
            return Err(format!("terms nest more than {} deep. Simplify it.", self.depth));
        }
        self.depth += 1;
        let node = rule(self);
        self.depth -= 1;
        node
    }

    fn either(&mut self) -> Parsed {
        let mut node = self.both()?;
        while self.eat(&["or", "||", "|"]) {
            node = branch(node, Node::Number(1.0), condition(self.both()?)?)?;
        }
        Ok(node)
    }

    fn both(&mut self) -> Parsed {
        let mut node = self.negation()?;
        while self.eat(&["and", "&&", "&"]) {
            node = branch(node, condition(self.negation()?)?, Node::Number(0.0))?;
        }
        Ok(node)
    }

    fn negation(&mut self) -> Parsed {
        if self.eat(&["not", "!"]) {
            return branch(self.nested(Self::negation)?, Node::Number(0.0), Node::Number(1.0));
        }
        let (first, mut rest) = (self.sum()?, Vec::new());
        loop {
            let greater = self.rest.starts_with('>');
            let or_equal = self.eat(&["<=", ">="]);
            if !or_equal && !self.eat(&["<", ">"]) {
                return Ok(if rest.is_empty() { first } else { Node::Compare(first.into(), rest) });
            }
            rest.push((Comparison { greater, or_equal }, self.sum()?));
        }
    }

    fn sum(&mut self) -> Parsed {
        self.chain([&ADD, &SUBTRACT], |parser| parser.chain([&MULTIPLY, &DIVIDE], Self::signed))
    }

    fn chain(&mut self, operators: [&'static Binary; 2], term: fn(&mut Self) -> Parsed) -> Parsed {
        let mut node = term(self)?;
        while let Some(operator) = operators.into_iter().find(|operator| self.eat(&[operator.name]))
        {
            node = Node::Binary(operator, [node, term(self)?].into());
        }
        Ok(node)
    }

    fn signed(&mut self) -> Parsed {
        if self.eat(&["-"]) {
            return Ok(Node::Unary(&NEGATE, self.nested(Self::signed)?.into()));
        }
        self.eat(&["+"]);
        let base = self.atom()?;
        if self.eat(&["^"]) {
            return Ok(match self.nested(Self::signed)? {
                Node::Number(2.0) => Node::Unary(&SQUARE, base.into()),
                exponent => Node::Binary(&POWER, [base, exponent].into()),
            });
        }
        Ok(base)
    }

    fn atom(&mut self) -> Parsed {
        match self.rest.chars().next() {
            Some('(') => self.arguments("a bracket").map(|[inner]| inner),
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() => self.name(),
            Some(_) => Err(format!("a value is missing before `{}`. Add it.", excerpt(self.rest))),
            None => Err("a value is missing at the end. Add it.".into()),
        }
    }

    fn number(&mut self) -> Parsed {
        let bytes = self.rest.as_bytes();
        let run = |from: usize| {
            from + bytes[from..]
                .iter()
                .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.'))
                .count()
        };
        let mantissa = run(0);
        let text = self.take(match bytes[mantissa..] {
            [b'e', b'0'..=b'9', ..] | [b'e', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2),
            _ => mantissa,
        });
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        value.map(Node::Number).ok_or_else(|| {
            format!("`{}` is not a finite number. Write one as in 1.5e-3.", excerpt(text))
        })
    }

    fn name(&mut self) -> Parsed {
        let name = self.take(self.word_length());
        let called = format!("`{}`", excerpt(name));
        if let Some(function) = UNARY.iter().find(|function| function.name == name) {
            return self
                .arguments(&called)
                .map(|[argument]| Node::Unary(function, argument.into()));
        }
        if let Some(function) = BINARY.iter().find(|function| function.name == name) {
            return Ok(Node::Binary(function, self.arguments::<2>(&called)?.into()));
        }
        let coordinates = &AXIS_NAMES[..self.dims];
        match (name, AXIS_NAMES.iter().position(|&axis| axis == name)) {
            ("pi", _) => Ok(Node::Number(PI)),
            ("e", _) => Ok(Node::Number(E)),
            ("if", _) => self.arguments(&called).and_then(|[test, yes, no]| branch(test, yes, no)),
            ("t", _) if self.has_time => Ok(Node::Coordinate(TIME)),
            ("t", _) => Err("`t` is out of place: only the values of sides and sources vary in time. Remove it.".into()),
            (_, Some(axis)) if axis < self.dims => Ok(Node::Coordinate(axis)),
            (_, Some(_)) if self.dims == 0 => {
                Err("this value cannot vary in space. Give a number.".into())
            }
            (_, Some(_)) => Err(format!(
                "a {}D case has no {called}. Use only {}.",
                self.dims,
                coordinates.join(" and ")
            )),
            _ if self.rest.starts_with('(') => {
                let names = UNARY.iter().map(|f| f.name).chain(BINARY.iter().map(|f| f.name));
                let names: Vec<_> = names.chain(["if"]).collect();
                Err(format!("there is no function {called}. {}", suggest(name, &names)))
            }
            _ if self.dims == 0 => {
                Err(format!("{called} is not a number. Give one, as in 1.5e-3."))
            }
            _ => {
                let names = [coordinates, &["t", "pi", "e"][usize::from(!self.has_time)..]].concat();
                Err(format!("{called} is not a number or a known name. {}", suggest(name, &names)))
            }
        }
    }

    fn arguments<const N: usize>(&mut self, owner: &str) -> Parsed<[Node; N]> {
        if !self.eat(&["("]) {
            return Err(format!("{owner} is a function. Put its arguments in ( )."));
        }
        let mut nodes = vec![self.nested(Self::either)?];
        while self.eat(&[","]) {
            nodes.push(self.nested(Self::either)?);
        }
        if !self.eat(&[")"]) {
            return Err(match self.rest {
                "" => "a `(` is never closed. Add the `)`.".into(),
                rest => {
                    format!("an operator or `)` is missing before `{}`. Add it.", excerpt(rest))
                }
            });
        }
        nodes.try_into().map_err(|nodes: Vec<_>| {
            format!("{owner} has {} values and takes {N}. Check the commas.", nodes.len())
        })
    }
}

fn branch(test: Node, yes: Node, no: Node) -> Parsed {
    Ok(Node::If([condition(test)?, yes, no].into()))
}

fn condition(node: Node) -> Parsed {
    fn is_truth(node: &Node) -> bool {
        match node {
            Node::If(parts) => parts[1..].iter().all(is_truth),
            _ => matches!(node, Node::Compare(..) | Node::Number(0.0 | 1.0)),
        }
    }
    match is_truth(&node) {
        true => Ok(node),
        false => Err("a number stands where a condition must. Compare it, as in `x < 0.5`.".into()),
    }
}
