//! The rule form keeps the range of each part, and structural edits become the smallest edits of text.

mod one_file;

use filtering::{Atom, Order, Term, Test};
use one_file::load;
use rulesift_dialects::form::{Kind, Sign, Statement};
use rulesift_dialects::{
    Editor, NewLiteral, NewRule, NoHelper, Program, RuleEdit, Severity, Span, Style, apply,
};

/// The editor of the program's last rule.
fn editor(program: &Program) -> Editor<'_> {
    let file = &program.files[0];
    let placed = file.pieces.iter().rfind(|placed| !placed.piece.rules.is_empty()).unwrap();
    Editor::new(&*program.notation, Style::default(), &file.text, placed, placed.piece.rules.last().unwrap())
}

/// The edited text must be `after`, and must have no error.
#[track_caller]
fn assert_edits(dialect: &str, program: &Program, edits: &[RuleEdit], after: &str) {
    assert_eq!(apply(&program.files[0].text, &editor(program).edits(edits)), after);
    let file = &load(dialect, after).files[0];
    let mut problems = file.pieces.iter().flat_map(|placed| &placed.piece.problems).chain(&file.problems);
    assert_eq!(problems.find(|problem| problem.code.severity() == Severity::Error), None);
}

#[track_caller]
fn check(dialect: &str, before: &str, edits: impl Fn(&Statement) -> Vec<RuleEdit>, after: &str) {
    let program = load(dialect, before);
    assert_edits(dialect, &program, &edits(editor(&program).statement()), after);
}

fn atom(sign: Sign, name: &str, variable: u32) -> NewLiteral {
    NewLiteral::Atom(sign, Atom::new(name, [Term::Var(variable)]))
}

/// The text of each literal, followed by that of its arguments, for a program of one statement.
fn parts(dialect: &str, text: &str) -> Vec<String> {
    let (program, mut parts) = (load(dialect, text), Vec::new());
    let quoted = |span: Span| format!("<{}>", &text[span]);
    editor(&program).statement().walk(&mut |literal| {
        let arguments = match &literal.kind {
            Kind::Atom(_, atom) => atom.text.as_ref().map_or(&[][..], |call| &call.arguments),
            Kind::Comparison(comparison) => &comparison.sides,
            _ => &[],
        };
        let arguments: String = arguments.iter().map(|range| quoted(range.span())).collect();
        parts.push(format!("{} {arguments}", &text[literal.range.span()]).trim_end().to_owned());
    });
    parts
}

#[test]
fn every_literal_and_argument_has_its_range() {
    assert_eq!(
        parts("clingo", r#"{ p(X,"a)") : d(X) } :- not not q(f(1,2)), 1 < #count { Y : e(Y), Y+1 != 3 }."#),
        [
            r#"p(X,"a)") <X><"a)">"#,
            "d(X) <X>",
            "not not q(f(1,2)) <f(1,2)>",
            "1 < #count { Y : e(Y), Y+1 != 3 }",
            "e(Y) <Y>",
            "Y+1 != 3 <Y+1><3>"
        ]
    );
    assert_eq!(
        parts("souffle", "p([x, y]) :- (e(x, y) ; !f(x)), y = count : { g(x) }."),
        [
            "p([x, y]) <[x, y]>",
            "(e(x, y) ; !f(x))",
            "e(x, y) <x><y>",
            "!f(x) <x>",
            "y = count : { g(x) } <y><count : { g(x) }>",
            "g(x) <x>"
        ]
    );
    assert_eq!(
        parts("nemo", "p(?x, <http://a/b),c>) :- e(?x, _), ~f(?x) ."),
        ["p(?x, <http://a/b),c>) <?x><<http://a/b),c>>", "e(?x, _) <?x><_>", "~f(?x) <?x>"]
    );
}

#[test]
fn double_negation_is_a_sign_of_its_own() {
    let program = load("clingo", "p(X) :- d(X), not not q(X).");
    assert!(matches!(editor(&program).statement().body.literals[1].kind, Kind::Atom(Sign::DoublyNegated, _)));
    check(
        "clingo",
        "p(X) :- d(X).",
        |rule| vec![RuleEdit::Add(&rule.body, atom(Sign::DoublyNegated, "q", 0))],
        "p(X) :- d(X), not not q(X).",
    );
}

#[test]
fn a_literal_goes_into_a_condition() {
    fn forbid(rule: &Statement) -> Vec<RuleEdit<'_>> {
        vec![RuleEdit::Add(rule.bodies().nth(1).unwrap(), atom(Sign::Negated, "bad", 0))]
    }
    check("clingo", "{ p(X) : d(X) }.", forbid, "{ p(X) : d(X), not bad(X) }.");
    check("clingo", "{ p(X); q(X) } :- d(X).", forbid, "{ p(X) : not bad(X); q(X) } :- d(X).");
    check("clingo", ":- d(X), #count { X : } > 0.", forbid, ":- d(X), #count { X : not bad(X) } > 0.");
    check("clingo", "p(X) ; q(X) :- d(X).", forbid, "p(X) : not bad(X) ; q(X) :- d(X).");
    // The comma would make `q(X)` part of the new condition.
    check("clingo", "p(X), q(X) :- d(X).", forbid, "p(X), q(X) :- d(X).");
}

#[test]
fn a_first_literal_brings_its_sign() {
    fn guard(rule: &Statement) -> Vec<RuleEdit<'_>> {
        vec![RuleEdit::Add(&rule.body, NewLiteral::Atom(Sign::Positive, Atom::new("on", [])))]
    }
    check("clingo", "{ a }. % any", guard, "{ a } :- on. % any");
    check("clingo", "{ a } :- .", guard, "{ a } :- on .");
}

#[test]
fn a_literal_is_removed_from_a_condition_or_replaced() {
    check(
        "clingo",
        "{ p(X) : e(X,Y), Y > 0 }.",
        |rule| vec![RuleEdit::Remove(rule.bodies().nth(1).unwrap(), 1)],
        "{ p(X) : e(X,_) }.",
    );
    fn order(rule: &Statement) -> Vec<RuleEdit<'_>> {
        vec![RuleEdit::Replace(
            &rule.body,
            1,
            NewLiteral::Test(Test::less(Order::Discrete, Term::Var(0), Term::Var(1))),
        )]
    }
    check("clingo", ":- e(X,Y), X != Y. % loops", order, ":- e(X,Y), X < Y. % loops");
    check("nemo", "p(?x) :- e(?x, ?y), ?x != ?y .", order, "p(?x) :- e(?x, ?y), ?x < ?y .");
}

#[test]
fn a_deleted_statement_leaves_its_comments() {
    check("clingo", "a.\np(X) :- % why\n  d(X).\n", |_| vec![RuleEdit::Delete], "a.\n% why\n");
}

/// Moves the last rule's first atom into a helper over its first variable.
#[track_caller]
fn split(dialect: &str, before: &str, after: Result<&str, NoHelper>) {
    let program = load(dialect, before);
    let editor = editor(&program);
    let helper = editor.helper(&program, "source", &[0], "Has an edge.");
    let (Ok(helper), Ok(after)) = (&helper, after) else { return assert_eq!(helper.err(), after.err()) };
    let body = &editor.statement().body;
    let moved = NewLiteral::Atom(Sign::Positive, body.positive_atoms().next().unwrap().meaning.clone());
    let edits = [
        RuleEdit::Declare(helper),
        RuleEdit::AddRule(NewRule::new(Some(helper.atom.clone()), vec![moved])),
        RuleEdit::Replace(body, 0, NewLiteral::Atom(Sign::Positive, helper.atom.clone())),
    ];
    assert_edits(dialect, &program, &edits, after);
}

#[test]
fn a_helper_gets_a_free_name_and_stands_above_the_rules_comment() {
    split(
        "clingo",
        "source(1). #show p/1.\r\n  % All of them.\r\n  p(X) :- e(X,_), d(X).",
        Ok(
            "source(1). #show p/1.\r\n  % Has an edge.\r\n  source_1(X) :- e(X,_).\r\n  % All of them.\r\n  p(X) :- source_1(X), d(X).",
        ),
    );
}

#[test]
fn a_helper_gets_its_types_in_souffle() {
    let declarations = ".type Node <: symbol\n.decl e(a:Node, b:Node)\n.decl p(a:Node)\n";
    split(
        "souffle",
        &format!("{declarations}p(x) :- e(x,_)."),
        Ok(&format!(
            "{declarations}// Has an edge.\n.decl source(x:Node)\nsource(x) :- e(x,_).\np(x) :- source(x)."
        )),
    );
    split("souffle", &format!("{declarations}p(x) :- e(y,_), x = y."), Err(NoHelper::UnknownType(0)));
}

#[test]
fn a_helper_stays_out_of_an_output_that_has_everything() {
    split(
        "clingo",
        "e(1,2).\np(X) :- e(X,_).",
        Ok("e(1,2).\n#show e/2.\n#show p/1.\n% Has an edge.\nsource(X) :- e(X,_).\np(X) :- source(X)."),
    );
    split("clingo", "p(X) :- e(X,_).", Err(NoHelper::UnknownInstance(filtering::Predicate::new("e", 2))));
    split(
        "nemo",
        "e(1,2) .\np(?x) :- e(?x,_) .",
        Ok("e(1,2) .\n@output p .\n% Has an edge.\nsource(?x) :- e(?x,_) .\np(?x) :- source(?x) ."),
    );
}
