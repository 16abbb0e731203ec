//! Lowers facts, rules and subsumptions.

use filtering::{Atom, Frozen, Literal, Rule, Symbol, Term};

use super::editing::{Permissions, Shape};
use super::literals::{Injected, Literals, Whole};
use super::{Lowering, Reading};
use crate::checks::{Dependency, Strictness};
use crate::program::too_many_heads;
use crate::souffle::copies::RecordCopy;
use crate::souffle::effects::{self, COUNTS_ITERATIONS, Caution, Harmless};
use crate::souffle::environment::Site;
use crate::souffle::grounding::{self, Cause, Variables};
use crate::souffle::preprocessor::Unit;
use crate::souffle::syntax::{self, Clause, LiteralKind, TermKind};
use crate::souffle::typing::Typing;
use crate::{Code, MarkKind, Problem, RuleText, Span};

/// What a clause means in one reading.
#[derive(Default)]
struct Instance {
    rules: Vec<Rule>,
    /// Its first head's arguments, as written.
    spellings: Vec<(Term, Span)>,
    /// `None` if its text must stay as it is.
    permissions: Option<Permissions>,
}

impl Lowering<'_> {
    pub(super) fn clause(&mut self, clause: &Clause) {
        self.variables_occur(clause);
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
            let reading = &Reading { is_checked, ..reading.clone() };
            self.names_occur(clause, reading);
            if reading.site.is_real() && !heads.is_empty() {
                self.check_grounded(clause, reading);
                self.note_dependencies(clause, &heads, reading);
                instances.push(self.instance(clause, &shape, &heads, reading, unit));
            }
        }
        let mut rules: Vec<Rule> = Vec::new();
        for rule in instances.iter_mut().flat_map(|instance| std::mem::take(&mut instance.rules)) {
            // Programs that share a file mostly read it alike.
            if !rules.iter().rev().take(64).any(|known| *known == rule) {
                rules.push(rule);
            }
        }
        rules.shrink_to_fit();
        match rules.iter().all(|rule| rule.body.is_empty()) {
            true => self.facts(clause, rules.into_iter().filter_map(|rule| rule.head)),
            false => self.rules(clause, &shape, rules, instances),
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

    fn facts(&mut self, clause: &Clause, facts: impl Iterator<Item = Atom>) {
        let is_deletable = self.is_deletable(clause);
        for fact in facts {
            self.mark(fact.predicate, MarkKind::Facts, &clause.heads[0].name.span);
            self.piece.facts.extend(is_deletable.then_some((fact, self.locate(&clause.span))));
        }
    }

    fn rules(&mut self, clause: &Clause, shape: &Shape, rules: Vec<Rule>, mut instances: Vec<Instance>) {
        let spellings = std::mem::take(&mut instances[0].spellings);
        let permissions = instances.into_iter().map(|instance| instance.permissions).collect();
        let (body, gate) = self.gate(clause, shape, permissions);
        let heads = clause.heads[0].span.start..clause.heads[clause.heads.len() - 1].span.end;
        self.piece.rules.push(RuleText {
            scope: gate.scope,
            clause: if clause.is_subsumption {
                filtering::Clause::new(rules, Frozen)
            } else {
                filtering::Clause::new(rules, gate)
            },
            span: self.locate(&clause.span),
            head: self.locate(&heads),
            noun: if clause.is_subsumption { "subsumption" } else { "rule" },
            body,
            variables: shape.names.iter().copied().map(Some).collect(),
            spellings,
        });
    }

    fn instance(
        &mut self,
        clause: &Clause,
        shape: &Shape,
        heads: &[&syntax::Atom],
        reading: &Reading,
        unit: &Unit,
    ) -> Instance {
        let site = &reading.site;
        let typing = Typing::new(clause, site);
        self.result.caution = Caution::of(clause, site, &typing).with(&self.result.caution);
        let harmless = grounding::grounded_in_all(&shape.cases, &Harmless);
        let whole = self.whole(clause, heads, site, &harmless);
        let whole = if shape.copy == RecordCopy::Already { Whole::All } else { whole };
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
            whole,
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
        let body = literals.body(&clause.body);
        let rule = |head: &&syntax::Atom| {
            let head = Some(literals.atom(head, true)).filter(|_| !clause.is_subsumption);
            Rule { head, body: [&body[..], &std::mem::take(&mut literals.aggregates)].concat::<Literal>() }
        };
        let rules: Vec<Rule> = heads.iter().map(rule).collect();
        let Literals { mut spellings, .. } = literals;
        self.result.spellings.append(&mut spellings);
        let is_editable = whole == Whole::None
            && !heads.iter().any(|head| effects::is_inline(head, site))
            && !effects::has_lattice_atom(clause, site)
            && !shape.has_fragile_aggregate();
        Instance {
            spellings: self.spellings(heads[0], rules[0].head.as_ref(), &shape.names),
            permissions: is_editable
                .then(|| Permissions::new(clause, shape, site, &typing, &harmless, self.context.caution)),
            rules,
        }
    }

    /// Also pins the heads, where all matches of the body matter.
    fn whole(
        &mut self,
        clause: &Clause,
        heads: &[&syntax::Atom],
        site: &Site,
        harmless: &Variables,
    ) -> Whole {
        let caution = self.context.caution;
        let subsumed = clause.is_subsumption.then_some("one of its facts can remove others by subsumption");
        let Some(reason) = subsumed.or_else(|| effects::counts_matches(clause, site, caution)) else {
            let is_inlined = caution.inlines_failure && effects::has_inline_atom(clause, site);
            return if is_inlined
                || caution.is_failing_step(clause, site)
                || effects::fails_in_body(clause, harmless)
            {
                Whole::NegatedAndAggregated
            } else {
                Whole::None
            };
        };
        for head in heads {
            let predicate = site.predicate(&head.name, head.arguments.len());
            match clause.is_subsumption || reason == COUNTS_ITERATIONS {
                true => self.pin_timed(predicate, reason, &head.name.span),
                false => self.mark(predicate, MarkKind::Pinned(reason), &head.name.span),
            }
        }
        Whole::All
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
        let is_inline = clause.heads.iter().any(|head| effects::is_inline(head, &reading.site));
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
