//! Finds include directives without parsing.

use memchr::memmem;

/// The name in each `#include` or `.include`, and the rest of its line, whatever the conditionals say.
pub(crate) fn includes(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let directive = move |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']).strip_suffix(['#', '.'])?;
        let rest = text[at + "include".len()..].trim_start_matches([' ', '\t']).strip_prefix(['"', '<'])?;
        let is_commented = before.trim_end_matches([' ', '\t']).ends_with("//");
        let line = rest.lines().next().filter(|_| !is_commented)?;
        Some(line.split_once(['"', '>']).unwrap_or((line, "")))
    };
    memmem::find_iter(text.as_bytes(), "include").filter_map(directive)
}

/// Internal to rulesift. Whether a text has an `#include` that names its file by a macro.
pub fn has_computed_include(text: &str) -> bool {
    memmem::find_iter(text.as_bytes(), "#include ").any(|at| {
        let starts_line =
            text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|it| it == '\n');
        let name = text[at + "#include ".len()..].trim_start_matches([' ', '\t']);
        starts_line && name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    })
}
