"""Builds the wheel, and uses it from a fresh virtual environment with nothing else on `PATH`."""

import subprocess
import sys
from pathlib import Path

import pytest

from support.product import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory) -> Path:
    """A link to the installed program, as pipx and uv make one."""
    folder = tmp_path_factory.mktemp("wheel")
    python, link = [sys.executable, "-m"], folder / "links/rulesift"
    # The dev profile reuses the debug build.
    options = ["--profile", "dev", "--compression-method", "stored", "--out", folder]
    subprocess.run([*python, "maturin", "build", *options], cwd=ROOT, check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run([*python, "venv", "--without-pip", folder / "venv"], check=True)
    pinned = ["--constraint", ROOT / "tests/requirements.txt", "--only-binary", ":all:"]
    pip = [*python, "pip", "--python", folder / "venv/bin/python"]
    subprocess.run([*pip, "install", *pinned, f"{wheel}[clingo,nemo]"], cwd=folder, check=True)
    link.parent.mkdir()
    link.symlink_to(folder / "venv/bin/rulesift")
    return link


# Each example without the facts that close a cycle, so that the original ends too.
EXAMPLES = {
    "reach.lp": (["e(c,a).", "e(y,x)."], "out(d)"),
    "reach.rls": (["link(station:Berlin, station:Dresden) ."], "Berlin"),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_wheel_optimises_verifies_runs_and_profiles(installed, tmp_path, name):
    def rulesift(*arguments):
        environment = {"PATH": str(installed.parent)}
        done = subprocess.run(
            ["rulesift", *arguments], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    text = (ROOT / "examples" / name).read_text(encoding="utf-8")
    cycles, answer = EXAMPLES[name]
    for fact in cycles:
        assert fact in text
        text = text.replace(fact, "")
    (tmp_path / name).write_text(text, encoding="utf-8")
    # The engine's Python must import nothing from the user's folder.
    for module in ["clingo", "nmo_python", "argparse"]:
        (tmp_path / f"{module}.py").write_text("raise SystemExit(9)")

    assert '"agree"' in rulesift("verify", "--optimize", "--json", name)
    rulesift("optimize", "--write", name)
    assert (tmp_path / name).read_text(encoding="utf-8") != text
    assert answer in rulesift("run", name)
    assert f"{name}:" in rulesift("profile", name)
