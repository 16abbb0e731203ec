//! What keeps a lint from being shown.

use super::*;

#[test]
fn a_single_use_is_no_hint_where_it_is_the_style() {
    let count = |program: &str| {
        codes("main.lp", program).iter().filter(|code| **code == "single-use-variable").count()
    };
    let rules = |count: usize, name: &str| format!(":- e(X,{name}), n(X).\n").repeat(count);
    assert_eq!(count(&rules(3, "Y")), 3);
    assert_eq!(count(&rules(4, "Y")), 0);
    assert_eq!(count(&(rules(4, "Y") + &rules(4, "_"))), 4);
    assert_eq!(count(&(rules(4, "Y") + "p(Node) :- n(Node), n(Ndoe).")), 1);
}

#[test]
fn a_comment_turns_codes_off_for_a_statement_or_a_file() {
    let dialects = [
        ("main.lp", "%", "", "p(X) :-\n  q(X),\n  X < X."),
        ("main.rls", "%", "q(1) .\n", "p(?x) :-\n  q(?x),\n  ?x < ?x ."),
        ("main.dl", "//", ".decl p, q(x: number) .input q .output p\n", "p(x) :-\n  q(x),\n  x < x."),
    ];
    for (name, sign, start, rule) in dialects {
        let lines = |program: String| -> Vec<usize> {
            faults(name, &program).iter().map(|it| it.text[it.span.start..].lines().count()).collect()
        };
        let comment = format!("{sign} rulesift: allow(no-outputs, contradiction)");
        assert_eq!(lines(format!("{start}{rule}\n{rule}")), [4, 1], "{name}");
        assert_eq!(lines(format!("{start}{comment}\n{rule}\n{rule}")), [1], "{name}");
        assert_eq!(lines(format!("{start}{rule} {comment}\n{rule}")), [1], "{name}");
        assert_eq!(
            lines(format!("{start}{}\n{rule}", rule.replace(":-", &format!(":-\n{comment}")))),
            [1],
            "{name}"
        );
        assert_eq!(lines(format!("{start}{rule}\n{comment}\n\n{rule}")), [6], "{name}");
        assert_eq!(lines(format!("{comment}\n\n{start}{rule}\n{rule}")), [0; 0], "{name}");
        assert_eq!(
            lines(format!("{start}{rule}\n{rule}\n{sign} rulesift: allow-file(contradiction)")),
            [0; 0],
            "{name}"
        );
    }
    check("p(\"% rulesift: allow-file(contradiction)\") :- q(X), X < X.", "contradiction: X < X", "");
}

#[test]
fn a_comment_turns_off_newer_codes_and_laws() {
    check_clean("p(1/0). %* rulesift: allow(undefined-operation) *%");
    let rule = ":- colour(X,C), colour(Y,C), X != Y.\n";
    let choice = "{ colour(1..60,1..60) }.\n";
    let laws = |program: &str| {
        all(&Fixture::clingo(program)).iter().filter(|it| it.is_law()).map(Reported::id).collect::<Vec<_>>()
    };
    let hinted = laws(&format!("{choice}{rule}"));
    assert!(!hinted.is_empty());
    assert_eq!(laws(&format!("{choice}% rulesift: allow({})\n{rule}", hinted.join(", "))), [""; 0]);
}

#[test]
fn a_comment_with_an_unknown_code_or_no_list_gets_a_warning() {
    check_fix(
        check("% rulesift: allow(contradicton)\np.", "configuration: contradicton", "no diagnostic"),
        "(contradiction)",
    );
    check("% rulesift: allow contradiction\np.", "configuration: rulesift: allow", "turns nothing off");
    check_clean("% rulesift: allows comments\np.");
}

#[test]
fn the_review_follows_edits() {
    let texts = [
        "colour(red). colour(green). p :- colour(gren).",
        "colour(red). colour(green). p :- colour(gren). #const red = 1.",
        "colour(red). colour(green). p :- colour(gren). t(1..n).",
        "colour(red). colour(gren). p :- colour(gren). t(1..n). #const n = 2.",
    ];
    let mut edited = Fixture::clingo("");
    for (text, count) in texts.into_iter().zip([1, 0, 2, 0]) {
        edited.workspace.set_text(edited.subject.files[0].clone(), text.into());
        edited.model = Fixture::clingo("").model;
        edited.model = edited.workspace.analyze(&edited.subject, &|| false).unwrap();
        assert_eq!(all(&edited).iter().filter(|it| it.severity < Severity::Hint).count(), count, "{text}");
    }
}

#[test]
fn a_large_program_is_reviewed_around_the_cursor() {
    let filler: String = (0..600).map(|number| format!(":- f{number}.\n")).collect();
    let fixture = Fixture::clingo(&format!("{}{filler}", voting("kind(X,adlut)")));
    let is_found = |focus| {
        ide::reported(&fixture.model, fixture.file, focus).iter().any(|it| it.id() == "impossible-atom")
    };
    assert_eq!([None, Some(0), Some(filler.len())].map(is_found), [true, true, false]);
}
