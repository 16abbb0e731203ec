//! The laws, as the code actions at a cursor.

mod support;

use support::Fixture;

/// The action at the cursor has this title and turns the text after the cursor into this; `None` if there is no action.
#[track_caller]
fn check(name: &str, before: &str, expected: Option<(&str, &str)>) {
    let fixture = Fixture::new(name, before);
    let fixes = ide::law_refactorings(&fixture.model, fixture.file, fixture.offset..fixture.offset);
    let text = fixture.model.text(fixture.file);
    let offered: Vec<(String, String)> =
        fixes.into_iter().map(|fix| (fix.title, dialects::apply(text, &fix.edits))).collect();
    let expected = expected
        .map(|(title, rule)| (title.to_owned(), format!("{}{rule}", before.split("$0").next().unwrap())));
    assert_eq!(offered, Vec::from_iter(expected));
}

const DECLARATIONS: &str =
    ".decl t(a:number, s:number, e:number) .decl u, b(x:number) .input t .input u .output b\n";

#[test]
fn a_variable_that_occurs_once_becomes_anonymous() {
    check(
        "a.lp",
        "$0b(A) :- t(A,S,E), u(E). % why",
        Some(("Make `S` anonymous", "b(A) :- t(A,_,E), u(E). % why")),
    );
    check("a.lp", "$0:- t(f(_S,T),E), u(E).", Some(("Make `_S`, `T` anonymous", ":- t(f(_,_),E), u(E).")));
    check("a.lp", "$0{ p(X) : e(X,Y), u(X) }.", Some(("Make `Y` anonymous", "{ p(X) : e(X,_), u(X) }.")));
    check(
        "a.dl",
        &format!("{DECLARATIONS}$0b(a) :- t(a,s,e), u(e)."),
        Some(("Make `s` anonymous", "b(a) :- t(a,_,e), u(e).")),
    );
    check(
        "a.rls",
        "$0b(?a) :- t(?a,?s,?e), u(?e) .",
        Some(("Make `?s` anonymous", "b(?a) :- t(?a,_,?e), u(?e) .")),
    );
}

#[test]
fn nothing_is_offered_where_it_would_not_hold_or_pay() {
    for rule in [
        "$0b(A) :- t(A,S).",
        "$0b(A) :- t(A,S+1), u(A).",
        "$0b(A) :- t(A,S), u(A), #count { S : v(A) } > 0.",
        "$0:~ t(A,S), u(A). [1,S]",
        "$0b(A) :- t(A,S), u(A). c(",
        "#program step(k). $0b(A) :- t(A,k), u(A).",
    ] {
        check("a.lp", rule, None);
    }
    for rule in [
        "$0b(a) :- t(a,START,e), u(e).",
        "$0b(n) :- u(n), n = count : { t(a,s,e), u(e), u(a) }.",
        "$0b(autoinc()) :- t(a,s,e), u(e), u(a).",
        "#define TWICE(v) t(a,v,v)\n$0b(a) :- TWICE(s), u(a).",
    ] {
        check("a.dl", &format!("{DECLARATIONS}{rule}"), None);
    }
}
