//! The text of rewritten ASP programs. That they keep their answer sets is for clingo to say, in `tests/`.

mod support;

use ide::Plan;
use support::Fixture;

#[track_caller]
fn check_with(plan: &Plan, before: &str, after: &str) {
    let with_show = |rules: &str| format!("#show out/1.\n{rules}");
    assert_eq!(Fixture::clingo(&with_show(before)).rewritten(plan), with_show(after));
    assert_eq!(Fixture::clingo(&with_show(after)).rewritten(plan), with_show(after), "a second rewrite");
}

#[track_caller]
fn check(before: &str, after: &str) {
    check_with(&Plan::default(), before, after);
}

#[test]
fn spacing_and_bounds_are_the_users() {
    check("p(N+1):-d(N),e(N). out(X):-p(X),X<4.", "p(N+1):-d(N),e(N),N+1<4. out(X):-p(X).");
    check(
        "p(X, Y) :- e(X, Y). out(Y) :- p(X, Y), s(Y, X).",
        "p(X, Y) :- e(X, Y), s(Y, X). out(Y) :- p(_, Y).",
    );
}

#[test]
fn a_body_with_a_line_for_each_literal_gets_another() {
    check(
        "p(X) :-\r\n  d(X),\r\n  e(X).\r\nout(X) :-\r\n  X > 1,\r\n  p(X).\r\n",
        "p(X) :-\r\n  d(X),\r\n  e(X),\r\n  X > 1.\r\nout(X) :-\r\n  p(X).\r\n",
    );
}

#[test]
fn a_literal_with_a_comment_stays() {
    for reader in [
        "p(X), X > 1 %* why *%.",
        "p(X), X > %* ! *% 1.",
        "X > 1, % why\n  p(X).",
        "p(X),\n  % why\n  X > 1.",
        "p(X),\n  X > 1. % why",
    ] {
        check(
            &format!("p(X) :- d(X). out(X) :- {reader}"),
            &format!("p(X) :- d(X), X > 1. out(X) :- {reader}"),
        );
    }
    for (before, after) in
        [("p(X), X > 1. % all", "p(X). % all"), ("X > 1,\n  % all\n  p(X).", "\n  % all\n  p(X).")]
    {
        let after = format!("p(X) :- d(X), X > 1. out(X) :- {after}").replace(" \n", "\n");
        check(&format!("p(X) :- d(X). out(X) :- {before}"), &after);
    }
}

#[test]
fn a_removal_leaves_no_variable_that_occurs_once() {
    check("p(X,Y) :- e(X,Y). out(Y) :- p(X,Y), X = a.", "p(X,Y) :- e(X,Y), X = a. out(Y) :- p(_,Y).");
    // Beside another literal, `_` would make clingo ground a projection.
    let reader = "out(Z) :- p(X,Y), f(Y,Z), X = a.";
    check(&format!("p(X,Y) :- e(X,Y). {reader}"), &format!("p(X,Y) :- e(X,Y), X = a. {reader}"));
}

#[test]
fn a_bound_moves_as_it_is_spelled() {
    for (head, bound, pushed) in
        [("W+1", "W < 10", "W+1 < 10"), ("W-2", "W >= 5", "W-2 >= 5"), ("W+1", "W <= k", "W+1 <= k")]
    {
        let rules = format!("d(X,{head}) :- m(X,W). out(X) :- d(X,W)");
        check(
            &format!("m(X,W) :- e(X,W). {rules}, {bound}."),
            &format!("m(X,W) :- e(X,W), {pushed}. {}.", rules.replace(":- d(X,W)", ":- d(X,_)")),
        );
    }
}

#[test]
fn a_power_that_clingo_6_reads_differently_stays() {
    let text = "p(X) :- d(X). out(X) :- p(X), X < -2**2.";
    check(text, text);
    check("p(X) :- d(X). out(X) :- p(X), X < (-2)**2.", "p(X) :- d(X), X < (-2)**2. out(X) :- p(X).");
}

#[test]
fn a_disjunction_that_is_no_pool_repeats_the_rule() {
    check(
        "  p(X) :- d(X). % base\nout(X) :- p(X), X < 2. out(X) :- p(X), X > 7.",
        "  p(X) :- d(X), X < 2. % base\n  p(X) :- d(X), X > 7.\nout(X) :- p(X), X < 2. out(X) :- p(X), X > 7.",
    );
}

#[test]
fn neighbouring_cases_are_joined() {
    let readers = "out(X) :- p(X), X < k. out(X) :- p(X), X = k.";
    check(&format!("p(X) :- d(X). {readers}"), &format!("p(X) :- d(X), X <= k. {readers}"));
    let everything = "p(X) :- d(X). out(X) :- p(X), s(X). out(X) :- p(X), not s(X).";
    check(everything, everything);
}

#[test]
fn a_place_inside_a_term_becomes_a_pattern() {
    check("h(F) :- i(F). out(X) :- h(at(r,X)).", "h(F) :- i(F), F = at(r,_). out(X) :- h(at(r,X)).");
    check(
        "c(A) :- i(A). out(Y) :- c((X,Y)), X <= 2.",
        "c(A) :- i(A), A = (B,_), B <= 2. out(Y) :- c((_,Y)).",
    );
}

#[test]
fn a_bound_passes_a_step_of_known_sign() {
    check(
        "c(X,0) :- s(X). c(Y,C+W) :- c(X,C), e(X,Y,W), W > 0. out(X) :- c(X,C), C <= 9.",
        "c(X,0) :- s(X). c(Y,C+W) :- c(X,C), e(X,Y,W), W > 0, C+W <= 9. out(X) :- c(X,_).",
    );
}

#[test]
fn an_exact_count_bounds_the_recursion() {
    check(
        "c(0) :- go. c(N+1) :- c(N). out(yes) :- c(5).",
        "c(0) :- go. c(N+1) :- c(N), N+1 <= 5. out(yes) :- c(5).",
    );
}

#[test]
fn what_holds_already_is_not_suggested() {
    for text in [
        "{ a(N,C) : c(C) } :- n(N). used(N) :- a(N,_). :- n(N), not used(N).",
        "out(X) :- d(X), X < 3. q(X) :- out(X). :- q(X), X < 5.",
        "#const s=2. d(E,s) :- h(E). out(E) :- h(E), not d(E,s).",
    ] {
        check(text, text);
    }
}

#[test]
fn a_test_that_would_be_read_differently_is_not_written() {
    let text = "p(4-N) :- d(N). out(N) :- p(N), N-k > 2. out(0) :- p(3).";
    check(text, text);
}

#[test]
fn pruning_keeps_comments_and_inputs() {
    check_with(
        &Plan { prune: true, ..Plan::default() },
        "d(7).\np(1). p(5).\nold(X) :- % note\n  d(X).\ngone :- d(1).\np(X) :- d(X), X < 3.\nout(X) :- p(X), X < 3.\n",
        "d(7).\np(1).\n% note\np(X) :- d(X), X < 3.\nout(X) :- p(X), X < 3.\n",
    );
}

#[test]
fn one_predicate_takes_along_the_rules_that_negate_it() {
    let plan = Plan { only: Some(vec!["q/1".into()]), ..Plan::default() };
    check_with(
        &plan,
        "q(X) :- d(X). p(X) :- e(X,_), not q(X). r(X) :- d(X). out(X) :- p(X), r(X), X < 3.",
        "q(X) :- d(X), X < 3. p(X) :- e(X,_), not q(X), X < 3. r(X) :- d(X). out(X) :- p(X), r(X).",
    );
}

#[test]
fn another_encoding_holds_nothing_back() {
    let text = "#show out/1. p(X) :- d(X). out(X) :- p(X), X < 3.\n--- other.lp\np(X) :- e(X). :- p(X).";
    assert_eq!(Fixture::clingo(text).filters()[0], "p/1: X < 3");
}

#[test]
fn a_companion_of_a_companion_counts() {
    let text = "#show out/1. p(X) :- d(X). out(X) :- p(X), s(X).\n--- a.lp\ns(X) :- t(X).\n--- b.lp\nt(X) :- d(X), not p(0).";
    assert_eq!(Fixture::clingo(text).filters()[0], "p/1: ⊤");
}

#[test]
fn a_bound_that_makes_another_variable_safe_stays() {
    check(
        "p(X) :- d(X), 0 < X < 6. out(Y) :- p(X), 0 < Y < X, X < 4.",
        "p(X) :- d(X), X >= 2, X < 4. out(Y) :- p(X), 0 < Y < X, X < 4.",
    );
}

#[test]
fn arithmetic_on_names_stays_on_its_side() {
    check("p(X) :- d(X). out(X) :- p(X), X = n-1.", "p(X) :- d(X), X = n-1. out(X) :- p(X).");
}

#[test]
fn a_rule_that_meets_the_cases_together_is_not_split() {
    let text = "p(X,Y) :- e(X,Y), X >= 0, Y = 1. out(a) :- p(0,_). out(b) :- p(X,1), X >= 1.";
    check(text, text);
}

#[test]
fn a_counter_over_an_input_gets_one_bound() {
    check(
        "c(N) :- s(N). c(N+1) :- c(N), n(N+1). out(a) :- c(3).",
        "c(N) :- s(N), N <= 3. c(N+1) :- c(N), n(N+1), N+1 <= 3. out(a) :- c(3).",
    );
}

#[test]
fn an_assigned_variable_never_gets_two_plain_bounds() {
    for (body, added) in [
        ("S = #sum { X : d(X) }", "S > 0, (S,) < (1000000000,)"),
        ("S = #sum { X : d(X) }, S >= 0", "S > 0, (S,) < (1000000000,)"),
        ("d(X), S = X*X, S > 0, #count { Y : e(S,Y) } < 2", "(S,) < (1000000000,)"),
    ] {
        check(
            &format!("p(S) :- {body}. out(Z) :- p(Z), Z > 0, Z < 1000000000."),
            &format!("p(S) :- {body}, {added}. out(Z) :- p(Z)."),
        );
    }
}

#[test]
fn a_range_that_costs_only_a_few_lookups_is_written_plainly() {
    for (before, body, bound, added) in [
        ("", "d(S)", "5000", "S <= 5000"),
        ("", "d(S)", "900000", "(S,) <= (900000,)"),
        ("", "d(S), e(_)", "5000", "(S,) <= (5000,)"),
        ("#const h = 40. ", "d(S), e(_)", "h", "S <= h"),
        ("#const h = 4000. ", "d(S), e(_)", "h", "(S,) <= (h,)"),
        ("", "d(S), e(_)", "h", "(S,) <= (h,)"),
    ] {
        check(
            &format!("{before}p(S) :- {body}, S > 0. out(Z) :- p(Z), Z <= {bound}."),
            &format!("{before}p(S) :- {body}, S > 0, {added}. out(Z) :- p(Z)."),
        );
    }
    check(
        "p(1). p(S+1) :- p(S), S > 0. out(Z) :- p(Z), Z <= 5000.",
        "p(1). p(S+1) :- p(S), S > 0, (S+1,) <= (5000,). out(Z) :- p(Z), Z <= 5000.",
    );
}

#[test]
fn a_bound_that_only_clingo_sees_counts_towards_a_range() {
    for bound in ["-k*S <= 0", "S*k <= 0", "S+0 >= 0", "not 0 > S > -5"] {
        let rule = format!("#const k = -1. p(S) :- d(X), d(Y), S = X+Y, {bound}");
        check(
            &format!("{rule}. out(Z) :- p(Z), Z <= 9000."),
            &format!("{rule}, (S,) <= (9000,). out(Z) :- p(Z)."),
        );
    }
}

#[test]
fn nothing_new_binds_a_variable_ahead_of_an_aggregate_or_a_script() {
    check(
        "p(S) :- S = #sum { X : d(X) }. out(S) :- p(S), ok(S).",
        "p(S) :- S = #sum { X : d(X) }, not not ok(S). out(S) :- p(S).",
    );
    for text in [
        "p(S,T) :- d(T), S = #sum { X : d(X) }. out(S) :- p(S,S).",
        "q(X,@inv(X)) :- d(X). out(Y) :- q(X,Y), want(X).",
    ] {
        check(text, text);
    }
    check("q(X,@f(Y)) :- e(X,Y). out(Y) :- q(a,Y).", "q(X,@f(Y)) :- e(X,Y), X = a. out(Y) :- q(a,Y).");
}

#[test]
fn bounds_that_make_an_equation_safe_stay() {
    let reader = "out(Y) :- p(X), Y+Z = X, Y >= 0, Z >= 0, X <= 4.";
    check(&["p(X) :- d(X).", reader].concat(), &["p(X) :- d(X), X >= 0, X <= 4.", reader].concat());
}

#[test]
fn a_rule_may_start_on_the_line_where_one_ends_in_a_bar() {
    check(
        "p(K) :- d(N),\n K = |N|. out(K) :- p(K), K < 3.",
        "p(K) :- d(N),\n K = |N|, K < 3. out(K) :- p(K).",
    );
}
