"""`rulesift verify` does not take a run without data, or without a result, for agreement."""

import json

import pytest

from benchmarks.paper.programs import EXTENSIONS, closure
from support.reach import REACH

CLOSURE = closure(300)
COLOURING = """\
colour(red;blue).
1 { has(N,C) : colour(C) } 1 :- node(N).
:- edge(M,N), has(M,C), has(N,C).
"""


def test_without_a_choice_among_instances_the_missing_facts_are_named(verify):
    report = verify("main.lp", {"main.lp": REACH, "one.lp": "e(a,b).", "two.lp": "e(a,c)."}, status=2)
    assert report.startswith("Inconclusive, since there are no facts for `e/2`: ")
    assert "after `--`" in report
    assert "speed-up" not in report
    found = json.loads(verify("main.lp --json", {}, status=2))
    assert (found["inputs_without_facts"], found["speed_up"]) == (["e/2"], None)


@pytest.mark.parametrize(
    ("data", "status"),
    [
        ("", 2),
        ("% e(a,b).", 2),
        ("e(a,b,c). edge(a,b).", 2),
        ("#show e/2.", 2),
        ("e(a,b).", 0),
        ("e(a,X) :- X = 1..2.", 0),
        ('#include "more/e.lp".', 0),
    ],
)
def test_a_file_counts_if_it_has_facts_for_an_input(verify, data, status):
    # The output is not empty in any case.
    program = REACH + "#defined e/2. #show done."
    report = verify(
        "main.lp -- data.lp", {"main.lp": program, "data.lp": data, "more/e.lp": "e(a,b)."}, status
    )
    assert ("no facts for `e/2`" in report) == (status == 2)


def test_the_encodings_own_constants_are_no_instance(verify):
    report = verify("main.lp", {"main.lp": COLOURING}, status=2)
    assert report.startswith("Inconclusive, since there are no facts for `edge/2`, `node/1`: ")


@pytest.mark.parametrize("line", ["main.lp -- e.lp", "main.lp e.lp"])
def test_an_optional_input_is_named_in_the_agreement(verify, line):
    files = {"main.lp": REACH + "out(X) :- extra(X).", "e.lp": "e(a,b)."}
    assert verify(line, files).startswith("The outputs agree, with no facts for `extra/1`: ")


@pytest.mark.parametrize("engine", ["clingo", "souffle", "nemo"])
def test_empty_inputs_and_empty_outputs(verify, engine):
    main = f"main.{EXTENSIONS[engine]}"
    line, label = f"{main} -- {'p.lp' * (engine == 'clingo')}", "p/2" if engine == "clingo" else "p"
    files = {main: CLOSURE.text(CLOSURE.original, engine), "p.lp": "", "p.facts": "", "p.csv": ""}
    assert verify(line, files, status=2).startswith(f"Inconclusive, since there are no facts for `{label}`: ")
    report = verify(line, {"p.lp": "p(x,y).", "p.facts": "x\ty\n", "p.csv": "x,y\n"}, status=2)
    assert report.startswith(f"Inconclusive, since both outputs are empty on the facts for `{label}`: ")


@pytest.mark.parametrize(
    ("name", "program"),
    [
        ("main.lp", "p(X) :- e(X). n(N) :- N = #count { X : p(X) }. #show n/1."),
        ("main.dl", ".decl e, n(x:number)\n.input e\n.output n\nn(c) :- c = count : { e(_) }."),
        ("main.rls", "@import e :- csv{} .\nq(1) .\nn(?x) :- q(?x), ~e(?x) .\nm(?x) :- e(?x) .\n@output n ."),
    ],
)
def test_an_output_from_no_data_is_no_agreement(verify, name, program):
    assert "there are no facts for `e" in verify(name, {name: program, "e.facts": "", "e.csv": ""}, status=2)


@pytest.mark.parametrize(
    ("program", "status"),
    [
        (":- not a.", 2),
        ("a. #show.", 2),
        ("{a}. #show. :~ a. [1]", 2),
        ("a. #show. :~ a. [1]", 0),
        ("{a}. #show.", 0),
    ],
)
def test_a_cost_or_a_count_is_a_result(verify, program, status):
    report = verify("main.lp", {"main.lp": program}, status)
    assert report.startswith("Inconclusive" if status else "The outputs agree")


@pytest.mark.parametrize("engine", ["souffle"])
@pytest.mark.parametrize(
    "directive",
    [".printsize o", ".output o(headers=true)", ".output o(IO=stdout)", ".output o(IO=json)"],
)
def test_the_frame_of_an_empty_relation_is_no_result(verify, engine, directive):
    files = {"main.dl": f".decl e, o(x:number)\n.input e\no(x) :- e(x), x > 5.\n{directive}\n"}
    assert "both outputs are empty" in verify("main.dl", files | {"e.facts": "1\n"}, status=2)
    verify("main.dl", {"e.facts": "7\n"})
