//! Names end up in paths, CSV headers, XML and archives, so they must be safe in all of them.

use crate::case::limits;
use crate::case::problem::{Checked, Key, excerpt};
use crate::case::read::Document;

fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || " -_.+()".contains(character)
}

/// Windows opens a device for these, whatever the folder and the extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim().to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'1'..=b'9']
            | [b'l', b'p', b't', b'1'..=b'9']
    )
}

/// Trims a name in place, and returns it if it is safe.
pub fn check(name: &mut String, key: &Key, document: &Document) -> Checked<String> {
    *name = name.trim().to_owned();
    let fault = if document.guessed_encoding && !name.is_ascii() && !document.is_overridden(key) {
        "is in a legacy code page, so its letters are uncertain. Save the file as UTF-8.".into()
    } else if let Some(odd) = name.chars().find(|&character| !is_plain(character)) {
        format!("contains {odd:?}. Use letters, digits, spaces and - _ . + ( ) only.")
    } else if !name.starts_with(char::is_alphanumeric) || name.ends_with('.') {
        "cannot name a file. Start it with a letter or a digit, and do not end it with a dot."
            .into()
    } else if name.len() > limits::NAME_BYTES {
        format!("is too long. Keep it to {} bytes.", limits::NAME_BYTES)
    } else if is_device(name) {
        "is a device on Windows. Choose another.".into()
    } else {
        return Ok(name.clone());
    };
    key.fail(format!("the name `{}` {fault}", excerpt(name)))
}

/// A safe name from that of a file, which was not chosen with our rules in mind.
pub fn from_stem(stem: &str) -> String {
    let mut name = String::new();
    for character in stem.chars().skip_while(|character| !character.is_alphanumeric()) {
        if name.len() + character.len_utf8() > limits::NAME_BYTES {
            break;
        }
        name.push(if is_plain(character) { character } else { '-' });
    }
    let name = name.trim_end_matches(['.', ' ']);
    if name.is_empty() || is_device(name) { "case" } else { name }.to_owned()
}

/// Letter case does not tell files apart on every system, so it does not tell names apart.
pub fn same(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}
