"""`rulesift check` names the mistakes that people really make, and finds no fault once they are mended."""

import json
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from support.engines import evaluate, require
from support.product import run
from support.programs import Failure, Files, Program, write

SEVERITIES = ["hint", "information", "warning", "error"]


@dataclass(kw_only=True)
class Mistake(Program):
    # It needs a diagnostic of at least this severity, on one of these lines, whose message holds `says`.
    severity: str = ""
    lines: list[int] = field(default_factory=list)
    says: str = ""
    # A code that must not appear.
    never: str = ""
    # The replacements that make the program right.
    mended: list[list[str]] = field(default_factory=list)

    def mended_sources(self) -> Files:
        text = self.program
        for old, new in self.mended:
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        return self.sources() | {self.main: text}

    def is_named_by(self, diagnostic: dict) -> bool:
        return (
            SEVERITIES.index(diagnostic["severity"]) >= SEVERITIES.index(self.severity)
            and diagnostic["line"] in self.lines
            and self.says.lower() in diagnostic["message"].lower()
        )


def load(file: Path) -> list:
    no_data = {"data": "" if file.stem == "clingo" else {}}
    cases = tomllib.loads(file.read_text()).items()
    return [
        pytest.param(Mistake(dialect=file.stem, **no_data | keys), id=f"{file.stem}/{name}")
        for name, keys in cases
    ]


MISTAKES = [
    case for file in sorted((Path(__file__).parent / "mistakes").glob("*.toml")) for case in load(file)
]


def check(folder: Path, mistake: Mistake, files: Files) -> list[dict]:
    write(folder, files)
    return json.loads(run(folder, "check", "--json", mistake.main).stdout)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_check_names_the_mistake_and_accepts_the_mended_program(tmp_path, mistake):
    found = check(tmp_path, mistake, mistake.sources())
    assert mistake.never not in [diagnostic["code"] for diagnostic in found]
    assert not mistake.severity or any(map(mistake.is_named_by, found)), found
    mended = check(tmp_path, mistake, mistake.mended_sources())
    assert [diagnostic for diagnostic in mended if diagnostic["severity"] in ("warning", "error")] == []


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_engine_runs_the_mended_program_and_refuses_an_error(mistake):
    require(mistake.dialect)
    evaluate(mistake, mistake.mended_sources(), [])
    if mistake.severity == "error":
        with pytest.raises(Failure):
            evaluate(mistake, mistake.sources(), [])
