//! Lowers rules.

use std::sync::Arc;

use filtering::{Atom, Clause, Literal, Order, Relation, Rule, Term, Test};

use super::bindings::{Part, PartKind, variables};
use super::gate::{Edits, NemoGate};
use super::lowering::{Lowering, name_of};
use super::outline::RuleOutline;
use super::written::{MAX_INLINED, Written};
use crate::program::too_many_heads;
use crate::syntax::{Node, fields};
use crate::{Body, Code, Mark, MarkKind, RuleText, Usage};

impl<'a> Lowering<'a> {
    pub fn rule(&mut self, node: Node<'a>) {
        let written = Written::new(self.text, node, &self.result.context.environment);
        self.check_safety(&written);
        if self.result.context.restrictions.inlines_assignments {
            self.inline(&written);
        }
        let mut body: Vec<Literal> = written.body.iter().map(|part| self.literal(part, &written)).collect();
        let heads: Vec<Atom> = written.heads.iter().map(|head| self.atom(*head, Usage::Defines)).collect();
        let length = written.literals.iter().map(|literal| literal.len()).sum();
        let first = written.heads.first().map_or(node, |head| name_of(*head)).byte_range();
        if let Some(problem) = too_many_heads(heads.len(), length, first) {
            return self.piece.give_up(problem, heads.iter(), &body);
        }
        let removable = body.iter().map(|literal| match literal {
            Literal::Test(_) => Some(true),
            Literal::Atom(_) | Literal::Not(_) => Some(false),
            _ => None,
        });
        let removable = removable.collect();
        self.outline(&written, &heads, &body);
        if written.has_aggregate {
            body.push(Literal::Scope(
                body.iter().filter(|literal| matches!(literal, Literal::Atom(_))).cloned().collect(),
            ));
        }
        for (head, node) in heads.iter().zip(&written.heads).filter(|_| written.is_existential) {
            let reason =
                "it heads an existential rule, which fires only where no fact satisfies its head yet";
            self.piece.marks.push(Mark::new(
                head.predicate,
                MarkKind::Pinned(reason),
                name_of(*node).byte_range(),
            ));
        }
        self.push_rule(written, heads, body, removable);
    }

    fn check_safety(&mut self, rule: &Written) {
        // The command line can set a parameter that is not declared, and so bind what depends on it.
        let is_undeclared =
            |name: &&str| name.starts_with('$') && !self.result.context.environment.has_parameter(name);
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
            PartKind::Atom => return Literal::Atom(self.atom(part.node, Usage::Reads)),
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
        test.filter(|_| is_bound).map_or(Literal::Opaque, Literal::Test)
    }

    fn negation(&mut self, part: &Part, rule: &Written) -> Literal {
        let mut atom = self.atom(part.node, Usage::Reads);
        let mut is_plain = true;
        for (operand, argument) in part.operands.iter().zip(Arc::make_mut(&mut atom.arguments)) {
            if *argument == Term::Any || variables(*operand).into_iter().all(|node| rule.bindings.binds(node))
            {
                continue;
            }
            is_plain &= operand.kind() == "variable" && rule.uses[self.source(*operand)] == 1;
            *argument = Term::Any;
        }
        // Nemo ignores a negated atom that has no bound argument.
        let is_evaluated = atom.arguments.iter().any(|argument| *argument != Term::Any);
        if is_plain && is_evaluated { Literal::Not(atom) } else { Literal::Reads(atom) }
    }

    fn outline(&mut self, rule: &Written<'a>, heads: &[Atom], body: &[Literal]) {
        let atoms = rule.body.iter().zip(body).filter_map(|(part, literal)| match literal {
            Literal::Atom(atom) | Literal::Not(atom) | Literal::Reads(atom) => {
                Some((atom.predicate, name_of(part.node).byte_range(), part.kind == PartKind::Negated))
            }
            _ => None,
        });
        let spans = rule.heads.iter().map(|head| name_of(*head).byte_range());
        let mut outline = RuleOutline {
            heads: heads.iter().map(|head| head.predicate).zip(spans).collect(),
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

    fn edits(&self, rule: &Written) -> Edits {
        // What another head needs may be only a part of the aggregate's group.
        let own = if !rule.is_extensible() || (rule.has_aggregate && rule.heads.len() > 1) {
            Edits::None
        } else if self.has_unmovable_term {
            Edits::TestsOnly
        } else {
            Edits::All
        };
        own.max(self.result.context.restrictions.edits)
    }

    fn push_rule(
        &mut self,
        rule: Written,
        heads: Vec<Atom>,
        body: Vec<Literal>,
        removable: Vec<Option<bool>>,
    ) {
        let is_compound = |term: &Term| match term {
            Term::Var(variable) => self.variables[*variable as usize].is_none(),
            _ => !term.children().is_empty(),
        };
        let arguments = rule.heads.iter().flat_map(|head| fields(*head, "argument"));
        let spellings = heads.iter().flat_map(|head| head.arguments.iter()).zip(arguments);
        // The head's own text would bring an inlined variable back.
        let is_inlined =
            self.result.context.restrictions.inlines_assignments && !rule.bindings.assigned.is_empty();
        let spellings =
            spellings.filter(|(term, node)| is_compound(term) && node.kind() != "variable" && !is_inlined);
        let spellings = spellings.map(|(term, node)| (term.clone(), node.byte_range())).collect();

        let variables: Arc<[_]> = self.variables.as_slice().into();
        let is_kept = self.is_kept();
        let gate = NemoGate {
            edits: self.edits(&rule),
            is_kept,
            keeps_columns: self.result.context.restrictions.keeps_columns,
            copies: rule.copies(),
            variables: variables.clone(),
            matched: matched(&body),
            removable,
        };
        let rules = heads.into_iter().map(|head| Rule::new(head, body.iter().cloned())).collect();
        let occurrences = self.piece.body_variables(rule.node.byte_range(), &rule.literals, &variables);
        let ends = rule.heads.first().zip(rule.heads.last());
        self.piece.rules.push(RuleText {
            clause: Clause::new(rules, gate),
            span: rule.node.byte_range(),
            head: ends.map_or(rule.node.byte_range(), |(first, last)| first.start_byte()..last.end_byte()),
            noun: "rule",
            body: Some(Body {
                occurrences,
                literals: rule.literals,
                open_ends: Vec::new(),
                needs_parentheses: false,
            }),
            variables,
            spellings,
            scope: filtering::Symbol::default(),
        });
    }
}

fn matched(body: &[Literal]) -> Vec<u32> {
    let atoms =
        body.iter().filter_map(|literal| if let Literal::Atom(atom) = literal { Some(atom) } else { None });
    let arguments = atoms.flat_map(|atom| atom.arguments.iter());
    arguments.filter_map(|term| if let Term::Var(variable) = term { Some(*variable) } else { None }).collect()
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
