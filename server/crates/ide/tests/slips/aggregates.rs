//! Tuples that an aggregate does not take as they seem.

use super::*;

const COSTS: &str = "cost(tea,3). cost(jam,3). { buy(I) } :- cost(I,_).\n";

#[test]
fn a_tuple_needs_a_number_for_its_weight() {
    let swapped = format!("{COSTS}t(S) :- S = #sum {{ I,C : cost(I,C) }}.");
    check_fix(check(&swapped, "ignored-tuple: I", "`I` is always `jam` or `tea`"), "{ C,I :");
    check(&format!("{COSTS}#minimize {{ C@I : cost(I,C) }}."), "ignored-tuple: I", "its priority");
    check(&format!("{COSTS}:- #sum+ {{ -1,I : buy(I) }} > 0."), "ignored-tuple: -1", "negative");
    check_clean(&format!("{COSTS}t(M) :- M = #max {{ I : cost(I,_) }}."));
}

#[test]
fn equal_weights_need_a_term_that_tells_them_apart() {
    let with = |rule: &str| format!("{COSTS}{rule}");
    check_fix(
        check(&with("t(S) :- S = #sum { C : cost(_,C) }."), "equal-weights: C", "once"),
        "C,Key1 : cost(Key1,C)",
    );
    check_fix(check(&with("#minimize { C@2 : buy(I), cost(I,C) }."), "equal-weights: C", "`I`"), "C@2,I :");
    check_fix(check(&with(":~ buy(I). [1]"), "equal-weights: 1", "`I`"), "[1,I]");
    check_fix(
        check(&with(":~ buy(tea). [1]\n:~ buy(jam). [1]"), "equal-weights: 1", "earlier"),
        "buy(jam). [1,2]",
    );
    check_clean(&with(
        "t(I,S) :- buy(I), S = #sum { C : cost(I,C) }. #minimize { C,I : cost(I,C); 1,any : buy(I) }.",
    ));
    check_clean(&with("k(S) :- S = #count { C : cost(_,C) }. #minimize { S : k(S) }."));
    let square = "{ at(P,1..3) } = 1 :- P = 1..3. :- #sum { V : at(_,V) } != 6.";
    check(square, "equal-weights: V", "once");
    check_clean(&format!("{square} :- at(P,V), at(Q,V), P < Q."));
    check_clean(&format!("{square} :- V = 1..3, 2 {{ at(P,V) }}."));
    check_clean(&format!("{square} :- V = 1..3, not at(_,V)."));
    check(&format!("{square} :- P = 1..3, not at(P,_)."), "equal-weights: V", "once");
    check(
        "{ do(R,A,T) : act(A) } 1 :- robot(R), time(T). #minimize { T : do(R,A,T) }.",
        "equal-weights: T",
        "`R`",
    );
    let nemo = "cost(tea, 3) . cost(jam, 3) . total(#sum(?c)) :- cost(?i, ?c) .";
    check_fix(check_in("main.rls", nemo, "equal-weights: ?c", "once"), "#sum(?c, ?i)");
    check_clean_in("main.rls", &nemo.replace("total(", "total(?i, "));
}

#[test]
fn a_global_variable_in_a_tuple_is_marked() {
    let found =
        check("load(T,N) :- sits(G,T), N = #count { G : sits(G,T) }.", "global-in-tuple: G", "0 or 1");
    assert_eq!(found.severity, Severity::Warning);
    check_fix(found, "sits(G,T), N = #count { G1 : sits(G1,T) }");
    let harmless =
        check("load(T,N) :- desk(T), N = #count { G,T : sits(G,T) }.", "global-in-tuple: T", "global");
    assert_eq!(harmless.severity, Severity::Information);
    check_clean("load(T,N) :- desk(T), N = #count { G : sits(G,T) }. :~ sits(G,T). [1,G,T]");
}

#[test]
fn the_minimum_of_nothing_is_marked() {
    let rule = "best(S,M) :- pupil(S), M = #min { G : grade(S,G) }.";
    let found = check(
        &format!("pupil(ann;bo). grade(ann,2). {rule}"),
        "empty-extreme: M = #min { G : grade(S,G) }",
        "`bo`",
    );
    assert_eq!(found.severity, Severity::Warning);
    check_fix(found, "}, M != #sup.");
    assert_eq!(
        check(rule, "empty-extreme: M = #min { G : grade(S,G) }", "#sup").severity,
        Severity::Information
    );
    check("{ p(1..3) }. top(M) :- M = #max { X : p(X) }.", "empty-extreme: M = #max { X : p(X) }", "#inf");
    check_clean(&rule.replace("pupil(S)", "grade(S,_)"));
    check_clean("1 { p(1..3) }. top(M) :- M = #max { X : p(X) }. last(M) :- M = #max { T : time(T) }.");
}
