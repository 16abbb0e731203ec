//! Finds recursions that count or build terms with nothing to bound them.
//!
//! Values flow from the positions of a recursive atom to those of its rule's head. A cycle of such flows
//! that only ever moves a value one way makes new facts for ever, unless something stops a rule on it.
//! Whatever might stop a rule is taken to do so, so this finds less than there is.

mod body;
mod flow;
mod recursion;
mod step;
mod trend;
mod unfold;

use rustc_hash::FxHashSet;

pub use self::flow::Growth;
pub(crate) use self::flow::cycle_of_each;
use self::flow::{Flow, GROWTHS, growing_cycles, unbounded_positions};
use self::recursion::Recursion;
pub use self::trend::is_product;
use crate::graph::Graph;
use crate::{Atom, Formula, Predicate, Rule, Term};

/// The rounds in which the unbounded positions are narrowed down. After them, every join counts as a bound.
const MAX_ROUNDS: usize = 4;

/// A rule at which one argument grows without a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runaway {
    pub clause: usize,
    pub predicate: Predicate,
    /// The argument of the head that grows.
    pub position: usize,
    pub growth: Growth,
    /// Each round follows a fact of these predicates, so it ends unless they have a cycle.
    pub along: Vec<Predicate>,
    /// If each round follows one fact: the arguments that it leads from and to.
    pub edge: Option<[usize; 2]>,
    /// The clauses that the value passes through.
    pub cycle: Vec<usize>,
    /// A clause on the cycle gains a filter that ends it.
    pub is_bounded_by_rewrite: bool,
}

impl Runaway {
    /// Whether these facts have a cycle that the recursion can follow.
    pub fn follows_a_cycle_in<'a>(&self, facts: impl IntoIterator<Item = &'a Atom>) -> bool {
        let (Some(edge), [predicate]) = (self.edge, &self.along[..]) else { return false };
        let facts = facts.into_iter().filter(|fact| fact.predicate == *predicate);
        let edges = facts.map(|fact| edge.map(|position| &fact.arguments[position]));
        let ground = edges.filter(|ends| !ends.iter().any(|end| end.has_variables()));
        cycle_of_each(&ground.collect::<Vec<_>>()).iter().any(Option::is_some)
    }
}

/// A runaway, with what the rules alone leave open about it.
#[doc(hidden)] // Internal: `ide` settles the doubt with what it knows of facts and guesses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suspect {
    pub runaway: Runaway,
    /// It ends if a negated atom of one of these predicates stops it.
    pub blockers: Vec<Predicate>,
    /// All that is known is that a recursive rule derives a value which its body does not give.
    pub invents: bool,
}

impl Suspect {
    pub fn is_in_doubt(&self) -> bool {
        self.invents || !self.blockers.is_empty()
    }
}

/// `gain` takes the id of a clause. In the result, `clause` and `cycle` hold the ids of rules, which outlast an edit.
pub(crate) fn suspects<'a>(
    graph: &Graph,
    component: usize,
    gain: &dyn Fn(usize) -> &'a Formula,
) -> Vec<Suspect> {
    let contains = |predicate: Predicate| {
        graph.index.get(&predicate).is_some_and(|id| graph.predicates[*id].component == component)
    };
    let ids = &graph.components[component].rules;
    let linked = graph.rules_of(ids).enumerate().filter(|(_, linked)| !linked.normal.too_wide);
    let rules: Vec<(usize, &Rule)> = linked.map(|(index, linked)| (index, graph.original(linked))).collect();
    let mut found: Vec<Suspect> = rules.iter().filter_map(|(index, rule)| invention(*index, rule)).collect();
    if rules.iter().any(|(_, rule)| computes(rule)) {
        let flows =
            flows(&rules, Recursion::new(&rules, &contains), &|index| gain(graph.rules[ids[index]].clause));
        found.extend(GROWTHS.into_iter().flat_map(|growth| growing(&flows, growth)));
    }
    // One for each rule, and one that the rewrite leaves if there is such.
    found.sort_by_key(|it| {
        (
            it.runaway.clause,
            it.invents,
            it.is_in_doubt(),
            it.runaway.is_bounded_by_rewrite,
            it.runaway.position,
        )
    });
    found.dedup_by_key(|it| it.runaway.clause);
    for Suspect { runaway, .. } in &mut found {
        runaway.cycle.iter_mut().chain([&mut runaway.clause]).for_each(|rule| *rule = ids[*rule]);
    }
    found
}

fn computes(rule: &Rule) -> bool {
    let mut found = false;
    rule.walk_terms(&mut |term| found |= !term.children().is_empty());
    found
}

/// The flows that nothing bounds. Two predicates can keep each other going, so all positions are first taken to
/// be unbounded, and those that then get no new values are struck off.
fn flows<'a>(
    rules: &[(usize, &Rule)],
    mut recursion: Recursion,
    gain: &dyn Fn(usize) -> &'a Formula,
) -> Vec<Flow> {
    let of = |rules: &[(usize, &Rule)], recursion: &Recursion| -> Vec<Flow> {
        rules.iter().flat_map(|(index, rule)| step::flows(*index, rule, gain(*index), recursion)).collect()
    };
    let (joining, linear): (Vec<_>, Vec<_>) =
        rules.iter().partition(|(_, rule)| recursion.reads(rule).count() > 1);
    let (mut flows, mut assumed) = (of(&linear, &recursion), of(&joining, &recursion));
    for round in 1..=MAX_ROUNDS {
        if assumed.is_empty() {
            break;
        }
        let unbounded = Some(unbounded_positions(flows.iter().chain(&assumed)));
        if unbounded == recursion.unbounded {
            break;
        }
        recursion.unbounded = if round < MAX_ROUNDS { unbounded } else { Some(FxHashSet::default()) };
        assumed = of(&joining, &recursion);
    }
    flows.extend(assumed);
    flows.sort_by_key(|flow| flow.rule);
    // A rule that looks a counter up in another atom runs out of values, as a running total does.
    let cycles = GROWTHS.into_iter().flat_map(|growth| growing_cycles(flows.iter(), growth)).flatten();
    let bounded: FxHashSet<usize> = cycles.filter(|flow| flow.is_joined).map(|flow| flow.rule).collect();
    flows.retain(|flow| !flow.is_joined && !bounded.contains(&flow.rule));
    flows
}

/// The cycles with this growth. One that a negation may stop counts only as a rule by itself, or for want of others.
fn growing(flows: &[Flow], growth: Growth) -> Vec<Suspect> {
    let mut found = Vec::new();
    for cycle in growing_cycles(flows.iter(), growth) {
        let mut parts = growing_cycles(cycle.iter().copied().filter(|flow| flow.blockers.is_empty()), growth);
        let loops = cycle.iter().filter(|flow| flow.from == flow.to && flow.growth.is_some());
        parts.extend(loops.filter(|flow| !flow.blockers.is_empty()).map(|flow| vec![*flow]));
        if parts.is_empty() {
            parts.push(cycle);
        }
        found.extend(parts.iter().filter_map(|part| blame(part, growth)));
    }
    found
}

/// Blames one rule of a cycle: the first that grows, unless another needs no cycle in the data.
fn blame(cycle: &[&Flow], growth: Growth) -> Option<Suspect> {
    let unbounded = cycle.iter().copied().filter(|flow| !flow.bounds.contains(&growth));
    let is_bounded_by_rewrite = growing_cycles(unbounded, growth).is_empty();
    let certain = growing_cycles(cycle.iter().copied().filter(|flow| flow.along.is_empty()), growth);
    let cycle = certain.first().map_or(cycle, Vec::as_slice);
    let blamed = cycle.iter().find(|flow| flow.growth.is_some())?;
    let all = |predicates: fn(&Flow) -> &[Predicate]| {
        let mut all: Vec<Predicate> = cycle.iter().flat_map(|flow| predicates(flow)).copied().collect();
        all.sort();
        all.dedup();
        all
    };
    let mut rules: Vec<usize> = cycle.iter().map(|flow| flow.rule).collect();
    rules.dedup();
    let mut edges = cycle.iter().filter(|flow| !flow.along.is_empty()).map(|flow| flow.edge);
    let shared_edge = edges.next().flatten().filter(|first| edges.all(|edge| edge == Some(*first)));
    let (predicate, position) = blamed.to;
    let runaway = Runaway {
        clause: blamed.rule,
        predicate,
        position,
        growth,
        along: all(|flow| &flow.along),
        edge: shared_edge.or(blamed.edge.filter(|_| blamed.from.0 == predicate)),
        cycle: rules,
        is_bounded_by_rewrite,
    };
    Some(Suspect { runaway, blockers: all(|flow| &flow.blockers), invents: false })
}

/// A suspect for a rule whose head has a variable that its body lacks.
fn invention(index: usize, rule: &Rule) -> Option<Suspect> {
    let is_new = |argument: &Term| {
        let mut is_given = false;
        let mut look = |term: &Term| is_given = is_given || term.any(&mut |part| part == argument);
        rule.body.iter().for_each(|literal| literal.walk_terms(&mut look));
        matches!(argument, Term::Var(_)) && !is_given
    };
    let head = rule.head.as_ref()?;
    let runaway = Runaway {
        clause: index,
        predicate: head.predicate,
        position: head.arguments.iter().position(is_new)?,
        growth: Growth::Nesting,
        along: Vec::new(),
        edge: None,
        cycle: vec![index],
        is_bounded_by_rewrite: false,
    };
    Some(Suspect { runaway, blockers: Vec::new(), invents: true })
}
