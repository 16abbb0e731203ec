//! What a program says of each predicate besides its rules, and where.

use dialects::{MarkKind, Program};
use filtering::{Predicate, Role};

use super::census::is_named;
use crate::config::Entry;
use crate::location::Location;
use crate::project::Project;

/// Each field keeps the first cause that was found.
#[derive(Clone, Default)]
pub struct Status {
    pub output: Option<Cause>,
    pub pinned: Option<Cause>,
    pub open: Option<Cause>,
    pub facts: Option<Cause>,
    pub immovable: bool,
    pub why_immovable: Option<Cause>,
    /// The configuration says that it is no filter.
    pub declined: bool,
}

#[derive(Clone)]
pub struct Cause {
    /// Finishes the sentence "… because".
    pub reason: &'static str,
    pub location: Option<Location>,
}

impl Status {
    pub fn role(&self) -> Role {
        Role {
            observed: self.output.is_some() || self.pinned.is_some(),
            open: self.open.is_some() || self.facts.is_some(),
            immovable: !self.is_filter(),
        }
    }

    /// Whether it may be pushed into rules, given that it is an input.
    pub fn is_filter(&self) -> bool {
        !self.immovable && !self.declined
    }

    pub(super) fn note(&mut self, kind: MarkKind, location: Option<Location>) {
        let (field, reason) = match kind {
            MarkKind::Output => (&mut self.output, ""),
            MarkKind::Pinned(reason) => (&mut self.pinned, reason),
            MarkKind::Open(reason) => (&mut self.open, reason),
            MarkKind::Facts => (&mut self.facts, "it has facts as well as rules"),
            MarkKind::Immovable => {
                (&mut self.why_immovable, "its atoms may not all be facts when the rules are grounded")
            }
        };
        field.get_or_insert(Cause { reason, location });
        self.immovable = self.why_immovable.is_some();
    }
}

/// What is said of predicates from outside the program's text. Each list holds `name` or `name/arity`.
#[derive(Default, PartialEq)]
pub(super) struct Configured {
    is_search_cut_short: bool,
    shows_everything: bool,
    outputs: Vec<String>,
    open: Vec<String>,
    /// `None` if every input may serve as a filter.
    filters: Option<Vec<String>>,
    not_filters: Vec<String>,
}

impl Configured {
    pub fn new(project: &Project, program: &Program) -> Self {
        let section = &project.section;
        let names = |entries: &[Entry]| entries.iter().map(|entry| entry.text.clone()).collect::<Vec<_>>();
        Self {
            is_search_cut_short: project.found.is_cut_short,
            shows_everything: project.shows_everything(program),
            outputs: [names(&section.outputs), project.outputs.clone()].concat(),
            open: names(&section.open),
            filters: section.lists_filters.then(|| names(&section.filters)),
            not_filters: names(&section.not_filters),
        }
    }

    pub fn marks_on_all(&self) -> impl Iterator<Item = MarkKind> {
        let reason = "the search for other files was cut short, and one that it missed may have facts for it";
        let open = self.is_search_cut_short.then_some(MarkKind::Open(reason));
        open.into_iter().chain(self.shows_everything.then_some(MarkKind::Output))
    }

    pub fn marks_on(&self, predicate: Predicate) -> impl Iterator<Item = MarkKind> {
        let open = lists(&self.open, predicate).then_some(MarkKind::Open("rulesift.toml says so"));
        lists(&self.outputs, predicate).then_some(MarkKind::Output).into_iter().chain(open)
    }

    /// Whether the predicate must not serve as a filter.
    pub fn declines(&self, predicate: Predicate) -> bool {
        lists(&self.not_filters, predicate)
            || self.filters.as_ref().is_some_and(|filters| !lists(filters, predicate))
    }
}

fn lists(names: &[String], predicate: Predicate) -> bool {
    names.iter().any(|name| is_named(predicate, name))
}
