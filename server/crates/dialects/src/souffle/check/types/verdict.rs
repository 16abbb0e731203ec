//! Says what Soufflé refuses in a rule, once the types of its terms are known.

use super::rule::{Form, Part, Role, Rule};
use super::sets::Set;
use super::solver::{Choice, Reason, Solution};
use super::wording::Words;
use crate::souffle::check::{Fault, NOT_A_SUBTYPE, Subject, TYPE_MISMATCH, counted};
use crate::souffle::declare::hierarchy::{Hierarchy, Sort, TypeId};

/// A rule reports no more conflicts than this, since later ones often follow from the first.
const CONFLICTS: usize = 3;

struct Judge<'a> {
    parts: &'a [Part<'a>],
    solution: &'a Solution,
    hierarchy: &'a Hierarchy,
    words: Words<'a>,
    faults: Vec<Fault>,
    /// The first part that Soufflé refuses because it is left without a type.
    untyped: Option<usize>,
}

pub fn faults(subject: Subject, rule: &Rule, solution: &Solution) -> Vec<Fault> {
    let (hierarchy, words) = (&subject.site.environment.hierarchy, Words { subject, rule });
    let mut judge =
        Judge { parts: &rule.parts, solution, hierarchy, words, faults: Vec::new(), untyped: None };
    (0..rule.parts.len()).for_each(|part| judge.part(part));
    match (judge.untyped, &solution.conflicts[..]) {
        (None, _) => judge.faults,
        (Some(part), []) => {
            let message = format!("Soufflé cannot deduce a type for {}", words.quote(part));
            vec![words.fault(&TYPE_MISMATCH, part, message, &[])]
        }
        (Some(_), conflicts) => conflicts.iter().take(CONFLICTS).map(|it| words.conflict(it)).collect(),
    }
}

impl<'a> Judge<'a> {
    fn set(&self, part: usize) -> &'a Set {
        &self.solution.sets[self.parts[part].slot]
    }

    fn reason(&self, part: usize) -> Option<Reason> {
        self.solution.reasons[self.parts[part].slot]
    }

    /// Reports "`term` COMPLAINT", and what gave the term its type.
    fn refuse(&mut self, part: usize, complaint: &str) {
        let reasons: Vec<Reason> =
            self.reason(part).filter(|reason| reason.part != part).into_iter().collect();
        let message = format!("{} {complaint}{}", self.words.quote(part), self.words.because(&reasons));
        self.faults.push(self.words.fault(&TYPE_MISMATCH, part, message, &reasons));
    }

    fn part(&mut self, part: usize) {
        let (Part { form, children, .. }, set) = (&self.parts[part], self.set(part));
        let choice = self.solution.choices[part];
        match form {
            Form::Atom { types, role, .. } => {
                types.iter().enumerate().for_each(|(position, id)| self.argument(part, position, *id, *role))
            }
            Form::Test(operator) => self.test(operator, [children[0], children[1]]),
            Form::Builtin(..) if choice == Choice::Open => self.untyped = self.untyped.or(Some(part)),
            Form::Builtin(..) | Form::Wildcard | Form::Counter(_) | Form::Fold { .. } => {}
            _ if set.is_empty() => self.untyped = self.untyped.or(Some(part)),
            Form::Number { digits, is_negative, .. } => {
                let Choice::Number(sort) = choice else { return };
                misfit(digits, *is_negative, sort)
                    .into_iter()
                    .for_each(|complaint| self.refuse(part, complaint));
            }
            Form::Nil | Form::Record if *set == Set::All => {
                self.refuse(part, "needs a record type, and nothing here says which")
            }
            Form::Nil | Form::Record if !set.is_of(Sort::Record, self.hierarchy) => {
                self.refuse(part, "is a record, and no record fits here")
            }
            Form::Record => {
                let declared = set.single().and_then(|id| Some((id, self.hierarchy.fields(id)?.len())));
                if let Some((id, count)) = declared.filter(|(_, count)| *count != children.len()) {
                    let (found, name) = (counted(children.len(), "field"), self.hierarchy.name(id));
                    self.refuse(part, &format!("has {found}, and `{name}` has {count}"));
                }
            }
            Form::Cast(_) if set.single().is_none() => self.refuse(part, "could have several types"),
            Form::Functor { result, .. } => {
                if !set.single().is_some_and(|id| self.hierarchy.is_subtype(*result, id)) {
                    self.refuse(
                        part,
                        &format!("gives type `{}`, which is too wide", self.hierarchy.name(*result)),
                    );
                }
                for child in children {
                    match self.set(*child) {
                        set if set.is_empty() => self.untyped = self.untyped.or(Some(*child)),
                        set if set.single().is_none() => {
                            self.refuse(*child, "must have one type, and has several")
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn argument(&mut self, atom: usize, position: usize, declared: TypeId, role: Role) {
        let (hierarchy, child) = (self.hierarchy, self.parts[atom].children[position]);
        let sort = hierarchy.sort(declared);
        let is_akin = |id: &TypeId| *id == declared || (sort.is_primitive() && hierarchy.sort(*id) == sort);
        let fits = |id: &TypeId| match role {
            Role::Negated => is_akin(id),
            _ => hierarchy.is_subtype(*id, declared) || (hierarchy.is_constant(*id) && is_akin(id)),
        };
        if self.set(child).listed().all(|id| fits(&id)) {
            return;
        }
        let wanted = Reason { part: atom, child: Some(position), detail: None };
        let reasons: Vec<Reason> = self.reason(child).into_iter().chain([wanted]).collect();
        let (term, because) = (self.words.quote(child), self.words.because(&reasons));
        let message = format!("the type of {term} is no subtype of the declared one{because}");
        let check = if role == Role::Negated { &TYPE_MISMATCH } else { &NOT_A_SUBTYPE };
        self.faults.push(self.words.fault(check, child, message, &reasons));
    }

    fn test(&mut self, operator: &str, sides: [usize; 2]) {
        let [Some(left), Some(_)] = sides.map(|side| self.set(side).single()) else { return };
        match (operator, self.hierarchy.sort(left)) {
            ("=" | "!=", _) | (_, Sort::Symbol) => {}
            ("contains" | "match", _) => {
                self.refuse(sides[0], &format!("is no `symbol`, which `{operator}` takes"))
            }
            (_, Sort::Record | Sort::Sum) => self.refuse(sides[0], &format!("has no order for `{operator}`")),
            _ => {}
        }
    }
}

/// Why a number cannot have this sort. Soufflé is built with 32 or 64 bits, so only what neither holds is too large.
fn misfit(digits: &str, is_negative: bool, sort: Sort) -> Option<&'static str> {
    let magnitude = match digits.as_bytes() {
        [b'0', b'b', ..] if sort == Sort::Float => return Some("is binary, which a `float` cannot be"),
        [b'0', b'b', ..] => u64::from_str_radix(&digits[2..], 2),
        [b'0', b'x', ..] => u64::from_str_radix(&digits[2..], 16),
        _ if digits.contains('.') => Ok(0),
        _ => digits.parse(),
    };
    let most = i64::MAX.unsigned_abs() + u64::from(is_negative);
    match sort {
        Sort::Unsigned if is_negative => Some("is negative, which an `unsigned` cannot be"),
        Sort::Unsigned if magnitude.is_err() => Some("is too large for an `unsigned`"),
        Sort::Signed if !magnitude.is_ok_and(|it| it <= most) => Some("is too large for a `number`"),
        _ => None,
    }
}
