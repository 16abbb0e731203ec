//! Each public item of version 0.1.0, with its released shape. A change that keeps this file from
//! compiling breaks an embedder too.

#![allow(dead_code, reason = "these functions are only type-checked")]
#![allow(clippy::type_complexity, clippy::extra_unused_lifetimes, reason = "they spell out signatures")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rulesift_filtering::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shapes::Plain;

fn items<'a>() {
    let _ = |analysis: &'a Analysis| -> Vec<Filter<'a>> { analysis.filters().collect() };
    let _: fn(&Analysis, Predicate) -> Option<Filter<'_>> = Analysis::filter;
    let _ = |analysis: &'a Analysis| -> Vec<Demand<'a>> { analysis.demands().collect() };
    let _ = |analysis: &'a Analysis, of: Predicate| -> Vec<Demand<'a>> { analysis.demands_on(of).collect() };
    let _ = |analysis: &Analysis| -> Vec<Runaway> { analysis.runaways().collect() };
    let _: fn(&Analysis, usize) -> &Formula = Analysis::gain;
    let _: fn(&Analysis, usize) -> bool = Analysis::is_needed;
    let _: fn(&Analysis, usize) -> bool = Analysis::is_deleted;
    let _: fn(&Analysis, &Atom) -> bool = Analysis::needs;
    let _: fn(&Analysis, usize) -> bool = Analysis::is_contradictory;
    let _: fn(&Analysis, &Formula, u32) -> Formula = Analysis::canonical;
    let _: fn(&Analysis, &Formula) -> Formula = Analysis::simplify;
    let _: fn(&Analysis, bool) -> Vec<Rewriting> = Analysis::rewritings;
    let _: fn(&Analysis, Predicate) -> bool = Analysis::is_narrowed;
    let _: fn(&Analysis, Predicate) -> FxHashSet<Predicate> = Analysis::must_change_with;
    let _: fn(&Analysis, Mentions<'_>, &dyn Fn(Position) -> bool) -> FxHashSet<Position> =
        Analysis::unread_positions;
    implements!(Analysis: Send, Sync, Unpin);

    fields!(Demand {
        clause: usize, head: Option<Predicate>, atom: &'a Atom, mode: Mode, recursive: bool,
        formula: &'a Formula, loss: Option<Loss>,
    });
    implements!(Demand<'static>: Plain, Copy, Debug);

    fields!(Filter {
        predicate: Predicate, formula: &'a Formula, approximate: bool, open: bool, recursive: bool,
        component: usize,
    });
    implements!(Filter<'static>: Plain, Copy, Debug, Eq);

    variants!(Loss { TooWide, Rounded, OnCycle, Unwritten, Kept });
    implements!(Loss: Plain, Copy, Debug, Eq);

    fields!(Rewriting { clause: usize, add: Formula, remove: Vec<usize> });
    implements!(Rewriting: Plain, Clone, Debug, Eq);

    variants!(Algorithm { Auto, General, Casf });
    implements!(Algorithm: Plain, Copy, Debug, Default, Eq);

    let _: fn(&mut Analyzer, &Program, &Options, &dyn Fn() -> bool) -> Result<Analysis, Cancelled> =
        Analyzer::analyze;
    implements!(Analyzer: Send, Sync, Unpin, Default);

    let _: Cancelled = Cancelled;
    implements!(Cancelled: Plain, Copy, Debug, Eq);

    fields!(Options { algorithm: Algorithm, prune: bool, editable: Option<FxHashSet<Predicate>> });
    implements!(Options: Plain, Clone, Debug, Default);

    variants!(Comparison { Equal, Less(Order), LessOrEqual(Order), NotEqual });
    implements!(Comparison: Plain, Copy, Debug, Ord, Hash);

    let _ = |alias: Conjunction| -> Vec<Test> { alias };

    let _: fn(Vec<Conjunction>) -> Formula = Formula::new;
    let _: Formula = const { Formula::top() };
    let _: fn() -> Formula = Formula::bottom;
    let _: fn(&Formula) -> &[Conjunction] = Formula::cases;
    let _ = |formula: &'a Formula| -> Vec<&'a Test> { formula.tests().collect() };
    let _: fn(&Formula) -> bool = Formula::is_top;
    let _: fn(&Formula) -> bool = Formula::is_bottom;
    let _: fn(&Formula, &[Term]) -> Formula = Formula::substitute;
    let _: fn(&Formula) -> (Conjunction, Vec<Conjunction>) = Formula::factor;
    implements!(Formula: Plain, Clone, Eq, From<Test>, Hash, Debug);

    variants!(Relation { Input(Predicate), Builtin(Operator) });
    implements!(Relation: Plain, Copy, Debug, Ord, Hash);

    variants!(Test {
        Shape(Term, Functor), Compare(Comparison, [Term; 2]), Holds(Relation, bool, Arc<[Term]>),
    });
    let _: fn(Term, Term) -> Test = Test::equal;
    let _: fn(Term, Term) -> Test = Test::not_equal;
    let _: fn(Order, Term, Term) -> Test = Test::less;
    let _: fn(Order, Term, Term) -> Test = Test::at_most;
    let _: fn(&Test) -> &[Term] = Test::terms;
    let _: fn(&Test, fn(&Term) -> bool) -> bool = Test::any;
    let _: fn(&Test, fn(&Term) -> Term) -> Test = Test::map;
    let _: fn(&Test, &[Term]) -> Test = Test::substitute;
    let _: fn(&Test) -> Option<Test> = Test::complement;
    implements!(Test: Plain, Clone, Debug, Ord, Hash);

    let _: fn(Test, Vec<Test>) -> Result<Axiom, AxiomError> = Axiom::new;
    implements!(Axiom: Plain, Debug, PartialEq);

    variants!(AxiomError { CompoundTerm, Unbound(u32), NoBodyAtom });
    implements!(AxiomError: Plain, Copy, Debug, Eq);

    let _ = |value: Theory| -> Order { value.integers };
    let _: fn(Order, Vec<Axiom>) -> Theory = Theory::new;
    let _: fn(&Theory, &Formula, &Formula) -> bool = Theory::entails;
    let _: fn(&Theory, &Formula, u32) -> Formula = Theory::canonical;
    implements!(Theory: Plain, Clone, Debug, Default, PartialEq);

    let _: fn(&[u8], &'a [u16], fn(&u8, &u16) -> bool) -> (Range<usize>, &'a [u16]) = edited;
    let _: usize = MAX_WIDTH;

    variants!(Mode { Positive, Optional, Negated, Nested });
    let _: fn(Mode) -> bool = Mode::is_monotone;
    implements!(Mode: Plain, Copy, Debug, Eq);

    fields!(Atom { predicate: Predicate, arguments: Arc<[Term]>, place: u32 });
    let _: fn(&str, Vec<Term>) -> Atom = Atom::new;
    implements!(Atom: Plain, Clone, Debug, PartialEq);

    let _: fn(Vec<Rule>, Editable) -> Arc<Clause> = Clause::new;
    let _: fn(&Clause) -> &[Rule] = Clause::rules;
    let _: fn(&Clause) -> &dyn Gate = Clause::gate;
    implements!(Clause: Send, Sync, Unpin);

    variants!(Droppable { None, Bound, All });
    implements!(Droppable: Plain, Copy, Debug, Eq);

    let _: Editable = Editable;
    implements!(Editable: Plain, Gate);

    let _: Frozen = Frozen;
    implements!(Frozen: Plain, Gate);

    variants!(Literal {
        Atom(Atom), Not(Atom), Test(Test), Either(Vec<Vec<Literal>>), Scope(Vec<Literal>), Reads(Atom),
        Opaque,
    });
    let _: fn(&'a Literal, &mut fn(&'a Literal)) = Literal::walk;
    let _: fn(&'a Literal, &mut fn(&'a Atom)) = Literal::walk_atoms;
    let _: fn(&Literal, &mut fn(&Term)) = Literal::walk_terms;
    implements!(Literal: Plain, Clone, Debug, PartialEq, From<Atom>, From<Test>);

    fields!(Predicate { name: Symbol, arity: u32 });
    let _: fn(&str, usize) -> Predicate = Predicate::new;
    implements!(Predicate: Plain, Copy, Debug, Ord, Hash, Display);

    fields!(Program { clauses: Vec<Arc<Clause>>, roles: FxHashMap<Predicate, Role>, theory: Theory });
    implements!(Program: Send, Sync, Unpin, Clone, Default);

    fields!(Role { observed: bool, open: bool, immovable: bool });
    implements!(Role: Plain, Copy, Debug, Default, Eq);

    fields!(Rule { head: Option<Atom>, body: Vec<Literal> });
    let _: fn(Atom, Vec<Literal>) -> Rule = Rule::new;
    let _: fn(&'a Rule, &mut fn(&'a Atom)) = Rule::walk_atoms;
    let _: fn(&Rule, &mut fn(&Term)) = Rule::walk_terms;
    implements!(Rule: Plain, Clone, Debug, PartialEq);

    let _ = |alias: Mentions<'a>| -> &'a dyn Fn(usize, u32) -> Option<usize> { alias };
    let _ = |alias: Position| -> (Predicate, usize) { alias };

    fields!(Functor { name: Symbol, arity: u32 });
    implements!(Functor: Plain, Copy, Debug, Ord, Hash);

    variants!(Law { Total, Partial, Sum(Order), Difference(Order) });
    implements!(Law: Plain, Copy, Debug, Ord, Hash);

    fields!(Operator { name: Symbol, law: Law });
    let _: fn(&str, Law) -> Operator = Operator::new;
    implements!(Operator: Plain, Copy, Debug, Ord, Hash);

    variants!(Order { Discrete, Dense });
    implements!(Order: Plain, Copy, Debug, Default, Ord, Hash);

    let _ = |alias: Symbol| -> ustr::Ustr { alias };

    variants!(Term {
        Var(u32), Field(Functor, u32, Arc<Term>), Apply(Operator, Arc<[Term]>), Function(Symbol, Arc<[Term]>),
        Parameter(Symbol), Constant(Symbol), Number(Symbol, u64), Integer(i64), Any,
    });
    let _: fn(&str) -> Term = Term::constant;
    let _: fn(&str, f64) -> Term = Term::number;
    let _: fn(Operator, Vec<Term>) -> Term = Term::apply;
    let _: fn(Term, i64) -> Term = Term::shifted;
    let _: fn(&Term) -> (&Term, i64) = Term::unshifted;
    let _: fn(&Term) -> &[Term] = Term::children;
    let _: fn(&Term, &mut fn(&Term) -> bool) -> bool = Term::any;
    let _: fn(&Term, &mut fn(&Term)) = Term::walk;
    let _: fn(&Term) -> bool = Term::has_variables;
    let _: fn(&Term, &[Term]) -> Term = Term::substitute;
    implements!(Term: Plain, Clone, Debug, Ord, Hash);

    variants!(Growth { Up, Down, Nesting });
    implements!(Growth: Plain, Copy, Debug, Eq, Hash);

    fields!(Runaway {
        clause: usize, predicate: Predicate, position: usize, growth: Growth, along: Vec<Predicate>,
        edge: Option<[usize; 2]>, cycle: Vec<usize>, is_bounded_by_rewrite: bool,
    });
    let _: fn(&Runaway, Vec<&'a Atom>) -> bool = Runaway::follows_a_cycle_in;
    implements!(Runaway: Plain, Clone, Debug, Eq);
}

fn gate<G: Gate>() {
    implements!(dyn Gate: Send, Sync);
    let _: fn(&G, &Test) -> bool = G::can_add;
    let _: fn(&G, &Formula) -> bool = G::can_add_cases;
    let _: fn(&G, &Formula) -> bool = G::needs_copies;
    let _: fn(&G, usize) -> bool = G::can_remove;
    let _: fn(&G) -> bool = G::can_delete;
    let _: fn(&G) -> Droppable = G::droppable;
}
