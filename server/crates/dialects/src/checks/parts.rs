//! Finds the term that keeps a test out of a rule.

use filtering::{Obstacle, Term, Test};

/// Fails with the first term of the test, at any depth, that is `refused`.
pub fn refuse_part(
    test: &Test,
    refused: impl Fn(&Term) -> bool,
    obstacle: impl Fn(Term) -> Obstacle,
) -> Result<(), Obstacle> {
    let mut offender = None;
    test.any(|term| {
        offender = refused(term).then(|| term.clone());
        offender.is_some()
    });
    offender.map(obstacle).map_or(Ok(()), Err)
}
