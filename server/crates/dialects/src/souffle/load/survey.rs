//! What the lowered chunks of a whole program add up to.

use std::cell::{Cell, OnceCell};

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::caches::{Caches, Kept};
use super::plan::Plan;
use crate::checks::{Dependency, recursions, unstratified};
use crate::souffle::check::Checked;
use crate::souffle::lower::Lowered;
use crate::souffle::lower::restrictions::Restrictions;
use crate::{MarkKind, Problem, Target, shift};

/// The result of one scan of the chunks.
pub struct Survey<'a> {
    pub plans: &'a [Plan<'a>],
    pub caches: &'a Caches,
    /// The chunks that have notes, each with the index of its file and its own index there.
    pub notes: Vec<(usize, usize, &'a Lowered)>,
    /// The same for the chunks in which the checks found something.
    pub checked: Vec<(usize, usize, &'a Checked)>,
    /// A digest of the relations that have a rule, a fact or an input.
    pub filled: u64,
    /// A digest of the dependency graph.
    pub gist: u64,
    pub has_output: bool,
    can_fail: bool,
    is_strict: bool,
}

/// What has been found out about one dependency graph. It outlives the edits that leave the graph as it is.
#[derive(Default)]
pub struct GraphFacts {
    gist: u64,
    recursions: OnceCell<Vec<Vec<Symbol>>>,
    possible_recursions: OnceCell<Recursions>,
    certain_recursions: OnceCell<Recursions>,
    failing_steps: OnceCell<Vec<(Symbol, Symbol)>>,
    reads: OnceCell<FxHashMap<Symbol, FxHashSet<Symbol>>>,
    conditional_reads: OnceCell<Vec<Symbol>>,
    is_stratified: Cell<bool>,
}

/// For each relation in a recursion with others, the first of them.
pub struct Recursions(FxHashMap<Symbol, Symbol>);

impl Recursions {
    pub fn new(recursions: &[Vec<Symbol>]) -> Self {
        Self(
            recursions
                .iter()
                .flat_map(|members| members.iter().map(|member| (*member, members[0])))
                .collect(),
        )
    }

    /// Whether the two are the same relation, or depend on each other.
    pub fn joins(&self, left: Symbol, right: Symbol) -> bool {
        self.0.get(&left).unwrap_or(&left) == self.0.get(&right).unwrap_or(&right)
    }
}

impl<'a> Survey<'a> {
    /// Also clears `facts` if they are those of another graph.
    pub fn new(plans: &'a [Plan], caches: &'a Caches, facts: &mut GraphFacts) -> Self {
        let mut survey = Self {
            plans,
            caches,
            notes: Vec::new(),
            checked: Vec::new(),
            filled: 0,
            gist: 0,
            has_output: false,
            can_fail: false,
            is_strict: false,
        };
        caches.chunks(plans).for_each(|(file, chunk, kept)| {
            survey.filled = survey.filled.wrapping_add(kept.fills_gist);
            if let Some(checked) = &kept.checked {
                survey.checked.push((file, chunk, checked));
            }
            if let Some(notes) = &kept.notes {
                survey.notes.push((file, chunk, notes));
            }
            // The gists are digests already, so a cheap step that minds their order joins them.
            if kept.gist != 0 {
                survey.gist = (survey.gist.rotate_left(23) ^ kept.gist).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
            survey.has_output |= kept.has_output;
            survey.can_fail |= kept.can_fail;
            survey.is_strict |= kept.is_strict;
        });
        if facts.gist != survey.gist {
            *facts = GraphFacts { gist: survey.gist, ..GraphFacts::default() };
        }
        survey
    }

    /// What the rules call for in editing any one of them.
    pub fn restrictions(&self, facts: &GraphFacts) -> Restrictions {
        let all =
            self.notes.iter().fold(Restrictions::default(), |all, (.., notes)| all.with(&notes.restrictions));
        let steps = self.can_fail.then(|| self.failing_steps(facts)).filter(|steps| !steps.is_empty());
        // `__LINE__` may stand in a rule, in a macro or in a condition.
        let has_line =
            |plan: &Plan| memchr::memmem::find(plan.unit.source.text.as_bytes(), b"__LINE__").is_some();
        Restrictions {
            failing_steps: steps.map(Into::into),
            counts_lines: self.plans.iter().any(has_line),
            ..all
        }
    }

    fn failing_steps<'f>(&self, facts: &'f GraphFacts) -> &'f [(Symbol, Symbol)] {
        facts.failing_steps.get_or_init(|| {
            let recursions = self.possible_recursions(facts);
            let steps = self.dependencies(|kept| kept.can_fail).map(|step| (step.head, step.read));
            let mut steps: Vec<_> = steps.filter(|(head, read)| recursions.joins(*head, *read)).collect();
            steps.sort();
            steps
        })
    }

    /// The sets of two or more relations that all depend on each other.
    pub fn recursions<'f>(&self, facts: &'f GraphFacts) -> &'f [Vec<Symbol>] {
        facts.recursions.get_or_init(|| recursions(&self.dependencies(|_| true).cloned().collect::<Vec<_>>()))
    }

    /// The recursions under any `-M`, and in any of the programs.
    pub fn possible_recursions<'f>(&self, facts: &'f GraphFacts) -> &'f Recursions {
        facts.possible_recursions.get_or_init(|| Recursions::new(self.recursions(facts)))
    }

    /// The recursions that the engine is certain to see.
    pub fn certain_recursions<'f>(&self, facts: &'f GraphFacts) -> &'f Recursions {
        facts.certain_recursions.get_or_init(|| {
            let all = self.caches.chunks(self.plans).flat_map(|(.., kept)| &kept.dependencies);
            let checked = all.filter(|(_, is_checked)| *is_checked).map(|(dependency, _)| dependency.clone());
            Recursions::new(&recursions(&checked.collect::<Vec<_>>()))
        })
    }

    pub fn filled_relations(&self) -> FxHashSet<Symbol> {
        self.caches.chunks(self.plans).flat_map(|(.., kept)| &kept.fills).copied().collect()
    }

    /// With `is_certain`, only those that the program which was asked for has under every `-M`.
    pub fn outputs(&self, is_certain: bool) -> FxHashSet<Symbol> {
        let chunks = self.caches.chunks(self.plans).filter(|(file, _, kept)| {
            kept.has_output && (!is_certain || (self.plans[*file].is_member && !kept.is_conditional))
        });
        let marks =
            chunks.flat_map(|(.., kept)| &kept.piece.marks).filter(|mark| mark.kind == MarkKind::Output);
        marks
            .filter_map(|mark| if let Target::Predicate(it) = mark.target { Some(it.name) } else { None })
            .collect()
    }

    /// What the rules of each relation read.
    pub fn reads<'f>(&self, facts: &'f GraphFacts) -> &'f FxHashMap<Symbol, FxHashSet<Symbol>> {
        facts.reads.get_or_init(|| {
            let mut reads: FxHashMap<Symbol, FxHashSet<Symbol>> = FxHashMap::default();
            for Dependency { head, read, .. } in self.dependencies(|_| true) {
                reads.entry(*head).or_default().insert(*read);
            }
            reads
        })
    }

    /// The relations that are read only under some `-M`.
    pub fn conditional_reads<'f>(&self, facts: &'f GraphFacts) -> &'f [Symbol] {
        facts.conditional_reads.get_or_init(|| {
            let reads =
                |is_wanted| -> FxHashSet<Symbol> { self.dependencies(is_wanted).map(|it| it.read).collect() };
            reads(|kept| kept.is_conditional)
                .difference(&reads(|kept| !kept.is_conditional))
                .copied()
                .collect()
        })
    }

    /// The recursions through negation or aggregation that the engine is certain to check, each with its file.
    pub fn unstratified(&self, facts: &GraphFacts) -> Vec<(usize, Problem)> {
        if !self.is_strict || facts.is_stratified.get() {
            return Vec::new();
        }
        let placed = self.caches.chunks(self.plans).flat_map(|(file, chunk, kept)| {
            let checked = kept.dependencies.iter().filter(|(_, is_checked)| *is_checked);
            checked.map(move |(dependency, _)| {
                let span = shift(&dependency.place.1, self.plans[file].piece_of(chunk).start);
                Dependency { place: (file, span), ..*dependency }
            })
        });
        let problems = unstratified(&placed.collect::<Vec<_>>());
        facts.is_stratified.set(problems.is_empty());
        problems
    }

    /// The dependencies of some chunks, with spans that count from the start of each one's piece.
    fn dependencies(&self, is_wanted: fn(&Kept) -> bool) -> impl Iterator<Item = &'a Dependency> {
        let wanted =
            self.caches.chunks(self.plans).map(|(.., kept)| kept).filter(move |kept| is_wanted(kept));
        wanted.flat_map(|kept| &kept.dependencies).map(|(dependency, _)| dependency)
    }
}
