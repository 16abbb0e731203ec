//! The codes of the lints that are newer than [`Code`](dialects::Code).

use dialects::Check;
use dialects::Severity::{Information, Warning};

pub(crate) static IMPOSSIBLE_ATOM: Check = Check { id: "impossible-atom", severity: Warning };
pub(crate) static UNDEFINED_PREDICATE: Check = Check { id: "undefined-predicate", severity: Information };
pub(crate) static MISSPELT_CONSTANT: Check = Check { id: "misspelt-constant", severity: Warning };
pub(crate) static UNSET_CONSTANT: Check = Check { id: "unset-constant", severity: Information };
pub(crate) static SHOW_WITHOUT_ARITY: Check = Check { id: "show-without-arity", severity: Warning };
pub(crate) static JOINED_STATEMENTS: Check = Check { id: "joined-statements", severity: Warning };
pub(crate) static UNDEFINED_OPERATION: Check = Check { id: "undefined-operation", severity: Warning };
pub(crate) static REPEATED_INCLUDE: Check = Check { id: "repeated-include", severity: Information };
pub(crate) static IGNORED_TUPLE: Check = Check { id: "ignored-tuple", severity: Warning };
pub(crate) static EQUAL_WEIGHTS: Check = Check { id: "equal-weights", severity: Warning };
pub(crate) static GLOBAL_IN_TUPLE: Check = Check { id: "global-in-tuple", severity: Warning };
pub(crate) static EMPTY_EXTREME: Check = Check { id: "empty-extreme", severity: Warning };

pub(crate) static ALL: &[&Check] = &[
    &IMPOSSIBLE_ATOM,
    &UNDEFINED_PREDICATE,
    &MISSPELT_CONSTANT,
    &UNSET_CONSTANT,
    &SHOW_WITHOUT_ARITY,
    &JOINED_STATEMENTS,
    &UNDEFINED_OPERATION,
    &REPEATED_INCLUDE,
    &IGNORED_TUPLE,
    &EQUAL_WEIGHTS,
    &GLOBAL_IN_TUPLE,
    &EMPTY_EXTREME,
];
