//! Says in words what keeps a change out of a rule's text.

use filtering::{Obstacle, Predicate, Term};

use crate::Model;
use crate::model::RuleAt;
use crate::text::shorten;

/// A term that is quoted in a sentence is cut to this many characters.
const MAX_LENGTH: usize = 40;

/// Finishes the sentence "The rule cannot take this change, because …". Code stands between backticks.
pub(super) fn reason(model: &Model, rule: &RuleAt, obstacle: &Obstacle) -> String {
    let term = |term: &Term| format!("`{}`", shorten(&model.show_term_in_rule(rule, term), MAX_LENGTH));
    let name = |predicate: &Predicate| format!("`{}`", model.label(*predicate));
    match obstacle {
        Obstacle::Unnamed(part) => {
            format!("{} stands for several values or must not be evaluated again", term(part))
        }
        Obstacle::Inexpressible(part) => {
            format!("the engine would not read {} there as it is meant", term(part))
        }
        Obstacle::IllTyped(part) => format!("{} would not have the right type there", term(part)),
        Obstacle::OutOfScope(input) => format!("{} cannot be named there", name(input)),
        Obstacle::BindsEarly(part) => format!("the test could give {} its value too early", term(part)),
        Obstacle::ReachesScript(part) => {
            format!("a script function could be called on other values of {}", term(part))
        }
        Obstacle::MayAddCost(part) => {
            format!(
                "the grounder would take any value of {} for possible, which can add a cost of 0",
                term(part)
            )
        }
        Obstacle::ClosesCycle(part) => format!("the value of {} would depend on itself", term(part)),
        Obstacle::CrossProduct(input) => {
            format!("{} would share no variable with the other atoms", name(input))
        }
        Obstacle::MayDependOnHead(seed) => {
            format!("it has several heads, and {} may depend on one of them", name(seed))
        }
        Obstacle::MishandledNegation(input) => {
            format!("the engine mishandles such a negated atom of {}", name(input))
        }
        Obstacle::TooManyCopies(copies) => format!("it would take {copies} copies of the rule"),
        Obstacle::LikeAtoms(read) => {
            format!(
                "the engine copies the rule for each case, and stalls on copies with many atoms of {}",
                name(read)
            )
        }
        Obstacle::UnrollsType(part) => format!("it would spell out the recursive type of {}", term(part)),
        Obstacle::CoversType(part) => format!("its cases cover the whole type of {}", term(part)),
        Obstacle::Inlined(head) => {
            format!("{} is inlined, so its readers' tests apply to it anyway", name(head))
        }
        Obstacle::Lattice(read) => {
            format!("what the lattice {} matches depends on the literals beside it", name(read))
        }
        _ => of_whole_rule(obstacle).to_owned(),
    }
}

fn of_whole_rule(obstacle: &Obstacle) -> &'static str {
    match obstacle {
        Obstacle::DoesMoreThanTest => "the literal does more than test",
        Obstacle::NoBody => "it has no body",
        Obstacle::TooLarge => "it is too large",
        Obstacle::Macro => "a macro or a conditional has a hand in its text",
        Obstacle::Comment => "a comment or an annotation would be lost or misread",
        Obstacle::Plan => "a plan depends on the rules as they are",
        Obstacle::ValueNumbers => "the program can see the order in which values are made",
        Obstacle::LineNumbers => "the program can see its line numbers",
        Obstacle::CountsMatches => "its result depends on how often or in which order its body matches",
        Obstacle::CanFail => {
            "it has a term that can abort the run, which any change could move ahead of its guard"
        }
        Obstacle::FragileAggregate => "another literal could change what its aggregate means",
        Obstacle::RecordCopy => "the engine would treat it differently, as a plain copy or as none",
        Obstacle::EngineFault => "the engine mishandles a changed rule of this form",
        _ => "its text is never edited",
    }
}
