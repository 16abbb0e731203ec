"""The laws through the protocol: hints, code actions, hover, `rulesift/rewrite` and verify."""

from dataclasses import dataclass

import pytest

from support.lsp import CAPABILITIES, Client
from support.programs import write

HINT = 4
OPTIMIZE = "Optimize the program"


@dataclass
class Case:
    """A program in which a law pays at `rule`. Its quick-fix `title` turns that rule into `fixed`."""

    before: str
    rule: str
    after: str
    message: str
    title: str
    fixed: str
    file: str = "main.lp"
    language: str = "clingo"

    @property
    def text(self):
        return f"{self.before}\n{self.rule}\n{self.after}\n"

    def open(self, client):
        return client.open(self.file, self.text, self.language)


PAIRS = {
    "before": "task(1..2). slot(1..20).\n{ at(T,S) : slot(S) } :- task(T).",
    "rule": ":- at(T,S1), at(T,S2), S1 != S2.",
    "after": "#show at/2.",
}
CASES = {
    "closure": Case(
        before="par(john,ann). par(ann,bob). par(eve,tom).\nanc(X,Y) :- par(X,Y).",
        rule="anc(X,Z) :- anc(X,Y), anc(Y,Z).",
        after="out(Y) :- anc(john,Y).\n#show out/1.",
        message="joins every path with every other",
        title="Grow the closure by one step at a time",
        fixed="anc(X,Z) :- anc(X,Y), par(Y,Z).",
    ),
    "forbid": Case(
        before="talk(1..2). slot(1..24). closed(1..12).",
        rule="{ at(T,S) : slot(S) } :- talk(T).",
        after=":- talk(T), at(T,S), closed(S).\n:- at(T,S1), at(T,S2), S1 != S2.\n#show at/2.",
        message="atoms of at/2 that the constraint on line 3 forbids",
        title="Leave out what the constraint forbids",
        fixed="{ at(T,S) : slot(S), not closed(S) } :- talk(T).",
    ),
    "sum": Case(
        before="weight(1..8,1..3).\n{ pack(X) } :- weight(X,_).",
        rule=":- S = #sum { W,X : pack(X), weight(X,W) }, S > 10.",
        after="#show pack/1.",
        message="grounded once for each value that `S` may have",
        title="Compare the total in place",
        fixed=":- #sum { W,X : pack(X), weight(X,W) } > 10.",
    ),
    "count": Case(
        **PAIRS,
        message="grounds every pair of values of `S1`; a count is linear",
        title="Count instead of comparing pairs",
        fixed=":- task(T), #count { S2 : at(T,S2) } > 1.",
    ),
    "anonymous": Case(
        before="slot(1..8). late(1..8).\n{ run(1,S,E) : slot(S), slot(E) } = 1.\n{ alarm(1..8) } = 1.",
        rule="busy(T,A) :- run(T,S,E), alarm(A), late(E).",
        after="#show busy/2.",
        message="grounded again for each value of `S`, which it does not use",
        title="Make `S` anonymous",
        fixed="busy(T,A) :- run(T,_,E), alarm(A), late(E).",
    ),
    "order": Case(
        before="task(1..2). slot(1..30). before(1,2).\n{ at(T,S) : slot(S) } = 1 :- task(T).",
        rule=":- before(A,B), at(A,S), at(B,T), S >= T.",
        after="#show at/2.",
        message="grounds every pair of `S` and `T`",
        title="Compare through a chain of values",
        fixed="% The value of `at` is at least the last argument.\n"
        "at_from(A,S) :- at(A,S).\n"
        "at_from(A,Next) :- at_from(A,S), Next = #max { V : slot(V), V < S }, slot(Next).\n"
        ":- before(A,B), at_from(A,T), at(B,T).",
    ),
    "split": Case(
        before="node(1..12).\n{ e(A,B) : node(A), node(B) } 1.",
        rule="long(A,D) :- e(A,B), e(B,C), e(C,D).",
        after="#show long/2.",
        message="each value of `B`, which only part of its body needs",
        title="Move the part with B into a helper",
        fixed="% Joined ahead, so that the rule below is not grounded for each B.\n"
        "e_joined(A,C) :- e(A,B), e(B,C).\n"
        "long(A,D) :- e_joined(A,C), e(C,D).",
    ),
    "symmetry": Case(
        **PAIRS,
        message="grounds each pair twice",
        title="Ground each pair once, with `S1 < S2`",
        fixed=":- at(T,S1), at(T,S2), S1 < S2.",
    ),
    "join-order": Case(
        before=".decl n(x: number)\n.decl e, out(x: number, y: number)\n.input n, e",
        rule="out(x, y) :- n(x), n(y), e(x, y).",
        after=".output out",
        message="`n(y)` shares no variable with the atoms before it",
        title="Join the atoms without a cross product",
        fixed="out(x, y) :- n(x), e(x, y), n(y).",
        file="main.dl",
        language="souffle",
    ),
}
CLOSURE, FORBID, COUNT = CASES["closure"], CASES["forbid"], CASES["count"]
OPTIMIZED = FORBID.text.replace(FORBID.rule, FORBID.fixed).replace(
    COUNT.rule, COUNT.fixed.replace("task", "talk")
)


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as client:
        yield client


def codes(document):
    return [diagnostic["code"] for diagnostic in document.diagnostics()]


def rewrite(document, **options):
    return document.client.request("rulesift/rewrite", {"textDocument": {"uri": document.uri}, **options})


@pytest.mark.parametrize("law", CASES)
def test_a_hint_spans_the_rule_and_its_quick_fix_removes_it(client, law):
    case = CASES[law]
    document = case.open(client)
    (hint,) = (diagnostic for diagnostic in document.diagnostics() if diagnostic["code"] == law)
    assert (hint["severity"], document.slice(hint["range"])) == (HINT, case.rule)
    assert case.message in hint["message"]
    action = document.actions(case.rule)[case.title]
    assert (action["kind"], action["diagnostics"]) == ("quickfix", [hint])
    document.apply(action)
    assert document.text == case.text.replace(case.rule, case.fixed)
    assert law not in codes(document)


@pytest.mark.parametrize("is_lazy", [False, True], ids=["eager", "lazy"])
def test_optimize_is_a_quick_fix_for_the_whole_program(tmp_path, is_lazy):
    lazy = CAPABILITIES["textDocument"] | {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}
    with Client(tmp_path, capabilities={"textDocument": lazy} if is_lazy else None) as client:
        document = FORBID.open(client)
        action = document.actions(FORBID.rule)[OPTIMIZE]
        assert action["kind"] == "quickfix"
        assert [diagnostic["code"] for diagnostic in action["diagnostics"]] == ["forbid"]
        assert ("edit" not in action) == is_lazy
        document.apply(client.request("codeAction/resolve", action) if is_lazy else action)
        assert document.text == OPTIMIZED
        assert codes(document) == []


def test_away_from_a_hint_optimize_is_a_refactoring_on_request(client):
    document = FORBID.open(client)
    assert OPTIMIZE not in document.actions("talk(1..2)")
    invoked = {"diagnostics": [], "triggerKind": 1}
    actions = document.request("codeAction", range=document.range(0, 0), context=invoked)
    (action,) = (action for action in actions if action["title"] == OPTIMIZE)
    assert action["kind"] == "refactor.rewrite"
    document.apply(action)
    assert document.text == OPTIMIZED


def test_anonymous_is_a_refactoring_where_it_does_not_pay(client):
    text = "link(1,2,3). open(3).\nbusy(T) :- link(T,S,E), open(E).\n#show busy/1.\n"
    document = client.open("main.lp", text)
    assert codes(document) == ["single-use-variable"]
    action = document.actions("busy(T)")["Make `S` anonymous"]
    assert action["kind"] == "refactor.rewrite"
    document.apply(action)
    assert document.text == text.replace("T,S,E", "T,_,E")


def test_an_anonymous_hint_hides_single_use_variable_in_its_rule_alone(client):
    document = CASES["anonymous"].open(client)
    document.replace("#show", ":- late(Unused), not slot(1).\n#show")
    single = [found for found in document.diagnostics() if found["code"] == "single-use-variable"]
    assert [document.slice(found["range"]) for found in single] == ["Unused"]
    assert "anonymous" in codes(document)


def test_allow_hides_the_hints_of_one_law(tmp_path):
    write(tmp_path, {"rulesift.toml": 'allow = ["symmetry"]\n', COUNT.file: COUNT.text})
    with Client(tmp_path) as client:
        assert codes(COUNT.open(client)) == ["count"]


def test_the_setting_hides_the_hints_of_one_law(client):
    settings = {"rulesift": {"diagnostics": {"disabled": ["count"]}}}
    client.notify("workspace/didChangeConfiguration", {"settings": settings})
    assert codes(COUNT.open(client)) == ["symmetry"]
    assert client.shown == []


def test_hover_lists_the_forbidden_atoms(client):
    text = "item(1..6). heavy(2..6).\n{ pack(X) : item(X) }.\n:- pack(X), heavy(X).\n#show pack/1.\n"
    document = client.open("main.lp", text)
    assert f"- `pack(X) : heavy(X)`, on [line 3]({document.uri}#L3)" in document.hover("pack(X)")
    document.replace(":- pack(X), heavy(X).", "")
    assert "**forbid**" not in document.hover("pack(X)")


def test_rewrite_lists_the_steps_of_optimizing(client):
    document = CLOSURE.open(client)
    result = rewrite(document, optimize=True)
    assert result["steps"] == [
        {"law": "closure", "title": CLOSURE.title, "uri": document.uri, "line": 2},
        {"law": "filters", "title": "Push filters into 1 rule", "uri": None, "line": None},
    ]
    after = CLOSURE.text.replace(CLOSURE.rule, CLOSURE.fixed).replace("par(X,Y).", "par(X,Y), X = john.")
    assert result["files"] == [{"uri": document.uri, "before": CLOSURE.text, "after": after}]
    document.apply(result)
    assert document.text == after
    again = rewrite(document, optimize=True)
    assert (again["files"], again["steps"]) == ([], [])


def test_rewrite_applies_no_law_unless_asked(client):
    result = rewrite(FORBID.open(client))
    assert (result["files"], result["steps"]) == ([], [])


@pytest.mark.usefixtures("engines_on_path")
@pytest.mark.parametrize("optimize", [False, True])
def test_verify_runs_the_optimized_program_if_asked(client, optimize):
    argument = {"uri": FORBID.open(client).uri, "optimize": optimize}
    result = client.request(
        "workspace/executeCommand", {"command": "rulesift.verify", "arguments": [argument]}
    )
    assert result["verdict"] == "agree"
    original, rewritten = (int(line.split()[-1]) for line in result["report"].splitlines()[-2:])
    assert rewritten < original if optimize else rewritten == original
