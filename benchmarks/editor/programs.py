"""The generated programs: a chain of five-line modules, of which every tenth starts a new chain."""

import re
from dataclasses import dataclass

BOUND = 7001
MODULE = """\
r{i}(?x, ?y, 0) :- {source}, node(?y).
r{i}(?x, ?z, ?m) :- r{i}(?x, ?y, ?n), e(?y, ?z), ?m = ?n + 1.
near{i}(?x, ?y) :- r{i}(?x, ?y, ?n), ?n <= 7001.
out{i}(?y) :- near{i}(?x, ?y), ?x = 1.
"""


@dataclass(frozen=True)
class Dialect:
    extension: str
    language: str
    preamble: str
    directives: str


DIALECTS = {
    "clingo": Dialect("lp", "asp", "e(1,2). node(2).\n", "#show out{i}/1.\n"),
    "souffle": Dialect(
        "dl",
        "souffle",
        ".decl e(x:number, y:number) .decl node(x:number) .input e .input node\n",
        ".decl r{i}(x:number, y:number, n:number) .decl near{i}(x:number, y:number)"
        " .decl out{i}(y:number) .output out{i}\n",
    ),
    "nemo": Dialect("rls", "nemo", "e(1,2). node(2).\n", "@export out{i} :- csv {{}}.\n"),
}


def modules(dialect: str, lines: int) -> str:
    text = DIALECTS[dialect].preamble
    for i in range(lines // 5):
        source = f"near{i - 1}(?x, ?y)" if i % 10 else "e(?x, ?y)"
        text += (DIALECTS[dialect].directives + MODULE).format(i=i, source=source)
    return spelled(dialect, text)


def new_rule(dialect: str) -> str:
    """What is typed after the modules, one character at a time."""
    declaration = ".decl extra(x:number) " if dialect == "souffle" else ""
    return spelled(dialect, f"{declaration}extra(?x) :- near1(?x, ?y), ?y < 9.")


def spelled(dialect: str, text: str) -> str:
    if dialect == "nemo":
        return text
    return re.sub(r"\?(\w)", lambda found: found[1].upper() if dialect == "clingo" else found[1], text)


def facts(count: int) -> str:
    return "".join(f"e({node},{node * 7919 % count}).\n" for node in range(count))
