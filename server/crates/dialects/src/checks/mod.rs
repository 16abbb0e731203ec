//! Checks of a whole program that several engines make alike.

mod parts;
mod stratification;

pub use parts::refuse_part;
pub use stratification::{Dependency, Strictness, recursions, unstratified};
