//! Checks that apply to keys in any section.

use crate::case::problem::{Checked, Key, listed};

/// A list with one entry per axis.
pub fn per_axis<'a, T>(entries: &'a [T], dims: usize, key: &Key) -> Checked<&'a [T]> {
    if entries.len() == dims {
        return Ok(entries);
    }
    key.fail(format!(
        "the case is {dims}D, but this list has {}. Give one entry per axis.",
        entries.len()
    ))
}

/// Refuses a key that is given but is not used by `owner`.
pub fn refuse_unused(
    given: &[(&str, bool)],
    taken: &[&str],
    owner: &str,
    key: &Key,
) -> Checked<()> {
    let Some((name, _)) = given.iter().find(|(name, is_given)| *is_given && !taken.contains(name))
    else {
        return Ok(());
    };
    let instead = match taken {
        [] => String::new(),
        _ => format!(", which takes {}", listed(taken)),
    };
    key.child(name).fail(format!("this key does not belong to {owner}{instead}. Remove it."))
}

pub fn required<T>(value: Option<T>, name: &str, owner: &str, key: &Key) -> Checked<T> {
    value.ok_or_else(|| key.problem(format!("{owner} needs the key `{name}`. Add it.")))
}
