//! The paper's examples, with the filters and rewritings that it gives for them.

mod support;

use ide::{Algorithm, Plan, Settings};
use support::Fixture;

const REACH: &str = "\
r(X,Y,N) :- e(X,Y), N = 0.
r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1.
out(Y) :- r(X,Y,N), X = a, N <= 5.
#show out/1.
";

fn with(algorithm: Algorithm, text: &str) -> Fixture {
    Fixture::with(Settings { algorithm, ..Settings::default() }, "main.lp", text)
}

/// The rules that count in binary, each followed by `filter`.
fn counter(bits: usize, filter: &str) -> String {
    let rule = |bit: usize| {
        let high: String = (0..bit).map(|index| format!("X{index},")).collect();
        let low = |digit: &str| digit.repeat(bits - bit - 1);
        format!("p({high}1,{}Y) :- p({high}0,{}Y){filter}.\n", low("0,"), low("1,"))
    };
    (0..bits).map(rule).collect()
}

fn variables(count: usize) -> String {
    (0..count).map(|index| format!("X{index},")).collect()
}

#[test]
fn bounded_reachability() {
    for algorithm in [Algorithm::Auto, Algorithm::General, Algorithm::Casf] {
        let mut fixture = with(algorithm, REACH);
        assert_eq!(fixture.filters(), ["r/3: X = a, N <= 5", "out/1: ⊤"]);
        assert_eq!(
            fixture.rewritten(&Plan::default()),
            "\
r(X,Y,N) :- e(X,Y), N = 0, X = a.
r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1, M <= 5.
out(Y) :- r(_,Y,_).
#show out/1.
"
        );
    }
}

#[test]
fn bounded_reachability_projected() {
    assert_eq!(
        Fixture::clingo(REACH).rewritten(&Plan { project: true, ..Plan::default() }),
        "\
r(Y,N) :- e(X,Y), N = 0, X = a.
r(Z,M) :- r(Y,N), e(Y,Z), M = N+1, M <= 5.
out(Y) :- r(Y,_).
#show out/1.
"
    );
}

#[test]
fn the_counter_with_19_bits() {
    let program = |filter| {
        let facts = format!("p({}a). p({}0,b).", "0,".repeat(19), "1,".repeat(18));
        format!("{facts}\n{}out(Y) :- p({}Y), Y = b.\n#show out/1.\n", counter(19, filter), variables(19))
    };
    let mut fixture = Fixture::clingo(&program(""));
    assert_eq!(fixture.filters(), ["p/20: Y = b", "out/1: ⊤"]);
    assert_eq!(fixture.rewritten(&Plan::default()), program(", Y = b"));
}

#[test]
fn the_permutations() {
    let text = "\
r(A,B,C,Y) :- p(A,B,C,Y).
r(B,A,C,Y) :- r(A,B,C,Y).
r(C,B,A,Y) :- r(A,B,C,Y).
r(A,C,B,Y) :- r(A,B,C,Y).
out(Y) :- r(A,B,C,Y), A = a, B = b, C = c.
#show out/1.
";
    let all = "(A,B,C) = ((a,b,c);(a,c,b);(b,a,c);(b,c,a);(c,a,b);(c,b,a))";
    let mut fixture = Fixture::clingo(text);
    assert_eq!(fixture.filters()[0], format!("r/4: {all}"));
    assert_eq!(
        fixture.rewritten(&Plan::default()),
        text.replace("p(A,B,C,Y)", &format!("p(A,B,C,Y), {all}"))
    );
    assert_eq!(with(Algorithm::Casf, text).filters()[0], "r/4: ⊤");
}

#[test]
fn the_transitive_closure_template() {
    let text = "tc(X,Y) :- p(X,Y).\ntc(X,Z) :- tc(X,Y), p(Y,Z).\nout(Y) :- tc(X,Y), X = a.\n#show out/1.\n";
    assert_eq!(
        with(Algorithm::Casf, text).rewritten(&Plan::default()),
        "tc(X,Y) :- p(X,Y), X = a.\ntc(X,Z) :- tc(X,Y), p(Y,Z).\nout(Y) :- tc(_,Y).\n#show out/1.\n"
    );
}

fn counter_read_at_all_ones(bits: usize) -> String {
    let all = variables(bits);
    format!(
        "p({all}Y) :- e({all}Y).\n{}out(Y) :- p({}Y).\n#show out/1.\n",
        counter(bits, ""),
        "1,".repeat(bits)
    )
}

#[test]
fn the_exponential_example_is_exact_while_it_is_small() {
    let report = &ide::filters(&Fixture::clingo(&counter_read_at_all_ones(4)).model)[0];
    assert!(!report.approximate);
    assert_eq!(report.filter, "X0 = (0;1), X1 = (0;1), X2 = (0;1), X3 = (0;1)");
}

#[test]
fn the_exponential_example_finishes_through_the_fallback() {
    let fixture = Fixture::clingo(&counter_read_at_all_ones(30));
    let report = &ide::filters(&fixture.model)[0];
    assert!(report.approximate);
    for bit in 0..30 {
        assert!(
            report.filter.contains(&format!("X{bit} >= 0"))
                && report.filter.contains(&format!("X{bit} <= 1"))
        );
    }
    assert!(ide::hover(&fixture.model, 0, 0, &|_| None).unwrap().markdown.contains("CASF"));
}

#[test]
fn a_negated_atom_on_a_cycle_is_needed_without_any_output() {
    let text = "q(X) :- d(X).\np(X) :- q(X), X > 1, not p(X).\nout :- q(0).\n#show out/0.\n";
    assert_eq!(Fixture::clingo(text).filters(), ["q/1: X = 0 or X > 1", "p/1: X > 1", "out/0: ⊤"]);
}
