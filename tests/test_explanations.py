"""Traces, the filter graph and the termination warning, on the command line and over the protocol."""

import json
import re
import shlex

import pytest

from support.lsp import Client
from support.product import ROOT, run
from support.programs import write
from support.reach import REACH

HOSTILE = 'p(X) :- e(X).\nout :- p("a\\"] <b>&lt; \\\\n %%{`#"), not q.\nq :- e(1).\n#show out/0.\n'


def rulesift(folder, line, text=REACH, status=0):
    write(folder, {"main.lp": text})
    done = run(folder, *line.split())
    assert done.returncode == status, done.stderr
    return done.stdout or done.stderr


def test_explain(tmp_path):
    assert rulesift(tmp_path, "filters main.lp --explain r", REACH + ":- r(X,Y,N), N <= 9.\n") == (
        "flt(r/3) = r(X,Y,N) where N <= 9\n"
        "  the constraint on line 5 needs r(X,Y,N) with N <= 9  [holds the filter back]\n"
        "  the rule for the output out/1 on line 3 needs r(X,Y,N) with X = a, N <= 5\n"
    )


def test_the_documented_trace_is_what_is_printed(tmp_path):
    blocks = (ROOT / "docs/explanations.md").read_text(encoding="utf-8").split("```")
    command, printed = blocks[3].removeprefix("console\n$ rulesift ").split("\n", 1)
    assert rulesift(tmp_path, command, blocks[1].removeprefix("prolog\n")) == printed


def test_explain_as_json(tmp_path):
    (entry,) = json.loads(rulesift(tmp_path, "filters main.lp --explain r/3 --json"))
    (step,) = entry["trace"]
    assert entry["filter"] == step["filter"] == "X = a, N <= 5"
    assert step["location"] == {"file": "main.lp", "line": 3, "column": 11}


@pytest.mark.parametrize("flags", ["--explain r/2", "--format dot --around r/2"])
def test_an_unknown_predicate_is_refused(tmp_path, flags):
    assert "no predicate `r/2`" in rulesift(tmp_path, f"filters main.lp {flags}", status=2)


def test_dot_keeps_program_text_inside_its_label(tmp_path):
    lines = rulesift(tmp_path, "filters main.lp --format dot", HOSTILE).splitlines()
    assert r'  n0 [label="p(X)\nX = \"a\\\"] <b>&amp;lt; \\\\n %%{`#\"", style=rounded];' in lines
    assert lines[-4:] == ["  n0 -> n1;", '  n2 -> n1 [style=dashed, label="not"];', "  n3 -> n2;", "}"]


def test_mermaid_keeps_program_text_inside_its_label(tmp_path):
    lines = rulesift(tmp_path, "filters main.lp --format mermaid", HOSTILE).splitlines()
    label = "#34;a#92;#34;#93; #60;b#62;#38;lt#59; #92;#92;n #37;#37;#123;#96;#35;#34;"
    assert lines[:2] == ["flowchart TD", f'  n0("p(X)<br>X = {label}")']
    assert lines[-2] == "  n2 -.->|not| n1"


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_completions_know_the_flags(tmp_path, shell):
    assert "keep-filters" in rulesift(tmp_path, f"completions {shell}")


def test_an_endless_recursion_fails_check(tmp_path):
    diagnostics = json.loads(rulesift(tmp_path, "check main.lp --json", status=1))
    (warning,) = (entry for entry in diagnostics if entry["severity"] == "warning")
    assert (warning["line"], warning["code"]) == (2, "unbounded-recursion")


def test_push_filters_answers_the_warning_and_ends_it(tmp_path):
    with Client(tmp_path) as client:
        document = client.open("main.lp", REACH)
        action = document.actions("r(X,Z,M)")["Push filters"]
        assert {entry["code"] for entry in action["diagnostics"]} == {"push-filters", "unbounded-recursion"}
        document.apply(action)
        assert document.diagnostics() == []


def test_hover_and_the_hint_lead_to_the_reader(tmp_path):
    with Client(tmp_path) as client:
        document = client.open("main.lp", REACH)
        assert f"[line 3]({document.uri}#L3)" in document.hover("r(X,Y,N)")
        (related,) = document.diagnostics()[0]["relatedInformation"]
        assert related["location"]["range"]["start"] == {"line": 2, "character": 10}


def test_the_graph_request(tmp_path):
    with Client(tmp_path) as client:
        document = client.open("main.lp", REACH + ":- out(b).\n")
        params = {"textDocument": {"uri": document.uri}}
        assert "focus" not in client.request("rulesift/graph", params)
        graph = client.request("rulesift/graph", params | {"position": {"line": 2, "character": 0}})
    assert (graph["focus"], graph["total"]) == ("out/1", 4)
    assert [node["status"] for node in graph["nodes"]] == ["filtered", "output", "observer", "input"]
    assert graph["nodes"][0] == {
        "id": "r/3",
        "label": "r(X,Y,N)",
        "filter": "X = a, N <= 5",
        "status": "filtered",
        "location": {"uri": document.uri, "range": document.range(0, len("r(X,Y,N)"))},
    }
    assert {"from": "r/3", "to": "out/1", "kind": "positive"} in graph["edges"]


@pytest.mark.parametrize("name", ["main.lp", "my rules/it's.lp", "-a.lp", "rules.txt"])
def test_the_command_in_hover_runs_in_the_editors_folder(tmp_path, name):
    text = "p'(X) :- e(X). #show.\n" + "".join(f":- p'({number}).\n" for number in range(9))
    write(tmp_path, {name: text})
    with Client(tmp_path) as client:
        command = re.search(r"`rulesift (.*)` shows the rest", client.open(name, text).hover("p'(X)"))[1]
    assert str(tmp_path) not in command
    assert run(tmp_path, *shlex.split(command)).stdout.count("the constraint on line") == 9
