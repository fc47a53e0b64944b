//! JSON as people write it, with comments and trailing commas, and the lines that keys stand on.

use crate::case::limits;
use crate::case::problem::{Key, Step, excerpt};
use jsonc_parser::common::Ranged;
use jsonc_parser::errors::{ParseError, ParseErrorKind};
use jsonc_parser::{CollectOptions, ParseOptions, ast};
use serde_json::{Map, Value};

#[derive(Debug)]
pub struct Fault {
    pub line: usize,
    pub message: String,
}

fn syntax_tree(text: &str) -> Result<Option<ast::Value<'_>>, ParseError> {
    let options = ParseOptions {
        // Or else `[1 000]` and `[0.5 -0.1]` would pass as two numbers.
        allow_missing_commas: false,
        allow_hexadecimal_numbers: false,
        ..ParseOptions::default()
    };
    jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options)
        .map(|parsed| parsed.value)
}

pub fn parse(text: &str) -> Result<Value, Fault> {
    match syntax_tree(text) {
        Ok(Some(root)) => convert(text, &root, &mut Key::default()),
        Ok(None) => {
            let message =
                "there is nothing here. `twofluid cases NAME` prints a case to start from.";
            Err(Fault { line: 1, message: message.into() })
        }
        Err(error) => Err(explain(text, &error)),
    }
}

fn convert(text: &str, node: &ast::Value, key: &mut Key) -> Result<Value, Fault> {
    let fault = |offset, message| Fault { line: line_at(text, offset), message };
    if key.0.len() > limits::NESTING {
        return Err(fault(node.start(), too_deep()));
    }
    Ok(match node {
        ast::Value::NullKeyword(_) => Value::Null,
        ast::Value::BooleanLit(flag) => flag.value.into(),
        ast::Value::StringLit(string) => string.value.as_ref().into(),
        ast::Value::NumberLit(number) => {
            match (number.value.parse::<u64>(), number.value.parse::<f64>()) {
                (Ok(count), _) => count.into(),
                (_, Ok(value)) if value.is_finite() => value.into(),
                _ => {
                    let shown = excerpt(number.value);
                    let message =
                        format!("{key}: {shown} is not a finite number. Give one below 1e308.");
                    return Err(fault(node.start(), message));
                }
            }
        }
        ast::Value::Array(list) => {
            let mut items = Vec::new();
            for (index, item) in list.elements.iter().enumerate() {
                key.0.push(Step::Index(index));
                items.push(convert(text, item, key)?);
                key.0.pop();
            }
            items.into()
        }
        ast::Value::Object(object) => {
            let mut entries = Map::new();
            for entry in &object.properties {
                let name = entry.name.as_str();
                key.0.push(Step::Name(name.into()));
                if entries.insert(name.into(), convert(text, &entry.value, key)?).is_some() {
                    let first = line_at(text, object.get(name).unwrap_or(entry).start());
                    let message = format!(
                        "{key}: this key is repeated; it is also on line {first}. Keep one."
                    );
                    return Err(fault(entry.start(), message));
                }
                key.0.pop();
            }
            entries.into()
        }
    })
}

pub fn too_deep() -> String {
    format!("lists and objects may nest at most {} deep. A case needs seven.", limits::NESTING)
}

/// Suggests a fix for a syntax error, if the text shows a common mistake.
fn explain(text: &str, error: &ParseError) -> Fault {
    let start = error.range().start;
    let (before, after) = text.split_at_checked(start).unwrap_or((text, ""));
    let line = line_at(text, start);
    let source = text.lines().nth(line - 1).unwrap_or_default().trim();
    let digits = |c: char| c.is_ascii_digit();
    let comma_in_number = source
        .as_bytes()
        .windows(3)
        .any(|window| matches!(window, [b'0'..=b'9', b',', b'0'..=b'9']));
    let hint = match error.kind() {
        ParseErrorKind::NestingDepthExceeded => return Fault { line, message: too_deep() },
        _ if source.contains(['“', '”', '„', '‘', '’']) => {
            "Use straight quotes (\"), not curly ones."
        }
        _ if after.starts_with("```") => "Remove the Markdown fence around the case.",
        _ if after.starts_with('#') => "Start a comment with //.",
        _ if after.starts_with(['−', '–']) => "Write a minus sign as a plain hyphen (-).",
        ParseErrorKind::ExpectedColonAfterObjectKey if comma_in_number => {
            "Write numbers with a decimal point and no commas, as in 1400.5."
        }
        ParseErrorKind::UnterminatedArray | ParseErrorKind::UnterminatedObject => {
            "A closing bracket is missing, or the file was cut short."
        }
        ParseErrorKind::MultipleRootJsonValues => {
            "A file holds one case, within one pair of braces."
        }
        ParseErrorKind::String(_) => "Close the quotes, and write a backslash as \\\\.",
        _ if before.trim_end().ends_with(digits) && after.starts_with(['*', '/', '^', '+']) => {
            "Put an expression in quotes."
        }
        _ if after.starts_with(char::is_alphabetic) => {
            "Put names and expressions in quotes; numbers take no units."
        }
        _ => "Check the commas, colons, quotes and brackets here.",
    };
    let cause = error.kind().to_string().to_lowercase();
    let column = error.column_display();
    let message =
        format!("not valid JSON: {cause} at column {column} of `{}`. {hint}", excerpt(source));
    Fault { line, message }
}

/// The line of `key` and true, or that of the nearest enclosing value and false.
pub fn line_of(text: &str, key: &Key) -> (usize, bool) {
    let Ok(Some(root)) = syntax_tree(text) else { return (1, false) };
    let (mut node, mut offset) = (&root, root.start());
    for step in &key.0 {
        let inner = match (node, step) {
            (ast::Value::Object(object), Step::Name(name)) => {
                object.get(name).map(|entry| (&entry.value, entry.start()))
            }
            (ast::Value::Array(list), Step::Index(index)) => {
                list.elements.get(*index).map(|item| (item, item.start()))
            }
            _ => None,
        };
        let Some(inner) = inner else { return (line_at(text, offset), false) };
        (node, offset) = inner;
    }
    (line_at(text, offset), true)
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
