//! Comments that turn codes off: `rulesift: allow(code, …)` and `rulesift: allow-file(code, …)`.

use dialects::{Code, Problem, Span, Token, TokenKind, shift};

use crate::Model;
use crate::lints::with_respelling;

const MARKER: &str = "rulesift:";
const WHOLE_FILE: Span = 0..usize::MAX;

/// What the comments of one file turn off.
#[derive(Default)]
pub(crate) struct Allowed {
    /// Each code, and the stretch in which a diagnostic must start.
    scopes: Vec<(&'static str, Span)>,
    /// What is wrong with the comments.
    pub problems: Vec<Problem>,
}

impl Allowed {
    pub fn in_file(model: &Model, file: usize) -> Self {
        let (source, mut allowed) = (model.file(file), Self::default());
        let mut scanned = 0;
        for marker in memchr::memmem::find_iter(source.text.as_bytes(), MARKER) {
            if marker < scanned {
                continue;
            }
            let index = source.pieces.partition_point(|placed| placed.start <= marker).saturating_sub(1);
            let start = if index == 0 { 0 } else { source.pieces[index].start }.max(scanned);
            let mut tokens = model.dialect().lexicon.scan(&source.text, start);
            let Some(token) = tokens.find(|token| marker < token.span().end) else { break };
            scanned = token.span().end;
            if token.kind == TokenKind::Comment {
                let next = tokens.find(|token| token.kind != TokenKind::Comment);
                allowed.read(model, file, &token, next);
            }
        }
        allowed
    }

    /// Whether a comment or the configuration turns off a diagnostic that starts at the offset.
    pub fn turns_off(&self, model: &Model, code: &str, offset: usize) -> bool {
        model.project.allows(code)
            || self.scopes.iter().any(|(allowed, scope)| *allowed == code && scope.contains(&offset))
    }

    /// `next` is the first token after the comment that is no comment.
    fn read(&mut self, model: &Model, file: usize, comment: &Token, next: Option<Token>) {
        let text = &**model.text(file);
        for (at, _) in comment.text.match_indices(MARKER) {
            let request = comment.text[at + MARKER.len()..].trim_start();
            let Some(rest) = request.strip_prefix("allow") else { continue };
            let (is_for_file, rest) = rest.strip_prefix("-file").map_or((false, rest), |rest| (true, rest));
            // Prose may go on with a longer word, such as "allows".
            if rest.starts_with(char::is_alphabetic) {
                continue;
            }
            let list = rest.trim_start().strip_prefix('(');
            let codes = list.and_then(|list| list.split_once(')')).map(|(codes, _)| codes);
            let (Some(list), Some(codes)) = (list, codes.filter(|codes| !codes.trim().is_empty())) else {
                let span = comment.start + at..comment.span().end - rest.len();
                let message = "this turns nothing off; write `rulesift: allow(code, another-code)`";
                self.problems.push(Problem::new(Code::Configuration, span, message));
                continue;
            };
            let scope = if is_for_file { WHOLE_FILE } else { scope(model, file, comment, next) };
            let mut start = comment.span().end - list.len();
            for word in codes.split([',', ' ', '\t', '\r', '\n']) {
                self.add(text, start..start + word.len(), &scope);
                start += word.len() + 1;
            }
        }
    }

    fn add(&mut self, text: &str, code: Span, scope: &Span) {
        let written = &text[code.clone()];
        match crate::code_ids().find(|id| *id == written) {
            Some(id) => self.scopes.push((id, scope.clone())),
            None if written.is_empty() => {}
            None => {
                let problem = Problem::new(
                    Code::Configuration,
                    code,
                    format!("no diagnostic has the code `{written}`"),
                );
                let ids: Vec<&str> = crate::code_ids().collect();
                self.problems.push(with_respelling(problem, written, ids));
            }
        }
    }
}

/// A comment speaks of the code before it on its line, or else of the next statement. At the top of a file, and set
/// apart by a blank line, it speaks of the file.
fn scope(model: &Model, file: usize, comment: &Token, next: Option<Token>) -> Span {
    let text = &**model.text(file);
    let line = line_at(text, comment.start);
    let before = text[line.start..comment.start].trim_end().trim_start_matches('\u{feff}');
    if !before.is_empty() {
        let statement = statement_at(model, file, text[..comment.start].trim_end().len() - 1);
        return statement.start.min(line.start)..statement.end.max(line.end);
    }
    let Some(next) = next else { return line };
    let mut from_top =
        model.dialect().lexicon.scan(text, text.len() - text.trim_start_matches('\u{feff}').len());
    let is_at_top = from_top
        .find(|token| token.kind != TokenKind::Comment)
        .is_some_and(|first| first.start == next.start);
    let mut between = text[comment.span().end..next.start].split_inclusive('\n').skip(1);
    match next.kind {
        _ if is_at_top && between.any(|line| line.ends_with('\n') && line.trim().is_empty()) => WHOLE_FILE,
        TokenKind::Foreign => next.span(),
        _ => statement_at(model, file, next.start),
    }
}

/// In a run of facts, it is the line.
fn statement_at(model: &Model, file: usize, offset: usize) -> Span {
    let pieces = model.file(file).pieces_at(&(offset..offset));
    let placed = pieces.iter().find(|placed| placed.span().contains(&offset) && !placed.piece.is_data);
    let Some(placed) = placed else { return line_at(model.text(file), offset) };
    let mut rules = placed.piece.rules.iter().map(|rule| shift(&rule.span, placed.start));
    // A missing dot is reported just after its statement.
    let open_end = usize::from(!placed.piece.problems.is_empty());
    rules.find(|span| span.contains(&offset)).unwrap_or(placed.start..placed.span().end + open_end)
}

fn line_at(text: &str, offset: usize) -> Span {
    let bytes = text.as_bytes();
    let start = memchr::memrchr(b'\n', &bytes[..offset]).map_or(0, |end| end + 1);
    start..memchr::memchr(b'\n', &bytes[offset..]).map_or(text.len(), |end| offset + end)
}
