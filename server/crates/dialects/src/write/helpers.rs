//! Makes a predicate for a rewrite's own use, which no file has and the engine does not print.

use std::collections::BTreeMap;

use filtering::{Atom, Predicate, Term};
use rustc_hash::FxHashSet;

use super::Editor;
use crate::{FileRole, MarkKind, Name, Program, SourceFile, Target, Usage};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Helper {
    /// Over the variables of the statement that it was made for.
    pub atom: Atom,
    /// The directives that keep it out of the output, its comment, and its declaration.
    lines: Vec<String>,
}

/// Why a statement cannot have a helper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoHelper {
    /// The type of this variable is not known, or differs between the instances of the text.
    UnknownType(u32),
    /// The program prints everything, and the file that supplies this input may have further predicates.
    UnknownInstance(Predicate),
    /// The program prints everything by itself, but not with the file that has this index.
    OtherOutputs(usize),
}

impl Helper {
    pub(super) fn lines(&self) -> &[String] {
        &self.lines
    }
}

impl Editor<'_> {
    /// A predicate over these variables, named after the `stem`, under a comment that says its `purpose`.
    pub fn helper(
        &self,
        program: &Program,
        stem: &str,
        variables: &[u32],
        purpose: &str,
    ) -> Result<Helper, NoHelper> {
        let predicates = predicates(program);
        let taken: FxHashSet<&str> =
            predicates.keys().filter_map(|known| known.name.as_str().rsplit('.').next()).collect();
        let names = [stem.to_owned()].into_iter().chain((1..).map(|number| format!("{stem}_{number}")));
        let is_free = |name: &String| {
            !taken.contains(name.as_str())
                && !self.notation.is_used_elsewhere(Predicate::new(name, variables.len()))
        };
        let atom = Atom::new(
            &names.into_iter().find(is_free).unwrap_or_default(),
            variables.iter().copied().map(Term::Var),
        );

        let declaration = self.notation.declare(atom.predicate, variables, self.rule, &self.printer())?;
        let mut lines = Vec::new();
        let chooses_outputs = |file: &SourceFile| {
            let mut marks = file.pieces.iter().flat_map(|placed| &placed.piece.marks);
            file.role == FileRole::Companion || marks.any(|mark| mark.kind == MarkKind::Output)
        };
        if let Some(file) = program.files.iter().position(chooses_outputs)
            && program.shows_everything
            && self.notation.prints_by_default(true)
        {
            return Err(NoHelper::OtherOutputs(file));
        }
        for (predicate, is_derived) in predicates.iter().filter(|_| program.shows_everything) {
            let directive =
                self.notation.prints_by_default(*is_derived).then(|| self.notation.output(*predicate));
            if directive.is_some() && !is_derived && !has_facts(program, *predicate) {
                return Err(NoHelper::UnknownInstance(*predicate));
            }
            lines.extend(directive);
        }
        lines.push(self.notation.comment(purpose));
        lines.extend(declaration);
        Ok(Helper { atom, lines })
    }
}

/// The predicates of all files that are read with the program, each with whether a rule derives it.
fn predicates(program: &Program) -> BTreeMap<Predicate, bool> {
    let mut predicates = BTreeMap::new();
    for piece in program.files.iter().flat_map(|file| &file.pieces).map(|placed| &placed.piece) {
        for symbol in &piece.symbols {
            if let Name::Predicate(predicate) = symbol.name {
                *predicates.entry(predicate).or_default() |= symbol.usage == Usage::Defines;
            }
        }
        for mark in &piece.marks {
            if let Target::Predicate(predicate) = mark.target {
                predicates.entry(predicate).or_default();
            }
        }
    }
    predicates
}

/// Whether the program's own files have facts for the predicate.
fn has_facts(program: &Program, predicate: Predicate) -> bool {
    let members = program.files.iter().filter(|file| file.role == FileRole::Member);
    let mut marks = members.flat_map(|file| &file.pieces).flat_map(|placed| &placed.piece.marks);
    marks.any(|mark| mark.kind == MarkKind::Facts && mark.target == Target::Predicate(predicate))
}
