//! Finds the word of a fixed vocabulary that a misspelt one stands for.

use crate::{Edit, Problem};

/// The known word that differs least, if that is in case alone or by one slip for every four letters.
pub(crate) fn nearest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let written = Some(written.to_lowercase()).filter(|written| written.len() <= 40)?;
    let distances =
        known.into_iter().map(|word| (strsim::osa_distance(&written, &word.to_lowercase()), word));
    let close = distances.filter(|(distance, word)| *distance <= (word.len() + 1) / 4);
    close.min_by_key(|(distance, _)| *distance).map(|(_, word)| word)
}

/// Adds to the message, and as a fix, the word that is `meant` at the problem's span.
pub(crate) fn suggesting(mut problem: Problem, meant: Option<&str>) -> Problem {
    let Some(meant) = meant else { return problem };
    problem.message += &format!("; did you mean `{meant}`?");
    let edit = Edit::replace(problem.span.clone(), meant);
    problem.with_fix(format!("Change to `{meant}`"), edit)
}
