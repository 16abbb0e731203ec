//! Which part of a filter is worth writing, and what hover says of the rest.

mod support;

use ide::{Algorithm, Plan, Settings};
use support::Fixture;

/// The first rule gains nothing, and hover on its head gives this reason.
#[track_caller]
fn refuses(name: &str, text: &str, reason: &str) {
    let mut fixture = Fixture::new(name, text);
    assert_eq!(fixture.rewritten(&Plan::default()), text.replace("$0", ""));
    assert_eq!(ide::gaining_rules(&fixture.model), 0);
    let hover = ide::hover(&fixture.model, fixture.file, fixture.offset, &|_| None).unwrap().markdown;
    assert!(hover.contains("does not gain") && hover.contains(reason), "{hover}");
    let line = ide::why_nothing_is_pushed(&fixture.model);
    assert!(line.contains("stays out of line") && line.contains(reason), "{line}");
}

#[track_caller]
fn writes(name: &str, text: &str, rule: &str) {
    let rewritten = Fixture::new(name, text).rewritten(&Plan::default());
    assert!(rewritten.contains(rule), "{rewritten}");
}

fn clingo(rules: &str) -> String {
    format!("{rules} #show out/1.")
}

fn souffle(rules: &str) -> String {
    format!(".decl e, p(x:number, y:number) .input e .decl s, out(x:number) .input s .output out\n{rules}")
}

#[test]
fn a_test_without_a_variable() {
    refuses("a.lp", &clingo("$0p(X) :- d(X). out(X) :- p(X), debug."), "it has no variable");
}

#[test]
fn a_test_that_excludes_the_odd_value() {
    for test in ["X != Y", "X >= 0"] {
        refuses(
            "a.lp",
            &clingo(&format!("$0p(X,Y) :- e(X,Y). out(X) :- p(X,Y), {test}.")),
            "only the odd value",
        );
    }
    refuses(
        "a.lp",
        &clingo("$0p(N) :- N = #count { X : d(X) }. out(N) :- p(N), N > 0."),
        "only the odd value",
    );
    refuses("a.dl", &souffle("$0p(x+1,y) :- p(x,y), x < 9. out(y) :- p(x,y), x < 9."), "only the odd value");
    writes("a.lp", &clingo("d(-50..9). p(X) :- d(X). out(X) :- p(X), X >= 0."), "d(X), X >= 0.");
    writes("a.lp", &clingo("p(X) :- d(X). p(X-1) :- p(X). out(X) :- p(X), X >= 0."), "p(X), X-1 >= 0.");
}

#[test]
fn both_orders_of_two_values_exclude_only_the_odd_value() {
    let swap = "$0p(X,Y) :- e(X,Y). out(X) :- p(X,Y), p(Y,X), X < Y.";
    refuses("a.lp", &clingo(swap), "only the odd value");
    refuses("a.dl", &souffle(&swap.replace('X', "x").replace('Y', "y")), "only the odd value");
    let early = "p(X,Y,T) :- e(X,Y,T). out(X) :- p(X,Y,T), p(Y,X,T), X < Y, T < 5.";
    writes("a.lp", &clingo(early), "p(X,Y,T) :- e(X,Y,T), T < 5. out");
}

#[test]
fn a_test_that_the_facts_in_sight_always_pass() {
    let rules = "$0p(X) :- d(X). out(X) :- p(X), ok(X).";
    refuses("a.lp", &clingo(&format!("#const n = 50. d(1..n). ok(1..60). {rules}")), "nearly always holds");
    refuses("a.lp", &clingo("d(1..50). $0p(X) :- d(X). out(X) :- p(X), X <= 50."), "nearly always holds");
    for facts in ["d(1..50). ok(41..99).", "d(1..50).", "d(1;2). ok(1;2)."] {
        writes("a.lp", &clingo(&format!("{facts} {rules}")), "d(X), ok(X).");
    }
}

#[test]
fn facts_in_sight_never_take_the_bound_from_an_endless_recursion() {
    for length in [1, 3, 7, 30] {
        let cycle: String = (1..length).map(|step| format!("c{step}(N) :- c{}(N). ", step - 1)).collect();
        let last = length - 1;
        let text =
            format!("s(1..200). c0(N) :- s(N). {cycle}c0(N+1) :- c{last}(N). out(N) :- c0(N), N < 900.");
        writes("a.lp", &clingo(&text), "N+1 < 900.");
    }
}

#[test]
fn a_small_rule_beside_a_large_one() {
    let rules = "n(1..30). { at(X,T) } :- n(X), n(T). $0seen(T) :- at(X,T). out(1) :- seen(30).";
    refuses("a.lp", &clingo(&format!("{rules} :- at(X,T), at(Y,U), X < Y, T > U.")), "next to nothing");
    writes("a.lp", &clingo(rules), "at(X,T), T = 30.");
}

#[test]
fn copies_are_few_and_disjoint() {
    let readers =
        |tests: &[&str]| tests.iter().map(|test| format!(" out(X) :- p(X), {test}.")).collect::<String>();
    let copy = "$0p(X) :- d(X).";
    refuses("a.lp", &clingo(&format!("{copy}{}", readers(&["a(X)", "b(X)"]))), "cases overlap");
    let many = readers(&["X < 2", "3 < X < 6", "7 < X < 10", "11 < X < 14", "X > 15"]);
    refuses("a.lp", &clingo(&format!("{copy}{many}")), "too many copies");
    let apart = readers(&["X < 2", "X > 7"]);
    refuses("a.lp", &clingo(&format!("$0p(X) :- d(X), #count {{ Y : e(X,Y) }} > 1.{apart}")), "aggregate");
    refuses("a.lp", &clingo(&format!("$0p(X) :- d(Y), d(Z), X = Y*Z.{apart}")), "whole join");
}

#[test]
fn independent_disjunctions_stand_side_by_side() {
    let cases = "(x = 1 ; x = 3), (y = 2 ; y = 4)";
    writes(
        "a.dl",
        &souffle(&format!("p(x,y) :- e(x,y). out(x) :- p(x,y), {cases}.")),
        &format!("e(x,y), {cases}."),
    );
}

#[test]
fn the_branches_of_a_whole_type_are_no_filter() {
    let text = ".type T = A {x:number} | B {} .decl e, p(t:T) .input e .decl out(x:number) .output out
        $0p(t) :- e(t). out(x) :- p($A(x)). out(0) :- p($B()).";
    refuses("a.dl", text, "its cases cover the whole type");
}

#[test]
fn a_filter_that_leads_its_join_stays_in_souffle() {
    let program = |body: &str| souffle(&format!("p(x,y) :- e(x,y), x < y. out(w) :- {body}."));
    for body in ["s(x), e(x,y), p(x,w)", "e(x,y), s(x), p(x,w)", "e(x,y), p(x,w), x = 1"] {
        writes("a.dl", &program(body), &format!("out(w) :- {body}."));
    }
    for body in ["s(x), p(x,y), e(y,w)", "p(x,y), e(y,w), s(x)", "x = 1, p(x,y), e(y,w)"] {
        writes("a.dl", &program(body), "out(w) :- p(_,y), e(y,w).");
    }
}

#[test]
fn the_general_algorithm_writes_the_exact_filter() {
    let settings = Settings { algorithm: Algorithm::General, ..Settings::default() };
    let text = clingo("p(X,Y) :- e(X,Y). out(X) :- p(X,Y), X != Y, debug.");
    let rewritten = Fixture::with(settings, "a.lp", &text).rewritten(&Plan::default());
    assert_eq!(rewritten, clingo("p(X,Y) :- e(X,Y), X != Y, debug. out(X) :- p(X,_)."));
}
