"""The fixtures of the tests of `rulesift verify`. conftest.py makes them known."""

import json
import shlex

import pytest

from benchmarks.paper.measure import nemo_stand_in
from support.engines import require
from support.product import run
from support.programs import read, write


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The user's folder. rulesift must leave no temporary file behind."""
    for name in ["project", "temporary"]:
        (tmp_path / name).mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    yield tmp_path / "project"
    assert list((tmp_path / "temporary").iterdir()) == []


@pytest.fixture
def verify(folder, engines_on_path):
    """Checks the status and that the folder is as it was. Returns the report, or else the error."""

    def call(line, files, status=0, stdin=""):
        write(folder, files)
        before, arguments = read(folder), shlex.split(line)
        if ".dl" in line.replace(".dlv", ""):
            require("souffle")
        engine = nemo_stand_in("--count") if ".rls" in line else []
        done = run(folder, "verify", *engine, *arguments, stdin=stdin)
        assert done.returncode == status, done.stdout + done.stderr
        assert read(folder) == before
        return done.stdout or done.stderr

    return call


def figures(report):
    return [(run["rows"], run["derived"]) for run in json.loads(report)["runs"]]
