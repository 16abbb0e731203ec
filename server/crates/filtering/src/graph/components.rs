//! Keeps the components and their heights right after an edit, and looks only at the part that it can affect.
//!
//! The components whose rules changed are dissolved, and their predicates are *loose*. Only a loose predicate
//! has a new dependency, so each new cycle passes through one. All old dependencies lead downwards, so
//! a component that is no higher than the lowest dissolved one leads to nothing loose, and is not visited.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Component, Delta, Graph, LinkedRule};

/// Stands for the component of a predicate or rule that has none at present.
pub(super) const LOOSE: usize = usize::MAX;

/// The height of an observer, which nothing reads.
const OBSERVER: u32 = u32::MAX;

/// The loose predicates, each with its former height unless it is new.
#[derive(Default)]
pub(super) struct Loose(Vec<(usize, Option<u32>)>);

impl Loose {
    pub fn add_new(&mut self, predicate: usize) {
        self.0.push((predicate, None));
    }
}

impl Graph {
    /// Does nothing to a component that is dissolved already.
    pub(super) fn dissolve(&mut self, id: usize, loose: &mut Loose, delta: &mut Delta) {
        let Some(component) = self.components.try_remove(id) else { return };
        component.rules.iter().for_each(|rule| self.rules[*rule].component = LOOSE);
        component.members.iter().for_each(|member| self.predicates[*member].component = LOOSE);
        loose.0.extend(component.members.iter().map(|member| (*member, Some(component.height))));
        delta.gone_components.push(id);
    }

    /// Gives each loose predicate and each new observer a component.
    pub(super) fn find_components(&mut self, loose: Loose, delta: &mut Delta) {
        let mut moved = Vec::new();
        let region = self.region(loose);
        // The components come bottom first, so the heights of all that one reads are final.
        for nodes in kosaraju_scc(&region) {
            let members: SmallVec<[usize; 2]> = nodes.iter().map(|node| region[*node].0).collect();
            let id = match members.iter().any(|member| self.predicates[*member].component == LOOSE) {
                true => self.gather(members, delta),
                false => self.predicates[members[0]].component,
            };
            let height = self.renew_height(id);
            let before = nodes.iter().map(|node| region[*node]);
            moved.extend(
                before.filter(|(_, old)| old.is_some_and(|old| old != height)).map(|(member, _)| member),
            );
        }
        self.move_readers(moved);

        for &rule in &delta.new_rules {
            if self.rules[rule].head.is_none() {
                let observer = Component { rules: smallvec![rule], height: OBSERVER, ..Component::default() };
                self.rules[rule].component = self.components.insert(observer);
                delta.new_components.push(self.rules[rule].component);
            }
        }
    }

    /// The dependencies among the loose predicates and those that may lie on a cycle with one.
    /// Each predicate comes with its former height.
    fn region(&self, Loose(mut loose): Loose) -> DiGraph<(usize, Option<u32>), ()> {
        let lowest = loose.iter().filter_map(|(_, height)| *height).min().unwrap_or(OBSERVER);
        loose.retain(|(predicate, _)| self.predicates.contains(*predicate));
        let mut region = DiGraph::with_capacity(loose.len(), loose.len());
        let mut nodes: FxHashMap<usize, NodeIndex> =
            loose.into_iter().map(|node| (node.0, region.add_node(node))).collect();
        let mut next = 0;
        while let Some(&(predicate, _)) = region.node_weight(NodeIndex::new(next)) {
            for target in self.rules_of(&self.predicates[predicate].rules).flat_map(LinkedRule::targets) {
                let height = self.components.get(self.predicates[target].component).map(|lower| lower.height);
                if height.is_none_or(|height| height > lowest) {
                    let node = *nodes.entry(target).or_insert_with(|| region.add_node((target, height)));
                    region.add_edge(NodeIndex::new(next), node, ());
                }
            }
            next += 1;
        }
        region
    }

    /// Makes one component of these predicates, in the place of those that they were in.
    fn gather(&mut self, mut members: SmallVec<[usize; 2]>, delta: &mut Delta) -> usize {
        let mut rules = SmallVec::<[usize; 2]>::new();
        for &member in &members {
            self.dissolve(self.predicates[member].component, &mut Loose::default(), delta);
            let mut own = std::mem::take(&mut self.predicates[member].rules);
            own.sort_by_key(|rule| self.order_of(*rule));
            rules.extend_from_slice(&own);
            self.predicates[member].rules = own;
        }
        rules.sort_by_key(|rule| self.order_of(*rule));
        members.sort_by_key(|member| self.order_of(self.predicates[*member].rules[0]));

        let id = self.components.vacant_key();
        rules.iter().for_each(|rule| self.rules[*rule].component = id);
        for (position, member) in members.iter().enumerate() {
            (self.predicates[*member].component, self.predicates[*member].member) = (id, position);
        }
        for &member in &members {
            let is_base = |rule: &LinkedRule| {
                !rule.reads().any(|(read, target)| read.mode.is_monotone() && self.is_within(rule, target))
            };
            let has_base = self.rules_of(&self.predicates[member].rules).any(is_base);
            self.predicates[member].has_base = has_base;
            self.renew_role(member);
        }
        let recursive =
            self.rules_of(&rules).any(|rule| rule.targets().any(|target| self.is_within(rule, target)));
        delta.new_components.push(id);
        self.components.insert(Component { members, rules, recursive, height: 0 })
    }

    fn renew_height(&mut self, id: usize) -> u32 {
        let targets = self.rules_of(&self.components[id].rules).flat_map(LinkedRule::targets);
        let lower = targets.map(|target| self.predicates[target].component).filter(|lower| *lower != id);
        let height = lower.map(|lower| self.components[lower].height + 1).max().unwrap_or(0);
        self.components[id].height = height;
        height
    }

    /// Corrects the heights above the predicates whose height has changed, in the order of the old heights.
    fn move_readers(&mut self, mut moved: Vec<usize>) {
        let mut pending = BTreeSet::new();
        loop {
            for predicate in moved.drain(..) {
                let readers =
                    self.readers(self.predicates[predicate].predicate).map(|rule| &self.rules[rule]);
                let above = readers.filter(|rule| rule.head.is_some() && !self.is_within(rule, predicate));
                pending.extend(above.map(|rule| (self.components[rule.component].height, rule.component)));
            }
            let Some((before, id)) = pending.pop_first() else { return };
            if self.renew_height(id) != before {
                moved.extend_from_slice(&self.components[id].members);
            }
        }
    }
}
