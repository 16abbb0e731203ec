"""Stands in for Nemo's `nmo`, over the Python package that has no such command.

It takes the arguments that `rulesift verify` passes, and writes the last export of each predicate.
"""

import argparse
import re
import time
from pathlib import Path

import nmo_python as nemo  # type: ignore[import-untyped]

EXPORT = re.compile(r"@export\s+(\S+)\s*:-\s*\w+\s*\{[^}]*\}\s*\.")
RULE_HEAD = re.compile(r"^(\w+)\([^()]*\)\s*:-", re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(prog="nmo (rulesift's stand-in)", description=__doc__)
    parser.add_argument("--version", action="version", version="Nemo's Python package")
    parser.add_argument("rules", type=Path)
    parser.add_argument("--export-dir", default="results")
    parser.add_argument("--overwrite-results", action="store_true")
    parser.add_argument("--report", choices=["short"])
    parser.add_argument("--log", help="ignored, since the package writes no log")
    parser.add_argument("--count", action="store_true", help="count the derived facts, which is slow")
    arguments = parser.parse_args()

    start, text = time.monotonic(), arguments.rules.read_text()
    # The package can write only the first export of a predicate.
    last = {export[1]: export.start() for export in EXPORT.finditer(text)}
    text = EXPORT.sub(lambda export: export[0] if last[export[1]] == export.start() else "", text)
    engine = nemo.NemoEngine(nemo.load_string(text))
    engine.reason()
    folder = nemo.NemoOutputManager(arguments.export_dir, overwrite=arguments.overwrite_results)
    for predicate in last:
        engine.write_result(predicate, folder)
    if arguments.count:
        facts = sum(1 for predicate in set(RULE_HEAD.findall(text)) for _ in engine.result(predicate))
        print(f"Reasoning completed in {(time.monotonic() - start) * 1000:.0f}ms. Derived {facts} facts.")


if __name__ == "__main__":
    main()
