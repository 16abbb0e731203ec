//! Filters and locations as people read them.

use std::path::Path;

use dialects::{Printer, shift};
use filtering::{Atom, Formula, Predicate, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::RuleAt;
use crate::{Location, Model};

/// The variables in which a predicate's filter is shown.
pub(crate) type Variables = Vec<String>;

impl Model {
    /// For each predicate, the names that the program itself gives its arguments where it can.
    pub(crate) fn variables_for(
        &self,
        wanted: impl IntoIterator<Item = Predicate>,
    ) -> FxHashMap<Predicate, Variables> {
        let mut names: FxHashMap<Predicate, Vec<Option<String>>> =
            wanted.into_iter().map(|predicate| (predicate, vec![None; predicate.arity as usize])).collect();
        let mut learn = |rule: &RuleAt, atom: &Atom| {
            let Some(names) = names.get_mut(&atom.predicate).filter(|names| names.contains(&None)) else {
                return;
            };
            let mut taken: FxHashSet<String> = names.iter().flatten().cloned().collect();
            for (slot, argument) in
                names.iter_mut().zip(atom.arguments.iter()).filter(|(slot, _)| slot.is_none())
            {
                let Term::Var(variable) = argument.unshifted().0 else { continue };
                let name = rule.text.variables.get(*variable as usize).copied().flatten();
                *slot = name.map(|name| name.to_string()).filter(|name| taken.insert(name.clone()));
            }
        };
        self.rules().for_each(|rule| rule.heads().for_each(|head| learn(&rule, head)));
        for rule in self.rules() {
            rule.text.clause.rules().iter().for_each(|each| each.walk_atoms(&mut |atom| learn(&rule, atom)));
        }
        let notation = &self.program.notation;
        let complete = |(predicate, names): (Predicate, Vec<Option<String>>)| {
            let mut taken: FxHashSet<String> = names.iter().flatten().cloned().collect();
            let mut invent = |position: usize| {
                let candidates = (position + 1..).map(|number| notation.variable(&format!("x{number}")));
                candidates.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default()
            };
            let own = || {
                names.into_iter().enumerate().map(|(at, name)| name.unwrap_or_else(|| invent(at))).collect()
            };
            (predicate, notation.argument_names(predicate).unwrap_or_else(own))
        };
        names.into_iter().map(complete).collect()
    }

    /// `r(X,Y,N)`.
    pub(crate) fn show_atom(&self, predicate: Predicate, variables: &[String]) -> String {
        self.program.notation.atom(
            predicate,
            variables,
            if self.style().spaced_arguments { ", " } else { "," },
        )
    }

    /// A filter on a predicate's positions: one string for each case.
    pub(crate) fn show_filter(&self, filter: &Formula, variables: &[String]) -> Vec<String> {
        let variables = variables.iter().cloned().map(Some).collect();
        let style = dialects::Style { tight_comparisons: false, ..self.style().clone() };
        Printer::new(&*self.program.notation, &style, variables).cases(&self.analysis.simplify(filter))
    }

    /// A filter on a rule's variables, in one line.
    pub(crate) fn show_in_rule(&self, rule: &RuleAt, filter: &Formula) -> String {
        let style = self.style_of(rule);
        one_line(&Printer::for_rule(&*self.program.notation, &style, rule.text, rule.source).cases(filter))
    }

    pub(crate) fn show_term_in_rule(&self, rule: &RuleAt, term: &Term) -> String {
        Printer::for_rule(&*self.program.notation, &self.style_of(rule), rule.text, rule.source).term(term)
    }

    /// Where an atom is written, or its rule's head if it has no text there.
    pub(crate) fn location_of(&self, rule: &RuleAt, atom: &Atom) -> Location {
        let symbols = rule.placed.piece.symbols.iter();
        let mut names = symbols.filter(|symbol| symbol.span.start == atom.place as usize);
        let span = names.next().map_or_else(|| rule.head(), |name| shift(&name.extent, rule.placed.start));
        Location { file: rule.file, span }
    }

    /// "line 12", with the file's name if the reader is in another.
    pub(crate) fn show_location(&self, location: &Location, from: Option<usize>) -> String {
        let line = self.lines(location.file).line(location.span.start) + 1;
        match from == Some(location.file) {
            true => format!("line {line}"),
            false => format!("line {line} of {}", self.show_file(location.file)),
        }
    }

    /// An editable member by its name, and any other file by [`Self::show_path`].
    pub(crate) fn show_file(&self, file: usize) -> String {
        match self.path(file).file_name().filter(|_| self.is_editable(file)) {
            Some(name) => name.display().to_string(),
            None => self.show_path(self.path(file)),
        }
    }

    /// A file beside the program by its name, and any other by its path from the root, since names repeat there.
    pub(crate) fn show_path(&self, path: &Path) -> String {
        let folder = self.path(0).parent().filter(|folder| path.parent() == Some(folder));
        let start = folder.or(self.project.root.as_deref());
        start.and_then(|start| path.strip_prefix(start).ok()).unwrap_or(path).display().to_string()
    }
}

pub(crate) fn one_line(cases: &[String]) -> String {
    let has_several = cases.len() > 1;
    let bracketed =
        |case: &String| if has_several && case.contains(", ") { format!("({case})") } else { case.clone() };
    cases.iter().map(bracketed).collect::<Vec<_>>().join(" or ")
}
