"""Compares a rewritten random program with its original, on the real engine."""

import dataclasses
import math
import re
from collections import Counter

from generators import Sample
from support.engines import TRUE_ATOMS, Result, evaluate
from support.product import rewrite
from support.programs import Failure, Files

# An atom with `_`, after the first literal of a body.
COLUMN = re.compile(r"[,;]\s*(?:not not )?(\w+)\([^()]*\b_\b[^()]*\)")


def compare(sample: Sample, expected: Result, rewritten: Files, allowance: float = 0) -> None:
    for comment in sample.comments:
        if not any(comment in text for text in rewritten.values()):
            raise Failure(f"lost the comment {comment!r}")
    actual = evaluate(sample, rewritten, sample.derived)
    if actual.output != expected.output:
        raise Failure(f"OUTPUT CHANGED: {str(expected.output)[:400]} became {str(actual.output)[:400]}")
    if actual.size > expected.size + allowance and sample.dialect == "clingo":
        raise Failure(f"the ground program grew from {expected.size} to {actual.size} rules and literals")
    if sample.dialect == "clingo" and any(
        actual.derived[name] > expected.derived[name] for name in actual.derived
    ):
        # In a recursion through negation, the order of grounding decides which false atoms are listed.
        strictly = dataclasses.replace(sample, args=[*sample.args, TRUE_ATOMS])
        expected, actual = (
            evaluate(strictly, files, sample.derived) for files in (sample.sources(), rewritten)
        )
    for predicate, before in expected.derived.items():
        if actual.derived[predicate] > before:
            raise Failure(f"{predicate} grew from {before} to {actual.derived[predicate]} facts")


def columns(sample: Sample, rewritten: Files) -> int:
    """How large the facts can be that clingo makes for a new column, such as `ask(_,X)`."""
    before, after = (Counter(COLUMN.findall(files[sample.main])) for files in (sample.sources(), rewritten))
    facts = f"{sample.data} {sample.program}"
    return sum(2 * facts.count(f"{name}(") for name in after - before)


def judge(sample: Sample, expected: Result, rewritten: Files, flags: list[str]) -> None:
    # The general algorithm writes the exact filter whatever it costs.
    compare(
        sample,
        expected,
        rewritten,
        math.inf if "--algorithm=general" in flags else columns(sample, rewritten),
    )
    twice = rewrite(sample, rewritten, flags)
    if twice != rewritten:
        raise Failure(f"a second rewrite changes the program again:\n{listing(twice)}")


def listing(files: Files) -> str:
    return "\n".join(f"-- {name}\n{text}" for name, text in files.items())


def describe(seed: int, sample: Sample, rewritten: Files, failure: Failure) -> str:
    return (
        f"RULESIFT_SEED={seed} RULESIFT_PROGRAMS=1: {failure}\n"
        f"==== program\n{listing(sample.sources())}\n"
        f"==== data, with the arguments {sample.args}\n{listing(sample.data_files())}\n"
        f"==== rewrite\n{listing(rewritten)}"
    )
