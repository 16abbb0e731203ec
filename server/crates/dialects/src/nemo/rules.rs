//! Lowers rules.

use std::sync::Arc;

use filtering::{Bindings, Obstacle, Order, Relation, Term, Test};

use super::bindings::{Part, PartKind, variables};
use super::gate::NemoGate;
use super::lowered::RuleOutline;
use super::lowering::{Lowering, name_of};
use super::written::{MAX_INLINED, Written};
use crate::form::{self, Atom, Call, Head, Inner, Kind, Literal, Opener, Sign, Statement};
use crate::program::{clause, too_many_heads};
use crate::syntax::{Node, fields};
use crate::{Body, Code, Mark, MarkKind, RuleText, Usage};

impl<'a> Lowering<'a> {
    pub fn rule(&mut self, node: Node<'a>) {
        let written = Written::new(self.text, node, &self.context.environment);
        self.check_safety(&written);
        if self.context.demands.restrictions.inlines_assignments {
            self.inline(&written);
        }
        let literals = written.body.iter().map(|part| self.literal(part, &written)).collect();
        let body = form::Body::new(literals, (node.end_byte(), Opener::None));
        let mut heads: Vec<Literal> = (written.heads.iter())
            .map(|head| {
                Literal::new(
                    head.byte_range(),
                    Kind::Atom(Sign::Positive, self.written_atom(*head, Usage::Defines)),
                )
            })
            .collect();
        let length = written.body.iter().map(|part| part.span.len()).sum();
        let first = written.heads.first().map_or(node, |head| name_of(*head)).byte_range();
        if let Some(problem) = too_many_heads(heads.len(), length, first) {
            return self.piece.give_up(problem, &Statement::new(Head::Derived(heads.into()), body));
        }
        self.outline(&written, &heads, &body);
        // An aggregate in a head ranges over all matches of the body's atoms.
        for head in heads.iter_mut().filter(|_| written.has_aggregate) {
            let atoms = body.literals.iter().filter(|literal| literal.positive_atoms().next().is_some());
            head.inner = [Inner::Aggregate(form::Body { literals: atoms.cloned().collect(), ..body })].into();
        }
        for (head, node) in
            heads.iter().flat_map(Literal::atoms).zip(&written.heads).filter(|_| written.is_existential)
        {
            let reason =
                "it heads an existential rule, which fires only where no fact satisfies its head yet";
            self.piece.marks.push(Mark::new(
                head.meaning.predicate,
                MarkKind::Pinned(reason),
                name_of(*node).byte_range(),
            ));
        }
        self.push_rule(&written, Statement::new(Head::Derived(heads.into()), body));
    }

    fn written_atom(&mut self, node: Node, usage: Usage) -> Atom {
        let list =
            node.parts().find(|part| part.kind() == "(").map(|open| open.start_byte()..node.end_byte());
        let arguments = fields(node, "argument").into_iter().map(|argument| argument.byte_range());
        let text = list.map(|list| Call::new(name_of(node).byte_range(), list, arguments));
        Atom { meaning: self.atom(node, usage), text }
    }

    fn check_safety(&mut self, rule: &Written) {
        // The command line can set a parameter that is not declared, and so bind what depends on it.
        let is_undeclared =
            |name: &&str| name.starts_with('$') && !self.context.environment.has_parameter(name);
        if rule.body.iter().all(|part| part.kind != PartKind::Atom) {
            self.report(
                Code::UnsafeVariable,
                rule.node,
                "Nemo needs a positive atom in the body of every rule",
            );
        } else if !rule.uses.keys().any(is_undeclared) {
            self.piece.problems.extend(rule.bindings.problems(&rule.heads, &rule.body));
        }
    }

    /// Lets each assigned variable stand for its term, so that filters are written on that.
    fn inline(&mut self, rule: &Written<'a>) {
        let (symbols, problems) = (self.piece.symbols.len(), self.piece.problems.len());
        for (name, term) in rule.bindings.assigned.iter().take(MAX_INLINED) {
            let term = self.term(*term);
            self.terms.insert(name, term);
        }
        // The terms are met again in their literals.
        self.piece.symbols.truncate(symbols);
        self.piece.problems.truncate(problems);
    }

    fn literal(&mut self, part: &Part, rule: &Written) -> Literal {
        let test = match part.kind {
            PartKind::Atom => {
                return Literal::new(
                    part.span.clone(),
                    Kind::Atom(Sign::Positive, self.written_atom(part.node, Usage::Reads)),
                );
            }
            PartKind::Negated => return self.negation(part, rule),
            PartKind::Builtin => self.builtin(part.node).map(|(operator, arguments)| {
                Test::Holds(Relation::Builtin(operator), true, arguments.into())
            }),
            PartKind::Comparison(sign) => {
                let (left, right) = (self.term(part.operands[0]), self.term(part.operands[1]));
                Some(comparison(sign, left, right))
            }
        };
        // A test on an unbound variable restricts the negated atom that has it, or else is ignored.
        let is_bound = variables(part.node).into_iter().all(|variable| rule.bindings.binds(variable));
        let meaning = test.filter(|_| is_bound).map_or(filtering::Literal::Opaque, Test::into);
        Literal::comparison(part.span.clone(), part.operands.iter().map(Node::byte_range), meaning)
    }

    fn negation(&mut self, part: &Part, rule: &Written) -> Literal {
        let mut atom = self.written_atom(part.node, Usage::Reads);
        let mut is_plain = true;
        for (operand, argument) in part.operands.iter().zip(Arc::make_mut(&mut atom.meaning.arguments)) {
            if *argument == Term::Any || variables(*operand).into_iter().all(|node| rule.bindings.binds(node))
            {
                continue;
            }
            is_plain &= operand.kind() == "variable" && rule.uses[self.source(*operand)] == 1;
            *argument = Term::Any;
        }
        // Nemo ignores a negated atom that has no bound argument.
        let is_evaluated = atom.meaning.arguments.iter().any(|argument| *argument != Term::Any);
        let sign = if is_plain && is_evaluated { Sign::Negated } else { Sign::Unclear };
        Literal::new(part.span.clone(), Kind::Atom(sign, atom))
    }

    fn outline(&mut self, rule: &Written<'a>, heads: &[Literal], body: &form::Body) {
        let atoms = rule.body.iter().zip(&body.literals).filter_map(|(part, literal)| {
            let predicate = literal.atoms().next()?.meaning.predicate;
            Some((predicate, name_of(part.node).byte_range(), part.kind == PartKind::Negated))
        });
        let spans = rule.heads.iter().map(|head| name_of(*head).byte_range());
        let mut outline = RuleOutline {
            heads: heads
                .iter()
                .flat_map(Literal::atoms)
                .map(|head| head.meaning.predicate)
                .zip(spans)
                .collect(),
            body: atoms.collect(),
            is_existential: rule.is_existential,
            has_aggregate: rule.has_aggregate,
            copies_and_computes: rule.copies() && rule.computes(),
            import_rule: None,
        };
        if outline.is_projection() {
            outline.import_rule =
                rule.body.iter().find(|part| !part.is_test()).map(|atom| rule.as_import_rule(atom));
        }
        self.result.rules.push(outline);
    }

    fn push_rule(&mut self, rule: &Written, statement: Statement) {
        let (rules, variables): (_, Arc<[_]>) = (statement.rules(), self.variables.as_slice().into());
        let restrictions = &self.context.demands.restrictions;
        // The head's own text would bring an inlined variable back.
        let is_inlined = restrictions.inlines_assignments && !rule.bindings.assigned.is_empty();
        let body = rules.first().map_or(&[][..], |rule| &rule.body[..statement.body.literals.len()]);
        let removable = body.iter().map(|literal| match literal {
            filtering::Literal::Test(_) => Some(true),
            filtering::Literal::Atom(_) | filtering::Literal::Not(_) => Some(false),
            _ => None,
        });
        // What another head needs may be only a part of the aggregate's group.
        let shares_aggregate = rule.has_aggregate && rule.heads.len() > 1;
        let gate = NemoGate {
            frozen: rule
                .check_extensible()
                .err()
                .or(shares_aggregate.then_some(Obstacle::FragileAggregate))
                .map(Box::new),
            can_fail: self.has_unmovable_term,
            edits: restrictions.edits,
            is_kept: restrictions.is_kept,
            has_doc_comment: self.has_doc_comment(),
            keeps_columns: restrictions.keeps_columns,
            copies: rule.copies(),
            variables: variables.clone(),
            matched: Bindings::by_atoms(body).bound.into_iter().collect(),
            removable: removable.collect(),
        };
        let ends = rule.heads.first().zip(rule.heads.last());
        self.piece.rules.push(RuleText {
            span: rule.node.byte_range(),
            head: ends.map_or(rule.node.byte_range(), |(first, last)| first.start_byte()..last.end_byte()),
            noun: "rule",
            body: Body::of(&statement.body),
            spellings: if is_inlined { Vec::new() } else { statement.spellings(&variables) },
            variables,
            scope: filtering::Symbol::default(),
            clause: clause(vec![statement], rules, gate),
        });
    }
}

fn comparison(sign: &str, left: Term, right: Term) -> Test {
    match sign {
        "=" => Test::equal(left, right),
        "!=" => Test::not_equal(left, right),
        "<" => Test::less(Order::Dense, left, right),
        "<=" => Test::at_most(Order::Dense, left, right),
        ">" => Test::less(Order::Dense, right, left),
        _ => Test::at_most(Order::Dense, right, left),
    }
}
