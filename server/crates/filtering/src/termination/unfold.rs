//! Restates a rule so that each value that it carries round is a plain argument of the recursive atom.

use std::borrow::Cow;

use super::trend::unshifted;
use crate::{Atom, Comparison, Literal, Rule, Term, Test};

pub(super) struct Unfolded<'a> {
    pub rule: Cow<'a, Rule>,
    /// The index of the recursive atom in the body.
    pub read: usize,
    /// For each argument that was appended to that atom and to the head: the position of the term whose field it is.
    pub fields: Vec<usize>,
}

impl<'a> Unfolded<'a> {
    pub fn new(rule: &'a Rule, read: usize) -> Self {
        let mut unfolded = Self { rule: Cow::Borrowed(rule), read, fields: Vec::new() };
        for position in 0..unfolded.atom().map_or(0, |atom| atom.arguments.len()) {
            unfolded.open(position);
        }
        unfolded
    }

    pub fn atom(&self) -> Option<&Atom> {
        if let Literal::Atom(atom) = &self.rule.body[self.read] { Some(atom) } else { None }
    }

    /// Turns `p(c(Y,T)) :- p(T), T = c(X,_)` into `p(c(Y,T),Y,T) :- p(T,X,_)`, if the head builds at this position
    /// what the recursive atom takes apart there.
    fn open(&mut self, position: usize) -> Option<()> {
        let (head, read) = (self.rule.head.as_ref()?, self.atom()?);
        let argument = read.arguments.get(position).filter(|_| head.predicate == read.predicate)?;
        let (equation, pattern) = constructor(&self.rule, argument)?;
        let (_, built) = constructor(&self.rule, &head.arguments[position])?;
        if built.functor() != pattern.functor() {
            return None;
        }
        let whole = equation.map_or(Term::Var(u32::MAX - position as u32), |_| argument.clone());
        let (pattern, built) = (pattern.clone(), built.children().to_vec());
        let rule = self.rule.to_mut();
        replace_in_rule(rule, &pattern, &whole);
        let built = built.iter().map(|field| replace(field, &pattern, &whole));
        let (Some(head), Literal::Atom(read)) = (&mut rule.head, &mut rule.body[self.read]) else {
            return None;
        };
        head.arguments = head.arguments.iter().cloned().chain(built).collect();
        read.arguments = read.arguments.iter().chain(pattern.children()).cloned().collect();
        self.fields.extend(pattern.children().iter().map(|_| position));
        if let Some(equation) = equation {
            rule.body.remove(equation);
            self.read -= usize::from(equation < self.read);
        }
        Some(())
    }
}

/// Turns `p(M), M = N-1` into `p(N-1)`, for each variable of these recursive atoms that is not in the head.
pub(super) fn with_offsets_in_atoms<'a>(rule: &'a Rule, reads: &[&Atom]) -> Cow<'a, Rule> {
    let is_read_only = |variable: &Term| {
        reads.iter().any(|read| read.arguments.contains(variable))
            && !rule
                .head
                .iter()
                .flat_map(|head| head.arguments.iter())
                .any(|it| it.any(&mut |it| it == variable))
    };
    let mut result = Cow::Borrowed(rule);
    for index in (0..rule.body.len()).rev() {
        let offset = equated(&result.body[index]).find(|(variable, value)| {
            matches!(unshifted(value), (base @ Term::Var(_), amount) if amount != 0.0 && base != *variable)
                && is_read_only(variable)
        });
        if let Some((variable, value)) = offset.map(|(variable, value)| (variable.clone(), value.clone())) {
            result.to_mut().body.remove(index);
            replace_in_rule(result.to_mut(), &variable, &value);
        }
    }
    result
}

/// The constructor that the term is, or that the equation with this index makes it equal to.
fn constructor<'a>(rule: &'a Rule, term: &'a Term) -> Option<(Option<usize>, &'a Term)> {
    if term.functor().is_some() {
        return Some((None, term));
    }
    rule.body.iter().enumerate().find_map(|(index, literal)| {
        let (_, value) =
            equated(literal).find(|(variable, value)| *variable == term && value.functor().is_some())?;
        Some((Some(index), value))
    })
}

/// Each side of an equation that is a variable, with the other side.
pub(super) fn equated(literal: &Literal) -> impl Iterator<Item = (&Term, &Term)> {
    let sides = match literal {
        Literal::Test(Test::Compare(Comparison::Equal, [left, right])) => {
            Some([(left, right), (right, left)])
        }
        _ => None,
    };
    sides.into_iter().flatten().filter(|(side, _)| matches!(side, Term::Var(_)))
}

fn replace_in_rule(rule: &mut Rule, old: &Term, new: &Term) {
    rule.head.iter_mut().for_each(|head| replace_in_atom(head, old, new));
    rule.body.iter_mut().for_each(|literal| replace_in_literal(literal, old, new));
}

fn replace_in_literal(literal: &mut Literal, old: &Term, new: &Term) {
    match literal {
        Literal::Atom(atom) | Literal::Not(atom) | Literal::Reads(atom) => replace_in_atom(atom, old, new),
        Literal::Test(test) => *test = test.map(&|term: &Term| replace(term, old, new)),
        Literal::Either(cases) => cases.iter_mut().flatten().for_each(|it| replace_in_literal(it, old, new)),
        Literal::Scope(literals) => literals.iter_mut().for_each(|it| replace_in_literal(it, old, new)),
        Literal::Opaque => {}
    }
}

fn replace_in_atom(atom: &mut Atom, old: &Term, new: &Term) {
    atom.arguments = atom.arguments.iter().map(|argument| replace(argument, old, new)).collect();
}

fn replace(term: &Term, old: &Term, new: &Term) -> Term {
    let parts = || term.children().iter().map(|part| replace(part, old, new)).collect();
    match term {
        _ if term == old => new.clone(),
        Term::Apply(operator, _) => Term::Apply(*operator, parts()),
        Term::Function(name, _) => Term::Function(*name, parts()),
        _ => term.clone(),
    }
}
