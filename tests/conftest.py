"""Shared fixtures, and the counts of the property tests."""

import os
import sys

import pytest

pytest.register_assert_rewrite("support.neovim", "support.verifying")

from support.neovim import binary, neovim  # noqa: E402, F401
from support.verifying import folder, verify  # noqa: E402, F401


def pytest_terminal_summary(terminalreporter):
    for outcome in ("passed", "failed"):
        for report in terminalreporter.getreports(outcome):
            if counts := dict(report.user_properties).get("counts"):
                terminalreporter.write_line(f"{report.head_line}: {counts}")


@pytest.fixture
def engines_on_path(monkeypatch):
    """Lets rulesift find the clingo of this Python, and no engine that the developer's shell names."""
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    for engine in ["CLINGO", "DLV", "SOUFFLE", "NEMO"]:
        monkeypatch.delenv(f"RULESIFT_{engine}", raising=False)
