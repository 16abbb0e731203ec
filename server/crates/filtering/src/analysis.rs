//! The result of an analysis, and the questions that it answers.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::algorithm2::{drop_own_atoms, drop_pushed_atoms};
use crate::graph::{Graph, LinkedClause, LinkedRule};
use crate::instance::Instance;
use crate::normal_form::{NormalRule, Sort};
use crate::passes::Results;
use crate::sizes::{Memo, Sample};
use crate::table::Table;
use crate::{Atom, Editable, Formula, Mode, Predicate, Refusal, Rule, Runaway, Suspect, Theory};

/// Clauses are named by their index in [`Program::clauses`](crate::Program::clauses).
pub struct Analysis {
    pub(crate) graph: Arc<Graph>,
    pub(crate) theory: Theory,
    pub(crate) results: Arc<Results>,
    pub(crate) sample: Arc<Sample>,
    /// What an [`Estimator`](crate::Estimator) has worked out.
    pub(crate) typical: Memo,
    prune: bool,
    /// By predicate: see [`Self::is_narrowed`].
    narrowed: OnceLock<Table<bool>>,
}

/// What is known of a derived predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter<'a> {
    pub predicate: Predicate,
    /// `flt(p)`, over the predicate's positions.
    pub formula: &'a Formula,
    /// Algorithm 1 ran out of budget, and CASF finished the work.
    pub approximate: bool,
    pub open: bool,
    pub recursive: bool,
    /// Equal for predicates that depend on each other, and lower for a reader than for what it reads.
    pub component: usize,
}

/// What one atom asks of its predicate.
#[derive(Clone, Copy, Debug)]
pub struct Demand<'a> {
    pub clause: usize,
    /// The head of the rule that the atom stands in.
    pub head: Option<Predicate>,
    pub atom: &'a Atom,
    pub mode: Mode,
    /// Whether the head and the atom's predicate depend on each other.
    pub recursive: bool,
    /// Over the predicate's positions. It is ⊥ if the atom did not widen the filter.
    pub formula: &'a Formula,
    pub loss: Option<Loss>,
}

/// Why an atom asks for more than its head's filter and its rule's own would suggest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// The rule exceeds [`MAX_WIDTH`](crate::MAX_WIDTH).
    TooWide,
    /// The recursion's finite vocabulary could not say the exact demand.
    Rounded,
    /// It is negated or nested on a cycle, so it matters whether or not its head does.
    OnCycle,
    /// It is negated or nested, and the rule's text cannot take all of the head's filter.
    Unwritten,
    /// It is negated or nested in a rule that is kept although nothing needs it.
    Kept,
}

/// An admissible rewriting of one clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewriting {
    pub clause: usize,
    /// Over the clause's variables; ⊤ if there is nothing to add.
    pub add: Formula,
    /// Indices of body literals, in ascending order.
    pub remove: Vec<usize>,
}

impl Analysis {
    pub(crate) fn new(
        graph: Arc<Graph>,
        theory: Theory,
        results: Arc<Results>,
        sample: Arc<Sample>,
        prune: bool,
    ) -> Self {
        Self { graph, theory, results, sample, typical: Memo::default(), prune, narrowed: OnceLock::new() }
    }

    /// The ids of the rules of these clauses, in the program's order.
    fn rules_in(&self, clauses: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        clauses.flat_map(|clause| self.graph.clauses.at(clause).rules.iter().copied())
    }

    fn all_rules(&self) -> impl Iterator<Item = usize> {
        self.rules_in(0..self.graph.clauses.len())
    }

    /// The index of the clause that a rule belongs to.
    fn clause_of(&self, rule: usize) -> usize {
        self.graph.clauses.index_of(self.graph.rules[rule].clause)
    }

    /// The derived predicates, in the order of their first rules.
    pub fn filters(&self) -> impl Iterator<Item = Filter<'_>> {
        let first_defined = |rule: usize| {
            self.graph.rules[rule].head.filter(|head| self.graph.predicates[*head].rules[0] == rule)
        };
        self.all_rules().filter_map(first_defined).map(|head| self.filter_of(head))
    }

    /// `None` for an input.
    pub fn filter(&self, predicate: Predicate) -> Option<Filter<'_>> {
        self.graph.index.get(&predicate).map(|id| self.filter_of(*id))
    }

    fn filter_of(&self, id: usize) -> Filter<'_> {
        let (derived, (formula, approximate)) = (&self.graph.predicates[id], self.results.filter(id));
        Filter {
            predicate: derived.predicate,
            formula,
            approximate: *approximate,
            open: derived.role.open,
            recursive: self.graph.components[derived.component].recursive,
            component: self.graph.number_of(derived.component),
        }
    }

    /// Whether facts alone decide the predicate: no guess, atom from outside or cycle through negation reaches it.
    #[doc(hidden)] // Internal: the laws in `ide` ask it.
    pub fn is_settled(&self, predicate: Predicate) -> bool {
        let derived = self.graph.index.get(&predicate);
        derived.map_or(!self.graph.role(predicate).immovable, |id| self.results.standings[*id].is_settled)
    }

    /// Whether the two predicates depend on each other. A recursive one depends on itself.
    #[doc(hidden)] // Internal: the laws in `ide` ask it.
    pub fn are_recursive(&self, first: Predicate, second: Predicate) -> bool {
        let component = |it| self.graph.index.get(&it).map(|id| self.graph.predicates[*id].component);
        component(first)
            .is_some_and(|own| Some(own) == component(second) && self.graph.components[own].recursive)
    }

    /// Every read of a derived predicate, in the program's order.
    pub fn demands(&self) -> impl Iterator<Item = Demand<'_>> {
        let reads = |rule: usize| 0..self.graph.rules[rule].normal.reads.len();
        self.all_rules().flat_map(move |rule| reads(rule).map(move |read| self.demand(rule, read)))
    }

    /// The reads of one predicate, in the program's order.
    pub fn demands_on(&self, predicate: Predicate) -> impl Iterator<Item = Demand<'_>> {
        let reads = self.graph.index.get(&predicate).into_iter().flat_map(|id| self.graph.reads_of(*id));
        reads.map(|(rule, read)| self.demand(rule, read))
    }

    fn demand(&self, id: usize, index: usize) -> Demand<'_> {
        let (solved, rule) = (&self.results.solved[id], &self.graph.rules[id]);
        let read = &rule.normal.reads[index];
        Demand {
            clause: self.clause_of(id),
            head: rule.normal.head.as_ref().map(|head| head.predicate),
            atom: &read.atom,
            mode: read.mode,
            recursive: self.graph.is_within(rule, self.graph.index[&read.atom.predicate]),
            formula: &solved.demands[index],
            loss: solved.losses.iter().find(|(read, _)| *read == index).map(|(_, loss)| *loss),
        }
    }

    /// The rules at which a recursion counts or builds terms with nothing to bound it, in the program's order.
    pub fn runaways(&self) -> impl Iterator<Item = Runaway> {
        self.suspects_in(0..self.graph.clauses.len()).filter(|it| !it.is_in_doubt()).map(|it| it.runaway)
    }

    /// Internal to rulesift. The [`Self::runaways`] at these clauses, and the recursions there that may be such.
    #[doc(hidden)]
    pub fn suspects_in(&self, clauses: Range<usize>) -> impl DoubleEndedIterator<Item = Suspect> {
        self.rules_in(clauses).filter_map(|rule| self.results.runaways[rule].as_deref()).map(|suspect| {
            let mut suspect = suspect.clone();
            let Runaway { clause, cycle, .. } = &mut suspect.runaway;
            cycle.iter_mut().chain([clause]).for_each(|rule| *rule = self.clause_of(*rule));
            suspect
        })
    }

    /// The filter that the clause gains, or ⊤.
    pub fn gain(&self, clause: usize) -> &Formula {
        self.results.gain(self.graph.clauses.id_at(clause))
    }

    /// The clauses that have a rule for the predicate, in the program's order.
    #[doc(hidden)] // Internal: hover in `ide` calls it.
    pub fn clauses_for(&self, predicate: Predicate) -> Vec<usize> {
        let rules =
            self.graph.index.get(&predicate).into_iter().flat_map(|id| &self.graph.predicates[*id].rules);
        let mut clauses: Vec<usize> = rules.map(|rule| self.clause_of(*rule)).collect();
        clauses.dedup();
        clauses
    }

    /// Why the clause gains less than its heads' filters.
    pub fn refusals(&self, clause: usize) -> impl Iterator<Item = &Refusal> {
        let own = self.rules_in(clause..clause + 1).map(|rule| &self.results.solved[rule].written);
        own.chain(self.results.shared.get(&self.graph.clauses.id_at(clause)))
            .flat_map(|written| &written.refusals)
    }

    /// Whether the clause can derive a fact that some output needs, or is observed itself.
    pub fn is_needed(&self, clause: usize) -> bool {
        self.results.is_needed(&self.graph, self.graph.clauses.id_at(clause))
    }

    /// Whether pruning was asked for and deletes this clause.
    pub fn is_deleted(&self, clause: usize) -> bool {
        self.prune && self.results.is_prunable(&self.graph, self.graph.clauses.id_at(clause))
    }

    /// Whether some output may need this fact.
    pub fn needs(&self, fact: &Atom) -> bool {
        self.filter(fact.predicate).is_none_or(|filter| {
            let cases = filter.formula.substitute(&fact.arguments);
            cases.cases().iter().any(|case| self.theory.is_satisfiable(case, &[]))
        })
    }

    /// Whether the rule's own filters contradict each other.
    pub fn is_contradictory(&self, clause: usize) -> bool {
        let rules = &self.graph.clauses.at(clause).rules;
        let never =
            |rule: &NormalRule| self.theory.entails_given(&rule.own, &rule.defined, &Formula::bottom());
        !rules.is_empty() && self.graph.rules_of(rules).all(|rule| never(&rule.normal))
    }

    /// Whether the clause's own tests entail the filters of its heads.
    #[doc(hidden)] // Internal: the hints in `ide` ask it.
    pub fn tests_its_filter(&self, clause: usize) -> bool {
        let tests_it = |rule: &NormalRule| {
            let needed = |head: &Atom| Some(self.filter(head.predicate)?.formula.substitute(&head.arguments));
            let needed = rule.head.as_ref().and_then(needed);
            needed.is_none_or(|needed| self.theory.entails_given(&rule.own, &rule.defined, &needed))
        };
        self.graph.rules_of(&self.graph.clauses.at(clause).rules).all(|rule| tests_it(&rule.normal))
    }

    /// The paper's `rep` of a formula over this many positions.
    pub fn canonical(&self, formula: &Formula, arity: u32) -> Formula {
        self.theory.canonical(formula, arity)
    }

    /// An equivalent formula in which no test follows from the others, for people to read.
    pub fn simplify(&self, formula: &Formula) -> Formula {
        let possible = formula.cases().iter().filter(|case| self.theory.is_satisfiable(*case, &[]));
        let formula = &Formula::new(possible.cloned().collect());
        if formula.is_bottom() {
            return formula.clone();
        }
        let empty = NormalRule::new(&self.theory, &Rule { head: None, body: Vec::new() }, &|_| Sort::Data);
        drop_pushed_atoms(
            &self.theory,
            &[Instance { rule: &empty, guaranteed: Vec::new(), guarantors: Vec::new() }],
            formula,
            &Editable,
        )
    }

    /// The admissible rewriting of the program: an entry for each clause that changes.
    pub fn rewritings(&self, keep_filters: bool) -> Vec<Rewriting> {
        let narrowed = self.narrowed.get_or_init(|| self.narrowed());
        let rewriting = |(index, LinkedClause { clause, rules }): (usize, &LinkedClause)| {
            let add = self.gain(index).clone();
            // Only filters that this rewrite enforces are a reason to remove any of the user's text.
            let enforced = |target: usize| {
                narrowed[target].then(|| &self.results.guarantees[target].enforced).into_iter()
            };
            let instances: Vec<Instance> =
                self.graph.rules_of(rules).map(|rule| Instance::new(rule, enforced)).collect();
            let is_affected =
                !add.is_top() || instances.iter().any(|instance| !instance.guaranteed.is_empty());
            let remove = match is_affected && !keep_filters && self.is_needed(index) {
                true => drop_own_atoms(&self.theory, clause, &instances, &add),
                false => Vec::new(),
            };
            (!add.is_top() || !remove.is_empty()).then_some(Rewriting { clause: index, add, remove })
        };
        self.graph.clauses.iter().enumerate().filter_map(rewriting).collect()
    }

    /// Whether a rule for the predicate, or for something that it depends on, gains a filter.
    pub fn is_narrowed(&self, predicate: Predicate) -> bool {
        self.graph
            .index
            .get(&predicate)
            .is_some_and(|index| self.narrowed.get_or_init(|| self.narrowed())[*index])
    }

    fn narrowed(&self) -> Table<bool> {
        let mut narrowed = Table::default();
        for (_, component) in self.graph.components_upwards() {
            let changes = |rule: &LinkedRule| {
                !self.results.gain(rule.clause).is_top() || rule.targets().any(|target| narrowed[target])
            };
            let changes = self.graph.rules_of(&component.rules).any(changes);
            component.members.iter().for_each(|member| narrowed[*member] = changes);
        }
        narrowed
    }

    /// The predicates whose rules must be editable for `predicate` to get its filter: its component,
    /// and the heads of rules that negate or aggregate something that depends on it.
    pub fn must_change_with(&self, predicate: Predicate) -> FxHashSet<Predicate> {
        let mut together = FxHashSet::default();
        let Some(&start) = self.graph.index.get(&predicate) else { return together };
        let start = self.graph.predicates[start].component;
        let mut depends = Table::<bool>::default();
        for (id, component) in self.graph.components_upwards() {
            for rule in self.graph.rules_of(&component.rules) {
                let reads =
                    rule.reads().filter(|(_, target)| depends[self.graph.predicates[*target].component]);
                let (reads_it, negates_it) = reads.fold((false, false), |(_, negates), (read, _)| {
                    (true, negates || !read.mode.is_monotone())
                });
                depends[id] |= reads_it || id == start;
                if negates_it || id == start {
                    // A shared text gains a filter only if all of its rules do.
                    let siblings = self.graph.rules_of(&self.graph.clauses[rule.clause].rules);
                    together.extend(siblings.flat_map(|rule| &rule.normal.head).map(|head| head.predicate));
                }
            }
        }
        together
    }
}
