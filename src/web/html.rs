//! Puts the page together.

use crate::case::Case;
use crate::output::{escaped, write_head};
use serde_json::Value;
use std::io::{self, Write};

const MARK: &str = r#"<meta name="application-name" content="twofluid web">"#;

/// Each module comes after those that it imports.
const MODULES: [&str; 8] = [
    include_str!("script/numbers.js"),
    include_str!("script/elements.js"),
    include_str!("script/gpu.js"),
    include_str!("script/solver.js"),
    include_str!("script/self_test.js"),
    include_str!("script/plot.js"),
    include_str!("script/player.js"),
    include_str!("script/main.js"),
];

pub fn write(case: &Case, warnings: &[String], data: &Value) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let head = format!("{MARK}\n<style>\n{}</style>\n", include_str!("style.css"));
    write_head(&mut page, &case.name, &case.description, &head)?;
    for warning in warnings {
        writeln!(page, r#"<p class="message">Warning: {}</p>"#, escaped(warning))?;
    }
    page.write_all(include_bytes!("body.html"))?;
    let json = escaped(&case.to_stored_json());
    writeln!(page, "<details><summary>The case</summary><pre>{json}</pre></details>")?;
    // With no `<`, nothing in the data can end its element.
    let data = data.to_string().replace('<', "\\u003c");
    writeln!(page, r#"<script id="data" type="application/json">{data}</script>"#)?;
    writeln!(page, r#"<script type="module">"#)?;
    // The modules become one, since a page in a single file can import nothing.
    let lines = MODULES.iter().flat_map(|module| module.lines());
    for line in lines.filter(|line| !line.starts_with("import ")) {
        writeln!(page, "{line}")?;
    }
    writeln!(page, "</script>\n</body>\n</html>")?;
    Ok(page)
}

/// Whether a file that begins with these bytes is such a page.
pub fn is_page(start: &[u8]) -> bool {
    String::from_utf8_lossy(start).contains(MARK)
}
