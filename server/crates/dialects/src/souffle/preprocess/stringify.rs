//! What the formatter must know of the preprocessor: where its lines end, and which macros see white space.

use memchr::memmem;

use super::lexer::{Kind, Lexer};

/// Internal to rulesift. A `#define`, whatever the conditionals around it say.
pub struct MacroDefinition {
    name: String,
    /// It has the operator `#`, which turns an argument into a string, blanks and all.
    stringifies: bool,
    words: Vec<String>,
}

pub fn comment_end(text: &str, at: usize) -> usize {
    Lexer { text, position: at }.next().map_or(text.len(), |(_, span)| span.end)
}

pub fn directive_end(text: &str, at: usize) -> usize {
    Lexer { text, position: at }
        .find(|(kind, _)| *kind == Kind::Newline)
        .map_or(text.len(), |(_, span)| span.start)
}

impl MacroDefinition {
    pub fn all_in(text: &str) -> Vec<Self> {
        let definition = |at: usize| {
            text[..at].trim_end_matches([' ', '\t']).strip_suffix('#')?;
            let line = Lexer { text, position: at }.take_while(|(kind, _)| *kind != Kind::Newline);
            let tokens: Vec<(Kind, &str)> = line.map(|(kind, span)| (kind, &text[span])).collect();
            let mut words =
                tokens.iter().filter(|(kind, _)| *kind == Kind::Word).map(|(_, word)| (*word).to_owned());
            let name = words.nth(1)?;
            Some(Self {
                name,
                stringifies: tokens.iter().any(|(_, token)| *token == "#"),
                words: words.collect(),
            })
        };
        memmem::find_iter(text.as_bytes(), "define").filter_map(definition).collect()
    }

    /// The names of the macros that stringify, or use one that does.
    pub fn stringifying(definitions: &[&Self]) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        loop {
            let known = names.len();
            for definition in definitions {
                let sees_blanks =
                    definition.stringifies || definition.words.iter().any(|word| names.contains(word));
                if sees_blanks && !names.contains(&definition.name) {
                    names.push(definition.name.clone());
                }
            }
            if names.len() == known {
                return names;
            }
        }
    }
}
