"""Guards the Soufflé dialect where Soufflé is not installed.

Each case's rewrite must be the one in the snapshot. A snapshot is written only after the engine
has confirmed it: `RULESIFT_UPDATE_SNAPSHOTS=1 pytest -k snapshot`.
"""

import difflib
import os
import re
import shutil
from pathlib import Path

import pytest

from support.product import rewrite
from support.programs import Files
from test_conformance import CASES, judge

SNAPSHOTS = Path(__file__).parent / "cases/souffle.snapshots"
SOUFFLE_CASES = [case for case in CASES if case.id.startswith("souffle/")]


def read_snapshots() -> dict[str, str]:
    parts = re.split(r"(?m)^\[(.+)\]\n", SNAPSHOTS.read_text(encoding="utf-8"))
    return {name: text.rstrip("\n") for name, text in zip(parts[1::2], parts[2::2], strict=True)}


def changes(before: Files, after: Files) -> str:
    lines = []
    for name, text in before.items():
        difference = difflib.unified_diff(text.splitlines(), after[name].splitlines(), n=0, lineterm="")
        lines += [
            f"@ {name}:{line.split()[1][1:]}" if line[0] == "@" else line for line in list(difference)[2:]
        ]
    return "\n".join(lines)


@pytest.mark.parametrize("case", SOUFFLE_CASES)
def test_snapshot(case):
    rewritten = rewrite(case, case.sources(), case.flags, case.command)
    snapshots, actual = read_snapshots(), changes(case.sources(), rewritten)
    if os.environ.get("RULESIFT_UPDATE_SNAPSHOTS") and snapshots.get(case.name) != actual:
        assert shutil.which("souffle"), "only Soufflé can confirm a new snapshot"
        judge(case, rewritten)
        sections = (
            f"[{name}]\n{text}".rstrip() + "\n"
            for name, text in sorted((snapshots | {case.name: actual}).items())
        )
        SNAPSHOTS.write_text("\n".join(sections), encoding="utf-8")
    assert read_snapshots().get(case.name) == actual
