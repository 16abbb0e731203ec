//! Traces the edges that a recursion follows back to the facts that they are copied or guessed from.

use dialects::form::Head;
use filtering::{Atom, Comparison, Literal, Predicate, Rule, Runaway, Term, Test};

use super::evidence::Evidence;
use crate::Model;

/// The rules that are examined for one recursion.
const MAX_RULES: usize = 32;

#[derive(Default)]
pub(super) struct Followed {
    /// Each fact of these predicates gives an edge, from and to these arguments.
    sources: Vec<(Predicate, [usize; 2])>,
    /// A rule links any two values of one set.
    links_any_pair: bool,
    pub is_guessed: bool,
}

enum Origin {
    Copy(Predicate, [usize; 2]),
    AnyPair,
}

impl Followed {
    pub fn new(predicate: Predicate, edge: [usize; 2], evidence: &Evidence) -> Self {
        let model = evidence.model;
        let (mut followed, mut budget) =
            (Self { sources: vec![(predicate, edge)], ..Self::default() }, MAX_RULES);
        for next in 0.. {
            let Some(&(predicate, edge)) = followed.sources.get(next) else { break };
            let clauses = model.analysis.clauses_for(predicate).into_iter().take(budget);
            for text in clauses.filter(|_| !evidence.is_special(predicate)).map(|it| model.rule(it).text) {
                budget -= 1;
                let rules = text.clause.rules().iter();
                for origin in rules.filter_map(|rule| origin(model, rule, predicate, edge)) {
                    followed.is_guessed |=
                        text.statements().iter().any(|it| matches!(it.head, Head::Guessed(_)));
                    match origin {
                        Origin::AnyPair => followed.links_any_pair = true,
                        Origin::Copy(source, edge) if followed.sources.contains(&(source, edge)) => {}
                        Origin::Copy(source, edge) => followed.sources.push((source, edge)),
                    }
                }
            }
        }
        followed
    }

    /// For a rule that follows a guessed edge and looks it up again, say for its weight: the guessed predicate, and
    /// the edges that both atoms have.
    pub fn beside_a_guess(runaway: &Runaway, evidence: &Evidence) -> Option<(Predicate, Self)> {
        let ([clause], [_, _]) = (&runaway.cycle[..], &runaway.along[..]) else { return None };
        let [rule] = evidence.model.rule(*clause).text.clause.rules() else { return None };
        let mut atoms = Vec::new();
        rule.walk_atoms(&mut |atom| atoms.push(atom));
        let read = atoms.remove(atoms.iter().position(|atom| atom.predicate == runaway.predicate)?);
        let (ends, [first, second]) =
            (read.arguments.iter().zip(rule.head.as_ref()?.arguments.iter()), &atoms[..])
        else {
            return None;
        };
        let links = ends.filter(|(old, new)| old != new).find_map(|(old, new)| {
            let link = |atom: &Atom| {
                let [from, to] = [old, new].map(|end| atom.arguments.iter().position(|it| it == end));
                is_plain(&atom.arguments).then_some((atom.predicate, [from?, to?]))
            };
            Some([link(first)?, link(second)?])
        })?;
        [[links[0], links[1]], [links[1], links[0]]].into_iter().find_map(|[(guess, edge), other]| {
            let guessed = Self::new(guess, edge, evidence);
            (guessed.is_guessed && (guessed.links_any_pair || guessed.sources.contains(&other)))
                .then(|| (guess, Self { is_guessed: true, ..Self::new(other.0, other.1, evidence) }))
        })
    }

    pub fn predicates(&self) -> impl Iterator<Item = Predicate> {
        self.sources.iter().map(|(predicate, _)| *predicate)
    }

    /// An input that is followed as it is may be meant to have no cycle, so only the program's own facts count then.
    pub fn has_cycle(&self, runaway: &Runaway, evidence: &mut Evidence) -> bool {
        let has_way_back =
            |(source, [from, to]): &(Predicate, [usize; 2])| self.sources.contains(&(*source, [*to, *from]));
        let has_cyclic_facts = |(source, edge): &(Predicate, [usize; 2])| {
            let (walk, facts) = (
                Runaway { along: vec![*source], edge: Some(*edge), ..runaway.clone() },
                evidence.facts(*source),
            );
            let mut instances: Vec<_> =
                facts.locations.iter().map(|at| self.is_guessed.then_some(at.file)).collect();
            instances.dedup();
            instances.into_iter().any(|instance| walk.follows_a_cycle_in(evidence.own(&facts, instance)))
        };
        self.links_any_pair
            || self.sources.iter().any(has_way_back)
            || self.sources.iter().any(has_cyclic_facts)
    }
}

fn is_plain(terms: &[Term]) -> bool {
    terms.iter().all(|term| matches!(term, Term::Var(_) | Term::Any))
}

/// Where the rule takes its edges from, unless it may leave out some, which could be those that close a cycle.
fn origin(model: &Model, rule: &Rule, predicate: Predicate, edge: [usize; 2]) -> Option<Origin> {
    let head = rule.head.as_ref().filter(|head| head.predicate == predicate)?;

    let ends = edge.map(|position| &head.arguments[position]);
    let (mut sets, mut links) = ([Vec::new(), Vec::new()], Vec::new());
    for literal in &rule.body {
        match literal {
            Literal::Atom(atom) => match ends.map(|end| atom.arguments.iter().position(|it| it == end)) {
                [Some(from), Some(to)] if is_plain(&atom.arguments) => {
                    links.push((atom.predicate, [from, to]))
                }
                [from, _] if atom.arguments.len() == 1 && ends.contains(&&atom.arguments[0]) => {
                    sets[usize::from(from.is_none())].push(atom.predicate);
                }
                _ => return None,
            },
            Literal::Not(atom) if !model.analysis.is_settled(atom.predicate) => {}
            Literal::Test(Test::Compare(Comparison::NotEqual, sides))
                if sides.iter().all(|it| ends.contains(&it)) => {}
            _ => return None,
        }
    }
    sets.iter_mut().for_each(|set| set.sort());
    match links[..] {
        _ if !is_plain(&head.arguments) || sets[0] != sets[1] => None,
        [(source, edge)] => Some(Origin::Copy(source, edge)),
        [] if !sets[0].is_empty() => Some(Origin::AnyPair),
        _ => None,
    }
}
