//! The need pass, from the outputs down, and the share pass, which joins its results for each text.

use std::cell::RefCell;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use smallvec::SmallVec;

use super::{Direction, Passes};
use crate::algorithm1::{Solution, Solver, entering};
use crate::extensions::Extensions;
use crate::sizes::Sizes;
use crate::worth::LEAST_INSTANCES;
use crate::written::{Scale, Written};
use crate::{Cancelled, Formula, Predicate};

impl Passes<'_> {
    pub(super) fn need(&mut self) -> Result<(), Cancelled> {
        self.follow_largest();
        while let Some(id) = self.agenda.need.next(self.graph, Direction::Downwards, self.cancelled)? {
            let entering = entering(self.graph, id, |rule| &self.results.solved[rule].demands);
            let digest = Some(FixedState::default().hash_one(&entering));
            if self.agenda.solved_for[id] != digest {
                let solution = self.solve(id, &entering).inspect_err(|_| self.agenda.need.add(id))?;
                self.agenda.solved_for[id] = digest;
                self.record(id, solution);
            }
        }
        Ok(())
    }

    /// Lists the components in which a filter was weighed against the largest rule, if that has another size now.
    fn follow_largest(&mut self) {
        let Self { graph, sample, results, agenda, .. } = self;
        // All programs below this size are judged alike.
        let counts = |largest: &f64| *largest >= LEAST_INSTANCES && !sample.extents.is_empty();
        let largest = Some(agenda.largest_size()).filter(counts).unwrap_or(0.0);
        if std::mem::replace(&mut agenda.largest, largest) != largest {
            for (id, rule) in &graph.rules {
                let written = &results.solved[id].written;
                if written.needed && !(written.complete && written.filter.is_top()) {
                    agenda.solve_again(rule.component);
                }
            }
        }
    }

    /// Solves a component, and notes the predicates that it looked up.
    fn solve(&mut self, id: usize, entering: &[Vec<Formula>]) -> Result<Solution, Cancelled> {
        let Self { theory, graph, sample, options, cancelled, .. } = *self;
        let (component, inputs) = (&graph.components[id], RefCell::new(SmallVec::<[Predicate; 8]>::new()));
        let is_read = |predicate| {
            graph
                .rules_of(&component.rules)
                .flat_map(|rule| &rule.normal.reads)
                .any(|read| read.atom.predicate == predicate)
        };
        let extent = |predicate| {
            let derived = graph.index.get(&predicate);
            // The readers of a derived predicate follow its extent in any case.
            inputs.borrow_mut().extend((derived.is_none() || !is_read(predicate)).then_some(predicate));
            derived
                .map_or_else(|| sample.extents.get(&predicate), |id| self.agenda.extents[*id].as_ref())
                .cloned()
        };
        let sizes = Some(Sizes { extent: &extent, parameters: &sample.parameters, guesses: false });
        let sizes = sizes.filter(|_| !sample.extents.is_empty());
        let scale = Scale { theory, graph, options, sizes, largest: self.agenda.largest };
        let extensions = Extensions::new(theory, graph, &self.results.standings, &|_| false);
        let solver = Solver { theory, graph, extensions: &extensions, options, cancelled, scale: &scale };
        let solution = solver.solve(component, entering)?;
        let is_foreign = |other: &Predicate| {
            graph.index.get(other).is_none_or(|other| graph.predicates[*other].component != id)
        };
        for input in extensions.into_consulted().into_iter().filter(is_foreign).chain(inputs.into_inner()) {
            self.agenda.consulted_by.entry(input).or_default().insert(id as u32);
        }
        Ok(solution)
    }

    /// Stores a component's solution, and lists what depends on the parts of it that changed.
    fn record(&mut self, id: usize, solution: Solution) {
        let Self { graph, results, agenda, .. } = self;
        let component = &graph.components[id];
        agenda.guarantee.add(id);
        for (member, filter) in component.members.iter().zip(solution.filters) {
            results.filters[*member] = Some(filter);
        }
        for (&rule, solved) in component.rules.iter().zip(solution.rules) {
            let (linked, before) = (&graph.rules[rule], &results.solved[rule]);
            for (read, target) in linked.targets().enumerate() {
                if !graph.is_within(linked, target) && before.demands.get(read) != solved.demands.get(read) {
                    agenda.need.add(graph.predicates[target].component);
                }
            }
            let (old, new) = (&before.written, &solved.written);
            // What a rule enforces by itself is minimised against, and may have changed with its extension.
            let is_extended = before.extended.is_some() || solved.extended.is_some();
            // A shared text is judged within its first rule's component, which may be another one now.
            if is_extended
                || graph.is_shared(linked)
                || (old.needed, &old.filter) != (new.needed, &new.filter)
            {
                agenda.share.add(linked.clause);
            }
            results.solved[rule] = solved;
        }
    }

    /// For each text with several rules: a filter that is right for all of them.
    pub(super) fn share(&mut self) -> Result<(), Cancelled> {
        let Self { theory, graph, options, cancelled, .. } = *self;
        let Self { results, agenda, .. } = self;
        // Each rule has been weighed against the facts in sight, so only the shape of their union is left.
        let scale = Scale { theory, graph, options, sizes: None, largest: 0.0 };
        while let Some(clause) = agenda.share.next(graph, Direction::Clauses, cancelled)? {
            let rules = &graph.clauses[clause].rules;
            if rules.len() > 1 {
                let written = rules.iter().map(|rule| &results.solved[*rule].written);
                let shared = Written::shared(written, scale.writer(&graph.rules[rules[0]]));
                let is_same = results.shared.get(&clause).is_some_and(|old| old.filter == shared.filter);
                // Under pruning, the guarantees depend on whether the clause is needed as well.
                if !is_same || options.prune {
                    agenda.guarantee.extend(graph.rules_of(rules).map(|rule| rule.component));
                }
                results.shared.insert(clause, shared);
            }
            match results.pushed(graph, clause).is_top() {
                true => agenda.pushed_into.remove(&(clause as u32)),
                false => agenda.pushed_into.insert(clause as u32),
            };
            agenda.minimise.add(clause);
        }
        Ok(())
    }
}
