//! The passes that follow from what is pushed: what may be relied on, what each clause gains, and what stays unbounded.

use smallvec::SmallVec;

use super::{Direction, Passes};
use crate::algorithm2::drop_pushed_atoms;
use crate::guarantee::{Guarantee, Rewritten, guarantees};
use crate::instance::Instance;
use crate::{Cancelled, termination};

impl Passes<'_> {
    /// From the inputs up: what may be relied on. While nothing is pushed, nothing asks, so the work list waits.
    pub(super) fn guarantee(&mut self) -> Result<(), Cancelled> {
        let graph = self.graph;
        if self.agenda.pushed_into.is_empty() {
            return Ok(());
        }
        while let Some(id) = self.agenda.guarantee.next(graph, Direction::Upwards, self.cancelled)? {
            for (member, guarantee) in graph.components[id].members.iter().zip(self.guarantees_of(id)) {
                if !self.results.guarantees.change(*member, guarantee) {
                    continue;
                }
                for reader in
                    graph.readers(graph.predicates[*member].predicate).map(|rule| &graph.rules[rule])
                {
                    self.agenda.guarantee.extend(Some(reader.component).filter(|reader| *reader != id));
                    self.agenda.minimise.add(reader.clause);
                }
            }
        }
        Ok(())
    }

    fn guarantees_of(&self, component: usize) -> SmallVec<[Guarantee; 1]> {
        let (graph, results, component) = (self.graph, &*self.results, &self.graph.components[component]);
        let members = || component.members.iter().map(|member| &graph.predicates[*member]);
        if !members().any(|member| member.is_relied_on && !member.role.open) {
            return members().map(|_| Guarantee::default()).collect();
        }
        let rewritten = |id: &usize| {
            let (rule, written) = (results.rule(graph, *id), &results.solved[*id].written);
            let is_deleted = self.options.prune && results.is_prunable(graph, rule.clause);
            (!is_deleted).then(|| Rewritten { rule, written, filter: results.pushed(graph, rule.clause) })
        };
        let rules: SmallVec<[Rewritten; 4]> = component.rules.iter().filter_map(rewritten).collect();
        let filters: SmallVec<[_; 2]> =
            component.members.iter().map(|member| &results.filter(*member).0).collect();
        guarantees(self.theory, graph, component, &rules, &filters, &results.guarantees)
    }

    /// For each clause: the part of its pushed filter that does not hold already.
    pub(super) fn minimise(&mut self) -> Result<(), Cancelled> {
        let Self { theory, graph, results, agenda, cancelled, .. } = self;
        while let Some(id) = agenda.minimise.next(graph, Direction::Clauses, cancelled)? {
            let (linked, pushed) = (&graph.clauses[id], results.pushed(graph, id));
            let gain = (!pushed.is_top()).then(|| {
                let instance = |rule| Instance::new(rule, |target| results.guarantees[target].factors());
                let instances: Vec<Instance> =
                    linked.rules.iter().map(|rule| results.rule(graph, *rule)).map(instance).collect();
                drop_pushed_atoms(theory, &instances, pushed, linked.clause.gate())
            });
            if results.gains.change(id, gain.filter(|gain| !gain.is_top())) {
                agenda.runaways.extend(graph.rules_of(&linked.rules).map(|rule| rule.component));
            }
        }
        Ok(())
    }

    /// For each recursive component: the rules at which it grows without a bound.
    pub(super) fn find_runaways(&mut self) -> Result<(), Cancelled> {
        let Self { graph, results, agenda, cancelled, .. } = self;
        while let Some(id) = agenda.runaways.next(graph, Direction::Upwards, cancelled)? {
            let component = &graph.components[id];
            component.rules.iter().for_each(|rule| drop(results.runaways.take(*rule)));
            if component.recursive {
                for suspect in termination::suspects(graph, id, &|clause| results.gain(clause)) {
                    let rule = suspect.runaway.clause;
                    results.runaways[rule] = Some(Box::new(suspect));
                }
            }
        }
        Ok(())
    }
}
