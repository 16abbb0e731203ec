//! The fixes that several lints and errors share.

use dialects::{Edit, Problem};

use super::slips::is_slip;

const MAX_RESPELLINGS: usize = 3;

pub(crate) fn with_anonymous(problem: Problem, written: &str) -> Problem {
    let edit = Edit::replace(problem.span.clone(), "_");
    problem.with_fix(format!("Replace `{written}` with `_`"), edit)
}

/// Adds a fix for each of the `others` that is a slip away from what is `written` at the problem's span.
pub(crate) fn with_respelling<'a>(
    problem: Problem,
    written: &str,
    others: impl IntoIterator<Item = &'a str>,
) -> Problem {
    let mut meant: Vec<&str> = others.into_iter().filter(|other| is_slip(written, other)).collect();
    meant.sort_unstable();
    meant.dedup();
    meant.into_iter().take(MAX_RESPELLINGS).fold(problem, |problem, name| {
        let edit = Edit::replace(problem.span.clone(), name);
        problem.with_fix(format!("Change to `{name}`"), edit)
    })
}
