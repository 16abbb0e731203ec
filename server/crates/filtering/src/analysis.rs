//! The result of an analysis, and the questions that it answers.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::algorithm1::{RuleSolution, Solution};
use crate::algorithm2::{Instance, drop_own_atoms, drop_pushed_atoms};
use crate::formula::TOP;
use crate::graph::{Graph, LinkedClause};
use crate::guarantee::Guarantees;
use crate::memo::Memo;
use crate::normal_form::{NormalRule, Sort};
use crate::written::Written;
use crate::{Atom, Editable, Formula, Mode, Predicate, Refusal, Rule, Runaway, Theory};

/// Clauses are named by their index in [`Program::clauses`](crate::Program::clauses).
pub struct Analysis {
    pub(crate) graph: Arc<Graph>,
    pub(crate) theory: Theory,
    pub(crate) solutions: Memo<Solution>,
    prune: bool,
    pub(crate) shared: Memo<Written>,
    pub(crate) guarantees: Guarantees,
    pub(crate) gains: Memo<Formula>,
    pub(crate) runaways: Memo<Vec<Runaway>>,
    narrowed: OnceLock<Vec<bool>>,
    /// For each predicate: the indices of each rule that reads it, and of that read.
    readers: OnceLock<Vec<SmallVec<[[u32; 2]; 2]>>>,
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
    pub(crate) fn new(graph: Arc<Graph>, theory: Theory, solutions: Memo<Solution>, prune: bool) -> Self {
        Self {
            graph,
            theory,
            solutions,
            prune,
            shared: Memo::default(),
            guarantees: Memo::default(),
            gains: Memo::default(),
            runaways: Memo::default(),
            narrowed: OnceLock::new(),
            readers: OnceLock::new(),
        }
    }

    pub(crate) fn solved(&self, rule: usize) -> &RuleSolution {
        let (first, position) = self.graph.rules[rule].place;
        &self.solutions[first as usize].rules[position as usize]
    }

    /// The derived predicates, in the order of their first rules.
    pub fn filters(&self) -> impl Iterator<Item = Filter<'_>> {
        (0..self.graph.predicates.len()).map(|index| self.filter_at(index))
    }

    /// `None` for an input.
    pub fn filter(&self, predicate: Predicate) -> Option<Filter<'_>> {
        self.graph.index.get(&predicate).map(|index| self.filter_at(*index))
    }

    fn filter_at(&self, index: usize) -> Filter<'_> {
        let derived = &self.graph.predicates[index];
        let (first, member) = self.graph.place(index);
        let (formula, approximate) = &self.solutions[first].filters[member];
        Filter {
            predicate: derived.predicate,
            formula,
            approximate: *approximate,
            open: derived.role.open,
            recursive: self.graph.components[derived.component].recursive,
            component: derived.component,
        }
    }

    /// Every read of a derived predicate, in the program's order.
    pub fn demands(&self) -> impl Iterator<Item = Demand<'_>> {
        let reads = |rule: usize| 0..self.graph.rules[rule].normal.reads.len();
        (0..self.graph.rules.len()).flat_map(move |rule| reads(rule).map(move |read| self.demand(rule, read)))
    }

    /// The reads of one predicate, in the program's order.
    pub fn demands_on(&self, predicate: Predicate) -> impl Iterator<Item = Demand<'_>> {
        let readers = self.readers.get_or_init(|| {
            let mut readers = vec![SmallVec::new(); self.graph.predicates.len()];
            for (index, rule) in (0..).zip(&self.graph.rules) {
                (0..).zip(rule.edges()).for_each(|(read, (_, target))| readers[target].push([index, read]));
            }
            readers
        });
        let reads = self.graph.index.get(&predicate).into_iter().flat_map(|index| &readers[*index]);
        reads.map(|[rule, read]| self.demand(*rule as usize, *read as usize))
    }

    fn demand(&self, rule: usize, index: usize) -> Demand<'_> {
        let (solved, rule) = (self.solved(rule), &self.graph.rules[rule]);
        let read = &rule.normal.reads[index];
        Demand {
            clause: rule.clause,
            head: rule.normal.head.as_ref().map(|head| head.predicate),
            atom: &read.atom,
            mode: read.mode,
            recursive: self.graph.is_within(rule, self.graph.index[&read.atom.predicate]),
            formula: &solved.demands[index],
            loss: solved.losses.iter().find(|(read, _)| *read == index).map(|(_, loss)| *loss),
        }
    }

    /// The rules at which a recursion counts or builds terms with nothing to bound it.
    pub fn runaways(&self) -> impl Iterator<Item = Runaway> {
        self.graph.components.iter().filter(|component| component.recursive).flat_map(|component| {
            let clause = |rule: &usize| self.graph.rules[component.rules[*rule]].clause;
            self.runaways[component.rules[0]].iter().map(move |runaway| Runaway {
                clause: clause(&runaway.clause),
                cycle: runaway.cycle.iter().map(clause).collect(),
                along: runaway.along.clone(),
                ..*runaway
            })
        })
    }

    /// The filter that the clause gains, or ⊤.
    pub fn gain(&self, clause: usize) -> &Formula {
        self.graph.clauses[clause].1.clone().next().map_or(&TOP, |first| &self.gains[first])
    }

    /// The clauses that have a rule for the predicate, in the program's order.
    #[doc(hidden)] // Internal: hover in `ide` calls it.
    pub fn clauses_for(&self, predicate: Predicate) -> Vec<usize> {
        let Some(&index) = self.graph.index.get(&predicate) else { return Vec::new() };
        let rules = self.graph.components[self.graph.predicates[index].component].rules.iter();
        let own = rules.map(|rule| &self.graph.rules[*rule]).filter(|rule| rule.head == Some(index));
        let mut clauses: Vec<usize> = own.map(|rule| rule.clause).collect();
        clauses.dedup();
        clauses
    }

    /// Why the clause gains less than its heads' filters.
    pub fn refusals(&self, clause: usize) -> impl Iterator<Item = &Refusal> {
        let rules = self.graph.clauses[clause].1.clone();
        let shared = (rules.len() > 1).then(|| &self.shared[rules.start]);
        rules.map(|rule| &self.solved(rule).written).chain(shared).flat_map(|written| &written.refusals)
    }

    /// Whether the clause can derive a fact that some output needs, or is observed itself.
    pub fn is_needed(&self, clause: usize) -> bool {
        let rules = self.graph.clauses[clause].1.clone();
        rules.is_empty() || rules.into_iter().any(|rule| self.solved(rule).written.needed)
    }

    /// Whether pruning was asked for and deletes this clause.
    pub fn is_deleted(&self, clause: usize) -> bool {
        self.prune && !self.is_needed(clause) && self.graph.clauses[clause].0.gate().can_delete()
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
        let rules = &self.graph.rules[self.graph.clauses[clause].1.clone()];
        let never =
            |rule: &NormalRule| self.theory.entails_given(&rule.own, &rule.defined, &Formula::bottom());
        !rules.is_empty() && rules.iter().all(|rule| never(&rule.normal))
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
        let rewriting = |(index, (clause, rules)): (usize, &LinkedClause)| {
            let (add, rules) = (self.gain(index).clone(), &self.graph.rules[rules.clone()]);
            // Only filters that this rewrite enforces are a reason to remove any of the user's text.
            let enforced = |target: usize| {
                narrowed[target].then(|| &self.guarantees.of(&self.graph, target).enforced).into_iter()
            };
            let instances: Vec<Instance> = rules.iter().map(|rule| Instance::new(rule, enforced)).collect();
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

    fn narrowed(&self) -> Vec<bool> {
        let mut narrowed = vec![false; self.graph.predicates.len()];
        for component in self.graph.components.iter().rev() {
            let changes = component.rules.iter().map(|rule| &self.graph.rules[*rule]).any(|rule| {
                !self.gain(rule.clause).is_top() || rule.edges().any(|(_, target)| narrowed[target])
            });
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
        let mut depends = vec![false; self.graph.components.len()];
        for (index, component) in self.graph.components.iter().enumerate().rev() {
            for rule in component.rules.iter().map(|rule| &self.graph.rules[*rule]) {
                let reads =
                    rule.reads().filter(|(_, target)| depends[self.graph.predicates[*target].component]);
                let (reads_it, negates_it) = reads.fold((false, false), |(_, negates), (read, _)| {
                    (true, negates || !read.mode.is_monotone())
                });
                depends[index] |= reads_it || index == start;
                if negates_it || index == start {
                    // A shared text gains a filter only if all of its rules do.
                    let siblings = &self.graph.rules[self.graph.clauses[rule.clause].1.clone()];
                    together.extend(
                        siblings.iter().flat_map(|rule| &rule.normal.head).map(|head| head.predicate),
                    );
                }
            }
        }
        together
    }
}
