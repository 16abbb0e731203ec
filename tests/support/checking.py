"""Runs `rulesift check` among files that a test has written."""

import json
from pathlib import Path

from support.product import run
from support.programs import Files, write


def diagnostics(folder: Path, files: Files, *arguments: str) -> list[dict]:
    write(folder, files)
    done = run(folder, "check", "--json", *arguments)
    found = json.loads(done.stdout)
    is_fault = any(it["severity"] in ("error", "warning") or it["code"] == "other-language" for it in found)
    assert done.returncode == is_fault, done.stderr
    return found


def errors(folder: Path, files: Files, *arguments: str) -> list[tuple[str, str]]:
    """The file and the code of each error."""
    found = diagnostics(folder, files, *arguments)
    return [(it["file"], it["code"]) for it in found if it["severity"] == "error"]
