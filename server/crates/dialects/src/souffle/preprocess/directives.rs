//! What each directive line does.

use std::sync::Arc;

use super::{
    Definition, Fault, FileId, Location, Preprocessor, Source,
    condition::{self, Condition},
    conditionals::{Group, assume_defined},
    expand::{CALL_BYTES, Expander},
    lexer::{Kind, Lexer},
    macros::{Macro, Meaning, Presence, Token},
};

const INCLUDE_DEPTH: usize = 100;
const INCLUDES: usize = 10_000;
/// Bytes in files that are included again and again.
const REPEATED_BYTES: usize = 16 << 20;

/// One directive: `tokens` follow its name, and `after` stands at the end of its line.
pub struct Line<'a> {
    pub source: &'a Source,
    pub location: Location,
    pub tokens: &'a [Token],
    pub after: Lexer<'a>,
}

impl Preprocessor<'_> {
    pub(super) fn directive(&mut self, name: &str, line: &Line, groups: &mut Vec<Group>) {
        match name {
            "if" | "ifdef" | "ifndef" => groups.push(self.open(name, line)),
            "elif" | "else" | "endif" => self.next_branch(name, line, groups),
            _ if self.branch.is_none() => {}
            "define" | "undef" => self.define(name == "define", line),
            "include" => self.include(line),
            "pragma" if line.tokens.first().is_some_and(|token| token.is("once")) => {
                self.table.set(once_key(line.source), settled(None));
            }
            "error" => {
                let always = self.branch == Some(0);
                self.report(line.location, Fault::Error { always });
            }
            "pragma" | "line" | "warning" => {}
            _ => self.report(line.location, Fault::Syntax(format!("`#{name}` is not a directive"))),
        }
    }

    fn open(&mut self, name: &str, line: &Line) -> Group {
        let mut group = Group::new(line.location, self.branch, &self.table);
        if !group.exhausted {
            let condition = self.condition(name, line);
            group.enter(condition, &mut self.output.branches, &mut self.table);
            group.defined_later = match line.tokens {
                [tested] if name == "ifndef" => Some(tested.text.clone()),
                [not, defined, tested] | [not, defined, _, tested, _]
                    if not.is("!") && defined.is("defined") =>
                {
                    Some(tested.text.clone())
                }
                _ => None,
            };
            self.assume_tested_macro(name, line, &group);
        }
        self.branch = group.branch;
        group
    }

    /// Inside `#ifdef NAME`, the macro is defined whoever defines it.
    fn assume_tested_macro(&mut self, name: &str, line: &Line, group: &Group) {
        if let ("ifdef", [tested]) = (name, line.tokens)
            && group.branch.is_some_and(|branch| Some(branch) != group.enclosing)
        {
            assume_defined(tested.text.clone(), &mut self.table);
        }
    }

    fn next_branch(&mut self, name: &str, line: &Line, groups: &mut Vec<Group>) {
        let Some(mut group) = groups.pop() else {
            return self.output.report(line.location, Fault::Syntax(format!("`#{name}` has no `#if`")));
        };
        if name == "endif" {
            return self.close(group);
        }
        if std::mem::replace(&mut group.has_else, name == "else") {
            self.output.report(line.location, Fault::Syntax(format!("`#{name}` follows `#else`")));
        }
        group.leave(&mut self.table);
        if !group.exhausted {
            self.branch = group.enclosing;
            let condition = self.condition(name, line);
            group.enter(condition, &mut self.output.branches, &mut self.table);
        }
        self.branch = group.branch;
        groups.push(group);
    }

    pub(super) fn close(&mut self, group: Group) {
        self.branch = group.enclosing;
        for name in group.close(&mut self.output.branches, &mut self.table) {
            self.output.last_change.insert(name, self.output.blocks.len());
        }
    }

    fn condition(&mut self, name: &str, line: &Line) -> Condition {
        let words = line.tokens.iter().filter(|token| token.kind == Kind::Word && !token.is("defined"));
        self.output.references.extend(words.filter_map(|word| Some((word.text.clone(), word.origin?))));
        let condition = match (name, line.tokens) {
            ("else", _) => Some(Condition { holds: true, fixed: true }),
            ("if" | "elif", tokens) => condition::evaluate(tokens, &self.table, &mut self.budget)
                .unwrap_or_else(|limit| {
                    self.output.incomplete = Some(line.location);
                    self.report(line.location, limit);
                    Some(Condition { holds: false, fixed: false })
                }),
            ("ifndef", [tested])
                if self.table.get(&tested.text).is_none() && is_include_guard(tested, line) =>
            {
                Some(Condition { holds: true, fixed: true })
            }
            (_, [tested, ..]) if tested.kind == Kind::Word => {
                let defined = condition::is_defined(&tested.text, &self.table);
                Some(Condition { holds: defined.holds == (name == "ifdef"), ..defined })
            }
            _ => None,
        };
        condition.unwrap_or_else(|| {
            // With other macros the line may well be valid.
            if !line
                .tokens
                .iter()
                .any(|token| self.table.get(&token.text).is_some_and(|meaning| !meaning.settled))
            {
                self.report(line.location, Fault::Syntax(format!("expected a condition after `#{name}`")));
            }
            Condition { holds: false, fixed: false }
        })
    }

    fn define(&mut self, defines: bool, line: &Line) {
        let Some((name, rest)) = line.tokens.split_first().filter(|(name, _)| name.kind == Kind::Word) else {
            return self.report(line.location, Fault::Syntax("expected the name of a macro".into()));
        };
        let definition = match defines.then(|| Macro::parse(rest, &self.table)).transpose() {
            Ok(definition) => definition.map(Arc::new),
            Err(message) => return self.report(line.location, Fault::Syntax(message.into())),
        };
        let location = name.origin.unwrap_or(line.location);
        match &definition {
            Some(definition) => {
                let parameters = definition.parameters.as_deref().unwrap_or_default();
                let used = definition
                    .body
                    .iter()
                    .filter(|word| word.kind == Kind::Word && !parameters.contains(&word.text));
                self.output
                    .references
                    .extend(used.filter_map(|word| Some((word.text.clone(), word.origin?))));
                self.output.definitions.push(Definition {
                    name: name.text.clone(),
                    location,
                    line: line.location,
                });
            }
            None => self.output.references.push((name.text.clone(), location)),
        }
        self.table.set(name.text.clone(), settled(definition));
        self.output.last_change.insert(name.text.clone(), self.output.blocks.len());
    }

    fn include(&mut self, line: &Line) {
        let Some((name, is_angled)) = self.include_name(line) else {
            self.output.incomplete = Some(line.location);
            return self.report(line.location, Fault::Syntax("expected a file name after `#include`".into()));
        };
        let ends = line
            .tokens
            .first()
            .and_then(|first| first.origin)
            .zip(line.tokens.last().and_then(|last| last.origin));
        let location = ends.map_or(line.location, |(first, last)| Location { end: last.end, ..first });
        let source = match self.includes.find(line.source.file, &name, is_angled) {
            Ok(source) => source,
            Err(cause) => {
                self.output.incomplete = Some(location);
                return self.report(location, Fault::MissingInclude(cause));
            }
        };
        self.output.includes.push((location, source.file));
        if self.table.get(&once_key(&source)).is_some_and(|once| once.settled) {
            return;
        }
        match self.include_limit(&source) {
            Some(limit) => {
                self.output.incomplete = Some(location);
                self.report(location, Fault::Limit(limit));
            }
            None => self.file(&source),
        }
    }

    fn include_name(&mut self, line: &Line) -> Option<(String, bool)> {
        let mut expander = Expander::new(&self.table, None, CALL_BYTES.min(self.budget));
        let is_written_out = line.tokens.first()?.kind != Kind::Word;
        let tokens =
            if is_written_out { line.tokens.to_vec() } else { expander.expand(line.tokens.to_vec()).ok()? };
        if expander.doubtful || expander.constants.iter().any(|constant| !constant.settled) {
            self.output.incomplete = Some(line.location);
        }
        match &tokens[..] {
            [name, ..] if name.kind == Kind::String => {
                Some((name.text[1..].strip_suffix('"')?.into(), false))
            }
            [open, name @ .., close] if open.is("<") && close.is(">") => Some((
                name.iter().flat_map(|part| [if part.after_blank { " " } else { "" }, &part.text]).collect(),
                true,
            )),
            _ => None,
        }
    }

    fn include_limit(&mut self, source: &Source) -> Option<String> {
        if !self.seen.insert(source.file) {
            self.repeated_bytes += source.text.len();
        }
        let repeats = (self.repeated_bytes > REPEATED_BYTES)
            .then(|| format!("repeated includes add more than {} MiB", REPEATED_BYTES >> 20));
        nesting_limit(&self.stack, source.file, self.output.includes.len()).or(repeats)
    }
}

/// Why `file` cannot be read from inside the files of `stack`, as the program's include number `count`.
pub fn nesting_limit(stack: &[FileId], file: FileId, count: usize) -> Option<String> {
    // A guarded file may come round once, to find its guard set.
    if stack.iter().filter(|&&open| open == file).count() > 1 {
        Some("this file includes itself, directly or through others".into())
    } else if stack.len() > INCLUDE_DEPTH {
        Some(format!("includes nest more than {INCLUDE_DEPTH} deep"))
    } else {
        (count > INCLUDES).then(|| format!("the program has more than {INCLUDES} includes"))
    }
}

fn settled(current: Option<Arc<Macro>>) -> Meaning {
    let presence = if current.is_some() { Presence::Certain } else { Presence::Possible };
    Meaning { current, others: Vec::new(), settled: true, presence }
}

/// `#pragma once` is kept among the macros, so that leaving a branch undoes it too.
fn once_key(source: &Source) -> Arc<str> {
    format!("#once {:?}", source.file).into()
}

/// `#ifndef NAME` with an empty `#define NAME` next. Nobody sets such a name from outside.
fn is_include_guard(name: &Token, line: &Line) -> bool {
    let mut lexer = line.after.clone();
    while lexer.next().is_some() {
        match &Token::rest_of_line(None, &mut lexer)[..] {
            [] => {}
            [hash, define, defined] => {
                return hash.is("#") && define.is("define") && defined.text == name.text;
            }
            _ => return false,
        }
    }
    false
}
