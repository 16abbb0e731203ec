"""Programs beyond each limit of docs/limits.md get an answer within 1 GB and 10 s of processor time."""

import json
import os
import re
import resource
import subprocess
from random import Random

import pytest

from support.lsp import Client
from support.product import BINARY
from support.programs import EXTENSIONS, write

# Each reads `p`, so that its rules are analysed. `$` starts a variable.
READERS = {
    "clingo": "#show o/1.\no($x) :- p($x), $x < 5.\n",
    "souffle": ".decl e(x: number, y: number) .input e .decl p, q, o(x: number) .output o\n"
    '.pragma "suppress-warnings" "p,q"\no($x) :- p($x), $x < 5.\n',
    "nemo": "@output o .\no($x) :- p($x), $x < 5 .\n",
}
VARIABLES = {"clingo": "V", "souffle": "v", "nemo": "?v"}
WITHOUT_INCLUDES = "nemo"


def each(pattern, count, separator=", "):
    return separator.join(
        pattern.format(i=i, next=i + 1, back=count - i, before=count - i - 1) for i in range(count)
    )


ANY_DIALECT = {
    "100,000 nested terms": (f"p({'(' * 100_000}1{')' * 100_000}) .", {"limit"}),
    "a sum of 100,000": (f"p($x) :- e($x, $y), $x = $y{' + 1' * 100_000} .", {"limit"}),
    "a sum of 900": (f"p($x) :- e($x, $y), $x = $y{' + 1' * 900} .", set()),
    "a statement of 5 MB": (f"p($x) :- {'e($x, 1), ' * 500_000}e($x, 2) .", {"limit"}),
    "10,000 atoms": (f"p($0) :- {each('e(${i}, ${next})', 10_000)} .", set()),
    "10,000 assignments": (f"p($10000) :- e($0, _), {each('${back} = ${before} + 1', 10_000)} .", set()),
    "300 atoms and tests": (f"p($0) :- {each('p(${i}), ${i} <= ${next}', 300)}, p($300) .", set()),
    "2,000 syntax errors": (each("p({i} :- ) .", 2000, "\n"), {"syntax"}),
    "10,000 rules without dots": (each("p($x) :- e($x, {i})", 10_000, "\n"), {"syntax"}),
    "unclosed brackets": ("p" + "(" * 100_000, {"syntax"}),
    "unclosed quotes": ('p("' + '\\"' * 100_000, {"syntax"}),
    "unclosed angles": ("p(" + "<" * 100_000, {"syntax"}),
    "3 MB of noise": ("".join(Random(0).choices("()[]{},:-pX1 \n+<;|", k=3_000_000)), {"syntax"}),
}
DOUBLING = "#define M0 1\n" + each("#define M{next} (M{i} + M{i})\n", 40, "")
INSTANCES = ".comp C0 { .decl r(x: number) }\n" + each(
    ".comp C{next} {{ .init a = C{i} .init b = C{i} }}\n", 40, ""
)
HEADS = f"{each('p($x + {i})', 10_000)} :- {each('e($x, {i})', 1000)} ."
ONE_DIALECT = {
    "clingo": {
        "pools for 2^40 rules": (
            f"q($x, $y) :- e($x, $y). p($x) :- {each('q($x, ({i}; {next}))', 40)}.",
            set(),
        ),
        "pools for 2^40 heads": (f"p(($x, {each('($x; {i})', 40)})) :- e($x, _).", set()),
        "a pool of 100,000 facts": (f"p({each('{i}', 100_000, ';')}).", set()),
        "10,000 heads": (f"p({each('$x + {i}', 10_000, ';')}) :- {each('e($x, {i})', 1000)}.", {"limit"}),
        "10,000 choices": (f"{{ p({each('$x + {i}', 10_000, ';')}) : {each('e($x, {i})', 1000)} }}.", set()),
        "an include cycle": ('#include "main.lp".', set()),
    },
    "souffle": {
        "2^40 cases": (f"p($x) :- e($x, $y), {each('(p({i}); e($y, {i}))', 40)}.", set()),
        "10,000 heads": (HEADS, {"limit"}),
        "a macro that doubles 40 times": (DOUBLING + "p(M40).", {"limit"}),
        "40 nested calls that double": (f"#define D(x) (x + x)\np({'D(' * 40}1{')' * 40}).", {"limit"}),
        "a macro cycle": ("#define A B\n#define B A\np(A) :- e(A, _).", set()),
        "an include cycle": ('#include "main.dl"\n#include "main.dl"', {"limit"}),
        "2,000 nested conditionals": (each("#ifndef A{i}\n", 2000, "") + "#endif\n" * 2000, {"limit"}),
        "101 nested instances": (
            ".comp C0 { .decl r(x: number) }\n"
            + each(".comp C{next} {{ .init a = C{i} }}\n", 101, "")
            + ".init c = C101",
            {"limit"},
        ),
        "300 calls of a large macro": (
            f"#define M(x) {each('e(x, {i})', 200)}\n" + each("p({i}) :- M({i}).", 300, "\n"),
            set(),
        ),
        "101 parentheses in a condition": (f"#if {'(' * 101}1{')' * 101}\n#endif", {"limit"}),
        "100 parentheses in a condition": (f"#if {'(' * 100}1{')' * 100}\n#endif", set()),
        "a condition that doubles 40 times": (DOUBLING + "#if M40\n#endif", {"limit"}),
        "2^40 instances": (INSTANCES + ".init c = C40", {"limit"}),
    },
    "nemo": {"10,000 heads": (HEADS, {"limit"})},
}
CASES = [
    pytest.param(dialect, text, codes, id=f"{dialect}-{name}")
    for dialect, own in ONE_DIALECT.items()
    for name, (text, codes) in (ANY_DIALECT | own).items()
]


def capped(folder, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    command = [BINARY, *arguments]
    return subprocess.run(command, cwd=folder, preexec_fn=cap, capture_output=True, text=True, timeout=600)


def save(folder, dialect, text):
    name = f"main.{EXTENSIONS[dialect]}"
    write(folder, {name: f"{READERS[dialect]}{text}\n".replace("$", VARIABLES[dialect])})
    return name


def faults(folder, name):
    done = capped(folder, "check", "--json", name)
    assert done.returncode in (0, 1), done.stderr
    return [found for found in json.loads(done.stdout) if found["severity"] in ("error", "warning")]


@pytest.mark.parametrize(("dialect", "text", "codes"), CASES)
def test_an_extreme_program_is_answered(tmp_path, dialect, text, codes):
    assert {fault["code"] for fault in faults(tmp_path, save(tmp_path, dialect, text))} == codes


@pytest.mark.parametrize(
    ("dialect", "text", "codes"), [case for case in CASES if "syntax" not in case.values[2]]
)
def test_an_extreme_program_is_rewritten(tmp_path, dialect, text, codes):
    done = capped(tmp_path, "rewrite", "--write", name := save(tmp_path, dialect, text))
    assert done.returncode == 0, done.stderr
    assert {fault["code"] for fault in faults(tmp_path, name)} == codes


@pytest.mark.parametrize("dialect", READERS)
def test_the_editor_serves_other_files_beside_one_beyond_a_limit(tmp_path, dialect):
    def opened(folder, text):
        name = f"{folder}/{save(tmp_path / folder, dialect, text)}"
        return client.open(name, (tmp_path / name).read_text(), dialect)

    with Client(tmp_path, rootUri=None, workspaceFolders=None) as client:
        extreme = opened("extreme", ANY_DIALECT["100,000 nested terms"][0])
        plain = opened("plain", "p($x) :- e($x, 1) .")
        assert "limit" in {each["code"] for each in extreme.diagnostics()}
        assert [label for _, label in plain.hints()] == [f"[{VARIABLES[dialect]}x < 5]"]


@pytest.mark.parametrize("dialect", READERS)
@pytest.mark.parametrize("case", ["100,000 nested terms", "10,000 heads"])
def test_a_limit_pins_what_the_statement_mentions(tmp_path, dialect, case):
    rules = "p($x) :- e($x, 1) .\nq($x) :- e($x, 2) .\no($x) :- q($x), $x < 7 .\n"
    name = save(tmp_path, dialect, rules + (ANY_DIALECT | ONE_DIALECT[dialect])[case][0])
    done = capped(tmp_path, "rewrite", name)
    moved = "e($x, 2), $x < 7 .\no($x) :- q($x) .".replace("$", VARIABLES[dialect])
    kept = "e($x, 2) .\no($x) :- q($x), $x < 7 .".replace("$", VARIABLES[dialect])
    # The words of unparsed text do not tell which predicates Nemo's prefixed names are.
    pins_everything = (dialect, case) == ("nemo", "100,000 nested terms")
    assert done.stdout == (tmp_path / name).read_text().replace(kept, kept if pins_everything else moved)


def test_a_long_chain_of_includes(tmp_path):
    write(tmp_path, {f"{i}.lp": f'#include "{i + 1}.lp".' for i in range(300)} | {"300.lp": "p."})
    write(tmp_path, {f"{i}.dl": f'#include "{i + 1}.dl"\n' for i in range(300)} | {"300.dl": ""})
    assert faults(tmp_path, "0.lp") == []
    assert [fault["code"] for fault in faults(tmp_path, "0.dl")] == ["limit"]


def test_a_rewrite_warns_when_not_all_neighbours_were_read(tmp_path):
    name = save(tmp_path, "clingo", "p($x) :- e($x).")
    assert capped(tmp_path, "rewrite", name).stderr == ""
    write(tmp_path, {f"instance-{i}.lp": "" for i in range(2001)})
    done = capped(tmp_path, "rewrite", name)
    assert "too many files" in done.stderr
    assert "e(Vx), Vx < 5." in done.stdout


def make_huge(path):
    with path.open("wb") as file:
        file.truncate(2 << 30)


UNREADABLE = {
    "pipe": (os.mkfifo, "not a regular file"),
    "device": (lambda path: path.symlink_to("/dev/zero"), "not a regular file"),
    "folder": (os.mkdir, "it is a folder"),
    "binary": (lambda path: path.write_bytes(bytes(range(256)) * 4096), "a binary file"),
    "huge": (make_huge, "larger than 256 MiB"),
}


@pytest.mark.parametrize("dialect", READERS)
@pytest.mark.parametrize("kind", UNREADABLE)
def test_a_file_that_is_no_program_is_refused_and_the_others_work(tmp_path, dialect, kind):
    make, cause = UNREADABLE[kind]
    odd = f"odd.{EXTENSIONS[dialect]}"
    make(tmp_path / odd)
    done = capped(tmp_path, "check", odd)
    assert done.returncode == 2
    assert cause in done.stderr
    assert faults(tmp_path, save(tmp_path, dialect, "p(1) .")) == []
    if dialect != WITHOUT_INCLUDES:
        include = f'#include "{odd}"' + ("." if dialect == "clingo" else "")
        (fault,) = faults(tmp_path, save(tmp_path, dialect, include))
        assert fault["code"] == "missing-include"
        assert cause in fault["message"]


def test_a_terminal_gets_only_the_part_of_a_long_line_that_matters(tmp_path):
    name = save(tmp_path, "clingo", f"p(1) :- {each('not e({i}, ${i})', 2000)}.")
    done = capped(tmp_path, "check", name)
    assert done.returncode == 1
    assert done.stdout.count("error[unsafe-variable]") == 2000
    column = (tmp_path / name).read_text().splitlines()[2].index("V1999") + 1
    assert f"main.lp:3:{column}" in done.stdout


@pytest.mark.parametrize("dialect", READERS)
def test_program_text_in_a_hover_stays_text(tmp_path, dialect):
    markdown = "``` [a](command:b) <img> **c** ````"
    declarations = (
        ".decl r, s(x: symbol) .input s .decl t(x: symbol) .output t\n" if dialect == "souffle" else ""
    )
    output = {"clingo": "#show t/1.", "souffle": "", "nemo": "@output t ."}[dialect]
    text = f'{declarations}r($x) :- s($x) .\nt($x) :- r($x), $x != "{markdown}" .\n{output}\n'
    comment = f"{'//' if dialect == 'souffle' else '%'} [a](command:b) <img src=x> **c**\n"
    text = (comment + text).replace("$", VARIABLES[dialect])
    with Client(tmp_path) as client:
        hover = client.open(f"main.{EXTENSIONS[dialect]}", text, dialect).hover("r(" + VARIABLES[dialect])
    outside_code = re.sub(r"(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)", "", hover, flags=re.DOTALL)
    assert markdown in hover
    assert "img src" in outside_code
    assert not re.search(r"\[a\]\(|(?<!\\)<img|\*\*c", outside_code)
