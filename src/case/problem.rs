//! An error in a case, with the key that caused it. The document later turns the key into a line.

use std::fmt;

#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    Name(String),
    Index(usize),
}

/// The path from the top of a case to one value, as in `regions[1].density`.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Key(pub Vec<Step>);

impl Key {
    /// From the names of nested objects, joined by dots.
    pub fn of(path: &str) -> Self {
        Self(path.split('.').map(|name| Step::Name(name.into())).collect())
    }

    pub fn child(&self, name: &str) -> Self {
        self.then(Step::Name(name.into()))
    }

    pub fn item(&self, index: usize) -> Self {
        self.then(Step::Index(index))
    }

    fn then(&self, step: Step) -> Self {
        Self(self.0.iter().cloned().chain([step]).collect())
    }

    /// As a JSON pointer. Its names must have no `/` or `~`.
    pub fn pointer(&self) -> String {
        let step = |step: &Step| match step {
            Step::Name(name) => format!("/{name}"),
            Step::Index(index) => format!("/{index}"),
        };
        self.0.iter().map(step).collect()
    }

    pub fn is_within(&self, outer: &Key) -> bool {
        self.0.starts_with(&outer.0)
    }

    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem { key: self.clone(), message: message.into() }
    }

    pub fn fail<T>(&self, message: impl Into<String>) -> Checked<T> {
        Err(self.problem(message))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(depth, step)| match step {
            Step::Name(name) if depth == 0 => write!(f, "{}", excerpt(name)),
            Step::Name(name) => write!(f, ".{}", excerpt(name)),
            Step::Index(index) => write!(f, "[{index}]"),
        })
    }
}

#[derive(Debug, Clone)]
pub struct Problem {
    pub key: Key,
    /// The cause, then how to fix it.
    pub message: String,
}

impl Problem {
    /// With the place where it was found.
    pub fn at(self, place: &str) -> Self {
        Self { message: format!("in {place}, {}", self.message), ..self }
    }
}

pub type Checked<T> = Result<T, Problem>;

/// The user's text, made short and safe to print on a terminal.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 72;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == LENGTH => return shown + "…",
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// A number in whichever notation is the easier to read.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// "`a`, `b`, `c`".
pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let quoted: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    quoted.join(", ")
}

/// The name that `given` is most likely a typo for, if any is close.
pub fn nearest<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let given = excerpt(given.trim()).to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let by_edits = strsim::normalized_damerau_levenshtein(&given, &name);
        let is_part =
            given.len().min(name.len()) >= 3 && (name.contains(&given) || given.contains(&name));
        if is_part { by_edits.max(0.6) } else { by_edits }
    };
    let scored = known.iter().rev().map(|&name| (likeness(name), name));
    scored.filter(|&(score, _)| score >= 0.6).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The hint for an unknown name: the closest match, and all the choices.
pub fn suggest(given: &str, known: &[&str]) -> String {
    match nearest(given, known) {
        Some(name) => format!("Did you mean `{name}`? The choices are {}.", listed(known)),
        None => format!("The choices are {}.", listed(known)),
    }
}
