//! Projection pushing, as in the paper's last example: arguments that nothing reads can go.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Analysis, Atom, Droppable, Law, Literal, Predicate, Rule, Term};

/// An argument position of a predicate.
pub type Position = (Predicate, usize);

/// How often a variable of a clause is written in its text. `None` if it has no name.
pub type Mentions<'a> = &'a dyn Fn(usize, u32) -> Option<usize>;

impl Analysis {
    /// The positions that can be dropped together. `stays` names those that the caller cannot drop.
    pub fn unread_positions(
        &self,
        mentions: Mentions,
        stays: &dyn Fn(Position) -> bool,
    ) -> FxHashSet<Position> {
        let is_free = |predicate: Predicate| {
            let role = self.graph.predicates[self.graph.index[&predicate]].role;
            !role.observed && !role.open
        };
        let candidates =
            self.filters().filter(|filter| is_free(filter.predicate) && !filter.formula.is_bottom());
        let positions = candidates
            .flat_map(|filter| (0..filter.predicate.arity as usize).map(move |at| (filter.predicate, at)));
        let mut unread: FxHashSet<Position> = positions.filter(|position| !stays(*position)).collect();

        let clauses = self.graph.clauses.iter().enumerate();
        let rules: Vec<(usize, &Rule)> = clauses
            .flat_map(|(index, linked)| linked.clause.rules().iter().map(move |rule| (index, rule)))
            .collect();
        let numeric = self.numeric_positions(&rules);
        loop {
            let before = unread.len();
            for &(clause, rule) in rules.iter().rev() {
                let mentions = |variable| mentions(clause, variable);
                if self.counts_matches(clause, rule, &mentions) {
                    rule.head.iter().for_each(|head| read_all(head, &mut unread));
                    rule.walk_atoms(&mut |atom| read_all(atom, &mut unread));
                } else {
                    if self.graph.clause_at(clause).gate().droppable() == Droppable::Bound {
                        read_unbound(rule, &mut unread);
                    }
                    read_in(rule, &mentions, &numeric, &mut unread);
                }
            }
            if unread.len() == before {
                return unread;
            }
        }
    }

    /// Whether the rule may depend on how many matches its body has, or cannot be edited.
    fn counts_matches(&self, clause: usize, rule: &Rule, mentions: &dyn Fn(u32) -> Option<usize>) -> bool {
        let is_hidden = |term: &Term| {
            term.any(&mut |term| matches!(term, Term::Var(variable) if mentions(*variable).is_none()))
        };
        let is_special = |head: &Atom| {
            let role = self.graph.predicates[self.graph.index[&head.predicate]].role;
            (role.observed && role.open) || head.arguments.iter().any(is_hidden)
        };
        self.graph.clause_at(clause).gate().droppable() == Droppable::None
            || rule.head.as_ref().is_some_and(is_special)
    }

    /// The positions where every rule of a closed predicate puts a number.
    fn numeric_positions(&self, rules: &[(usize, &Rule)]) -> FxHashSet<Position> {
        let mut numeric: FxHashMap<Position, bool> = FxHashMap::default();
        for head in rules.iter().flat_map(|(_, rule)| &rule.head) {
            let is_closed = self.filter(head.predicate).is_some_and(|filter| !filter.open);
            for (at, argument) in head.arguments.iter().enumerate() {
                *numeric.entry((head.predicate, at)).or_insert(is_closed) &=
                    matches!(argument, Term::Integer(_)) || is_sum(argument);
            }
        }
        numeric.into_iter().filter_map(|(position, numeric)| numeric.then_some(position)).collect()
    }
}

fn read_in(
    rule: &Rule,
    mentions: &dyn Fn(u32) -> Option<usize>,
    numeric: &FxHashSet<Position>,
    unread: &mut FxHashSet<Position>,
) {
    // A head's argument that can be undefined is a test as well, and so stays.
    let mut dropped: FxHashMap<u32, usize> = FxHashMap::default();
    for (position, argument) in rule.head.iter().flat_map(arguments) {
        if !is_always_defined(argument, rule, numeric) {
            unread.remove(&position);
        } else if unread.contains(&position) {
            argument.walk(&mut |term| {
                if let Term::Var(variable) = term {
                    *dropped.entry(*variable).or_default() += 1;
                }
            });
        }
    }
    let is_idle = |variable: &u32| mentions(*variable) == Some(1 + dropped.get(variable).unwrap_or(&0));
    for literal in &rule.body {
        let (Literal::Atom(atom) | Literal::Not(atom)) = literal else {
            literal.walk_atoms(&mut |atom| read_all(atom, unread));
            continue;
        };
        for (position, argument) in arguments(atom) {
            match (argument, literal) {
                (Term::Any, _) => {}
                (Term::Var(variable), Literal::Atom(_)) if is_idle(variable) => {}
                _ => drop(unread.remove(&position)),
            }
        }
    }
}

fn read_unbound(rule: &Rule, unread: &mut FxHashSet<Position>) {
    let is_bound = |variable: &Term| {
        rule.body
            .iter()
            .any(|literal| matches!(literal, Literal::Atom(atom) if atom.arguments.contains(variable)))
    };
    for (position, argument) in rule.head.iter().flat_map(arguments) {
        if argument.any(&mut |term| matches!(term, Term::Var(_)) && !is_bound(term)) {
            unread.remove(&position);
        }
    }
}

fn is_always_defined(term: &Term, rule: &Rule, numeric: &FxHashSet<Position>) -> bool {
    let is_bound_to_a_number = |term: &Term| {
        rule.body.iter().any(|literal| {
            matches!(literal, Literal::Atom(atom) if arguments(atom).any(|(at, other)| other == term && numeric.contains(&at)))
        })
    };
    let is_number = |operand: &Term| {
        matches!(operand, Term::Integer(_)) || is_sum(operand) || is_bound_to_a_number(operand)
    };
    !term.any(&mut |term| match term {
        Term::Apply(operator, _) if operator.law == Law::Total => false,
        Term::Apply(_, operands) => !(is_sum(term) && operands.iter().all(is_number)),
        _ => false,
    })
}

fn is_sum(term: &Term) -> bool {
    matches!(term, Term::Apply(operator, _) if matches!(operator.law, Law::Sum(_) | Law::Difference(_)))
}

fn arguments(atom: &Atom) -> impl Iterator<Item = (Position, &Term)> {
    atom.arguments.iter().enumerate().map(|(at, argument)| ((atom.predicate, at), argument))
}

fn read_all(atom: &Atom, unread: &mut FxHashSet<Position>) {
    for (position, _) in arguments(atom) {
        unread.remove(&position);
    }
}
