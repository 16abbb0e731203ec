//! The formatter. It changes the blanks between tokens, and neither a token nor a line break.
//!
//! 1. `batches` cuts the text into statements and comments, and these into batches that are laid out alone.
//! 2. `read` turns a statement into tokens, each with the gap that the dialect's [`Rules`] want before it.
//! 3. `lines` finds the bracket or body that each line stands in.
//! 4. `align` widens the gaps with which the author lined tokens up.
//! 5. `indent` places each line, and `page` writes the result.

mod align;
mod batches;
mod indent;
mod lines;
mod page;
mod read;
mod token;

use self::batches::Batch;
use self::page::Page;
pub(crate) use self::token::{Leaf, Role, Rules, Side};
use crate::parallel;

/// Padding that one round leaves may line up with further tokens, so such a text is read again.
const MAX_ROUNDS: usize = 8;

/// Internal to rulesift.
#[non_exhaustive]
pub struct Formatted {
    /// It has the original's lines, but for blank ones at the end.
    pub text: String,
    /// The offset in the original of each statement that the grammar does not accept.
    pub unread: Vec<usize>,
}

/// A statement in which one of the `fragile` words occurs stays as it is.
pub(crate) fn format(rules: &Rules, text: &str, fragile: &[String]) -> Formatted {
    let (mut formatted, has_padding) = round(rules, text, fragile);
    let mut is_settled = !has_padding || formatted.text == text;
    for _ in 1..MAX_ROUNDS {
        if is_settled {
            break;
        }
        let next = round(rules, &formatted.text, fragile).0.text;
        is_settled = next == formatted.text;
        formatted.text = next;
    }
    formatted
}

/// The result, and whether it has padding.
fn round(rules: &Rules, whole: &str, fragile: &[String]) -> (Formatted, bool) {
    // An editor may pass a byte-order mark on.
    let text = whole.trim_start_matches('\u{feff}');
    let mark = &whole[..whole.len() - text.len()];
    let parts = batches::parts(rules, text, fragile);
    let lay_out = |batch: Batch| {
        let (tokens, unread) = read::tokens(rules, text, &batch);
        let mut page = Page::new(text, batch.start, tokens);
        let (lines, frames) = lines::lines(&page);
        let has_padding = align::inside_lines(&mut page, &lines);
        indent::place(&mut page, &lines, &frames);
        (page.write(), unread, has_padding)
    };
    let (mut result, mut has_padding) = (Formatted { text: mark.to_owned(), unread: Vec::new() }, false);
    for (written, unread, is_padded) in parallel::map(batches::batches(text, &parts), lay_out) {
        result.text += &written;
        result.unread.extend(unread.iter().map(|offset| mark.len() + offset));
        has_padding |= is_padded;
    }
    if let Some(last) = parts.last() {
        let is_unread = result.unread.last() == Some(&(mark.len() + last.span.start));
        result.text += if is_unread { &text[last.span.end..] } else { ending(text, last.span.end) };
    }
    (result, has_padding)
}

/// The one line end after the last token: the one that it had, or else the text's last.
fn ending(text: &str, end: usize) -> &'static str {
    let newline = text[end..].find('\n').map(|found| end + found).or_else(|| text.rfind('\n'));
    match newline {
        Some(newline) if text[..newline].ends_with('\r') => "\r\n",
        None if text[end..].contains('\r') => "\r",
        _ => "\n",
    }
}
