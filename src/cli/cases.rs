//! `twofluid cases`

use crate::case::{Case, bundled};
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// Print this case's file, to save and edit
    name: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(name) = args.name {
        show!("{}", bundled::text(&name)?.trim_end());
        return Ok(());
    }
    let width = bundled::names().map(str::len).max().unwrap_or(0);
    for name in bundled::names() {
        let description = Case::from_json(bundled::text(name)?)?.description;
        show!("{name:width$}  {description}");
    }
    Ok(())
}
