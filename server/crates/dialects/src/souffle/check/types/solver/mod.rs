//! Narrows the types of a rule's terms until they meet all constraints.
//!
//! As in Soufflé, that happens in rounds. After each, every number and operator takes its first form that is still
//! possible, and the next round starts again with those choices.

mod operators;

use super::builtins::Overload;
use super::rule::{Form, Part, Role, Rule};
use super::sets::Set;
use crate::souffle::declare::hierarchy::{Hierarchy, Sort, TypeId};

const ROUNDS: usize = 12;
const NUMERIC: [Sort; 3] = [Sort::Signed, Sort::Unsigned, Sort::Float];

pub struct Solution {
    /// By slot.
    pub sets: Vec<Set>,
    /// What narrowed each slot last.
    pub reasons: Vec<Option<Reason>>,
    /// By part.
    pub choices: Vec<Choice>,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Open,
    Number(Sort),
    Overload(&'static Overload),
}

/// What a part says of itself, or of one of its children.
#[derive(Clone, Copy, PartialEq)]
pub struct Reason {
    pub part: usize,
    pub child: Option<usize>,
    /// The type that it asks for, where its form does not tell. For a record's field, that is the record's type.
    pub detail: Option<TypeId>,
}

/// The step at which a part lost its last type, although all that it was compared with still had one.
pub struct Conflict {
    pub part: usize,
    pub reasons: Vec<Reason>,
    /// An operand of this operator has a union type, on which Soufflé does not compute.
    pub is_union: bool,
}

struct Solver<'a> {
    parts: &'a [Part<'a>],
    hierarchy: &'a Hierarchy,
    solution: Solution,
    /// By part: the overloads that this round has ruled out, one bit each.
    excluded: Vec<u8>,
    /// By part: this round has set the result of the function.
    is_reset: Vec<bool>,
    has_changed: bool,
}

/// `None` if the `steps` run out, if the choices never settle, or if a record has a field of a faulty type.
pub fn solve(rule: &Rule, hierarchy: &Hierarchy, steps: &mut usize) -> Option<Solution> {
    let (parts, mut choices) = (&rule.parts[..], vec![Choice::Open; rule.parts.len()]);
    for _ in 0..ROUNDS {
        let (sets, reasons) = (vec![Set::All; rule.slots], vec![None; rule.slots]);
        let solution = Solution { sets, reasons, choices, conflicts: Vec::new() };
        let (excluded, is_reset) = (vec![0; parts.len()], vec![false; parts.len()]);
        let mut solver = Solver { parts, hierarchy, solution, excluded, is_reset, has_changed: true };
        while std::mem::take(&mut solver.has_changed) {
            *steps = steps.saturating_sub(parts.len());
            (*steps > 0).then_some(())?;
            (0..parts.len()).try_for_each(|part| solver.constrain(part))?;
        }
        for part in 0..parts.len() {
            let choice = solver.choose(part);
            solver.has_changed |= std::mem::replace(&mut solver.solution.choices[part], choice) != choice;
        }
        if !solver.has_changed {
            return Some(solver.solution);
        }
        choices = solver.solution.choices;
    }
    None
}

impl Solver<'_> {
    fn constrain(&mut self, part: usize) -> Option<()> {
        let (hierarchy, parts) = (self.hierarchy, self.parts);
        let Part { form, children, .. } = &parts[part];
        let own = Reason { part, child: None, detail: None };
        let of_child = |position: usize| Reason { child: Some(position), ..own };
        match form {
            Form::Atom { types, role, .. } => {
                for (position, (child, declared)) in children.iter().zip(types).enumerate() {
                    // A head or a negation asks only for the sort, and for nothing if that is a sum.
                    let bound = match (role, hierarchy.sort(*declared)) {
                        (Role::Positive, _) | (_, Sort::Record) => *declared,
                        (_, Sort::Sum) => continue,
                        (_, sort) => sort.constant(),
                    };
                    self.below(*child, bound, of_child(position));
                }
            }
            Form::Test(_) => self.equate(part, children[0], children[1]),
            Form::Variable | Form::Target | Form::Wildcard | Form::Nil => {}
            Form::Number { sort, .. } => match (*sort, self.solution.choices[part]) {
                (Some(sort), _) | (_, Choice::Number(sort)) => self.among(part, &[sort], own),
                _ => self.among(part, &NUMERIC, own),
            },
            Form::String => self.below(part, Sort::Symbol.constant(), own),
            Form::Counter(sort) => self.below(part, sort.constant(), own),
            Form::Record => (0..children.len()).try_for_each(|position| self.field(part, position))?,
            Form::Branch { sum: result, fields: types, .. }
            | Form::Functor { result, parameters: types, .. } => {
                self.below(part, *result, own);
                for (position, (child, declared)) in children.iter().zip(types).enumerate() {
                    self.below(*child, *declared, of_child(position));
                }
            }
            Form::Cast(target) => {
                self.below(part, *target, own);
                if parts[children[0]].is_constant() {
                    self.below(children[0], *target, own);
                }
            }
            Form::Builtin(_, builtin) => self.builtin(part, builtin),
            Form::Aggregate(function) => {
                match *function {
                    "count" => self.below(part, Sort::Signed.constant(), own),
                    "mean" => self.below(part, Sort::Float.constant(), own),
                    _ => self.among(part, &NUMERIC, own),
                }
                children.iter().for_each(|target| self.equate(part, *target, part));
            }
            Form::Fold { element, result, .. } => {
                self.below(children[1], *result, own);
                self.below(part, *result, own);
                self.below(children[0], *element, of_child(0));
            }
        }
        Some(())
    }

    fn set(&self, part: usize) -> &Set {
        &self.solution.sets[self.parts[part].slot]
    }

    fn reason(&self, part: usize) -> Option<Reason> {
        self.solution.reasons[self.parts[part].slot]
    }

    /// Gives a part its new types. If those are the first to run out, the conflict is noted at `blamed`.
    fn update(&mut self, part: usize, set: Set, reason: Option<Reason>, blamed: Option<usize>) {
        if *self.set(part) == set {
            return;
        }
        if let Some(blamed) = blamed.filter(|_| set.is_empty()) {
            self.conflict(blamed, [self.reason(part), reason], false);
        }
        let slot = self.parts[part].slot;
        (self.solution.sets[slot], self.solution.reasons[slot], self.has_changed) = (set, reason, true);
    }

    fn conflict(&mut self, part: usize, reasons: impl IntoIterator<Item = Option<Reason>>, is_union: bool) {
        self.solution.conflicts.push(Conflict {
            part,
            reasons: reasons.into_iter().flatten().collect(),
            is_union,
        });
    }

    fn below(&mut self, part: usize, bound: TypeId, reason: Reason) {
        self.update(part, self.set(part).meet(&Set::one(bound), self.hierarchy), Some(reason), Some(part));
    }

    fn among(&mut self, part: usize, sorts: &[Sort], reason: Reason) {
        let set = match self.set(part) {
            Set::All => sorts.iter().map(|sort| sort.constant()).collect(),
            listed => listed.within(sorts, self.hierarchy),
        };
        self.update(part, set, Some(reason), Some(part));
    }

    fn equate(&mut self, cause: usize, left: usize, right: usize) {
        for (own, other) in [(left, right), (right, left)] {
            let blamed = (!self.set(other).is_empty()).then_some(cause);
            self.update(own, self.set(own).meet(self.set(other), self.hierarchy), self.reason(other), blamed);
        }
    }

    fn field(&mut self, record: usize, position: usize) -> Option<()> {
        let (hierarchy, child) = (self.hierarchy, self.parts[record].children[position]);
        if *self.set(record) == Set::All {
            return Some(());
        }
        let field = |id: TypeId| hierarchy.fields(id)?.get(position).copied();
        let records: Set = self.set(record).listed().filter(|id| field(*id).is_some()).collect();
        let fields: Set = records.listed().map(|id| hierarchy.id(field(id)?)).collect::<Option<_>>()?;
        let own = Reason { part: record, child: None, detail: self.set(record).listed().next() };
        let narrowed = self.set(child).meet(&fields, hierarchy);
        self.update(
            child,
            narrowed,
            Some(Reason { child: Some(position), ..own }),
            records.single().map(|_| child),
        );
        self.update(record, records, Some(own), Some(record));
        Some(())
    }

    fn choose(&self, part: usize) -> Choice {
        let allows = |part: usize, sort: Sort| match (&self.parts[part].form, self.solution.choices[part]) {
            (_, Choice::Overload(overload)) => overload.1 == sort,
            (Form::Functor { result, .. }, _) => self.hierarchy.sort(*result) == sort,
            _ if *self.set(part) == Set::All => sort != Sort::Sum,
            _ => self.set(part).allows(sort, self.hierarchy),
        };
        let earlier = self.solution.choices[part];
        let choice = match &self.parts[part].form {
            Form::Number { sort, .. } => {
                sort.or_else(|| NUMERIC.into_iter().find(|sort| allows(part, *sort))).map(Choice::Number)
            }
            // A function keeps the overload that it has chosen, or loses it. All forms of `ord` count as one.
            Form::Builtin(_, builtin) => (builtin.overloads.iter())
                .filter(|overload| {
                    earlier == Choice::Open || earlier == Choice::Overload(overload) || builtin.is_ord()
                })
                .find(|overload| self.fits(part, overload, allows))
                .map(Choice::Overload),
            _ => None,
        };
        choice.unwrap_or(Choice::Open)
    }
}
