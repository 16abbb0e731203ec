//! Says where a chunk first goes wrong, and what was expected there.
//!
//! The tree shows how the parser recovered, not where it stopped. Its log does, so a chunk with an
//! error is parsed once more to read the state and position at which no token fitted.

use std::sync::{Arc, Mutex};

use tree_sitter::Language;

use super::{Parsed, with_parser};
use crate::syntax::{Node, Syntax, descend};
use crate::{Code, Edit, Fix, Problem, Span};

/// The punctuation worth naming, most telling first. Operators could go on almost any term.
const PUNCTUATION: &[&str] = &[")", "]", "}", ".", ",", ":-", ";", ":", "[", "=", "/", "(", "{", ">", "#end"];

#[derive(Clone, Copy, Default)]
struct Stop {
    state: u16,
    row: usize,
    column: usize,
}

pub(super) fn describe(syntax: &'static Syntax, text: &str, root: Node) -> Problem {
    let stop = first_stop(syntax, &syntax.for_parser(text));
    let line_start: usize = text.split_inclusive('\n').take(stop.row).map(str::len).sum();
    let accepted = text.floor_char_boundary(line_start + stop.column);
    let (previous, found) = tokens_around(text, root, accepted);
    let expected = expectation(&syntax.language.into(), stop.state);

    // What is missing at the end of a line is that line's fault.
    let at_line_end = |message: String| {
        let (problem, end) = (Problem::new(Code::Syntax, previous.clone(), message), previous.end);
        let is_mended =
            || !Parsed::new(syntax, &format!("{}.", &text[..end])).root().is_none_or(|root| root.has_error());
        if end > 0 && is_mended() {
            problem.with_fix("Add the missing `.`", Edit::insert(end, "."))
        } else {
            problem
        }
    };
    let Some(found) = found else { return at_line_end(format!("expected {expected} after this")) };
    if let Some((character, (name, plain))) =
        text[found.clone()].chars().next().and_then(|first| Some((first, pasted_character(first)?)))
    {
        let advice = match plain {
            "" => "delete it".to_owned(),
            " " => "write a plain space in its place".to_owned(),
            _ => format!("write `{plain}` in its place"),
        };
        let message = format!("expected {expected}, found {name} (U+{:04X}); {advice}", character as u32);
        let fix =
            Fix { title: "Replace the pasted characters".into(), edits: plain_characters(text, found.start) };
        return Problem { fixes: vec![fix], ..Problem::new(Code::Syntax, found, message) };
    }
    let token = &text[found.clone()];
    let shown =
        if token.contains(char::is_control) { token.escape_debug().to_string() } else { token.to_owned() };
    let message = format!("expected {expected}, found `{shown}`");
    match !previous.is_empty() && text[previous.end..found.start].contains('\n') {
        true => at_line_end(message),
        false => Problem::new(Code::Syntax, found, message),
    }
}

fn first_stop(syntax: &Syntax, text: &str) -> Stop {
    let result = Arc::new(Mutex::new(Stop::default()));
    let (shared, mut current, mut settled) = (result.clone(), Stop::default(), false);
    let logger = move |_, line: &str| {
        if settled {
            return;
        }
        if line.starts_with("process version") {
            let number =
                |key: &str| line.split(", ").find_map(|part| part.strip_prefix(key)?.parse::<usize>().ok());
            if let (Some(state), Some(row), Some(column)) = (number("state:"), number("row:"), number("col:"))
            {
                current = Stop { state: state as u16, row, column };
            }
        } else if line.starts_with("detect_error") {
            shared.lock().into_iter().for_each(|mut stop| *stop = current);
        }
        // Until recovery starts, another branch of the parser may still get further.
        settled = line.starts_with("resume version");
    };
    with_parser(syntax, |parser, _| {
        parser.set_logger(Some(Box::new(logger)));
        parser.parse(text, None);
        parser.set_logger(None);
    });
    result.lock().map(|stop| *stop).unwrap_or_default()
}

/// The last token that ends by `offset`, and the first after it. Comments are no tokens.
fn tokens_around(text: &str, root: Node, offset: usize) -> (Span, Option<Span>) {
    let (mut previous, mut next) = (0..0, offset);
    let skip_blanks = |at: usize| text.len() - text[at..].trim_start_matches([' ', '\t', '\r', '\n']).len();
    descend(root, |node| {
        let is_comment = node.is_comment();
        if is_comment && node.start_byte() == skip_blanks(next) {
            next = node.end_byte();
        } else if !is_comment
            && node.descendant_count() == 1
            && node.end_byte() <= offset
            && !node.byte_range().is_empty()
        {
            previous = node.byte_range();
        }
        !is_comment && node.start_byte() <= skip_blanks(next)
    });
    let start = skip_blanks(next);
    let is_word = |character: &char| character.is_ascii_alphanumeric() || "_#".contains(*character);
    let length = match text[start..].chars().take(40).take_while(is_word).count() {
        0 if text[start..].starts_with(":-") => Some(2),
        0 => text[start..].chars().next().map(char::len_utf8),
        word => Some(word),
    };
    (previous, length.map(|length| start..start + length))
}

fn expectation(language: &Language, state: u16) -> String {
    let symbols = language.lookahead_iterator(state).into_iter().flatten();
    let kinds: Vec<&str> = symbols.filter_map(|symbol| language.node_kind_for_id(symbol)).collect();
    let has = |wanted: &str| kinds.iter().any(|kind| kind.trim_start_matches('_') == wanted);
    let phrases = [
        ("end", "a rule or a directive"),
        ("atom", "a literal"),
        ("number", "a term"),
        ("variable", "a term"),
    ];
    let phrases = phrases.into_iter().chain([("identifier", "a name"), ("string", "a string")]);
    if let Some((_, phrase)) = phrases.into_iter().find(|(kind, _)| has(kind)) {
        return if has("number") && !has("identifier") && !has("variable") { "a number" } else { phrase }
            .to_owned();
    }
    let mut marks: Vec<String> =
        PUNCTUATION.iter().filter(|mark| has(mark)).map(|mark| format!("`{mark}`")).collect();
    if marks.is_empty() {
        marks =
            kinds.iter().filter(|kind| !kind.contains("comment")).map(|kind| format!("`{kind}`")).collect();
    }
    marks.truncate(4);
    match marks.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

/// Characters that come with text pasted from a document: what each is, and what it looks like.
fn pasted_character(character: char) -> Option<(&'static str, &'static str)> {
    match character {
        '“' | '”' | '„' => Some(("a curly quote", "\"")),
        '‘' | '’' | '‚' => Some(("a curly apostrophe", "'")),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => Some(("a no-break space", " ")),
        '\u{2002}'..='\u{200a}' | '\u{3000}' => Some(("a typographic space", " ")),
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => Some(("an invisible character", "")),
        '–' | '—' | '−' | '‐' | '‑' => Some(("a typographic dash", "-")),
        _ => None,
    }
}

/// Replaces the pasted characters from `start` to the end of its line, but not those inside a string.
fn plain_characters(text: &str, start: usize) -> Vec<Edit> {
    let (mut edits, mut closers) = (Vec::new(), "");
    let mut characters = text[start..].char_indices().take_while(|(_, character)| *character != '\n');
    while let Some((offset, character)) = characters.next() {
        let is_outside = closers.is_empty() || closers.contains(character);
        if let Some((_, plain)) = pasted_character(character).filter(|_| is_outside) {
            edits.push(Edit::replace(start + offset..start + offset + character.len_utf8(), plain));
        }
        match character {
            '\\' => drop(characters.next()),
            _ if closers.contains(character) => closers = "",
            '"' if is_outside => closers = "\"",
            '“' | '”' | '„' if is_outside => closers = "\"“”",
            _ => {}
        }
    }
    edits
}
