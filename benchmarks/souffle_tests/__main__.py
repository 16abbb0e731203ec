"""Compares `rulesift check` with Soufflé on the tests in a checkout of Soufflé.

    python3 benchmarks/souffle_tests CHECKOUT --binary target/release/rulesift

Soufflé gets the flags that the suite's CMakeLists.txt gives a test, and does not run the program.
The status is 1 if rulesift refuses a program that Soufflé accepts.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

SUITES = ["semantic", "syntactic", "evaluation"]
SECONDS = 120


@dataclass
class Test:
    main: Path
    include_flags: list[str]
    has_preprocessor: bool


def tests(suite: Path) -> list[Test]:
    """One for each folder that has a program of its own name."""
    calls = re.findall(
        r"souffle_run_test\(\s*TEST_NAME\s+(\S+)([^)]*)\)", (suite / "CMakeLists.txt").read_text()
    )
    options = dict(calls)
    found = []
    for main in sorted(path for path in suite.glob("*/*.dl") if path.stem == path.parent.name):
        words = options.get(main.stem, "")
        folders = re.search(r"INCLUDE_DIRS((?:\s+[a-z]\S*)+)", words)
        flags = [f"-I{folder}" for folder in folders[1].split()] if folders else []
        found.append(Test(main, flags, "NO_PREPROCESSOR" not in words))
    return found


def run(test: Test, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*command, *test.include_flags, test.main.name],
        cwd=test.main.parent,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=SECONDS,
        check=False,
    )


def engine_error(test: Test) -> str | None:
    done = run(
        test, "souffle", "--show=initial-ram", *([] if test.has_preprocessor else ["--no-preprocessor"])
    )
    errors = (line for line in done.stderr.splitlines() if line.startswith("Error"))
    return next(errors, f"status {done.returncode}") if done.returncode else None


def own_error(test: Test, binary: Path) -> str | None:
    found = json.loads(run(test, str(binary), "check", "--json").stdout)
    return next((f"line {it['line']}: {it['message']}" for it in found if it["severity"] == "error"), None)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("checkout", type=Path, help="the folder that holds Soufflé's `tests`")
    parser.add_argument("--binary", type=Path, default=Path("target/release/rulesift"))
    options = parser.parse_args()
    suites = [options.checkout / "tests" / suite for suite in SUITES]
    for needed in [options.binary, *(suite / "CMakeLists.txt" for suite in suites)]:
        if not needed.is_file():
            parser.error(f"{needed} does not exist")

    counts: Counter[tuple[bool, bool]] = Counter()
    for test in (test for suite in suites for test in tests(suite)):
        engine, own = engine_error(test), own_error(test, options.binary.resolve())
        counts[engine is not None, own is not None] += 1
        if (engine is None) != (own is None):
            print(f"{'missed' if engine else 'FALSE ERROR'}: {test.main.parent}: {engine or own}")
    for is_refused, verb in [(False, "accepts"), (True, "refuses")]:
        total = counts[is_refused, False] + counts[is_refused, True]
        print(f"Soufflé {verb} {total} programs, of which rulesift refuses {counts[is_refused, True]}.")
    return int(counts[False, True] > 0)


if __name__ == "__main__":
    sys.exit(main())
