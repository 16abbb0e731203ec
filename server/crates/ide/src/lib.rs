//! Files, programs and caches, and one module for each editor feature.
//!
//! A [`Workspace`] turns a [`Subject`] into a [`Model`]: one program at one moment, analysed. Features
//! are functions of a model, and return plain data with byte ranges.

mod config;
mod display;
mod features;
mod files;
mod given;
mod inputs;
mod laws;
mod line_index;
mod lints;
mod logic;
mod markdown;
mod model;
mod names;
mod rewrite;
mod runnable;
mod sample;
mod status;
mod style;
mod theory;
mod workspace;

pub use config::CONFIG_FILE;
pub use dialects::{Code, DIALECTS, Dialect, Edit, Fix, Severity, Span};
pub use display::shorten;
pub use features::*;
pub use files::{SaveError, as_saved};
pub use filtering::{Algorithm, Predicate};
#[doc(hidden)]
pub use given::GivenFiles;
#[doc(hidden)]
pub use inputs::Inputs;
pub use line_index::{LineIndex, Unit};
pub use model::{Location, Model};
pub use names::{Kind, Sites};
pub use rewrite::{Change, FileChange, Plan};
pub use runnable::{Runnable, RunnableFile};
pub use workspace::{Error, Reader, Settings, Subject, Workspace};
