"""Judges the rewrite of each program in cases/ by what its real engine computes."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from support.engines import SECONDS, evaluate, require
from support.product import rewrite
from support.programs import Failure, Files, Program


@dataclass(kw_only=True)
class Case(Program):
    """README.md explains the fields."""

    name: str
    why: str
    command: str = "rewrite"
    flags: list[str] = field(default_factory=list)
    shrinks: list[str] = field(default_factory=list)
    keeps: list[str] = field(default_factory=list)
    writes: list[str] = field(default_factory=list)
    good: list[list[str]] = field(default_factory=list)
    bad: list[list[str]] = field(default_factory=list)
    diverges: bool = False
    unchanged: bool = False
    size: float = 0
    text: float = 0

    def edited(self, edits: list[list[str]]) -> Files:
        files = self.sources()
        for old, new in edits:
            if sum(text.count(old) for text in files.values()) != 1:
                raise ValueError(f"the case is broken: {old!r} must occur exactly once")
            files = {name: text.replace(old, new) for name, text in files.items()}
        return files


class DerivesTooMuch(Failure):
    pass


CASES = [
    pytest.param(Case(dialect=dialect, name=name, **fields), id=f"{dialect}/{name}")
    for file in sorted((Path(__file__).parent / "cases").glob("*.toml"))
    for dialect in [file.stem.split("-")[0]]
    for name, fields in tomllib.loads(file.read_text(encoding="utf-8")).items()
]


def judge(case: Case, rewritten: Files, seconds: float = SECONDS) -> None:
    for line in case.keeps:
        if not any(line in text.splitlines() for text in rewritten.values()):
            raise Failure(f"lost the line {line!r}")
    if case.unchanged and rewritten != case.sources():
        raise Failure("changed a program that must stay as it is")
    length, allowed = (sum(map(len, files.values())) for files in (rewritten, case.edited(case.good)))
    if case.text and length > case.text * allowed:
        raise Failure(f"the text has {length} characters; the reference has {allowed}")
    reference = evaluate(case, case.edited(case.good), case.shrinks)
    expected = reference if case.diverges or not case.good else evaluate(case, case.sources(), [])
    actual = evaluate(case, rewritten, case.shrinks, seconds)
    if actual.output != expected.output:
        raise Failure(f"OUTPUT CHANGED: {expected.output} became {actual.output}")
    for predicate, limit in reference.derived.items():
        derived = actual.derived[predicate]
        if derived > limit or (limit and not derived):
            raise DerivesTooMuch(f"{predicate} has {derived} facts; the reference rewriting has {limit}")
    if case.size and actual.size > case.size * reference.size:
        raise DerivesTooMuch(f"the size is {actual.size}; the reference has {reference.size}")


@pytest.mark.parametrize("case", CASES)
def test_rewrite(case):
    require(case.dialect)
    once = rewrite(case, case.sources(), case.flags, case.command)
    print(f"({case.why})", *once.values(), sep="\n")
    judge(case, once)
    assert set(case.writes) <= {line for text in once.values() for line in text.splitlines()}
    assert rewrite(case, once, case.flags, case.command) == once, "a second rewrite changes the program again"


@pytest.mark.parametrize("case", CASES)
def test_case_tells_right_from_wrong(case):
    require(case.dialect)
    must_gain = case.shrinks or (case.size and case.good)
    assert case.bad or must_gain, "no rewriting could fail this case"
    judge(case, case.edited(case.good))
    if case.bad:
        with pytest.raises(Failure) as failure:
            judge(case, case.edited(case.bad), seconds=3)
        # Where no gain is asked for, `bad` may be a rewriting that only makes the program larger.
        assert not (must_gain and failure.type is DerivesTooMuch), "`bad` keeps the output"
    if must_gain and not case.diverges:
        with pytest.raises(Failure):
            judge(case, case.sources())
