//! Fills the index of symbols, and checks that relations are declared as they are used.

use filtering::{Predicate, Symbol};

use super::{Lowering, Reading};
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::lexical::word_spans;
use crate::souffle::parse::syntax::{self, Clause, TermKind};
use crate::{Code, Mark, MarkKind, Name, Occurrence, Problem, Span, Target, Usage};

impl Lowering<'_> {
    pub fn occurs(&mut self, name: Name, usage: Usage, span: &Span, extent: &Span) {
        let Some(origin) = self.unit().origin(&self.in_text(span)) else { return };
        let (piece, source) = (self.context.piece, origin.span());
        let call = self.unit().covering(&self.in_text(span));
        if origin.file != self.unit().source.file
            || source.start < call.start.max(piece.start)
            || call.end < source.end
        {
            return self.result.borrowed.push((name, usage, span.clone()));
        }
        let span = self.in_piece(source);
        let extent = if self.is_written_out(extent) { self.locate(extent) } else { span.clone() };
        let occurrence = Occurrence { name, usage, span, extent };
        let may_repeat = self.context.readings.len() > 1 || !self.unit().replacements.is_empty();
        if !(may_repeat && self.piece.symbols.iter().rev().take(1000).any(|known| *known == occurrence)) {
            self.piece.symbols.push(occurrence);
        }
    }

    /// Notes the instances in a name such as `outer.inner.p`, and returns the span of its last part.
    fn last_part(&mut self, name: &syntax::Name, full: Symbol) -> Span {
        if !name.text.contains('.') {
            return name.span.clone();
        }
        let text = &self.unit().text[self.in_text(&name.span)];
        let mut parts: Vec<Span> =
            word_spans(text).map(|part| crate::shift(&part, name.span.start)).collect();
        let last = parts.pop().unwrap_or(name.span.clone());
        for (part, (dot, _)) in parts.iter().rev().zip(full.rmatch_indices('.')) {
            self.occurs(Name::Instance(full[..dot].into()), Usage::Reads, part, &name.span);
        }
        last
    }

    pub fn relation_occurs(
        &mut self,
        predicate: Predicate,
        usage: Usage,
        name: &syntax::Name,
        extent: &Span,
    ) {
        let span = self.last_part(name, predicate.name);
        self.occurs(Name::Predicate(predicate), usage, &span, extent);
    }

    pub fn type_occurs(&mut self, reading: &Reading, usage: Usage, name: &syntax::Name, extent: &Span) {
        let site = &reading.site;
        let is_parameter = site.environment.scopes.is_parameter(site.scope, name.text);
        if !is_parameter && !matches!(name.text.as_str(), "float" | "number" | "symbol" | "unsigned") {
            let full = site.resolve(Namespace::Type, name.text);
            let span = self.last_part(name, full);
            self.occurs(Name::Type(full), usage, &span, extent);
        }
    }

    pub fn branch_occurs(&mut self, reading: &Reading, usage: Usage, name: &syntax::Name, extent: &Span) {
        let full = reading.site.resolve(Namespace::Type, name.text);
        let span = self.last_part(name, full);
        self.occurs(Name::Function(full), usage, &span, extent);
    }

    pub fn variables_occur(&mut self, clause: &Clause) {
        let number = self.locate(&clause.span).start as u32;
        clause.walk_terms(&mut |term| {
            if let TermKind::Variable(name) = term.kind {
                self.occurs(Name::Variable(name, number), Usage::Reads, &term.bare, &term.bare);
            }
        });
    }

    pub fn names_occur(&mut self, clause: &Clause, reading: &Reading) {
        for (index, atom) in clause.atoms().into_iter().enumerate() {
            let usage = match index < clause.heads.len() {
                true if clause.body.is_empty() => Usage::Fact,
                true if !clause.is_subsumption => Usage::Defines,
                _ => Usage::Reads,
            };
            let predicate = reading.site.predicate(&atom.name, atom.arguments.len());
            self.relation_occurs(predicate, usage, &atom.name, &atom.span);
            self.check_declared(reading, predicate, &atom.name.span);
            self.pin_if_ambiguous(reading, &atom.name);
        }
        clause.walk_terms(&mut |term| match &term.kind {
            TermKind::Branch(name) => self.branch_occurs(reading, Usage::Reads, name, &term.span),
            TermKind::Cast(name) => self.type_occurs(reading, Usage::Reads, name, &name.span),
            TermKind::Functor(name) => {
                self.occurs(Name::Function(name.text), Usage::Reads, &name.span, &term.span)
            }
            TermKind::Aggregate(aggregate) => {
                aggregate.functor.iter().for_each(|name| {
                    self.occurs(Name::Function(name.text), Usage::Reads, &name.span, &name.span)
                });
            }
            _ => {}
        });
    }

    pub fn pin_if_ambiguous(&mut self, reading: &Reading, name: &syntax::Name) {
        if reading.site.is_ambiguous(Namespace::Relation, name.text) {
            let reason = "a component declares a relation of this name under a conditional";
            let (target, span) = (Target::Named(last_word(&name.text).into()), self.locate(&name.span));
            let kinds = [MarkKind::Pinned(reason), MarkKind::Open(reason), MarkKind::Immovable];
            self.piece.marks.extend(kinds.map(|kind| Mark { target, kind, span: span.clone() }));
        }
    }

    pub fn check_declared(&mut self, reading: &Reading, predicate: Predicate, span: &Span) {
        let environment = &reading.site.environment;
        if environment.relations.contains_key(&predicate) {
            return;
        }
        let Predicate { name, arity } = predicate;
        let (code, message) = match environment.named(name).next() {
            Some(Predicate { arity: declared, .. }) => {
                let plural = if declared == 1 { "" } else { "s" };
                (
                    Code::WrongArity,
                    format!("`{name}` is declared with {declared} argument{plural}, and has {arity} here"),
                )
            }
            None => (Code::UndeclaredRelation, format!("`{name}` has no `.decl`")),
        };
        self.report(reading, last_word(&name).into(), Problem::new(code, span.clone(), message));
    }
}

fn last_word(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
