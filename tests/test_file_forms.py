"""Files as people save them: each gives the clean file's result, and is written back in its own form."""

import json
import os
import subprocess
import sys

import pytest

from support.engines import require
from support.lsp import Client
from support.product import BINARY, run
from support.programs import EXTENSIONS

# NOTE stands for a comment's text and WORD for a string's. The filter moves from [-] to [+].
PROGRAMS = {
    "clingo": '% NOTE\ne("WORD", 1). p(X) :- e(X, 1)[+].\no(X) :- p(X)[-].\n#show o/1.\n',
    "souffle": "// NOTE\n.decl e(x: symbol, n: number)\n.decl p, o(x: symbol)\n"
    'e("WORD", 1). p(x) :- e(x, 1)[+].\no(x) :- p(x)[-].\n.output o\n',
    "nemo": '% NOTE\ne("WORD", 1) . p(?x) :- e(?x, 1)[+] .\no(?x) :- p(?x)[-] .\n@output o .\n',
}
FILTERS = {"clingo": ', X = "WORD"', "souffle": ', x = "WORD"', "nemo": ', ?x = "WORD"'}
ENGINES = {
    "clingo": [sys.executable, "-c", "import sys, clingo; clingo.Control().load(sys.argv[1])"],
    "souffle": ["souffle", "-w"],
    "nemo": [sys.executable, "-c", "import sys, nmo_python; nmo_python.load_file(sys.argv[1])"],
}
FORMS = {
    "clean": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" :- ", "\t:-\t").encode(),
    "UTF-16LE": lambda text: f"\ufeff{text}".replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16BE": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "Windows-1252 comment": lambda text: text.replace("NOTE", "größer €").encode("cp1252"),
    "Windows-1252 string": lambda text: text.replace("WORD", "größer €").encode("cp1252"),
    "astral characters": lambda text: text.replace("NOTE", "😀").replace("WORD", "😀😀").encode(),
}


def before(dialect):
    return PROGRAMS[dialect].replace("[+]", "").replace("[-]", FILTERS[dialect])


def after(dialect):
    return PROGRAMS[dialect].replace("[-]", "").replace("[+]", FILTERS[dialect])


def save(folder, dialect, content):
    path = folder / f"main.{EXTENSIONS[dialect]}"
    path.write_bytes(content)
    return path


def faults(path):
    found = json.loads(run(path.parent, "check", "--json", path.name).stdout)
    return [entry for entry in found if entry["severity"] in ("error", "warning")]


@pytest.fixture(params=PROGRAMS)
def dialect(request):
    return request.param


@pytest.mark.parametrize("form", FORMS)
def test_a_rewrite_keeps_the_form(tmp_path, dialect, form):
    content, expected = FORMS[form](before(dialect)), FORMS[form](after(dialect))
    piped = [BINARY, "rewrite", "--dialect", dialect, "-"]
    assert subprocess.run(piped, cwd=tmp_path, input=content, capture_output=True).stdout == expected
    path = save(tmp_path, dialect, content)
    assert run(tmp_path, "rewrite", "--write", path.name).returncode == 0
    assert path.read_bytes() == expected


@pytest.mark.parametrize("form", FORMS)
def test_check_says_where_the_engine_refuses_the_form(tmp_path, dialect, form):
    require(dialect)
    path = save(tmp_path, dialect, FORMS[form](before(dialect)))
    engine = subprocess.run([*ENGINES[dialect], path], cwd=tmp_path, capture_output=True, timeout=60)
    assert [fault["code"] for fault in faults(path)] == (["encoding"] if engine.returncode else [])


def test_the_editor_knows_how_an_open_file_is_saved(tmp_path):
    path = save(tmp_path, "clingo", "p.\n".encode("utf-8-sig"))
    with Client(tmp_path) as client:
        document = client.open(path.name, "p.\n")
        assert [diagnostic["code"] for diagnostic in document.diagnostics()] == ["encoding"]
        path.write_bytes(b"p.\n")
        client.notify("textDocument/didSave", {"textDocument": {"uri": document.uri}})
        document.replace("p", "q")
        assert document.diagnostics() == []


def test_lone_carriage_returns_are_reported(tmp_path, dialect):
    path = save(tmp_path, dialect, before(dialect).replace("\n", "\r").encode())
    assert ("line-ends", 1) in [(fault["code"], fault["line"]) for fault in faults(path)]
    assert "lone carriage return" in run(tmp_path, "filters", path.name).stderr


def test_a_string_does_not_move_into_a_file_with_another_encoding(tmp_path):
    files = {
        "main.lp": '#include "base.lp".\no(N) :- p(X,N), X = "größer".\n#show o/1.\n'.encode("cp1252"),
        "base.lp": b"p(X,N) :- e(X,N).\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    done = run(tmp_path, "rewrite", "--write", "main.lp")
    assert done.returncode == 2
    assert "differ in their encoding" in done.stderr
    assert {name: (tmp_path / name).read_bytes() for name in files} == files


def test_an_upper_case_extension_a_space_and_a_link_change_nothing(tmp_path, dialect):
    (tmp_path / "my rules").mkdir()
    target = tmp_path / "my rules/real text"
    target.write_text(before(dialect))
    target.chmod(0o640)
    link = tmp_path / f"my rules/MAIN FILE.{EXTENSIONS[dialect].upper()}"
    link.symlink_to(target.name)
    with Client(tmp_path) as client:
        document = client.open(str(link), before(dialect), "plaintext")
        gaining = next(each for each in document.diagnostics() if each["code"] == "push-filters")
        document.apply(
            document.actions(document.text[document.offset(gaining["range"]["start"]) :])["Push filters"]
        )
        assert document.text == after(dialect)
    assert run(tmp_path, "rewrite", "--write", str(link)).returncode == 0
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == (after(dialect), 0o640)


@pytest.mark.parametrize(
    ("plain", "pasted", "name"),
    [('"WORD", ', "“WORD”, ", "a curly quote"), (":- e", ":-\u00a0e", "a no-break space")],
)
def test_a_pasted_character_is_named_and_replaced(tmp_path, dialect, plain, pasted, name):
    text = before(dialect).replace(plain, pasted)
    path = save(tmp_path, dialect, text.encode())
    (fault,) = faults(path)
    assert name in fault["message"]
    with Client(tmp_path) as client:
        document = client.open(path.name, text, dialect)
        document.apply(document.actions(pasted.removeprefix(":-"))["Replace the pasted characters"])
        assert document.text == before(dialect)


@pytest.mark.parametrize("protected", ["main.lp", "base.lp"])
def test_a_read_only_file_leaves_every_file_as_it_was(tmp_path, protected):
    files = {
        "main.lp": '#include "base.lp".\no(X) :- p(X), X < 5.\n#show o/1.\n',
        "base.lp": "p(X) :- e(X).\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / protected).chmod(0o444)
    done = run(tmp_path, "rewrite", "--write", "main.lp")
    assert done.returncode == 2
    assert f"{protected}: it is read-only" in done.stderr
    assert {name: (tmp_path / name).read_text() for name in os.listdir(tmp_path)} == files
