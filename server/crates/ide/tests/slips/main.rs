//! The lints on mistakes that an engine accepts. Each has a program that gets it, and near misses that do not.

mod aggregates;
mod names;
mod noise;
#[path = "../support/mod.rs"]
mod support;
mod values;

use ide::{Code, Plan, Reported, Severity};
use support::Fixture;

fn all(fixture: &Fixture) -> Vec<Reported> {
    ide::reported(&fixture.model, fixture.file, None)
}

/// All but the hints.
fn faults(name: &str, program: &str) -> Vec<Reported> {
    all(&Fixture::new(name, program)).into_iter().filter(|it| it.severity < Severity::Hint).collect()
}

fn codes(name: &str, program: &str) -> Vec<&'static str> {
    all(&Fixture::new(name, program)).iter().map(Reported::id).collect()
}

/// The only fault is `code: marked text`, and its message holds `says`.
#[track_caller]
fn check_in(name: &str, program: &str, expected: &str, says: &str) -> Reported {
    let mut found = faults(name, program);
    let marked: Vec<_> =
        found.iter().map(|it| format!("{}: {}", it.id(), &it.text[it.span.clone()])).collect();
    assert_eq!(marked, [expected], "{program}");
    assert!(found[0].message.contains(says), "{}", found[0].message);
    found.remove(0)
}

#[track_caller]
fn check(program: &str, expected: &str, says: &str) -> Reported {
    check_in("main.lp", program, expected, says)
}

#[track_caller]
fn check_clean_in(name: &str, program: &str) {
    let messages: Vec<_> = faults(name, program).into_iter().map(|it| it.diagnostic.message).collect();
    assert_eq!(messages, [""; 0], "{program}");
}

#[track_caller]
fn check_clean(program: &str) {
    check_clean_in("main.lp", program);
}

/// The first fix gives a program that holds `after` and has no fault.
#[track_caller]
fn check_fix(found: Reported, after: &str) {
    let fixed = dialects::apply(&found.text, &found.fixes[0].edits);
    assert!(fixed.contains(after), "{fixed}");
    check_clean_in(found.path.file_name().unwrap().to_str().unwrap(), &fixed);
}

const KINDS: &str = "kind(X,adult) :- age(X,N), N >= 18.\nkind(X,child) :- age(X,N), N < 18.\n";

fn voting(body: &str) -> String {
    format!("{KINDS}vote(X) :- {body}.\nturnout(X) :- vote(X).\n#show turnout/1.\n")
}
