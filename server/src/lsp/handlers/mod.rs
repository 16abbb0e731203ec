//! One module for each request: it converts positions, calls `ide`, and converts the answer.

pub mod action_commands;
pub mod call_hierarchy;
pub mod code_actions;
pub mod code_lens;
pub mod completion;
pub mod engine;
pub mod formatting;
pub mod graph;
pub mod hover;
pub mod inlay_hints;
pub mod navigation;
pub mod rename;
pub mod rewrite;
pub mod semantic_tokens;
pub mod structure;
