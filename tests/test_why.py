"""`rulesift why`: the conflict is minimal, and an empty output is traced to its cause."""

import json
from random import Random

import clingo
import pytest

from support.engines import require
from support.product import run
from support.programs import write
from support.seeds import SEEDS

pytestmark = pytest.mark.usefixtures("engines_on_path")


def why(folder, dialect, name, text):
    require(dialect)
    write(folder, {name: text})
    done = run(folder, "why", "--json", name)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def random_lines(random):
    """Each line as it restricts, and as it does not."""

    def literal():
        return f"{random.choice(['', 'not '])}{random.choice('abc')}({random.randint(1, 3)})"

    lines = [(f"c(X) :- a(X), {random.choice(['', 'not '])}b(X).",) * 2]
    for name in "ab":
        low, braces = random.randint(0, 2), f"{{ {name}(X) : X = 1..3 }}"
        guess = random.choice([braces, f"#count {{ X : {name}(X) : X = 1..3 }}"])
        bounded = random.choice([f"{low} {guess} {low + 1}.", f"{guess} = {low}.", f"{low} <= {guess}."])
        lines.append((bounded, f"{guess}."))
    for _ in range(random.randint(4, 9)):
        lines.append((f":- {', '.join(literal() for _ in range(random.randint(1, 2)))}.", ""))
    random.shuffle(lines)
    return lines


def has_answer(lines, kept):
    control = clingo.Control(["--warn=none"])
    control.add("\n".join(line[number not in kept] for number, line in enumerate(lines, 1)))
    control.ground([("base", [])])
    return control.solve().satisfiable


def test_a_conflict_is_one_and_has_no_spare_member(tmp_path, record_property):
    conflicts = 0
    for seed in SEEDS[: len(SEEDS) // 3]:
        lines = random_lines(Random(seed))
        text = "\n".join(line for line, _ in lines)
        found = {place["line"] for place in why(tmp_path, "clingo", "main.lp", text)["conflict"]}
        assert bool(found) != has_answer(lines, range(1, len(lines) + 1)), text
        if found:
            conflicts += 1
            assert not has_answer(lines, found), text
            assert all(has_answer(lines, found - {member}) for member in found), text
    record_property("counts", f"{len(SEEDS) // 3} programs, {conflicts} with a conflict")
    assert conflicts


def test_an_odd_loop_is_no_conflict(tmp_path):
    result = why(tmp_path, "clingo", "main.lp", "a :- not a.\n:- b.\n")
    assert result["conflict"] == []
    assert "depends on its own negation" in result["summary"]


@pytest.mark.parametrize(
    ("dialect", "name", "text", "expected"),
    [
        (
            "clingo",
            "main.lp",
            "d(1).\np(X) :- d(X), q(X).\np(X) :- p(X), d(X).\nout(X) :- d(X), p(X).\n#show out/1. #show d/1.",
            (2, 15, "out/1 is empty, because q/1 has no facts"),
        ),
        (
            "souffle",
            "main.dl",
            ".decl d, p, out(x:number)\nd(1).\np(x) :- d(x), x > 1.\nout(x) :- p(x).\n.output out",
            (3, 1, "out is empty: each atom of this rule has facts, but they never fit together"),
        ),
    ],
)
def test_an_empty_output_is_traced(tmp_path, dialect, name, text, expected):
    (gap,) = why(tmp_path, dialect, name, text)["empty"]
    assert (gap["line"], gap["column"], gap["message"]) == expected
