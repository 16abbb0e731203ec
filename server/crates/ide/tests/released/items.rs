//! Each public item of version 0.1.0, with its released shape. A change that keeps this file from
//! compiling breaks an embedder too.

#![allow(dead_code, reason = "these functions are only type-checked")]
#![allow(clippy::type_complexity, clippy::extra_unused_lifetimes, reason = "they spell out signatures")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::shapes::Plain;

fn items<'a>() {
    let _: &str = CONFIG_FILE;
    let _ = |exported: Code| -> dialects::Code { exported };
    let _: &[&Dialect] = DIALECTS;
    let _ = |exported: Dialect| -> dialects::Dialect { exported };
    let _ = |exported: Edit| -> dialects::Edit { exported };
    let _ = |exported: Fix| -> dialects::Fix { exported };
    let _ = |exported: Severity| -> dialects::Severity { exported };
    let _ = |exported: Span| -> dialects::Span { exported };
    let _: fn(&str, usize) -> String = shorten;

    fields!(SaveError { path: PathBuf, reason: String, left_changed: Vec<(PathBuf, PathBuf)> });
    implements!(SaveError: Plain, Debug, Display, std::error::Error);

    let _: fn(&Path, &str) -> Vec<u8> = as_saved;
    let _ = |exported: Algorithm| -> filtering::Algorithm { exported };
    let _ = |exported: Predicate| -> filtering::Predicate { exported };

    let _: fn(Arc<str>) -> LineIndex = LineIndex::new;
    let _: fn(&LineIndex) -> &Arc<str> = LineIndex::text;
    let _: fn(&LineIndex, usize) -> usize = LineIndex::line;
    let _: fn(&LineIndex, usize) -> Span = LineIndex::line_span;
    let _: fn(&LineIndex, usize, Unit) -> (usize, usize) = LineIndex::position;
    let _: fn(&LineIndex, usize, usize, Unit) -> usize = LineIndex::offset;
    implements!(LineIndex: Plain);

    variants!(Unit { Byte, Utf16, Character });
    let _: fn(Unit, char) -> usize = Unit::width;
    implements!(Unit: Plain, Copy, Debug, Default, Eq);

    fields!(Location { file: usize, span: Span });
    implements!(Location: Plain, Clone, Debug, Eq);

    let _: fn(&Model) -> &'static Dialect = Model::dialect;
    let _ = |model: &Model| -> Vec<usize> { model.members().collect() };
    let _: fn(&Model, &Path) -> Option<usize> = Model::member;
    let _: fn(&Model, &Path) -> Option<usize> = Model::file_index;
    let _: fn(&Model, usize) -> &Arc<Path> = Model::path;
    let _: fn(&Model, usize) -> &Arc<str> = Model::text;
    let _: fn(&Model, usize) -> &LineIndex = Model::lines;
    let _ = |model: &Model, name: &str| -> Vec<Predicate> { model.named(name).collect() };
    let _: fn(&Model, Predicate) -> String = Model::label;
    implements!(Model: Send, Sync, Unpin);

    variants!(Kind {
        Variable,
        Input,
        Derived,
        Output,
        Constant,
        Type,
        Component,
        Instance,
        Macro,
        Prefix,
        Function,
        File,
        BuiltIn,
        Keyword,
        Option,
        Comment,
        String,
        Number,
    });
    implements!(Kind: Plain, Copy, Debug, Ord);

    fields!(Sites { path: Arc<Path>, text: Arc<str>, spans: Vec<Span> });
    implements!(Sites: Plain);

    fields!(Change { files: Vec<FileChange> });
    implements!(Change: Plain, Default);

    fields!(FileChange { path: Arc<Path>, before: Arc<str>, edits: Vec<Edit> });
    let _: fn(&FileChange) -> String = FileChange::after;
    implements!(FileChange: Plain);

    fields!(Plan { keep_filters: bool, prune: bool, project: bool, only: Option<Vec<String>> });
    implements!(Plan: Plain, Clone, Debug, Default, Eq, Serialize, DeserializeOwned);

    fields!(Runnable {
        dialect: &'static Dialect, files: Vec<RunnableFile>, entries: Vec<usize>, working_directory: PathBuf,
        macros: Vec<String>, outputs: Vec<String>, chosen_outputs: Vec<String>,
    });
    let _: fn(&Model) -> Runnable = Runnable::new;
    let _: fn(&Runnable, &Change) -> Runnable = Runnable::changed;
    implements!(Runnable: Plain, Clone);

    let _ = |value: RunnableFile| -> Arc<Path> { value.path };
    let _: fn(&RunnableFile, fn(usize) -> String) -> String = RunnableFile::text;
    implements!(RunnableFile: Plain, Clone);

    variants!(Error {
        Cancelled, Unreadable(Arc<Path>, String), UnknownOutput(String), Withheld(Vec<Diagnostic>),
        MixedEncodings([Arc<Path>; 2]), Unsound(Vec<Diagnostic>),
    });
    implements!(Error: Plain, Debug, Display, std::error::Error);

    implements!(Reader<'static>: Send, Unpin);

    fields!(Settings {
        algorithm: Algorithm, outputs: Vec<String>, include_paths: Vec<PathBuf>, macros: Vec<String>,
        disabled: Vec<String>, folders: Vec<PathBuf>, working_directory: Option<PathBuf>,
    });
    implements!(Settings: Plain, Clone, Debug, Default, PartialEq);

    fields!(Subject { dialect: &'static Dialect, files: Vec<Arc<Path>>, is_document: bool });
    implements!(Subject: Plain, Clone);

    let _: for<'w> fn(&'w mut Workspace, &Subject, Arc<Model>) -> Reader<'w> = Workspace::reader;
    let _: fn(Settings) -> Workspace = Workspace::new;
    let _: fn(&Workspace) -> &Settings = Workspace::settings;
    let _: fn(&mut Workspace, Settings) = Workspace::configure;
    let _: fn(&Path) -> Arc<Path> = Workspace::name_of;
    let _: fn(&mut Workspace, Arc<Path>, Arc<str>) = Workspace::set_text;
    let _: fn(&mut Workspace, Arc<Path>, &[u8]) -> Result<(), String> = Workspace::set_bytes;
    let _: fn(&Workspace, &Path, &str) -> Vec<u8> = Workspace::encode;
    let _: fn(&mut Workspace, &Path) = Workspace::close;
    let _: fn(&mut Workspace, &[Arc<Path>]) -> bool = Workspace::refresh;
    let _: fn(&mut Workspace) = Workspace::tidy;
    let _: fn(&mut Workspace, &Subject, &dyn Fn() -> bool) -> Result<Arc<Model>, Error> = Workspace::analyze;
    let _: fn(&mut Workspace, &Subject, &Plan, &dyn Fn() -> bool) -> Result<Change, Error> =
        Workspace::rewrite;
    let _: fn(&mut Workspace, &Change) -> Result<(), SaveError> = Workspace::save;
    implements!(Workspace: Send, Unpin, Default);

    fields!(Call { item: CallItem, spans: Vec<Span> });
    implements!(Call: Plain, Debug);

    fields!(CallItem { callable: Callable, name: String, kind: Kind, location: Location, statement: Span });
    implements!(CallItem: Plain, Debug);

    variants!(Callable { Predicate { name: String, arity: u32 }, Observer { file: usize, start: usize } });
    implements!(Callable: Plain, Clone, Debug, Eq, Serialize, DeserializeOwned);

    let _: fn(&Model, usize, usize) -> Vec<CallItem> = call_items;
    let _: fn(&Model, &Callable) -> Vec<Call> = incoming_calls;
    let _: fn(&Model, &Callable, Option<usize>) -> Vec<Call> = outgoing_calls;

    fields!(Action { title: String, kind: ActionKind, is_preferred: bool, plan: Plan });
    implements!(Action: Plain);

    variants!(ActionKind { QuickFix(&'static [Code]), Refactoring });
    implements!(ActionKind: Plain, Copy, Debug, Eq);

    let _: fn(&Model, usize, Span) -> Vec<Action> = code_actions;
    let _: fn(&Model, usize, usize) -> Vec<Action> = refactorings;
    let _: fn(&Model, usize) -> Option<(Span, String)> = code_lens;
    let _: fn(&Model) -> usize = gaining_rules;

    fields!(Completion {
        label: String, kind: Kind, detail: Option<String>, documentation: Option<String>,
        snippet: Option<String>,
    });
    implements!(Completion: Plain, Clone, Debug);

    fields!(Completions { span: Span, items: Vec<Completion>, is_incomplete: bool });
    implements!(Completions: Plain, Default);

    let _: fn(&Model, usize, usize) -> Completions = completions;
    let _: fn(&mut Reader<'_>, usize, usize) -> Vec<Sites> = declaration;
    let _: fn(&mut Reader<'_>, usize, usize) -> Vec<Sites> = definition;

    fields!(Diagnostic {
        path: Arc<Path>, text: Arc<str>, span: Span, code: Code, severity: Severity, message: String,
        related: Vec<Related>, fixes: Vec<Fix>,
    });
    implements!(Diagnostic: Plain, Clone, Debug, Eq);

    let _: usize = MAX_REMARKS;

    fields!(Related { location: Location, message: String });
    implements!(Related: Plain, Clone, Debug, Eq);

    let _: fn(&Arc<Path>, Arc<str>) -> Vec<Diagnostic> = config_diagnostics;
    let _: fn(&Model, usize, Option<usize>) -> Vec<Diagnostic> = diagnostics;
    let _: fn(&Arc<Path>, Arc<str>, &Error) -> Diagnostic = failure_diagnostic;
    let _: fn(&Model, usize) -> Vec<Diagnostic> = file_problems;
    let _: fn(&Model) -> Vec<Diagnostic> = problems;
    let _: fn(&Model) -> Vec<Diagnostic> = project_diagnostics;
    let _: fn(&Model) -> Option<&'static str> = search_warning;
    let _: fn(&Model) -> Vec<Diagnostic> = unread;

    fields!(Explanation { report: FilterReport, steps: Vec<Step>, is_cut_short: bool });
    implements!(Explanation: Plain);

    variants!(Phrase { Prose(String), Code(String) });
    implements!(Phrase: Plain);

    fields!(Step {
        depth: usize, predicate: String, location: Option<Location>, filter: String, holds_back: bool,
        before: Vec<Phrase>, after: Vec<Phrase>,
    });
    let _: fn(&Step, &Model) -> String = Step::sentence;
    implements!(Step: Plain);

    let _: fn(&Model, Predicate) -> Explanation = explain;

    variants!(FilterKind { Filtered, Unfiltered, Unneeded, Output, Pinned, Input });
    implements!(FilterKind: Plain, Copy, Debug, Eq, Serialize);

    fields!(FilterReport {
        predicate: String, name: String, arity: u32, atom: String, status: FilterKind, filter: String,
        cases: Vec<String>, reason: Option<String>, open: Option<String>, approximate: bool,
    });
    implements!(FilterReport: Plain, Clone, Debug, Serialize);

    let _: fn(&Model) -> Vec<FilterReport> = filters;

    fields!(Fold { first_line: usize, last_line: usize, is_comment: bool });
    implements!(Fold: Plain, Debug, Ord);

    let _: fn(&Model, usize) -> Vec<Fold> = folds;

    fields!(Dependency { from: String, to: String, kind: EdgeKind });
    implements!(Dependency: Plain, Clone, Debug, Serialize);

    variants!(EdgeKind { Positive, Negated, Nested });
    implements!(EdgeKind: Plain, Copy, Debug, Eq, Hash, Serialize);

    variants!(Extent { Whole, Overview, Around(Predicate), At { file: usize, offset: usize } });
    implements!(Extent: Plain, Copy);

    fields!(Graph { nodes: Vec<Node>, edges: Vec<Dependency>, focus: Option<String>, total: usize });
    implements!(Graph: Plain);

    fields!(Node { id: String, label: String, filter: String, status: NodeStatus, location: Location });
    implements!(Node: Plain);

    variants!(NodeStatus { Observer, Predicate(FilterKind) });
    implements!(NodeStatus: Plain, Copy, Debug, Eq, Serialize);

    let _: fn(&Model, Extent) -> Graph = graph;

    fields!(Hover { span: Span, markdown: String });
    implements!(Hover: Plain);

    let _: fn(&Model, usize, usize, &dyn Fn(&Location) -> Option<String>) -> Option<Hover> = hover;

    fields!(InlayHint { offset: usize, label: String, tooltip: Option<String> });
    implements!(InlayHint: Plain);

    let _: fn(&Model, usize, Span, usize) -> Vec<InlayHint> = inlay_hints;

    fields!(Highlight { span: Span, is_write: bool });
    implements!(Highlight: Plain, Debug, Eq);

    let _: fn(&Model, usize, usize) -> Vec<Highlight> = highlights;
    let _: fn(&mut Reader<'_>, usize, usize, bool) -> Vec<Sites> = references;

    fields!(Line { file: String, number: usize });
    implements!(Line: Plain, Debug, Eq, Display);

    variants!(Refusal {
        NoName, Invalid(String, &'static str), Clash(String, Line), ChangesMeaning(String),
        Outside(String, &'static str), Unread(String, Line), Macro(String, Line),
        DefaultFile { name: String, file: String, option: Option<&'static str>, line: Line },
        CutShort(String),
    });
    implements!(Refusal: Plain, Debug, Eq, Display, std::error::Error);

    fields!(Renaming { change: Change, notice: Option<String> });
    implements!(Renaming: Plain);

    let _: fn(&mut Reader<'_>, usize, usize) -> Result<Span, Refusal> = prepare_rename;
    let _: fn(&mut Reader<'_>, usize, usize, &str) -> Result<Renaming, Refusal> = rename;
    let _: fn(&Model, usize, usize) -> Vec<Span> = selection_ranges;

    fields!(SemanticToken { span: Span, kind: Kind, is_definition: bool });
    implements!(SemanticToken: Plain, Debug, Eq);

    let _: fn(&Model, usize, Span) -> Vec<SemanticToken> = semantic_tokens;

    fields!(Signature { label: String, parameters: Vec<Span>, documentation: Option<String> });
    implements!(Signature: Plain, Debug, PartialEq);

    fields!(SignatureHelp { signatures: Vec<Signature>, active_signature: usize, active_parameter: usize });
    implements!(SignatureHelp: Plain, Debug);

    let _: fn(&Model, usize, usize) -> Option<SignatureHelp> = signature_help;

    fields!(FileSymbols { path: Arc<Path>, text: Arc<str>, symbols: Vec<Symbol> });
    implements!(FileSymbols: Plain);

    fields!(Symbol { name: String, kind: Kind, extent: Span, span: Span, children: Vec<Symbol> });
    implements!(Symbol: Plain, Clone, Debug);

    implements!(SymbolCache: Plain, Default);

    let _: fn(&Model, usize) -> Vec<Symbol> = document_symbols;
    let _: fn(
        &mut Workspace,
        &mut SymbolCache,
        &[Subject],
        &str,
        &dyn Fn() -> bool,
    ) -> Result<Vec<FileSymbols>, Error> = workspace_symbols;
}
