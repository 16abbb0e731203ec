//! Atoms that can never hold, and the rules behind them.

use super::*;

#[test]
fn a_misspelt_value_is_marked_and_its_empty_output_named() {
    let says = "did you mean `adult`? As it stands, the output `turnout/1` is empty";
    check_fix(
        check(&voting("kind(X,adlut)"), "impossible-atom: kind(X,adlut)", says),
        "vote(X) :- kind(X,adult)",
    );
    check_fix(check(&voting("kind(X,K), K = adlut"), "impossible-atom: K = adlut", says), "K = adult");
    check_fix(
        check(&voting("kind(X,\"adult\")"), "impossible-atom: kind(X,\"adult\")", says),
        ":- kind(X,adult)",
    );
    check(&voting("age(X,_), not kind(X,chidl)"), "impossible-atom: not kind(X,chidl)", "always holds");
    let other_rule = format!("{}vote(X) :- guest(X).", voting("kind(X,adlut)"));
    check(&other_rule, "impossible-atom: kind(X,adlut)", "this rule never applies");
}

#[test]
fn a_value_that_no_rule_gives_is_found_through_rules_terms_and_recursion() {
    check(&voting("kind(X,senior)"), "impossible-atom: kind(X,senior)", "is always `adult` or `child`");
    let swapped = format!("age(1,20). {}", voting("kind(adult,X)"));
    check_fix(check(&swapped, "impossible-atom: kind(adult,X)", "fits argument 2"), ":- kind(X,adult)");
    let moves = "dir(left;right). { do(go(D),T) : dir(D) } :- T = 1..3. did(A,T) :- do(A,T). did(A,T) :- did(A,T), x.\n#defined x/0.";
    check(&format!("{moves} :- did(go(lfet),_)."), "impossible-atom: did(go(lfet),_)", "`left`");
    check(&format!("{moves} :- did(go(left,1),_)."), "impossible-atom: did(go(left,1),_)", "`go(_)`");
    check(&format!("{moves} :- did(_,4)."), "impossible-atom: did(_,4)", "a number from 1 to 3");
    check("age(ann,3). old(9). p(X) :- old(X), age(X,_).", "impossible-atom: age(X,_)", "never a number");
}

#[test]
fn a_value_may_come_from_data_that_is_out_of_sight() {
    check_clean(&voting("kind(ann,adult), age(X,_)"));
    check_clean(&format!("{}#defined kind/2.", voting("kind(X,senior)")));
    check_clean(&format!("{}--- data.lp\nkind(bo,senior). age(bo,80).", voting("kind(X,senior)")));
    check_clean(&format!("{}#const senior = adult.", voting("kind(X,senior)")));
    check_clean(&voting("age(X,_), not kind(X,senior)"));
    check_clean("p(X) :- edge(a,X).\n--- data.lp\nedge(b,c).");
    check_clean("edge(X,Y) :- edge(Y,X). p(X) :- edge(a,X).");
    check_clean("t(0). t(T+1) :- t(T), T < 9. :- t(12).");
}

#[test]
fn a_constant_that_was_meant_as_a_variable_is_respelt() {
    let levels = check(
        "level(1..3). below(a,b) :- level(a), level(b), a < b.",
        "impossible-atom: level(a)",
        "variables",
    );
    check_fix(levels, "below(A,B) :- level(A), level(B), A < B.");
    check_fix(
        check("n(1). e(1,2). p(X) :- n(X), e(x,_).", "impossible-atom: e(x,_)", "variable `X`"),
        "e(X,_)",
    );
    check_fix(
        check("path(x,y) :- edge(x,y).", "impossible-atom: x", "`X` and `Y`"),
        "path(X,Y) :- edge(X,Y).",
    );
    check_clean("axis(x). long(x) :- axis(x).");
    check_clean("from(a) :- edge(a,b).");
}

#[test]
fn impossible_atoms_are_found_in_souffle_and_nemo() {
    let souffle = |value: &str| {
        format!(
            ".decl age(x: symbol, n: number) .input age\n.decl kind(x: symbol, k: symbol)\n.decl vote(x: symbol) .output vote\n\
             kind(x, \"adult\") :- age(x, n), n >= 18.\nvote(x) :- kind(x, \"{value}\").\n"
        )
    };
    let found = check_in(
        "main.dl",
        &souffle("adlut"),
        "impossible-atom: kind(x, \"adlut\")",
        "the output `vote` is empty",
    );
    check_fix(found, ":- kind(x, \"adult\")");
    assert_eq!(codes("main.dl", &souffle("adlut")), ["impossible-atom"]);
    check_clean_in("main.dl", &format!("{}.input kind", souffle("adlut")));

    let nemo =
        |rule: &str| format!("age(ann, 30) .\nkind(?x, adult) :- age(?x, _) .\n{rule} .\n@output vote .\n");
    let found = check_in(
        "main.rls",
        &nemo("vote(?x) :- kind(?x, adlut)"),
        "impossible-atom: kind(?x, adlut)",
        "`adult`",
    );
    check_fix(found, ":- kind(?x, adult)");
    let found =
        check_in("main.rls", &nemo("vote(x) :- kind(x, adult)"), "impossible-atom: kind(x, adult)", "`?x`");
    check_fix(found, "vote(?x) :- kind(?x, adult)");
}

#[test]
fn the_rules_behind_a_slip_are_neither_unneeded_nor_pruned() {
    let programs = [
        voting("kind(X,adlut)"),
        voting("knid(X,adult)"),
        voting("kind(X,adult), X > 5, X < 3"),
        format!("{KINDS}#show kinds/2.\n"),
        format!("{KINDS}#show. #show kind.\n"),
        "on :- age(_,_), 1 = 0.\n#show on/0.\n".to_owned(),
    ];
    for program in programs {
        let draft = "draft(X) :- age(X,_).\n";
        let mut fixture = Fixture::clingo(&format!("{program}{draft}"));
        let faded = all(&fixture).into_iter().filter(|it| it.code == Code::UnneededRule);
        assert_eq!(faded.map(|it| it.span.start).collect::<Vec<_>>(), [program.len()], "{program}");
        let actions = ide::code_actions(&fixture.model, fixture.file, 0..1);
        assert!(actions.iter().all(|action| !action.plan.prune), "{program}");
        assert!(
            ide::inlay_hints(&fixture.model, fixture.file, 0..program.len(), 40)
                .iter()
                .all(|it| it.label != "[not needed]")
        );
        assert_eq!(
            fixture.rewritten(&Plan { prune: true, only: Some(Vec::new()), ..Plan::default() }),
            program
        );
        let pruned = fixture.rewritten(&Plan { prune: true, ..Plan::default() });
        assert_eq!(pruned.matches(":-").count(), program.matches(":-").count(), "{pruned}");
    }
}
