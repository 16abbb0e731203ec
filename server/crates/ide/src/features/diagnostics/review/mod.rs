//! Reads each statement together with the rest of its program: the values that arguments can take, the constants
//! that are set, and the predicates that are defined.

mod arithmetic;
mod atoms;
mod consequences;
mod constants;
mod declared;
mod directives;
mod distinct;
mod extremes;
mod inputs;
mod lower_case;
mod mismatch;
mod scopes;
mod site;
mod strays;
mod weights;

use std::sync::{Arc, PoisonError};

use self::declared::Constants;
use self::site::{Reviewer, Site};
use super::undefined;
use super::values::Domains;
use crate::Model;
use crate::lints::{Review, Tuples, Window, is_typed};

/// While the user types, a program with more pieces than this is read only around the cursor.
const MAX_PIECES: usize = 500;
const NEAR_FOCUS: usize = 48;

/// Around the cursor, values are followed through this many rules in all.
const MAX_STEPS: usize = 400;

/// `focus` is a file, and the offset in it that the user is at.
pub(super) fn near(model: &Model, focus: Option<(usize, usize)>) -> Arc<Review> {
    let window = focus.and_then(|(file, offset)| window(model, file, offset));
    let mut last = model.review.lock().unwrap_or_else(PoisonError::into_inner);
    let known = last.take().filter(|review| review.window == window);
    last.insert(known.unwrap_or_else(|| Arc::new(review(model, window)))).clone()
}

fn window(model: &Model, file: usize, offset: usize) -> Option<Window> {
    let total: usize = model.members().map(|file| model.file(file).pieces.len()).sum();
    let pieces = &model.file(file).pieces;
    let middle = pieces.partition_point(|placed| placed.span().end < offset);
    let start = middle.saturating_sub(NEAR_FOCUS / 2).min(pieces.len().saturating_sub(NEAR_FOCUS));
    (total > MAX_PIECES).then(|| (file, start..pieces.len().min(start + NEAR_FOCUS)))
}

fn review(model: &Model, window: Option<Window>) -> Review {
    // The part of the program that was not read may define and declare anything.
    let mut sources = model.members().map(|file| model.file(file));
    if sources.any(|source| source.problems.iter().any(|problem| problem.code.withholds_rewrite())) {
        return Review { window, ..Review::default() };
    }
    let misspelt = undefined::found(model);
    let linter = &mut *model.linter();
    let mut reviewer = Reviewer {
        model,
        uses: &linter.uses,
        domains: Domains::new(
            model,
            &mut linter.facts,
            if window.is_some() { MAX_STEPS } else { usize::MAX },
        ),
        constants: Constants::new(model, &linter.uses),
        review: Review { window: window.clone(), ..Review::default() },
        dead: Vec::new(),
    };
    let missing = inputs::missing(model, &linter.uses);
    let all = || model.members().map(|file| (file, 0..model.file(file).pieces.len())).collect();
    let mut sites = Vec::new();
    for (file, pieces) in window.map_or_else(all, |window| vec![window]) {
        let in_file = pieces.map(|index| Site::new(model, file, index));
        sites.extend(in_file.filter(|site| is_typed(site.piece)));
    }
    for site in &sites {
        examine(&mut reviewer, site);
    }
    weights::check_costs(&mut reviewer, &sites);
    directives::check_includes(&mut reviewer, &sites);
    inputs::report(&mut reviewer, &sites, missing, misspelt);
    consequences::add(&mut reviewer);
    reviewer.review
}

fn examine(reviewer: &mut Reviewer, site: &Site) {
    let first = reviewer.review.found.len();
    for (index, text) in site.piece.rules.iter().enumerate() {
        atoms::check(reviewer, site, index);
        let [statement] = text.statements() else { continue };
        arithmetic::check(reviewer, site, text, statement);
        weights::check_head(reviewer, site, text, statement);
        for tuples in Tuples::all_in(text, statement, site.source) {
            arithmetic::check_tuples(reviewer, site, text, statement, &tuples);
            weights::check(reviewer, site, text, statement, &tuples);
            extremes::check(reviewer, site, text, statement, &tuples);
        }
    }
    arithmetic::check_facts(reviewer, site);
    directives::check_show(reviewer, site);
    constants::check(reviewer, site, first);
}
