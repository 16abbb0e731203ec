//! Runs existential rules on a few facts, to see whether each value that they invent calls for another.
//!
//! Such a rule applies only where no facts satisfy its heads yet, so a cycle among the rules proves nothing. This is
//! the restricted chase, with the other rules first, started from the body of the suspected rule.

use filtering::{Atom, Literal, Predicate, Runaway, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::Evidence;
use crate::Model;

/// The rules that the suspected one may depend on.
const MAX_RULES: usize = 48;

/// The facts that one run tries to match.
const MAX_STEPS: usize = 40_000;

/// A rule that applies in this many rounds to what came of its own body is taken to go on for ever.
const ROUNDS: usize = 4;

/// The value of each variable.
type Match = FxHashMap<u32, Term>;

struct Rule<'a> {
    heads: Vec<&'a Atom>,
    body: Vec<&'a Atom>,
    invented: Vec<u32>,
    /// It has only positive atoms, over variables and constants.
    is_plain: bool,
}

enum Outcome {
    Ends,
    GoesOn,
    OutOfSteps,
    /// A rule that is not plain may apply.
    Unknown,
}

pub(super) fn is_endless(runaway: &Runaway, evidence: &mut Evidence) -> bool {
    let model = evidence.model;
    let suspect = Rule::new(model, runaway.clause);
    let is_recursive = |atom: &&Atom| model.analysis.are_recursive(runaway.predicate, atom.predicate);
    if suspect.invented.is_empty() || !suspect.body.iter().any(is_recursive) || !evidence.may_inquire() {
        return false;
    }
    let Some((rules, predicates)) = rules_behind(model, runaway.clause) else { return false };
    let given: Vec<Option<Vec<Atom>>> = predicates.iter().map(|it| evidence.all_facts(*it)).collect();
    let chase = |start: &[&Atom], rounds: usize| {
        let mut chase = Chase::default();
        for fact in given.iter().flatten().flatten().chain(start.iter().copied()) {
            chase.add(fact.clone());
        }
        chase.run(&rules, rounds)
    };
    // The variables of the body serve as values that occur nowhere else.
    matches!(chase(&suspect.body, ROUNDS), Outcome::GoesOn)
        && (given.contains(&None) || !matches!(chase(&[], 2 * ROUNDS), Outcome::Ends))
}

/// The rule with this index and then all that it depends on, with their predicates.
fn rules_behind(model: &Model, clause: usize) -> Option<(Vec<Rule<'_>>, Vec<Predicate>)> {
    let (mut clauses, mut rules, mut predicates) = (vec![clause], Vec::new(), Vec::new());
    while let Some(clause) = clauses.get(rules.len()) {
        let rule = Rule::new(model, *clause);
        for atom in rule.heads.iter().chain(&rule.body) {
            if !predicates.contains(&atom.predicate) {
                predicates.push(atom.predicate);
                let found = model.analysis.clauses_for(atom.predicate).into_iter().take(MAX_RULES + 1);
                let new: Vec<usize> = found.filter(|it| !clauses.contains(it)).collect();
                clauses.extend(new);
            }
        }
        rules.push(Some(rule).filter(|_| clauses.len() <= MAX_RULES)?);
    }
    Some((rules, predicates))
}

impl<'a> Rule<'a> {
    fn new(model: &'a Model, clause: usize) -> Self {
        let at = model.rule(clause);
        let literals = at.text.clause.rules().first().map_or(&[][..], |rule| &rule.body);
        let body: Vec<&Atom> = (literals.iter())
            .filter_map(|literal| if let Literal::Atom(atom) = literal { Some(atom) } else { None })
            .collect();
        let spellings = at.text.spellings.iter();
        let existential =
            spellings.filter(|(_, span)| model.program.notation.is_existential(&at.source[span.clone()]));
        let invented: Vec<u32> = existential.flat_map(|(term, _)| term.variables()).collect();
        let is_known = |term: &Term| match term {
            Term::Var(it) => {
                invented.contains(it) || at.text.variables.get(*it as usize).is_some_and(Option::is_some)
            }
            _ => term.children().is_empty(),
        };
        let heads: Vec<&Atom> = at.heads().collect();
        let is_plain = body.len() == literals.len()
            && heads.iter().chain(&body).all(|atom| atom.arguments.iter().all(is_known));
        Self { heads, body, invented, is_plain }
    }
}

#[derive(Default)]
struct Chase {
    facts: FxHashMap<Predicate, Vec<Atom>>,
    known: FxHashSet<(Predicate, std::sync::Arc<[Term]>)>,
    nulls: u32,
    steps: usize,
}

impl Chase {
    /// Runs until the first of the rules has applied in this many rounds.
    fn run(&mut self, rules: &[Rule], mut rounds: usize) -> Outcome {
        while self.steps < MAX_STEPS {
            let mut has_grown = false;
            for is_existential in [false, true] {
                let kind =
                    rules.iter().enumerate().filter(|(_, rule)| rule.invented.is_empty() != is_existential);
                let due: Vec<_> =
                    kind.map(|(index, rule)| (index, self.matches(&rule.body, Match::default()))).collect();
                for (index, matches) in due.into_iter().filter(|(_, matches)| !matches.is_empty()) {
                    if !rules[index].is_plain {
                        return Outcome::Unknown;
                    }
                    let applied = matches.into_iter().map(|found| self.apply(&rules[index], found));
                    let is_applied = applied.filter(|is_applied| *is_applied).count() > 0;
                    rounds -= usize::from(is_applied && index == 0);
                    has_grown |= is_applied;
                }
                if has_grown {
                    break;
                }
            }
            match (has_grown, rounds) {
                _ if self.steps >= MAX_STEPS => break,
                (false, _) => return Outcome::Ends,
                (true, 0) => return Outcome::GoesOn,
                _ => {}
            }
        }
        Outcome::OutOfSteps
    }

    /// Returns whether there is a new fact.
    fn apply(&mut self, rule: &Rule, mut values: Match) -> bool {
        if !rule.invented.is_empty() && !self.matches(&rule.heads, values.clone()).is_empty() {
            return false;
        }
        for variable in &rule.invented {
            self.nulls += 1;
            values.insert(*variable, Term::Var(u32::MAX - self.nulls));
        }
        let value = |term: &Term| match term {
            Term::Var(variable) => values.get(variable).unwrap_or(term).clone(),
            _ => term.clone(),
        };
        let facts = rule
            .heads
            .iter()
            .map(|head| Atom { arguments: head.arguments.iter().map(value).collect(), ..**head });
        facts.filter(|fact| self.add(fact.clone())).count() > 0
    }

    fn add(&mut self, fact: Atom) -> bool {
        let is_new = self.known.insert((fact.predicate, fact.arguments.clone()));
        self.facts.entry(fact.predicate).or_default().extend(is_new.then_some(fact));
        is_new
    }

    /// The ways to extend a match to these atoms. It finds none once the steps are used up.
    fn matches(&mut self, atoms: &[&Atom], start: Match) -> Vec<Match> {
        let mut found = vec![start];
        for atom in atoms {
            let facts = self.facts.get(&atom.predicate).map_or(&[][..], Vec::as_slice);
            self.steps += found.len() * facts.len();
            if self.steps >= MAX_STEPS {
                return Vec::new();
            }
            let extensions = |known| facts.iter().filter_map(move |fact| extend(known, atom, fact));
            found = found.iter().flat_map(extensions).collect();
        }
        found
    }
}

/// A computed argument matches anything.
fn extend(known: &Match, atom: &Atom, fact: &Atom) -> Option<Match> {
    let pairs = || atom.arguments.iter().zip(fact.arguments.iter());
    let fits = |(argument, value): (&Term, &Term)| match argument {
        Term::Var(variable) => known.get(variable).is_none_or(|known| known == value),
        Term::Any | Term::Apply(..) => true,
        constant => constant == value,
    };
    let mut extended = pairs().all(fits).then(|| known.clone())?;
    for (argument, value) in pairs() {
        if let Term::Var(variable) = argument
            && extended.entry(*variable).or_insert_with(|| value.clone()) != value
        {
            return None;
        }
    }
    Some(extended)
}
