//! Macro definitions, and what is known about each name under every choice of `-M`.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use super::{
    FileId, Location,
    lexer::{Kind, Lexer, without_continuations},
};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Arc<str>,
    /// Where the user wrote it; nowhere for the results of `#` and `##`.
    pub origin: Option<Location>,
    pub after_blank: bool,
    /// Met inside its own expansion, so never expanded again.
    pub spent: bool,
    /// Which of the current call's constant macros produced it.
    pub constant: Option<usize>,
}

impl Token {
    pub fn new(kind: Kind, text: &str, origin: Option<Location>, after_blank: bool) -> Self {
        Self { kind, text: text.into(), origin, after_blank, spent: false, constant: None }
    }

    pub fn read(file: Option<FileId>, text: &str, (kind, range): (Kind, Span), after_blank: bool) -> Self {
        let origin = file.map(|file| Location::new(file, range.clone()));
        Self::new(kind, &without_continuations(&text[range]), origin, after_blank)
    }

    /// The tokens up to the end of the line, which stays unread.
    pub fn rest_of_line(file: Option<FileId>, lexer: &mut Lexer) -> Vec<Self> {
        let (mut tokens, mut after_blank) = (Vec::new(), false);
        while let Some((kind, range)) = lexer.next() {
            match kind {
                Kind::Newline => {
                    lexer.position = range.start;
                    break;
                }
                Kind::Blank => after_blank |= !lexer.text[range].starts_with('\\'),
                _ => {
                    tokens.push(Self::read(file, lexer.text, (kind, range), std::mem::take(&mut after_blank)))
                }
            }
        }
        tokens
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }
}

#[derive(Debug)]
pub struct Macro {
    /// `None` for an object macro. A final `...` is listed as `__VA_ARGS__`.
    pub parameters: Option<Vec<Arc<str>>>,
    pub body: Vec<Token>,
    /// The body is a value without variables, such as `5` or `(LIMIT + 1)`.
    pub is_constant: bool,
}

pub const VARIADIC: &str = "__VA_ARGS__";

impl Macro {
    /// Reads what follows the name in a `#define`.
    pub fn parse(tokens: &[Token], table: &Table) -> Result<Self, &'static str> {
        let (parameters, body) = match tokens {
            [open, rest @ ..] if open.is("(") && !open.after_blank => {
                let close =
                    rest.iter().position(|token| token.is(")")).ok_or("expected `)` after the parameters")?;
                (Some(parameters(&rest[..close])?), &rest[close + 1..])
            }
            _ => (None, tokens),
        };
        if [body.first(), body.last()].into_iter().flatten().any(|token| token.is("##")) {
            return Err("`##` needs a token on each side");
        }
        let is_constant = parameters.is_none() && is_value(body, table);
        Ok(Self { parameters, body: body.to_vec(), is_constant })
    }
}

fn parameters(tokens: &[Token]) -> Result<Vec<Arc<str>>, &'static str> {
    if tokens.is_empty() {
        return Ok(Vec::new());
    }
    let name = |tokens: &[Token]| match tokens {
        [name] if name.kind == Kind::Word => Ok(name.text.clone()),
        [dots] if dots.is("...") => Ok(VARIADIC.into()),
        _ => Err("expected the name of a parameter"),
    };
    tokens.split(|token| token.is(",")).map(name).collect()
}

fn is_value(body: &[Token], table: &Table) -> bool {
    const OPERATORS: [&str; 17] = [
        "+", "-", "*", "/", "%", "^", "band", "bor", "bxor", "bnot", "bshl", "bshr", "bshru", "land", "lor",
        "lxor", "lnot",
    ];
    let (mut depth, mut has_value) = (0, false);
    for token in body {
        match (token.kind, &*token.text) {
            (_, "(" | "[") => depth += 1,
            (_, ")" | "]") if depth > 0 => depth -= 1,
            (_, ",") if depth > 0 => {}
            (_, text) if OPERATORS.contains(&text) => {}
            (Kind::Number, text) if !text.ends_with('.') => has_value = true,
            (Kind::String, _) | (_, "nil") => has_value = true,
            (Kind::Word, name) if table.get(name).is_some_and(Meaning::is_constant) => has_value = true,
            _ => return false,
        }
    }
    has_value && depth == 0
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    #[default]
    Possible,
    /// The settings define it, though another run might not.
    Given,
    Certain,
}

/// What a name stands for at one point of the program.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
    /// Its definition under the macros that the settings give.
    pub current: Option<Arc<Macro>>,
    /// Its definitions in branches that other macros would select.
    pub others: Vec<Arc<Macro>>,
    /// No `-M` can change it.
    pub settled: bool,
    pub presence: Presence,
}

impl Meaning {
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Macro>> {
        self.current.iter().chain(&self.others)
    }

    pub fn is_constant(&self) -> bool {
        self.current.is_some() && self.definitions().all(|definition| definition.is_constant)
    }

    fn has_definitions_of(&self, other: &Self) -> bool {
        self.definitions().map(Arc::as_ptr).eq(other.definitions().map(Arc::as_ptr))
    }

    /// Allows for `other` as well, keeping the current definition.
    fn widen(&mut self, other: &Self) {
        for definition in other.definitions() {
            if !self.definitions().any(|known| Arc::ptr_eq(known, definition)) {
                self.others.push(definition.clone());
            }
        }
        self.settled = false;
        self.presence = self.presence.min(other.presence);
    }
}

/// The meanings that one branch of a conditional leaves behind, where it changed them.
pub type Changes = HashMap<Arc<str>, Meaning>;

#[derive(Default)]
pub struct Table {
    meanings: FxHashMap<Arc<str>, Meaning>,
    /// Each change with the meaning before it, so that a branch can be undone.
    log: Vec<(Arc<str>, Meaning)>,
    /// The names that have had a definition.
    pub names: BTreeSet<Arc<str>>,
}

impl Table {
    pub fn get(&self, name: &str) -> Option<&Meaning> {
        self.meanings.get(name)
    }

    pub fn is_macro(&self, name: &str) -> bool {
        self.get(name).is_some_and(|meaning| meaning.definitions().next().is_some())
    }

    pub fn set(&mut self, name: Arc<str>, meaning: Meaning) {
        if meaning.current.is_some() {
            self.names.insert(name.clone());
        }
        let before = self.meanings.insert(name.clone(), meaning).unwrap_or_default();
        self.log.push((name, before));
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Undoes everything since `mark`.
    pub fn rewind(&mut self, mark: usize) -> Changes {
        let mut changes = Changes::new();
        for (name, before) in self.log.drain(mark..).rev() {
            let after = self.meanings.insert(name.clone(), before).unwrap_or_default();
            changes.entry(name).or_insert(after);
        }
        changes
    }

    /// Goes on after a conditional with what the `selected` branch did, allowing for all the others.
    /// Returns the names whose definitions differ between the branches.
    pub fn merge(&mut self, branches: &[Changes], selected: usize) -> Vec<Arc<str>> {
        let names: BTreeSet<&Arc<str>> = branches.iter().flat_map(HashMap::keys).collect();
        let mut differing = Vec::new();
        for name in names {
            let before = self.get(name).cloned().unwrap_or_default();
            let mut meaning = branches[selected].get(name).unwrap_or(&before).clone();
            branches.iter().for_each(|branch| meaning.widen(branch.get(name).unwrap_or(&before)));
            if branches
                .iter()
                .any(|branch| branch.get(name).is_some_and(|after| !after.has_definitions_of(&before)))
            {
                differing.push(name.clone());
            }
            self.set(name.clone(), meaning);
        }
        differing
    }

    /// Every word that expanding `words` could produce, or `None` if `##` could make up new ones.
    pub fn reachable(&self, words: impl Iterator<Item = Arc<str>>) -> Option<BTreeSet<Arc<str>>> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<Arc<str>> = words.collect();
        while let Some(word) = pending.pop() {
            let meaning = self.get(&word);
            if !found.insert(word) {
                continue;
            }
            for token in meaning.into_iter().flat_map(Meaning::definitions).flat_map(|found| &found.body) {
                match token.kind {
                    Kind::Word => pending.push(token.text.clone()),
                    _ if token.is("##") => return None,
                    _ => {}
                }
            }
        }
        Some(found)
    }
}
