use super::*;

struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Includes for Files<'_> {
    fn find(&mut self, _: FileId, name: &str, _: bool) -> Result<Source, String> {
        let index = self.0.iter().position(|(path, _)| *path == name).ok_or("not found")?;
        Ok(source(index + 1, self.0[index].1))
    }
}

fn source(file: usize, text: &str) -> Source {
    Source { file: file as FileId, text: text.into() }
}

fn run(text: &str, files: &[(&str, &str)]) -> Preprocessed {
    preprocess(&[source(0, text)], &[("GIVEN", "7")], &mut Files(files))
}

/// The blocks with single spaces, inactive ones in angle brackets.
fn shown(output: &Preprocessed) -> String {
    let mut starts = vec![0; output.units.len()];
    let show = |block: &Block| {
        let text =
            &output.units[block.unit].text[std::mem::replace(&mut starts[block.unit], block.end)..block.end];
        let text = without_continuations(text);
        let lines = text.lines().skip_while(|line| line.starts_with('#'));
        let text = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
        (!text.is_empty())
            .then(|| if output.branches[block.branch].active { text } else { format!("<{text}>") })
    };
    output.blocks.iter().filter_map(show).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let output = run(text, &[]);
    assert_eq!(output.faults, []);
    assert_eq!(shown(&output), expected);
}

#[track_caller]
fn check_fault(text: &str, files: &[(&str, &str)], expected: &str) {
    let faults = format!("{:?}", run(text, files).faults);
    assert!(faults.contains(expected), "{faults}");
}

fn doubts(text: &str) -> Vec<String> {
    let output = run(text, &[]);
    let all = output.units.iter().flat_map(|unit| &unit.replacements).filter_map(|call| call.doubt.as_ref());
    all.map(|doubt| match doubt {
        Doubt::Words(words) => words.iter().map(|word| &**word).collect::<Vec<_>>().join(" "),
        Doubt::Anything => "*".into(),
    })
    .collect()
}

#[test]
fn expands_macros() {
    check("#define N 5\np(N, \"N\", GIVEN). // N", "p( 5 , \"N\", 7 ). // N");
    check("#define COPY(a, b) b(x) :- \\\n a(x).\nCOPY\n(p, g.q) COPY", "g.q(x) :- p(x). COPY");
    check("#define F(a, ...) a(__VA_ARGS__)\nF(p, 1, (2, 3)) F(q)", "p(1, (2, 3)) q()");
    check("#define F(x) x\n#define G F\nG(G)(1)", "F (1)");
    check("#define A B\n#define B A b\nA", "A b");
    check("#define N 5\n#undef N\nN 1.GIVEN", "N 1.GIVEN");
}

#[test]
fn quotes_and_pastes() {
    check("#define S(x) #x\n#define T(x) S(x)\n#define N 5\nS(a  \"\\n\" N) T(N)", r#""a \"\\n\" N" "5""#);
    check("#define P(a, b, c) a ## b ## c\n#define pq r\nP(p, , q) P(, , x) P(, , ) P(1, 2, u)", "r x 12u");
}

#[test]
fn joins_continued_lines() {
    check("pa\\\nth(\"a\\\r\nb\", \\\n 1).", "path(\"ab\", 1).");
    check("#define LONG 1\nLO\\\nNG", "1");
}

#[test]
fn a_directive_starts_its_line() {
    check(
        "/* a */ #define A 1\n/*\n#define B 2\n*/ A B \"\n#define C 3\nC",
        "/* a */ /* #define B 2 */ 1 B \" 3",
    );
}

#[test]
fn reads_every_branch_that_a_macro_could_select() {
    check("#ifdef A\na\n#elif GIVEN > 5\nb\n#else\nc\n#endif\nd", "<a> b <c> d");
    check("#if 0\na\n#if X\n#bad\n#endif\n#elif (1 ? 2 : 3) * 4 == 0x10 >> 1\nb\n#else\nc\n#endif", "b");
    check("#define A\n#if !defined(A)\na\n#else\nb\n#endif", "b");
    check("#ifdef A\n#define N 1\nN\n#else\nN\n#endif", "<1> N");
    check("#ifdef A\n#include \"missing\"\n#error no\n#endif\na", "a");
}

#[test]
fn knows_which_constants_can_change() {
    let output = run(
        "#ifndef A\n#define A 1\n#endif\n#ifndef X\n#define B 2\n#endif\n#define C 3\n#define F (A + C)\nA B C F",
        &[],
    );
    let uses = output.units[0].replacements.iter().flat_map(|call| &call.constants);
    let uses: Vec<_> =
        uses.map(|(_, used)| (used.names.join(" "), used.settled, used.always_defined)).collect();
    let expected = [("A", false, true), ("B", false, false), ("C", true, true), ("F A C", false, true)];
    assert_eq!(uses, expected.map(|(names, settled, defined)| (names.to_string(), settled, defined)));
}

#[test]
fn doubts_a_macro_that_differs_between_branches() {
    assert_eq!(doubts("#ifdef A\n#define R p\n#else\n#define R q\n#endif\nR(x)"), ["R p q"]);
    assert_eq!(
        doubts("#ifdef A\n#define LOG(r) log(x) :- r(x).\n#else\n#define LOG(r)\n#endif\nLOG(p)"),
        ["LOG log p r x"]
    );
    assert_eq!(doubts("#define P(a) r ## a\n#define Q(a) P(a)\nQ(GIVEN)"), ["*"]);
    assert!(doubts("#define R p\nR(GIVEN)").is_empty());
}

#[test]
fn includes_guarded_files_once() {
    let files =
        [("a", "#ifndef A\n#define A\n#include \"b\"\na\n#endif"), ("b", "#pragma once\n#include <a>\nb")];
    let output = run("#include \"a\"\n#define B \"b\"\n#include B\n#include \"a\"\nc", &files);
    assert_eq!((shown(&output).as_str(), output.faults.len(), output.branches.len()), ("b a c", 0, 1));
}

#[test]
fn maps_back_to_the_source() {
    let text = "#define F(a) a(body)\nbefore F(argument) af\\\nter end";
    let output = run(text, &[]);
    let unit = &output.units[0];
    let origin = |word: &str| {
        let start = unit.text.rfind(word).unwrap();
        let range = start..start + word.len();
        let span = unit.origin(&range).map_or_else(|| unit.covering(&range), Location::span);
        (&text[span], unit.is_inside_expansion(start))
    };
    assert_eq!(origin("before"), ("before", false));
    assert_eq!(origin("argument"), ("argument", false));
    assert_eq!(origin("body"), ("body", true));
    assert_eq!(origin("(body)"), ("F(argument)", true));
    assert_eq!(origin("after"), ("af\\\nter", false));
    assert_eq!(origin("end"), ("end", false));
}

#[test]
fn borrows_text_without_macros() {
    let text = format!("#define N 1\n{}#undef N\n{}", "e(1, 2).\n".repeat(9000), "e(\"#\").\n".repeat(9000));
    let unit = &run(&text, &[]).units[0];
    assert!(Arc::ptr_eq(&unit.text, &unit.source.text));
    assert!(run(&(text + "p(N, GIVEN)."), &[]).units[0].text.ends_with("p(N,  7 )."));
}

#[test]
fn names_the_fault() {
    check_fault("#define F(a) a\nF(1, 2)", &[], "takes 1 argument, not 2");
    check_fault("#define F(a) a\nF(1\n#define G\n)", &[], "expected `)`");
    check_fault("#if 1 +\n#endif", &[], "expected a condition");
    check_fault("#if A\n", &[], "expected an `#endif`");
    check_fault("#else\n", &[], "has no `#if`");
    check_fault("#inclde \"a\"\n", &[], "is not a directive");
    check_fault("#include \"a\"\n", &[], "MissingInclude");
    check_fault("#ifndef A\n#error set A\n#endif", &[], "Error { always: false }");
}

#[test]
fn stops_at_each_limit() {
    let doubling: String =
        (0..40).map(|level| format!("#define A{} A{level} A{level}\n", level + 1)).collect();
    check_fault(&format!("#define A0 p(1).\n{doubling}A40"), &[], "more than 1 MiB");
    check_fault(&format!("#define A0\n{doubling}A40"), &[], "more than 1 MiB");
    assert!(doubts(&format!("#define A0 p(1).\n{doubling}A40"))[0].ends_with(" p"));
    let nested = |depth: usize| format!("{}x{}", "F(".repeat(depth), ")".repeat(depth));
    check_fault(&format!("#define G(a) a ## a\n#define F(a) G(a)\n{}", nested(40)), &[], "more than 1 MiB");
    check_fault(&format!("#define F(a) a\n{}", nested(200)), &[], "nest more than 100");
    check_fault(&format!("#if {}1\n#endif", "(".repeat(100_000)), &[], "nests more than 100");
    check_fault(&"#if A\n".repeat(2000), &[], "nest more than 1000");
    check_fault("#include \"a\"", &[("a", "#include \"a\"\n#include \"a\"")], "includes itself");
    check_fault(&"#include \"a\"\n".repeat(10_001), &[("a", "")], "more than 10000 includes");
}
