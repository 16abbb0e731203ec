//! Derives from a statement the rules that the analysis reads. They keep its meaning and forget its text.

use filtering::{Atom, Literal, Rule, Term};

use super::{Body, Element, Head, Inner, Kind, ReadInFull, Sign, Statement};
use crate::form;

/// Beyond this many literals in all, the elements of a choice do not each repeat its body.
const MAX_REPEATED: usize = 4096;

impl Statement {
    /// One rule for each atom that it may derive, and one without a head if its body is observed.
    /// The literals of the body come first in each, and keep their indices.
    pub fn rules(&self) -> Vec<Rule> {
        let full = self.read_in_full;
        let body = self.body.derive(full);
        match &self.head {
            Head::Derived(heads) => {
                let heads: Vec<_> = heads.iter().flat_map(|head| head.derived(full)).collect();
                let bodies = std::iter::repeat_n(body, heads.len());
                let rule = |((head, inner), body): ((Atom, Vec<Literal>), Vec<Literal>)| {
                    Rule::new(head, body.into_iter().chain(inner))
                };
                heads.into_iter().zip(bodies).map(rule).collect()
            }
            Head::Compared(heads) => {
                let heads = heads.iter().flat_map(|head| head.derived(full));
                heads.map(|(_, inner)| Rule { head: None, body: [&body[..], &inner].concat() }).collect()
            }
            Head::Observed(elements) => {
                let reads =
                    |element: &&Element| element.literal.is_some() || !element.condition.literals.is_empty();
                let scopes = elements.iter().filter(reads).map(Element::derive);
                vec![Rule { head: None, body: body.into_iter().chain(scopes).collect() }]
            }
            Head::Guessed(guess) => guessed(&guess.elements, body),
        }
    }
}

/// A guess observes its body and conditions in full. Each atom that it may derive gets a rule too, so that
/// readers know what holds of it.
fn guessed(elements: &[Element], body: Vec<Literal>) -> Vec<Rule> {
    let repeated = if elements.len() * body.len() <= MAX_REPEATED { &body[..] } else { &[] };
    let (mut rules, mut observed) = (Vec::new(), body.clone());
    for element in elements {
        let heads: Vec<_> =
            element.literal.iter().flat_map(|literal| literal.derived(ReadInFull::None)).collect();
        if heads.is_empty() {
            observed.push(element.derive());
            continue;
        }
        let condition = element.condition.derive(ReadInFull::None);
        let known = [repeated, &condition].concat();
        let known = if heads.len() * known.len() <= MAX_REPEATED { &known[..] } else { &[] };
        rules.extend(heads.into_iter().map(|(head, inner)| Rule::new(head, [known, &inner].concat())));
        observed.push(Literal::Scope(condition));
    }
    rules.push(Rule { head: None, body: observed });
    rules
}

impl Body {
    /// One literal for each of its own, and then what their terms hold.
    fn derive(&self, full: ReadInFull) -> Vec<Literal> {
        let own = self.literals.iter().map(|literal| literal.derive(full));
        own.chain(self.literals.iter().flat_map(|literal| literal.derive_inner(full))).collect()
    }
}

impl Element {
    fn derive(&self) -> Literal {
        let mut scope = self.condition.derive(ReadInFull::None);
        scope.extend(self.literal.as_ref().map(form::Literal::observed));
        Literal::Scope(scope)
    }
}

impl form::Literal {
    /// What the analysis reads of it as a body literal, and then of its terms.
    pub fn meaning(&self) -> Vec<Literal> {
        [self.derive(ReadInFull::None)].into_iter().chain(self.derive_inner(ReadInFull::None)).collect()
    }

    /// As a head: its positive atoms, each with what its terms hold.
    fn derived(&self, full: ReadInFull) -> impl Iterator<Item = (Atom, Vec<Literal>)> {
        self.alternatives().iter().filter_map(move |head| match &head.kind {
            Kind::Atom(Sign::Positive, atom) => {
                Some((atom.meaning.clone(), head.derive_inner(full).collect()))
            }
            _ => None,
        })
    }

    fn derive(&self, full: ReadInFull) -> Literal {
        match &self.kind {
            Kind::Atom(sign, atom) => read(*sign, atom.meaning.clone(), full),
            Kind::Pool(alternatives) => either(alternatives, |alternative| alternative.derive(full)),
            Kind::Comparison(comparison) => comparison.meaning.clone(),
            // An aggregate's bounds are on its result, and filter nothing in it.
            Kind::Aggregate(aggregate) => Literal::Either(vec![
                aggregate.elements.iter().map(Element::derive).chain([Literal::Opaque]).collect(),
            ]),
            Kind::Conditional(element) => element.derive(),
            Kind::Cases(cases) => Literal::Either(cases.iter().map(|case| case.derive(full)).collect()),
            Kind::Unknown => Literal::Opaque,
        }
    }

    fn derive_inner(&self, full: ReadInFull) -> impl Iterator<Item = Literal> {
        let nested = if full == ReadInFull::None { ReadInFull::None } else { ReadInFull::All };
        self.inner.iter().map(move |inner| match inner {
            Inner::Values(values) => values.clone(),
            Inner::Aggregate(body) => Literal::Scope(body.derive(nested)),
        })
    }

    /// As a literal whose truth matters either way, and which so filters nothing around it.
    fn observed(&self) -> Literal {
        let reads = |literal: &Self| match &literal.kind {
            Kind::Atom(_, atom) => Literal::Reads(atom.meaning.clone()),
            _ => perhaps([literal.derive(ReadInFull::None)]),
        };
        let own =
            if let Kind::Pool(alternatives) = &self.kind { either(alternatives, reads) } else { reads(self) };
        Literal::Scope(self.derive_inner(ReadInFull::None).chain([own]).collect())
    }
}

/// The engine writes a rule once for each alternative of a pool.
fn either(alternatives: &[form::Literal], derive: impl Fn(&form::Literal) -> Literal) -> Literal {
    let case = |alternative: &form::Literal| {
        [derive(alternative)].into_iter().chain(alternative.derive_inner(ReadInFull::None)).collect()
    };
    Literal::Either(alternatives.iter().map(case).collect())
}

fn read(sign: Sign, atom: Atom, full: ReadInFull) -> Literal {
    match (sign, full) {
        (Sign::Positive, ReadInFull::None | ReadInFull::NegatedAndAggregated) => Literal::Atom(atom),
        (Sign::Negated, ReadInFull::None) => Literal::Not(atom),
        // The atom holds, and the rule depends on it as on a negated one.
        (Sign::DoublyNegated, ReadInFull::None) => {
            Literal::Either(vec![vec![unbinding(atom.clone()), Literal::Reads(atom)]])
        }
        (Sign::Unclear, ReadInFull::None) => Literal::Reads(atom),
        _ => Literal::Reads(Atom { arguments: vec![Term::Any; atom.arguments.len()].into(), ..atom }),
    }
}

/// A literal that holds but binds nothing, as the only case of a disjunction does.
pub(crate) fn unbinding(literal: impl Into<Literal>) -> Literal {
    Literal::Either(vec![vec![literal.into()]])
}

/// A literal that says nothing, but shows comparisons from which an engine may take a range.
pub(crate) fn perhaps(literals: impl IntoIterator<Item = Literal>) -> Literal {
    Literal::Either(literals.into_iter().chain([Literal::Opaque]).map(|literal| vec![literal]).collect())
}
