"""Rewrites seeded random programs and has the real engine compare each with its original."""

import functools
import importlib
from random import Random

import pytest

from generators import Sample
from support.engines import Result, evaluate, require
from support.judging import compare, describe, judge
from support.lsp import Client
from support.product import rewrite
from support.programs import EXTENSIONS, Failure, Files, write
from support.seeds import ENOUGH_PROGRAMS, SEEDS

FLAGS = [
    "",
    "--keep-filters",
    "--prune",
    "--project",
    "--algorithm=casf",
    "--algorithm=general",
]
DIALECTS = list(EXTENSIONS)

# Below these shares the generator or the rewrite has gone idle.
LEAST_RUNNABLE = 0.8
LEAST_REWRITTEN = 0.3


@functools.cache
def original(dialect: str, seed: int) -> tuple[Sample, Result] | None:
    """The seed's program and its result, unless the engine rejects it or takes long."""
    sample = importlib.import_module(f"generators.{dialect}").generate(Random(seed))
    try:
        return sample, evaluate(sample, sample.sources(), sample.derived, seconds=3)
    except Failure:
        return None


@pytest.mark.parametrize("flags", FLAGS, ids=lambda flags: flags.strip("-").replace("=", "-") or "default")
@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_programs(dialect, flags, record_property):
    require(dialect)
    runnable = {seed: found for seed in SEEDS if (found := original(dialect, seed))}
    changed, failures = 0, {}
    for seed, (sample, expected) in runnable.items():
        rewritten = {}
        try:
            rewritten = rewrite(sample, sample.sources(), flags.split())
            if rewritten != sample.sources():
                changed += 1
                judge(sample, expected, rewritten, flags.split())
        except Failure as failure:
            failures[seed] = describe(seed, sample, rewritten, failure)
    record_property("counts", f"{len(SEEDS)} programs, {len(runnable)} runnable, {changed} rewritten")
    if failures:
        shortest = min(failures.values(), key=len)
        pytest.fail(f"seeds {list(failures)} fail; the shortest is\n{shortest}", pytrace=False)
    assert runnable
    if len(SEEDS) >= ENOUGH_PROGRAMS:
        assert len(runnable) >= LEAST_RUNNABLE * len(SEEDS)
        assert changed >= LEAST_REWRITTEN * len(runnable)


def pushed_into_one_predicate(folder, sample: Sample, random: Random) -> Files | None:
    write(folder, sample.sources())
    with Client(folder) as client:
        document = client.open(sample.main, sample.program, sample.dialect)
        marked = [each for each in document.diagnostics() if each["code"] == "push-filters"]
        if not marked:
            return None
        context = {"diagnostics": [], "only": ["quickfix"]}
        offered = document.request("codeAction", range=random.choice(marked)["range"], context=context)
        single = [action for action in offered if action["title"].startswith("Push filters into ")]
        if not single or len(single[0]["edit"]["documentChanges"]) > 1:
            return None
        document.apply(single[0])
        return sample.sources() | {sample.main: document.text}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_pushing_into_one_predicate(dialect, tmp_path_factory, record_property):
    require(dialect)
    runnable = {seed: found for seed in SEEDS if (found := original(dialect, seed))}
    changed = 0
    for seed, (sample, expected) in runnable.items():
        if rewritten := pushed_into_one_predicate(tmp_path_factory.mktemp("one"), sample, Random(seed)):
            changed += 1
            try:
                compare(sample, expected, rewritten)
            except Failure as failure:
                pytest.fail(describe(seed, sample, rewritten, failure), pytrace=False)
    record_property("counts", f"{len(SEEDS)} programs, {len(runnable)} runnable, {changed} rewritten")
    if len(SEEDS) >= ENOUGH_PROGRAMS:
        assert changed >= LEAST_REWRITTEN * len(runnable)
