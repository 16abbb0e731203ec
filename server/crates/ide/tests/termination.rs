//! The warning on recursions that never end.

mod support;

use ide::{ActionKind, Code, Plan};
use support::Fixture;

fn warnings(name: &str, text: &str) -> Vec<String> {
    let fixture = Fixture::new(name, text);
    assert_eq!(ide::problems(&fixture.model).iter().find(|problem| problem.code == Code::Syntax), None);
    let diagnostics = ide::diagnostics(&fixture.model, fixture.file, None).into_iter();
    let found = diagnostics.filter(|diagnostic| diagnostic.code == Code::UnboundedRecursion);
    found.map(|warning| format!("{}: {}", &warning.text[warning.span], warning.message)).collect()
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(warnings("main.lp", text), [expected]);
}

#[track_caller]
fn check_quiet(text: &str) {
    assert_eq!(warnings("main.lp", text), [""; 0], "{text}");
}

const REACH: &str = "r(X,Y,N) :- e(X,Y), N = 0.
r(X,Z,M)$0 :- r(X,Y,N), e(Y,Z), M = N+1.
out(Y) :- r(X,Y,N), X = a, N <= 5. #show out/1.";

#[test]
fn counting() {
    let ends = "with no bound, so it never ends";
    check("n(0). n(N+1) :- n(N).", &format!("n(N+1): this recursion counts `N+1` upwards {ends}"));
    check("n(0). n(M) :- n(N), N-2 = M.", &format!("n(M): this recursion counts `M` downwards {ends}"));
    check("n(0). n(N) :- n(N-1).", &format!("n(N): this recursion counts `N` upwards {ends}"));
    check("n(0). n(N+1) :- n(N), N >= 0.", &format!("n(N+1): this recursion counts `N+1` upwards {ends}"));
    check(
        "a(0). b(N) :- a(N). a(N+1) :- b(N).",
        &format!("a(N+1): this recursion counts `N+1` upwards {ends}"),
    );
}

#[test]
fn building_terms() {
    check(
        "nat(z). nat(s(X)) :- nat(X).",
        "nat(s(X)): this recursion builds ever larger terms in `s(X)` with no bound, so it never ends",
    );
}

#[test]
fn push_filters_supplies_the_bound() {
    check(
        REACH,
        "r(X,Z,M): this recursion counts `M` upwards with no bound, so it never ends if e/2 has a cycle; \
         \"Push filters\" supplies the bound",
    );
    let mut fixture = Fixture::clingo(REACH);
    let actions = ide::code_actions(&fixture.model, fixture.file, fixture.offset..fixture.offset);
    assert_eq!(actions[0].kind, ActionKind::QuickFix(&[Code::PushFilters, Code::UnboundedRecursion]));
    check_quiet(&fixture.rewritten(&Plan::default()));
}

#[test]
fn only_a_filter_that_stops_the_counter_is_promised() {
    let is_promised = |filter: &str| {
        let text = format!("n(0,a). n(N+1,X) :- n(N,X). out(N) :- n(N,X), {filter}. #show out/1.");
        let [warning] = &warnings("main.lp", &text)[..] else { panic!("{text}") };
        warning.contains("Push filters")
    };
    assert_eq!(["N < 9", "N = 4", "N = (2;7)", "small(N)"].map(is_promised), [true; 4]);
    assert_eq!(["N > 9", "N != 4", "X = a", "not small(N)"].map(is_promised), [false; 4]);
}

#[test]
fn a_walk_along_an_input_is_a_fault_only_if_its_facts_have_a_cycle() {
    let program = |facts: &str| format!("{facts}\nd(a,0). d(Y,D+W) :- d(X,D), e(W,X,Y). #show d/2.");
    check(
        &program("e(1,a,b). e(2,b,a)."),
        "d(Y,D+W): this recursion counts `D+W` upwards with no bound, so it never ends: e/3 has a cycle",
    );
    for facts in ["", "e(1,1,2). e(2,2,3)."] {
        let Fixture { model, file, .. } = Fixture::clingo(&program(facts));
        let codes: Vec<Code> = ide::diagnostics(&model, file, None).iter().map(|found| found.code).collect();
        assert_eq!(codes, [Code::NeedsAcyclicData]);
    }
}

#[test]
fn souffle_and_nemo() {
    let souffle =
        |rule: &str| warnings("main.dl", &format!(".decl n(x:number) .output n n(0). {rule}")).len();
    assert_eq!(souffle("n(x+1) :- n(x)."), 1);
    assert_eq!(souffle("n(x+1) :- n(x), x < 9."), 0);
    assert_eq!(souffle("n(x+1) :- n(x). .limitsize n(n=9)"), 0);
    assert_eq!(souffle("n(x+1) :- n(x), \"a\" = substr(\"aab\", x, 1)."), 0);
    let nemo = |rule: &str| warnings("main.rls", &format!("@output n . n(0) . {rule}")).len();
    assert_eq!(nemo("n(?x + 0.5) :- n(?x) ."), 1);
    assert_eq!(nemo("n(?y) :- n(?x), ?y = ?x + 1 ."), 1);
    assert_eq!(nemo("n(?y) :- n(?x), ?y = ?x + 1, ?y < 9 ."), 0);
}

#[test]
fn a_bound_of_any_kind_silences_it() {
    for body in [
        "N < 9",
        "N+1 <= limit",
        "N != 9",
        "N = 0",
        "step(N)",
        "step(N+1)",
        "M = N+1, step(M)",
        "not last(N)",
        "N = 0..8",
        "max(K), N < K",
        "N*N < 50",
        "@check(N) = 1",
        "step(@next(N))",
        "#count { X : item(X) } > N",
    ] {
        check_quiet(&format!("n(0). n(N+1) :- n(N), {body}."));
    }
}

#[test]
fn another_argument_can_be_the_bound() {
    check_quiet("p(0,9). p(N+1,M-1) :- p(N,M), M > 0.");
    check_quiet("p(0,0). p(N+1,M+1) :- p(N,M), step(M).");
    check_quiet("p(0,s(s(z))). p(N+1,X) :- p(N,s(X)).");
    check_quiet("p(0,nil). p(N+1,c(H,T)) :- p(N,T), list(c(H,T)).");
    check_quiet("p(0,a). p(N+1,b) :- p(N,a).");
    check_quiet("p(0,a). p(N+1,b) :- p(N,X), start(X).");
    check_quiet("p(0,1). p(N+1,Y) :- p(N,X), e(X,Y), X < Y.");
    check_quiet("p(0,a). p(N+1,Y) :- p(N,X), e(X,Y), not done(Y).");
}

#[test]
fn a_value_must_come_round_and_move_one_way() {
    check_quiet("a(0). b(N+1) :- a(N). a(N-1) :- b(N).");
    check_quiet("a(0). b(N+1) :- a(N). a(N) :- b(N), N < 9.");
    check_quiet("p(0,0). p(X,X+1) :- p(X,_).");
    check_quiet("n(0). n((N+1)\\5) :- n(N).");
    check_quiet("n(0). n(5-N) :- n(N).");
    check_quiet("n(N+1) :- n(N).");
    check_quiet("n(0). #program step(t). n(t+1) :- n(t).");
}
