//! Filters beyond the paper's: what is pushed, what is not, and what the user is told.

mod support;

use ide::{ActionKind, Code, Error, Plan};
use support::Fixture;

const CLOSURE: &str = "tc(X,Y) :- e(X,Y).\ntc(X,Z) :- tc(X,Y), e(Y,Z).\n";
const WALK: &str = "walk(a,0).\nwalk(Y,K+1) :- walk(X,K), link(X,Y).\n";
const TRIP: &str =
    "trip(a,0).\n$0trip(B,C+W) :- trip(A,C), road(A,B,W).\nout(B) :- trip(B,C), C <= 60.\n#show out/1.\n";
const ROADS: &str = "road(a,b,20). road(b,a,0).\n";

/// The lines of the rewrite that the program does not have.
fn gained(name: &str, text: &str) -> Vec<String> {
    let rewritten = Fixture::new(name, text).rewritten(&Plan::default());
    assert_eq!(Fixture::new(name, &rewritten).rewritten(&Plan::default()), rewritten);
    rewritten.lines().filter(|line| !text.replace("$0", "").contains(line)).map(str::to_owned).collect()
}

fn clingo(rules: &str, reader: &str) -> Vec<String> {
    gained("main.lp", &format!("{rules}{reader}\n#show out/1.\n"))
}

fn hover(fixture: &Fixture) -> String {
    ide::hover(&fixture.model, fixture.file, fixture.offset, &|_| None).unwrap().markdown
}

fn messages(fixture: &Fixture, code: Code) -> Vec<String> {
    let all = ide::diagnostics(&fixture.model, fixture.file, None).into_iter();
    all.filter(|it| it.code == code).map(|it| it.message).collect()
}

#[test]
fn a_seed_gains_what_its_reader_tests_and_filters_all_the_same() {
    assert_eq!(
        clingo(CLOSURE, "s(X) :- kind(X,a).\nout(Y) :- s(X), tc(X,Y), X < 5."),
        ["tc(X,Y) :- e(X,Y), X < 5, s(X).", "s(X) :- kind(X,a), X < 5.", "out(Y) :- s(X), tc(X,Y)."]
    );
}

#[test]
fn a_seed_is_settled_and_is_no_mere_copy() {
    for seed in [
        "{ g(1..3) }. s(X) :- g(X), X > 1.",
        "#external g(1). s(X) :- g(X), X > 1.",
        "s(X) :- k(X), not t(X). t(X) :- k(X), not s(X).",
        "s(X) :- e(X,_). s(X) :- e(_,X).",
        "s(X) :- k(X).\n--- rulesift.toml\nnot-filters = ['s']",
    ] {
        let text = format!("{CLOSURE}out(Y) :- s(X), tc(X,Y).\n#show out/1.\n{seed}");
        assert_eq!(Fixture::clingo(&text).filters()[0], "tc/2: ⊤", "{seed}");
    }
}

#[test]
fn a_text_with_several_heads_takes_no_seed() {
    let text = ".decl e, p(x:number, y:number) .decl k, q, s, out(x:number) .input e, k .output out
        $0p(x,z), q(x) :- e(x,y), e(y,z). p(x,z) :- p(x,y), e(y,z).
        s(x) :- q(x), k(x). out(y) :- s(x), p(x,y).";
    assert!(
        hover(&Fixture::new("main.dl", text)).contains("it has several heads, and `s` may depend on one")
    );
}

#[test]
fn a_join_is_written_only_where_it_pays() {
    let large =
        format!("e(1,2). ask(q,1..500).\n$0{CLOSURE}out(Y) :- ask(Q,X), tc(X,Y), Q != r. #show out/1.");
    assert!(hover(&Fixture::clingo(&large)).contains("it joins with more facts than the rule derives"));
    let copy = format!(
        "{CLOSURE}$0p(X,Y) :- tc(X,Y).\nout(Y) :- ask(Q,X), p(X,Y), Q != r. #show out/1. #show tc/2."
    );
    assert!(hover(&Fixture::clingo(&copy)).contains("the rule derives no more facts than it reads"));
}

#[test]
fn one_side_of_a_pair_of_inputs_reaches_the_base_rule() {
    assert_eq!(clingo(CLOSURE, "out(Y) :- ask(X,Y), tc(X,Y)."), ["tc(X,Y) :- e(X,Y), ask(X,_)."]);
}

#[test]
fn a_limit_is_taken_from_any_fact_that_bounds_or_lists_the_counter() {
    let step =
        |reader: &str| clingo(WALK, reader).remove(0).replace("walk(Y,K+1) :- walk(X,K), link(X,Y), ", "");
    assert_eq!(step("out(Y) :- walk(Y,K), param(depth,L), K < L."), "param(depth,P), K+1 < P.");
    assert_eq!(step("out(Y) :- walk(Y,K), horizon(K)."), "horizon(H), K+1 <= H.");
    assert_eq!(step("out(N) :- N = #count { Y : walk(Y,K), year(L), K <= L }."), "year(A), K+1 <= A.");
}

#[test]
fn a_limit_with_many_values_stays_out_of_a_rule_that_ends() {
    let rules = "time(1..50). n(0). $0n(K+1) :- n(K), K < 900. out(T) :- n(K), time(T), K < T. #show out/1.";
    assert!(hover(&Fixture::clingo(rules)).contains("once for each value of that bound"));
}

#[test]
fn a_sign_is_shown_through_rules() {
    let is_pushed = |road: &str| {
        let text = format!("{TRIP}road(A,B,W) :- {road}.\n");
        gained("main.lp", &text).iter().any(|line| line.contains("C+W <= 60"))
    };
    for road in ["e(A,B,W), W > 0", "e(A,B,V), W = |V|", "e(A,B,_), W = (1;4)", "e(A,B,V), V >= 0, W = 2*V+1"]
    {
        assert!(is_pushed(road), "{road}");
    }
    for road in [
        "e(A,B,W)",
        "e(A,B,W), W > -2",
        "e(A,B,_), W = (1;-4)",
        "e(A,B,V), V >= 0, W = V-1",
        "e(A,B,V), V = W",
    ] {
        assert!(!is_pushed(road), "{road}");
    }
}

#[test]
fn an_unsigned_weight_is_never_negative() {
    let text = |number: &str| {
        format!(
            ".decl road(a:symbol, b:symbol, w:{number}) .input road .decl trip(b:symbol, c:{number})\n\
             .decl out(b:symbol) .output out trip(\"a\", 0).\n\
             trip(b, c+w) :- trip(a, c), road(a, b, w).\nout(b) :- trip(b, c), c <= 60.\n"
        )
    };
    assert_eq!(
        gained("main.dl", &text("unsigned")),
        ["trip(b, c+w) :- trip(a, c), road(a, b, w), c+w <= 60."]
    );
    assert!(gained("main.dl", &text("number")).is_empty());
}

#[test]
fn the_missing_fact_is_named_with_its_evidence() {
    let claim = "if road's third argument is never negative; ";
    for (facts, evidence) in [
        (ROADS, "true of all 2 facts in sight"),
        ("", "no fact for it is in sight"),
        ("road(a,b,-1..4). road(b,a,1).", "false of `road(a,b,-1)` on line 5"),
    ] {
        let fixture = Fixture::clingo(&format!("{TRIP}{facts}"));
        let [warning] = &messages(&fixture, Code::UnboundedRecursion)[..] else { panic!("{facts}") };
        assert!(
            warning.ends_with(&format!("The bound `C+W <= 60` can be pushed {claim}{evidence}")),
            "{warning}"
        );
        assert!(
            hover(&fixture).contains(&format!("`C <= 60` matter {claim}{evidence}")),
            "{}",
            hover(&fixture)
        );
        let actions = ide::assuming_actions(&fixture.model, 0, fixture.offset..fixture.offset);
        assert_eq!(actions.len(), usize::from(!evidence.starts_with("false")));
    }
}

#[test]
fn a_missing_fact_holds_back_a_filter_outside_a_recursion_too() {
    let text = "$0price(X,P) :- item(X,P). out(X) :- price(X,P), fee(F), P+F <= 10. #show out/1.";
    assert!(hover(&Fixture::clingo(text)).contains("`P <= 10` matter if fee's argument is never negative"));
}

#[test]
fn an_assumption_joins_the_configuration_that_there_is() {
    let axiom = "\"W >= 0 :- road(_,_,W).\"";
    let table = format!("[[program]]\nfiles = [\"main.lp\"]\naxioms = [{axiom}]\n");
    for (before, after) in [
        (None, table.clone()),
        (Some("allow = [] # none"), format!("allow = [] # none\n\n{table}")),
        (
            Some("[[program]]\nfiles = ['main.lp'] # one\n"),
            format!("[[program]]\nfiles = ['main.lp'] # one\naxioms = [{axiom}]\n"),
        ),
        (
            Some("[[program]]\nfiles = ['main.lp']\naxioms = []"),
            format!("[[program]]\nfiles = ['main.lp']\naxioms = [{axiom}]"),
        ),
        (
            Some("[[program]]\nfiles = ['main.lp']\naxioms = [':- road(X,X,_).']"),
            format!("[[program]]\nfiles = ['main.lp']\naxioms = [':- road(X,X,_).', {axiom}]"),
        ),
    ] {
        let config = before.map(|text| format!("--- rulesift.toml\n{text}")).unwrap_or_default();
        let Fixture { mut workspace, subject, folder, .. } =
            Fixture::clingo(&format!("{TRIP}{ROADS}{config}"));
        let assumed = workspace.rewrite_assuming(&subject, (&Plan::default(), None), &|| false).unwrap();
        workspace.save(&assumed.change).unwrap();
        let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(read("rulesift.toml"), after);
        assert!(read("main.lp").contains("road(A,B,W), C+W <= 60."));
        assert_eq!(ide::problems(&workspace.analyze(&subject, &|| false).unwrap()), []);
    }
}

#[test]
fn a_fact_that_breaks_an_axiom_is_marked_and_withholds_the_rewrite() {
    for (axiom, fact) in [
        ("W >= 0 :- road(_,_,W).", "road(c,d,-5)"),
        (":- road(X,X,_).", "road(c,c,1)"),
        ("not closed(X) :- road(X,_,W), W > 9.", "closed(a)"),
    ] {
        let text = format!("{TRIP}{ROADS}:- closed(x).\n{fact}.\n--- rulesift.toml\naxioms = ['{axiom}']");
        let mut fixture = Fixture::clingo(&text);
        let [warning] = &messages(&fixture, Code::Configuration)[..] else { panic!("{axiom}") };
        assert!(warning.starts_with(&format!("`{fact}` breaks the axiom `{axiom}`")), "{warning}");
        assert!(ide::code_actions(&fixture.model, 0, 0..usize::MAX).is_empty());
        let refusal = fixture.workspace.rewrite(&fixture.subject, &Plan::default(), &|| false).err();
        assert!(matches!(refusal, Some(Error::Withheld(_))));
    }
}

#[test]
fn a_missing_atom_breaks_no_axiom() {
    let text = "city(a). out(X) :- city(X), seat(X). #show out/1.\n--- rulesift.toml\naxioms = ['seat(X) :- city(X).']";
    assert!(messages(&Fixture::clingo(text), Code::Configuration).is_empty());
}

#[test]
fn a_bound_passes_a_negation_only_if_each_cycle_steps() {
    let filter = |rules: &str| {
        Fixture::clingo(&format!("on(0). {rules} {{ do(1..9) }}. :- not on(3). #show.")).filters().remove(0)
    };
    assert_eq!(filter("on(T+1) :- on(T), not off(T+1). off(T+1) :- on(T), do(T)."), "on/1: T <= 3");
    assert_eq!(filter("on(U) :- on(T), not off(T), U = T+1. off(T) :- on(T), do(T)."), "on/1: U <= 3");
    assert_eq!(filter("on(T-1) :- on(T), not off(T-1). off(T-1) :- on(T), do(T)."), "on/1: T >= 3");
    assert_eq!(filter("on(T+1) :- on(T), not off(T+1). off(T) :- on(T), do(T)."), "on/1: ⊤");
    assert_eq!(filter("on(T+1) :- on(T), not off(T). off(T-1) :- on(T), do(T)."), "on/1: ⊤");
}

#[test]
fn a_program_without_outputs_is_offered_some() {
    let proposed = |name: &str, text: &str| {
        let found = ide::diagnostics(&Fixture::new(name, text).model, 0, None);
        found.into_iter().find(|it| it.code == Code::NoOutputs).unwrap().fixes[0].edits[0].text.clone()
    };
    let guess = "{ in(X,Y) } :- e(X,Y). r(Y) :- in(1,Y). r(Y) :- r(X), in(X,Y). :- n(X), not r(X). far(X) :- n(X), X > 3.";
    assert_eq!(proposed("main.lp", guess), "\n\n#show in/2.\n#show far/1.\n");
    assert_eq!(
        proposed("main.dl", ".decl e, t(x:number) t(x) :- e(x). t(x+1) :- t(x), e(x).\n"),
        "\n.output t\n"
    );
    assert_eq!(proposed("main.rls", "e(1) . p(?x) :- e(?x) . q(?x) :- p(?x) .\r\n"), "\r\n@output q .\r\n");
}

#[test]
fn a_push_that_leaves_a_recursion_endless_is_not_its_fix() {
    let text = "t(A,B,W) :- road(A,B,W). $0t(A,C,V+W) :- t(A,B,V), road(B,C,W). out(B) :- t(a,B,V), V <= 60. #show out/1.";
    let fixture = Fixture::clingo(text);
    let actions = ide::code_actions(&fixture.model, 0, fixture.offset..fixture.offset);
    assert!(!actions.is_empty());
    assert!(actions.iter().all(|action| action.kind == ActionKind::Refactoring && !action.is_preferred));
}
