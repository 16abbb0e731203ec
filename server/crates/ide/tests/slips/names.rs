//! Misspelt and unset names, directives, dots and arithmetic.

use super::*;

#[test]
fn a_misspelt_predicate_is_found_twice_and_among_the_instances() {
    let twice = "{ assign(1..2) }. :- asign(1), asign(2).";
    assert_eq!(
        faults("main.lp", twice).iter().map(Reported::id).collect::<Vec<_>>(),
        ["misspelt-predicate"; 2]
    );
    check("p(X) :- egde(X,_).\n--- graph.lp\nedge(1,2).", "misspelt-predicate: egde", "`edge/2`");
    let drawing = "fill(N,C) :- assign(N,C).\n--- jobs.lp\nassign(1,2,3).";
    check(drawing, "misspelt-predicate: assign", "`assign/3`");
    check_clean(&format!("{drawing}\n--- colours.lp\n{{ assign(1..2,red) }}."));
    check_clean("plit(1). p(X) :- plit(X), not nlit(X). q(X) :- nlit(X).");
    check_clean("nodes(N) :- N = #count { X : node(X) }. p(X) :- node(X). :- nodes(0).");
}

#[test]
fn a_predicate_is_undefined_only_where_the_data_is_in_sight() {
    let rule = "p(X) :- node(X), edge(X,_), not closed(X).\n";
    check(
        &format!("{rule}--- graph.lp\nnode(1). edge(1,1)."),
        "undefined-predicate: closed",
        "#defined closed/1.",
    );
    check_clean(&format!("{rule}#defined closed/1.\n--- graph.lp\nnode(1). edge(1,1)."));
    check_clean(rule);
    check_clean("n(1). e(1). #program check(t). :- n(X), e(X), query(t).");
    check_in("main.rls", "p(?x) :- q(?x) .", "undefined-predicate: q", "so it is empty");
}

#[test]
fn a_name_in_the_place_of_a_number_needs_a_value() {
    check_fix(
        check("#const horizon = 3. t(1..horizn).", "misspelt-constant: horizn", "`horizon`"),
        "1..horizon",
    );
    check("#const limit = 3. :- cap(limt).", "misspelt-constant: limt", "`limit`");
    for program in [
        "t(1..n). u(1..n).",
        "p(X+n) :- q(X).",
        "n { p }.",
        ":~ p. [n]",
        "t(0..9). :- not t(n).",
        ":- p(X), X > n.",
    ] {
        check(program, "unset-constant: n", "#const n");
        check_clean(&format!("#const n = 2. {program}"));
        check_clean(&format!("% clingo main.lp -c n=2\n{program}"));
        check_clean(&format!("{program}\n--- size.lp\n#const n = 2."));
        check_clean(&format!("{program}\n--- rulesift.toml\nconstants = [\"n=2\"]"));
    }
    check("t(1..n). #const n = 7 div 2.", "syntax: div", "");
    check_clean("p(-a). q :- strict = 1. #program step(t). r(t-1).");
}

#[test]
fn a_name_that_is_written_once_is_compared_with_the_others() {
    let rules = "a(X) :- role(X,adult). b(X) :- job(X,adult). c(X) :- role(X,adlut).";
    check_fix(check(rules, "misspelt-constant: adlut", "`adult`"), "c(X) :- role(X,adult)");
    check_clean(&format!("{rules} seen(adlut)."));
    check_clean(&rules.replace("adlut", "adults"));
    check_fix(check("p(C) :- in(C,X), pair(c,X).", "misspelt-constant: c", "variable `C`"), "pair(C,X)");
    check_clean("p(X) :- value(x,X).");
}

#[test]
fn directives_that_miss_their_aim_are_marked() {
    check_fix(
        check("{ pick(1) }. #show pick.", "show-without-arity: pick", "#show pick/1."),
        "#show pick/1.",
    );
    check_fix(
        check("{ -pick(1) }. #show -pick.", "show-without-arity: pick", "#show -pick/1."),
        "#show -pick/1.",
    );
    check_clean("{ pick(1) }. #show done. #show pick : pick(1).");
    check(
        "#include \"a.lp\". #include \"./a.lp\".\n--- a.lp\np.",
        "repeated-include: \"./a.lp\"",
        "included above",
    );
    check_fix(check("{ p }. #heuristic p. [1,levle]", "ignored-tuple: levle", "modifier"), "[1,level]");
}

#[test]
fn a_missing_dot_that_parses_is_marked() {
    check_fix(
        check("c(1..3) % all\n{ p(C) : c(C) } = 1.", "joined-statements: c(1..3)", "`.`"),
        "c(1..3). % all",
    );
    check_fix(check("{ p }\nq(1).", "joined-statements: q(1)", "`.`"), "{ p }.\n");
    check_fix(check("rain\n{ wet }. :- rain, not wet.", "joined-statements: rain", "`.`"), "rain.\n");
    check_fix(
        check(":- a(X) #count { Y : b(Y) } > 1, a(X).", "joined-statements: a(X)", "`,`"),
        "a(X), #count",
    );
    check_clean_in("main.rls", "e(1) .\nn(1)\n:- e(?x), ?x > 0 .");
    check_fix(check("n(1..3)\n:- e(X,X).", "joined-statements: n(1..3)", "`.`"), "n(1..3).\n");
    check_clean("n(X)\n:- e(X,X).\nloop\n:- e(X,X).\nn(1)\n  :- e(X,X).\np(X) :- f(X) = #min { f(1) }.");
}

#[test]
fn arithmetic_on_what_is_no_number_is_marked() {
    check("p(1/0).", "undefined-operation: p(1/0).", "divides by zero");
    check("p(1..\"9\").", "undefined-operation: p(1..\"9\").", "is no number");
    check("p(X*\"7\") :- q(X).", "undefined-operation: p(X*\"7\")", "`\"7\"` is no number");
    check(
        "day(mon;tue). next(D+1) :- day(D).",
        "undefined-operation: next(D+1)",
        "`D` is always `mon` or `tue`",
    );
    check_in(
        "main.rls",
        "day(mon) . next(?d + 1) :- day(?d) .",
        "undefined-operation: next(?d + 1)",
        "`mon`",
    );
    check_clean("day(mon;2). next(D+1) :- day(D). opposite(-D) :- day(D).");
}
