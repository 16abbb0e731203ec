//! Gathers what a program declares, and infers the types of a clause from that.

pub mod environment;
pub mod hierarchy;
pub mod scopes;
pub mod types;
pub mod typing;
