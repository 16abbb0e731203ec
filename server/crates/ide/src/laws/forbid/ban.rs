//! The constraints that rule out atoms of one predicate, whatever else is guessed.

use dialects::form::{Head, Sign};
use dialects::{Editor, FileRole, NewLiteral};
use filtering::{Atom, Comparison, Predicate, Term, Test};

use crate::laws::toolkit::{Import, canonical, exact_statement, plain_body};
use crate::model::{Model, RuleAt};

/// A longer condition is not written into another rule.
const MAX_CONDITION: usize = 6;

/// Of a predicate's readers, only this many are examined.
const MAX_READERS: usize = 64;

/// No answer set has an atom that matches the pattern and meets the condition, which is settled.
pub(crate) struct Ban<'a> {
    pub rule: RuleAt<'a>,
    pub pattern: Atom,
    pub condition: Vec<NewLiteral>,
}

pub(crate) fn bans(model: &Model, predicate: Predicate) -> Vec<Ban<'_>> {
    if model.analysis.is_settled(predicate) {
        return Vec::new();
    }
    let readers =
        model.analysis.demands_on(predicate).take(MAX_READERS).filter(|demand| demand.head.is_none());
    readers.filter_map(|demand| ban(model, model.rule(demand.clause), predicate)).collect()
}

fn ban<'a>(model: &Model, rule: RuleAt<'a>, predicate: Predicate) -> Option<Ban<'a>> {
    let statement = exact_statement(&rule)?;
    let is_constraint = rule.text.noun == "constraint" && matches!(statement.head, Head::Observed(_));
    let is_guessed = |literal: &NewLiteral| matches!(literal, NewLiteral::Atom(_, atom) if !model.analysis.is_settled(atom.predicate));
    let literals = plain_body(rule.text, &statement.body).filter(|_| is_constraint)?;
    let (guessed, condition): (Vec<_>, Vec<_>) = literals.into_iter().partition(is_guessed);
    let [NewLiteral::Atom(Sign::Positive, pattern)] = <[NewLiteral; 1]>::try_from(guessed).ok()? else {
        return None;
    };
    let is_ban = pattern.predicate == predicate
        && condition.len() <= MAX_CONDITION
        && model.file(rule.file).role == FileRole::Member;
    is_ban.then_some(Ban { rule, pattern, condition })
}

impl Ban<'_> {
    /// When this atom of the editor's rule is banned, given that the `known` literals hold. The condition's own
    /// variables are fresh. `None` if the atom is never banned or always, or if that cannot be said.
    pub(super) fn condition_for(
        &self,
        atom: &Atom,
        known: &[NewLiteral],
        editor: &Editor,
    ) -> Option<Vec<NewLiteral>> {
        let (import, mut equations) = (Import::new(self.rule.text, editor), Vec::new());
        match_all(&self.pattern.arguments, &atom.arguments, &import, &mut equations)?;
        let equation = |(pattern, term): (&Term, &Term)| {
            NewLiteral::Test(Test::Compare(Comparison::Equal, [term.clone(), import.term(pattern)]))
        };
        let mut condition: Vec<NewLiteral> = equations.into_iter().map(equation).collect();
        condition.extend(import.literals(&self.condition));
        let known: Vec<NewLiteral> = known.iter().map(canonical).collect();
        condition.retain(|literal| !known.contains(&canonical(literal)));
        // A condition that the atom has no part in bans all of the rule's instances or none.
        let own: Vec<u32> = atom.arguments.iter().flat_map(Term::variables).collect();
        condition
            .iter()
            .flat_map(NewLiteral::variables)
            .any(|variable| own.contains(&variable))
            .then_some(condition)
    }

    /// For people to read, in the constraint's own variables.
    pub fn show(&self, model: &Model) -> String {
        let editor = model.editor(&self.rule);
        let atom = editor.show(&[NewLiteral::Atom(Sign::Positive, self.pattern.clone())]);
        if self.condition.is_empty() { atom } else { format!("{atom} : {}", editor.show(&self.condition)) }
    }

    /// The arguments that decide whether an atom is banned.
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let mut all: Vec<u32> = self.condition.iter().flat_map(NewLiteral::variables).collect();
        all.extend(self.pattern.arguments.iter().flat_map(Term::variables));
        (0..self.pattern.arguments.len()).filter(move |at| match &self.pattern.arguments[*at] {
            Term::Var(variable) => all.iter().filter(|other| *other == variable).count() > 1,
            other => *other != Term::Any,
        })
    }
}

/// Gives the pattern's variables their terms, and lists the pairs that must be equal besides.
fn match_all<'t>(
    patterns: &'t [Term],
    terms: &'t [Term],
    import: &Import,
    equations: &mut Vec<(&'t Term, &'t Term)>,
) -> Option<()> {
    for (pattern, term) in patterns.iter().zip(terms) {
        let has_any = |term: &Term| term.any(&mut |part| *part == Term::Any);
        match (pattern, term) {
            (Term::Any, _) => {}
            (Term::Function(name, fields), Term::Function(other, own))
                if name == other && fields.len() == own.len() =>
            {
                match_all(fields, own, import, equations)?;
            }
            _ if has_any(pattern) || has_any(term) || pattern.variables() != pattern.matched() => {
                return None;
            }
            (Term::Var(variable), _) if import.give(*variable, term) => {}
            _ if !pattern.has_variables() && pattern == term => {}
            _ if !term.has_variables() && !matches!(pattern, Term::Var(_)) => return None,
            _ => equations.push((pattern, term)),
        }
    }
    Some(())
}
