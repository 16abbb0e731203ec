"""Small programs to lay out in folders, and ways to run and edit them there."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from support.engines import require
from support.lsp import Document
from support.programs import read, write

GIT = {".git/HEAD": "ref: refs/heads/main\n"}

STOPS = "stop(X) :- line(X,_).\nfirst(X) :- stop(X), X < 3.\n#show first/1.\n"
STOPS_PUSHED = "stop(X) :- line(X,_), X < 3.\nfirst(X) :- stop(X).\n#show first/1.\n"
STOPS_OPEN = "stop(X) :- line(X,_), X < 3.\nfirst(X) :- stop(X), X < 3.\n#show first/1.\n"
LINES = "line(1,a). line(5,a).\n"

GRAPH = "e(1,2). e(2,3). e(5,6).\ntc(X,Y) :- e(X,Y).\ntc(X,Z) :- tc(X,Y), e(Y,Z).\n"
GRAPH_DL = (
    ".decl e, tc(x: number, y: number)\ne(1,2). e(2,3). e(5,6).\n"
    "tc(x,y) :- e(x,y).\ntc(x,z) :- tc(x,y), e(y,z).\n"
)


def query(dialect, library, start):
    """A program that includes the library and asks what one node reaches."""
    if dialect == "clingo":
        return f'#include "{library}".\nout(Y) :- tc(X,Y), X = {start}.\n#show out/1.\n'
    return f'#include "{library}"\n.decl out(y: number)\n.output out\nout(y) :- tc(x,y), x = {start}.\n'


def two_days(dialect):
    ending, graph = {"clingo": ("lp", GRAPH), "souffle": ("dl", GRAPH_DL)}[dialect]
    library = f"lib/graph.{ending}"
    days = {f"day1/a.{ending}": 1, f"day2/b.{ending}": 5}
    return {name: query(dialect, f"../{library}", start) for name, start in days.items()} | {library: graph}


def output(root, *names, dialect="clingo"):
    """What the engine prints for these files, run in the folder of the first."""
    require(dialect)
    paths = [root / name for name in names]
    if dialect == "clingo":
        command = [sys.executable, "-m", "clingo", "--outf=2", "0", *paths]
        report = json.loads(subprocess.run(command, cwd=paths[0].parent, capture_output=True).stdout)
        answers = sorted(sorted(answer["Value"]) for answer in report["Call"][0]["Witnesses"])
        assert any(answers)
        return answers
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["souffle", "-w", "-D", folder, *paths], cwd=paths[0].parent, check=True)
        tables = {name: sorted(rows.splitlines()) for name, rows in read(Path(folder)).items()}
    assert any(tables.values())
    return tables


def opened(client, name, dialect="clingo"):
    return client.open(name, (client.root / name).read_text(), dialect)


def save(client, edit):
    """Applies a workspace edit to the disk, and returns the names of the files that it changed."""
    names = []
    for change in edit["documentChanges"]:
        name = change["textDocument"]["uri"].removeprefix(client.root.as_uri() + "/")
        file = Document(client, "", (client.root / name).read_text())
        for part in reversed(change["edits"]):
            start, end = (file.offset(part["range"][side]) for side in ("start", "end"))
            file.text = file.text[:start] + part["newText"] + file.text[end:]
        write(client.root, {name: file.text})
        names.append(name)
    return sorted(names)
