//! Proposes the outputs of a program that chooses none, for the user to trim.

use dialects::form::Head;
use dialects::{Edit, Fix};
use filtering::Predicate;
use rustc_hash::FxHashSet;

use crate::Model;

/// In a program with more rules, the list would be too long to trim, and too slow to make on each keystroke.
const MAX_RULES: usize = 2000;

/// Adds directives at the end of the file for the guesses, and for the predicates that nothing else reads.
pub(super) fn choose(model: &Model, file: usize) -> Option<Fix> {
    if model.ledger.pieces.clause_count() > MAX_RULES || !model.is_editable(file) {
        return None;
    }
    let is_unread =
        |predicate: Predicate| model.analysis.demands_on(predicate).all(|demand| demand.recursive);
    // A recursion that another part of the program reads is no result, whichever of its predicates is read.
    let is_read = |filter: &filtering::Filter| !is_unread(filter.predicate);
    let read: FxHashSet<usize> =
        model.analysis.filters().filter(is_read).map(|filter| filter.component).collect();
    let (mut seen, mut directives) = (FxHashSet::default(), Vec::new());
    for rule in model.rules().filter(|rule| model.file(rule.file).role == dialects::FileRole::Member) {
        let is_guess =
            rule.text.statements().iter().any(|statement| matches!(statement.head, Head::Guessed(_)));
        let is_result = |predicate: &Predicate| {
            is_guess
                || model.analysis.filter(*predicate).is_some_and(|filter| !read.contains(&filter.component))
        };
        let heads =
            rule.heads().map(|head| head.predicate).filter(is_result).filter(|head| seen.insert(*head));
        directives.extend(heads.map(|head| model.program.notation.output(head)));
    }
    let text = model.text(file);
    let end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let gap = end.repeat(if text.ends_with('\n') { 1 } else { 2 });
    let title = "Choose the outputs: the predicates that nothing reads, and any guesses".to_owned();
    let edit = Edit::insert(text.len(), gap + &directives.join(end) + end);
    (!directives.is_empty()).then(|| Fix { title, edits: vec![edit] })
}
