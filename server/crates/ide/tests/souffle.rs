//! What Soufflé's preprocessor, components and projects do to filters and errors.

mod support;

use ide::{Plan, Settings};
use support::Fixture;

fn souffle(text: &str) -> Fixture {
    Fixture::new("main.dl", text)
}

/// `code: the text that it marks`, for each problem.
fn problems(fixture: &Fixture) -> Vec<String> {
    let show = |problem: ide::Diagnostic| format!("{}: {}", problem.code.id(), &problem.text[problem.span]);
    ide::problems(&fixture.model).into_iter().map(show).collect()
}

#[track_caller]
fn check_problems(text: &str, expected: &[&str]) {
    assert_eq!(problems(&souffle(text)), expected);
}

#[track_caller]
fn check_filter(text: &str, expected: &str) {
    let filters = souffle(text).filters();
    assert!(filters.iter().any(|filter| filter == expected), "{filters:?}");
}

const SMALL: &str =
    ".decl d, p, out(x:number)\n.input d\n.output out\np(x) :- d(x).\nout(x) :- p(x), x < 3.\n";
const GRAPH: &str = ".decl e, tc(x:number, y:number)\n.input e\ntc(x, y) :- e(x, y).\n";

fn query(name: &str, condition: &str) -> String {
    format!(
        "#include \"graph.dl\"\n.decl {name}(y:number)\n.output {name}\n{name}(y) :- tc(x, y), {condition}.\n"
    )
}

#[test]
fn errors_point_into_the_users_text() {
    check_problems(
        "#define N 1\n.decl p(x:number)\np(N) :- q(N), p(N, N).",
        &["undeclared-relation: q", "wrong-arity: p"],
    );
    check_problems(
        "#define RULE(h) h(x) :- h(y).\n.decl p(x:number)\nRULE(p)",
        &["unsafe-variable: RULE(p)"],
    );
    check_problems(".decl p(x:number)\np(1) :- \\\n p(_), p(y + 1).", &["unsafe-variable: y"]);
    check_problems(".decl p(x:number)\np(1) :- !p(2).", &["unstratified: p"]);
    check_problems(".decl p, q(x:number)\nq(n) :- n = count : { p(x), x < n }.", &["unsafe-variable: n"]);
    check_problems(".init g = Graph\ng.p(1).", &["unknown-component: Graph"]);
    check_problems(".decl p(x:number)\np(1)\n.output p", &["syntax: )"]);
    check_problems(".comp C {\n.decl p()", &["syntax: .comp C {"]);
    check_problems("#ifndef ARCH\n#error choose\n#endif", &["missing-macro: #error choose"]);
}

#[test]
fn what_unread_text_could_mend_is_no_error() {
    check_problems("#include \"gone.dl\"\np(x) :- q(x).", &["missing-include: \"gone.dl\""]);
    check_problems(".decl p(x:\n.output p", &["syntax: :"]);
    check_problems("#ifdef A\n.decl p()\nnot even Datalog\n#endif\n.output p", &[]);
    check_problems(".decl p, q(x:number)\np(x) :-\n#ifdef A\nq(x).\n#else\np(x).\n#endif", &[]);
    check_problems(".decl p, q(x:number)\nq(x) :- p(x), (!p(z) ; p(x)).", &[]);
    check_problems(".comp Unused { p(x) :- q(y). }", &[]);
    check_problems(
        ".decl p(x:number)\np(5) :- _ = [1].\np(w) :- 1 = count : { 1 = min y : { q(y, w) } }.\n.decl q(x:number, y:number)",
        &[],
    );
}

#[test]
fn ddlog_is_named_once() {
    check_problems(
        "input relation Edge(a: string)\noutput relation Out(a: string)\n",
        &["other-language: input relation Edge(a: string)"],
    );
}

#[test]
fn the_settings_choose_a_branch_and_find_includes() {
    let text = "#ifdef A\n#include <lib.dl>\n#else\nmissing(1).\n#endif\n--- include/lib.dl\n.decl p()\n";
    assert_eq!(problems(&souffle(&text.replace("#include <lib.dl>", ""))), ["undeclared-relation: missing"]);
    let settings = Settings { macros: vec!["A=1".into()], ..Settings::default() };
    assert_eq!(problems(&Fixture::with(settings, "main.dl", text)), ["missing-include: <lib.dl>"]);
    let configured = format!("{text}--- rulesift.toml\nmacros = [\"A\"]\ninclude-paths = [\"include\"]\n");
    assert_eq!(souffle(&configured).model.members().count(), 2);
}

#[test]
fn each_instance_has_its_own_filter() {
    let text = format!(
        ".comp G {{\n{GRAPH}}}\n.init g = G\n.init h = G\n.decl out()\n.output out\nout() :- g.tc(1, _), h.tc(_, 2)."
    );
    assert_eq!(souffle(&text).filters()[..2], ["g.tc: x = 1", "h.tc: y = 2"]);
}

#[test]
fn a_component_names_its_own_filter_without_the_instance() {
    let text = ".comp C {\n.decl d, s, p, out(x:number)\n.input d, s\n.output out\np(x) :- d(x).\nout(x) :- p(x), s(x).\n}\n.init c = C";
    assert!(souffle(text).rewritten(&Plan::default()).contains("p(x) :- d(x), s(x).\nout(x) :- p(x).\n"));
}

#[test]
fn an_included_file_gets_the_needs_of_all_its_programs() {
    let one = format!("{GRAPH}--- a.dl\n{}", query("a", "x = 1"));
    assert_eq!(Fixture::new("graph.dl", &one).filters(), ["a: ⊤", "tc: x = 1"]);
    let two = format!("{one}--- b.dl\n{}", query("b", "x = 5"));
    assert!(Fixture::new("graph.dl", &two).rewritten(&Plan::default()).contains("e(x, y), (x = 1 ; x = 5)."));
}

#[test]
fn a_shared_file_gets_no_name_that_one_program_lacks() {
    let own = format!(".decl s(x:number)\n.input s\n#define N 1\n{}", query("a", "s(x), x = N"));
    let text = format!("{GRAPH}--- a.dl\n{own}--- b.dl\n#include \"graph.dl\"\n");
    assert_eq!(Fixture::new("graph.dl", &text).rewritten(&Plan::default()), GRAPH);
}

#[test]
fn edits_keep_macro_calls_comments_and_spellings() {
    let text = "#define BODY(v) d(v), v > 0\n.decl d, p, out(x:number)\n.input d\n.output out\np(x) :- BODY(x /* it */).\nout(1) :- p(x), x < 0x20.\n";
    let expected = text.replace("*/).", "*/), x < 0x20.").replace("p(x), x < 0x20", "p(_)");
    assert_eq!(souffle(text).rewritten(&Plan::default()), expected);
}

#[test]
fn past_a_limit_only_the_relations_concerned_are_pinned() {
    let doubling: String =
        (0..40).map(|level| format!("#define A{} A{level} A{level}\n", level + 1)).collect();
    let text = |reads: &str| format!("{SMALL}#define A0 out(x) :- {reads}(x).\n{doubling}A40\n");
    check_problems(&text("p"), &["limit: A40"]);
    check_filter(&text("p"), "p: ⊤");
    check_filter(&format!("{SMALL}#define A0 other(1).\n{doubling}A40\n"), "p: x < 3");
}

#[test]
fn cycles_and_explosions_end_with_a_limit() {
    let components: String = (0..40)
        .map(|level| format!(".comp C{} {{ .init a = C{level} .init b = C{level} }}\n", level + 1))
        .collect();
    for text in [
        "#include \"main.dl\"\n#include \"main.dl\"".to_owned(),
        ".include \"main.dl\"\n.include \"main.dl\"".to_owned(),
        ".comp C : C {}\n.init c = C".to_owned(),
        format!(".comp C0 {{}}\n{components}.init c = C40"),
        format!("p({}1{}).", "(".repeat(100_000), ")".repeat(100_000)),
    ] {
        let fixture = souffle(&format!("{text}\n{SMALL}"));
        assert!(problems(&fixture).iter().any(|problem| problem.starts_with("limit")), "{}", &text[..30]);
        assert!(fixture.filters().contains(&"p: ⊤".to_owned()));
    }
}

#[test]
fn wide_and_deep_rules_are_read_in_full() {
    for body in [
        vec!["p(x)"; 10_000].join(", "),
        format!("p(x), {}", vec!["(x = 1 ; x > 5)"; 40].join(", ")),
        format!("p(x), {}x{} > 0", "-(".repeat(450), ")".repeat(450)),
        format!("p(x), {}true{}", "0 < count : { p(_), ".repeat(200), " }".repeat(200)),
    ] {
        let check = move || {
            let fixture = souffle(&format!("{SMALL}out(x) :- {body}."));
            assert_eq!(problems(&fixture), [""; 0]);
            assert!(!fixture.filters().contains(&"p: x < 3".to_owned()));
        };
        // As much stack as the binary gives its analysis.
        std::thread::Builder::new().stack_size(64 << 20).spawn(check).unwrap().join().unwrap();
    }
}

/// Types the text from its end, so that each step also moves all that is there.
#[test]
fn analysis_after_each_keystroke_equals_analysis_from_scratch() {
    let text = "#ifndef N\n#define N 3\n#endif\n#define COPY(a, b) b(x) :- a(x). b(N).\n.type T <: number\n.comp C {\n.decl p, q(x:T)\nq(1). q(2).\np(x) :- d(x), q(x).\n}\n.init c = C\n.decl d, all, out(x:T)\n.output out\nCOPY(d, all)\n#if 0\nno\n#endif\nout(x) :- c.p(x), x < N, // é\n  !all(x). .plan 0:(1)\n";
    let mut typed = souffle("");
    let path = typed.subject.files[0].clone();
    let cuts = || text.char_indices().map(|(at, _)| at);
    let without = |at: usize| format!("{}{}", &text[..at], &text[text.ceil_char_boundary(at + 1)..]);
    for step in cuts()
        .map(|at| text[..at].to_owned())
        .chain(cuts().rev().map(|at| text[at..].to_owned()))
        .chain(cuts().map(without))
    {
        let results = [&mut typed.workspace, &mut ide::Workspace::default()].map(|workspace| {
            workspace.set_text(path.clone(), step.as_str().into());
            let model = workspace.analyze(&typed.subject, &|| false).unwrap();
            let hints = ide::inlay_hints(&model, 0, 0..step.len(), 80)
                .into_iter()
                .map(|hint| (hint.offset, hint.label));
            (ide::diagnostics(&model, 0, None), hints.collect::<Vec<_>>())
        });
        assert_eq!(results[0], results[1], "{step}");
    }
}

#[test]
fn a_component_without_its_brace_is_not_instantiated_within_itself() {
    let text =
        ".comp G {\n.decl e, p(x:number)\np(x) :- e(x).\n.init g = G\n.init h = G\ng.e(x) :- h.p(x).\n";
    let model = Fixture::new("main.dl", text).model;
    assert!(ide::problems(&model).iter().any(|problem| problem.code == ide::Code::Syntax));
    assert!(ide::filters(&model).len() < 10);
}

/// With `v = 3` beside it, `best(k, v)` would match all values from 3 up. The engine needs a library to show it.
#[test]
fn a_rule_that_reads_a_lattice_gains_nothing() {
    let program = |mark: &str| {
        souffle(&format!(
            ".type L <: number\n.functor lub(a:L, b:L):L stateful\n.functor glb(a:L, b:L):L stateful\n\
             .lattice L<> {{ Bottom -> 0, Lub -> @lub(_, _), Glb -> @glb(_, _) }}\n\
             .decl best(k:number, v:L{mark})\n.decl p(k:number, v:L)\n.decl out(k:number)\n\
             .input best\n.output out\np(k, v) :- best(k, v).\nout(k) :- p(k, 3).\n"
        ))
    };
    assert!(program("").rewritten(&Plan::default()).contains("p(k, v) :- best(k, v), v = 3."));
    assert!(program("<>").rewritten(&Plan::default()).contains("p(k, v) :- best(k, v)."));
}
