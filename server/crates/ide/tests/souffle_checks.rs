//! What Soufflé refuses or warns of in types, declarations and rules. Each verdict here is that of Soufflé 2.5.

mod support;

use ide::Severity;
use support::Fixture;

const TYPES: &str = "\
.type City <: symbol
.type Town <: symbol
.type Place = City | Town
.type Pair = [n:number, s:symbol]
.type Shape = Dot {} | Box {side:unsigned}
.decl n(v:number) .decl u(v:unsigned) .decl f(v:float) .decl s(v:symbol)
.decl city(v:City) .decl town(v:Town) .decl place(v:Place) .decl pair(v:Pair) .decl shape(v:Shape)
.input n, u, f, s, city, town, place, pair, shape
.functor half(x:number):number
.decl out(v:number)
.output out
out(0).
";

fn faults(text: &str) -> Vec<ide::Reported> {
    let fixture = Fixture::new("main.dl", &format!("{TYPES}{text}"));
    let all = fixture.model.members().flat_map(|file| ide::reported(&fixture.model, file, None));
    all.filter(|it| it.severity == Severity::Error || (it.name.is_some() && is_souffle(it.id()))).collect()
}

fn is_souffle(id: &str) -> bool {
    ["suspect-plan", "empty-relation", "incomplete-lattice", "deprecated-syntax", "repeated-singleton"]
        .contains(&id)
}

/// Each is `code: the text that it marks`.
#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let show = |it: &ide::Reported| format!("{}: {}", it.id(), &it.text[it.span.clone()]);
    assert_eq!(faults(text).iter().map(show).collect::<Vec<_>>(), expected, "{text}");
}

#[track_caller]
fn check_message(text: &str, expected: &str) {
    assert_eq!(faults(text).iter().map(|it| it.message.as_str()).collect::<Vec<_>>(), [expected]);
}

#[track_caller]
fn check_hover(text: &str, expected: &str) {
    let fixture = Fixture::new("main.dl", &format!("{TYPES}{text}"));
    let hover = ide::hover(&fixture.model, fixture.file, fixture.offset, &|_| None).unwrap();
    assert!(hover.markdown.contains(expected), "{}", hover.markdown);
}

#[test]
fn a_message_names_both_types_and_their_sources() {
    check_message("s(7).", "`7` is a number, but argument `v` of `s` has type `symbol`");
    check_message(
        "n(x) :- city(x).",
        "`x` has no possible type: argument `v` of `n` has type `number`, but argument `v` of `city` has type `City`",
    );
    check_message(
        "city(x) :- place(x).",
        "the type of `x` is no subtype of the declared one: argument `v` of `place` has type `Place`, \
         but argument `v` of `city` has type `City`",
    );
    check_message(
        "s(substr(x, 0, y)) :- s(x), f(y).",
        "`substr` takes a `symbol` and two numbers, and gives a `symbol`, but \
         argument `v` of `f` has type `float`",
    );
    check_message("pair([1, 2]).", "`2` is a number, but field 2 of `Pair` has type `symbol`");
}

#[test]
fn a_fault_of_types_says_that_hints_are_missing() {
    for text in ["n(x) :- s(x).", ".decl p(x:string)\n.input p"] {
        assert!(faults(text)[0].related.iter().any(|related| related.message.contains("no hints")));
    }
}

#[test]
fn constants_fit_any_subtype_of_their_sort() {
    check(
        "city(\"a\"). place(\"b\"). u(1). f(1). f(-2.5). n(-3). n(0x1f). u(4u). pair(nil). shape($Dot()).",
        &[],
    );
    check("n(1).\nn(\"a\").\nn(2).\nn(1.5).", &["type-mismatch: \"a\"", "type-mismatch: 1.5"]);
    check("u(-1).", &["type-mismatch: -1"]);
    check("n(99999999999999999999).", &["type-mismatch: 99999999999999999999"]);
    check("n(nil).", &["type-mismatch: nil"]);
}

#[test]
fn a_body_narrows_and_a_head_or_negation_does_not() {
    check("city(x) :- place(x), city(x). place(x) :- city(x). city(x) :- city(x), !town(x).", &[]);
    check("out(1) :- city(x), town(x).", &["type-mismatch: x"]);
    check("place(x) :- city(x) ; town(x).", &[]);
    check("city(x) :- city(x) ; town(x).", &["not-a-subtype: x"]);
    check(".pragma \"legacy\"\ncity(x) :- s(x).", &[]);
}

#[test]
fn records_branches_and_functors_have_their_declared_parts() {
    check("n(a) :- pair([a, _]). u(a) :- shape($Box(a)). n(@half(x)) :- n(x).", &[]);
    check("out(a) :- n(b), r = [b, 1], r = [a, c].", &[]);
    check("pair([1]).", &["type-mismatch: [1]"]);
    check("shape($Box(1, 2)).", &["type-mismatch: $Box(1, 2)"]);
    check("shape($Ball(1)).", &["undeclared-name: Ball"]);
    check("n(@half(\"a\")).", &["type-mismatch: \"a\""]);
    check("n(@third(1)).", &["undeclared-name: third"]);
    check("out(1) :- pair(a), pair(b), a < b.", &["type-mismatch: a"]);
}

#[test]
fn operators_take_one_sort_and_no_union() {
    check(
        "city(cat(x, \"a\")) :- town(x). f(x / 2) :- f(x). n(ord(x)) :- pair(x). city(as(x, City)) :- s(x).",
        &[],
    );
    check("f(x % 2) :- f(x).", &["type-mismatch: x % 2"]);
    check("s(x + \"a\") :- place(x).", &["type-mismatch: x + \"a\""]);
    check("n(strlen(\"a\", \"b\")).", &["type-mismatch: strlen(\"a\", \"b\")"]);
}

#[test]
fn an_aggregate_has_variables_of_its_own() {
    check(
        "out(a + b) :- a = count : { s(x) }, b = count : { n(x) }. out(1) :- s(x), 2.5 = max x : { f(x) }.",
        &[],
    );
    check("out(a) :- s(x), a = count : { n(x) }.", &["type-mismatch: x"]);
    check("f(m) :- m = mean x : { n(x) }.", &["type-mismatch: x"]);
    check("out(a) :- a = count : { n(_) ; s(_) }.", &["invalid-rule: count : { n(_) ; s(_) }"]);
    check(
        "out(1) :- n(x), n(y), 0 = count : { n(x), x < y }, 1 = count : { n(y), y < x }.",
        &["invalid-rule: count : { n(y), y < x }"],
    );
}

#[test]
fn a_component_is_checked_in_each_instance() {
    let component = ".comp C<T> { .decl r(v:T)\nr(1). }\n.init a = C<number>\n";
    check(component, &[]);
    check(&format!("{component}.init b = C<City>"), &["type-mismatch: 1"]);
    check(&format!("{component}.init b = C<Nowhere>"), &["undeclared-name: T"]);
    check(&format!("{component}.init b = C"), &["undeclared-name: T", "invalid-declaration: C"]);
    check(".comp D { .decl r(v:Nowhere)\nr(\"a\" + 1).\n.output r }", &[]);
    check(".comp D : D {}", &["invalid-declaration: D"]);
    check(".comp D { .init i = Nothing }", &["undeclared-name: Nothing"]);
    check(".comp B { .decl r() }\n.comp D : B { .override r }", &["invalid-declaration: r"]);
    check(".comp B { .decl r() overridable }\n.comp D : B { .override r }", &[]);
}

#[test]
fn a_name_is_declared_once() {
    check(".decl n(v:number)", &["redefinition: n"]);
    check(".type City <: symbol", &["redefinition: City"]);
    check(".type Other = Dot {}", &["redefinition: Dot"]);
    check(".decl Town()\nTown().", &["redefinition: Town"]);
    check(".decl p(a:number, a:number)\n.input p", &["redefinition: a"]);
    check(".printsize n\n.printsize n", &["redefinition: n"]);
    let fixture = Fixture::new("main.dl", ".once\n.include \"main.dl\"\n.decl p()\np().");
    assert!(ide::reported(&fixture.model, 0, None).iter().all(|it| it.severity != Severity::Error));
}

#[test]
fn only_the_branch_at_hand_counts() {
    check("#ifdef A\n.decl p(v:number)\np(\"a\").\n#else\n.decl p(v:symbol)\np(\"a\").\n#endif", &[]);
    check("#define BAD(r) r(\"a\").\nBAD(n)", &["type-mismatch: BAD(n)"]);
    check(".decl p(v:number)\n#ifdef A\np(1).\n#endif", &[]);
}

#[test]
fn a_declaration_must_be_well_formed() {
    check(".type A <: B\n.type B <: A", &["invalid-declaration: A", "invalid-declaration: B"]);
    check(".type A = City | number", &["invalid-declaration: A"]);
    check(".type A <: Place", &["invalid-declaration: Place"]);
    check(".functor g(p:Pair):number", &["invalid-declaration: Pair"]);
    check(".decl p(a:City, b:Town) eqrel\n.input p", &["invalid-declaration: p"]);
    check(".decl p(a:number) btree brie\n.input p", &["invalid-declaration: p"]);
    check(".decl p(a:number) choice-domain b\n.input p", &["invalid-declaration: b"]);
    let fault = &faults(".decl p(a:int)\n.input p")[0];
    assert_eq!(fault.fixes[0].title, "Change to `number`");
}

#[test]
fn counters_subsumptions_and_inlining_have_their_limits() {
    check("n(autoinc()).", &["invalid-rule: autoinc()"]);
    check("n(autoinc()) :- out(_).\nout(x) :- n(x).", &["invalid-rule: autoinc()"]);
    check("out(autoinc()) :- n(_).", &[]);
    check("n(x) <= out(y) :- x < y.", &["invalid-rule: n"]);
    check("s(\"\\d\").", &["invalid-rule: \"\\d\""]);
    let inline = ".decl i(v:number) inline\ni(x) :- n(x), n(y), x < y.\n";
    check(&format!("{inline}out(x) :- i(x)."), &[]);
    check(&format!("{inline}out(x) :- n(x), !i(x)."), &["cannot-inline: i"]);
    check(&format!("{inline}out(c) :- c = count : i(_)."), &["cannot-inline: i"]);
    check(&format!("{inline}i(x) :- i(x - 1), n(x)."), &["cannot-inline: i"]);
    check(&format!("{inline}.output i"), &["cannot-inline: i"]);
}

#[test]
fn a_plan_orders_the_atoms_of_a_recursive_rule() {
    check("out(x) :- out(x + 1), n(x). .plan 0:(2,1)", &[]);
    check("out(x) :- out(x + 1), n(x). .plan 1:(2,1)", &["invalid-plan: 1:(2,1)"]);
    check("out(x) :- out(x + 1), n(x). .plan 0:(1)", &["invalid-plan: 0:(1)"]);
    check("out(x) :- n(x). .plan 0:(1)", &["invalid-plan: 0:(1)"]);
    check("n(x) :- out(x), x < 3. .plan 0:(1)", &["suspect-plan: 0:(1)"]);
}

#[test]
fn what_souffle_warns_of_is_no_error() {
    check(".decl p(v:number)", &["empty-relation: p"]);
    check(".decl p(v:number)\n.pragma \"suppress-warnings\" \"p\"", &[]);
    check(".type Old", &["deprecated-syntax: Old"]);
    check("out(1) :- n(_x), n(_x).", &["repeated-singleton: _x"]);
}

#[test]
fn valid_forms_are_read() {
    check(".decl/*c*/p(v:number)\n#if 'a' == 97 && '\\n' == 10 && '\"' == '\\x22'\np(1).\n#endif", &[]);
    check("#if 'a' == 98\n#else\nn(\"a\").\n#endif", &["type-mismatch: \"a\""]);
    check(".decl d = debug_delta(n)\nu(i) :- d(_, i).", &[]);
    let fixture =
        Fixture::new("main.dl", ".comp C {\n.decl i(x:number)\n.input i\n}\n.decl o()\n.output o\no().");
    assert!(ide::reported(&fixture.model, 0, None).iter().all(|it| it.severity > Severity::Warning));
}

#[test]
fn a_missing_include_may_hold_any_macro() {
    let rest = "#include \"rules.dl\"\n--- rules.dl\nRULES(a, +)\n.output n\nn(twice(1)).\nn(1 2).";
    check(&format!("#include \"gone.dl\"\n{rest}"), &["missing-include: \"gone.dl\"", "syntax: 2"]);
    assert_eq!(faults(rest).len(), 3);
}

#[test]
fn hover_gives_the_type_of_a_variable() {
    check_hover(
        "s(x$0) :- place(x), city(x).",
        "`x: City`\n\nThat is because argument `v` of `city` has type `City`.",
    );
    check_hover("out(c) :- s(x), c = sum x : { n($0x) }.", "`x: number`");
    check_hover("#define ONE 1\nout(ONE).\nout(ONE) :- pair([ONE, $0y]).", "`y: symbol`");
    check_hover("place($0x) :- city(x) ; town(x).", "`x` has one of 2 types");
    let component = ".comp C<T> { .decl r(v:T)\nr(x) :- r($0x). }\n.init a = C<Town>\n.init b = C<float>";
    check_hover(component, "- `Town`: argument `v` of `r` has type `Town`\n- `float`");
}
