//! Shows that a summand is never negative, so that `C+W <= 60` gives `C <= 60`.
//!
//! A sign follows from the rules and the axioms. The facts in sight prove none, since there may be more.

use super::{Extensions, shares_variable};
use crate::graph::LinkedRule;
use crate::normal_form::Sort;
use crate::term::variables;
use crate::{Atom, Axiom, Comparison, Law, Literal, Order, Position, Relation, Term, Test};

/// One proof looks at this many terms.
const MAX_STEPS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sign {
    NeverNegative,
    NeverPositive,
}

/// What only the user can know: that an argument has a sign in all facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Assumption {
    pub position: Position,
    pub sign: Sign,
}

impl Assumption {
    /// The axiom that says it.
    pub fn axiom(self, order: Order) -> Option<Axiom> {
        let (predicate, at) = self.position;
        let atom = Test::Holds(Relation::Input(predicate), true, variables(predicate.arity).into());
        Axiom::new(self.sign.test(Term::Var(at as u32), order), vec![atom]).ok()
    }
}

impl Sign {
    /// The test that a term with this sign passes.
    pub fn test(self, term: Term, order: Order) -> Test {
        match self {
            Self::NeverNegative => Test::at_most(order, Term::Integer(0), term),
            Self::NeverPositive => Test::at_most(order, term, Term::Integer(0)),
        }
    }

    fn opposite(self) -> Self {
        if self == Self::NeverNegative { Self::NeverPositive } else { Self::NeverNegative }
    }
}

/// `W` in `C+W`.
pub(super) struct Operand {
    term: Term,
    partner: Term,
    /// The test that says its sign.
    pub sign: Test,
}

impl Operand {
    /// Whether its sign turns a bound on the sum into one on the atom.
    pub fn bounds(&self, atom: &Atom) -> bool {
        bounds_atom(&self.term, &self.partner, atom)
    }
}

fn bounds_atom(operand: &Term, partner: &Term, atom: &Atom) -> bool {
    shares_variable(partner, &atom.arguments) && !shares_variable(operand, &atom.arguments)
}

impl Extensions<'_> {
    /// The operands of the rule's sums whose sign is known and is not a constant's, and whose partner comes from a
    /// derived atom.
    pub(super) fn signed_operands(&self, linked: &LinkedRule) -> Vec<Operand> {
        let (rule, mut operands) = (self.graph.original(linked), Vec::new());
        let mut collect = |term: &Term| {
            if let Term::Apply(operator, parts) = term
                && let Law::Sum(order) | Law::Difference(order) = operator.law
                && let [left, right] = &parts[..]
                && parts.iter().all(Term::has_variables)
            {
                operands.extend([(left, right), (right, left)].map(|(a, b)| (a.clone(), b.clone(), order)));
            }
        };
        if !linked.normal.reads.is_empty() {
            // Only these terms are known to have a value wherever the rule derives something.
            linked.normal.defined.iter().for_each(|term| term.walk(&mut collect));
            let tests = rule
                .body
                .iter()
                .filter_map(|it| if let Literal::Test(test) = it { Some(test) } else { None });
            tests.flat_map(Test::terms).for_each(|term| term.walk(&mut collect));
        }
        operands.sort();
        operands.dedup();
        let signed = |(term, partner, order): (Term, Term, Order)| {
            // A recursion's own total says next to nothing about the weights that it adds.
            let inner = || linked.reads().filter(|(_, target)| self.graph.is_within(linked, *target));
            let is_total = inner().any(|(read, _)| shares_variable(&term, &read.atom.arguments));
            let mut reads =
                linked.reads().filter(|(_, target)| !is_total || self.graph.is_within(linked, *target));
            reads.find(|(read, _)| bounds_atom(&term, &partner, &read.atom))?;
            let has = |sign: &Sign| Proof::new(self).term(&[&rule.body], &term, *sign);
            let sign = [Sign::NeverNegative, Sign::NeverPositive].into_iter().find(has)?;
            Some(Operand { sign: sign.test(term.clone(), order), term, partner })
        };
        operands.into_iter().filter_map(signed).collect()
    }
}

/// A proof by induction over derivations: an argument whose sign is being shown may be taken to have it.
struct Proof<'a> {
    extensions: &'a Extensions<'a>,
    hypotheses: Vec<Assumption>,
    /// The variables whose sign is being shown in the current rule, which must not be used to show it.
    variables: Vec<u32>,
    steps: usize,
}

impl<'a> Proof<'a> {
    fn new(extensions: &'a Extensions<'a>) -> Self {
        Self { extensions, hypotheses: Vec::new(), variables: Vec::new(), steps: 0 }
    }

    /// Whether the term has the sign wherever all these literals hold.
    fn term(&mut self, known: &[&[Literal]], term: &Term, sign: Sign) -> bool {
        self.steps += 1;
        match term {
            _ if self.steps > MAX_STEPS => false,
            Term::Var(variable) if !self.variables.contains(variable) => {
                self.variables.push(*variable);
                let has_sign =
                    known.iter().copied().flatten().any(|literal| self.literal(known, literal, term, sign));
                self.variables.pop();
                has_sign
            }
            Term::Apply(operator, operands) => {
                let name = operator.name.split(' ').next().unwrap_or_default().to_lowercase();
                let signs: &[Sign] = match (operator.law, &*name) {
                    (Law::Sum(_), _) => &[sign, sign],
                    (Law::Difference(_), _) => &[sign, sign.opposite()],
                    (_, "*" | "/") => &[sign, Sign::NeverNegative],
                    (_, "abs" | "strlen") => return sign == Sign::NeverNegative,
                    _ => return false,
                };
                operands.iter().zip(signs).all(|(operand, sign)| self.term(known, operand, *sign))
            }
            _ => term
                .magnitude()
                .is_some_and(|value| if sign == Sign::NeverNegative { value >= 0.0 } else { value <= 0.0 }),
        }
    }

    /// Whether this one of the known literals gives the variable the sign.
    fn literal(&mut self, known: &[&[Literal]], literal: &Literal, variable: &Term, sign: Sign) -> bool {
        match literal {
            Literal::Atom(atom) => (0..atom.arguments.len()).any(|at| {
                atom.arguments[at] == *variable
                    && self.argument(Assumption { position: (atom.predicate, at), sign })
            }),
            Literal::Test(Test::Compare(how, [left, right])) if *how != Comparison::NotEqual => {
                let (bound, bounded) =
                    if sign == Sign::NeverNegative { (left, right) } else { (right, left) };
                (bounded == variable && self.term(known, bound, sign))
                    || (*how == Comparison::Equal && bound == variable && self.term(known, bounded, sign))
            }
            Literal::Either(cases) => cases.iter().all(|case| {
                let known = [known, &[case]].concat();
                case.iter().any(|literal| self.literal(&known, literal, variable, sign))
            }),
            _ => false,
        }
    }

    fn argument(&mut self, claim: Assumption) -> bool {
        let Extensions { theory, graph, is_assumed, .. } = *self.extensions;
        let ((predicate, at), sign) = (claim.position, claim.sign);
        let atom = Test::Holds(Relation::Input(predicate), true, variables(predicate.arity).into());
        if self.hypotheses.contains(&claim)
            || theory.entails(&atom.into(), &sign.test(Term::Var(at as u32), theory.integers).into())
        {
            return true;
        }
        let derived = self.extensions.consult(predicate).map(|id| &graph.predicates[id]);
        let Some(derived) = derived.filter(|derived| !derived.role.open) else {
            return graph.sort(predicate) != Sort::Data && is_assumed(claim);
        };
        self.hypotheses.push(claim);
        let outer = std::mem::take(&mut self.variables);
        let has_sign = graph
            .rules_of(&derived.rules)
            .all(|rule| self.term(&[&graph.original(rule).body], &rule.normal.head_arguments()[at], sign));
        self.variables = outer;
        self.hypotheses.pop();
        has_sign
    }
}
