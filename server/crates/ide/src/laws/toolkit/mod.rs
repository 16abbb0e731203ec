//! What the laws share: a rule taken apart, what it costs, and which of its parts mirror each other.

mod canonical;
mod domains;
mod import;
mod parts;
mod renaming;
mod site;
mod survey;

pub(super) use self::canonical::{Sum, canonical, is_arithmetic, skeleton};
pub(super) use self::domains::{Domain, domain};
pub(super) use self::import::Import;
pub(super) use self::parts::{
    Part, Variables, bound_by, has_own_variables, meanings, parts, plain_atom, plain_body, substitution,
};
pub(super) use self::renaming::Renaming;
pub(super) use self::site::{Site, Stake, exact_statement};
pub(crate) use self::survey::Survey;
