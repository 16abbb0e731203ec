//! Small edits of whole projects, which reach each thing that a loader keeps from one keystroke to the next.
//!
//! A project is written as for a fixture. A line lists its alternatives between `|` signs, the usual one first.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use ide::{Plan, Subject, Workspace};

use crate::support::Fixture;

struct Line<'a> {
    file: Arc<Path>,
    alternatives: Vec<&'a str>,
    now: &'a str,
}

/// What an editor shows of the subject's file, the faults of all files, and the names that each word stands for.
fn describe(workspace: &mut Workspace, subject: &Subject) -> String {
    let model = workspace.analyze(subject, &|| false).unwrap();
    let of_file = |file| {
        let hints = ide::inlay_hints(&model, file, 0..model.text(file).len(), 200).into_iter();
        let hints: Vec<_> = hints.map(|hint| (hint.offset, hint.label)).collect();
        let diagnostics = ide::reported(&model, file, None).into_iter().map(|it| it.diagnostic);
        let diagnostics: Vec<_> = diagnostics.map(|it| (it.span, it.message, it.related)).collect();
        let tokens = ide::semantic_tokens(&model, file, 0..model.text(file).len());
        format!("{hints:?}\n{diagnostics:?}\n{tokens:?}\n")
    };
    model.members().map(of_file).chain([format!("{:?}", ide::filters(&model))]).collect()
}

fn rewritten(workspace: &mut Workspace, subject: &Subject) -> Option<Vec<String>> {
    let change = workspace.rewrite(subject, &Plan::default(), &|| false).ok()?;
    Some(change.files.iter().map(|file| file.after()).collect())
}

/// Changes one line at a time, and compares each state with a workspace that has seen no other.
fn check(name: &str, project: &str, edits: usize) {
    let headers = project.lines().filter(|line| line.starts_with("--- "));
    let Fixture { mut workspace, subject, folder, .. } =
        Fixture::new(name, &headers.map(|line| format!("{line}\n")).collect::<String>());
    let (mut file, mut lines) = (subject.files[0].clone(), Vec::new());
    for line in project.lines() {
        match line.strip_prefix("--- ") {
            Some(name) => file = Workspace::name_of(&folder.path().join(name)),
            None => {
                let alternatives: Vec<&str> = line.split('|').map(str::trim).collect();
                lines.push(Line { file: file.clone(), now: alternatives[0], alternatives });
            }
        }
    }
    let text = |lines: &[Line], file: &Path| -> Arc<str> {
        lines
            .iter()
            .filter(|line| *line.file == *file)
            .map(|line| format!("{}\n", line.now))
            .collect::<String>()
            .into()
    };
    let files: BTreeSet<Arc<Path>> = lines.iter().map(|line| line.file.clone()).collect();
    files.iter().for_each(|file| workspace.set_text(file.clone(), text(&lines, file)));

    let (mut random, mut seen) = (fastrand::Rng::with_seed(7), BTreeSet::new());
    for _ in 0..edits {
        // An unusual line is soon put right, so that most states have few errors.
        let unusual: Vec<usize> =
            (0..lines.len()).filter(|at| lines[*at].now != lines[*at].alternatives[0]).collect();
        let mends = random.usize(..5) < unusual.len();
        let at = if mends { unusual[random.usize(..unusual.len())] } else { random.usize(..lines.len()) };
        let line = &mut lines[at];
        let other = line.alternatives[if mends { 0 } else { random.usize(..line.alternatives.len()) }];
        let is_cut = !mends && random.u8(..8) == 0 && !line.file.ends_with(ide::CONFIG_FILE);
        line.now = if is_cut { &other[..random.usize(..=other.len())] } else { other };
        workspace.set_text(lines[at].file.clone(), text(&lines, &lines[at].file));

        let mut fresh = Workspace::default();
        files.iter().for_each(|file| fresh.set_text(file.clone(), text(&lines, file)));
        let state: Vec<&str> = lines.iter().map(|line| line.now).collect();
        let edited = describe(&mut workspace, &subject);
        assert_eq!(edited, describe(&mut fresh, &subject), "{}", state.join("\n"));
        // A rewrite has the same loader read other texts in between.
        if random.u8(..10) == 0 {
            assert_eq!(
                rewritten(&mut workspace, &subject),
                rewritten(&mut fresh, &subject),
                "{}",
                state.join("\n")
            );
        }
        seen.insert(edited);
    }
    assert!(seen.len() > edits / 10, "{}", seen.len());
}

/// `good` reaches the rules for `p` and `q` as a filter, though they do not name it.
#[test]
fn souffle_declarations() {
    let project = "\
.type Id <: number | .type Id <: symbol | .type Id = number
.decl n(x: number) .input n | .decl n(x: Id) .input n
.decl good(x: number) | .decl good(x: symbol) | .decl good(x: Id) | .decl good(x: number, y: number) |
.input good | good(1). good(2). | good(x) :- n(x). |
.decl fine(x: number) .input fine | .decl fine(x: float) .input fine |
.decl p(x: number) | .decl p(x: number) inline | .decl p(x: unsigned) | .decl p(x: number) choice-domain x
.decl q(x: number) | .decl q(y: number) |
.decl out(x: number) .output out | .decl out(x: number)
.functor f(x: number): number | .functor f(x: number): number stateful |
| .decl extra(x: number) | .decl more(x: symbol) .input more
p(x) :- n(x). | p(@f(x)) :- n(x). | p(x) :- n(x), !q(x). | p(x + 1) :- p(x), n(x).
q(x) :- p(x). | q(x) :- p(x), x != 0x10. | q(10 / x) :- q(x), p(x).
out(x) :- q(x), good(x). | out(x) :- q(x), fine(x). | out(x) :- q(x), x < 5. | out(x) :- q(x), !good(x).";
    check("main.dl", project, 400);
}

/// The derived `start`, a column of `ask` and the bound in `limit` reach the rules for `path` as filters.
#[test]
fn souffle_declarations_of_derived_filters() {
    let project = "\
.decl e(x: number, y: number) .input e .decl out(y: number) .output out
.decl path(x: number, y: number, n: number)
.decl start(x: number) | .decl start(x: symbol) | .decl start(x: float) |
.decl ask(k: number, x: number) .input ask | .decl ask(k: number, x: symbol) .input ask
.decl limit(n: number) limit(9). | .decl limit(n: float) limit(9). | .decl limit(n: unsigned) limit(9).
start(x) :- ask(1, x). | start(1). start(x) :- ask(2, x).
path(x, y, 0) :- e(x, y).
path(x, z, n + 1) :- path(x, y, n), e(y, z). | path(x, z, n + 2) :- path(x, y, n), e(y, z).
out(y) :- start(x), path(x, y, n), limit(l), n <= l. | out(y) :- ask(_, x), path(x, y, n), n < 5.";
    check("main.dl", project, 120);
}

/// The axiom makes `fine` a filter, though no rule reads it.
#[test]
fn souffle_axioms() {
    let project = "\
.decl n(x: number) .input n .decl pair(x: number, y: number) .input pair
.decl fine(x: number) .input fine | .decl fine(x: symbol) .input fine | .decl fine(x: float) .input fine
.decl p(x: number) .decl out(x: number) .output out
p(x) :- n(x). | p(x) :- n(x), x > 0.
out(y) :- p(x), n(y), pair(x, y). | out(y) :- p(x), n(y), pair(x, y), x < 7.
--- rulesift.toml
axioms = [\"fine(X) :- pair(X, Y).\"] | | # none";
    check("main.dl", project, 60);
}

#[test]
fn souffle_components() {
    let project = "\
.decl n(x: number) .input n
.decl good(x: number) .input good | .decl good(x: symbol) .input good |
.comp Base<T> { | .comp Other<T> {
.decl p(x: T) overridable | .decl p(x: T) | .decl p(x: symbol)
| .decl good(x: T) | .decl n(x: T) .input n
p(x) :- n(x). | p(x) :- n(x), x > 2. | p(1). p(2).
}
.comp Heir : Base<number> { | .comp Heir {
| .override p | p(x) :- good(x).
}
.init a = Base<number> | .init a = Heir |
| .init b = Heir | .init b = Base<number>
.decl out(x: number) .output out
out(x) :- a.p(x), good(x). | out(x) :- a.p(x), x < 9. | out(x) :- a.p(x), b.p(x), good(x).";
    check("main.dl", project, 250);
}

#[test]
fn souffle_macros_and_includes() {
    let project = "\
#define LIMIT 5 | #define LIMIT 6 + 1 |
#define BOTH(r) .decl r(x: number) r(x) :- p(x). | #define BOTH(r) .decl r(x: number) r(x) :- p(x), x > 1.
#include \"library.dl\" | .include \"library.dl\" | #include \"missing.dl\"
| #include \"library.dl\" | // a comment | /* an open comment
BOTH(q) | BOTH(q) BOTH(r) | .decl q(x: number) q(x) :- p(x).
#ifdef FAST | #if 1 | #if 0
q(x) :- good(x). | q(x) :- | #define LIMIT 9
#endif
.decl out(x: number) .output out
out(x) :- q(x), x < LIMIT. | out(x) :- q(x), good(x). | out(x) :- q(x), x < __LINE__. | out(ord(x)) :- q(x).
--- library.dl
#pragma once | .once |
.decl n(x: number) .input n | .decl n(x: number) n(1). n(2).
.decl good(x: number) .input good | .decl good(x: symbol) .input good
.decl p(x: number)
p(x) :- n(x). | p(x) :- n(x), x != LIMIT. | p(x) :- n(x), !p(x).
--- other.dl
| #include \"library.dl\" | #include \"library.dl\"
| .decl far(x: number) .output far far(x) :- p(x), x > 7. | .decl far(x: number) .output far far(x) :- p(x), good(x).";
    check("main.dl", project, 400);
}

#[test]
fn nemo_prefixes_and_imports() {
    let project = "\
@prefix ex: <http://e/> . | @prefix ex: <http://f/> . | @base <http://e/> . |
@parameter $k = 5 . |
@import n :- csv { resource = \"n.csv\", format = (int, int) } . | @import n :- csv { resource = \"n.csv\" } . |
| n(1, 2) . | n(1, 3) . n(4, 5) . | n(1) . | ex:good(1) .
p(?x) :- n(?x, ?y) . | p(?x) :- n(?x, ?y), ?y > 3 . | p(?x) :- n(?x, ?y), ?y > 4 . | p(?x) :- n(?x, ?x) .
| p(?y) :- n(?x, ?y) . | p(!z) :- q(?x) . | p(?x) :- n(?x, 1), ~q(?x) .
q(?x) :- p(?x) . | q(?x) :- p(?x), ?x != 1.50 . | q(?x) :- p(?x), ?x != 1.5 . | % a comment
out(?x) :- q(?x), ex:good(?x) . | out(?x) :- q(?x), <http://e/good>(?x) . | out(?x) :- q(?x), ?x < $k .
@export out :- csv {} . | @export out :- csv { limit = 3 } . | @output out . | @output out, q . |";
    check("main.rls", project, 400);
}

#[test]
fn clingo_constants_and_neighbours() {
    let project = "\
| % a comment | #const j = k.
#const k = 5. | #const k = 7. | #const k = @f(). |
#include \"library.lp\". | #include \"missing.lp\". |
| #program step(k). | #program base.
q(X) :- p(X). | q(X) :- p(X), X > 1. | q(X) :- p(X), X > 2. | { q(X) } :- p(X).
out(X) :- q(X), X < k. | out(X) :- q(X), X < j. | out(X) :- q(X), X = a. | out(X) :- q(X), good(X).
#show out/1. | #show q/1. |
--- library.lp
| #const a = 3. | % a comment
p(X) :- n(X). | p(X) :- n(X), X != k. | p(X) :- n(X), X != 0.
--- instance.lp
n(1..k). | n(1..900). | n(1). n(2). | #const a = 1.
| good(X) :- m(X). | good(X) :- m(X), X > 1. | { good(1) }. | p(X) :- m(X).
--- elsewhere/reader.lp
| % a comment
| :- q(3). | :- q(4). | far(X) :- p(X). #show far/1.";
    check("main.lp", project, 300);
}
