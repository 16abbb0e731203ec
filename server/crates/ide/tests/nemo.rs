//! The Nemo dialect: how rewrites are spelled, what is reported, and what edits elsewhere change.

mod support;

use ide::{Plan, Severity};
use support::Fixture;

/// `rule` derives `p`, and `reader` is the body of the only output.
#[track_caller]
fn check(preamble: &str, rule: &str, reader: &str, expected: &str) {
    let text = format!("{rule}\nout(1) :- {reader} .\n@output out .\n{preamble}");
    let rewritten = Fixture::new("main.rls", &text).rewritten(&Plan::default());
    assert_eq!(rewritten.split("\nout(1)").next().unwrap(), expected);
}

/// Each error as its code and the text that it marks.
fn errors(text: &str) -> Vec<String> {
    let problems = ide::problems(&Fixture::new("main.rls", text).model).into_iter();
    let errors = problems.filter(|problem| problem.severity == Severity::Error);
    errors.map(|error| format!("{} {}", error.code.id(), &error.text[error.span])).collect()
}

const COPY: &str = "p(?x) :- d(?x) .";
const PREFIX: &str = "@prefix ex: <http://e/> .";

#[test]
fn filters_are_written_as_the_user_spelled_them() {
    for test in [
        "?x = <http://e/a>",
        "?x = 0x10",
        "?x < 2.50e0",
        "?x = true",
        r#"?x = "a"@EN"#,
        r#"?x = "1.5"^^ex:size"#,
        "<http://e/good>(?x)",
        "~ex:bad(?x, _)",
        r#"STRSTARTS(f"{{{?x}}} %", "a")"#,
    ] {
        check(PREFIX, COPY, &format!("p(?x), {test}"), &format!("p(?x) :- d(?x), {test} ."));
    }
}

#[test]
fn spellings_of_one_value_make_one_case() {
    let preamble = format!("{PREFIX} out(2) :- p(<http://e/a>) .");
    check(&preamble, COPY, "p(ex:a)", "p(?x) :- d(?x), ?x = ex:a .");
}

#[test]
fn an_output_may_be_an_iri() {
    let text = "<http://a.b/p>(?x) :- d(?x) . out(1) :- <http://a.b/p>(1) . @output out, <http://a.b/p> .";
    assert_eq!(Fixture::new("main.rls", text).filters(), ["<http://a.b/p>: ⊤", "out: ⊤"]);
}

#[test]
fn a_copy_has_the_attributes_of_its_rule() {
    let expected = "#[name(\"n\")] p(?x) :- d(?x), ?x = 1 .\n#[name(\"n\")] p(?x) :- d(?x), ?x = 2 .";
    check("out(2) :- p(2) .", &format!("#[name(\"n\")] {COPY}"), "p(1)", expected);
}

#[test]
fn what_is_in_doubt_stays() {
    let query = r#"sparql { endpoint = <http://example.org/>, query = "SELECT ?x { ?x ?y ?z }" }"#;
    check(&format!("@import d :- {query} ."), COPY, "p(1)", COPY);
    check(&format!("@import s :- {query} ."), COPY, "p(?x), s(?x)", COPY);
    check("@export out :- csv { limit = 1 } .", COPY, "p(a)", COPY);
    check("", COPY, "p(?x), ?x < RANDOM()", COPY);
    check("", "p(?x) :- d(?x)% why\n.", "p(a)", "p(?x) :- d(?x)% why\n.");
}

#[test]
fn a_chase_that_depends_on_order_gets_tests_alone() {
    let chase = "out(!n) :- d(_) .";
    check(chase, COPY, "p(?x), s(?x), ?x < 3", "p(?x) :- d(?x), ?x < 3 .");
}

#[test]
fn errors_mark_their_cause() {
    assert_eq!(errors("p(?y) :- d(?x), ?x = ?y ."), ["unsafe-variable ?y"]);
    assert_eq!(errors("p(?x) :- d(?x), ~e(?z), ~f(?z) ."), ["unsafe-variable ?z"]);
    assert_eq!(errors("d(1) . p(?x) :- d(?x, _), ABS(?x, 1) > 0 .").len(), 2);
    assert_eq!(errors(&format!("{PREFIX} ex:d(1) . <http://e/d>(1, 2) .")), ["wrong-arity <http://e/d>"]);
    assert_eq!(errors("d(1) . d(no:a) . d(\"no:b\") ."), ["unknown-prefix no:a"]);
    assert_eq!(errors("% Old line ends.\rd(1) .\r"), ["syntax % Old line ends."]);
    assert_eq!(errors("max(1) ."), ["syntax max"]);
    assert_eq!(errors("p(?x) :- d(?x), ~q(?x) . q(?x) :- p(?x) ."), ["unstratified q"]);
}

#[test]
fn what_nemo_may_accept_is_no_error() {
    assert_eq!(errors("p(?x) :- d(?x), ~p(?x) . @output d ."), [""; 0]);
    assert_eq!(errors("p(?y) :- d(?x), ?y = ?x + $fromTheCommandLine ."), [""; 0]);
    assert_eq!(errors("% CRLF.\r\np(?x) :- d(?x) .\r\n"), [""; 0]);
    assert_eq!(errors("p(?x) :- d(?x), ?unbound < 3 ."), [""; 0]);
}

#[test]
fn an_edit_reaches_the_statements_that_depend_on_it() {
    let rules = "a:d(1) . p(?x, ?z) :- b:d(?x), ?z = ?x + 1 . out(1) :- p(_, ?z), ?z < 3 . @output out .";
    let versions = [
        "@prefix a: <http://e/> . @prefix b: <http://e/> .",
        "@prefix a: <http://e/> . @prefix b: <http://f/> . @import b:d :- csv { resource = \"d.csv\" } .",
        "@prefix b: <http://e/> . a:d(1, 2) .",
        "@base <http://e/> . @prefix a: <http://e/> . @prefix b: <http://e/> . d(1, 2) .",
    ];
    let messages = |model: &ide::Model| -> Vec<String> {
        ide::diagnostics(model, 0, None).into_iter().map(|diagnostic| diagnostic.message).collect()
    };
    let mut edited = Fixture::new("main.rls", rules);
    let mut seen = Vec::new();
    for text in versions.map(|directives| format!("{rules}\n{directives}")) {
        edited.workspace.set_text(edited.subject.files[0].clone(), text.as_str().into());
        let found = messages(&edited.workspace.analyze(&edited.subject, &|| false).unwrap());
        assert_eq!(found, messages(&Fixture::new("main.rls", &text).model), "{text}");
        assert!(!seen.contains(&found), "{found:?}");
        seen.push(found);
    }
}

#[test]
fn an_input_is_pushed_only_where_it_shares_a_column() {
    for (rule, input, added) in [
        ("p(?x, ?y + 1) :- e(?x, ?y)", "ok(?y)", None),
        ("p(?x, ?z) :- e(?x, ?y), ?z = ?y + 1", "ok(?y)", None),
        ("p(?x, ?y + 1) :- e(?x, ?y)", "ok(?x, ?y)", Some("ok(?x, ?y + 1)")),
    ] {
        let text = format!("{rule} .\nout(?x) :- p(?x, ?y), {input} .\n@output out .\n");
        let rewritten = Fixture::new("main.rls", &text).rewritten(&Plan::default());
        let expected = added.map_or(format!("{rule} ."), |added| format!("{rule}, {added} ."));
        assert_eq!(rewritten.lines().next(), Some(&*expected));
    }
}
