//! The estimate pass, from the inputs up: how large each predicate and rule is.

use smallvec::SmallVec;

use super::{Agenda, Direction, Passes};
use crate::graph::Graph;
use crate::sizes::{Estimate, Sizes};
use crate::{Cancelled, Predicate, Sample};

impl Passes<'_> {
    /// Lists what depends on the difference between the facts in sight `before` and now.
    pub fn follow_sample(&mut self, before: &Sample) {
        let Self { graph, sample, agenda, .. } = self;
        if before.parameters != sample.parameters || before.extents.is_empty() != sample.extents.is_empty() {
            for (component, _) in &graph.components {
                agenda.estimate.add(component);
                agenda.solve_again(component);
            }
            return;
        }
        let changed = sample.extents.iter().filter(|(of, extent)| before.extents.get(of) != Some(extent));
        let gone = before.extents.iter().filter(|(of, _)| !sample.extents.contains_key(of));
        for (predicate, _) in changed.chain(gone) {
            match graph.index.get(predicate) {
                Some(derived) => agenda.estimate.add(graph.predicates[*derived].component),
                None => agenda.follow_extent(graph, *predicate, None),
            }
        }
    }

    /// While no fact is in sight, nothing reads the estimates, so their work list waits.
    pub(super) fn estimate(&mut self) -> Result<(), Cancelled> {
        let Self { graph, sample, agenda, cancelled, .. } = self;
        if sample.extents.is_empty() {
            return Ok(());
        }
        while let Some(id) = agenda.estimate.next(graph, Direction::Upwards, cancelled)? {
            let component = &graph.components[id];
            let lower = |predicate| match graph.index.get(&predicate) {
                Some(derived) if graph.predicates[*derived].component != id => {
                    agenda.extents[*derived].clone()
                }
                _ => sample.extents.get(&predicate).cloned(),
            };
            let members = component.members.iter().map(|member| &graph.predicates[*member]);
            let members: SmallVec<[_; 2]> =
                members.map(|member| (member.predicate, member.role.open)).collect();
            let rules: SmallVec<[_; 2]> =
                graph.rules_of(&component.rules).map(|rule| graph.original(rule)).collect();
            let sizes = Sizes { extent: &lower, parameters: &sample.parameters, guesses: false };
            let estimate = Estimate::new(&members, &rules, component.recursive, sizes);

            agenda.set_size(id, estimate.largest);
            for (member, extent) in component.members.iter().zip(estimate.extents) {
                if agenda.extents.change(*member, Some(extent)) {
                    agenda.follow_extent(graph, graph.predicates[*member].predicate, Some(id));
                }
            }
        }
        Ok(())
    }
}

impl Agenda {
    /// Lists what reads the extent of a predicate, which lies in the component `own` if it is derived.
    fn follow_extent(&mut self, graph: &Graph, predicate: Predicate, own: Option<usize>) {
        for reader in graph.readers(predicate).map(|rule| graph.rules[rule].component) {
            self.estimate.extend(Some(reader).filter(|reader| Some(*reader) != own));
            self.solve_again(reader);
        }
        self.consult_again(predicate);
    }

    /// Sizes are rounded, which keeps a small edit from changing the judgement of every other rule.
    pub(super) fn set_size(&mut self, component: usize, instances: f64) {
        // The bits of floats that are not negative are ordered as the floats are.
        let size = instances.log2().floor().exp2().to_bits();
        let before = std::mem::replace(&mut self.sizes[component], size);
        if size != 0 {
            *self.size_counts.entry(size).or_default() += 1;
        }
        if let Some(count) = self.size_counts.get_mut(&before) {
            *count -= 1;
            if *count == 0 {
                self.size_counts.remove(&before);
            }
        }
    }

    /// The rounded instances of the program's largest rule.
    pub(super) fn largest_size(&self) -> f64 {
        self.size_counts.last_key_value().map_or(0.0, |(size, _)| f64::from_bits(*size))
    }
}
