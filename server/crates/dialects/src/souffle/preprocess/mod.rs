//! The C preprocessor, as Soufflé runs it through mcpp.
//!
//! A compiler follows one branch of each conditional. A rewrite must be right under every `-M`, so
//! this one reads all branches that some `-M` could select, and says which results depend on that.

mod condition;
mod conditionals;
mod directives;
mod expand;
mod lexer;
mod macros;
pub mod sources;
pub mod stringify;
#[cfg(test)]
mod tests;
mod unit;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use directives::Line;
pub use directives::nesting_limit;
pub use expand::ConstantUse;
use expand::{CALL_BYTES, CALL_DEPTH, Expander, Failure};
pub use lexer::string_length;
use lexer::{Kind, Lexer, continuation, without_continuations};
use macros::{Macro, Meaning, Presence, Table, Token};
pub use unit::{Doubt, Unit};

use crate::Span;

/// Bytes of tokens that all the macro calls of a program may produce.
const PROGRAM_BYTES: usize = 16 << 20;
const CONDITIONAL_DEPTH: usize = 1000;
/// Text is searched in runs of this length before it is read token by token.
const RUN: usize = 16 << 10;
/// How far beyond a token the next backslash is searched for.
const LOOKAHEAD: usize = 1 << 10;

pub type FileId = u32;

/// A run of bytes in one source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Location {
    pub fn new(file: FileId, range: Span) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn span(self) -> Span {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone)]
pub struct Source {
    pub file: FileId,
    pub text: Arc<str>,
}

pub trait Includes {
    /// The file that `from` means by `name`, or why it cannot be had.
    fn find(&mut self, from: FileId, name: &str, is_angled: bool) -> Result<Source, String>;
}

/// An index into [`Preprocessed::branches`]. Branch 0 is the text that is always there.
pub type BranchId = usize;

/// A branch of a conditional that depends on `-M`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branch {
    pub parent: BranchId,
    pub depth: usize,
    /// The macros that the settings give select it.
    pub active: bool,
}

/// The text between two directives. It starts where the unit's previous block ends.
#[derive(Clone, Copy)]
pub struct Block {
    pub unit: usize,
    pub end: usize,
    pub branch: BranchId,
}

pub struct Definition {
    pub name: Arc<str>,
    pub location: Location,
    pub line: Location,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    Syntax(String),
    MissingInclude(String),
    Limit(String),
    /// An `#error`, which other macros avoid unless it is `always` reached.
    Error {
        always: bool,
    },
}

#[derive(Default)]
pub struct Preprocessed {
    pub units: Vec<Unit>,
    /// In the order in which Soufflé reads them.
    pub blocks: Vec<Block>,
    pub branches: Vec<Branch>,
    /// Only those of the active branches.
    pub faults: Vec<(Location, Fault)>,
    /// Where some `-M` includes a file that was not read.
    pub incomplete: Option<Location>,
    pub includes: Vec<(Location, FileId)>,
    pub definitions: Vec<Definition>,
    /// The words in calls, conditions and definitions that name a macro.
    pub references: Vec<(Arc<str>, Location)>,
    /// For each macro, the first block from which on it keeps its meaning.
    pub last_change: HashMap<Arc<str>, usize>,
}

/// Preprocesses `roots` one after the other. `given` holds the names and values of `-M`.
pub fn preprocess(roots: &[Source], given: &[(&str, &str)], includes: &mut dyn Includes) -> Preprocessed {
    let branches = vec![Branch { parent: 0, depth: 0, active: true }];
    let mut preprocessor = Preprocessor {
        includes,
        output: Preprocessed { branches, ..Preprocessed::default() },
        table: Table::default(),
        branch: Some(0),
        stack: Vec::new(),
        seen: HashSet::new(),
        repeated_bytes: 0,
        budget: PROGRAM_BYTES,
    };
    preprocessor.give("RAM_DOMAIN_SIZE", "32");
    given.iter().for_each(|(name, value)| preprocessor.give(name, value));
    for root in roots {
        if preprocessor.seen.insert(root.file) {
            preprocessor.file(root);
        }
    }
    let Preprocessor { mut output, table, .. } = preprocessor;
    output.references.retain(|(name, _)| table.names.contains(name));
    output
}

struct Preprocessor<'a> {
    includes: &'a mut dyn Includes,
    output: Preprocessed,
    table: Table,
    /// `None` in text that no `-M` can select.
    branch: Option<BranchId>,
    stack: Vec<FileId>,
    seen: HashSet<FileId>,
    repeated_bytes: usize,
    budget: usize,
}

impl Preprocessor<'_> {
    fn give(&mut self, name: &str, value: &str) {
        let tokens = Token::rest_of_line(None, &mut Lexer { text: &format!(" {value}"), position: 0 });
        let current = Macro::parse(&tokens, &self.table).ok().map(Arc::new);
        self.table.set(name.into(), Meaning { current, presence: Presence::Given, ..Meaning::default() });
    }

    fn file(&mut self, source: &Source) {
        self.stack.push(source.file);
        let index = self.output.units.len();
        self.output.units.push(Unit::new(source.clone()));
        let mut unit = Unit::new(source.clone());
        let mark = source.text.len() - source.text.trim_start_matches('\u{feff}').len();
        let mut lexer = Lexer { text: &source.text, position: mark };
        let mut groups = Vec::new();
        while let Some(hash) = self.block(index, &mut unit, &mut lexer) {
            let tokens = Token::rest_of_line(Some(source.file), &mut lexer);
            // The grammar ends a directive with its line, even inside a comment.
            if without_continuations(&lexer.text[hash..lexer.position]).contains('\n') {
                unit.skip(hash + 1..lexer.position);
            }
            let Some((name, tokens)) = tokens.split_first() else { continue };
            let end = tokens.last().unwrap_or(name).origin.map_or(lexer.position, |last| last.span().end);
            let location = Location::new(source.file, hash..end);
            if groups.len() > CONDITIONAL_DEPTH {
                self.output.report(
                    location,
                    Fault::Limit(format!("conditionals nest more than {CONDITIONAL_DEPTH} deep")),
                );
                self.output.incomplete = Some(location);
                break;
            }
            self.directive(&name.text, &Line { source, location, tokens, after: lexer.clone() }, &mut groups);
        }
        if let Some(group) = groups.last().filter(|_| groups.len() <= CONDITIONAL_DEPTH) {
            self.output
                .report(group.opening, Fault::Syntax("expected an `#endif` for this conditional".into()));
        }
        groups.into_iter().rev().for_each(|group| self.close(group));
        unit.finish();
        self.output.units[index] = unit;
        self.stack.pop();
    }

    /// Reads up to the next directive, and returns the place of its `#`.
    fn block(&mut self, index: usize, unit: &mut Unit, lexer: &mut Lexer) -> Option<usize> {
        let start = lexer.position;
        let (mut starts_line, mut searched) = (true, start + RUN);
        // Few texts have a backslash, so the tokens before the next one are not searched for continuations.
        let mut plain_end = start;
        let hash = loop {
            let Some((kind, range)) = lexer.next() else { break None };
            let text = &lexer.text[range.clone()];
            if plain_end < range.end {
                let ahead = &lexer.text.as_bytes()[range.start..lexer.text.len().min(range.end + LOOKAHEAD)];
                plain_end = range.start + memchr::memchr(b'\\', ahead).unwrap_or(ahead.len());
            }
            let is_plain = range.end <= plain_end;
            match kind {
                Kind::Punctuation if starts_line && text == "#" => break Some(range.start),
                Kind::Newline if range.end >= searched => searched = self.skip_plain_runs(lexer),
                _ if self.branch.is_none() => {}
                Kind::Word if is_plain && !self.table.is_macro(text) => {}
                Kind::Word if self.table.is_macro(&without_continuations(text)) => {
                    self.call(unit, range, lexer)
                }
                _ if is_plain || (kind == Kind::Blank && text.starts_with('/')) => {}
                _ => skip_continuations(unit, text, range.start),
            }
            starts_line = kind == Kind::Newline || (starts_line && kind == Kind::Blank);
        };
        let end = hash.unwrap_or(lexer.text.len());
        match self.branch {
            Some(branch) => {
                self.output.blocks.push(Block { unit: index, end: unit.text_offset(end), branch })
            }
            // The line end of the directive before it stays.
            None if start + 1 < end => drop(unit.skip(start + 1..end)),
            None => {}
        }
        hash
    }

    /// Moves past whole lines that hold nothing to preprocess, such as a long list of facts.
    /// Returns the end of the first run that needs reading.
    fn skip_plain_runs(&self, lexer: &mut Lexer) -> usize {
        const FEW_MACROS: usize = 32;
        while self.table.names.len() <= FEW_MACROS {
            let rest = &lexer.text.as_bytes()[lexer.position..];
            let Some(last) = rest[..rest.len().min(RUN)].iter().rposition(|&byte| byte == b'\n') else {
                break;
            };
            let run = &lexer.text[lexer.position..=lexer.position + last];
            let mut marks =
                ["/*", "\\\n", "\\\r"].into_iter().chain(self.table.names.iter().map(|name| &**name));
            let has_directive =
                || run.contains('#') && run.lines().any(|line| line.trim_start().starts_with('#'));
            if marks.any(|mark| run.contains(mark)) || has_directive() {
                break;
            }
            lexer.position += run.len();
        }
        lexer.position + RUN
    }

    fn call(&mut self, unit: &mut Unit, name: Span, lexer: &mut Lexer) {
        let file = unit.source.file;
        let token = Token::read(Some(file), lexer.text, (Kind::Word, name.clone()), false);
        let allowed = CALL_BYTES.min(self.budget);
        let mut expander = Expander::new(&self.table, Some((file, lexer.clone())), allowed);
        let result = expander.expand(vec![token.clone()]);
        let Expander { source, budget, constants, references, doubtful, .. } = expander;
        self.budget -= if matches!(result, Err(Failure::TooLarge)) { allowed } else { allowed - budget };
        self.output.references.extend(references);
        let call = name.start..source.map_or(name.end, |(_, after)| after.position);
        let doubt = (doubtful || result.is_err()).then(|| self.doubt(&lexer.text[call.clone()]));
        match result {
            Ok(tokens) if doubt.is_none() && matches!(&tokens[..], [only] if only.origin == token.origin) => {
            }
            Ok(tokens) => {
                lexer.position = call.end;
                unit.replace(call, &tokens, &constants, doubt);
            }
            Err(failure) => {
                lexer.position = call.end;
                unit.replace(call, std::slice::from_ref(&token), &[], doubt);
                self.report(Location::new(file, name), describe(&failure, allowed));
            }
        }
    }

    fn doubt(&mut self, call: &str) -> Doubt {
        let words = Lexer { text: call, position: 0 }.filter(|(kind, _)| *kind == Kind::Word);
        let words = words.map(|(_, range)| without_continuations(&call[range]).into());
        match (self.budget > 0).then(|| self.table.reachable(words)).flatten() {
            Some(words) => {
                self.budget = self.budget.saturating_sub(words.iter().map(|word| word.len() + 1).sum());
                Doubt::Words(words)
            }
            None => Doubt::Anything,
        }
    }

    fn report(&mut self, location: Location, fault: Fault) {
        if self.branch.is_some_and(|branch| self.output.branches[branch].active) {
            self.output.report(location, fault);
        }
    }
}

impl Preprocessed {
    pub fn report(&mut self, location: Location, fault: Fault) {
        const FAULTS: usize = 100;
        if self.faults.len() < FAULTS && !self.faults.iter().any(|(known, _)| *known == location) {
            self.faults.push((location, fault));
        }
    }
}

fn skip_continuations(unit: &mut Unit, token: &str, start: usize) {
    for (offset, _) in token.bytes().enumerate().filter(|(_, byte)| *byte == b'\\') {
        let length = continuation(&token.as_bytes()[offset..]);
        if length > 0 {
            unit.skip(start + offset..start + offset + length);
        }
    }
}

fn describe(failure: &Failure, allowed: usize) -> Fault {
    match failure {
        Failure::TooLarge if allowed < CALL_BYTES => {
            Fault::Limit(format!("the program's macros expand to more than {} MiB", PROGRAM_BYTES >> 20))
        }
        Failure::TooLarge => {
            Fault::Limit(format!("this macro expands to more than {} MiB", CALL_BYTES >> 20))
        }
        Failure::TooDeep => Fault::Limit(format!("macro calls nest more than {CALL_DEPTH} deep")),
        Failure::Unclosed(name) => Fault::Syntax(format!("expected `)` to close the call of `{name}`")),
        Failure::Arguments { name, expected, found } => {
            let plural = if *expected == 1 { "" } else { "s" };
            Fault::Syntax(format!("the macro `{name}` takes {expected} argument{plural}, not {found}"))
        }
    }
}
