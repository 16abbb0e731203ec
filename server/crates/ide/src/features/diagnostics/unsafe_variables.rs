//! The quick-fixes for an unsafe variable, the likeliest first.

use dialects::form::{Body, Head, Layout, Literal as Written, Sign, Statement};
use dialects::{Code, Edit, Fix, MarkKind, Name, NewLiteral, Problem, RuleEdit, Span, Target, shift};
use filtering::{Atom, Literal, Predicate, Rule, Term};
use rustc_hash::FxHashMap;

use crate::Model;
use crate::lints::{is_slip, with_anonymous, with_respelling};
use crate::model::RuleAt;

/// A domain is looked for in this many statements on either side.
const NEARBY: usize = 100;

/// At most this many other variables are offered, and as many domains.
const MAX_OFFERED: usize = 2;

pub(super) fn fixes(model: &Model, file: usize, span: &Span) -> Vec<Fix> {
    let (text, mut spans) = (model.text(file), Vec::new());
    for placed in model.file(file).pieces_at(&(span.start + 1..span.start + 1)) {
        let variables =
            placed.piece.symbols.iter().filter(|symbol| matches!(symbol.name, Name::Variable(..)));
        spans.extend(variables.map(|symbol| shift(&symbol.span, placed.start)));
    }
    let (written, problem) = (&text[span.clone()], Problem::new(Code::UnsafeVariable, span.clone(), ""));
    let rule = model.rules_in(file, span.clone()).find(|rule| rule.span().contains(&span.start));
    let is_fact = |statement: &Statement| {
        matches!(statement.head, Head::Derived(_)) && statement.body.literals.is_empty()
    };
    let Some(rule) = rule.filter(|rule| !rule.text.statements().iter().any(is_fact)) else {
        return as_value(model, problem, written).fixes;
    };
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    spans.iter().for_each(|span| *counts.entry(&text[span.clone()]).or_default() += 1);
    let Some(variable) = number(&rule, written) else { return Vec::new() };
    let mut problem = with_respelling(problem, written, counts.keys().copied());
    if counts.get(written) == Some(&1) && is_negated(&rule, &variable) {
        problem = with_anonymous(problem, written);
    }
    // A variable that is bound and then never used is what a slip leaves behind.
    let unused = bound_variables(&rule).filter(|name| counts.get(name) == Some(&1) && !name.starts_with('_'));
    for name in unused.filter(|name| *name != written && !is_slip(written, name)).take(MAX_OFFERED) {
        let places = spans.iter().filter(|span| text[(*span).clone()] == *written);
        let edits = places.map(|span| Edit::replace(span.clone(), name)).collect();
        problem.fixes.push(Fix { title: format!("Change to `{name}`"), edits });
    }
    spans.retain(|span| text[span.clone()] == *written);
    if let Some(body) = scope(&rule, &spans).filter(|_| model.is_editable(file)) {
        let editor = model.editor(&rule);
        for predicate in domains(model, &rule, &variable, written) {
            let atom = NewLiteral::Atom(
                Sign::Positive,
                Atom { predicate, arguments: [variable.clone()].into(), place: 0 },
            );
            let title = format!("Add `{}`", editor.show(std::slice::from_ref(&atom)));
            problem.fixes.push(Fix { title, edits: editor.edits(&[RuleEdit::Add(body, atom)]) });
        }
    }
    problem.fixes
}

/// A variable in a fact is most often a name that was meant as a value.
fn as_value(model: &Model, problem: Problem, written: &str) -> Problem {
    let (name, span) = (written.trim_matches('\''), problem.span.clone());
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.contains(['(', ' ']) {
        return problem;
    }
    let problem = problem
        .with_fix(format!("Put `{name}` in quotes"), Edit::replace(span.clone(), format!("\"{name}\"")));
    let constant = name[..1].to_lowercase() + &name[1..];
    match model.dialect().lexicon.has_plain_variables {
        true => problem,
        false => problem.with_fix(format!("Change to `{constant}`"), Edit::replace(span, constant)),
    }
}

fn number(rule: &RuleAt, name: &str) -> Option<Term> {
    let number = rule.text.variables.iter().position(|known| known.is_some_and(|known| known == name))?;
    Some(Term::Var(number as u32))
}

fn positive_atoms(rule: &Rule) -> impl Iterator<Item = &Atom> {
    rule.body.iter().filter_map(|literal| if let Literal::Atom(atom) = literal { Some(atom) } else { None })
}

fn bound_variables<'a>(rule: &RuleAt<'a>) -> impl Iterator<Item = &'static str> + use<'a> {
    let (text, first) = (rule.text, rule.text.clause.rules().iter().take(1));
    let arguments = first.flat_map(positive_atoms).flat_map(|atom| atom.arguments.iter());
    arguments
        .flat_map(Term::variables)
        .filter_map(|variable| Some((*text.variables.get(variable as usize)?)?.as_str()))
}

/// Whether the variable is an argument of an atom under default negation, and not under classical too.
fn is_negated(rule: &RuleAt, variable: &Term) -> bool {
    let mut found = false;
    for literal in rule.text.clause.rules().iter().flat_map(|rule| &rule.body) {
        literal.walk(&mut |literal| {
            if let Literal::Not(atom) = literal {
                found |= !atom.predicate.name.starts_with('-') && atom.arguments.contains(variable);
            }
        });
    }
    found
}

/// The body or the condition that must bind a variable which is written at these places, if it can be added to.
fn scope<'a>(rule: &RuleAt<'a>, places: &[Span]) -> Option<&'a Body> {
    let statement = rule.text.statements().first().filter(|_| rule.text.body.is_some())?;
    let elements =
        || statement.head.elements().iter().chain(statement.body.literals.iter().flat_map(Written::elements));
    let holding = |place: &Span| {
        elements().find(|it| shift(&it.range.span(), rule.placed.start).contains(&place.start))
    };
    let local: Option<Vec<_>> = places.iter().map(holding).collect();
    let conditions = local.iter().flatten().map(|element| &element.condition).take(1);
    conditions
        .chain([&statement.body])
        .find(|body| matches!(body.layout, Layout::Separate | Layout::Opens(_)))
}

/// The predicates of one argument that the variable most likely ranges over.
fn domains(model: &Model, rule: &RuleAt, variable: &Term, name: &str) -> Vec<Predicate> {
    let places = |rule: &Rule, variable: &Term| {
        let mut places = Vec::new();
        let mut note = |atom: &Atom| {
            let positions = atom.arguments.iter().enumerate().filter(|(_, argument)| *argument == variable);
            places.extend(positions.map(|(position, _)| (atom.predicate, position)));
        };
        rule.head.iter().for_each(&mut note);
        rule.walk_atoms(&mut note);
        places
    };
    let own: Vec<_> = rule.text.clause.rules().iter().flat_map(|each| places(each, variable)).collect();
    let pieces = &model.file(rule.file).pieces;
    let middle = pieces.partition_point(|placed| placed.start < rule.placed.start);
    let mut scores: FxHashMap<Predicate, usize> = FxHashMap::default();
    for placed in pieces[middle.saturating_sub(NEARBY)..].iter().take(2 * NEARBY) {
        for mark in
            placed.piece.marks.iter().filter(|mark| matches!(mark.kind, MarkKind::Facts | MarkKind::Open(_)))
        {
            if let Target::Predicate(predicate @ Predicate { arity: 1, .. }) = mark.target {
                scores.entry(predicate).or_default();
            }
        }
        for other in placed.piece.rules.iter().flat_map(|text| text.clause.rules()) {
            for atom in positive_atoms(other).filter(|atom| atom.arguments.len() == 1) {
                // It counts most if it binds the same argument elsewhere, and next if it binds a neighbour of it.
                let shared = places(other, &atom.arguments[0]).into_iter().flat_map(|theirs| {
                    own.iter()
                        .map(move |ours| usize::from(*ours == theirs) * 3 + usize::from(ours.0 == theirs.0))
                });
                let score = scores.entry(atom.predicate).or_default();
                *score = shared.fold(*score, usize::max);
            }
        }
    }
    let stem = name.trim_matches(|character: char| !character.is_ascii_alphabetic()).to_lowercase();
    let is_own = |predicate: &Predicate| {
        own.contains(&(*predicate, 0)) || rule.heads().any(|head| head.predicate == *predicate)
    };
    let scored = scores.into_iter().filter(|(predicate, _)| !is_own(predicate));
    let mut ranked: Vec<_> = scored
        .map(|(it, score)| (score + 2 * usize::from(it.name.to_lowercase().starts_with(&stem)), it))
        .collect();
    ranked.sort_by_key(|(score, predicate)| (std::cmp::Reverse(*score), predicate.name.as_str()));
    let is_few = ranked.len() <= MAX_OFFERED;
    ranked
        .into_iter()
        .filter(|(score, _)| *score > 0 || is_few)
        .take(MAX_OFFERED)
        .map(|(_, predicate)| predicate)
        .collect()
}
