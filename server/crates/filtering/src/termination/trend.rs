//! How the value of a term relates to one value that it is computed from.

use rustc_hash::FxHashMap;

use super::flow::Growth;
use crate::{Law, Operator, Term};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trend {
    Unrelated,
    Same,
    Grows(Growth),
    Unknown,
}

const NESTS: Trend = Trend::Grows(Growth::Nesting);
const RISES: Trend = Trend::Grows(Growth::Up);

#[derive(PartialEq)]
enum Effect {
    Adds,
    Subtracts,
    Multiplies,
    Concatenates,
}

fn effect(operator: Operator) -> Option<Effect> {
    // A dialect may name the type of the operands after the sign.
    match (operator.law, operator.name.split(' ').next().unwrap_or_default()) {
        (Law::Sum(_), _) | (_, "+") => Some(Effect::Adds),
        (Law::Difference(_), _) | (_, "-") => Some(Effect::Subtracts),
        (_, "*" | "**") => Some(Effect::Multiplies),
        (_, name) => {
            (matches!(name, "cat" | "CONCAT") || name.starts_with("f\"")).then_some(Effect::Concatenates)
        }
    }
}

/// Whether the term multiplies a variable.
#[doc(hidden)] // Internal: `ide` words its warning by it.
pub fn is_product(term: &Term) -> bool {
    matches!(term, Term::Apply(operator, _) if effect(*operator) == Some(Effect::Multiplies))
        && term.has_variables()
}

/// `known` has the trends of the variables that are related to the value.
pub(super) fn trend(term: &Term, known: &FxHashMap<u32, Trend>) -> Trend {
    if let Term::Var(variable) = term {
        return known.get(variable).copied().unwrap_or(Trend::Unrelated);
    }
    let parts: Vec<Trend> = term.children().iter().map(|part| trend(part, known)).collect();
    let holds_it = parts.iter().any(|part| matches!(*part, Trend::Same | NESTS));
    // An amount that is not a constant is taken to be positive, as weights are.
    let amount = |index: usize| term.children()[index].magnitude().unwrap_or(1.0);
    let enlarges = |index: usize| term.children()[index].magnitude().is_none_or(|factor| factor > 1.0);
    match term {
        _ if parts.iter().all(|part| *part == Trend::Unrelated) => Trend::Unrelated,
        Term::Function(..) if holds_it => NESTS,
        Term::Apply(operator, _) => match (effect(*operator), &parts[..]) {
            (Some(Effect::Adds), [left, Trend::Unrelated]) => left.then(by_sign(amount(1))),
            (Some(Effect::Adds), [Trend::Unrelated, right]) => right.then(by_sign(amount(0))),
            (Some(Effect::Subtracts), [left, Trend::Unrelated]) => left.then(by_sign(-amount(1))),
            (Some(Effect::Multiplies), [left, Trend::Unrelated]) if enlarges(1) => left.then(RISES),
            (Some(Effect::Multiplies), [Trend::Unrelated, right]) if enlarges(0) => right.then(RISES),
            (Some(Effect::Adds | Effect::Multiplies), [Trend::Same | RISES, Trend::Same | RISES]) => RISES,
            (Some(Effect::Concatenates), _) if holds_it => NESTS,
            _ => Trend::Unknown,
        },
        _ => Trend::Unknown,
    }
}

impl Trend {
    fn then(self, next: Trend) -> Trend {
        match (self, next) {
            (Self::Same, only) | (only, Self::Same) => only,
            _ if self == next => self,
            _ => Self::Unknown,
        }
    }
}

pub(super) fn by_sign(amount: f64) -> Trend {
    match amount {
        0.0 => Trend::Same,
        ..0.0 => Trend::Grows(Growth::Down),
        _ => RISES,
    }
}

/// The term without a constant that is added to it, and that constant.
pub(super) fn unshifted(term: &Term) -> (&Term, f64) {
    let Term::Apply(operator, operands) = term else { return (term, 0.0) };
    match (effect(*operator), &operands[..], operands.last().and_then(Term::magnitude)) {
        (Some(Effect::Adds), [base, _], Some(amount)) => (base, amount),
        (Some(Effect::Subtracts), [base, _], Some(amount)) => (base, -amount),
        _ => (term, 0.0),
    }
}
