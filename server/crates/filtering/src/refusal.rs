//! Why part of a filter is not written into a rule.

use crate::{Formula, Obstacle, Test};

/// Each reason carries what was refused, over the clause's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The rule's text cannot take the test.
    Unwritable(Test, Box<Obstacle>),
    /// The rule's text cannot take the disjunction.
    UnwritableCases(Formula, Box<Obstacle>),
    /// The test has no variable, so it keeps all instances or none.
    NoVariable(Test),
    /// Nearly all instances that the facts in sight give pass the test.
    AlwaysHolds(Test),
    /// The test joins with a predicate that has more facts than the rule derives.
    JoinsLarger(Test),
    /// The test is a join, in a rule that derives no more facts than it reads.
    JoinsInVain(Test),
    /// The rule would be matched once for each value of the test's limit, and there may be many.
    ManyLimits(Test),
    /// The filter excludes only the odd value, as `X != Y` and `X >= 0` do.
    RemovesLittle(Formula),
    /// By the facts in sight, the filter saves next to nothing of the whole program.
    SavesLittle(Formula),
    /// Instances that meet two cases would be made twice.
    OverlappingCases(Formula),
    /// The disjunction would take too many copies of the rule.
    TooManyCases(Formula),
    /// Each case would repeat the rule's aggregate or condition.
    RepeatsAggregate(Formula),
    /// Some case tests only computed values, so the engine would repeat the whole join for it.
    RepeatsJoin(Formula),
}

impl Refusal {
    /// What was refused.
    pub fn offender(&self) -> Formula {
        match self {
            Self::Unwritable(test, _)
            | Self::NoVariable(test)
            | Self::AlwaysHolds(test)
            | Self::JoinsLarger(test)
            | Self::JoinsInVain(test)
            | Self::ManyLimits(test) => test.clone().into(),
            Self::UnwritableCases(filter, _)
            | Self::RemovesLittle(filter)
            | Self::SavesLittle(filter)
            | Self::OverlappingCases(filter)
            | Self::TooManyCases(filter)
            | Self::RepeatsAggregate(filter)
            | Self::RepeatsJoin(filter) => filter.clone(),
        }
    }
}
