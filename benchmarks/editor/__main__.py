"""Times the language server from a keystroke to fresh hints and diagnostics, and weighs it. Linux only."""

import argparse
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from .client import Editor
from .programs import BOUND, DIALECTS, facts, modules, new_rule

ROOT = Path(__file__).resolve().parents[2]
BINARY = str(Path(os.environ.get("RULESIFT", ROOT / "target/release/rulesift")).absolute())
SERVER = [BINARY, "lsp"]


def retype_bound(editor: Editor, file: Path, language: str, edits: int) -> tuple[float, list[float]]:
    """Opens the file and changes its last bound, which the hints must then show."""
    text = file.read_text(encoding="utf-8")
    offset = text.rindex(f"<= {BOUND}") + 3
    opened = editor.open(file, language, text.count("\n", 0, offset), str(BOUND))
    bounds = [str(BOUND + 1 + edit % 2000) for edit in range(edits)]
    return opened, [editor.type(offset, 4, bound, bound) for bound in bounds]


def row(name: str, *figures: float | None) -> str:
    cells = ("" if figure is None else f"{figure:.{0 if figure >= 100 else 1}f}" for figure in figures)
    return f"| {name} | {' | '.join(cells)} |"


def edit_row(name: str, editor: Editor, opened: float, edits: list[float]) -> str:
    return row(name, opened, statistics.median(edits), editor.megabytes())


def session(file: Path, dialect: str, server: list[str], edits: int) -> list[float]:
    """The figures of one row, from one server process."""
    with Editor(server, file.parent) as editor:
        opened, times = retype_bound(editor, file, DIALECTS[dialect].language, edits)
        figures = [opened, statistics.median(times), editor.megabytes()]
        if server != SERVER:
            return figures
        typing = [editor.type(len(editor.text), 0, character, "") for character in new_rule(dialect)]
        return [*figures, statistics.median(typing), max(typing)]


def lines(folder: Path, dialect: str, arguments: argparse.Namespace) -> Iterator[str]:
    """Sizes and servers take turns, so that a slow spell of the machine hits them alike."""
    file = folder / f"main.{DIALECTS[dialect].extension}"
    found: dict[str, list[list[float]]] = defaultdict(list)
    sizes = arguments.lines or [1_000, 10_000, 100_000]
    for _, size, server in product(range(arguments.runs), sizes, [SERVER, *arguments.server]):
        file.write_text(modules(dialect, size))
        name = f"{dialect}, {size:,} lines" + ("" if server == SERVER else f", {Path(server[0]).name}")
        found[name].append(session(file, dialect, server, arguments.edits))
    for name, runs in found.items():
        yield row(name, *map(statistics.median, zip(*runs, strict=True)))


def million_facts(folder: Path, dialect: str, edits: int) -> Iterator[str]:
    file, rules, data = folder / f"main.{DIALECTS[dialect].extension}", modules(dialect, 10), facts(1_000_000)
    layouts = {"in the file": {file: rules + data}}
    if dialect == "clingo":
        layouts["in an instance file"] = {file: rules, folder / "instance.lp": data}
    for name, files in layouts.items():
        for path, text in files.items():
            path.write_text(text)
        with Editor(SERVER, folder) as editor:
            timings = retype_bound(editor, file, DIALECTS[dialect].language, edits)
            yield edit_row(f"{dialect}, a million facts {name}", editor, *timings)
        yield filters(file)


def filters(file: Path) -> str:
    start = time.perf_counter()
    process = subprocess.Popen([BINARY, "filters", file], stdout=subprocess.DEVNULL)
    peak = 0
    # The kernel's own figure for a child would include this process, from before the exec.
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            peak = int(line.split()[1]) if line.startswith("VmHWM") else peak
        time.sleep(0.002)
    if process.returncode:
        raise RuntimeError(f"rulesift filters ended with status {process.returncode}")
    return row("the same, `rulesift filters`", (time.perf_counter() - start) * 1000, None, peak / 1024)


def project(file: Path, edits: int) -> str:
    """Types a comparison into the last rule of a real project's file."""
    dialect = next(dialect for dialect in DIALECTS.values() if file.suffix == f".{dialect.extension}")
    text = file.read_text(encoding="utf-8")
    offset = text.rindex(":-") + 2
    with Editor(SERVER, file.parent) as editor:
        opened = editor.open(file, dialect.language, text.count("\n", 0, offset), "")
        times = [editor.type(offset, 9 if edit else 0, f" 0 < {edit + 100},", "") for edit in range(edits)]
        return edit_row(file.name, editor, opened, times)


def endurance(folder: Path, dialect: str, edits: int) -> str:
    file = folder / f"main.{DIALECTS[dialect].extension}"
    file.write_text(modules(dialect, 50))
    with Editor(SERVER, folder) as editor:
        retype_bound(editor, file, DIALECTS[dialect].language, 1000)
        offset, before = editor.text.rindex("<= ") + 3, editor.megabytes("VmRSS")
        for edit in range(edits):
            editor.type(offset, 6 if edit else 4, str(100_000 + edit), str(100_000 + edit))
        return f"{dialect}: {before:.1f} MB before {edits:,} edits, {editor.megabytes('VmRSS'):.1f} MB after"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.editor", description=__doc__)
    parser.add_argument("--dialect", action="append", choices=DIALECTS, help="default: all")
    parser.add_argument("--lines", action="append", type=int, help="only generated programs of this size")
    parser.add_argument("--edits", type=int, default=20, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=5, help="of each generated program; default: %(default)s")
    parser.add_argument(
        "--server", type=shlex.split, action="append", default=[], help="also another server, by its command"
    )
    parser.add_argument("--project", type=Path, help="only this file of a real project")
    parser.add_argument("--endurance", type=int, metavar="EDITS", help="only the memory over this many edits")
    arguments = parser.parse_args()

    if not arguments.endurance:
        print("| Program | Open, ms | Edit, ms | Peak MB | Typing a rule, ms | Its worst key, ms |")
        print("|---" + "|--:" * 5 + "|")
    if arguments.project:
        print(project(arguments.project.resolve(), arguments.edits))
        return
    for dialect in arguments.dialect or DIALECTS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name).resolve()
            if arguments.endurance:
                print(endurance(folder, dialect, arguments.endurance), flush=True)
                continue
            for line in lines(folder, dialect, arguments):
                print(line, flush=True)
            for line in [] if arguments.lines else million_facts(folder, dialect, arguments.edits):
                print(line, flush=True)


if __name__ == "__main__":
    main()
