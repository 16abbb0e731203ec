//! The keys of `rulesift.toml`, and above all the user's filters and axioms.

mod support;

use ide::Plan;
use support::Fixture;

fn configured(name: &str, program: &str, config: &str) -> Fixture {
    Fixture::new(name, &format!("{program}\n--- rulesift.toml\n{config}"))
}

/// Each as the text that it marks, and its message.
fn faults(fixture: &Fixture) -> Vec<String> {
    let faults = ide::project_diagnostics(&fixture.model).into_iter();
    faults.map(|fault| format!("{}: {}", &fault.text[fault.span], fault.message)).collect()
}

/// The filter of `p/1` under these readers.
#[track_caller]
fn check(readers: &str, config: &str, expected: &str) {
    let fixture = configured("main.lp", &format!("p(X) :- e(X). #show. {readers}"), config);
    assert_eq!(faults(&fixture), [""; 0]);
    assert_eq!(fixture.filters()[0], format!("p/1: {expected}"));
}

#[track_caller]
fn check_fault(axiom: &str, expected: &str) {
    let program = "p(X) :- e(X). #show. :- p(X), a(X). :- p(X), b(X). :- big(1).";
    let fixture = configured("main.lp", program, &format!("not-filters = ['big']\naxioms = ['{axiom}']"));
    let [fault] = &faults(&fixture)[..] else { panic!("{:?}", faults(&fixture)) };
    assert!(fault.starts_with(expected), "{fault}");
    assert_eq!(fixture.filters(), ["p/1: a(X) or b(X)"]);
}

#[test]
fn inputs_can_be_chosen_as_filters_or_declined() {
    let reader = ":- p(X), small(X), big(X).";
    check(reader, "", "big(X), small(X)");
    check(reader, "not-filters = ['big/1']", "small(X)");
    check(reader, "filters = ['small']", "small(X)");
    check(reader, "filters = ['small', 'big']\nnot-filters = ['big']", "small(X)");
    check(reader, "filters = []", "⊤");
}

#[test]
fn axioms_decide_entailment() {
    let readers = ":- p(X), capital(X). :- p(X), city(X), seat(X).";
    check(readers, "", "capital(X) or (city(X), seat(X))");
    check(readers, "axioms = ['capital(X) :- city(X), seat(X).']", "capital(X)");
    check(":- p(X), a(X). :- p(X), c(X). b(1).", "axioms = ['b(X) :- a(X). c(X) :- b(X).']", "c(X)");
    check(":- p(X), a(X). :- p(X), r(X,_).", "axioms = ['a(X) :- r(X,Y).']", "a(X)");
    check(":- p(X), r(X,Y). a(1).", "axioms = ['a(X) :- r(X,_).']", "a(X)");
}

#[test]
fn axioms_may_compare_negate_and_deny() {
    check(":- p(X), a(X). :- p(X), X <= 9.", "axioms = ['X < 5 :- a(X).']", "X <= 9");
    check(":- p(X), a(X). :- p(X), b(X), X > 7.", "axioms = ['a(X) :- b(X), X > -1.']", "a(X)");
    check(":- p(X), a(X), b(X).", "axioms = [':- a(X), b(X).']", "⊥");
    check(
        ":- p(X), a(X). :- p(X), c(X). b(1).",
        "axioms = ['c(X) :- a(X), not b(X).', 'not b(X) :- a(X).']",
        "c(X)",
    );
}

#[test]
fn a_name_in_an_axiom_means_what_it_does_in_the_program() {
    let axiom = "axioms = ['X = start :- home(X).']";
    check(":- p(X), home(X), X = a.", axiom, "⊥");
    check("#const start = a. :- p(X), home(X), X = a.", axiom, "X = a, home(a)");
}

#[test]
fn the_rewrite_drops_what_axioms_imply_and_stays_safe() {
    let program = "p(X) :- e(X).\nq(X) :- p(X), capital(X).\n:- q(X), city(X).\n:- city(X), not q(X). #show.";
    let mut fixture = configured("main.lp", program, "axioms = ['city(X) :- capital(X).']");
    assert_eq!(
        fixture.rewritten(&Plan::default()),
        "p(X) :- e(X), capital(X).\nq(X) :- p(X).\n:- q(_).\n:- city(X), not q(X). #show.\n"
    );
}

#[test]
fn a_bad_axiom_is_marked_at_its_fault_and_not_used() {
    check_fault("a(X) :- b(X)", "): expected `.`");
    check_fault("a(X) :- b(X) Big(X).", "Big: expected `,` between `)` and `Big`");
    check_fault("a(Y) :- b(X).", "Y: `Y` must occur in a positive atom");
    check_fault("a(1).", "a(1).: an axiom needs a positive atom");
    check_fault("a(X) | e(X) :- b(X).", "a(X) | e(X): an axiom is a Horn rule");
    check_fault("a(X+1) :- b(X).", "X+1: a term in an axiom is");
    check_fault("a(f(X)) :- b(X).", "f(X): a term in an axiom is");
    check_fault("a(X;1) :- b(X).", "a(X;1): an axiom has no pools");
    check_fault("#show a/1.", "#show a/1.: an axiom is a rule");
    check_fault("a(X) :- b(X), p(X).", "p(X): `p/1` is derived by rules");
    check_fault("a(X,X) :- b(X).", "a(X,X): the program has no predicate `a/2`");
    check_fault("big(X) :- a(X).", "big(X): `big/1` does not serve as a filter");
}

#[test]
fn a_fault_in_a_string_with_escapes_marks_the_string() {
    let fixture = configured("main.lp", "p(X) :- a(X).", r#"axioms = ["a(\"é\") :- a(X), p(X)."]"#);
    assert!(faults(&fixture)[0].starts_with(r#""a(\"é\") :- a(X), p(X).": `p/1`"#));
}

const SOUFFLE: &str = ".comp Atlas { .decl City(x:symbol) .input City } .init world = Atlas
.decl Capital(x:symbol) .decl e(x:symbol) .decl size(x:float) .input Capital, e, size
.decl p(x:symbol) .decl out(x:symbol) .output out
p(x) :- e(x).
out(x) :- p(x), (Capital(x) ; world.City(x)).";

#[test]
fn souffle_names_may_be_capitalised_and_qualified() {
    let fixture = configured("main.dl", SOUFFLE, "axioms = ['world.City(X) :- Capital(X).']");
    assert_eq!((faults(&fixture), &fixture.filters()[0][..]), (vec![], "p: world.City(x)"));
}

#[test]
fn souffle_axioms_must_fit_the_declared_types() {
    for axiom in [
        "e(1) :- Capital(X).",
        "size(X) :- e(X).",
        "X < 3 :- size(X).",
        "X < Y :- e(X), e(Y).",
        "X = paris :- Capital(X).",
    ] {
        assert_eq!(
            faults(&configured("main.dl", SOUFFLE, &format!("axioms = ['{axiom}']"))).len(),
            1,
            "{axiom}"
        );
    }
}

#[test]
fn nemo_axioms_use_its_names_and_its_dense_order() {
    let filter = |bound: &str| {
        let program = format!(
            "@prefix ex: <http://e/> . @output out . p(?x) :- e(?x) . out(?x) :- p(?x), ex:small(?x) .
             out(?x) :- p(?x), ?x <= {bound} ."
        );
        configured("main.rls", &program, "axioms = ['X < 6 :- ex:small(X).']").filters().remove(0)
    };
    assert_eq!([filter("6"), filter("5")], ["p: ?x <= 6", "p: ?x <= 5 or ex:small(?x)"]);
}

#[test]
fn names_that_the_program_lacks_are_marked_unless_others_share_them() {
    let program = "p(X) :- e(X).";
    assert_eq!(
        faults(&configured("main.lp", program, "outputs = ['p/2']\nfilters = ['p']")),
        ["'p/2': the program has no predicate `p/2`"]
    );
    let shared = "open = ['q']\naxioms = ['a(X) :- b(X).']\n[[program]]\nfiles = ['main.lp']";
    assert_eq!(faults(&configured("main.lp", program, shared)), [""; 0]);
}

#[test]
fn an_unknown_key_is_marked_with_those_that_exist() {
    let [fault] = &faults(&configured("main.lp", "a.", "axiom = []"))[..] else { panic!() };
    assert!(
        fault.starts_with("axiom: unknown key `axiom`") && fault.contains("not-filters, axioms"),
        "{fault}"
    );
}

const DOCUMENTATION: &str = include_str!("../../../../docs/configuration.md");

/// The text between backticks in one column of the table under a heading.
fn documented(heading: &str, column: usize) -> Vec<&'static str> {
    let section = DOCUMENTATION.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').nth(column));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

#[test]
fn the_documented_keys_are_those_that_are_accepted() {
    let mut keys = documented("Keys", 0);
    let setting = |key: &&str| format!("{key} = {}\n", if *key == "facts" { "'.'" } else { "[]" });
    let lists: String = keys.iter().skip(1).map(setting).collect();
    let config = format!("{lists}[[program]]\nfiles = ['main.lp']\n{lists}unknown = []");
    let [fault] = &faults(&configured("main.lp", "a.", &config))[..] else { panic!("a key was refused") };
    let mut accepted: Vec<&str> = fault.split_once("the keys here are ").unwrap().1.split(", ").collect();
    keys.sort();
    accepted.sort();
    assert_eq!(keys, accepted);
}

#[test]
fn the_documented_examples_are_accepted() {
    let example = DOCUMENTATION.split("```").nth(1).unwrap().strip_prefix("toml").unwrap();
    let program = "reach(X) :- city(X), seat(X).\n--- checks.lp\nvisit(X) :- reach(X), capital(X).";
    assert_eq!(faults(&configured("main.lp", program, example)), [""; 0]);
    let axioms = documented("Axioms", 1);
    assert_eq!(axioms.len(), 8);
    for axiom in axioms {
        assert!(matches!(dialects::parse_axioms(axiom)[..], [Ok(_)]), "{axiom}");
    }
}
