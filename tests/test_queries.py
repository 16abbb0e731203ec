"""Rewrites random programs whose filters go beyond the paper's, and has the real engine judge each."""

import re
from collections import Counter
from random import Random

import pytest

from generators import queries
from support.engines import evaluate, require
from support.judging import describe, judge
from support.product import rewrite
from support.programs import EXTENSIONS, Failure
from support.seeds import ENOUGH_PROGRAMS, SEEDS

FLAGS = [
    [],
    [],
    [],
    ["--prune"],
    ["--project"],
    ["--keep-filters"],
    ["--algorithm=casf"],
    ["--algorithm=general"],
]

# For each kind of filter: what the head of a rule that gains it starts with, and what it gains.
KINDS = {
    "derived": ("", r"\b(seed|twin)\d+\("),
    "column": ("", r"\b(ask|kind)\([^)]*_"),
    "limit": ("", r"\b(limit|size\d+)\(\??[a-zA-Z]\), [^,]*[<>]"),
    "cost": ("trip", r"(?i)(c *[+-] *\??w|w *\+ *\??c)\W* *[<>]"),
    "time step": ("on", r"[<>]"),
}


def kinds_in(before: str, after: str) -> set[str]:
    def gained(pattern: str, head: str, text: str) -> int:
        rules = [
            line.partition(":-")[2]
            for line in text.splitlines()
            if line.startswith(head) and not line.startswith("out")
        ]
        return sum(len(re.findall(pattern, body)) for body in rules)

    return {
        kind
        for kind, (head, pattern) in KINDS.items()
        if gained(pattern, head, after) > gained(pattern, head, before)
    }


@pytest.mark.parametrize("dialect", EXTENSIONS)
def test_random_queries(dialect, record_property):
    require(dialect)
    counts, failures = Counter(), {}
    for seed in SEEDS:
        sample, flags, rewritten = queries.generate(Random(seed), dialect), FLAGS[seed % len(FLAGS)], {}
        try:
            expected = evaluate(sample, sample.sources(), sample.derived, seconds=3)
        except Failure:
            continue
        counts["runnable"] += 1
        try:
            rewritten = rewrite(sample, sample.sources(), flags)
            if rewritten != sample.sources():
                counts.update(["rewritten", *kinds_in(sample.program, rewritten[sample.main])])
                judge(sample, expected, rewritten, flags)
        except Failure as failure:
            failures[seed] = describe(seed, sample, rewritten, failure)
    record_property("counts", f"{len(SEEDS)} programs, {dict(counts)}")
    if failures:
        pytest.fail(
            f"seeds {list(failures)} fail; the shortest is\n{min(failures.values(), key=len)}", pytrace=False
        )
    assert counts["runnable"]
    if len(SEEDS) >= ENOUGH_PROGRAMS:
        assert counts["runnable"] >= 0.8 * len(SEEDS)
        assert counts["rewritten"] >= 0.3 * counts["runnable"]
        assert counts["derived"] and counts["column"]
