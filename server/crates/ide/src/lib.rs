//! Files, programs and caches, and one module for each editor feature.
//!
//! A [`Workspace`] turns a [`Subject`] into a [`Model`]: one program at one moment, analysed. Features
//! are functions of a model, and return plain data with byte ranges.

mod assumptions;
mod axioms;
mod change;
mod config;
mod data;
mod diagnostic;
mod display;
mod error;
mod facts;
mod features;
mod files;
mod findings;
mod freezing;
mod given;
mod inputs;
mod laws;
mod ledger;
mod line_index;
mod lints;
mod location;
mod logic;
mod markdown;
mod model;
mod names;
mod outline;
mod problems;
mod project;
mod rewrite;
mod runnable;
mod sample;
mod style;
mod text;
mod theory;
mod workspace;

pub use change::{Change, FileChange};
pub use config::CONFIG_FILE;
#[doc(hidden)]
pub use data::Data;
#[doc(hidden)]
pub use diagnostic::Reported;
pub use diagnostic::{Diagnostic, Related};
pub use dialects::{Code, DIALECTS, Dialect, Edit, Fix, Severity, Span};
pub use error::Error;
pub use features::*;
#[doc(hidden)]
pub use files::programs_under;
pub use files::{SaveError, as_saved};
pub use filtering::{Algorithm, Predicate};
#[doc(hidden)]
pub use given::GivenFiles;
#[doc(hidden)]
pub use inputs::Inputs;
#[doc(hidden)]
pub use laws::law_ids;
pub use line_index::{LineIndex, Unit};
pub use location::Location;
pub use model::Model;
pub use names::{Kind, Sites};
#[doc(hidden)]
pub use outline::{AtomOutline, Excerpt, Outline, RuleOutline};
pub use problems::{problems, unread};
pub use rewrite::Plan;
#[doc(hidden)]
pub use rewrite::{Applied, Optimized};
#[doc(hidden)]
pub use runnable::AxiomProbe;
pub use runnable::{Runnable, RunnableFile};
pub use text::shorten;
#[doc(hidden)]
pub use workspace::{Assumed, CheckRequest, Checked, Entry, Repaired, Sources, Unchecked};
#[doc(hidden)]
pub use workspace::{FormattedFile, Formatter};
pub use workspace::{Reader, Settings, Subject, Workspace};
