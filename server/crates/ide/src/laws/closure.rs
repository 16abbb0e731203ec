//! A transitive closure grows by one step at a time, at the end that its readers leave free.
//!
//! With `t(X,Y) :- e(X,Y)`, each of `t(X,Y), t(Y,Z)` and `e(X,Y), t(Y,Z)` and `t(X,Y), e(Y,Z)` derives all paths
//! along `e`. The last keeps `X` throughout, so that a filter on `X` can be pushed into it.
//!
//! The predicate must be just the closure of its other rules: nothing else gives it facts, and the step says
//! nothing more. Further arguments may be handed through unchanged.

use dialects::form::{Head, Layout, Sign};
use dialects::{Editor, NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Comparison, Droppable, Predicate, Relation, Term, Test};

use super::Proposal;
use super::toolkit::{
    Import, Renaming, Site, exact_statement, has_own_variables, plain_atom, plain_body, substitution,
};
use crate::model::RuleAt;

/// The step is written once for each other rule, up to this many times.
const MAX_BASES: usize = 4;

/// A rule whose head has a different variable in each argument.
struct Simple<'a> {
    rule: RuleAt<'a>,
    head: Atom,
    body: Vec<NewLiteral>,
}

/// How the step joins two paths.
struct Step {
    /// The argument that an atom in the body shares with the head, and the one in which it differs.
    kept: usize,
    growing: usize,
    /// Where the paths meet.
    middle: Term,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    if site.parts.len() < 2 || !site.parts.iter().any(|part| site.is_recursive(part)) {
        return None;
    }
    let own = simple(site.rule)?;
    let (predicate, bases) = (own.head.predicate, bases(site, own.head.predicate)?);
    let (at, path) = site
        .parts
        .iter()
        .enumerate()
        .find_map(|(at, part)| Some((at, part.atom().filter(|it| it.predicate == predicate)?)))?;
    let rest: Vec<&NewLiteral> =
        own.body.iter().enumerate().filter(|(index, _)| *index != at).map(|(_, it)| it).collect();
    let is_doubling =
        matches!(rest[..], [NewLiteral::Atom(Sign::Positive, other)] if other.predicate == predicate);
    let step = steps(&own.head, path).find(|step| {
        let link = step.link(&own.head);
        match (&rest[..], &bases[..]) {
            ([NewLiteral::Atom(_, other)], _) if is_doubling => other.arguments == link.arguments,
            (_, [base]) => follows(base, &link, &rest, &own.head.arguments[step.kept]),
            _ => false,
        }
    })?;

    let is_fixed = |position| is_fixed(site, predicate, position);
    let turns = is_fixed(step.growing) && !is_fixed(step.kept);
    if !(turns || is_doubling) || site.has_comments() {
        return None;
    }
    let step = if turns { Step { kept: step.growing, growing: step.kept, ..step } } else { step };
    let (editor, body) = (site.editor(), &site.statement.body);
    let bodies: Vec<Vec<NewLiteral>> =
        bases.iter().map(|base| step.body(site, &editor, &own.head, base)).collect();
    if !site.is_grounded() && !can_take(site, &bases, &bodies) {
        return None;
    }

    let replaced = bodies[0].iter().cloned().enumerate();
    let mut edits: Vec<RuleEdit> = replaced
        .map(|(index, literal)| {
            if index < own.body.len() {
                RuleEdit::Replace(body, index, literal)
            } else {
                RuleEdit::Add(body, literal)
            }
        })
        .collect();
    // The old step is longer than the new one if it repeats a literal.
    edits.extend((bodies[0].len()..own.body.len()).map(|index| RuleEdit::Remove(body, index)));
    edits.extend(
        bodies[1..]
            .iter()
            .map(|body| RuleEdit::AppendRule(NewRule::new(Some(own.head.clone()), body.clone()))),
    );
    let (waste, title) = match is_doubling {
        true => (
            "this closure joins every path with every other; one step at a time derives the same",
            "Grow the closure by one step at a time",
        ),
        false => (
            "this closure grows at the end that its readers fix, so their filter cannot be pushed into it",
            "Grow the closure at its other end",
        ),
    };
    Some(site.propose(&editor, &edits, waste.to_owned(), title))
}

fn simple(rule: RuleAt) -> Option<Simple> {
    let statement = exact_statement(&rule)?;
    let Head::Derived(heads) = &statement.head else { return None };
    let head = plain_atom(rule.text, heads.first().filter(|_| heads.len() == 1)?)?;
    let is_simple = has_own_variables(&head) && statement.body.layout == Layout::Separate;
    is_simple.then_some(Simple { rule, body: plain_body(rule.text, &statement.body)?, head })
}

/// The predicate's other rules, if they are all that gives it facts, and none depends on it.
fn bases<'a>(site: &Site<'a>, predicate: Predicate) -> Option<Vec<Simple<'a>>> {
    let mut clauses = site.model.analysis.clauses_for(predicate);
    clauses.retain(|clause| *clause != site.rule.clause);
    let is_pinned = site.model.status(predicate).is_some_and(|status| status.pinned.is_some());
    if !(1..=MAX_BASES).contains(&clauses.len()) || is_pinned || !site.survey.is_closed(predicate) {
        return None;
    }
    let is_below = |literal: &NewLiteral| !matches!(literal, NewLiteral::Atom(_, atom) if site.model.analysis.are_recursive(atom.predicate, predicate));
    let base = |clause| {
        simple(site.model.rule(clause)).filter(|it| site.runs_with(&it.rule) && it.body.iter().all(is_below))
    };
    clauses.into_iter().map(base).collect()
}

/// The ways to read `path` as the head with a new variable at one end.
fn steps<'a>(head: &'a Atom, path: &'a Atom) -> impl Iterator<Item = Step> {
    let positions = || 0..head.arguments.len();
    let differing: Vec<usize> = positions().filter(|at| head.arguments[*at] != path.arguments[*at]).collect();
    let is_new = |at: &usize| {
        matches!(path.arguments[*at], Term::Var(_)) && !head.arguments.contains(&path.arguments[*at])
    };
    let growing = differing.first().copied().filter(|at| differing.len() == 1 && is_new(at));
    positions().filter_map(move |kept| {
        let growing = growing.filter(|growing| *growing != kept)?;
        Some(Step { kept, growing, middle: path.arguments[growing].clone() })
    })
}

impl Step {
    fn with_middle(&self, head: &Atom, position: usize) -> Atom {
        let mut arguments = head.arguments.to_vec();
        arguments[position] = self.middle.clone();
        Atom { arguments: arguments.into(), ..head.clone() }
    }

    /// The path from the middle to the growing end.
    fn link(&self, head: &Atom) -> Atom {
        self.with_middle(head, self.kept)
    }

    /// The path so far, and the base's body for one more link.
    fn body(&self, site: &Site, editor: &Editor, head: &Atom, base: &Simple) -> Vec<NewLiteral> {
        let import = Import::new(base.rule.text, editor);
        for (variable, term) in
            base.head.arguments.iter().flat_map(Term::variables).zip(&*self.link(head).arguments)
        {
            import.give(variable, term);
        }
        let mut body = import.literals(&base.body);
        let leads = self.kept < self.growing || site.rule.text.clause.gate().joins_in_order();
        body.insert(
            if leads { 0 } else { body.len() },
            NewLiteral::Atom(Sign::Positive, self.with_middle(head, self.growing)),
        );
        body
    }
}

/// Whether the literals are the base's body for this link, and know nothing of the `far` end.
fn follows(base: &Simple, link: &Atom, literals: &[&NewLiteral], far: &Term) -> bool {
    let start = Renaming::default().matching(&base.head.arguments, &link.arguments);
    let own: Vec<&NewLiteral> = base.body.iter().collect();
    let is_whole =
        |renaming: &Renaming| own.iter().flat_map(|it| it.variables()).all(|it| renaming.lists(it));
    !literals.iter().flat_map(|literal| literal.variables()).any(|variable| Term::Var(variable) == *far)
        && start.is_some_and(|start| start.between(&own, literals, &is_whole).is_some())
}

/// Whether every reader outside the recursion has a filter on this argument alone.
fn is_fixed(site: &Site, predicate: Predicate, position: usize) -> bool {
    let fixes = |test: &Test| {
        let variables: Vec<u32> = test.terms().iter().flat_map(Term::variables).collect();
        let narrows = !matches!(test, Test::Compare(Comparison::NotEqual, _) | Test::Holds(_, false, _));
        narrows && !variables.is_empty() && variables.iter().all(|variable| *variable as usize == position)
    };
    let demands = site.model.analysis.demands_on(predicate).filter(|demand| !demand.recursive);
    let cases: Vec<_> = demands.flat_map(|demand| demand.formula.cases()).collect();
    let is_observed = site.model.status(predicate).is_some_and(|status| status.role().observed);
    !is_observed && !cases.is_empty() && cases.iter().all(|case| case.iter().any(fixes))
}

/// An engine with types or faults of its own takes only atoms into the step, and says which.
fn can_take(site: &Site, bases: &[Simple], bodies: &[Vec<NewLiteral>]) -> bool {
    let own =
        substitution(|variable| (variable as usize >= site.rule.text.variables.len()).then_some(Term::Any));
    let fits = |literal: &NewLiteral| match literal {
        NewLiteral::Atom(Sign::Positive, atom)
            if atom.arguments.iter().all(|term| term.children().is_empty()) =>
        {
            let test =
                Test::Holds(Relation::Input(atom.predicate), true, atom.arguments.iter().map(&own).collect());
            let is_inlined = site.model.status(atom.predicate).is_some_and(|status| status.immovable);
            !is_inlined && site.rule.text.clause.gate().can_add(&test)
        }
        _ => false,
    };
    let mut rules = bases.iter().map(|base| &base.rule).chain([&site.rule]);
    rules.all(|rule| rule.text.clause.gate().droppable() != Droppable::None)
        && bodies.iter().flatten().all(fits)
        && !site.survey.is_order_observed()
}
