//! One round of a recursion: how a rule carries the arguments of one recursive atom to its head.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::flow::{Flow, GROWTHS, Growth};
use super::recursion::Recursion;
use super::trend::{Trend, by_sign, trend, unshifted};
use super::unfold::{Unfolded, with_offsets_in_atoms};
use crate::{Atom, Comparison, Formula, Literal, Predicate, Relation, Rule, Term, Test};

/// The flows of a rule, if nothing in its body looks as if it could stop the recursion.
pub(super) fn flows(index: usize, rule: &Rule, gain: &Formula, recursion: &Recursion) -> Vec<Flow> {
    let reads: Vec<&Atom> = recursion.reads(rule).map(|(_, read)| read).collect();
    let rule = with_offsets_in_atoms(rule, &reads);
    let from = |(read, _)| {
        let unfolded = Unfolded::new(&rule, read);
        let body = Body::new(&unfolded.rule)?;
        let step = Step::new(unfolded.rule.head.as_ref()?, unfolded.atom()?, &body, recursion)?;
        step.is_unguarded().then(|| step.flows(index, gain, &unfolded.fields))
    };
    recursion.reads(&rule).filter_map(from).flatten().collect()
}

struct Step<'a> {
    head: &'a Atom,
    read: &'a Atom,
    body: &'a Body<'a>,
    recursion: &'a Recursion<'a>,
    /// For each argument of `read`: how the rule's variables relate to it.
    trends: Vec<FxHashMap<u32, Trend>>,
    /// The variables that may have another value in each round.
    changing: FxHashSet<u32>,
    /// The other atoms that mention those.
    joins: Vec<&'a Atom>,
}

impl<'a> Step<'a> {
    /// `None` if the atom matches only some facts, so that the next round may not find the last one's.
    fn new(head: &'a Atom, read: &'a Atom, body: &'a Body<'a>, recursion: &'a Recursion<'a>) -> Option<Self> {
        let mut step = Self {
            head,
            read,
            body,
            recursion,
            trends: vec![],
            changing: FxHashSet::default(),
            joins: vec![],
        };
        let mut carried = FxHashSet::default();
        for (position, argument) in read.arguments.iter().enumerate() {
            let mut trends = FxHashMap::default();
            match unshifted(argument) {
                (Term::Var(variable), offset) if carried.insert(*variable) => {
                    trends.insert(*variable, by_sign(-offset));
                    for (name, value) in &body.definitions {
                        trends.insert(*name, trend(value, &trends));
                    }
                    let is_kept = match step.is_direct() {
                        true => trend(&head.arguments[position], &trends) == Trend::Same,
                        false => step.is_steady(read, position),
                    };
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

    /// A direct recursion tells by itself which arguments it keeps.
    fn is_steady(&self, atom: &Atom, position: usize) -> bool {
        !self.is_direct() && self.recursion.steady.contains(&(atom.predicate, position))
    }

    fn follow_joins(&mut self, carried: &FxHashSet<u32>) {
        let mut others: Vec<&Atom> =
            self.body.atoms.iter().copied().filter(|atom| !std::ptr::eq(*atom, self.read)).collect();
        self.follow_definitions();
        while let Some(index) =
            others.iter().position(|atom| atom.arguments.iter().any(|at| self.changes(at)))
        {
            let join = others.remove(index);
            if !self.keeps_pace(join) {
                self.joins.push(join);
            }
            for (position, argument) in join.arguments.iter().enumerate() {
                if !self.is_steady(join, position) {
                    self.changing.extend(argument.variables().into_iter().filter(|v| !carried.contains(v)));
                }
            }
        }
        self.follow_definitions();
    }

    fn follow_definitions(&mut self) {
        for (variable, value) in &self.body.definitions {
            self.changing.extend(self.changes(value).then_some(*variable));
        }
    }

    /// Whether the atom is part of the recursion, and gets each new value of the one counter that is looked up in it.
    /// With two, as in Pascal's triangle, their pairs may run out.
    fn keeps_pace(&self, atom: &Atom) -> bool {
        let fits = |(position, argument): (usize, &Term)| match self.changes(argument) {
            true => {
                matches!(unshifted(argument).0, Term::Var(_))
                    && self.recursion.is_unbounded((atom.predicate, position))
            }
            false => matches!(argument, Term::Var(_) | Term::Any),
        };
        (self.recursion.contains)(atom.predicate)
            && atom.arguments.iter().filter(|argument| self.changes(argument)).count() == 1
            && atom.arguments.iter().enumerate().all(fits)
    }

    fn changes(&self, term: &Term) -> bool {
        term.any(&mut |term| matches!(term, Term::Var(variable) if self.changing.contains(variable)))
    }

    /// Whether this argument of the recursive atom must be found in another atom.
    fn is_joined(&self, position: usize) -> bool {
        let variable = unshifted(&self.read.arguments[position]).0;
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
        let [join] = &self.joins[..] else { return None };
        let position =
            |term: &Term| join.arguments.iter().position(|other| other == term && self.changes(term));
        if !self.is_direct() {
            let mut new = self.head.arguments.iter().filter(|new| !self.read.arguments.contains(new));
            return Some([self.read.arguments.iter().find_map(position)?, new.find_map(position)?]);
        }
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

    /// A negated atom of the recursion itself is decided only after grounding, so it stops nothing.
    fn blockers(&self) -> Vec<Predicate> {
        let negated =
            self.body.negated.iter().filter(|atom| atom.arguments.iter().any(|at| self.changes(at)));
        negated
            .map(|atom| atom.predicate)
            .filter(|predicate| !(self.recursion.contains)(*predicate))
            .collect()
    }

    /// `fields` are those of [`Unfolded`]. One that grows counts for the term that holds it.
    fn flows(&self, rule: usize, gain: &Formula, fields: &[usize]) -> Vec<Flow> {
        let (mut flows, arity) = (Vec::new(), self.trends.len() - fields.len());
        for source in 0..self.trends.len() {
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
                let (from, to) = match source.checked_sub(arity) {
                    Some(field) if position == source && growth.is_some() => (fields[field], fields[field]),
                    None if position < self.head.predicate.arity as usize => (source, position),
                    _ => continue,
                };
                flows.push(Flow {
                    rule,
                    from: (self.read.predicate, from),
                    to: (self.head.predicate, to),
                    growth,
                    is_joined: self.is_joined(source),
                    along: self.along().collect(),
                    edge: self.edge(),
                    blockers: self.blockers(),
                    bounds: GROWTHS.into_iter().filter(is_bounded).collect(),
                });
            }
        }
        flows
    }
}
