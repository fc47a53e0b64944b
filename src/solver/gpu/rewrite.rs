//! Changes to the text of a kernel, for the sake of the compilers that read it.

use rustc_hash::FxHashMap;

/// Writes out each loop `for (var i = 0u; i < NAME; i++)` whose count `count_of` knows. A kernel
/// inlines hundreds of these loops over a record, and drivers are slow to unroll them.
pub fn unroll_loops(text: &str, count_of: &dyn Fn(&str) -> Option<usize>) -> String {
    let (mut lines, mut result) = (text.lines(), String::new());
    while let Some(line) = lines.next() {
        let header = line
            .split_once("for (var i = 0u; i < ")
            .and_then(|(indent, rest)| Some((indent, count_of(rest.strip_suffix("; i++) {")?)?)));
        let Some((indent, count)) = header else {
            result += &format!("{line}\n");
            continue;
        };
        let end = format!("{indent}}}");
        let body: Vec<_> = lines.by_ref().take_while(|&line| line != end).collect();
        let body = unroll_loops(&body.join("\n"), count_of);
        for index in 0..count {
            result += &format!("{indent}{{ const i = {index}u;\n{body}{end}\n");
        }
    }
    result
}

/// Replaces each alias of an array or vector type by the type itself. naga makes a distinct type of
/// each such alias. It then emits SPIR-V and Metal that mix the arrays, and HLSL that defines a
/// vector's zero twice.
pub fn expand_aliases(mut text: String) -> String {
    let alias = |line: &str| {
        let (name, meaning) = line.strip_prefix("alias ")?.strip_suffix(';')?.split_once(" = ")?;
        let is_composite = meaning.starts_with("array<") || meaning.starts_with("vec");
        is_composite.then(|| [line, name, meaning].map(String::from))
    };
    while let Some([line, name, meaning]) = text.lines().find_map(alias) {
        let rest = text.replacen(&line, "", 1);
        let mut copied = 0;
        text.clear();
        for (at, _) in rest.match_indices(&name) {
            let end = at + name.len();
            if !rest[..at].ends_with(is_word) && !rest[end..].starts_with(is_word) {
                text.extend([&rest[copied..at], &meaning]);
                copied = end;
            }
        }
        text.push_str(&rest[copied..]);
    }
    text
}

/// Leaves out comments, and the functions that the entry point does not reach. Each line keeps
/// its number. A function ends at the first brace that begins a line.
pub fn without_unused(text: &str, entry_point: &str) -> String {
    let lines: Vec<_> =
        text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code)).collect();
    let (mut is_kept, mut functions) = (vec![true; lines.len()], FxHashMap::default());
    for (first, line) in lines.iter().enumerate() {
        let Some((name, _)) = line.strip_prefix("fn ").and_then(|rest| rest.split_once('(')) else {
            continue;
        };
        let is_last = |line: &&str| line.starts_with('}');
        let length = lines[first..].iter().position(is_last).filter(|_| !line.ends_with('}'));
        if name != entry_point {
            let own = first..first + length.unwrap_or(0) + 1;
            is_kept[own.clone()].fill(false);
            functions.insert(name, own);
        }
    }
    let mut unread: Vec<_> = (0..lines.len()).filter(|&number| is_kept[number]).collect();
    while let Some(number) = unread.pop() {
        let before_brackets = lines[number].rsplit('(').skip(1);
        let called = before_brackets.filter_map(|part| part.rsplit(|c| !is_word(c)).next());
        for own in called.filter_map(|name| functions.remove(name)) {
            is_kept[own.clone()].fill(true);
            unread.extend(own);
        }
    }
    let kept =
        lines.iter().zip(is_kept).map(|(line, is_kept)| if is_kept { line.trim() } else { "" });
    kept.collect::<Vec<_>>().join("\n")
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_functions_that_the_entry_point_reaches_are_kept() {
        let text = "fn a() {\n    ab(); // b()\n}\nfn ab() {}\nfn b() {\n    c();\n}\nfn c() {}\n\
                    const N = 1;\nfn main() {\n    f(1 + a());\n}";
        let kept =
            "fn a() {\nab();\n}\nfn ab() {}\n\n\n\n\nconst N = 1;\nfn main() {\nf(1 + a());\n}";
        assert_eq!(without_unused(text, "main"), kept);
    }

    #[test]
    fn only_loops_with_a_known_count_are_unrolled() {
        let text = |count| format!("for (var i = 0u; i < {count}; i++) {{\n    f(i);\n}}\n");
        let count_of = |name: &str| (name == "N").then_some(2);
        let unrolled = "{ const i = 0u;\n    f(i);\n}\n{ const i = 1u;\n    f(i);\n}\n";
        assert_eq!(unroll_loops(&text("N"), &count_of), unrolled);
        assert_eq!(unroll_loops(&text("M"), &count_of), text("M"));
    }

    #[test]
    fn an_alias_is_replaced_as_a_whole_word() {
        let text = "alias Row = array<f32, 2>;\nalias One = f32;\nfn f(a: Row, b: Rows) -> Row {}";
        let expanded = "\nalias One = f32;\nfn f(a: array<f32, 2>, b: Rows) -> array<f32, 2> {}";
        assert_eq!(expand_aliases(text.into()), expanded);
    }

    #[test]
    fn two_aliases_of_a_vector_become_one_type() {
        let text = "alias A = vec2<f32>;\nalias B = vec2<f32>;\nfn f() -> A { return A() + B(); }";
        let module = naga::front::wgsl::parse_str(&expand_aliases(text.into())).unwrap();
        assert_eq!(module.types.len(), 1);
    }
}
