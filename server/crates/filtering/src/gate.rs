//! Which changes a clause's text can take, and what stands in the way of the others.

use crate::{Formula, Predicate, Term, Test};

/// Says which changes a clause's text can take. Its answers must never change.
///
/// The analysis asks the `check_` methods, which by default say no more than the `can_` methods.
pub trait Gate: Send + Sync {
    /// Whether this test, over the clause's variables, can be written into the body.
    fn can_add(&self, test: &Test) -> bool;
    /// Whether a disjunction of such tests can be written as a whole.
    fn can_add_cases(&self, filter: &Formula) -> bool;
    /// Whether it would take a copy of the clause for each case.
    fn needs_copies(&self, _filter: &Formula) -> bool {
        false
    }
    /// Whether this body literal can go, given that it is implied and that other atoms bind its variables.
    fn can_remove(&self, literal: usize) -> bool;
    /// Whether the engine joins the body's atoms in the order written, so that an early test saves work.
    fn joins_in_order(&self) -> bool {
        false
    }
    /// Whether the whole clause can go, given that nothing needs it.
    fn can_delete(&self) -> bool;
    /// Which arguments its atoms can lose, given that nothing reads them.
    fn droppable(&self) -> Droppable {
        if self.can_delete() { Droppable::All } else { Droppable::None }
    }

    fn check_test(&self, test: &Test) -> Result<(), Obstacle> {
        require(self.can_add(test), Obstacle::FixedText)
    }
    /// What is asked of a test besides, in a program with costs.
    #[doc(hidden)] // Internal: only `dialects` has costs.
    fn check_test_beside_costs(&self, _test: &Test) -> Result<(), Obstacle> {
        Ok(())
    }
    fn check_cases(&self, filter: &Formula) -> Result<(), Obstacle> {
        require(self.can_add_cases(filter), Obstacle::FixedText)
    }
    fn check_removal(&self, literal: usize) -> Result<(), Obstacle> {
        require(self.can_remove(literal), Obstacle::FixedText)
    }
    fn check_deletion(&self) -> Result<(), Obstacle> {
        require(self.can_delete(), Obstacle::FixedText)
    }
}

/// The questions of a [`Gate`], each answered with the reason for a refusal.
pub trait Checks: Send + Sync {
    fn test(&self, test: &Test) -> Result<(), Obstacle>;
    fn test_beside_costs(&self, _test: &Test) -> Result<(), Obstacle> {
        Ok(())
    }
    fn cases(&self, filter: &Formula) -> Result<(), Obstacle>;
    fn removal(&self, literal: usize) -> Result<(), Obstacle>;
    fn deletion(&self) -> Result<(), Obstacle>;
    fn needs_copies(&self, filter: &Formula) -> bool;
    fn droppable(&self) -> Droppable;
    fn joins_in_order(&self) -> bool {
        false
    }
}

/// The gate that gives the answers of these checks.
pub struct Reasoned<C>(C);

impl<C: Checks> Reasoned<C> {
    pub fn new(checks: C) -> Self {
        Self(checks)
    }
}

impl<C: Checks> Gate for Reasoned<C> {
    fn can_add(&self, test: &Test) -> bool {
        self.0.test(test).is_ok()
    }
    fn can_add_cases(&self, filter: &Formula) -> bool {
        self.0.cases(filter).is_ok()
    }
    fn needs_copies(&self, filter: &Formula) -> bool {
        self.0.needs_copies(filter)
    }
    fn can_remove(&self, literal: usize) -> bool {
        self.0.removal(literal).is_ok()
    }
    fn joins_in_order(&self) -> bool {
        self.0.joins_in_order()
    }
    fn can_delete(&self) -> bool {
        self.0.deletion().is_ok()
    }
    fn droppable(&self) -> Droppable {
        self.0.droppable()
    }
    fn check_test(&self, test: &Test) -> Result<(), Obstacle> {
        self.0.test(test)
    }
    fn check_test_beside_costs(&self, test: &Test) -> Result<(), Obstacle> {
        self.0.test_beside_costs(test)
    }
    fn check_cases(&self, filter: &Formula) -> Result<(), Obstacle> {
        self.0.cases(filter)
    }
    fn check_removal(&self, literal: usize) -> Result<(), Obstacle> {
        self.0.removal(literal)
    }
    fn check_deletion(&self) -> Result<(), Obstacle> {
        self.0.deletion()
    }
}

/// Why a clause's text cannot take a change. Terms are over the clause's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The gate gives no reason.
    FixedText,

    /// The term stands for several values or must not move, so it has no name to test.
    Unnamed(Term),
    /// The engine has no way to write the term, or would read it as another.
    Inexpressible(Term),
    /// The term does not have the type that its place asks for.
    IllTyped(Term),
    /// The predicate cannot be named where the rule stands.
    OutOfScope(Predicate),
    /// A test would give the variable its value ahead of the literal that does so now.
    BindsEarly(Term),
    /// The variable is an argument of a script function, which would be called on other values.
    ReachesScript(Term),
    /// The variable is a total. Given a value, the grounder may find it possible where no sum has that value.
    MayAddCost(Term),
    /// An equation would make the term's value depend on itself.
    ClosesCycle(Term),
    /// An atom of the predicate would share no variable with the other atoms.
    CrossProduct(Predicate),
    /// The text has several heads, and the predicate may depend on one of them.
    MayDependOnHead(Predicate),
    /// The engine mishandles such a negated atom of the predicate.
    MishandledNegation(Predicate),

    /// The disjunction would take this many copies of the rule.
    TooManyCopies(usize),
    /// The engine compares the copies of the rule under every order of its atoms of this predicate.
    LikeAtoms(Predicate),
    /// The cases spell out several levels of the term's recursive type.
    UnrollsType(Term),
    /// The cases list every branch of the term's type.
    CoversType(Term),

    /// The literal gives a variable its value or its type, or keeps values from a term.
    DoesMoreThanTest,
    /// The rule has no body to write into.
    NoBody,
    /// The rule is too large to reason about.
    TooLarge,
    /// A macro or a conditional has a hand in the rule's text.
    Macro,
    /// The change would lose a comment or an annotation, or change what it covers.
    Comment,
    /// A plan fixes the order of some rule's atoms.
    Plan,
    /// The program can see the order in which values were first made.
    ValueNumbers,
    /// The program can see its line numbers.
    LineNumbers,
    /// The result depends on how often the body matches, or on the order of the matches.
    CountsMatches,
    /// A term in the rule can abort the run, and any change may move it ahead of its guard.
    CanFail,
    /// Another literal could change what the rule's aggregate means.
    FragileAggregate,
    /// The engine puts the rules of this predicate into their readers.
    Inlined(Predicate),
    /// What an atom of this lattice matches depends on the literals beside it.
    Lattice(Predicate),
    /// The engine would take the rule for a plain copy, or stop doing so.
    RecordCopy,
    /// The engine mishandles a changed rule of this form.
    EngineFault,
}

/// Fails with the obstacle unless the condition holds.
pub fn require(condition: bool, obstacle: Obstacle) -> Result<(), Obstacle> {
    if condition { Ok(()) } else { Err(obstacle) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Droppable {
    None,
    /// In the head, only those whose variables an atom binds. The head may give the others their type.
    Bound,
    All,
}

/// The gate of text that takes every change.
pub struct Editable;

/// The gate of text that is never edited. Its rules still pass filters on.
pub struct Frozen;

macro_rules! constant_gate {
    ($gate:ty, $answer:expr) => {
        impl Gate for $gate {
            fn can_add(&self, _: &Test) -> bool {
                $answer
            }
            fn can_add_cases(&self, _: &Formula) -> bool {
                $answer
            }
            fn can_remove(&self, _: usize) -> bool {
                $answer
            }
            fn can_delete(&self) -> bool {
                $answer
            }
        }
    };
}
constant_gate!(Editable, true);
constant_gate!(Frozen, false);
