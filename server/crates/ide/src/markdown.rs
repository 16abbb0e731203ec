//! Puts program text into Markdown such that it stays text, whatever it holds.

pub fn code(text: &str) -> String {
    let (fence, text) = (fence(text, 1), text.replace(['\r', '\n'], " "));
    let space = if text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    format!("{fence}{space}{text}{space}{fence}")
}

pub fn block(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// More backticks than any run in the text.
fn fence(text: &str, at_least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}

/// Prose that may hold a file's name or a user's words.
pub fn plain(text: &str) -> String {
    let escape =
        |character: char| "\\`*_[]<>&~|!$".contains(character).then_some('\\').into_iter().chain([character]);
    text.chars().flat_map(escape).collect()
}

/// Prose in which code stands between backticks.
pub fn with_code(text: &str) -> String {
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { code(part) } else { plain(part) })
        .collect()
}
