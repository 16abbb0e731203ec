"""Optimizes random programs that are made for each law, and has the real engine judge each."""

import re
from collections import Counter
from random import Random

import pytest

from generators import Sample, laws
from support.engines import Result, evaluate, require
from support.judging import describe, listing
from support.product import rewrite, rewrite_with_report
from support.programs import Failure, Files
from support.seeds import ENOUGH_PROGRAMS, SEEDS

LAWS = [(dialect, law) for dialect, makers in laws.MAKERS.items() for law in makers]

# Below this share the generator has gone idle.
LEAST_VALID = 0.7

# A line of the report, such as "main.lp:2: count: Count instead of comparing pairs".
STEP = re.compile(r"(?m)^(?:\S+:\d+: )?([a-z-]+): ")


def judge(sample: Sample, expected: Result, optimized: Files, flags: list[str]) -> None:
    for comment in sample.comments:
        if comment in sample.program and comment not in optimized[sample.main]:
            raise Failure(f"lost the comment {comment!r}")
    actual = evaluate(sample, optimized, [])
    if actual.output != expected.output:
        raise Failure(f"OUTPUT CHANGED: {str(expected.output)[:400]} became {str(actual.output)[:400]}")
    twice = rewrite(sample, optimized, flags, "optimize")
    if twice != optimized:
        raise Failure(f"a second run changes the program again:\n{listing(twice)}")


def original(sample: Sample) -> Result | None:
    """`None` if the engine rejects the program or takes long."""
    try:
        return evaluate(sample, sample.sources(), [], seconds=3)
    except Failure:
        return None


@pytest.mark.parametrize(("dialect", "law"), LAWS)
def test_random_programs_for_a_law(dialect, law, record_property):
    require(dialect)
    counts, fired, failures = Counter(), Counter(), {}
    for seed in SEEDS:
        sample, optimized = laws.generate(Random(seed), dialect, law), {}
        # Alone, the law also meets the rules that an earlier law would take from it.
        flags = ["--only", law] if seed % 2 else []
        try:
            optimized, report = rewrite_with_report(sample, sample.sources(), flags, "optimize")
            if optimized == sample.sources():
                counts["unchanged"] += 1
            elif expected := original(sample):
                counts["judged"] += 1
                fired.update(set(STEP.findall(report)))
                judge(sample, expected, optimized, flags)
        except Failure as failure:
            if original(sample):
                failures[seed] = describe(seed, sample, optimized, failure)
    record_property("counts", f"{len(SEEDS)} programs, {dict(counts)}, changed by {dict(fired)}")
    if failures:
        shortest = min(failures.values(), key=len)
        pytest.fail(f"seeds {list(failures)} fail; the shortest is\n{shortest}", pytrace=False)
    if len(SEEDS) >= ENOUGH_PROGRAMS:
        assert counts.total() >= LEAST_VALID * len(SEEDS)
        assert fired[law] and counts["unchanged"]
