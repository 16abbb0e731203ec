use ide::{Reader, Sites};

use crate::{fixture, marked, nemo, souffle, unmarked, with_texts};

#[track_caller]
fn leads_to(find: impl Fn(&mut Reader, usize, usize) -> Vec<Sites>, text: &str) {
    let mut at = fixture(&unmarked(text));
    let sites = find(&mut at.workspace.reader(&at.subject, at.model.clone()), at.file, at.offset);
    let found = with_texts(
        &unmarked(text),
        sites.iter().map(|sites| (&*sites.path, marked(&sites.text, &sites.spans))),
    );
    assert_eq!(found, text.replace("$0", ""));
}

#[track_caller]
fn definition(text: &str) {
    leads_to(ide::definition, text);
}

#[track_caller]
fn references(text: &str) {
    leads_to(|reader, file, offset| ide::references(reader, file, offset, true), text);
}

#[test]
fn definition_is_each_rule_and_the_first_fact() {
    definition("«p»(1). p(2). p(1,2).\n«p»(X) :- q(X). { «p»(X) } :- q(X).\n:- $0p(3).");
    definition("a :- $0input(1).");
    definition("% $0p\np.");
    definition(&nemo("@import «e» :- csv{} .\n«e»(1, 2) .\np(?x) :- $0e(?x, _) ."));
}

#[test]
fn definition_crosses_files() {
    definition("#include \"lib.lp\".\na :- p$0(1).\n--- lib.lp\n«p»(X) :- q(X).\n");
    definition("#include \"li$0b.lp\".\n--- lib.lp\n«»p.\n");
    definition("a :- $0e(1).\n--- one.lp\n«e»(1). e(2).\n--- two.lp\n«e»(3).\n");
    definition("a :- $0r(1).\n--- library.lp\n«r»(X) :- e(X).\n--- unrelated.lp\nr(X,X) :- e(X).\n");
    definition(&souffle("#include \"li$0b.dl\"\n--- lib.dl\n«».decl p()\n"));
}

/// The files that definition leads to, by their paths from the program's folder.
#[track_caller]
fn opens(text: &str, expected: &[&str]) {
    let mut at = fixture(text);
    let sites = ide::definition(&mut at.workspace.reader(&at.subject, at.model.clone()), at.file, at.offset);
    let folder = at.subject.files[0].parent().unwrap();
    let found: Vec<_> = sites.iter().map(|sites| sites.path.strip_prefix(folder).unwrap()).collect();
    assert_eq!(found, expected.iter().map(std::path::Path::new).collect::<Vec<_>>());
}

#[test]
fn definition_in_an_input_directive_is_its_data_file() {
    let with =
        |directive: &str, files: &str| souffle(&format!(".decl e, f(x: number)\n{directive}\n{files}"));
    let both = "--- e.facts\n--- f.facts\n--- other/e.facts\n";
    opens(&with(".input $0e, f", both), &["e.facts"]);
    opens(&with(".input e, f$0\n.output e", both), &["f.facts"]);
    opens(&with(".in$0put e, f", both), &["e.facts", "f.facts"]);
    opens(&with(r#".input e(IO=file, filename="da$0ta/e.tsv")"#, "--- data/e.tsv\n"), &["data/e.tsv"]);
    let two = "--- large/e.facts\n--- small/e.facts\n";
    opens(&with(".input $0e", two), &["large/e.facts", "small/e.facts"]);
    opens(&with(".input $0e", &format!("{two}--- rulesift.toml\nfacts = 'small'\n")), &["small/e.facts"]);
    opens(
        &souffle(".comp C { .decl e(x: number)\n.input $0e }\n.init c = C\n--- c.e.facts\n"),
        &["c.e.facts"],
    );

    for directive in
        [".input $0e(IO=stdin)", ".output $0e", ".input e\nf(x) :- $0e(x).", r#".input $0e(filename="gone")"#]
    {
        opens(&with(directive, both), &["main.dl"]);
    }
    leads_to(ide::declaration, &souffle(".decl «e»()\n.input $0e\n--- e.facts\n"));
}

#[test]
fn definition_in_an_import_is_its_data_file() {
    let with = |directive: &str| nemo(&format!("{directive}\n--- e.csv\n--- data/e.ttl\n"));
    opens(&with("@import $0e :- csv{} ."), &["e.csv"]);
    opens(&with(r#"@import $0e :- turtle{resource = "data/e.ttl"} ."#), &["data/e.ttl"]);
    opens(&with(r#"@import e :- turtle{limit = 1, resource = "data/$0e.ttl"} ."#), &["data/e.ttl"]);
    opens(&with(r#"@import e :- csv{resource = "data$0"} ."#), &[]);
    opens(&with("@export $0e :- csv{} . e(1) ."), &["main.rls"]);
    opens(&with(r#"@prefix ex: <http://e/> . @import e$0x:p :- csv{resource = "e.csv"} ."#), &["main.rls"]);
}

#[test]
fn definition_of_other_names() {
    definition("#const «n» = 3.\np(1..$0n).");
    definition("p($0X) :- not q(X), X < 3, r(«X»), s(X).");
    definition(&souffle(".type «T» <: number\n.decl p(x: $0T)\n"));
    definition(&souffle(".comp «C» { .decl p() }\n.init c = $0C\n"));
    definition(&souffle(".comp C { .decl «p»() }\n.init c = C\n.output c.$0p\n"));
    definition(&souffle(".comp C { .decl p() }\n.init «c» = C\n.output $0c.p\n"));
    definition(&souffle("#define «N» 3\n.decl p(x: number)\np(x) :- x = $0N.\n"));
    definition(&souffle(".type T = «A» {x: number} | B {}\n.decl p(x: T)\np($$0A(1)).\n"));
    definition(&nemo("@prefix «ex»: <http://e/> .\ne$0x:p(1) ."));
    definition(&nemo("@parameter «$n» = 1 .\np(?x) :- q(?x), ?x < $$0n ."));
}

#[test]
fn declaration_leaves_the_rules_out() {
    definition(&souffle(".decl «p»()\n«p»() :- $0p().\n"));
    leads_to(ide::declaration, &souffle(".decl «p»()\np() :- $0p().\n"));
    leads_to(ide::declaration, "«p» :- $0p.");
}

#[test]
fn a_half_typed_statement_still_leads_somewhere() {
    definition("«p»(1). p(1,2).\nq(X) :- $0p(X), X <");
    references("«p»(1).\nq(X) :- $0«p»(X), , r.\nr :- «p»(2).");
    references("p(X) :- q(X).\nq($0«X») :- r(«X», ");
    definition(&souffle(".decl «p»(x: number)\n.decl q(x: number)\nq(x) :- $0p(x), \n"));
    definition(&nemo("«p»(1) .\nq(?x) :- $0p(?x, "));
}

#[test]
fn references_tell_arities_and_scopes_apart() {
    references("«p»(1). p(1,2). q(p). -p(2).\na :- $0«p»(X), not «p»(X+1). #show «p»/1.");
    references("a(X) :- b(X), #count { $0«Y» : c(X,«Y») } > 1, #sum { Y : d(Y) } > 2.\nb(Y) :- c(Y,Y).");
    references("#const «n» = 1. p(«n»). q(«n»()). n. r :- s($0«n»).");
    references(&nemo("@prefix ex: <http://e/> .\n«ex:$0p»(1) . «<http://e/p>»(2) .\n@output «ex:p» ."));
}

#[test]
fn references_reach_the_programs_that_share_a_file() {
    references("$0«e»(1).\n--- a.lp\na :- «e»(1).\n--- b.lp\nb :- «e»(2).\n");
    references("$0«p» :- e. a :- «p».\n--- other.lp\np :- f. b :- p.\n");
    references(&souffle(
        "#include \"h.dl\"\n$0«p»(1).\n--- h.dl\n.decl «p»(x: number)\n--- b.dl\n#include \"h.dl\"\n«p»(2).\n--- c.dl\n.decl p()\n",
    ));
}

#[test]
fn highlights_tell_writes_from_reads() {
    let at = fixture("p(1). p(X+1) :- $0p(X).");
    let highlights = ide::highlights(&at.model, at.file, at.offset);
    let found: Vec<_> =
        highlights.iter().map(|highlight| (highlight.span.start, highlight.is_write)).collect();
    assert_eq!(found, [(0, true), (6, true), (16, false)]);
}

#[test]
fn only_the_first_facts_are_listed_and_those_at_the_cursor() {
    let text = format!("{}$0e(0).", "e(1).\n".repeat(5000));
    let at = fixture(&text);
    let highlights = ide::highlights(&at.model, at.file, at.offset);
    assert!((1000..2000).contains(&highlights.len()));
    assert_eq!(highlights.last().unwrap().span.start, at.offset);
}

#[test]
fn calls_follow_the_dependency_graph() {
    let at = fixture("e(1).\n$0r(X) :- e(X).\nr(X) :- r(X), e(X), not f(X).\n{ s(X) } :- r(X).\n:- r(3).");
    let items = ide::call_items(&at.model, at.file, at.offset);
    let show = |calls: &[ide::Call]| -> Vec<String> {
        calls.iter().map(|call| format!("{} ×{}", call.item.name, call.spans.len())).collect()
    };
    let incoming = ide::incoming_calls(&at.model, &items[0].callable);
    assert_eq!(show(&incoming), ["r/1 ×1", "s/1 ×1", "constraint on line 5 ×1"]);
    assert_eq!(
        show(&ide::outgoing_calls(&at.model, &items[0].callable, Some(0))),
        ["e/1 ×2", "r/1 ×1", "f/1 ×1"]
    );
    assert_eq!(show(&ide::outgoing_calls(&at.model, &incoming[2].item.callable, Some(0))), ["r/1 ×1"]);
    assert_eq!(&at.model.text(0)[items[0].statement.clone()], "r(X) :- e(X).");
}

fn hover(text: &str) -> String {
    let at = fixture(text);
    ide::hover(&at.model, at.file, at.offset, &|_| None).map(|hover| hover.markdown).unwrap_or_default()
}

#[test]
fn hover_starts_with_the_declaration_and_its_comment() {
    let shown = hover(&souffle(
        "// Header.\n\n/** Roads,\n * one_way. */\n.decl e(from: symbol)\n.decl p()\np() :- $0e(_).\n",
    ));
    assert!(
        shown.starts_with("```souffle\n.decl e(from: symbol)\n```\n\nRoads,  \none\\_way.\n\n---\n\n"),
        "{shown}"
    );
    assert!(hover("a. % Of a.\n%%%%%\n% Uses `a_b`.\np :- a.\n:- $0p.").starts_with("Uses `a_b`.\n\n---"));
    assert!(hover("a :- b. % Of a.\np :- $0a.").starts_with("Of a.\n\n---"));
    assert!(!hover("a :- b. % Of a.\n$0p :- a.").contains("Of a"));
    assert_eq!(hover("% Steps.\n#const n = 3.\np($0n)."), "```asp\n#const n = 3.\n```\n\nSteps.");
    assert!(hover("p(X) :- e(X).\na :- $0p(X), ").contains("flt(p/1)"));
    assert_eq!(hover("p($0X) :- q(X)."), "");
}

#[test]
fn hover_explains_directives_and_built_ins() {
    assert!(hover("a :- #co$0unt { X : p(X) } > 1.").contains("number of distinct tuples"));
    assert!(hover("#sh$0ow p/").contains("Prints the atoms"));
    assert!(hover(&souffle("p(n) :- n = $0min x : { q(x) }.")).contains("over the matches"));
    assert!(hover(&souffle("p(n) :- n = $0min(1, 2).")).contains("two or more"));
    assert!(hover(&souffle(".decl p(x: num$0ber)")).contains("signed integer"));
    assert!(hover(&nemo("p(strl$0en(?x)) :- q(?x) .")).contains("STRLEN(text)"));
    assert!(hover(&nemo("@import p :- csv{lim$0it = 1} .")).contains("most rows"));
    assert_eq!(hover(&nemo("p($0sum) .")), "");
}
