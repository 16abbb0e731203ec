//! The program in normal form, with its derived predicates sorted into components.
//!
//! Clauses, rules, derived predicates and components are named by ids, which outlast edits elsewhere.
//! `linking` follows an edit of the clauses, and `components` finds the cycles that it forms or breaks.

mod components;
mod linking;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use slab::Slab;
use smallvec::SmallVec;

pub(crate) use self::linking::Delta;
use crate::normal_form::{Mode, NormalRule, Read, Sort};
use crate::row::Row;
use crate::{Clause, Gate, Predicate, Role, Rule};

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub clauses: Row<LinkedClause>,
    pub rules: Slab<LinkedRule>,
    pub predicates: Slab<Derived>,
    /// The id of each derived predicate.
    pub index: FxHashMap<Predicate, usize>,
    pub components: Slab<Component>,
    /// The roles that the caller gave, without the default ones.
    pub roles: FxHashMap<Predicate, Role>,
    /// For each predicate, derived or not: the rules that have it in their body, in no order.
    readers: FxHashMap<Predicate, SmallVec<[u32; 4]>>,
}

#[derive(Clone)]
pub(crate) struct LinkedClause {
    pub clause: Arc<Clause>,
    pub rules: SmallVec<[usize; 2]>,
}

#[derive(Clone)]
pub(crate) struct LinkedRule {
    pub normal: NormalRule,
    pub clause: usize,
    /// Its index among the rules of its clause.
    position: usize,
    pub head: Option<usize>,
    pub component: usize,
    /// The predicate of each of `normal.reads`.
    targets: SmallVec<[u32; 4]>,
}

#[derive(Clone)]
pub(crate) struct Derived {
    pub predicate: Predicate,
    /// The caller's role. It is open too if all of the predicate's rules are recursive.
    pub role: Role,
    /// In the program's order.
    pub rules: SmallVec<[usize; 2]>,
    pub component: usize,
    /// Its index among the component's members.
    pub member: usize,
    /// Whether some rule has it in a positive atom of its body proper.
    pub is_relied_on: bool,
    /// Whether some rule for it needs no fact of its own component.
    has_base: bool,
}

/// Predicates that depend on each other, and their rules. An observer is one of its own, with no member.
#[derive(Clone, Default)]
pub(crate) struct Component {
    /// In the order of their first rules, so that equal rules give equal components.
    pub members: SmallVec<[usize; 2]>,
    /// In the program's order.
    pub rules: SmallVec<[usize; 2]>,
    pub recursive: bool,
    /// The length of the longest chain of components that it reads. An observer is higher than all others.
    pub height: u32,
}

impl LinkedClause {
    pub fn new(clause: Arc<Clause>) -> Self {
        Self { clause, rules: SmallVec::new() }
    }
}

impl LinkedRule {
    /// The normal form must have the same reads.
    pub fn with_normal_form(&self, normal: NormalRule) -> Self {
        Self { normal, targets: self.targets.clone(), ..*self }
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.targets.iter().map(|target| *target as usize)
    }

    pub fn reads(&self) -> impl Iterator<Item = (&Read, usize)> {
        self.normal.reads.iter().zip(self.targets())
    }

    pub fn positive_reads(&self) -> impl Iterator<Item = (&Read, usize)> {
        self.reads().filter(|(read, _)| read.mode == Mode::Positive)
    }
}

impl Graph {
    /// Whether the predicate lies in the rule's own component.
    pub fn is_within(&self, rule: &LinkedRule, predicate: usize) -> bool {
        rule.component == self.predicates[predicate].component
    }

    /// The clause at an index of the program.
    pub fn clause_at(&self, index: usize) -> &Clause {
        &self.clauses.at(index).clause
    }

    /// The rule as its clause has it.
    pub fn original(&self, rule: &LinkedRule) -> &Rule {
        &self.clauses[rule.clause].clause.rules()[rule.position]
    }

    pub fn gate(&self, rule: &LinkedRule) -> &dyn Gate {
        self.clauses[rule.clause].clause.gate()
    }

    /// Whether other rules have the same text.
    pub fn is_shared(&self, rule: &LinkedRule) -> bool {
        self.clauses[rule.clause].rules.len() > 1
    }

    /// The rules with these ids.
    pub fn rules_of<'a>(&'a self, ids: &'a [usize]) -> impl Iterator<Item = &'a LinkedRule> + Clone {
        ids.iter().map(|rule| &self.rules[*rule])
    }

    /// A key that sorts rules into the program's order.
    pub fn order_of(&self, rule: usize) -> (usize, usize) {
        let rule = &self.rules[rule];
        (self.clauses.index_of(rule.clause), rule.position)
    }

    /// The rules that have the predicate in their body, in no order.
    pub fn readers(&self, predicate: Predicate) -> impl Iterator<Item = usize> {
        self.readers.get(&predicate).into_iter().flatten().map(|rule| *rule as usize)
    }

    /// Each read of a derived predicate, as its rule and its index there, in the program's order.
    pub fn reads_of(&self, predicate: usize) -> impl Iterator<Item = (usize, usize)> {
        let mut readers: SmallVec<[usize; 4]> = self.readers(self.predicates[predicate].predicate).collect();
        readers.sort_unstable_by_key(|rule| self.order_of(*rule));
        readers.into_iter().flat_map(move |rule| {
            let reads = self.rules[rule].targets().enumerate();
            reads.filter(move |(_, target)| *target == predicate).map(move |(read, _)| (rule, read))
        })
    }

    /// All components with their ids, each after those that it reads.
    pub fn components_upwards(&self) -> Vec<(usize, &Component)> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_key(|(_, component)| component.height);
        components
    }

    /// A number that only this component has, and that is lower for a reader than for what it reads.
    /// Unlike an id, it depends on the program alone.
    pub fn number_of(&self, component: usize) -> usize {
        let Component { rules, height, .. } = &self.components[component];
        let (clause, position) = self.order_of(rules[0]);
        let depth = self.components.len() - *height as usize;
        let first_rule = clause.saturating_add(position.saturating_mul(self.clauses.len()));
        let room = usize::MAX / (self.components.len() + 1);
        depth * room + first_rule % room
    }

    pub fn role(&self, predicate: Predicate) -> Role {
        self.roles.get(&predicate).copied().unwrap_or_default()
    }

    pub fn sort(&self, predicate: Predicate) -> Sort {
        match self.index.contains_key(&predicate) {
            true => Sort::Derived,
            false if self.role(predicate).immovable => Sort::Data,
            false => Sort::Filter,
        }
    }

    /// A predicate whose rules are all recursive is taken to get its first facts from elsewhere.
    fn renew_role(&mut self, predicate: usize) {
        let role = self.role(self.predicates[predicate].predicate);
        let derived = &mut self.predicates[predicate];
        derived.role = Role { open: role.open || !derived.has_base, ..role };
    }
}
