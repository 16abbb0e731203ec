//! A sample of a generated Soufflé program never hides one of its problems.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use rulesift_dialects::{Dialect, Request, Sample};

use self::one_file::OneFile;

#[expect(dead_code, reason = "these tests need the loader, and so do not call `load`")]
mod one_file;

const DECLARATIONS: &str = "\
.type Small <: number
.type Pair = [a: number, b: number]
.decl n, m(x: number, y: Small)
.decl s(x: symbol)
.decl f(x: float, y: Pair)
.decl flag()
.decl p(x: number)
.decl q(x: Small, y: symbol)
.input n, m, s, f, flag, p, q
.output p, q
";

fn request() -> Request {
    Request { entries: vec![Path::new("main").into()], ..Request::default() }
}

fn sample(request: &Request, text: &str) -> Option<Sample> {
    (Dialect::by_id("souffle").unwrap().new_loader)().sample(request, text)
}

/// The offset of each problem, and whether the sample would be conclusive with those.
fn problems(text: &str, sample: Option<&Sample>) -> (Vec<usize>, bool) {
    let (mut loader, files) = ((Dialect::by_id("souffle").unwrap().new_loader)(), OneFile(Arc::from(text)));
    let program = loader.load(&request(), &files);
    let findings = loader.findings(&program, &files);
    let file = &program.files[0];
    let whole =
        file.problems.iter().chain(findings.iter().map(|(_, it)| &it.problem)).map(|it| it.span.start);
    let in_pieces = file
        .pieces
        .iter()
        .flat_map(|it| it.piece.problems.iter().map(|problem| it.start + problem.span.start));
    (whole.chain(in_pieces).collect(), sample.is_some_and(|it| it.is_conclusive(&program, &findings)))
}

fn is_conclusive(text: &str) -> bool {
    sample(&request(), text).is_some_and(|sample| problems(&sample.text, Some(&sample)).1)
}

fn atom(random: &mut Rng, relations: &[(&str, usize)]) -> String {
    let (name, arity) = random.choice(relations).unwrap();
    let terms = ["x", "x", "x", "x", "y", "y", "y", "_", "_", "_z", "nil", "7", "4294967296", "\"a\""];
    let arity = arity + usize::from(random.u8(..50) == 0);
    let arguments: Vec<&str> = (0..arity).map(|_| random.choice(terms).unwrap()).collect();
    format!("{name}({})", arguments.join(", "))
}

fn rule(random: &mut Rng) -> String {
    let inputs = [("n", 2), ("n", 2), ("m", 2), ("s", 1), ("s", 1), ("f", 2), ("flag", 0), ("absent", 1)];
    let head = atom(random, &[("p", 1), ("p", 1), ("q", 2)]);
    let literal = |_| match random.u8(..8) {
        0 => format!("!{}", atom(random, &inputs)),
        1 => {
            let parts = [["x", "y"], ["=", "<"], ["7", "\"a\""]];
            parts.map(|choices| random.choice(choices).unwrap()).join(" ")
        }
        _ => atom(random, &inputs),
    };
    let length = 1 + head.len() % 3;
    format!("{head} :- {}.\n", (0..length).map(literal).collect::<Vec<_>>().join(", "))
}

#[test]
fn a_rule_with_a_problem_is_never_left_out() {
    let mut random = Rng::with_seed(1);
    let rules: Vec<String> = (0..6_000).map(|_| rule(&mut random)).collect();
    let (mut sound, mut faulty) = (Vec::new(), Vec::new());
    // One program reports only so many problems.
    for batch in rules.chunks(100) {
        let (offsets, _) = problems(&format!("{DECLARATIONS}{}", batch.concat()), None);
        let mut span = 0..DECLARATIONS.len();
        for rule in batch {
            span = span.end..span.end + rule.len();
            let is_faulty = offsets.iter().any(|offset| span.contains(offset));
            if is_faulty { &mut faulty } else { &mut sound }.push(rule.as_str());
        }
    }
    let program = format!("{DECLARATIONS}{}", sound.concat());
    let shortened = sample(&request(), &program).unwrap().text;
    assert!(sound.len() > 300 && shortened.lines().count() < sound.len(), "{}", sound.len());
    assert!(is_conclusive(&program));
    // The repeated line is always left out, so that there is a sample.
    let before = format!("{shortened}{}", "p(x) :- n(x, _).\n".repeat(3));
    // The short rules are those most likely to have no other new trait than their fault.
    faulty.sort_by_key(|rule| rule.len());
    for rule in &faulty[..1_000] {
        assert!(sample(&request(), &format!("{before}{rule}")).unwrap().text.ends_with(rule), "{rule}");
    }
}

#[test]
fn a_sample_is_conclusive_only_if_the_whole_program_has_no_other_problem() {
    let bulk = "p(x) :- n(x, _).\n".repeat(3);
    assert!(is_conclusive(&format!(".type Deprecated\n{DECLARATIONS}{bulk}")));
    let in_comment = format!("/*\n{}*/\n", "p(x) :- s(x).\n".repeat(2));
    for end in [
        "p(x) :- s(x).\n".to_owned(),
        "p(_x) :- n(_x, _).\n".to_owned(),
        ".type Deprecated\n".to_owned(),
        ".plan 0:(1,2)\n".to_owned(),
        format!("{in_comment}{bulk}p(x) :- s(x).\n"),
        format!("#define n s\n{bulk}"),
        "p(x) :- n(x, _), s(_z).\np(x) :- n(x, _), s(_z), s(_z).\n".to_owned(),
        // The last rule closes a cycle through negation, with a literal that has stood under another head.
        "flag() :- !p(1).\nq(1, \"a\") :- flag().\np(x) :- n(x, _), flag().\n".to_owned(),
    ] {
        let text = format!("{DECLARATIONS}{bulk}{end}");
        assert!(!problems(&text, None).0.is_empty() && !is_conclusive(&text), "{end}");
    }
}

#[test]
fn a_given_macro_rules_out_a_sample() {
    let text = format!("{DECLARATIONS}{}", "p(x) :- n(x, _).\n".repeat(3));
    assert!(sample(&request(), &text).is_some());
    assert!(sample(&Request { macros: vec!["x=y".to_owned()], ..request() }, &text).is_none());
}
