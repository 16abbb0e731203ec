"""Format a copy of each repository, and check that the engines parse every program as they did before.

It also checks that only blanks changed, and that a second run changes nothing.
The status is 1 if a check fails.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import clingo.ast
import nmo_python as nemo  # type: ignore[import-untyped]

DATA = {".facts", ".csv", ".tsv", ".gz", ".zip", ".out", ".err"}
C_TOKEN = re.compile(rb'"(?:[^"\\\n]|\\.)*"|[\w?]+|:-|[<>!]=|<:|\S')

# Whether the engine accepts the program, and what it read.
Parse = tuple[bool, object]


def parse_clingo(file: Path) -> Parse:
    """clingo reads on after an error, so a faulty program has its other statements compared."""
    statements: list[str] = []

    def note(statement: clingo.ast.AST) -> None:
        try:
            statements.append(str(statement))
        except UnicodeDecodeError as error:
            statements.append(repr(error.object))

    try:
        # Without a logger clingo prints its messages, and with one it aborts at those that are not UTF-8.
        clingo.ast.parse_files([str(file)], note, message_limit=1_000_000)
    except RuntimeError:
        return False, statements
    return True, statements


def parse_souffle(file: Path) -> Parse:
    """The preprocessor's tokens, and the syntax tree if Soufflé has one."""

    def run(*command: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([*command, file.name], cwd=file.parent, capture_output=True, check=False)

    tree = run("souffle", "--no-warn", "--legacy", "--show=initial-ast")
    return tree.returncode == 0, (tree.stdout, C_TOKEN.findall(run("mcpp", "-P", "-e", "utf8", "-W0").stdout))


def parse_nemo(file: Path) -> Parse:
    """The Python package shows no syntax tree, so this compares only the verdict and the predicates."""
    try:
        program = nemo.load_string(file.read_text())
    except Exception:  # The package does not export the type of its errors.
        return False, None
    return True, (sorted(program.output_predicates()), sorted(program.edb_predicates()))


PARSERS: dict[str, Callable[[Path], Parse]] = {
    **dict.fromkeys([".lp", ".asp", ".cl", ".clingo", ".ilp", ".lp4"], parse_clingo),
    ".dl": parse_souffle,
    ".rls": parse_nemo,
}


def left_out(folder: str, names: list[str]) -> list[str]:
    paths = [Path(folder, name) for name in names]
    return [path.name for path in paths if path.name == ".git" or path.suffix in DATA or path.is_symlink()]


def check(binary: str, copy: Path) -> Counter[str]:
    files = sorted(file for file in copy.rglob("*") if file.suffix in PARSERS and file.is_file())
    before = [(file.read_bytes(), PARSERS[file.suffix](file)) for file in files]
    start = time.monotonic()
    subprocess.run([binary, "fmt", *files], capture_output=True, check=False)
    counts = Counter(programs=len(files), milliseconds=round((time.monotonic() - start) * 1000))
    for file, (text, parse) in zip(files, before, strict=True):
        after = file.read_bytes()
        counts.update(accepted=parse[0], changed=after != text)
        if b"".join(after.split()) != b"".join(text.split()) or PARSERS[file.suffix](file) != parse:
            print(f"DIFFERENT: {file.relative_to(copy)}")
            counts.update(different=1)
    again = subprocess.run([binary, "fmt", "--check", *files], capture_output=True, text=True, check=False)
    unsettled = [line for line in again.stderr.splitlines() if line.startswith("would format")]
    print(*unsettled, sep="\n", end="\n" if unsettled else "")
    counts.update(unsettled=len(unsettled))
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--rulesift", default="target/release/rulesift")
    arguments = parser.parse_args()
    total: Counter[str] = Counter()
    for repository in arguments.repositories:
        with tempfile.TemporaryDirectory() as folder:
            copy = shutil.copytree(repository, Path(folder, repository.name), ignore=left_out)
            counts = check(arguments.rulesift, copy)
        print(repository.name, dict(counts), flush=True)
        total.update(counts)
    print("all", dict(total))
    return int(total["different"] + total["unsettled"] > 0)


if __name__ == "__main__":
    sys.exit(main())
