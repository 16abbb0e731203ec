//! Puts the derived predicates in an order in which filters can be pushed without closing a cycle.
//!
//! A predicate's *weight* is at least that of all that it reads, and a seed filters only heavier predicates.
//! So no seed depends on what it filters, not even through the other seeds of the same rewrite. Rules that
//! multiply facts add weight, so that it is the small predicates that filter the large ones.

use super::positive_atoms;
use crate::graph::{Component, Graph};
use crate::table::Table;
use crate::{Rule, Term};

/// The weight that a cross product adds, and the least that a recursion does. A join adds 1.
const PRODUCT: u32 = 4;

/// What is known of a derived predicate from the shape of all the rules below it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Standing {
    /// Facts alone decide it: no guess, no atom from outside and no cycle through negation reaches it.
    pub is_settled: bool,
    weight: u32,
}

impl Standing {
    /// The standing that all members of the component have, given those of the lower ones.
    pub fn of(graph: &Graph, component: &Component, lower: &Table<Standing>) -> Self {
        let members = || component.members.iter().map(|member| &graph.predicates[*member]);
        let mut is_settled = members().all(|member| !member.role.immovable);
        let (mut below, mut own) = (0, 0);
        for rule in graph.rules_of(&component.rules) {
            for (read, target) in rule.reads() {
                if graph.is_within(rule, target) {
                    is_settled &= read.mode.is_monotone();
                } else {
                    is_settled &= lower[target].is_settled;
                    below = below.max(lower[target].weight);
                }
            }
            graph.original(rule).walk_atoms(&mut |atom| is_settled &= !graph.role(atom.predicate).immovable);
            own = own.max(growth(graph.original(rule)));
        }
        if component.recursive {
            own = own.max(PRODUCT + members().map(|member| member.predicate.arity).max().unwrap_or(0));
        }
        Self { is_settled, weight: below + own }
    }

    pub fn is_lighter_than(self, other: Self) -> bool {
        self.weight < other.weight
    }

    /// Whether a recursion or a cross product may have made it much larger than the inputs.
    pub fn multiplies(self) -> bool {
        self.weight >= PRODUCT
    }
}

/// Whether the rule may derive more facts than its largest atom has.
pub(crate) fn multiplies(rule: &Rule) -> bool {
    growth(rule) > 0
}

/// How many more facts the rule may derive than its largest atom has, as a weight.
fn growth(rule: &Rule) -> u32 {
    let variables = |arguments: &[Term]| arguments.iter().flat_map(Term::variables).collect::<Vec<u32>>();
    let atoms: Vec<Vec<u32>> = positive_atoms(&rule.body).map(|atom| variables(&atom.arguments)).collect();
    let mut head = rule.head.as_ref().map(|head| variables(&head.arguments)).unwrap_or_default();
    head.retain(|variable| atoms.iter().any(|atom| atom.contains(variable)));
    let covers = |group: &Vec<u32>| head.iter().all(|variable| group.contains(variable));
    if atoms.is_empty() || atoms.iter().any(covers) {
        return 0;
    }
    let mut groups: Vec<Vec<u32>> = Vec::new();
    for mut group in atoms {
        let joined: Vec<_> =
            groups.extract_if(.., |other| other.iter().any(|it| group.contains(it))).collect();
        group.extend(joined.into_iter().flatten());
        groups.push(group);
    }
    if groups.iter().any(covers) { 1 } else { PRODUCT }
}
