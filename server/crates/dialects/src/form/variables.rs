//! The variables in each part of a statement, once for each occurrence.

use filtering::Term;

use super::{Argument, Body, Element, Head, Kind, Literal};

impl Head {
    pub fn variables(&self) -> Vec<u32> {
        match self {
            Self::Derived(atoms) | Self::Compared(atoms) => {
                atoms.iter().flat_map(Literal::variables).collect()
            }
            Self::Guessed(guess) => in_aggregate(&guess.bounds, &guess.elements),
            Self::Observed(elements) => in_aggregate(&[], elements),
        }
    }
}

impl Body {
    pub fn variables(&self) -> Vec<u32> {
        self.literals.iter().flat_map(Literal::variables).collect()
    }
}

impl Element {
    pub fn variables(&self) -> Vec<u32> {
        let literal = self.literal.iter().flat_map(Literal::variables);
        in_arguments(&self.tuple).chain(literal).chain(self.condition.variables()).collect()
    }
}

impl Literal {
    pub fn variables(&self) -> Vec<u32> {
        match &self.kind {
            Kind::Aggregate(aggregate) => in_aggregate(&aggregate.bounds, &aggregate.elements),
            Kind::Conditional(element) => element.variables(),
            _ => {
                let mut variables = Vec::new();
                let mut add = |term: &Term| variables.extend(term.variables());
                self.meaning().iter().for_each(|literal| literal.walk_terms(&mut add));
                variables
            }
        }
    }
}

fn in_arguments(arguments: &[Argument]) -> impl Iterator<Item = u32> {
    arguments.iter().flat_map(|argument| argument.term.variables())
}

fn in_aggregate(bounds: &[Argument], elements: &[Element]) -> Vec<u32> {
    in_arguments(bounds).chain(elements.iter().flat_map(Element::variables)).collect()
}
