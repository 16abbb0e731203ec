//! Checks a run of ground facts without parsing those whose constants plainly fit.

use filtering::Symbol;

use crate::souffle::check::{Checked, Subject};
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::hierarchy::Sort;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::lexical::SYNTAX;
use crate::souffle::parse::syntax::Statement;
use crate::{Span, shift};

/// A number with this many characters fits 64 bits.
const SAFE_DIGITS: usize = 18;

/// `check` is called on each suspect fact.
pub fn check_data(text: &str, site: &Site, checked: &mut Checked, check: fn(Subject, &mut Checked)) {
    let (mut at, mut constants) = (0, Vec::new());
    let mut last: (&str, usize, Vec<Option<Sort>>) = Default::default();
    while let Some((name, fact)) = next_fact(text, at, &mut constants).filter(|_| !checked.is_full()) {
        at = fact.end;
        if (last.0, last.1) != (name, constants.len()) {
            last = (name, constants.len(), sorts(site, name.into(), constants.len()));
        }
        if constants.iter().zip(&last.2).all(|(constant, sort)| sort.is_none_or(|sort| fits(constant, sort)))
        {
            continue;
        }
        let (text, mut own) = (&text[fact.clone()], Checked::default());
        if let [(Statement::Clause(clause), _)] = &Chunk::parse(text).statements[..] {
            check(Subject { clause, cases: &[Vec::new()], site, text }, &mut own);
        }
        for mut fault in own.faults {
            fault.place = shift(&fault.place, fact.start);
            fault.related.iter_mut().for_each(|(span, _)| *span = shift(span, fact.start));
            checked.report(fault);
        }
    }
}

/// The name and the span of the fact after the offset. Its arguments replace the `constants`.
fn next_fact<'a>(text: &'a str, at: usize, constants: &mut Vec<&'a str>) -> Option<(&'a str, Span)> {
    let (syntax, bytes) = (&SYNTAX.facts, text.as_bytes());
    let start = (syntax.blank)(bytes, at);
    let open = (syntax.name)(bytes, start)?;
    let mut mark = open;
    constants.clear();
    while *bytes.get(mark)? != b')' {
        let first = (syntax.blank)(bytes, mark + 1);
        let end = (syntax.constant)(bytes, first)?;
        constants.push(&text[first..end]);
        mark = (syntax.blank)(bytes, end);
    }
    Some((&text[start..open], start..(syntax.blank)(bytes, mark + 1) + 1))
}

fn sorts(site: &Site, name: Symbol, arity: usize) -> Vec<Option<Sort>> {
    let (environment, name) = (&site.environment, site.resolve(Namespace::Relation, name));
    let relation = environment.relations.get(&filtering::Predicate { name, arity: arity as u32 });
    let attributes = relation.into_iter().flat_map(|relation| &relation.attributes);
    attributes
        .map(|(_, declared)| Some(environment.hierarchy.sort(environment.hierarchy.id(*declared)?)))
        .collect()
}

fn fits(constant: &str, sort: Sort) -> bool {
    let is_integer = || !constant.contains(['"', '.']) && constant.len() <= SAFE_DIGITS;
    match sort {
        Sort::Symbol => constant.starts_with('"'),
        Sort::Float => !constant.starts_with('"'),
        Sort::Signed => is_integer(),
        Sort::Unsigned => is_integer() && !constant.starts_with('-'),
        Sort::Record | Sort::Sum => false,
    }
}
