"""Each program in endless/ gets the warning on endless recursion, and the near ones that end do not."""

import json
import tomllib
from pathlib import Path

import pytest

from support.engines import evaluate, require
from support.product import run
from support.programs import Failure, Program, write

# Each near program ends in a small part of this time.
SECONDS = 0.3

CASES = {
    f"{file.stem}/{name}": {"dialect": file.stem, **case}
    for file in sorted((Path(__file__).parent / "endless").glob("*.toml"))
    for name, case in tomllib.loads(file.read_text()).items()
}
each_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


def program(case: dict, old: str = "", new: str = "") -> Program:
    assert old in case["program"]
    data = "" if case["dialect"] == "clingo" else {}
    return Program(dialect=case["dialect"], program=case["program"].replace(old, new, 1), data=data)


def remarks(subject: Program, folder: Path) -> dict[str, str]:
    """The message for each code that concerns the end of a recursion."""
    write(folder, subject.sources())
    found = json.loads(run(folder, "check", "--json", subject.main).stdout)
    assert [it for it in found if it["severity"] == "error"] == []
    codes = ("unbounded-recursion", "needs-acyclic-data")
    return {it["code"]: it["message"] for it in found if it["code"] in codes}


@each_case
def test_only_the_endless_program_gets_the_warning(case, tmp_path):
    assert case.get("says", "this recursion") in remarks(program(case), tmp_path).get(
        "unbounded-recursion", ""
    )
    for old, new in case["ends"]:
        assert "unbounded-recursion" not in remarks(program(case, old, new), tmp_path), new


@each_case
def test_the_engine_ends_only_the_near_programs(case):
    require(case["dialect"])
    for old, new in case["ends"]:
        near = program(case, old, new)
        evaluate(near, near.sources(), [])
    with pytest.raises(Failure, match="out of time"):
        evaluate(program(case), program(case).sources(), [], SECONDS)


def test_a_running_total_gets_no_remark_at_all(tmp_path):
    case = CASES["souffle/total-without-its-input"]
    for old, new in case["ends"]:
        assert remarks(program(case, old, new), tmp_path) == {}


def test_guessed_edges_of_an_input_are_judged_by_the_instances_in_sight(tmp_path):
    text = "{ go(X,Y) } :- link(X,Y). walk(a,0). walk(Y,K+1) :- walk(X,K), go(X,Y). #show walk/2."
    walk = Program(dialect="clingo", program=text)
    assert "if link/2 has a cycle" in remarks(walk, tmp_path)["needs-acyclic-data"]
    walk.files = {"there.lp": "link(a,b).\n", "back.lp": "link(b,a).\n"}
    assert list(remarks(walk, tmp_path)) == ["needs-acyclic-data"]
    walk.files = {"ring.lp": "link(a,b). link(b,a).\n"}
    assert list(remarks(walk, tmp_path)) == ["unbounded-recursion"]
