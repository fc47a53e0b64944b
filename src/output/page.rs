//! What every HTML page begins with.

use super::data::escaped;
use std::io::{self, Write};

/// Up to the heading and the line under it. The body is left open.
pub fn write_head(page: &mut impl Write, name: &str, description: &str) -> io::Result<()> {
    let (name, description) = (escaped(name), escaped(description));
    write!(
        page,
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="twofluid {version}">
<title>{name} · twofluid</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
<h1>{name}</h1>
<p class="description">{description}</p>
"#,
        version = env!("CARGO_PKG_VERSION"),
        style = include_str!("style.css"),
    )
}
