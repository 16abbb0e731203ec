//! Uses the crate as an embedder of version 0.1.0 does. This must compile and pass against that version too.

#[macro_use]
#[path = "../../../../../tests/support/released.rs"]
mod shapes;

mod items;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use filtering::{Analyzer, Conjunction, Droppable, Formula, Options, Predicate, Rewriting, Role, Term, Test};
use rulesift_dialects::*;

/// A folder with one file, and only the required methods.
struct OneFile(Arc<Path>, Arc<str>);

impl Files for OneFile {
    fn resolve(&self, path: &Path) -> Option<Arc<Path>> {
        (*path == *self.0).then(|| self.0.clone())
    }

    fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        self.resolve(path).map(|_| self.1.clone()).ok_or_else(|| "there is no such file".to_owned())
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        Vec::new()
    }
}

/// A loader with only the required method, which hands on to a dialect's.
struct Delegate(Box<dyn Loader>);

impl Loader for Delegate {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        self.0.load(request, files)
    }
}

/// A notation with only the required methods.
struct Prolog;

impl Notation for Prolog {
    fn variable(&self, stem: &str) -> String {
        stem.to_uppercase()
    }

    fn negation(&self) -> &'static str {
        "\\+ "
    }

    fn disjunction(&self, printer: &Printer, cases: &[Conjunction]) -> Option<String> {
        let cases: Vec<String> = cases.iter().map(|case| printer.literals(case).join(", ")).collect();
        Some(format!("({})", cases.join(" ; ")))
    }

    fn read_data(&self, text: &str) -> Piece {
        Piece { len: text.len(), ..Piece::default() }
    }
}

fn load(name: &str, text: &str) -> Program {
    let path: Arc<Path> = Path::new("/project").join(name).into();
    let request = Request {
        entries: vec![path.clone()],
        follow_includers: false,
        working_directory: PathBuf::from("/project"),
        include_paths: Vec::new(),
        macros: Vec::new(),
    };
    let mut loader = Delegate((Dialect::by_path(&path).unwrap().new_loader)());
    loader.load(&request, &OneFile(path, text.into()))
}

fn rules(program: &Program) -> Vec<(&Placed, &RuleText)> {
    let pieces = program.files[0].pieces.iter();
    pieces.flat_map(|placed| placed.piece.rules.iter().map(move |rule| (placed, rule))).collect()
}

/// One round of the rewrite for the output `out/1`, from loading to the edited text.
fn rewritten(name: &str, text: &str) -> String {
    let program = load(name, text);
    let rules = rules(&program);
    let logic = filtering::Program {
        clauses: rules.iter().map(|(_, rule)| rule.clause.clone()).collect(),
        roles: [(Predicate::new("out", 1), Role { observed: true, ..Role::default() })].into_iter().collect(),
        theory: filtering::Theory::new(program.integers, []),
    };
    let analysis = Analyzer::default().analyze(&logic, &Options::default(), &|| false).unwrap();
    let mut edits = Vec::new();
    for rewriting in analysis.rewritings(false) {
        let (placed, rule) = rules[rewriting.clause];
        let rewriting = program.notation.respell(rule.clause.rules(), false, &rewriting);
        edits.extend(rewrite_rule(&*program.notation, &Style::default(), text, placed, rule, &rewriting));
    }
    put_in_order(&mut edits);
    apply(text, &edits)
}

fn souffle(rules: &str) -> String {
    format!(".decl e, p(x:number, y:number)\n.input e\n.decl out(y:number)\n.output out\n{rules}\n")
}

fn is(variable: u32, value: i64) -> Test {
    Test::equal(Term::Var(variable), Term::Integer(value))
}

#[test]
fn a_filter_moves_in_clingo() {
    assert_eq!(
        rewritten("a.lp", "p(X) :- e(X,Y), f(Y).\nout(X) :- p(X), X <= 3, not g(X).\n"),
        "p(X) :- e(X,Y), f(Y), X <= 3, not g(X).\nout(X) :- p(X).\n"
    );
}

#[test]
fn respelling_keeps_a_new_atom_from_binding_a_sum() {
    assert_eq!(
        rewritten("a.lp", "p(S) :- a(P), b(Q), S = P+Q.\nout(S) :- p(S), wanted(S).\n"),
        "p(S) :- a(P), b(Q), S = P+Q, not not wanted(S).\nout(S) :- p(S).\n"
    );
}

#[test]
fn a_removal_in_souffle_leaves_an_anonymous_variable() {
    assert_eq!(
        rewritten("a.dl", &souffle("p(x,y) :- e(x,y).\nout(y) :- p(x,y), x = 1.")),
        souffle("p(x,y) :- e(x,y), x = 1.\nout(y) :- p(_,y).")
    );
}

#[test]
fn a_rule_is_copied_for_each_case_in_nemo() {
    let readers = "out(?x) :- p(?x), ?x = 1 .\nout(?x) :- p(?x), ?x = 3 .\n";
    assert_eq!(
        rewritten("a.rls", &format!("p(?x) :- e(?x) .\n{readers}")),
        format!("p(?x) :- e(?x), ?x = 1 .\np(?x) :- e(?x), ?x = 3 .\n{readers}")
    );
}

#[test]
fn a_notation_with_only_the_required_methods_writes_a_rewriting() {
    let text = "p(X) :- e(X), X < 9.\n";
    let program = load("a.lp", text);
    let (placed, rule) = rules(&program)[0];
    let add = Formula::new(vec![vec![is(0, 1)], vec![is(0, 3)]]);
    let rewriting =
        Prolog.respell(rule.clause.rules(), false, &Rewriting { clause: 0, add, remove: vec![1] });
    let mut edits = rewrite_rule(&Prolog, &Style::default(), text, placed, rule, &rewriting);
    put_in_order(&mut edits);
    assert_eq!(apply(text, &edits), "p(X) :- e(X), (X = 1 ; X = 3).\n");
}

#[test]
fn a_deleted_statement_takes_its_line_and_leaves_comments() {
    let text = "p(X) :- e(X).\n% Unused.\nq(X) :- e(X).\nr(X) :- e(X).\n";
    let program = load("a.lp", text);
    let (placed, rule) = rules(&program)[1];
    assert_eq!(
        apply(text, &[delete_statement(text, placed, &rule.span)]),
        "p(X) :- e(X).\n% Unused.\nr(X) :- e(X).\n"
    );
}

#[test]
fn a_rule_has_the_spans_of_its_literals_and_of_its_heads_compound_arguments() {
    let examples = [
        (
            "a.lp",
            "p(X + 1,Y) :- e(X,Y), not not f(X), Y < 3.".to_owned(),
            "X + 1",
            "e(X,Y)|not not f(X)|Y < 3",
        ),
        ("a.dl", souffle("p(x + 1,y) :- e(x,y), !e(y,x), y < 3."), "x + 1", "e(x,y)|!e(y,x)|y < 3"),
        ("a.rls", "p(?x + 1) :- e(?x), ~f(?x), ?x < 3 .".to_owned(), "?x + 1", "e(?x)|~f(?x)|?x < 3"),
    ];
    for (name, text, argument, literals) in examples {
        let program = load(name, &text);
        let (placed, rule) = rules(&program)[0];
        let written = |span: &Span| &text[shift(span, placed.start)];
        let body = rule.body.as_ref().unwrap();
        assert_eq!(body.literals.iter().map(written).collect::<Vec<_>>().join("|"), literals);
        assert!(body.open_ends.is_empty() && !body.needs_parentheses);
        let [(term, span)] = &rule.spellings[..] else { panic!("{name} has {:?}", rule.spellings) };
        assert_eq!(
            (term, written(span)),
            (&rule.clause.rules()[0].head.as_ref().unwrap().arguments[0], argument)
        );
    }
}

#[test]
fn a_body_says_what_stands_in_the_way_of_a_further_literal() {
    let body = |name: &str, text: &str| rules(&load(name, text))[0].1.body.clone().unwrap();
    let conditional = "p(X) :- q(Y) : r(Y); e(X).";
    assert_eq!(body("a.lp", conditional).open_ends, [conditional.find(';').unwrap()]);
    assert!(body("a.dl", &souffle("p(x,y) :- e(x,y) ; e(y,x).")).needs_parentheses);
    assert_eq!(body("a.dl", &souffle("out(y) :- e(x,y), x = 1.")).occurrences.len(), 2);
}

#[test]
fn each_dialects_gate_says_what_its_text_can_take() {
    let cases = Formula::new(vec![vec![is(0, 1)], vec![is(1, 3)]]);
    let examples = [
        ("a.lp", "p(X,Y) :- e(X,Y), X < 3.".to_owned()),
        ("a.dl", souffle("p(x,y) :- e(x,y), x < 3.")),
        ("a.rls", "p(?x,?y) :- e(?x,?y), ?x < 3 .".to_owned()),
    ];
    for (name, text) in examples {
        let program = load(name, &text);
        let gate = rules(&program)[0].1.clause.gate();
        assert!(gate.can_add(&is(0, 1)) && gate.can_add_cases(&cases), "{name}");
        assert!(gate.can_remove(1) && gate.can_delete() && gate.droppable() != Droppable::None, "{name}");
        let many = Formula::new((0..100).map(|value| vec![is(value % 2, value.into())]).collect());
        assert!(!gate.can_add_cases(&many), "{name}");
    }
}

#[test]
fn a_pool_needs_no_copies_in_clingo() {
    let program = load("a.lp", "p(X,Y) :- e(X,Y).");
    let gate = rules(&program)[0].1.clause.gate();
    assert!(!gate.needs_copies(&Formula::new(vec![vec![is(0, 1)], vec![is(0, 3)]])));
    assert!(gate.needs_copies(&Formula::new(vec![vec![is(0, 1)], vec![is(1, 3)]])));
}

#[test]
fn a_gate_refuses_an_ill_typed_test_and_any_edit_inside_a_macro() {
    let program =
        load("a.dl", &souffle("p(x,y) :- e(x,y).\n#define RULE(a) p(a,y) :- e(y,a), a < 3.\nRULE(x)"));
    let [plain, expanded] = [0, 1].map(|index| rules(&program)[index].1.clause.gate());
    assert!(!plain.can_add(&Test::equal(Term::Var(0), Term::constant("\"a\""))));
    assert_eq!(
        [expanded.can_add(&is(0, 1)), expanded.can_remove(1), expanded.can_delete()],
        [false, false, true]
    );
}

#[test]
fn each_grammar_is_a_tree_sitter_language() {
    for language in [grammar::ASP, grammar::SOUFFLE, grammar::NEMO] {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&language.into()).unwrap();
        assert!(!parser.parse("p(1) :- q(1).", None).unwrap().root_node().has_error());
    }
}
