use ide::InlayHint;

use crate::fixture;

fn hints(rules: &str, length: usize) -> Vec<InlayHint> {
    let model = fixture(&format!("{rules} #show out/1.")).model;
    ide::inlay_hints(&model, 0, 0..rules.len(), length)
}

#[track_caller]
fn check(rules: &str, expected: &[&str]) {
    assert_eq!(hints(rules, 30).into_iter().map(|hint| hint.label).collect::<Vec<_>>(), expected);
}

#[test]
fn a_long_filter_is_cut_between_its_tests_or_cases() {
    let reader = |tests: &str| format!("p(X,Y) :- e(X,Y). out(1) :- p(X,Y), {tests}.");
    check(&reader("X = first_of_all, Y = f(second, third)"), &["[X = first_of_all, …]"]);
    check(&reader(r#"X = "a, \", or (", Y = second_of_all"#), &[r#"[X = "a, \", or (", …]"#]);
    check(&reader("X = a_name_that_is_longer_than_the_limit"), &["[X = a_name_that_is_longer_tha…]"]);
    check(&reader("X = first_of_all. out(2) :- p(_,second_of_all)"), &["[X = first_of_all or …]"]);
    let long_cases =
        "X = first_of_all, Y = second_of_all. out(2) :- p(X,Y), X < third_of_them_all, Y = fourth_of_all";
    check(&reader(long_cases), &["[filter with 2 cases]"]);
}

#[test]
fn the_tooltip_has_the_whole_filter_and_its_fate() {
    let tooltips = |rules| hints(rules, 3).into_iter().map(|hint| hint.tooltip.unwrap()).collect::<Vec<_>>();
    assert_eq!(
        tooltips("p(X) :- e(X). q(X) :- p(X). out(X) :- q(X), X > 3."),
        [
            "The outputs need only the facts with X > 3.\n\"Push filters\" adds a test to this rule.",
            "The outputs need only the facts with X > 3.\nThis rule needs no test, once those that it depends \
             on have theirs."
        ]
    );
    assert!(
        tooltips("p(X,Y) :- e(X,Y). out(1) :- p(a,_). out(2) :- p(_,b).")[0].contains("X = a\nor Y = b.")
    );
    assert!(tooltips("p(X,Y) :- e(X,Y). out(X) :- p(X,Y), X != Y.")[0].contains("not written into the rule"));
}

#[test]
fn a_filter_that_is_in_place_has_a_tick_or_no_hint() {
    check("p(X) :- e(X), X > 3. out(X) :- p(X), X > 3.", &[]);
    check("p(X) :- e(X), X > 7. q(X) :- p(X). r(X) :- q(X). out(X) :- r(X), X > 3.", &[]);
    check("p(X) :- e(X), X > 3. p(Y) :- d(Y). out(X) :- p(X), X > 3.", &["[✓ X > 3]", "[Y > 3]"]);
    check("p(Y) :- e(Y). q(X) :- p(X), X > 3. out(X) :- q(X), X > 3.", &["[Y > 3]"]);
    let closure = |test: &str| format!("r(X,Y) :- e(X,Y){test}. r(X,Z) :- r(X,Y), e(Y,Z). out(Y) :- r(a,Y).");
    check(&closure(""), &["[X = a]", "[X = a]"]);
    check(&closure(", X = a"), &[]);
}

#[test]
fn a_rule_that_no_output_needs_says_so() {
    check("p(X) :- e(X). out(X) :- e(X).", &["[not needed]"]);
}
