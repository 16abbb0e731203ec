//! What an edit leaves is what a fresh start finds, even if it changes where statements end far before it.

mod support;

use std::cell::Cell;
use std::collections::BTreeSet;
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

/// All that an editor shows.
fn shown(workspace: &mut Workspace, subject: &Subject, text: &str) -> String {
    workspace.set_text(subject.files[0].clone(), text.into());
    let model = workspace.analyze(subject, &|| false).unwrap();
    let diagnostics = ide::diagnostics(&model, 0, None).into_iter();
    let diagnostics = diagnostics.map(|it| format!("{:?} {} {:?}\n", it.span, it.message, it.related));
    let hints = ide::inlay_hints(&model, 0, 0..text.len(), 200).into_iter();
    diagnostics.chain(hints.map(|hint| format!("{} {}\n", hint.offset, hint.label))).collect()
}

/// Edits the text at random, and compares each state with a workspace that has seen no other.
fn check_history(name: &str, original: &str, random: &mut fastrand::Rng, edits: usize) {
    let path = Path::new("in-memory").join(name);
    let subject =
        Subject { dialect: Dialect::by_path(&path).unwrap(), files: vec![path.into()], is_document: false };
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
