"""Rewrites seeded random programs and has the real engine compare each with its original."""

import dataclasses
import functools
import importlib
import pkgutil
from random import Random

import pytest

import generators
from generators import Sample
from support.engines import TRUE_ATOMS, Result, evaluate, require
from support.lsp import Client
from support.product import rewrite
from support.programs import Failure, Files, write
from support.seeds import ENOUGH_PROGRAMS, SEEDS

FLAGS = [
    "",
    "--keep-filters",
    "--prune",
    "--project",
    "--algorithm=casf",
    "--algorithm=general",
]
DIALECTS = [module.name for module in pkgutil.iter_modules(generators.__path__)]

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


def compare(sample: Sample, expected: Result, rewritten: Files, may_grow: bool = False) -> None:
    for comment in sample.comments:
        if not any(comment in text for text in rewritten.values()):
            raise Failure(f"lost the comment {comment!r}")
    actual = evaluate(sample, rewritten, sample.derived)
    if actual.output != expected.output:
        raise Failure(f"OUTPUT CHANGED: {str(expected.output)[:400]} became {str(actual.output)[:400]}")
    if actual.size > expected.size and sample.dialect == "clingo" and not may_grow:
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


def judge(sample: Sample, expected: Result, rewritten: Files, flags: list[str]) -> None:
    # The general algorithm writes the exact filter whatever it costs.
    compare(sample, expected, rewritten, may_grow="--algorithm=general" in flags)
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
