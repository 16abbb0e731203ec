//! `docs/diagnostics.md` has an entry for each code, with examples that give it.

mod support;

use ide::{Code, Dialect};
use support::Fixture;

const PAGE: &str = include_str!("../../../../docs/diagnostics.md");

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n### `").skip(1).map(|entry| entry.split_once("`\n\n").unwrap())
}

/// An example is a program, a `rulesift.toml`, or a script that writes `main.lp`.
fn fixture(language: &str, example: &str) -> Fixture {
    match language {
        "toml" => Fixture::clingo(&format!("--- rulesift.toml\n{example}")),
        "sh" => {
            let mut fixture = Fixture::clingo("");
            let script =
                std::process::Command::new("sh").args(["-c", example]).current_dir(&fixture.folder).status();
            assert!(script.unwrap().success());
            fixture.workspace.refresh(&fixture.subject.files);
            fixture.model = fixture.workspace.analyze(&fixture.subject, &|| false).unwrap();
            fixture
        }
        _ => Fixture::new(&format!("main.{}", Dialect::by_id(language).unwrap().extensions[0]), example),
    }
}

#[test]
fn each_code_has_one_entry_that_starts_with_its_severity() {
    let mut documented: Vec<_> =
        entries().map(|(id, text)| format!("{id} {}", text.split('.').next().unwrap())).collect();
    let mut codes: Vec<_> =
        Code::ALL.iter().map(|code| format!("{} {:?}", code.id(), code.severity())).collect();
    codes.extend(ide::checks().map(|check| format!("{} {:?}", check.id, check.severity)));
    documented.sort();
    codes.sort();
    assert_eq!(documented, codes, "add an entry with an example to docs/diagnostics.md");
}

#[test]
fn each_example_gives_its_code() {
    for (id, text) in entries() {
        let examples: Vec<_> =
            text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
        assert!(!examples.is_empty(), "`{id}` has no example");
        for (language, example) in examples {
            let fixture = fixture(language, example);
            let project = ide::project_diagnostics(&fixture.model).into_iter().map(ide::Reported::from);
            let found = project.chain(ide::reported(&fixture.model, fixture.file, None));
            let codes: Vec<_> = found.map(|reported| reported.id()).collect();
            assert!(codes.contains(&id), "{example}gives {codes:?}, and not `{id}`");
        }
    }
}
