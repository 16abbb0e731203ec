"""Runs the binary that $RULESIFT names."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from support.programs import Failure, Files, Program, read, write

ROOT = Path(__file__).resolve().parents[2]
_NAMED = os.environ.get("RULESIFT", str(ROOT / "target/debug/rulesift"))
BINARY = os.path.abspath(shutil.which(_NAMED) or _NAMED)


def run(folder: Path, *arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [BINARY, *arguments], cwd=folder, input=stdin, capture_output=True, encoding="utf-8", timeout=60
    )


def rewrite(program: Program, files: Files, flags: list[str], command: str = "rewrite") -> Files:
    """What `rulesift COMMAND --write` makes of `files`, a version of `program`."""
    return rewrite_with_report(program, files, flags, command)[0]


def rewrite_with_report(program: Program, files: Files, flags: list[str], command: str) -> tuple[Files, str]:
    """The rewritten files, and what the command said on standard error."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(folder, files)
        try:
            done = run(folder, command, "--write", *flags, program.main)
        except subprocess.TimeoutExpired as error:
            raise Failure(str(error)) from None
        if done.returncode:
            raise Failure(f"rulesift ended with status {done.returncode}: {done.stderr}")
        if "was left out" in done.stderr:
            raise Failure(f"a law wrote a faulty program: {done.stderr}")
        return read(folder), done.stderr
