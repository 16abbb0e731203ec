//! Lowers facts, rules and subsumptions.

use filtering::{Atom, Rule, Symbol, Term};

use super::copies::RecordCopy;
use super::effects::{self, Harmless};
use super::grounding::{self, Cause, Variables};
use super::literals::{Injected, Literals};
use super::restrictions::{self, COUNTS_ITERATIONS, Restrictions};
use super::shape::Shape;
use super::{Lowering, Reading};
use crate::checks::{Dependency, Strictness};
use crate::form::{Head, ReadInFull, Statement};
use crate::program::too_many_heads;
use crate::souffle::declare::environment::{Relation, Site};
use crate::souffle::declare::typing::Typing;
use crate::souffle::parse::syntax::{self, Clause, LiteralKind, TermKind};
use crate::souffle::preprocess::Unit;
use crate::{Code, MarkKind, Problem, Span};

/// The meaning of a clause, before anything is known about the edits that its text can take.
pub enum Draft<'a> {
    Fact(&'a Clause, Atom),
    Rule(RuleDraft<'a>),
}

pub struct RuleDraft<'a> {
    pub clause: &'a Clause,
    pub shape: Shape<'a>,
    pub rules: Vec<Rule>,
    /// There is at least one.
    pub instances: Vec<Instance<'a>>,
}

/// What a clause means in one reading.
pub struct Instance<'a> {
    pub statement: Statement,
    /// The arguments of the first head, as written.
    pub spellings: Vec<(Term, Span)>,
    pub site: &'a Site,
    pub typing: Typing<'a>,
    /// The variables that get their values from nothing that can fail.
    pub harmless: Variables,
    pub heads: Vec<&'a syntax::Atom>,
}

impl<'a> Lowering<'a> {
    pub fn clause(&mut self, clause: &'a Clause) {
        self.variables_occur(clause);
        self.note_filled(clause);
        let first = self.locate(&clause.heads[0].span);
        if let Some(problem) = too_many_heads(clause.heads.len(), clause.span.len(), first) {
            self.piece.problems.push(problem);
            return self.give_up(clause);
        }
        self.result.can_fail |= effects::has_failure(clause);
        let shape = Shape::new(clause);
        let mut instances = Vec::new();
        for (reading, unit) in self.context.readings.iter().zip(self.context.units) {
            let heads: Vec<&syntax::Atom> =
                clause.heads.iter().filter(|head| !reading.site.overrides(&head.name)).collect();
            let is_checked =
                reading.is_checked && !clause.heads.iter().any(|head| reading.site.may_override(&head.name));
            let site = &reading.site;
            let reading = &Reading { is_checked, ..reading.clone() };
            self.names_occur(clause, reading);
            if reading.site.is_real() && !heads.is_empty() {
                self.check_grounded(clause, reading);
                self.note_dependencies(clause, &heads, reading);
                instances.push(self.instance(clause, &shape, heads, site, unit));
            }
        }
        let mut rules: Vec<Rule> = Vec::new();
        for rule in instances.iter().flat_map(|instance| instance.statement.rules()) {
            // Programs that share a file mostly read it alike.
            if !rules.iter().rev().take(64).any(|known| *known == rule) {
                rules.push(rule);
            }
        }
        rules.shrink_to_fit();
        match rules.iter().all(|rule| rule.body.is_empty()) {
            true => self.facts(clause, rules.into_iter().filter_map(|rule| rule.head)),
            false => self.drafts.push(Draft::Rule(RuleDraft { clause, shape, rules, instances })),
        }
    }

    fn note_filled(&mut self, clause: &Clause) {
        for Reading { site, .. } in self.context.readings.iter().filter(|reading| reading.site.is_real()) {
            let heads = clause.heads.iter().filter(|head| !site.overrides(&head.name));
            self.result.fills.extend(heads.map(|head| site.predicate(&head.name, 0).name));
        }
    }

    fn give_up(&mut self, clause: &Clause) {
        for Reading { site, .. } in self.context.readings {
            for atom in clause.atoms() {
                self.pin(
                    site.predicate(&atom.name, atom.arguments.len()),
                    "a rule that is too large mentions it",
                    &atom.name.span,
                );
            }
        }
    }

    fn facts(&mut self, clause: &'a Clause, facts: impl Iterator<Item = Atom>) {
        for fact in facts {
            self.mark(fact.predicate, MarkKind::Facts, &clause.heads[0].name.span);
            self.drafts.push(Draft::Fact(clause, fact));
        }
    }

    fn instance(
        &mut self,
        clause: &Clause,
        shape: &Shape,
        heads: Vec<&'a syntax::Atom>,
        site: &'a Site,
        unit: &Unit,
    ) -> Instance<'a> {
        let typing = Typing::new(clause, site);
        self.result.restrictions = Restrictions::of(clause, site, &typing).with(&self.result.restrictions);
        let harmless = grounding::grounded_in_all(&shape.cases, &Harmless);
        let read_in_full = self.read_in_full(clause, &heads, site, &harmless);
        let read_in_full = if shape.copy == RecordCopy::Already { ReadInFull::All } else { read_in_full };
        for head in heads.iter().filter(|_| shape.copy == RecordCopy::Already) {
            let reason = "without its other rules, Soufflé would take it for a copy and let `nil` in";
            self.mark(
                site.predicate(&head.name, head.arguments.len()),
                MarkKind::Pinned(reason),
                &head.name.span,
            );
        }
        let mut literals = Literals {
            lowering: self,
            site,
            unit,
            typing: &typing,
            numbers: shape.numbers.clone(),
            count: shape.names.len() as u32,
            injected: if !shape.aggregates.is_empty() {
                grounding::grounded_in_all(&shape.cases, &Injected)
            } else {
                Variables::default()
            },
            aliases: shape.aliases(),
            aggregates: Vec::new(),
            spellings: Vec::new(),
        };
        let body = literals.rule_body(&clause.body);
        let atoms: Box<[_]> = heads.iter().map(|head| literals.head(head)).collect();
        let Literals { mut spellings, .. } = literals;
        self.result.spellings.append(&mut spellings);
        let first = atoms[0].atoms().next().filter(|_| !clause.is_subsumption);
        let spellings = self.spellings(heads[0], first.map(|head| &head.meaning), &shape.names);
        let head = if clause.is_subsumption { Head::Compared(atoms) } else { Head::Derived(atoms) };
        let statement = Statement { read_in_full, ..Statement::new(head, body) };
        Instance { statement, spellings, site, typing, harmless, heads }
    }

    /// Also pins the heads, where all matches of the body matter.
    fn read_in_full(
        &mut self,
        clause: &Clause,
        heads: &[&syntax::Atom],
        site: &Site,
        harmless: &Variables,
    ) -> ReadInFull {
        let restrictions = self.context.restrictions;
        let subsumed = clause.is_subsumption.then_some("one of its facts can remove others by subsumption");
        let Some(reason) = subsumed.or_else(|| restrictions::counts_matches(clause, site, restrictions))
        else {
            let is_inlined = restrictions.inlines_failure && effects::has_inline_atom(clause, site);
            return if is_inlined
                || restrictions.is_failing_step(clause, site)
                || effects::fails_in_body(clause, harmless)
            {
                ReadInFull::NegatedAndAggregated
            } else {
                ReadInFull::None
            };
        };
        for head in heads {
            let predicate = site.predicate(&head.name, head.arguments.len());
            match clause.is_subsumption || reason == COUNTS_ITERATIONS {
                true => self.pin_timed(predicate, reason, &head.name.span),
                false => self.mark(predicate, MarkKind::Pinned(reason), &head.name.span),
            }
        }
        ReadInFull::All
    }

    fn spellings(&self, written: &syntax::Atom, head: Option<&Atom>, names: &[Symbol]) -> Vec<(Term, Span)> {
        let is_compound = |term: &Term| match term {
            Term::Var(variable) => *variable as usize >= names.len(),
            _ => !term.children().is_empty(),
        };
        let arguments = head.into_iter().flat_map(|head| head.arguments.iter()).zip(&written.arguments);
        let spelled =
            arguments.filter(|(term, written)| is_compound(term) && self.is_written_out(&written.span));
        spelled.map(|(term, written)| (term.clone(), self.locate(&written.span))).collect()
    }

    fn note_dependencies(&mut self, clause: &Clause, heads: &[&syntax::Atom], reading: &Reading) {
        let name = |atom: &syntax::Atom| reading.site.predicate(&atom.name, 0).name;
        let mut aggregates: Vec<&Span> = Vec::new();
        clause.walk_terms(&mut |term| {
            aggregates.extend(matches!(term.kind, TermKind::Aggregate(_)).then_some(&term.span))
        });
        clause.walk_literals(&mut |literal| {
            let LiteralKind::Atom { atom, holds } = &literal.kind else { return };
            let is_aggregated = aggregates.iter().any(|aggregate| aggregate.contains(&atom.span.start));
            let strictness = if is_aggregated {
                Some(Strictness::Aggregated)
            } else {
                (!holds).then_some(Strictness::Negated)
            };
            for head in heads {
                let dependency = Dependency {
                    head: name(head),
                    read: name(atom),
                    strictness,
                    place: (0, self.locate(&atom.name.span)),
                };
                self.result.is_strict |= strictness.is_some();
                self.result.dependencies.push((dependency, reading.is_checked));
            }
        });
    }

    fn check_grounded(&mut self, clause: &Clause, reading: &Reading) {
        let is_inlined =
            |relation: &Relation| relation.is_inline && !relation.qualifiers.contains(&"no_inline");
        let mut heads =
            clause.heads.iter().filter_map(|head| reading.site.relation(&head.name, head.arguments.len()));
        let is_inline = heads.any(is_inlined);
        let text = &self.unit().text[self.context.span.clone()];
        for fault in
            if reading.is_checked { grounding::ungrounded(clause, text, is_inline) } else { Vec::new() }
        {
            let message = match fault.cause {
                Cause::Variable(name) if syntax::looks_like_macro(&name) => {
                    format!(
                        "nothing grounds `{name}`; if it is a macro, define it with -M or in rulesift.toml"
                    )
                }
                Cause::Variable(name) => format!(
                    "nothing grounds `{name}`: it needs a positive atom, or an equality with grounded terms"
                ),
                Cause::Witness(name, function) => format!(
                    "nothing grounds `{name}` outside the `{function}`; only `min` and `max` pass a variable out"
                ),
                Cause::Wildcard => "`_` has no value here".to_owned(),
            };
            self.report(reading, Symbol::default(), Problem::new(Code::UnsafeVariable, fault.span, message));
        }
    }
}
