//! Uses the crate as an embedder of version 0.1.0 does. This must compile and pass against that version too.

#[macro_use]
#[path = "../../../../../tests/support/released.rs"]
mod shapes;

mod items;

use rulesift_filtering::*;

/// A gate with only the required methods. It takes equalities, and lets nothing go.
struct Equalities;

impl Gate for Equalities {
    fn can_add(&self, test: &Test) -> bool {
        matches!(test, Test::Compare(Comparison::Equal, _))
    }

    fn can_add_cases(&self, _: &Formula) -> bool {
        false
    }

    fn can_remove(&self, _: usize) -> bool {
        false
    }

    fn can_delete(&self) -> bool {
        false
    }
}

const X: Term = Term::Var(0);
const Y: Term = Term::Var(1);

fn x_is_a() -> Test {
    Test::equal(X, Term::constant("a"))
}

fn y_is_small() -> Test {
    Test::at_most(Order::Discrete, Y, Term::Integer(5))
}

/// `p(X,Y) :- e(X,Y).  out(Y) :- p(X,Y), TESTS.`
fn analyze<G: Gate + 'static>(gate: fn() -> G, tests: &[Test]) -> Analysis {
    let p = Atom::new("p", [X, Y]);
    let body = [p.clone().into()].into_iter().chain(tests.iter().cloned().map(Literal::from));
    let rules =
        [Rule::new(p.clone(), [Atom::new("e", [X, Y]).into()]), Rule::new(Atom::new("out", [Y]), body)];
    let output = (Predicate::new("out", 1), Role { observed: true, open: false, immovable: false });
    let program = Program {
        clauses: rules.map(|rule| Clause::new(vec![rule], gate())).into(),
        roles: [output].into_iter().collect(),
        theory: Theory::default(),
    };
    let options = Options { algorithm: Algorithm::Auto, prune: false, editable: None };
    Analyzer::default().analyze(&program, &options, &|| false).unwrap()
}

#[test]
fn a_gate_with_only_the_required_methods_decides_what_is_written() {
    let analysis = analyze(|| Equalities, &[x_is_a(), y_is_small()]);
    assert_eq!(analysis.rewritings(false), [Rewriting { clause: 0, add: x_is_a().into(), remove: vec![] }]);
    assert!(!Equalities.needs_copies(&Formula::top()));
    assert_eq!(Equalities.droppable(), Droppable::None);
}

#[test]
fn an_editable_gate_takes_every_change_and_a_frozen_one_none() {
    let answers = |gate: &dyn Gate| {
        [gate.can_add(&x_is_a()), gate.can_add_cases(&x_is_a().into()), gate.can_remove(0), gate.can_delete()]
    };
    assert_eq!((answers(&Editable), Editable.droppable()), ([true; 4], Droppable::All));
    assert_eq!((answers(&Frozen), Frozen.droppable()), ([false; 4], Droppable::None));
    assert_eq!(
        analyze(|| Editable, &[x_is_a()]).rewritings(false),
        [
            Rewriting { clause: 0, add: x_is_a().into(), remove: vec![] },
            Rewriting { clause: 1, add: Formula::top(), remove: vec![1] },
        ]
    );
    assert_eq!(analyze(|| Frozen, &[x_is_a()]).rewritings(false), []);
}

#[test]
fn unread_positions_follow_the_mentions_that_the_caller_reports() {
    let first = (Predicate::new("p", 2), 0);
    let unread = |analysis: Analysis, x_in_reader: usize, stays: bool| {
        let mentions = |clause, variable| Some(if (clause, variable) == (1, 0) { x_in_reader } else { 2 });
        Vec::from_iter(analysis.unread_positions(&mentions, &|_| stays))
    };
    assert_eq!(unread(analyze(|| Editable, &[]), 1, false), [first]);
    assert_eq!(unread(analyze(|| Editable, &[]), 1, true), []);
    assert_eq!(unread(analyze(|| Editable, &[x_is_a()]), 2, false), []);
    assert_eq!(unread(analyze(|| Frozen, &[]), 1, false), []);
}
