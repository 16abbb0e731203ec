//! What the facts in sight say of axioms and assumptions. A model keeps these, since reading facts is slow.

use dialects::Span;

use crate::location::Location;

/// An axiom, and the last of the facts that break it.
pub(crate) struct Breach {
    /// The axiom's place in the configuration, and its text.
    pub axiom: Span,
    pub text: String,
    pub fact: String,
    pub location: Location,
}

#[derive(Clone)]
pub(crate) enum Evidence {
    /// This many facts have the sign, and whether those are all that are in sight.
    Holds(usize, bool),
    Fails(String, Location),
}
