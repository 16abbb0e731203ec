//! Uses the crate as an embedder of version 0.1.0 does. This must compile and pass against that version too.

#[macro_use]
#[path = "../../../../../tests/support/released.rs"]
mod shapes;

mod items;

use ide::*;

#[test]
fn a_program_is_analysed_and_rewritten_from_a_buffer() {
    let folder = tempfile::tempdir().unwrap();
    let path = Workspace::name_of(&folder.path().join("a.lp"));
    let mut workspace = Workspace::new(Settings::default());
    workspace.set_text(path.clone(), "p(X,Y) :- e(X,Y).\nout(X) :- p(X,_), X = a.\n#show out/1.\n".into());
    let subject =
        Subject { dialect: Dialect::by_id("clingo").unwrap(), files: vec![path], is_document: true };

    let model = workspace.analyze(&subject, &|| false).unwrap();
    let report = &filters(&model)[0];
    assert_eq!((&*report.predicate, report.status, &*report.filter), ("p/2", FilterKind::Filtered, "X = a"));
    assert_eq!(gaining_rules(&model), 1);

    let plan = Plan { keep_filters: false, prune: false, project: true, only: None };
    let change = workspace.rewrite(&subject, &plan, &|| false).unwrap();
    assert_eq!(change.files[0].after(), "p(X) :- e(X,_), X = a.\nout(X) :- p(X).\n#show out/1.\n");
}
