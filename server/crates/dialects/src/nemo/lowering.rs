//! Lowers one chunk: its directives and facts here, and its rules in `rules`.

use std::sync::Arc;

use filtering::{Atom, Predicate, Symbol, Term};
use rustc_hash::FxHashMap;

use super::bindings::variables;
use super::builtins::Builtin;
use super::formats::Options;
use super::lowered::{Context, Lowered, Transfer, TransferKind};
use super::names::{Declaration, is_bare};
use super::notes::Note;
use super::refusals;
use super::values::plain;
use crate::form::shared_arguments;
use crate::syntax::{Node, Parsed, children, descend, fields};
use crate::{Code, Mark, MarkKind, Name, Occurrence, Piece, Problem, Target, Usage};

pub(super) struct Lowering<'a> {
    pub text: &'a str,
    pub context: &'a Context,
    pub piece: Piece,
    pub result: Lowered,
    notes: Vec<Note>,
    /// The variables of the current statement, and the term that each name stands for.
    pub variables: Vec<Option<Symbol>>,
    pub terms: FxHashMap<&'a str, Term>,
    /// The current statement has a function that must not be evaluated anywhere else.
    pub has_unmovable_term: bool,
}

pub(super) fn lower(parsed: &Parsed, context: &Context) -> Lowered {
    let mut lowering = Lowering {
        text: parsed.text,
        piece: parsed.piece(),
        context,
        result: Lowered::default(),
        notes: Vec::new(),
        variables: Vec::new(),
        terms: FxHashMap::default(),
        has_unmovable_term: false,
    };
    if parsed.root().is_none() {
        // The words of a statement do not tell which predicates its prefixed names are.
        let reason = "a statement that could not be read may mention it";
        for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason)] {
            lowering.piece.marks.push(Mark { target: Target::All, kind, span: 0..0 });
        }
    }
    lowering.check_comments();
    let statements = parsed.statements();
    if lowering.piece.problems.is_empty() {
        lowering.piece.problems.extend(refusals::stray_documentation(
            parsed.text,
            &lowering.piece.comments,
            &statements,
        ));
    }
    statements.into_iter().for_each(|statement| lowering.statement(statement));
    lowering.piece.symbols.sort_by_key(|occurrence| (occurrence.span.start, occurrence.span.end));
    lowering.piece.shrink_to_fit();
    lowering.result.rules.shrink_to_fit();
    lowering.result.transfers.shrink_to_fit();
    lowering.result.constants.shrink_to_fit();
    lowering.result.predicates.shrink_to_fit();
    let Lowered { constants, predicates, .. } = &lowering.result;
    lowering.result.spells_its_own_way = predicates.iter().any(|(name, written)| name != written)
        || constants.iter().any(|(value, written)| plain(value) != written.as_str());
    Lowered { piece: Arc::new(lowering.piece), notes: lowering.notes.into(), ..lowering.result }
}

impl<'a> Lowering<'a> {
    fn statement(&mut self, node: Node<'a>) {
        self.variables.clear();
        self.terms.clear();
        self.has_unmovable_term = false;
        self.index(node);
        self.piece.problems.extend(refusals::unparsed(self.text, node));
        self.notes.extend(refusals::unsupported(self.text, node).into_iter().map(Note::from));
        match node.kind() {
            "rule" => self.rule(node),
            "fact" => self.fact(node),
            "base" | "prefix" | "parameter" => self.declaration(node),
            "import" | "export" | "output" => self.transfer(node),
            _ => {}
        }
    }

    pub fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    pub fn canonical(&self, name: Node) -> Symbol {
        self.context.environment.canonical(self.source(name))
    }

    pub fn occurs(&mut self, name: Name, usage: Usage, node: Node, extent: Node) {
        self.piece.symbols.push(Occurrence {
            name,
            usage,
            span: node.byte_range(),
            extent: extent.byte_range(),
        });
    }

    pub fn report(&mut self, code: Code, node: Node, message: impl Into<String>) {
        self.piece.problems.push(Problem::new(code, node.byte_range(), message));
    }

    /// Nemo refuses a doc comment that has lost its statement, so pruning must leave that.
    pub fn has_doc_comment(&self) -> bool {
        self.piece.comments.iter().any(|comment| self.text[comment.clone()].starts_with("%%%"))
    }

    /// Where lines end in a carriage return alone, the first comment would hide the whole program.
    fn check_comments(&mut self) {
        for comment in
            self.piece.comments.iter().filter(|comment| self.text[comment.start..].starts_with('%'))
        {
            if let Some(length) = self.text[comment.clone()].trim_end_matches('\r').find('\r') {
                let message = "Nemo refuses a comment that ends in a carriage return alone; save the file with LF or CRLF line ends";
                self.piece.problems.push(Problem::new(
                    Code::Syntax,
                    comment.start..comment.start + length,
                    message,
                ));
            }
        }
    }

    /// Notes the variables, parameters and prefixes, wherever they stand.
    fn index(&mut self, statement: Node) {
        let declared = statement.child_by_field_name("name");
        descend(statement, |node| {
            let kind = node.kind();
            self.result.uses_environment |=
                matches!(kind, "prefixed_name" | "iri" | "blank" | "global" | "typed_literal");
            match kind {
                "variable" | "existential" => {
                    let name = Name::Variable(self.source(node).into(), statement.start_byte() as u32);
                    self.occurs(name, Usage::Reads, node, node);
                }
                "global" if Some(node) != declared => {
                    self.occurs(Name::Constant(self.source(node).into()), Usage::Reads, node, node);
                }
                "prefixed_name" if statement.kind() != "declare" => self.prefix(node),
                _ => {}
            }
            true
        });
    }

    fn prefix(&mut self, node: Node) {
        let prefix = self.source(node).split(':').next().unwrap_or_default();
        let (span, extent) = (node.start_byte()..node.start_byte() + prefix.len(), node.byte_range());
        self.piece.symbols.push(Occurrence {
            name: Name::Prefix(prefix.into()),
            usage: Usage::Reads,
            span,
            extent,
        });
        if !self.context.environment.has_prefix(prefix) {
            self.piece.problems.push(super::names::unknown_prefix(prefix, node, self.text));
        }
    }

    fn declaration(&mut self, node: Node) {
        let part = |kind: &str| children(node).into_iter().find(|child| child.kind() == kind);
        let iri =
            Symbol::from(part("iri").map(|iri| self.source(iri)).map_or("", |iri| &iri[1..iri.len() - 1]));
        let name = node.child_by_field_name("name").or_else(|| part("name"));
        let symbol = Symbol::from(name.map_or("", |name| self.source(name)));
        let what = match node.kind() {
            "base" => "the base".to_owned(),
            kind => format!("the {kind} `{symbol}`"),
        };
        self.notes.push(Note::Declares(what, name.unwrap_or(node).byte_range()));
        let (declaration, declared) = match node.kind() {
            "base" => return self.result.declarations.push(Declaration::Base(iri)),
            "prefix" => (Declaration::Prefix(symbol, iri), Name::Prefix(symbol)),
            _ => (Declaration::Parameter(symbol), Name::Constant(symbol)),
        };
        self.result.declarations.push(declaration);
        let colon = node.parts().find(|child| child.kind() == ":");
        let span =
            name.map(|name| name.byte_range()).or(colon.map(|colon| colon.start_byte()..colon.start_byte()));
        let occurrence =
            |span| Occurrence { name: declared, usage: Usage::Declares, span, extent: node.byte_range() };
        self.piece.symbols.extend(span.map(occurrence));
        if let Some(value) = node.child_by_field_name("value") {
            self.term(value);
        }
    }

    fn fact(&mut self, node: Node<'a>) {
        let Some(written) = node.child(0) else { return };
        let atom = self.atom(written, Usage::Fact);
        self.piece.marks.push(Mark::new(atom.predicate, MarkKind::Facts, name_of(written).byte_range()));
        match variables(written).into_iter().find(|variable| variable.kind() != "global") {
            Some(variable) => {
                let message = format!("`{}` is unsafe: a fact cannot have variables", self.source(variable));
                self.report(Code::UnsafeVariable, variable, message);
            }
            None if self.context.demands.restrictions.is_kept || self.has_doc_comment() => {}
            None => self.piece.facts.push((atom, node.byte_range())),
        }
    }

    pub fn atom(&mut self, node: Node, usage: Usage) -> Atom {
        let name = name_of(node);
        let arguments = shared_arguments(fields(node, "argument").into_iter().map(|term| self.term(term)));
        let predicate = Predicate { name: self.canonical(name), arity: arguments.len() as u32 };
        self.occurs(Name::Predicate(predicate), usage, name, node);
        if Builtin::find(self.source(name)).is_some() {
            let message =
                format!("`{}` is a built-in function, and cannot be a predicate", self.source(name));
            self.report(Code::Syntax, name, message);
        } else if usage == Usage::Reads && !is_bare(self.source(name)) {
            self.result.predicates.push((predicate.name, self.source(name).into()));
        }
        Atom { predicate, arguments, place: name.start_byte() as u32 }
    }

    /// `@import`, `@export` or `@output`.
    fn transfer(&mut self, node: Node<'a>) {
        let map = node.child_by_field_name("format");
        let options = map.map(|map| Options::new(self.text, map));
        let columns = options.as_ref().and_then(Options::columns);
        let is_import = node.kind() == "import";
        if let Some((options, predicate)) = options.as_ref().zip(node.child_by_field_name("predicate")) {
            self.notes.extend(options.faults(is_import).into_iter().map(Note::from));
            self.notes.extend(options.file(predicate).filter(|_| is_import));
        }
        let kind = match map.map(name_of).map(|format| self.source(format)) {
            _ if !is_import => TransferKind::Output,
            Some("sparql") => TransferKind::Query,
            format => {
                let is_rdf = !matches!(format, Some("csv" | "dsv" | "tsv" | "json"));
                let is_numeric = |column: &&str| matches!(*column, "int" | "double" | "float");
                TransferKind::Import { parses_numbers: columns.iter().flatten().any(is_numeric), is_rdf }
            }
        };
        let columns = columns.filter(|columns| is_import || !columns.contains(&"skip"));
        let arity = columns.map(|columns| columns.iter().filter(|column| **column != "skip").count() as u32);
        let arity = options.as_ref().and_then(Options::arity).or(arity);
        for written in fields(node, "predicate") {
            let (name, span) = (self.canonical(written), written.byte_range());
            let listed = self.context.demands.listed.iter().find(|listed| listed.name == name).copied();
            let predicate = listed.unwrap_or(Predicate { name, arity: arity.unwrap_or(0) });
            self.occurs(
                Name::Predicate(predicate),
                if is_import { Usage::Defines } else { Usage::Lists },
                written,
                node,
            );
            let target = listed.map_or(Target::Named(name), Target::Predicate);
            let mut mark = |kind| self.piece.marks.push(Mark { target, kind, span: span.clone() });
            mark(if is_import { MarkKind::Open("@import gives it facts") } else { MarkKind::Output });
            if kind == TransferKind::Query {
                mark(MarkKind::Immovable);
            }
            self.result.transfers.push(Transfer { name, kind, arity, span });
        }
        if let Some(limit) = options.filter(|_| !is_import).and_then(|options| options.get("limit")) {
            let reason =
                "an @export has a limit, and which rows come first depends on every rule's constants";
            self.piece.marks.push(Mark {
                target: Target::All,
                kind: MarkKind::Pinned(reason),
                span: limit.byte_range(),
            });
        }
    }
}

pub(super) fn name_of(node: Node) -> Node {
    node.child_by_field_name("name").unwrap_or(node)
}
