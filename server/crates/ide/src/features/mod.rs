//! One module for each thing that an editor or the command line asks of a [`Model`](crate::Model).

mod call_hierarchy;
mod code_actions;
mod code_lens;
mod command_line;
mod completion;
mod data_files;
mod definition;
mod describe;
mod diagnostics;
mod enforcement;
mod explain;
mod filters;
mod focus;
mod folding;
mod graph;
mod holders;
mod hosts;
mod hover;
mod inlay_hints;
mod laws;
mod obstacles;
mod plain_repairs;
mod references;
mod refusals;
mod rename;
mod reported;
mod selection;
mod semantic_tokens;
mod signature_help;
mod symbols;
mod termination;
mod variable_types;

pub use call_hierarchy::{Call, CallItem, Callable, call_items, incoming_calls, outgoing_calls};
pub use code_actions::{Action, ActionKind, code_actions, refactorings};
#[doc(hidden)] // Internal: the server offers these.
pub use code_actions::{AssumingAction, assuming_actions};
pub use code_lens::{code_lens, gaining_rules};
pub use completion::{Completion, Completions, completions};
pub use definition::{declaration, definition};
pub(crate) use diagnostics::Spared;
pub use diagnostics::{
    config_diagnostics, diagnostics, failure_diagnostic, file_problems, project_diagnostics, search_warning,
};
pub use explain::{Explanation, Phrase, Step, explain};
pub use filters::{FilterKind, FilterReport, filters};
pub use focus::MAX_REMARKS;
pub use folding::{Fold, folds};
pub use graph::{Dependency, EdgeKind, Extent, Graph, Node, NodeStatus, graph};
#[doc(hidden)] // Internal: the command line prints these.
pub use holders::{Holder, holders};
#[doc(hidden)] // Internal: the command line prints it.
pub use hosts::host_note;
pub use hover::{Hover, hover};
pub use inlay_hints::{InlayHint, inlay_hints};
pub use laws::law_refactorings;
pub(crate) use plain_repairs::plain_repairs;
pub use references::{Highlight, highlights, references};
pub use refusals::{missing_facts, why_nothing_is_pushed};
pub use rename::{Line, Refusal, Renaming, prepare_rename, rename};
pub use reported::{checks, code_ids, reported, reported_while_reading};
pub use selection::selection_ranges;
pub use semantic_tokens::{SemanticToken, semantic_tokens};
pub use signature_help::{Signature, SignatureHelp, signature_help};
pub use symbols::{FileSymbols, Symbol, SymbolCache, document_symbols, workspace_symbols};
