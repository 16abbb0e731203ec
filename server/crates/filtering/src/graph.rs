//! The program in normal form, with its derived predicates numbered and sorted into components.

use std::ops::Range;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::memo::{Digest, Key, Splice, edited};
use crate::normal_form::{Mode, NormalRule, Read, Sort};
use crate::{Atom, Clause, Gate, Predicate, Program, Role, Rule};

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub clauses: Vec<LinkedClause>,
    pub rules: Vec<LinkedRule>,
    /// One for each rule.
    outlines: Vec<Outline>,
    pub predicates: Vec<Derived>,
    pub index: FxHashMap<Predicate, usize>,
    /// Readers come before what they read.
    pub components: Vec<Component>,
}

/// A clause, and the indices of its rules.
pub(crate) type LinkedClause = (Arc<Clause>, Range<usize>);

#[derive(Clone)]
pub(crate) struct LinkedRule {
    /// That of the normal form, which no other rule has.
    pub id: u64,
    pub normal: Arc<NormalRule>,
    pub clause: usize,
    /// Its index among the rules of its clause.
    position: u32,
    pub head: Option<usize>,
    /// The first rule of its component, and its own index there.
    pub place: (u32, u32),
    /// The sorts that its atoms had when it was normalised.
    sorts: Digest,
    /// The mode and the predicate of each of `normal.reads`.
    edges: SmallVec<[(Mode, u32); 3]>,
}

/// The predicates of a rule. Every analysis goes through those of all rules, so they lie in one row.
#[derive(Clone)]
struct Outline {
    head: Option<Predicate>,
    body: SmallVec<[Predicate; 3]>,
}

#[derive(Clone)]
pub(crate) struct Derived {
    pub predicate: Predicate,
    pub role: Role,
    pub component: usize,
    /// Its index among the component's members.
    pub member: usize,
    /// Whether some rule has it in a positive atom of its body proper.
    pub is_relied_on: bool,
}

/// Predicates that depend on each other, and their rules. An observer is one of its own, with no member.
#[derive(Clone, Default)]
pub(crate) struct Component {
    pub members: SmallVec<[usize; 2]>,
    pub rules: SmallVec<[usize; 2]>,
    pub recursive: bool,
}

impl Outline {
    fn new(rule: &Rule) -> Self {
        let mut body = SmallVec::new();
        rule.walk_atoms(&mut |atom| body.push(atom.predicate));
        Self { head: rule.head.as_ref().map(|head| head.predicate), body }
    }
}

impl LinkedRule {
    /// Not yet linked to anything.
    fn new(normal: NormalRule, sorts: Digest) -> Self {
        let edges = normal.reads.iter().map(|read| (read.mode, 0)).collect();
        Self {
            id: normal.id,
            normal: Arc::new(normal),
            clause: 0,
            position: 0,
            head: None,
            place: (0, 0),
            sorts,
            edges,
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = (Mode, usize)> {
        self.edges.iter().map(|(mode, target)| (*mode, *target as usize))
    }

    pub fn positive_targets(&self) -> impl Iterator<Item = usize> {
        self.edges().filter(|(mode, _)| *mode == Mode::Positive).map(|(_, target)| target)
    }

    pub fn reads(&self) -> impl Iterator<Item = (&Read, usize)> {
        self.normal.reads.iter().zip(self.edges().map(|(_, target)| target))
    }

    pub fn positive_reads(&self) -> impl Iterator<Item = (&Read, usize)> {
        self.reads().filter(|(read, _)| read.mode == Mode::Positive)
    }
}

impl Graph {
    /// Becomes the graph of this program, and keeps the normal forms that still hold.
    pub fn update(&mut self, program: &Program) -> Splice {
        let splice = self.replace_clauses(&program.clauses);
        let mut before: Vec<Option<LinkedRule>> =
            std::mem::take(&mut self.rules).into_iter().map(Some).collect();
        splice.apply(&mut before);
        self.number_predicates(program);
        let mut first = 0;
        for (_, rules) in &mut self.clauses {
            *rules = first..first + rules.len();
            first = rules.end;
        }
        let mut places = (self.clauses.iter().enumerate())
            .flat_map(|(clause, (_, rules))| rules.clone().map(move |rule| (clause, rule)));
        let link = |before| {
            let (clause, rule) = places.next().expect("each rule has a clause");
            self.link(program, clause, rule, before)
        };
        self.rules = before.into_iter().map(link).collect();
        self.find_components();
        self.open_the_baseless();
        splice
    }

    /// Looks only at the clauses between the first and the last that differ.
    fn replace_clauses(&mut self, clauses: &[Arc<Clause>]) -> Splice {
        let (old, new) = edited(&self.clauses, clauses, |(old, _), new| Arc::ptr_eq(old, new));
        let start =
            |clause: usize| self.clauses.get(clause).map_or(self.rules.len(), |(_, rules)| rules.start);
        let replaced = start(old.start)..start(old.end);

        let linked = new.iter().map(|clause| (clause.clone(), 0..clause.rules().len()));
        let gone: Vec<LinkedClause> = self.clauses.splice(old, linked).collect();
        let starts: FxHashMap<_, _> =
            gone.iter().map(|(clause, rules)| (Arc::as_ptr(clause), rules.start - replaced.start)).collect();
        let origins = new.iter().flat_map(|clause| {
            let start = starts.get(&Arc::as_ptr(clause));
            (0..clause.rules().len()).map(move |position| Some(start? + position))
        });
        self.outlines
            .splice(replaced.clone(), new.iter().flat_map(|clause| clause.rules()).map(Outline::new));
        Splice { origins: origins.collect(), replaced }
    }

    fn number_predicates(&mut self, program: &Program) {
        self.predicates.clear();
        self.index.clear();
        for predicate in self.outlines.iter().filter_map(|outline| outline.head) {
            self.index.entry(predicate).or_insert_with(|| {
                let role = program.roles.get(&predicate).copied().unwrap_or_default();
                self.predicates.push(Derived {
                    predicate,
                    role,
                    component: 0,
                    member: 0,
                    is_relied_on: false,
                });
                self.predicates.len() - 1
            });
        }
    }

    fn link(&self, program: &Program, clause: usize, index: usize, before: Option<LinkedRule>) -> LinkedRule {
        let input = |predicate: Predicate| match program.roles.get(&predicate) {
            Some(role) if role.immovable => Sort::Data,
            _ => Sort::Filter,
        };
        let (outline, mut key, mut targets) =
            (&self.outlines[index], Key::default(), SmallVec::<[u32; 8]>::new());
        for predicate in &outline.body {
            let target = self.index.get(predicate);
            targets.extend(target.map(|target| *target as u32));
            key.number(target.map_or_else(|| input(*predicate), |_| Sort::Derived) as u64);
        }
        let sorts = key.digest();
        let mut rule = before.filter(|rule| rule.sorts == sorts).unwrap_or_else(|| {
            let sort = |atom: &Atom| match self.index.contains_key(&atom.predicate) {
                true => Sort::Derived,
                false => input(atom.predicate),
            };
            let (clause, rules) = &self.clauses[clause];
            LinkedRule::new(
                NormalRule::new(&program.theory, &clause.rules()[index - rules.start], &sort),
                sorts,
            )
        });
        rule.position = (index - self.clauses[clause].1.start) as u32;
        (rule.clause, rule.head) = (clause, outline.head.map(|head| self.index[&head]));
        rule.edges.iter_mut().zip(targets).for_each(|((_, target), found)| *target = found);
        rule
    }

    fn find_components(&mut self) {
        self.components.clear();
        let mut dependencies = DiGraph::<(), ()>::with_capacity(self.predicates.len(), self.rules.len());
        for _ in &self.predicates {
            dependencies.add_node(());
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let Some(head) = rule.head else {
                self.components
                    .push(Component { rules: [index].into_iter().collect(), ..Component::default() });
                continue;
            };
            for (_, target) in rule.edges() {
                dependencies.add_edge(NodeIndex::new(head), NodeIndex::new(target), ());
            }
        }
        for nodes in kosaraju_scc(&dependencies).into_iter().rev() {
            nodes.iter().for_each(|node| self.predicates[node.index()].component = self.components.len());
            self.components.push(Component::default());
        }
        // Members are listed as the rules first define them, so equal rules give equal components.
        for (index, derived) in self.predicates.iter_mut().enumerate() {
            derived.member = self.components[derived.component].members.len();
            self.components[derived.component].members.push(index);
        }
        for (index, rule) in self.rules.iter().enumerate() {
            rule.positive_targets().for_each(|target| self.predicates[target].is_relied_on = true);
            let Some(component) = rule.head.map(|head| self.predicates[head].component) else { continue };
            self.components[component].rules.push(index);
            self.components[component].recursive |=
                rule.edges().any(|(_, target)| self.predicates[target].component == component);
        }
        for component in &self.components {
            for (position, rule) in (0..).zip(&component.rules) {
                self.rules[*rule].place = (component.rules[0] as u32, position);
            }
        }
    }

    /// A predicate whose rules are all recursive is taken to get its first facts from elsewhere.
    fn open_the_baseless(&mut self) {
        let mut has_base = vec![false; self.predicates.len()];
        for rule in &self.rules {
            let Some(head) = rule.head else { continue };
            has_base[head] |=
                !rule.edges().any(|(mode, target)| mode.is_monotone() && self.is_within(rule, target));
        }
        for (derived, has_base) in self.predicates.iter_mut().zip(has_base) {
            derived.role.open |= !has_base;
        }
    }

    /// Whether the predicate lies in the rule's own component.
    pub fn is_within(&self, rule: &LinkedRule, predicate: usize) -> bool {
        rule.head.is_some_and(|head| self.predicates[head].component == self.predicates[predicate].component)
    }

    /// The first rule of the predicate's component, and the predicate's index among the members.
    pub fn place(&self, predicate: usize) -> (usize, usize) {
        let Derived { component, member, .. } = self.predicates[predicate];
        (self.components[component].rules[0], member)
    }

    /// The rule as its clause has it.
    pub fn original(&self, rule: &LinkedRule) -> &Rule {
        &self.clauses[rule.clause].0.rules()[rule.position as usize]
    }

    pub fn body_predicates(&self, rule: usize) -> &[Predicate] {
        &self.outlines[rule].body
    }

    pub fn gate(&self, rule: &LinkedRule) -> &dyn Gate {
        self.clauses[rule.clause].0.gate()
    }

    /// Whether other rules have the same text.
    pub fn is_shared(&self, rule: &LinkedRule) -> bool {
        self.clauses[rule.clause].1.len() > 1
    }
}
