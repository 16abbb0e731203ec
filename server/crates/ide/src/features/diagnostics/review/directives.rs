//! Directives that do not do what they seem to.

use dialects::{Edit, Name, TokenKind};
use filtering::Predicate;
use rustc_hash::FxHashMap;

use super::site::{Reviewer, Site};
use crate::lints::Lint;
use crate::lints::checks::{REPEATED_INCLUDE, SHOW_WITHOUT_ARITY};

/// `#show p.` prints the term `p` in every answer set, whatever holds of the predicate.
pub(super) fn check_show(reviewer: &mut Reviewer, site: &Site) {
    let Some((name, span)) = site.constants().next().filter(|_| site.piece.rules.is_empty()) else { return };
    let tokens = reviewer.model.dialect().lexicon.scan(site.source, 0).filter(|token| token.is_code());
    let tokens: Vec<_> = tokens.take(4).filter(|token| token.text != "-").collect();
    let [directive, term, end, ..] = tokens[..] else { return };
    if directive.text != "#show" || term.span() != *span || end.kind != TokenKind::End {
        return;
    }
    let is_negated = site.source[..span.start].trim_end().ends_with('-');
    let signed = if is_negated { format!("-{name}") } else { name.to_string() };
    let mut named: Vec<Predicate> =
        reviewer.model.ledger.census.named(&*reviewer.model.program.notation, &signed);
    named.sort();
    let Some(first) = named.first().filter(|_| !reviewer.constants.is_set(name)) else { return };
    let message = format!("this shows the term `{signed}` and no atom; did you mean `#show {first}.`?");
    let add_arity = |lint: Lint, meant: &Predicate| {
        lint.with_fix(format!("Change to `{meant}`"), [Edit::insert(span.end, format!("/{}", meant.arity))])
    };
    let lint = named.iter().fold(Lint::of(&SHOW_WITHOUT_ARITY, span.clone(), message), add_arity);
    reviewer.report(site, Lint { meant: Some(*first), ..lint });
}

/// clingo reads a file once, and warns at each further `#include` of it.
pub(super) fn check_includes(reviewer: &mut Reviewer, sites: &[Site]) {
    let model = reviewer.model;
    let entries = model.project.request.entries.iter().filter_map(|entry| model.member(entry));
    // A document is an entry only if nothing includes it, and then it is the first file.
    let entries = entries.filter(|entry| *entry == 0 || !model.project.request.follow_includers);
    let mut first: FxHashMap<usize, Option<usize>> = entries.map(|entry| (entry, None)).collect();
    for site in sites.iter().filter(|_| model.program.notation.is_grounded()) {
        for symbol in &site.piece.symbols {
            let Name::File(written) = symbol.name else { continue };
            let Some(included) = model.file(site.file).includes.get(&written) else { continue };
            let Some(earlier) = first.get(included) else {
                first.insert(*included, Some(site.file));
                continue;
            };
            let reason = match *earlier {
                None => "is part of the program already".to_owned(),
                Some(file) if file == site.file => "is included above".to_owned(),
                Some(file) => format!("is also included by {}", model.show_path(model.path(file))),
            };
            let message = format!("`{written}` {reason}; clingo reads it once, and warns");
            reviewer.report(site, Lint::of(&REPEATED_INCLUDE, symbol.span.clone(), message));
        }
    }
}
