//! Hover names what keeps a change out of a rule's text.

mod support;

use support::Fixture;

#[track_caller]
fn check(name: &str, text: &str, sentence: &str) {
    let fixture = Fixture::new(name, text);
    let hover = ide::hover(&fixture.model, fixture.file, fixture.offset, &|_| None).unwrap().markdown;
    assert!(hover.replace('\\', "").contains(sentence), "{hover}");
}

#[test]
fn in_clingo() {
    let check = |rules: &str, sentence| check("a.lp", &format!("{rules} #show out/1."), sentence);
    check("$0p(1..N) :- d(N). out(X) :- p(X), X < 3.", "because `1..N` stands for several values");
    check("$0p(X,@f(X)) :- d(X). out(Y) :- p(a,Y).", "could be called on other values of `X`");
    check("$0p(S,T) :- d(T), S = #sum { X : d(X) }. out(S) :- p(S,S).", "could give `S` its value too early");
}

#[test]
fn in_souffle() {
    let declarations =
        ".decl e, p(x:number, y:number) .input e .decl s, out(x:number) .input s .output out\n";
    let check = |rules: &str, sentence| check("a.dl", &format!("{declarations}{rules}"), sentence);
    check(
        "$0p(x,y) :- e(x,y), 6/y > 1. out(y) :- p(1,y).",
        "gain `x = 1`, because it has a term that can abort the run",
    );
    check(
        "$0p(x,6/y) :- e(x,y). out(x) :- p(x,2).",
        "because `6/y` stands for several values or must not be evaluated again",
    );
    check(
        "$0p(x,y) :- e(x,y). p(x,z) :- p(x,y), e(y,z). .plan 0:(2,1)\nout(y) :- p(x,y), s(x).",
        "a plan depends",
    );
    check(
        "$0p(x,y) :- s(x), s(y), s(a), s(b), s(c), a+b < c. out(x) :- p(x,y), (x < 2 ; x > 7).",
        "stalls on copies with many atoms of `s`",
    );
    check(
        "$0p(x,y) :- e(x,y). out(__LINE__) :- s(_).",
        "cannot be removed, because the program can see its line numbers",
    );
}

#[test]
fn in_nemo() {
    check(
        "a.rls",
        "d(1). s(2). $0p(?x + 1) :- d(?x) . out(?x) :- p(?x), s(?x) . @output out .",
        "`s` would share no variable",
    );
}
