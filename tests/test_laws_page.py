"""Each example in docs/laws.md is what its law writes."""

import re

import pytest

from support.product import ROOT, run
from support.programs import write

SECTIONS = dict(entry.split("`\n", 1) for entry in (ROOT / "docs/laws.md").read_text().split("\n### `")[1:])
EXAMPLES = [
    pytest.param(law, diff, id=law)
    for law, text in SECTIONS.items()
    for diff in re.findall(r"```diff\n(.*?)```", text, re.DOTALL)
]


def side(diff, other):
    return "".join(line[1:] for line in diff.splitlines(keepends=True) if line[0] != other)


@pytest.mark.parametrize(("law", "diff"), EXAMPLES)
def test_the_law_writes_its_example(tmp_path, law, diff):
    name = "main.dl" if ".decl" in diff else "main.lp"
    write(tmp_path, {name: side(diff, "+")})
    assert run(tmp_path, "optimize", "--only", law, name).stdout == side(diff, "-")


def test_each_law_has_an_example(tmp_path):
    refusal = run(tmp_path, "optimize", "--only", "none", "main.lp").stderr
    laws = re.search(r"possible values: (.*)\]", refusal)[1].split(", ")
    assert {example.values[0] for example in EXAMPLES} == set(laws) - {"filters"}
