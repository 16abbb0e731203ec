//! One round of a recursion: how a rule carries the arguments of one recursive atom to its head.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Flow, Growth};
use crate::{Atom, Comparison, Formula, Law, Literal, Predicate, Relation, Rule, Term, Test};

/// How a term's value relates to one argument of the recursive atom.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Unrelated,
    Same,
    Grows(Growth),
    Unknown,
}

/// The flows of a rule, if nothing in its body looks as if it could stop the recursion.
pub(super) fn flows(
    index: usize,
    rule: &Rule,
    gain: &Formula,
    is_recursive: &dyn Fn(Predicate) -> bool,
) -> Vec<Flow> {
    let Some(body) = Body::new(rule) else { return Vec::new() };
    let reads = body.atoms.iter().filter(|atom| is_recursive(atom.predicate));
    let steps = reads.filter_map(|read| Step::new(rule.head.as_ref()?, read, &body));
    steps.filter(Step::is_unguarded).flat_map(|step| step.flows(index, gain)).collect()
}

#[derive(Default)]
struct Body<'a> {
    atoms: Vec<&'a Atom>,
    /// Equations that give a variable its value. Each uses only variables that come before.
    definitions: Vec<(u32, &'a Term)>,
    conditions: Vec<&'a Literal>,
}

impl<'a> Body<'a> {
    /// `None` if it has a condition that is not known.
    fn new(rule: &'a Rule) -> Option<Self> {
        let (mut body, mut bound) = (Self::default(), FxHashSet::default());
        for literal in &rule.body {
            match literal {
                Literal::Atom(atom) => body.atoms.push(atom),
                Literal::Test(_) | Literal::Not(_) => body.conditions.push(literal),
                _ => return None,
            }
        }
        bound.extend(body.atoms.iter().flat_map(|atom| atom.arguments.iter()).flat_map(variables));
        while let Some((index, (variable, value))) = body
            .conditions
            .iter()
            .enumerate()
            .find_map(|(index, test)| Some((index, definition(test, &bound)?)))
        {
            bound.insert(variable);
            body.definitions.push((variable, value));
            body.conditions.remove(index);
        }
        // A variable that is still unbound stands for a term of which nothing is known.
        let mut is_known = true;
        for condition in body.conditions.iter().filter(|condition| matches!(condition, Literal::Test(_))) {
            condition.walk_terms(&mut |term| is_known &= variables(term).iter().all(|v| bound.contains(v)));
        }
        is_known.then_some(body)
    }

    /// The term that a variable was given, or else the term itself.
    fn resolve(&self, term: &'a Term) -> &'a Term {
        let value = self.definitions.iter().find(|(variable, _)| *term == Term::Var(*variable));
        value.map_or(term, |(_, value)| self.resolve(value))
    }
}

fn definition<'a>(literal: &'a Literal, bound: &FxHashSet<u32>) -> Option<(u32, &'a Term)> {
    let Literal::Test(Test::Compare(Comparison::Equal, [left, right])) = literal else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(name, value)| match name {
        Term::Var(name) if !bound.contains(name) && variables(value).iter().all(|v| bound.contains(v)) => {
            Some((*name, value))
        }
        _ => None,
    })
}

struct Step<'a> {
    head: &'a Atom,
    read: &'a Atom,
    body: &'a Body<'a>,
    /// For each argument of `read`: how the rule's variables relate to it.
    trends: Vec<FxHashMap<u32, Trend>>,
    /// The variables that may have another value in each round.
    changing: FxHashSet<u32>,
    /// The other atoms that mention those.
    joins: Vec<&'a Atom>,
}

impl<'a> Step<'a> {
    /// `None` if the atom matches only some facts, so that the next round may not find the last one's.
    fn new(head: &'a Atom, read: &'a Atom, body: &'a Body<'a>) -> Option<Self> {
        let mut step =
            Self { head, read, body, trends: vec![], changing: FxHashSet::default(), joins: vec![] };
        let mut carried = FxHashSet::default();
        for (position, argument) in read.arguments.iter().enumerate() {
            let mut trends = FxHashMap::default();
            match argument.unshifted() {
                (Term::Var(variable), offset) if carried.insert(*variable) => {
                    trends.insert(*variable, by_sign(-offset as f64));
                    for (name, value) in &body.definitions {
                        trends.insert(*name, trend(value, &trends));
                    }
                    let is_kept =
                        step.is_direct() && trend(&head.arguments[position], &trends) == Trend::Same;
                    step.changing.extend((!is_kept).then_some(*variable));
                }
                (Term::Any, _) => {}
                _ if step.is_direct()
                    && !argument.has_variables()
                    && head.arguments[position] == *argument => {}
                _ => return None,
            }
            step.trends.push(trends);
        }
        step.follow_joins(&carried);
        Some(step)
    }

    fn is_direct(&self) -> bool {
        self.head.predicate == self.read.predicate
    }

    fn follow_joins(&mut self, carried: &FxHashSet<u32>) {
        let mut others: Vec<&Atom> =
            self.body.atoms.iter().copied().filter(|atom| !std::ptr::eq(*atom, self.read)).collect();
        while let Some(index) =
            others.iter().position(|atom| atom.arguments.iter().any(|at| self.changes(at)))
        {
            let join = others.remove(index);
            self.changing.extend(join.arguments.iter().flat_map(variables).filter(|v| !carried.contains(v)));
            self.joins.push(join);
        }
        for (variable, value) in &self.body.definitions {
            self.changing.extend(self.changes(value).then_some(*variable));
        }
    }

    fn changes(&self, term: &Term) -> bool {
        term.any(&mut |term| matches!(term, Term::Var(variable) if self.changing.contains(variable)))
    }

    /// Whether this argument of the recursive atom must be found in another atom.
    fn is_joined(&self, position: usize) -> bool {
        let variable = self.read.arguments[position].unshifted().0;
        *variable != Term::Any && self.joins.iter().any(|join| join.arguments.contains(variable))
    }

    /// The joins that lead from one value to the next.
    fn along(&self) -> impl Iterator<Item = Predicate> {
        let leads_on =
            |join: &&&Atom| join.arguments.iter().filter(|argument| self.changes(argument)).count() > 1;
        self.joins.iter().filter(leads_on).map(|join| join.predicate)
    }

    /// The arguments of the only join that it leads from and to.
    fn edge(&self) -> Option<[usize; 2]> {
        let ([join], true) = (&self.joins[..], self.is_direct()) else { return None };
        let position =
            |term: &Term| join.arguments.iter().position(|other| other == term && self.changes(term));
        let mut pairs = self.read.arguments.iter().zip(self.head.arguments.iter());
        pairs.find_map(|(old, new)| Some([position(old)?, position(new)?]))
    }

    fn is_unguarded(&self) -> bool {
        let is_plain = |term: &Term| term.children().is_empty() || !self.changes(term);
        let lets_pass = |condition: &&Literal| {
            let mut changes = false;
            condition.walk_terms(&mut |term| changes |= self.changes(term));
            !changes || self.is_behind_the_counter(condition)
        };
        // A computed value that the next round looks up is a counter with a bound, which stops the others.
        let stays_free = |(position, argument): (usize, &Term)| {
            let is_copied = is_plain(self.body.resolve(argument));
            let grows = |source: usize| matches!(trend(argument, &self.trends[source]), Trend::Grows(_));
            match self.is_direct() {
                true => !self.is_joined(position) || (is_copied && self.changes(argument)),
                false => is_copied || self.sources().any(grows),
            }
        };
        (self.joins.is_empty() || self.along().next().is_some())
            && self.joins.iter().all(|join| join.arguments.iter().all(is_plain))
            && self.body.conditions.iter().all(lets_pass)
            && self.head.arguments.iter().enumerate().all(stays_free)
    }

    /// `N >= 0` does not stop a rule that counts `N` upwards.
    fn is_behind_the_counter(&self, condition: &Literal) -> bool {
        let Literal::Test(test @ Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), _)) =
            condition
        else {
            return false;
        };
        self.is_direct()
            && self.sources().any(|source| match trend(&self.head.arguments[source], &self.trends[source]) {
                Trend::Grows(Growth::Up) => self.bounds(test, source, Growth::Down),
                Trend::Grows(Growth::Down) => self.bounds(test, source, Growth::Up),
                _ => false,
            })
    }

    /// Whether the test keeps an argument of the recursive atom from growing in this way.
    fn bounds(&self, test: &Test, source: usize, growth: Growth) -> bool {
        let follows =
            |term: &Term| matches!(trend(term, &self.trends[source]), Trend::Same | Trend::Grows(_));
        let limits = |value: &Term, limit: &Term| follows(value) && !self.changes(limit);
        match (test, growth) {
            (Test::Compare(Comparison::Equal, [left, right]), _) => {
                limits(left, right) || limits(right, left)
            }
            (Test::Compare(Comparison::NotEqual, _), _) => false,
            (Test::Compare(_, [low, high]), Growth::Up) => limits(low, high),
            (Test::Compare(_, [low, high]), Growth::Down) => limits(high, low),
            _ => false,
        }
    }

    /// The arguments of the recursive atom that no other atom bounds.
    fn sources(&self) -> impl Iterator<Item = usize> {
        (0..self.trends.len()).filter(|position| !self.is_joined(*position))
    }

    fn flows(&self, rule: usize, gain: &Formula) -> Vec<Flow> {
        let mut flows = Vec::new();
        for source in self.sources() {
            let is_listed = |test: &Test| {
                let follows = |term: &Term| trend(term, &self.trends[source]) != Trend::Unrelated;
                matches!(test, Test::Holds(Relation::Input(_), true, terms) if terms.iter().any(follows))
            };
            let is_bounded = |growth: &Growth| {
                let stops = |test: &Test| is_listed(test) || self.bounds(test, source, *growth);
                gain.cases().iter().all(|case| case.iter().any(stops))
            };
            for (position, argument) in self.head.arguments.iter().enumerate() {
                let growth = match trend(argument, &self.trends[source]) {
                    Trend::Same => None,
                    Trend::Grows(growth) => Some(growth),
                    Trend::Unrelated | Trend::Unknown => continue,
                };
                flows.push(Flow {
                    rule,
                    from: (self.read.predicate, source),
                    to: (self.head.predicate, position),
                    growth,
                    along: self.along().collect(),
                    edge: self.edge(),
                    bounds: [Growth::Up, Growth::Down, Growth::Nesting]
                        .into_iter()
                        .filter(is_bounded)
                        .collect(),
                });
            }
        }
        flows
    }
}

fn trend(term: &Term, known: &FxHashMap<u32, Trend>) -> Trend {
    if let Term::Var(variable) = term {
        return known.get(variable).copied().unwrap_or(Trend::Unrelated);
    }
    let parts: Vec<Trend> = term.children().iter().map(|part| trend(part, known)).collect();
    // An amount that is not a constant is taken to be positive, as weights are.
    let amount = |index: usize| term.children()[index].magnitude().unwrap_or(1.0);
    match (term, &parts[..]) {
        _ if parts.iter().all(|part| *part == Trend::Unrelated) => Trend::Unrelated,
        (Term::Function(..), _) if parts.iter().any(|part| matches!(*part, Trend::Same | NESTS)) => NESTS,
        (Term::Apply(operator, _), &[left, right]) => match (operator.law, left, right) {
            (Law::Sum(_), _, Trend::Unrelated) => left.then(by_sign(amount(1))),
            (Law::Sum(_), Trend::Unrelated, _) => right.then(by_sign(amount(0))),
            (Law::Difference(_), _, Trend::Unrelated) => left.then(by_sign(-amount(1))),
            _ => Trend::Unknown,
        },
        _ => Trend::Unknown,
    }
}

const NESTS: Trend = Trend::Grows(Growth::Nesting);

impl Trend {
    fn then(self, next: Trend) -> Trend {
        match (self, next) {
            (Self::Same, only) | (only, Self::Same) => only,
            _ if self == next => self,
            _ => Self::Unknown,
        }
    }
}

fn by_sign(amount: f64) -> Trend {
    match amount {
        0.0 => Trend::Same,
        ..0.0 => Trend::Grows(Growth::Down),
        _ => Trend::Grows(Growth::Up),
    }
}

fn variables(term: &Term) -> Vec<u32> {
    let mut found = Vec::new();
    term.walk(&mut |term| {
        if let Term::Var(variable) = term {
            found.push(*variable);
        }
    });
    found
}
