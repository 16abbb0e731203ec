//! The index of names that Soufflé programs fill.

mod one_file;

use rulesift_dialects::Name;

/// Writes what each name means after it, variables aside.
#[track_caller]
fn check(annotated: &str) {
    let text: String = annotated.split(['«', '»']).step_by(2).collect();
    let program = one_file::load("souffle", &text);
    let (file, mut actual) = (&program.files[0], text.clone());
    for placed in file.pieces.iter().rev() {
        for symbol in program.detail(file, placed).symbols.iter().rev() {
            let meaning = match symbol.name {
                Name::Predicate(predicate) => format!("{:?} {predicate}", symbol.usage),
                Name::Type(name) => format!("type {name}"),
                Name::Component(name) => format!("component {name}"),
                Name::Instance(name) => format!("instance {name}"),
                Name::Macro(name) => format!("macro {name}"),
                Name::Function(name) => format!("function {name}"),
                _ => continue,
            };
            actual.insert_str(placed.start + symbol.span.end, &format!("«{meaning}»"));
        }
    }
    assert_eq!(actual, annotated);
}

#[test]
fn relations_types_and_functions() {
    check(
        ".type S«type S» = A«function A» { s:S«type S» }
        .functor f«function f»(number):S«type S»
        .decl p«Declares p/1», q«Declares q/1»(x:number) .output p«Lists p/1»
        q«Fact q/1»(1). q«Fact q/1»(2).
        p«Defines p/1»(x) :- !q«Reads q/1»(x), @f«function f»(x) = $A«function A»(as(y, S«type S»)).",
    );
}

#[test]
fn a_name_in_a_component_has_a_meaning_for_each_instance() {
    check(
        ".comp C«component C»<T> { .decl p«Declares g.p/1»«Declares h.p/1»(x:T) p«Fact g.p/1»«Fact h.p/1»(1). }
        .init g«instance g» = C«component C»<number> .init h«instance h» = C«component C»<N«type N»>
        .output g«instance g».p«Lists g.p/1»
        h«instance h».p«Fact h.p/1»(2).",
    );
}

#[test]
fn a_name_from_a_macro_is_found_where_it_is_written() {
    check(
        "#define N«macro N» 1
        #define FILL«macro FILL»(r) r(N«macro N») :- d«Reads d/1»(_). r(2).
        .decl d«Declares d/1», p«Declares p/1»(x:number)
        #ifdef FILL«macro FILL»
        FILL«macro FILL»(p«Defines p/1»«Fact p/1»)
        #endif",
    );
}
