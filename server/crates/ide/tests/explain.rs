//! The trace from a filter to the outputs: in full, in hover and in diagnostics.

mod support;

use ide::{Code, Location, Step};
use support::Fixture;

/// `expected` is the trace of `p`, with `!` before each reader that holds a filter back.
#[track_caller]
fn check(text: &str, expected: &str) {
    let model = Fixture::clingo(text).model;
    let line = |step: &Step| {
        format!(
            "{}{}{}",
            "  ".repeat(step.depth),
            if step.holds_back { "! " } else { "" },
            step.sentence(&model)
        )
    };
    let steps = ide::explain(&model, model.named("p").next().unwrap()).steps;
    assert_eq!(steps.iter().map(line).collect::<Vec<_>>().join("\n"), expected);
}

fn hover(text: &str) -> String {
    let Fixture { model, file, offset, .. } = Fixture::clingo(text);
    let address =
        |at: &Location| Some(format!("file:///(x)#L{}", model.lines(at.file).line(at.span.start) + 1));
    ide::hover(&model, file, offset, &address).unwrap().markdown
}

const CHAIN: &str = "$0p(X,Y) :- e(X,Y).
near(X,Y) :- p(X,Y), Y < 3.
out(Y) :- near(a,Y).
#show out/1.";

#[test]
fn a_filter_is_traced_rule_by_rule() {
    check(
        CHAIN,
        "the rule for near/2 on line 2 needs p(X,Y) with X = a, Y < 3\n  \
         the rule for the output out/1 on line 3 needs near(X,Y) with X = a",
    );
}

#[test]
fn the_reader_that_holds_a_filter_back_comes_first() {
    let program = |reader: &str| format!("p(X) :- e(X).\nout(X) :- p(X), X <= 3. #show out/1.\n{reader}");
    let output = "the rule for the output out/1 on line 2 needs p(X) with X <= 3";
    check(
        &program("{ q(Y) }:- d(Y). :- p(X), q(X)."),
        &format!("! the constraint on line 3 reads every p/1\n{output}"),
    );
    check(
        &program(":- p(X), X <= 9."),
        &format!("! the constraint on line 3 needs p(X) with X <= 9\n{output}"),
    );
    check(&program(":- p(7)."), &format!("{output}\nthe constraint on line 3 needs p(X) with X = 7"));
    check(&program("{ q(X) } :- p(X)."), &format!("! the choice on line 3 reads every p/1\n{output}"));
    check(&program("draft(X) :- p(X)."), &format!("{output}\nthe rule for draft/1 on line 3 needs no p/1"));
}

#[test]
fn a_reader_in_another_file_is_named_with_it() {
    check(
        "p(X) :- e(X). #show.\n--- checks.lp\n\n:- p(X).",
        "the constraint on line 2 of checks.lp reads every p/1",
    );
}

#[test]
fn a_trace_may_end_at_a_pinned_predicate() {
    check(
        "p(X) :- e(X). #show.\nq(X) :- p(X).\n#project q/1.",
        "the rule for q/1 on line 2 reads every p/1\n  \
         q/1 is pinned, because #project tells answer sets apart by it (line 3)",
    );
    check("p(X) :- e(X).\n#show p/1.", "p/1 is an output (line 2)");
}

#[test]
fn a_recursion_that_widens_the_filter_says_why() {
    check(
        "p(X,Y) :- e(X,Y).\np(X,Z) :- p(X,Y), p(Y,Z).\n:- p(a,Y). #show.",
        "! the recursive rule on line 2 reads every p/2\nthe constraint on line 3 needs p(X,Y) with X = a",
    );
    check(
        "p(N) :- e(N).\np(N-1) :- p(N), ok.\n:- p(N), N <= 5. #show. ok :- e(0).",
        "! the recursive rule on line 2 reads every p/1, because the exact filter would change with each \
         round of the recursion\nthe constraint on line 3 needs p(N) with N <= 5",
    );
}

#[test]
fn negation_says_why_it_needs_more() {
    check(
        "p(X) :- d(X), not p(X). #show.\nd(X) :- e(X).",
        "the recursive rule on line 1 reads every p/1, because it negates it on a cycle, which constrains \
         the answer sets",
    );
    check(
        "p(X) :- e(X). d(X) :- e(X). #show.\ndraft(X) :- d(X), not p(X).",
        "the rule for draft/1 on line 2 reads every p/1, because it negates it, and must not derive more \
         although nothing needs it",
    );
    check(
        "p(X) :- e(X). d(X) :- e(X). #show.\nq(X;X+1) :- d(X), not p(X).\n:- q(1).",
        "the rule for q/1 on line 2 reads every p/1, because it negates it and cannot take its own head's \
         filter\n  the constraint on line 3 needs q(X) with X = 1",
    );
}

#[test]
fn hover_links_each_place() {
    assert_eq!(
        hover(CHAIN),
        "`flt(p/2)`: the outputs depend only on the facts `p(X,Y)` with\n\n```asp\nX = a, Y < 3\n```\n\n\
         Why:\n\n- the rule for `near/2` on [line 2](file:///%28x%29#L2) needs `p(X,Y)` with `X = a, Y < 3`\n  \
         - the rule for the output `out/1` on [line 3](file:///%28x%29#L3) needs `near(X,Y)` with `X = a`"
    );
}

#[test]
fn hover_stays_short_and_keeps_the_reader_that_matters() {
    let readers: String = (0..30).map(|number| format!(":- p({number}).\n")).collect();
    let text = hover(&format!("$0p(X) :- e(X). #show.\n{readers}:- p(X)."));
    assert_eq!(text.lines().filter(|line| line.starts_with("- ")).count(), 4);
    let first = text.lines().find(|line| line.starts_with("- ")).unwrap();
    assert!(first.starts_with("- the constraint on [line 32]"), "{text}");
    assert!(first.ends_with("reads every `p/1`; **this keeps the filter from being stricter**"), "{text}");
    assert!(text.ends_with("/main.lp --explain p/1` shows the rest."), "{text}");
}

#[test]
fn hover_says_each_verdict_in_words() {
    let check = |rules: &str, words: &str| {
        let text = hover(&format!("{rules} #show out/1."));
        assert!(text.contains(words), "{text}");
    };
    check(
        "$0p(X) :- e(X). out(X) :- e(X).",
        "`flt(p/1)`: no fact is needed (⊥), because no output depends on",
    );
    check(
        "$0p(X) :- e(X). out(X) :- p(X).",
        "`flt(p/1)`: no filter (⊤), because any fact of `p/1` may matter",
    );
    check("{ $0p(X) } :- e(X). out(X) :- p(X).", "`p/1` must keep all its facts (it is **pinned**), because");
    check("$0p(X) :- e(X), X > 3. out(X) :- p(X), X > 3.", "This filter is in place");
    assert!(!hover(CHAIN).contains("in place"));
}

#[test]
fn the_diagnostic_names_the_reader_that_needs_more() {
    let Fixture { model, file, .. } =
        Fixture::clingo("p(X) :- e(X). #show.\n:- p(X), X < 3.\n:- p(X), X < 9.");
    let diagnostics = ide::diagnostics(&model, file, None);
    let hint = diagnostics.iter().find(|diagnostic| diagnostic.code == Code::PushFilters).unwrap();
    assert_eq!(hint.related[0].message, "this constraint needs more facts of p/1 than others do");
}

#[test]
fn the_diagnostic_points_at_the_same_places() {
    let Fixture { model, file, .. } = Fixture::clingo(CHAIN);
    let diagnostics = ide::diagnostics(&model, file, None);
    let hint = diagnostics.iter().find(|diagnostic| diagnostic.code == Code::PushFilters).unwrap();
    let related =
        hint.related.iter().map(|at| (&model.text(file)[at.location.span.clone()], at.message.as_str()));
    assert_eq!(
        related.collect::<Vec<_>>(),
        [
            ("p(X,Y)", "this rule needs only part of p/2"),
            ("near(a,Y)", "this rule needs only part of near/2")
        ]
    );
}

#[test]
fn among_very_many_hints_only_those_near_the_cursor_have_places() {
    let rules = "p(X) :- e(X).\n".repeat(300);
    let Fixture { model, file, offset, .. } = Fixture::clingo(&format!("{rules}$0{rules}:- p(1). #show."));
    let traced = |focus| {
        let mut hints = ide::diagnostics(&model, file, focus);
        hints.retain(|hint| !hint.related.is_empty());
        (model.lines(file).line(hints[0].span.start), hints.len())
    };
    assert_eq!([traced(Some(offset)), traced(None)], [(250, 101), (0, 600)]);
}
