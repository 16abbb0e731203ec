//! Lowers the atoms, tests and terms of one clause in one instance.

use filtering::{Order, Relation, Symbol, Term, Test};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::grounding::{self, Sources, Variables, any_part};
use super::values;
use crate::Span;
use crate::form::{self, Atom, Body, Call, Inner, Layout, Literal, Opener, Sign, shared_arguments};
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::{Kind, Type, unknown};
use crate::souffle::declare::typing::{Typing, result_type};
use crate::souffle::parse::syntax::{self, Aggregate, LiteralKind, TermKind};
use crate::souffle::preprocess::{ConstantUse, Unit};

pub struct Literals<'a> {
    pub lowering: &'a Lowering<'a>,
    pub site: &'a Site,
    pub unit: &'a Unit,
    pub typing: &'a Typing<'a>,
    /// The variables in scope, and how many numbers are taken.
    pub numbers: FxHashMap<Symbol, u32>,
    pub count: u32,
    /// Those that an aggregate here gets from outside.
    pub injected: Variables,
    /// Those that one equality defines, and nothing else binds.
    pub aliases: Variables,
    /// The aggregates met since the enclosing literal began.
    pub aggregates: Vec<Inner>,
    pub spellings: Vec<(i64, Symbol)>,
}

/// Atoms, and equalities without aggregates.
pub struct Injected;

impl Sources for Injected {
    fn computes(&self, value: &syntax::Term) -> bool {
        !any_part(value, |part| matches!(part.kind, TermKind::Aggregate(_)))
    }
}

impl<'a> Literals<'a> {
    /// The body of a rule, which alone can be edited.
    pub fn rule_body(&mut self, cases: &[Vec<syntax::Literal>]) -> Body {
        let is_written_out = |span: &Span| self.lowering.is_written_out(span);
        let layout = match cases {
            _ if !extent(cases).as_ref().is_some_and(is_written_out) => Layout::Fixed,
            [only] if only.iter().all(|literal| is_written_out(&literal.span)) => Layout::Separate,
            [_] => Layout::Merged,
            _ => Layout::BareCases,
        };
        Body { layout, ..self.body(cases) }
    }

    fn body(&mut self, cases: &[Vec<syntax::Literal>]) -> Body {
        match (cases, extent(cases)) {
            ([_, _, ..], Some(span)) => {
                fixed(vec![Literal::new(self.lowering.locate(&span), self.cases(cases))])
            }
            _ => self.conjunction(cases.first().map_or(&[], Vec::as_slice)),
        }
    }

    fn cases(&mut self, cases: &[Vec<syntax::Literal>]) -> form::Kind {
        form::Kind::Cases(cases.iter().map(|case| self.conjunction(case)).collect())
    }

    fn conjunction(&mut self, literals: &[syntax::Literal]) -> Body {
        fixed(literals.iter().map(|literal| self.with_aggregates(|this| this.literal(literal))).collect())
    }

    /// Gives the literal the aggregates in its terms.
    fn with_aggregates(&mut self, lower: impl FnOnce(&mut Self) -> Literal) -> Literal {
        let outer = std::mem::take(&mut self.aggregates);
        let literal = lower(self);
        Literal { inner: std::mem::replace(&mut self.aggregates, outer).into(), ..literal }
    }

    pub fn head(&mut self, atom: &syntax::Atom) -> Literal {
        let span = self.lowering.locate(&atom.span);
        self.with_aggregates(|this| {
            Literal::new(span, form::Kind::Atom(Sign::Positive, this.atom(atom, true)))
        })
    }

    fn literal(&mut self, literal: &syntax::Literal) -> Literal {
        let (lowering, span) = (self.lowering, self.lowering.locate(&literal.span));
        let test = |test: Option<Test>| {
            let sides = literal.terms().iter().map(|side| lowering.locate(&side.span));
            Literal::comparison(span.clone(), sides, test.map_or(filtering::Literal::Opaque, Test::into))
        };
        match &literal.kind {
            LiteralKind::Atom { atom, holds } => {
                let sign = if *holds { Sign::Positive } else { Sign::Negated };
                Literal::new(span, form::Kind::Atom(sign, self.atom(atom, false)))
            }
            LiteralKind::Comparison { operator, sides } => test(self.comparison(operator, sides)),
            LiteralKind::StringTest { operator, sides, holds } => {
                let sides = sides.each_ref().map(|side| self.term(side, "symbol".into()));
                test(Some(Test::Holds(
                    Relation::Builtin(values::operator(operator, Kind::Symbol, 2)),
                    *holds,
                    sides.into(),
                )))
            }
            LiteralKind::Boolean => Literal::new(span, form::Kind::Unknown),
            LiteralKind::Either(cases) => Literal::new(span, self.cases(cases)),
        }
    }

    fn comparison(&mut self, operator: &str, sides: &[syntax::Term; 2]) -> Option<Test> {
        let shared = self.typing.common(sides);
        let kind = self.site.types().kind(shared);
        let [left, right] = sides.each_ref().map(|side| self.term(side, shared));
        let is_identity =
            kind != Kind::Float || values::is_plain_float(&left) || values::is_plain_float(&right);
        let defines = |side: &syntax::Term| side.variable().is_some_and(|name| self.aliases.contains(&name));
        let order = if kind == Kind::Float { Order::Dense } else { Order::Discrete };
        Some(match operator {
            _ if kind == Kind::Unknown => return None,
            "=" if is_identity || sides.iter().any(defines) => Test::equal(left, right),
            "=" => return None,
            "!=" if is_identity => Test::not_equal(left, right),
            "<" if kind.is_number() => Test::less(order, left, right),
            ">" if kind.is_number() => Test::less(order, right, left),
            "<=" if kind.is_number() => Test::at_most(order, left, right),
            ">=" if kind.is_number() => Test::at_most(order, right, left),
            _ if matches!(kind, Kind::Compound(_)) => return None,
            _ => Test::Holds(
                Relation::Builtin(values::operator(operator, kind, 2)),
                true,
                [left, right].into(),
            ),
        })
    }

    fn atom(&mut self, atom: &syntax::Atom, is_head: bool) -> Atom {
        let relation = self.site.relation(&atom.name, atom.arguments.len());
        let argument = |(index, argument): (usize, &syntax::Term)| {
            let declared = relation.map_or_else(unknown, |relation| relation.attributes[index].1);
            match argument.kind {
                _ if is_head => self.term(argument, declared),
                TermKind::Wildcard => Term::Any,
                _ => self.matched(argument, declared),
            }
        };
        let arguments = shared_arguments(atom.arguments.iter().enumerate().map(argument));
        let place = self.lowering.locate(&atom.name.span).start as u32;
        let predicate = self.site.predicate(&atom.name, atom.arguments.len());
        Atom { meaning: filtering::Atom { predicate, arguments, place }, text: self.call(atom) }
    }

    /// `None` unless the name and each argument have a text of their own.
    fn call(&self, atom: &syntax::Atom) -> Option<Call> {
        let lowering = self.lowering;
        let list = lowering.unit().text[lowering.in_text(&(atom.name.span.end..atom.span.end))].find('(')?;
        let (list, arguments) =
            (atom.name.span.end + list..atom.span.end, atom.arguments.iter().map(|argument| &argument.span));
        let is_own = [&atom.name.span, &list]
            .into_iter()
            .chain(arguments.clone())
            .all(|span| lowering.is_written_out(span));
        is_own.then(|| {
            Call::new(
                lowering.locate(&atom.name.span),
                lowering.locate(&list),
                arguments.map(|span| lowering.locate(span)),
            )
        })
    }

    /// A computed float in an atom may match either zero.
    fn matched(&mut self, term: &syntax::Term, declared: Type) -> Term {
        let lowered = self.term(term, declared);
        let is_exact = matches!(lowered, Term::Var(_)) || values::is_plain_float(&lowered);
        if is_exact || self.site.types().kind(declared) != Kind::Float { lowered } else { self.hidden() }
    }

    fn hidden(&mut self) -> Term {
        self.count += 1;
        Term::Var(self.count - 1)
    }

    fn term(&mut self, term: &syntax::Term, expected: Type) -> Term {
        let span = self.lowering.in_text(&term.bare);
        let around = self
            .unit
            .constants_in(&span)
            .next()
            .filter(|(value, _)| value.start <= span.start && span.end <= value.end);
        let outer = self.lowering.in_text(&term.span);
        let is_all_of = |value: &Span| outer.start <= value.start && value.end <= outer.end;
        let known = match around {
            Some((whole, used))
                if is_all_of(whole) && self.can_name(used) && !any_part(term, is_division) =>
            {
                Some(Term::Parameter(Symbol::from(&used.names[0])))
            }
            Some((_, used)) if !used.settled => None,
            _ => self.value(term, expected),
        };
        known.unwrap_or_else(|| self.hidden())
    }

    /// The name stands for one value only where all that it uses keep their meanings.
    fn can_name(&self, used: &ConstantUse) -> bool {
        used.always_defined && self.site.knows_constant(Symbol::from(&used.names[0]))
    }

    /// `None` for a term that must not move, or has several values.
    fn value(&mut self, term: &syntax::Term, expected: Type) -> Option<Term> {
        let types = self.site.types();
        match (&term.kind, &term.arguments[..]) {
            (TermKind::Variable(name), _) => Some(self.variable(*name)),
            (TermKind::Number(_) | TermKind::Unsigned(_) | TermKind::Float(_), _) => {
                self.number(term, false, expected)
            }
            (TermKind::Builtin("-"), [operand]) if self.is_plain_number(operand) => {
                self.number(operand, true, expected)
            }
            // A macro may have quoted it, and Soufflé's preprocessor would have put in its value first.
            (TermKind::String(quoted), _) if quoted.contains("__LINE__") || quoted.contains("__FILE__") => {
                None
            }
            (TermKind::String(quoted), _) => Some(values::string(quoted)),
            (TermKind::Nil, _) => Some(Term::constant("nil")),
            (TermKind::Record | TermKind::Branch(_), arguments) => {
                let found = self.typing.fields(term, expected);
                let field = |index: usize| found.map_or_else(unknown, |(_, fields)| fields[index]);
                let fields = arguments
                    .iter()
                    .enumerate()
                    .map(|(index, argument)| self.matched(argument, field(index)))
                    .collect();
                Some(Term::Function(found?.0, fields))
            }
            (TermKind::Cast(_), [operand]) => {
                let (to, from) = (self.typing.type_of(term)?, self.typing.type_of(operand));
                let from = from.unwrap_or(if operand.arguments.is_empty() { to } else { unknown() });
                let keeps_value = types.kind(from) == types.kind(to)
                    && (types.kind(to).is_number() || types.kind(to) == Kind::Symbol);
                Some(self.term(operand, from)).filter(|_| keeps_value)
            }
            (TermKind::Builtin(name), _) => self.operation(name, term, expected),
            (kind, arguments) => {
                arguments.iter().for_each(|argument| drop(self.term(argument, unknown())));
                if let TermKind::Aggregate(aggregate) = kind {
                    self.aggregate(aggregate);
                }
                None
            }
        }
    }

    fn variable(&mut self, name: Symbol) -> Term {
        let next = self.count;
        let number = *self.numbers.entry(name).or_insert(next);
        self.count += u32::from(number == next);
        Term::Var(number)
    }

    fn is_plain_number(&self, term: &syntax::Term) -> bool {
        matches!(term.kind, TermKind::Number(_) | TermKind::Float(_))
            && self.unit.constants_in(&self.lowering.in_text(&term.span)).next().is_none()
    }

    fn number(&mut self, term: &syntax::Term, is_negative: bool, expected: Type) -> Option<Term> {
        let (TermKind::Number(text) | TermKind::Unsigned(text) | TermKind::Float(text)) = term.kind else {
            return None;
        };
        let number = values::number(&text, is_negative, self.site.types().kind(expected))?;
        if let (Term::Integer(value @ 10..), true) = (&number, text.contains(['x', 'b', '.'])) {
            self.spellings.push((*value, text));
        }
        Some(number)
    }

    fn operation(&mut self, name: &str, term: &syntax::Term, expected: Type) -> Option<Term> {
        let first = match name {
            "cat" | "strlen" | "substr" => "symbol".into(),
            _ if result_type(name).is_some() => self.typing.common(&term.arguments),
            _ => expected,
        };
        let operand = |(index, operand)| {
            self.term(operand, if name == "substr" && index > 0 { "number".into() } else { first })
        };
        let operands: Vec<Term> = term.arguments.iter().enumerate().map(operand).collect();
        let kind = self.site.types().kind(first);
        let can_move = match name {
            "/"
            | "%"
            | "autoinc"
            | "ord"
            | "range"
            | "recursive_iteration_cnt"
            | "to_float"
            | "to_number"
            | "to_unsigned" => false,
            // From any other index it prints a warning for each string that is too short.
            "substr" => operands.get(1) == Some(&Term::Integer(0)),
            _ => kind.is_number() || kind == Kind::Symbol,
        };
        can_move.then(|| Term::apply(values::operator(name, kind, operands.len()), operands))
    }

    /// Its target is its own. So is every variable that nothing outside it grounds, witnesses included.
    fn aggregate(&mut self, aggregate: &Aggregate) {
        let mut injected = self.injected.clone();
        aggregate.target.iter().for_each(|target| grounding::forget(target, &mut injected));
        let numbers = self
            .numbers
            .iter()
            .filter(|(name, _)| injected.contains(name))
            .map(|(name, number)| (*name, *number))
            .collect();
        if let Some([case]) = grounding::cases(&aggregate.body).as_deref() {
            grounding::ground(case, &Injected, &mut injected);
        }
        let (aliases, aggregates, spellings) = Default::default();
        let mut inner = Literals { numbers, injected, aliases, aggregates, spellings, ..*self };
        let mut literals = inner.body(&aggregate.body).literals.into_vec();
        // An aggregate inside the target belongs to this one, as a literal that says nothing else.
        let target = aggregate.target.as_ref().map(|target| {
            inner.with_aggregates(|inner| {
                inner.term(target, unknown());
                Literal::new(inner.lowering.locate(&target.span), form::Kind::Unknown)
            })
        });
        literals.extend(target.filter(|target| !target.inner.is_empty()));
        self.count = inner.count;
        self.spellings.append(&mut inner.spellings);
        self.aggregates.push(Inner::Aggregate(fixed(literals)));
    }
}

fn fixed(literals: Vec<Literal>) -> Body {
    Body { layout: Layout::Fixed, ..Body::new(literals, (0, Opener::None)) }
}

/// From the first literal of a body to its last.
fn extent(cases: &[Vec<syntax::Literal>]) -> Option<Span> {
    Some(cases.first()?.first()?.span.start..cases.last()?.last()?.span.end)
}

fn is_division(term: &syntax::Term) -> bool {
    matches!(term.kind, TermKind::Builtin("/" | "%"))
}
