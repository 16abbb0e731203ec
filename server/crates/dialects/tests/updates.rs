//! An edit replaces only the pieces whose meaning it may have changed.

use std::path::Path;
use std::sync::Arc;

use rulesift_dialects::{Changes, Dialect, Files, Request};

struct OneFile(Arc<str>);

impl Files for OneFile {
    fn resolve(&self, _: &Path) -> Option<Arc<Path>> {
        None
    }

    fn read(&self, _: &Path) -> Result<Arc<str>, String> {
        Ok(self.0.clone())
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        Vec::new()
    }

    fn may_have_axioms(&self) -> bool {
        false
    }
}

/// The statements that get new pieces when `old` is replaced by `new` in the text.
fn renewed(dialect: &str, text: &str, old: &str, new: &str) -> Vec<String> {
    let request = Request { entries: vec![Path::new("main").into()], ..Request::default() };
    let mut loader = (Dialect::by_id(dialect).unwrap().new_loader)();
    let mut program = loader.load(&request, &OneFile(text.into()));
    let changes = loader.update(&mut program, &request, &OneFile(text.replacen(old, new, 1).into()));
    let Changes::Pieces(splices) = changes else { panic!("the files are the same") };
    let file = &program.files[0];
    let pieces = splices.into_iter().flat_map(|splice| &file.pieces[splice.added]);
    pieces.map(|placed| file.text[placed.span()].trim().to_owned()).collect()
}

const SOUFFLE: &str = "\
.decl n(x: number) .decl good(x: number) .decl p(x: number) .decl q(x: number) .decl other(x: number)
p(x) :- n(x).
other(x) :- n(x), x < 7.
q(x) :- p(x), good(x).
.output q";

#[test]
fn an_edited_rule_is_lowered_alone() {
    assert_eq!(renewed("souffle", SOUFFLE, "7", "88"), ["other(x) :- n(x), x < 88."]);
    assert_eq!(renewed("clingo", "p(X) :- n(X). q :- p(7). #show q/0.", "7", "88"), ["q :- p(88)."]);
    assert_eq!(renewed("nemo", "p(?x) :- n(?x). q(1) :- p(7). @output q.", "7", "88"), ["q(1) :- p(88)."]);
}

#[test]
fn a_new_declaration_lowers_no_rule() {
    assert_eq!(
        renewed("souffle", SOUFFLE, ".decl p", ".decl extra(x: number) .decl p"),
        [".decl extra(x: number)"]
    );
}

#[test]
fn a_changed_declaration_lowers_the_rules_that_use_it() {
    let renewed = renewed("souffle", SOUFFLE, "q(x: number)", "q(y: number)");
    assert_eq!(renewed, [".decl q(y: number)", "q(x) :- p(x), good(x).", ".output q"]);
}

#[test]
fn a_changed_input_also_lowers_the_rules_that_it_may_filter() {
    let renewed = renewed("souffle", SOUFFLE, "good(x: number)", "good(x: symbol)");
    assert_eq!(renewed, [".decl good(x: symbol)", "p(x) :- n(x).", "q(x) :- p(x), good(x)."]);
}

#[test]
fn a_constant_lowers_the_rules_that_name_it() {
    let text = "#const j = 1. p(X) :- n(X). q :- p(k). #show q/0.";
    assert_eq!(renewed("clingo", text, "j", "k"), ["#const k = 1.", "q :- p(k)."]);
}

#[test]
fn a_prefix_lowers_the_rules_that_have_more_than_bare_names() {
    let text = "@prefix a: <e/>. p(?x) :- n(?x). q(1) :- p(a:b). @output q.";
    assert_eq!(renewed("nemo", text, "e/", "f/"), ["@prefix a: <f/>.", "q(1) :- p(a:b)."]);
}
