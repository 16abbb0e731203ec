//! Which variables a body gives a value to, by Soufflé's rules.

use filtering::{Binder, Bindings, Symbol};
use rustc_hash::FxHashSet;

use crate::Span;
use crate::souffle::parse::syntax::{Aggregate, Atom, Clause, Literal, LiteralKind, Term, TermKind};

pub type Variables = FxHashSet<Symbol>;

/// A body with more literals than this, all its cases taken together, is neither checked nor edited.
const LITERALS: usize = 2000;

/// The body as Soufflé multiplies it out, without groups.
pub fn cases(body: &[Vec<Literal>]) -> Option<Vec<Vec<&Literal>>> {
    let size = |cases: &[Vec<&Literal>]| cases.iter().map(|case| case.len() + 1).sum::<usize>();
    let mut all = Vec::new();
    for conjunction in body {
        let mut product = vec![Vec::new()];
        for literal in conjunction {
            if let LiteralKind::Either(group) = &literal.kind {
                let group = cases(group).filter(|group| size(group) * product.len() <= LITERALS)?;
                product = product
                    .iter()
                    .flat_map(|left| group.iter().map(|right| [&left[..], right].concat()))
                    .collect();
            } else {
                product.iter_mut().for_each(|case| case.push(literal));
            }
            if size(&product) + size(&all) > LITERALS {
                return None;
            }
        }
        all.append(&mut product);
    }
    Some(all)
}

/// What may give a variable its value.
pub trait Sources {
    fn binds(&self, _: &Atom) -> bool {
        true
    }

    /// Asked about each side of an equality that could give the other its value.
    fn computes(&self, _: &Term) -> bool {
        true
    }
}

/// Every atom and every equality.
pub struct Engine;

impl Sources for Engine {}

/// Adds the variables that `case` grounds. An aggregate counts as a value and grounds nothing.
pub fn ground(case: &[&Literal], sources: &impl Sources, grounded: &mut Variables) {
    let mut equalities = Vec::new();
    for literal in case {
        match &literal.kind {
            LiteralKind::Atom { atom, holds: true } if sources.binds(atom) => {
                atom.arguments.iter().for_each(|argument| bind(argument, grounded));
            }
            LiteralKind::Comparison { operator: "=", sides: [left, right] } => {
                equate(left, right, &mut equalities)
            }
            _ => {}
        }
    }
    let binder = |(value, target): (&Term, &Term)| {
        let (mut needs, mut binds) = (Vec::new(), Variables::default());
        bind(target, &mut binds);
        let can_bind =
            !binds.is_subset(grounded) && collect_inputs(value, &mut needs) && sources.computes(value);
        can_bind.then(|| Binder::new(needs, binds.into_iter().collect()))
    };
    let binders: Vec<_> = equalities.into_iter().filter_map(binder).collect();
    if !binders.is_empty() {
        *grounded = Bindings::new(grounded.drain(), &binders).bound;
    }
}

fn equate<'a>(left: &'a Term, right: &'a Term, equalities: &mut Vec<(&'a Term, &'a Term)>) {
    if let (TermKind::Record, TermKind::Record) = (&left.kind, &right.kind) {
        left.arguments.iter().zip(&right.arguments).for_each(|(left, right)| equate(left, right, equalities));
    } else {
        equalities.extend([(left, right), (right, left)]);
    }
}

pub fn bind(term: &Term, grounded: &mut Variables) {
    grounded.extend(term.variable());
    if term.is_pattern() {
        term.arguments.iter().for_each(|argument| bind(argument, grounded));
    }
}

pub fn forget(term: &Term, grounded: &mut Variables) {
    term.walk(&mut |part| {
        if let Some(name) = part.variable() {
            grounded.remove(&name);
        }
    });
}

/// Adds the variables that the term's value depends on. It gives `false` if the term can have no value.
fn collect_inputs(term: &Term, inputs: &mut Vec<Symbol>) -> bool {
    inputs.extend(term.variable());
    match term.kind {
        TermKind::Wildcard => false,
        TermKind::Aggregate(_) => true,
        _ => term.arguments.iter().all(|argument| collect_inputs(argument, inputs)),
    }
}

/// The variables that have a value in every case.
pub fn grounded_in_all(cases: &[Vec<&Literal>], sources: &impl Sources) -> Variables {
    let each = cases.iter().map(|case| {
        let mut grounded = Variables::default();
        ground(case, sources, &mut grounded);
        grounded
    });
    each.reduce(|left, right| &left & &right).unwrap_or_default()
}

/// A term that Soufflé refuses because nothing gives it a value.
#[derive(Debug, PartialEq, Eq)]
pub struct Ungrounded {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Cause {
    Variable(Symbol),
    Wildcard,
    /// Only `min` and `max` pass a variable out.
    Witness(Symbol, &'static str),
}

/// `is_inline` says that the head gets its values from the atom that it replaces.
pub fn ungrounded(clause: &Clause, text: &str, is_inline: bool) -> Vec<Ungrounded> {
    let mut found = Vec::new();
    let head_terms = || clause.heads.iter().flat_map(|head| &head.arguments);
    if !clause.is_subsumption {
        head_terms().for_each(|term| wildcards(term, &mut found));
    }
    let cases =
        if clause.body.is_empty() { vec![Vec::new()] } else { cases(&clause.body).unwrap_or_default() };
    for case in &cases {
        let mut grounded = Variables::default();
        if clause.is_subsumption || (is_inline && !case.is_empty()) {
            head_terms().for_each(|term| bind(term, &mut grounded));
        }
        let before = found.len();
        check(head_terms().collect(), case, grounded, &mut found);
        if found.len() > before && cases.iter().any(|other| subsumes(other, case, text)) {
            found.truncate(before);
        }
    }
    let mut named = Variables::default();
    found.sort_by_key(|fault| fault.span.start);
    found.dedup();
    found.retain(|fault| !matches!(fault.cause, Cause::Variable(name) | Cause::Witness(name, _) if !named.insert(name)));
    found
}

/// Everything but one aggregate's result.
struct Without<'a>(&'a Aggregate);

impl Sources for Without<'_> {
    fn computes(&self, value: &Term) -> bool {
        !matches!(&value.kind, TermKind::Aggregate(aggregate) if std::ptr::eq(&**aggregate, self.0))
    }
}

/// Everything that does not hold this term.
struct Apart<'a>(&'a Term);

impl Sources for Apart<'_> {
    fn computes(&self, value: &Term) -> bool {
        !any_part(value, |part| std::ptr::eq(part, self.0))
    }
}

/// Whether only the aggregate's result grounds one of its variables outside it. A test that grounds
/// the result would turn that variable into an input.
pub fn grounds_itself(aggregate: &Term, case: &[&Literal]) -> bool {
    let (mut with, mut without) = Default::default();
    ground(case, &Engine, &mut with);
    ground(case, &Apart(aggregate), &mut without);
    mentions(aggregate, &(&with - &without))
}

/// The variables of an aggregate that its own literals do not ground.
pub fn borrowed(aggregate: &Aggregate) -> Variables {
    let (mut all, mut own) = (Variables::default(), Variables::default());
    let literals: Vec<&Literal> = aggregate.body.iter().flatten().take(LITERALS).collect();
    literals.iter().for_each(|literal| literal.walk_terms(&mut |term| all.extend(term.variable())));
    ground(&literals, &Engine, &mut own);
    &all - &own
}

/// Soufflé drops a case that has all the literals of another and more, before it checks anything.
fn subsumes(general: &[&Literal], special: &[&Literal], text: &str) -> bool {
    let (general, special) = (spellings(general, text), spellings(special, text));
    general.len() < special.len() && general.is_subset(&special)
}

/// The cases that Soufflé keeps: none that another subsumes, and the first of those that are the same.
pub fn without_subsumed<'a>(cases: Vec<Vec<&'a Literal>>, text: &str) -> Vec<Vec<&'a Literal>> {
    if cases.len() < 2 {
        return cases;
    }
    let all: Vec<_> = cases.iter().map(|case| spellings(case, text)).collect();
    let is_kept = |own: usize| {
        !(0..all.len())
            .any(|other| (all[other].len(), other) < (all[own].len(), own) && all[other].is_subset(&all[own]))
    };
    cases.into_iter().enumerate().filter(|(own, _)| is_kept(*own)).map(|(_, case)| case).collect()
}

fn spellings(case: &[&Literal], text: &str) -> FxHashSet<(&'static str, bool, Vec<String>)> {
    let spelling = |literal: &Literal| {
        let (name, holds) = match &literal.kind {
            LiteralKind::Atom { atom, holds } => (atom.name.text.as_str(), *holds),
            LiteralKind::StringTest { operator, holds, .. } => (*operator, *holds),
            LiteralKind::Comparison { operator, .. } => (*operator, true),
            _ => ("", true),
        };
        let terms = literal.terms().iter().map(|term| text[term.bare.clone()].split_whitespace().collect());
        (name, holds, terms.collect::<Vec<String>>())
    };
    case.iter().copied().map(spelling).collect()
}

/// Checks one scope: its `case`, and the `terms` of its head or target.
fn check<'a>(
    mut terms: Vec<&'a Term>,
    case: &[&'a Literal],
    mut grounded: Variables,
    found: &mut Vec<Ungrounded>,
) {
    terms.extend(case.iter().flat_map(|literal| literal.terms()));
    let (mut variables, mut aggregates) = (Vec::new(), Vec::new());
    terms.iter().for_each(|term| collect(term, &mut variables, &mut aggregates));
    let mut given = grounded.clone();
    ground(case, &Engine, &mut grounded);
    let mut counted = Vec::new();
    for aggregate in &aggregates {
        let (inside, passed) = (witnesses(aggregate), passed_out(aggregate));
        let outside = variables.iter().map(|(name, _)| *name).filter(|name| inside.contains(name));
        let (passed, kept): (Vec<_>, Vec<_>) = outside.partition(|name| passed.contains(name));
        given.extend(&passed);
        grounded.extend(passed);
        counted.extend(kept.into_iter().map(|name| (name, aggregate.function)));
    }
    ground(case, &Engine, &mut grounded);
    if case.iter().any(|literal| names_a_record(literal, &grounded)) {
        return;
    }
    for (name, term) in variables.into_iter().filter(|(name, _)| !grounded.contains(name)) {
        let witness = counted.iter().find(|(counted, _)| *counted == name);
        let cause = witness.map_or(Cause::Variable(name), |(_, function)| Cause::Witness(name, function));
        found.push(Ungrounded { span: term.span.clone(), cause });
    }
    case.iter().for_each(|literal| misplaced_wildcards(literal, found));
    for aggregate in aggregates {
        // Its own result is not known inside it.
        let mut injected = given.clone();
        ground(case, &Without(aggregate), &mut injected);
        aggregate.target.iter().for_each(|target| forget(target, &mut injected));
        // Soufflé allows no disjunction here.
        if let Some([case]) = cases(&aggregate.body).as_deref() {
            check(aggregate.target.iter().collect(), case, injected, found);
        }
    }
}

fn collect<'a>(term: &'a Term, variables: &mut Vec<(Symbol, &'a Term)>, aggregates: &mut Vec<&'a Aggregate>) {
    match &term.kind {
        TermKind::Variable(name) => variables.push((*name, term)),
        TermKind::Aggregate(aggregate) => aggregates.push(aggregate),
        _ => {}
    }
    term.arguments.iter().for_each(|argument| collect(argument, variables, aggregates));
}

/// The variables that an aggregate's body grounds by itself, with the help of aggregates inside it.
pub fn witnesses(aggregate: &Aggregate) -> Variables {
    let mut literals = Vec::new();
    aggregate.body.iter().flatten().for_each(|literal| literal.walk(&mut |literal| literals.push(literal)));
    let mut grounded = Variables::default();
    ground(&literals[..literals.len().min(LITERALS)], &Engine, &mut grounded);
    grounded
}

/// The witnesses of a `min` or a `max`, even from inside another aggregate.
fn passed_out(aggregate: &Aggregate) -> Variables {
    if !matches!(aggregate.function, "count" | "mean" | "sum") {
        return witnesses(aggregate);
    }
    let mut inner = Vec::new();
    let terms = aggregate.body.iter().flatten().flat_map(Literal::terms);
    terms.for_each(|term| collect(term, &mut Vec::new(), &mut inner));
    inner.into_iter().flat_map(passed_out).collect()
}

/// Soufflé substitutes a record for a variable that only names it, which can ground more.
fn names_a_record(literal: &Literal, grounded: &Variables) -> bool {
    let LiteralKind::Comparison { operator: "=", sides: [left, right] } = &literal.kind else { return false };
    [(left, right), (right, left)].iter().any(|(name, record)| {
        matches!(record.kind, TermKind::Record)
            && name.variable().is_some_and(|name| !grounded.contains(&name))
    })
}

fn misplaced_wildcards(literal: &Literal, found: &mut Vec<Ungrounded>) {
    let is = |wanted: fn(&TermKind) -> bool| literal.terms().iter().any(|side| wanted(&side.kind));
    let suspects = literal.terms().iter().filter(|term| match &literal.kind {
        LiteralKind::Atom { holds, .. } => !holds && term.is_pattern(),
        _ if is(|kind| matches!(kind, TermKind::Aggregate(_))) => false,
        LiteralKind::Comparison { operator: "=", sides } => !sides.iter().any(Term::is_pattern),
        _ => true,
    });
    suspects.for_each(|term| wildcards(term, found));
}

fn wildcards(term: &Term, found: &mut Vec<Ungrounded>) {
    if matches!(term.kind, TermKind::Wildcard) {
        found.push(Ungrounded { span: term.span.clone(), cause: Cause::Wildcard });
    }
    term.arguments.iter().for_each(|argument| wildcards(argument, found));
}

pub fn any_part(term: &Term, wanted: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.walk(&mut |part| found |= wanted(part));
    found
}

pub fn mentions(term: &Term, variables: &Variables) -> bool {
    any_part(term, |part| part.variable().is_some_and(|name| variables.contains(&name)))
}
