//! An atom that shares no variable with those before it waits until one joins it.
//!
//! `n(x), n(y), e(x,y)` is `n(x), e(x,y), n(y)`. It is for an engine that joins in the order written, and holds
//! because a conjunction has no order. No term of the rule may fail, and no result may depend on the order in
//! which facts are visited.

use dialects::RuleEdit;
use filtering::{Comparison, Droppable, Term};

use super::Proposal;
use super::toolkit::{Part, Site, Variables};

/// A product with an atom of at most this many matches may be the better order, so it stays.
const FEW_MATCHES: f64 = 4.0;

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let gate = site.rule.text.clause.gate();
    let atoms: Vec<&Part> = site.parts.iter().filter(|part| part.atom().is_some()).collect();
    if atoms.len() < 3 || !gate.joins_in_order() || site.parts.iter().any(|part| part.plain.is_none()) {
        return None;
    }
    let (mut waiting, mut order, mut bound) = (atoms, Vec::new(), Variables::default());
    let mut product = None;
    while !waiting.is_empty() {
        follow_equations(site, &mut bound);
        let is_due = |part: &&Part| bound.is_empty() || joins(part, &bound) || is_small(site, part);
        let next = match is_due(&waiting[0]) {
            true => 0,
            false => waiting.iter().position(|part| joins(part, &bound)).unwrap_or(0),
        };
        // An atom that only tests is no reason to move another: the engine tests it early by itself.
        let binds = waiting[next].variables.iter().any(|variable| !bound.contains(variable));
        product = product.or((next > 0 && binds).then_some(waiting[0]));
        let part = waiting.remove(next);
        bound.extend(&part.variables);
        order.push(part.index);
    }
    let product = product?;

    let can_move = gate.droppable() != Droppable::None
        && !site.has_comments()
        && !site.parts.iter().any(|part| is_inlined(site, part))
        && !site.survey.is_order_observed();
    let editor = can_move.then(|| site.editor())?;
    let waste = format!(
        "`{}` shares no variable with the atoms before it, so the engine tries every combination of them",
        editor.show(&[product.copy()])
    );
    let edits = [RuleEdit::Reorder(&site.statement.body, order)];
    Some(site.propose(&editor, &edits, waste, "Join the atoms without a cross product"))
}

/// Whether the engine can look the atom up by a variable that has a value, or has none left to bind.
fn joins(part: &Part, bound: &Variables) -> bool {
    let is_known = |term: &Term| term.variables().iter().all(|variable| bound.contains(variable));
    let arguments = part.atom().map_or(&[][..], |atom| &atom.arguments);
    arguments.iter().all(is_known)
        || arguments.iter().any(|term| !term.variables().is_empty() && is_known(term))
}

fn is_small(site: &Site, part: &Part) -> bool {
    site.cost(&site.body([part], &[])) <= site.rules(FEW_MATCHES)
}

fn follow_equations(site: &Site, bound: &mut Variables) {
    let equations =
        site.parts.iter().filter_map(Part::comparison).filter(|(how, _)| *how == Comparison::Equal);
    let sides: Vec<_> = equations.flat_map(|(_, [left, right])| [(left, right), (right, left)]).collect();
    for (value, pattern) in sides.iter().cycle().take(sides.len().pow(2)) {
        if value.has_variables() && value.variables().iter().all(|variable| bound.contains(variable)) {
            bound.extend(pattern.matched());
        }
    }
}

/// The engine puts such an atom's own body in its place.
fn is_inlined(site: &Site, part: &Part) -> bool {
    part.literal
        .atoms()
        .any(|atom| site.model.status(atom.meaning.predicate).is_some_and(|status| status.immovable))
}
