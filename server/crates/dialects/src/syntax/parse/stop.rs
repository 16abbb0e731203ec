//! Finds where the parser first stops.
//!
//! The tree shows how the parser recovered, not where it stopped. Its log does, so a chunk with an
//! error is parsed once more to read the state and position at which no token fitted.

use std::sync::{Arc, Mutex};

use tree_sitter::Language;

use super::with_parser;
use crate::syntax::Syntax;

/// The parser gets the text in blocks of this size, and no further one once it has stopped.
const BLOCK: usize = 128;

/// The marks that are named if no other may come. Operators could go on almost any term.
const PUNCTUATION: &[&str] = &[")", "]", "}", ".", ",", ":-", ";", ":", "[", "=", "/", "(", "{", ">", "#end"];

#[derive(Clone, Copy, Default)]
pub(super) struct Stop {
    state: u16,
    /// The end of what was accepted.
    pub offset: usize,
}

impl Stop {
    /// `None` if the text has no error.
    pub fn find(syntax: &Syntax, text: &str) -> Option<Self> {
        let result = Arc::new(Mutex::new(None));
        let (shared, mut current, mut failed) = (result.clone(), [0; 3], [0; 3]);
        let logger = move |_, line: &str| {
            if line.starts_with("process version") {
                let number =
                    |key| line.split(", ").find_map(|part| part.strip_prefix(key)?.parse::<usize>().ok());
                if let [Some(state), Some(row), Some(column)] = ["state:", "row:", "col:"].map(number) {
                    current = [state, row, column];
                }
            } else if line.starts_with("detect_error") {
                failed = current;
            } else if line.starts_with("resume version") {
                // Until recovery starts, another branch of the parser may still get further.
                shared.lock().into_iter().for_each(|mut stop| *stop = stop.or(Some(failed)));
            }
        };
        let stopped = || result.lock().ok().and_then(|stop| *stop);
        let spelt = syntax.for_parser(text);
        let mut read = |start: usize, _| {
            let end = if stopped().is_some() { 0 } else { spelt.len().min(start + BLOCK) };
            spelt.as_bytes().get(start..end).unwrap_or_default()
        };
        with_parser(syntax, |parser, _| {
            parser.set_logger(Some(Box::new(logger)));
            parser.parse_with_options(&mut read, None, None);
            parser.set_logger(None);
        });
        let [state, row, column] = stopped()?;
        let line_start: usize = text.split_inclusive('\n').take(row).map(str::len).sum();
        Some(Self { state: state as u16, offset: text.floor_char_boundary(line_start + column) })
    }

    /// The one kind of thing that may come here, if there is just one.
    pub fn expectation(self, syntax: &Syntax) -> Option<String> {
        let language: Language = syntax.language.into();
        let symbols = language.lookahead_iterator(self.state).into_iter().flatten();
        let kinds: Vec<&str> = symbols.filter_map(|symbol| language.node_kind_for_id(symbol)).collect();
        let has = |wanted: &str| kinds.iter().any(|kind| kind.trim_start_matches('_') == wanted);
        let phrases = [
            ("end", "a rule or a directive"),
            ("atom", "a literal"),
            ("variable", "a term"),
            ("number", if has("identifier") { "a term" } else { "a number" }),
            ("identifier", "a name"),
            ("name", "a name"),
            ("string", "a string"),
            ("iri", "an IRI in `<` and `>`"),
        ];
        let phrase = phrases.into_iter().find(|(kind, _)| has(kind)).map(|(_, phrase)| phrase.to_owned());
        let marks: Vec<&&str> = PUNCTUATION.iter().filter(|mark| has(mark)).collect();
        phrase.or_else(|| (marks.len() == 1).then(|| format!("`{}`", marks[0])))
    }
}
