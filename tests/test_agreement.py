"""`rulesift check` reports an error for a seeded random program exactly when its engine refuses it."""

import importlib
import json
import pkgutil
import re
from collections import Counter
from pathlib import Path
from random import Random

import pytest

import faults
from support.engines import evaluate, require
from support.product import run
from support.programs import Failure, Program, write
from support.seeds import ENOUGH_PROGRAMS, SEEDS

GENERATORS = [module.name for module in pkgutil.iter_modules(faults.__path__)]
LEAST_SHARE_OF_EACH_VERDICT = 0.25


def refusal(program: Program) -> str:
    """The engine's message, which is empty when it runs the program."""
    try:
        evaluate(program, program.sources(), [], seconds=3)
    except Failure as failure:
        return str(failure)
    return ""


def errors(program: Program, folder: Path) -> set[str]:
    write(folder, program.sources())
    done = run(folder, "check", "--json", program.main)
    assert done.returncode in (0, 1), f"{done.stderr}\n{program.program}"
    return {found["code"] for found in json.loads(done.stdout) if found["severity"] == "error"}


@pytest.mark.parametrize("generator", GENERATORS)
def test_errors_agree_with_the_engine(generator, tmp_path, record_property):
    require(generator.partition("_")[0])
    module = importlib.import_module(f"faults.{generator}")
    verdicts, failures = Counter(), {}
    for seed in SEEDS:
        program = module.generate(Random(seed))
        message = refusal(program)
        expected = {code for code, pattern in module.REFUSALS.items() if re.search(pattern, message)}
        if message and not expected:
            verdicts["failed otherwise"] += 1
            continue
        verdicts["refused" if expected else "accepted"] += 1
        found = errors(program, tmp_path / str(seed))
        # An engine may stop at its first fault, so a refused program may have further ones.
        if not (expected & found if expected else not found):
            failures[seed] = f"{program.program}the engine: {message or 'accepts'}\nrulesift: {sorted(found)}"
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    record_property("counts", f"{len(SEEDS)} programs, {counts}, {len(failures)} disagreements")
    if failures:
        shortest = min(failures.values(), key=len)
        pytest.fail(f"seeds {list(failures)} disagree; the shortest is\n{shortest}", pytrace=False)
    if len(SEEDS) >= ENOUGH_PROGRAMS:
        assert min(verdicts["refused"], verdicts["accepted"]) >= LEAST_SHARE_OF_EACH_VERDICT * len(SEEDS)
