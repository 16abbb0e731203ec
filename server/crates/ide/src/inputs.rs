//! The predicates for which a program expects facts, so that `verify` can tell a run without its data.

use dialects::{MarkKind, Name, Piece, Target, Usage};
use filtering::{Literal, Predicate, Rule};
use rustc_hash::FxHashSet;

use crate::Model;
use crate::model::RuleAt;

/// Internal: it exists for the `rulesift` crate.
#[doc(hidden)]
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// The predicates that rules read and the program gives no facts, each with its label.
    pub expected: Vec<(Predicate, String)>,
    /// The labels of the predicates that rules read and the program itself has facts for.
    pub own: Vec<String>,
    /// The program has facts of its own, on which most of its rules can fire. What it expects is optional.
    pub has_own_data: bool,
}

impl Inputs {
    pub fn new(model: &Model) -> Self {
        let members: FxHashSet<usize> = model.members().collect();
        let pieces = model.members().flat_map(|file| &model.file(file).pieces).map(|placed| &*placed.piece);
        let own = Supply::of(pieces);
        let texts: Vec<RuleAt> = model.rules().filter(|rule| members.contains(&rule.file)).collect();
        let rules: Vec<&Rule> = texts.iter().flat_map(|rule| rule.text.clause.rules()).collect();

        let mut read = FxHashSet::default();
        rules.iter().for_each(|rule| rule.walk_atoms(&mut |atom| _ = read.insert(atom.predicate)));
        let is_loaded = |predicate| model.status(predicate).is_some_and(|status| status.open.is_some());
        let is_expected = |predicate: &&Predicate| match model.dialect().has_implicit_inputs {
            true => !own.gives(**predicate),
            false => is_loaded(**predicate) && !own.facts.contains(*predicate),
        };
        let expected =
            model.predicates().iter().filter(|predicate| read.contains(*predicate)).filter(is_expected);
        let expected = expected.map(|predicate| (*predicate, model.label(*predicate))).collect();

        let derivable = derivable(own.facts.clone(), rules);
        let fires = |text: &&RuleAt| text.text.clause.rules().iter().any(|rule| can_fire(rule, &derivable));
        let has_own_data = !own.facts.is_empty() && 2 * texts.iter().filter(fires).count() > texts.len();
        let with_facts = model.predicates().iter().filter(|it| read.contains(*it) && own.facts.contains(*it));
        Self { expected, own: with_facts.map(|predicate| model.label(*predicate)).collect(), has_own_data }
    }
}

/// The predicates to which some files can give facts.
#[derive(Default)]
pub(crate) struct Supply {
    facts: FxHashSet<Predicate>,
    /// Those that head a rule or are declared external.
    defined: FxHashSet<Predicate>,
    /// A script, or text that could not be read, may give facts to any predicate.
    is_unknown: bool,
}

impl Supply {
    pub fn of<'a>(pieces: impl Iterator<Item = &'a Piece>) -> Self {
        let mut supply = Self::default();
        for piece in pieces {
            for mark in &piece.marks {
                match (mark.target, mark.kind) {
                    (Target::Predicate(predicate), MarkKind::Facts) => _ = supply.facts.insert(predicate),
                    (Target::All | Target::Named(_), MarkKind::Open(_)) => supply.is_unknown = true,
                    _ => {}
                }
            }
            for symbol in piece.symbols.iter().filter(|symbol| symbol.usage == Usage::Defines) {
                if let Name::Predicate(predicate) = symbol.name {
                    supply.defined.insert(predicate);
                }
            }
        }
        supply
    }

    pub fn gives(&self, predicate: Predicate) -> bool {
        self.is_unknown || self.facts.contains(&predicate) || self.defined.contains(&predicate)
    }
}

/// The predicates that can have facts, if only the `known` ones are given any.
fn derivable(mut known: FxHashSet<Predicate>, mut waiting: Vec<&Rule>) -> FxHashSet<Predicate> {
    loop {
        let before = known.len();
        waiting.retain(|rule| {
            let fires = can_fire(rule, &known);
            known.extend(rule.head.iter().filter(|_| fires).map(|head| head.predicate));
            !fires
        });
        if known.len() == before {
            return known;
        }
    }
}

fn can_fire(rule: &Rule, derivable: &FxHashSet<Predicate>) -> bool {
    rule.body.iter().all(|literal| can_hold(literal, derivable))
}

/// An aggregate over nothing has a value, but it is counted as idle too, since it sees no data.
fn can_hold(literal: &Literal, derivable: &FxHashSet<Predicate>) -> bool {
    let all_hold = |literals: &Vec<Literal>| literals.iter().all(|inner| can_hold(inner, derivable));
    match literal {
        Literal::Atom(atom) => derivable.contains(&atom.predicate),
        Literal::Either(cases) => cases.iter().any(all_hold),
        Literal::Scope(literals) => all_hold(literals),
        _ => true,
    }
}
