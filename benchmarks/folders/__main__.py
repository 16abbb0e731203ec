"""Times `rulesift check` on folders, and lists the errors that it finds there.

python3 -m benchmarks.folders FOLDER...
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COULD_NOT_RUN = 2


def measure(binary: Path, folder: Path, lists_errors: bool) -> float:
    """Prints the folder's row, and returns the seconds that its check took."""
    start, before = time.monotonic(), os.times()
    done = subprocess.run([binary, "check", "--json", "."], cwd=folder, capture_output=True, encoding="utf-8")
    seconds, after = time.monotonic() - start, os.times()
    if not 0 <= done.returncode < COULD_NOT_RUN:
        sys.exit(f"rulesift ended with status {done.returncode} in {folder}: {done.stderr}")
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    diagnostics = json.loads(done.stdout)
    counts = Counter(diagnostic["severity"] for diagnostic in diagnostics)
    figures = f"{seconds:.2f} | {processor:.2f} | {counts['error']} | {counts['warning']}"
    print(f"| {folder.resolve().name} | {figures} |", flush=True)
    print(done.stderr, end="", file=sys.stderr)
    for diagnostic in diagnostics:
        if lists_errors and diagnostic["severity"] == "error":
            print(f"{folder}/{'{file}:{line}: {code}: {message}'.format(**diagnostic)}", file=sys.stderr)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument(
        "--binary", type=Path, default=os.environ.get("RULESIFT", ROOT / "target/release/rulesift")
    )
    parser.add_argument("--errors", action="store_true", help="list each error on standard error")
    arguments = parser.parse_args()

    print("| Folder | Seconds | Processor seconds | Errors | Warnings |\n|---|--:|--:|--:|--:|")
    times = [measure(arguments.binary.resolve(), folder, arguments.errors) for folder in arguments.folders]
    print(f"\nThe slowest folder took {max(times):.2f} s.")


if __name__ == "__main__":
    main()
