"""`rulesift check --fix` and `--format`, and the pre-commit hooks."""

import re
import shlex

import pytest

from support.checking import errors
from support.product import ROOT, run
from support.programs import read, write
from support.reach import REACH

SHOW = "#show p/1.\n"
SOUFFLE = ".decl e(x: number)\n.decl p(x: number)\n.output p\n"
XSD = "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
TYPED = 'p("1"^^xsd:int) .\np("2"^^xsd:int) .\n@output p .\n'

# Each `¶` is a dot that is missing.
REPAIRED = {
    "facts.lp": "p(1)¶\np(2)¶ % two\np(3)¶\n" + SHOW,
    "rules.lp": "p(X) :- e(X)¶\np(X) :- f(X)¶\n#show p/1¶\n",
    "set-apart.lp": "p(X) :- e(X)¶\n\ne(1).\n" + SHOW,
    "rules.dl": SOUFFLE + "e(1)¶\np(x) :- e(x)¶\np(x + 1) :- e(x)¶\n",
    "rules.rls": "e(1)¶\np(?x) :- e(?x)¶\n@output p .\n",
}
CHANGED = {name: (text.replace("¶", ""), text.replace("¶", ".")) for name, text in REPAIRED.items()} | {
    "pasted.lp": ("p(\u201ca\u201d).\np(\u22121)\np(2).\n" + SHOW, 'p("a").\np(-1).\np(2).\n' + SHOW),
    "prefix.rls": (TYPED, XSD + TYPED),
}

GUESSES = {
    "comma.lp": "p(X) :- e(X)\n    f(X).\n" + SHOW,
    "comma-or-dot.lp": "p(X) :- e(X)\nf(1).\n" + SHOW,
    "half-a-directive.lp": "p(1).\n#show\n",
    "half-a-fact.lp": SHOW + "p(1). p\n",
    "neck.lp": "p(X)\ne(X).\n" + SHOW,
    "neck.dl": SOUFFLE + "p(x)\ne(x).\n",
    "misspelt.lp": "reach(X) :- e(X).\np(X) :- raech(X).\n" + SHOW,
    "negated.lp": "p(X) :- e(X), not f(X,Y).\n" + SHOW,
    "undeclared.dl": SOUFFLE + ".decl edge(x: number)\np(x) :- egde(x).\n",
    "broken-join.lp": "p(X) :- e(X,Y), f(Z).\n" + SHOW,
    "filter-and-unneeded.lp": REACH + "draft(X) :- e(X,X).\n",
    "law-and-no-outputs.lp": "{ q(1..9,1..9) }.\n:- q(R1,C), q(R2,C), R1 != R2.\n",
}


@pytest.mark.parametrize("name", CHANGED)
def test_fix_repairs_until_nothing_is_left(tmp_path, name):
    before, after = CHANGED[name]
    assert errors(tmp_path, {name: before}, name)
    assert errors(tmp_path, {}, "--fix", name) == []
    assert read(tmp_path) == {name: after}


def test_fix_makes_a_lone_variable_anonymous(tmp_path):
    assert errors(tmp_path, {"a.lp": "p(X) :- e(X,Y).\n" + SHOW}, "--fix", "a.lp") == []
    assert read(tmp_path) == {"a.lp": "p(X) :- e(X,_).\n" + SHOW}


@pytest.mark.parametrize("name", GUESSES)
def test_fix_makes_no_guess_and_applies_no_law(tmp_path, name):
    write(tmp_path, {name: GUESSES[name]})
    reported = run(tmp_path, "check", name).stdout
    assert run(tmp_path, "check", "--fix", name).stdout == reported
    assert read(tmp_path) == {name: GUESSES[name]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_fix_keeps_the_encoding_and_the_line_ends(tmp_path, encoding):
    text = "% größer\r\np(1)¶\r\np(2)."
    (tmp_path / "a.lp").write_bytes(text.replace("¶", "").encode(encoding))
    assert "repaired 1 place in a.lp" in run(tmp_path, "check", "--fix", "a.lp").stderr
    assert (tmp_path / "a.lp").read_bytes() == text.replace("¶", ".").encode(encoding)


def test_fix_repairs_a_shared_file_once_and_none_outside_the_root(tmp_path):
    main = '#include "lib.lp".\n#include "../outside.lp".\n' + SHOW
    files = {"root/a.lp": main, "root/b.lp": main, "root/lib.lp": "p(1)\n", "outside.lp": "p(2)\n"}
    assert errors(tmp_path, files, "--fix", "root") == [("outside.lp", "syntax")]
    assert read(tmp_path) == files | {"root/lib.lp": "p(1).\n"}


def test_fix_leaves_what_is_allowed_and_refuses_standard_input(tmp_path):
    assert errors(tmp_path, {"a.lp": "p(1)\n"}, "--fix", "--allow", "syntax", "a.lp") == []
    assert read(tmp_path) == {"a.lp": "p(1)\n"}
    done = run(tmp_path, "check", "--fix", "--dialect", "clingo", "-", stdin="p(1)\n")
    assert (done.returncode, done.stdout) == (2, "")
    assert "standard input" in done.stderr


def test_concise_prints_one_line_for_each(tmp_path):
    write(tmp_path, {"a.lp": "q.\np(X) :- q.\np(Y) :- q.\n" + SHOW})
    done = run(tmp_path, "check", "--format", "concise", ".")
    assert done.returncode == 1
    starts = [line.split("]: ")[0] for line in done.stdout.splitlines()]
    assert starts == ["a.lp:2:3: error[unsafe-variable", "a.lp:3:3: error[unsafe-variable"]


def test_github_counts_from_the_checkout_and_escapes(tmp_path, monkeypatch):
    write(tmp_path, {"sub/50%,a.lp": "q.\np(X) :- q.\n" + SHOW, "sub/b.lp": "a :- b.\n"})
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    done = run(tmp_path / "sub", "check", "--format", "github")
    assert done.returncode == 1
    lines = done.stdout.splitlines()
    assert lines[0].startswith(
        "::error title=rulesift (unsafe-variable),file=sub/50%25%2Ca.lp,line=2,endLine=2,col=3,endColumn=4"
        "::50%25,a.lp:2:3: error"
    )
    assert any(line.startswith("::notice title=rulesift (no-outputs),file=sub/b.lp,") for line in lines)


def test_related_places_are_shown_from_their_own_files(tmp_path):
    files = {"a.dl": SOUFFLE + 'p(1) :- !e(1).\n#include "b.dl"\n', "b.dl": "e(x) :- p(x).\n"}
    write(tmp_path, files)
    assert "e(x) :- p(x)." in run(tmp_path, "check", ".").stdout


def test_the_hooks_take_the_files_of_every_dialect_and_do_their_work(tmp_path):
    manifest = (ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
    check, fmt = (shlex.split(entry)[1:] for entry in re.findall(r"entry: (.*)", manifest))
    manual = (ROOT / "docs/cli.md").read_text(encoding="utf-8").split("| Dialect | Extensions |")[1]
    extensions = re.findall(r"`(\.\w+)`", manual.split("\n\n")[0])
    assert len(extensions) > 3
    for pattern in re.findall(r"files: (.*)", manifest):
        assert all(re.search(pattern, f"a{extension}") for extension in extensions)

    files = {
        "a.lp": "p(1):-q.\nq.\n",
        "a.dl": SOUFFLE + '#include "b.dl"\ne(1).\n',
        "b.dl": "p(x) :- e(x).\n",
    }
    write(tmp_path, files | {"simplex.lp": "max: 3 x;\n"})
    assert run(tmp_path, *check, "a.lp", "b.dl", "simplex.lp").returncode == 0
    assert run(tmp_path, *fmt, "a.lp", "b.dl", "simplex.lp").returncode == 0
    assert read(tmp_path)["a.lp"] == "p(1) :- q.\nq.\n"
    write(tmp_path, {"b.dl": "p(x) :- f(x).\n"})
    assert run(tmp_path, *check, "b.dl").returncode == 1
