//! The everyday features, on tiny programs. In an expected result, `«…»` marks a span.

mod completion;
mod every_position;
mod hints;
mod navigation;
mod rename;
mod structure;
#[path = "../support/mod.rs"]
mod support;

use ide::{Edit, Span};
use support::Fixture;

/// The first file's name tells the dialect.
fn fixture(text: &str) -> Fixture {
    let (name, text) =
        text.strip_prefix("--- ").and_then(|rest| rest.split_once('\n')).unwrap_or(("main.lp", text));
    Fixture::new(name, text)
}

fn souffle(text: &str) -> String {
    format!("--- main.dl\n{text}")
}

fn nemo(text: &str) -> String {
    format!("--- main.rls\n{text}")
}

fn marked(text: &str, spans: &[Span]) -> String {
    let edits: Vec<Edit> =
        spans.iter().flat_map(|span| [Edit::insert(span.start, "«"), Edit::insert(span.end, "»")]).collect();
    dialects::apply(text, &edits)
}

fn unmarked(text: &str) -> String {
    text.replace(['«', '»'], "")
}

/// The fixture's text without its cursor, in which these files have these texts.
fn with_texts<'a>(fixture: &str, changed: impl IntoIterator<Item = (&'a std::path::Path, String)>) -> String {
    let changed: Vec<_> = changed.into_iter().collect();
    let file = |(position, part): (usize, &str)| {
        let (name, text) = if position == 0 { ("main.lp", part) } else { part.split_once('\n').unwrap() };
        let text = changed.iter().find(|(path, _)| path.ends_with(name)).map_or(text, |(_, text)| text);
        match position {
            0 => if part.is_empty() { "" } else { text }.to_owned(),
            _ => format!("--- {name}\n{text}"),
        }
    };
    fixture.replace("$0", "").split("--- ").enumerate().map(file).collect()
}
