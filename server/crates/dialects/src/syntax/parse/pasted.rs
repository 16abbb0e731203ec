//! Names the characters that come with text pasted from a document.

use super::fault::Fault;
use crate::{Code, Edit, Fix, Problem};

pub(super) fn explain(fault: &Fault) -> Option<Problem> {
    let character = fault.found().chars().next()?;
    let (name, plain) = pasted_character(character)?;
    let advice = match plain {
        "" => "delete it".to_owned(),
        " " => "write a plain space in its place".to_owned(),
        _ => format!("write `{plain}` in its place"),
    };
    let message = format!("this is {name} (U+{:04X}); {advice}", character as u32);
    let edits = plain_characters(fault.text, fault.found.start);
    let fix = Fix { title: "Replace the pasted characters".into(), edits };
    Some(Problem { fixes: vec![fix], ..Problem::new(Code::Syntax, fault.found.clone(), message) })
}

/// What such a character is, and what it looks like.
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
