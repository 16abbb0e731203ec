//! What an edit leaves is what a fresh start finds, even if it changes where statements end far before it.

mod projects;
#[path = "../support/mod.rs"]
mod support;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use ide::{Dialect, Subject, Workspace};
use support::Fixture;

/// `$0` marks what the edit inserts. The program is right only afterwards.
#[track_caller]
fn check(name: &str, text: &str, inserted: &str) {
    let mut fixture = Fixture::new(name, text);
    assert_ne!(ide::problems(&fixture.model), []);
    fixture.workspace.set_text(fixture.subject.files[0].clone(), text.replace("$0", inserted).into());
    assert_eq!(ide::problems(&fixture.workspace.analyze(&fixture.subject, &|| false).unwrap()), []);
}

#[test]
fn a_string_is_closed_several_dots_later() {
    check("main.lp", "p(\"One. Two. Three. Four$0).", "\"");
    check("main.dl", ".decl p(x: symbol)\np(\"One. p(1). p(2). p(3). Four$0).", "\"");
    check("main.rls", "p(\"One.\nTwo.\nThree.\nFour$0) .", "\"");
    check("main.rls", "p(<www.example.co.uk$0) .", ">");
}

#[test]
fn a_comment_is_closed_several_statements_later() {
    let rules = "p(1) :- q(1).\n".repeat(4);
    check("main.lp", &format!("%*\n{rules}$0"), "*%");
    check("main.dl", &format!("/*\n{rules}$0"), "*/");
    check("main.rls", &format!("/*\n{rules}$0\np(1) ."), "*/");
}

/// All that an editor shows of the subject's first file.
fn describe(workspace: &mut Workspace, subject: &Subject) -> String {
    let model = workspace.analyze(subject, &|| false).unwrap();
    let diagnostics = ide::diagnostics(&model, 0, None).into_iter();
    let diagnostics = diagnostics.map(|it| format!("{:?} {} {:?}\n", it.span, it.message, it.related));
    let hints = ide::inlay_hints(&model, 0, 0..model.text(0).len(), 200).into_iter();
    let rest = format!("{:?}\n{:?}", ide::filters(&model), ide::code_lens(&model, 0));
    diagnostics.chain(hints.map(|hint| format!("{} {}\n", hint.offset, hint.label))).chain([rest]).collect()
}

fn shown(workspace: &mut Workspace, subject: &Subject, text: &str) -> String {
    workspace.set_text(subject.files[0].clone(), text.into());
    describe(workspace, subject)
}

fn in_memory(name: &str) -> Subject {
    let path = Path::new("in-memory").join(name);
    Subject { dialect: Dialect::by_path(&path).unwrap(), files: vec![path.into()], is_document: false }
}

/// Edits the text at random, and compares each state with a workspace that has seen no other.
fn check_history(name: &str, original: &str, random: &mut fastrand::Rng, edits: usize) {
    let subject = in_memory(name);
    let (mut workspace, pool) = (Workspace::default(), original.split_inclusive('\n').collect::<Vec<_>>());
    let mut lines = pool.clone();
    shown(&mut workspace, &subject, original);
    for _ in 0..edits {
        let (at, other) = (random.usize(..lines.len()), pool[random.usize(..pool.len())]);
        match random.u8(..5) {
            0 if lines.len() > 1 => drop(lines.remove(at)),
            1 => lines.swap(at, 0),
            2 => lines[at] = other,
            3 => lines.insert(at, &other[..other.floor_char_boundary(random.usize(..other.len()))]),
            _ => lines.insert(at, other),
        }
        let text = lines.concat();
        if random.u8(..4) == 0 {
            let checks = Cell::new(random.usize(..6));
            workspace.set_text(subject.files[0].clone(), text.as_str().into());
            workspace.analyze(&subject, &|| checks.replace(checks.get().saturating_sub(1)) == 0).ok();
        }
        assert_eq!(
            shown(&mut workspace, &subject, &text),
            shown(&mut Workspace::default(), &subject, &text),
            "{text}"
        );
    }
}

#[test]
fn results_do_not_depend_on_earlier_edits() {
    let (mut random, mut programs) = (fastrand::Rng::with_seed(7), 0);
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../tests/cases"))
        .unwrap()
        .map(|file| file.unwrap().path())
        .collect::<BTreeSet<_>>()
    {
        let stem = file.file_name().unwrap().to_str().unwrap();
        let names = [("clingo", "main.lp"), ("souffle", "main.dl"), ("nemo", "main.rls")];
        let Some((_, name)) =
            names.iter().find(|(engine, _)| stem.starts_with(engine) && stem.ends_with(".toml"))
        else {
            continue;
        };
        let cases: toml::Table = std::fs::read_to_string(&file).unwrap().parse().unwrap();
        for case in cases.values() {
            check_history(name, &case["program"].as_str().unwrap().replace(". ", ".\n"), &mut random, 8);
            programs += 1;
        }
    }
    assert!(programs > 100, "{programs}");
}

/// A fault that many facts share is reported once for each run of them.
#[test]
fn runs_of_facts_do_not_depend_on_earlier_edits() {
    let mut random = fastrand::Rng::with_seed(7);
    for count in [3, 1500] {
        let facts: String = (0..count).map(|number| format!("e({number}, 1).\n")).collect();
        check_history("main.dl", &facts, &mut random, 40);
        check_history("main.rls", &format!("e(1).\n{facts}"), &mut random, 40);
    }
}

/// The facts of an import are read in full, but only after the program has been checked once.
#[test]
fn a_run_of_facts_has_one_error_however_it_was_read() {
    let text = "@import s :- csv { resource = \"s.csv\", format = (int, int) } .\ns(1) . s(2) .\n\n@output o .\no(1) .\n";
    let mut fixture = Fixture::new("main.rls", text);
    assert_eq!(ide::problems(&fixture.model).len(), 1);
    fixture.workspace.set_text(fixture.subject.files[0].clone(), format!("{text}o(2) .").into());
    assert_eq!(ide::problems(&fixture.workspace.analyze(&fixture.subject, &|| false).unwrap()).len(), 1);
}

/// Without its prefix, the run has a fault and is read in full.
#[test]
fn a_run_of_facts_is_data_again_once_its_fault_is_mended() {
    let tokens = |model: &ide::Model| ide::semantic_tokens(model, 0, 0..model.text(0).len());
    let mended = "@prefix ex: <http://e/> .\nex:p(1) .\n";
    let Fixture { mut workspace, subject, .. } = Fixture::new("main.rls", &mended.replacen("ex", "other", 1));
    workspace.set_text(subject.files[0].clone(), mended.into());
    let edited = workspace.analyze(&subject, &|| false).unwrap();
    assert_eq!(tokens(&edited), tokens(&Fixture::new("main.rls", mended).model));
}

/// Goes through the texts and back. Each must show its words, and all that a fresh workspace shows.
#[track_caller]
fn check_steps(steps: &[(&str, &str)]) {
    let (mut workspace, subject) = (Workspace::default(), in_memory("main.lp"));
    for (text, words) in steps.iter().chain(steps.iter().rev()) {
        let edited = shown(&mut workspace, &subject, text);
        assert_eq!(edited, shown(&mut Workspace::default(), &subject, text), "{text}");
        assert!(edited.contains(words), "{text}\n{edited}");
    }
}

#[test]
fn facts_in_sight_change_what_is_worth_writing() {
    let program = |facts| format!("{facts}\np(X) :- n(X).\nout(X) :- p(X), X < 50.\n#show out/1.\n");
    let (gains, gains_nothing) = ("can gain `X < 50`", "]\nNone");
    check_steps(&[
        (&program("n(1..1000)."), gains),
        (&program("n(1..40)."), gains_nothing),
        (&program("n(1..40). #defined n/1."), gains),
        (&program("#const k = 40. n(1..k)."), gains_nothing),
        (&program("#const k = 900. n(1..k)."), gains),
        (&program(""), gains),
    ]);
}

#[test]
fn a_cycle_forms_and_breaks() {
    let program =
        |rule| format!("a(0).\nb(N+1) :- a(N).\nc(N) :- b(N).\n{rule}\nout :- c(5).\n#show out/0.\n");
    check_steps(&[
        (&program("d(N) :- c(N)."), "no output needs this rule"),
        (&program("a(N) :- c(N)."), "this recursion counts"),
        (&program("a(N) :- s(N)."), "can gain"),
    ]);
}

#[test]
fn an_input_becomes_derived() {
    let program = |rule| format!("{rule}\np(X) :- n(X).\nout(X) :- p(X), good(X).\n#show out/1.\n");
    check_steps(&[
        (&program(""), "can gain `good(X)`"),
        (&program("good(X) :- m(X), not out(X)."), "can gain `p(X)`"),
        (&program("#external good(1)."), "]\nNone"),
    ]);
}

#[test]
fn an_unfinished_statement_leaves_an_input_with_facts_a_filter() {
    let rules = "p(X) :- n(X).\nout(X) :- p(X), good(X).\n#show out/1.\n";
    check_steps(&[
        (&format!("good(1).\n{rules}good"), "[good(X)]"),
        // Without facts, the statement may be the one that derives `good`.
        (&format!("{rules}good(X) :- "), "status: Unfiltered"),
    ]);
}

#[test]
fn a_rule_is_typed_key_by_key() {
    let clingo = "e(1,2).\nr(X,Y) :- e(X,Y).\nout(Y) :- r(1,Y), e(Y,_).\n#show out/1.\n";
    let souffle = ".decl e, r(x: number, y: number) .input e .decl out(y: number) .output out\n\
                   r(x,y) :- e(x,y).\nout(y) :- r(1,y), e(y,_).\n";
    let nemo = "e(1,2).\nr(?x,?y) :- e(?x,?y).\nout(?y) :- r(1,?y), e(?y,_).\n@export out :- csv {}.\n";
    for (name, start, typed) in [
        ("main.lp", clingo, "e(X,Y) :- r(Y,X). #show r/2."),
        ("main.dl", souffle, ".decl ex(x: number) e(x,y) :- r(y,x), ex(x). .output r"),
        ("main.rls", nemo, "e(?x,?y) :- r(?y,?x). @export r :- csv {}."),
    ] {
        let (mut workspace, subject) = (Workspace::default(), in_memory(name));
        for text in (0..=typed.len()).map(|keys| format!("{start}{}", &typed[..keys])) {
            let fresh = shown(&mut Workspace::default(), &subject, &text);
            assert_eq!(shown(&mut workspace, &subject, &text), fresh, "{text}");
        }
    }
}

/// The edits change the roles of files, and freeze and thaw the library. Some come while a model is still in use.
#[test]
fn edits_of_other_files_count_as_at_a_fresh_start() {
    let Fixture { mut workspace, subject, folder, .. } =
        Fixture::clingo("#include \"library.lp\".\n--- library.lp\n--- other.lp\n--- instance.lp\n");
    let pools: [(&str, &[&str]); 4] = [
        (
            "main.lp",
            &["#include \"library.lp\".", "out(X) :- p(X), X < 5.", "#show out/1.", "q(X) :- p(X), n(X)."],
        ),
        ("library.lp", &["p(X) :- n(X).", "p(X+1) :- p(X).", "n(7).", "p("]),
        (
            "other.lp",
            &["#include \"library.lp\".", "far(X) :- q(X), m(X).", "n(X) :- m(X).", ":- p(9).", "n("],
        ),
        ("instance.lp", &["n(1..3).", "n(1..900).", "p(2).", "#show p/1."]),
    ];
    let (mut random, mut texts) = (fastrand::Rng::with_seed(7), BTreeMap::new());
    let (mut held, mut seen) = (None, BTreeSet::new());
    for _ in 0..150 {
        let (name, pool) = pools[random.usize(..pools.len())];
        let lines = pool.iter().filter(|line| random.u8(..10) < if line.ends_with('(') { 1 } else { 7 });
        let text: String = lines.map(|line| format!("{line}\n")).collect();
        let path = Workspace::name_of(&folder.path().join(name));
        workspace.set_text(path.clone(), text.as_str().into());
        texts.insert(path, text);

        let mut fresh = Workspace::default();
        texts.iter().for_each(|(path, text)| fresh.set_text(path.clone(), text.as_str().into()));
        let edited = describe(&mut workspace, &subject);
        assert_eq!(edited, describe(&mut fresh, &subject), "{texts:?}");
        seen.insert(edited);
        drop(std::mem::replace(
            &mut held,
            workspace.analyze(&subject, &|| false).ok().filter(|_| random.u8(..8) == 0),
        ));
    }
    assert!(seen.len() > 20, "{}", seen.len());
}

#[test]
fn a_focus_keeps_the_remarks_around_it() {
    let module = |i| format!("p{i}(X) :- n(X).\n:- p{i}(X), X = 3.\n");
    let Fixture { model, .. } = Fixture::clingo(&((0..700).map(module).collect::<String>() + "#show.\n"));
    let all: Vec<_> = ide::diagnostics(&model, 0, None).into_iter().map(|remark| remark.span).collect();
    assert_eq!(all.len(), 700);
    for (focus, first) in
        [(0, 0), (all[300].start, 300 - ide::MAX_REMARKS / 2), (all[699].end, 700 - ide::MAX_REMARKS)]
    {
        let near = ide::diagnostics(&model, 0, Some(focus)).into_iter().map(|remark| remark.span);
        assert_eq!(near.collect::<Vec<_>>(), all[first..first + ide::MAX_REMARKS]);
    }
}
