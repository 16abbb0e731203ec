//! What a program says of each predicate besides its rules, and where.

use dialects::{FileRole, Mark, MarkKind, Program, Target, shift};
use filtering::{Predicate, Role};
use rustc_hash::FxHashMap;

use crate::Location;
use crate::config::Entry;
use crate::logic::Logic;
use crate::model::Project;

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

pub type Statuses = FxHashMap<Predicate, Status>;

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

    fn note(&mut self, kind: MarkKind, location: Option<Location>) {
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

pub(crate) fn statuses(project: &Project, program: &Program, logic: &Logic) -> Statuses {
    let (mut statuses, mut general) = (Statuses::default(), Vec::new());
    for (index, file) in program.files.iter().enumerate() {
        let in_pieces =
            file.pieces.iter().flat_map(|placed| placed.piece.marks.iter().map(|mark| (mark, placed.start)));
        // What an instance file shows, and what its script does, is its own affair.
        let counts = |(mark, _): &(&Mark, usize)| match (mark.kind, mark.target) {
            _ if file.role != FileRole::Instance => true,
            (MarkKind::Output, _) | (MarkKind::Pinned(_) | MarkKind::Open(_), Target::All) => false,
            _ => true,
        };
        for (mark, start) in in_pieces.filter(counts).chain(file.marks.iter().map(|mark| (mark, 0))) {
            let location = Some(Location { file: index, span: shift(&mark.span, start) });
            match mark.target {
                Target::Predicate(predicate) => {
                    statuses.entry(predicate).or_default().note(mark.kind, location)
                }
                _ => general.push((mark.target, mark.kind, location)),
            }
        }
        for placed in file.pieces.iter().filter(|_| file.role == FileRole::Companion) {
            for (text, head) in placed.piece.rules.iter().flat_map(|text| {
                text.clause.rules().iter().flat_map(|rule| &rule.head).map(move |head| (text, head))
            }) {
                let location = Location { file: index, span: shift(&text.head, placed.start) };
                let reason = "a file that may be run with this program has a rule for it";
                for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason)] {
                    statuses.entry(head.predicate).or_default().note(kind, Some(location.clone()));
                }
            }
        }
    }
    for input in foreign_inputs(program, logic) {
        statuses.entry(input).or_default().note(MarkKind::Immovable, None);
    }
    if project.found.is_cut_short {
        let reason = "the search for other files was cut short, and one that it missed may have facts for it";
        general.push((Target::All, MarkKind::Open(reason), None));
    }

    let section = &project.section;
    let outputs = section.outputs.iter().map(|entry| &entry.text).chain(&project.outputs);
    let open = MarkKind::Open("rulesift.toml says so");
    let configured: Vec<(&String, MarkKind)> = outputs
        .map(|name| (name, MarkKind::Output))
        .chain(section.open.iter().map(|entry| (&entry.text, open)))
        .collect();
    if project.shows_everything(program) {
        general.push((Target::All, MarkKind::Output, None));
    }
    if general.is_empty() && configured.is_empty() && !section.lists_filters && section.not_filters.is_empty()
    {
        return statuses;
    }

    let mut by_target: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (target, kind, location) in general {
        let known = by_target
            .entry(if let Target::Named(name) = target { Some(name.as_str()) } else { None })
            .or_default();
        if !known.iter().any(|(other, _)| *other == kind) {
            known.push((kind, location));
        }
    }
    let others: Vec<Predicate> = statuses.keys().copied().filter(|other| !logic.mentions(*other)).collect();
    for predicate in logic.predicates().map(|(predicate, _)| predicate).chain(others) {
        let bare = predicate.name.as_str().trim_start_matches('-').rsplit('.').next();
        let marked = [None, bare].into_iter().filter_map(|target| by_target.get(&target)).flatten().cloned();
        let named =
            configured.iter().filter(|(name, _)| is_named(predicate, name)).map(|(_, kind)| (*kind, None));
        for (kind, location) in marked.chain(named) {
            statuses.entry(predicate).or_default().note(kind, location);
        }
        let is_in = |list: &[Entry]| list.iter().any(|entry| is_named(predicate, &entry.text));
        if is_in(&section.not_filters) || (section.lists_filters && !is_in(&section.filters)) {
            statuses.entry(predicate).or_default().declined = true;
        }
    }
    statuses
}

/// The predicates that only companions read. As filters they would be written into a program that lacks them.
fn foreign_inputs(program: &Program, logic: &Logic) -> Vec<Predicate> {
    let companions = program.files.iter().filter(|file| file.role == FileRole::Companion);
    let texts = companions.flat_map(|file| &file.pieces).flat_map(|placed| &placed.piece.rules);
    let mut reads: FxHashMap<Predicate, i32> = FxHashMap::default();
    for rule in texts.flat_map(|text| text.clause.rules()) {
        rule.walk_atoms(&mut |atom| *reads.entry(atom.predicate).or_default() += 1);
    }
    reads.into_iter().filter(|(read, count)| logic.reads(*read) == *count).map(|(read, _)| read).collect()
}

/// Whether `name` or `name/arity` stands for the predicate.
pub fn is_named(predicate: Predicate, name: &str) -> bool {
    predicate.name == name
        || name
            .rsplit_once('/')
            .is_some_and(|(name, arity)| predicate.name == name && arity.parse() == Ok(predicate.arity))
}
