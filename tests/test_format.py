"""`rulesift fmt` and Format Document: the style, the files, and the protocol."""

import re
import subprocess

import pytest

from support.lsp import Client
from support.product import BINARY, ROOT, run
from support.programs import read, write

_PARTS = re.split(r"^=== (.*)\n", (ROOT / "tests/cases/formatting.cases").read_text(), flags=re.MULTILINE)
CASES = {name: case.split("---\n") for name, case in zip(_PARTS[1::2], _PARTS[2::2], strict=True)}
MESSY = {"a.lp": "a:-b.\n", "sub/b.dl": "b(1,2).\n", "sub/c.rls": "c(1,2).\n", "d.dlv": "d:-e.\n"}
TIDY = {"a.lp": "a :- b.\n", "sub/b.dl": "b(1, 2).\n", "sub/c.rls": "c(1, 2) .\n", "d.dlv": "d :- e.\n"}
OPTIONS = {"tabSize": 8, "insertSpaces": False}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
@pytest.mark.parametrize("name", CASES)
def test_the_style(tmp_path, name, line_end):
    before, after = (text.replace("\n", line_end) for text in CASES[name])
    write(tmp_path, {name: before})
    assert run(tmp_path, "fmt", name).returncode == 0
    assert read(tmp_path) == {name: after}
    assert run(tmp_path, "fmt", "--check", name).returncode == 0


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        (" \n\n", ""),
        ("a.", "a.\n"),
        ("a. \t\n \nb.\r\n\n", "a.\n\nb.\r\n"),
        ("a :- ( \n\n", "a :- ( \n\n"),
    ],
)
def test_the_ends_of_lines_and_of_the_file(tmp_path, before, after):
    write(tmp_path, {"a.lp": before})
    run(tmp_path, "fmt", "a.lp")
    assert read(tmp_path) == {"a.lp": after}


def test_a_folder_means_its_programs(tmp_path):
    others = {
        "notes.txt": "a:-b.\n",
        ".hidden/a.lp": "a:-b.\n",
        ".gitignore": "built\n",
        "built/a.lp": "a:-b.\n",
    }
    write(tmp_path / "project", MESSY | others)
    write(tmp_path, {"outside.lp": "a:-b.\n"})
    (tmp_path / "project/link.lp").symlink_to(tmp_path / "outside.lp")
    done = run(tmp_path / "project", "fmt", ".", "a.lp")
    assert (done.returncode, done.stdout) == (0, "")
    assert sorted(done.stderr.splitlines()) == sorted(f"formatted {name}" for name in MESSY)
    assert read(tmp_path / "project") == TIDY | others | {"link.lp": "a:-b.\n"}


def test_a_dialect_chooses_among_the_files_of_a_folder(tmp_path):
    write(tmp_path, MESSY)
    assert run(tmp_path, "fmt", "--dialect", "nemo", ".").stderr == "formatted sub/c.rls\n"


def test_check_and_diff_change_nothing(tmp_path):
    write(tmp_path, MESSY | {"tidy.lp": "a.\n"})
    checked = run(tmp_path, "fmt", "--check", ".")
    assert checked.returncode == 1
    assert sorted(checked.stderr.splitlines()) == sorted(f"would format {name}" for name in MESSY)
    shown = run(tmp_path, "fmt", "--diff", "a.lp", "tidy.lp")
    assert (shown.returncode, shown.stdout) == (0, "--- a.lp\n+++ a.lp\n@@ -1 +1 @@\n-a:-b.\n+a :- b.\n")
    assert run(tmp_path, "fmt", "--diff", "--check", "a.lp").returncode == 1
    assert read(tmp_path) == MESSY | {"tidy.lp": "a.\n"}


@pytest.mark.parametrize("end", ["z.", "z.\n\n\n", "z .\n\n", "z.\n"])
def test_the_diff_is_a_patch(tmp_path, end):
    middle = "b.\n" * 10
    write(tmp_path, {"a.lp": f"{middle}a:-b.\n{middle}c:-d.\n{middle}{end}"})
    patch = run(tmp_path, "fmt", "--diff", "a.lp").stdout
    subprocess.run(["git", "apply", "-p0"], cwd=tmp_path, input=patch, text=True, check=True)
    assert read(tmp_path) == {"a.lp": f"{middle}a :- b.\n{middle}c :- d.\n{middle}z.\n"}


def test_standard_input_goes_to_standard_output(tmp_path):
    assert run(tmp_path, "fmt", "--dialect", "clingo", "-", stdin="a:-b.").stdout == "a :- b.\n"
    assert run(tmp_path, "fmt", "--dialect", "souffle", "-", stdin="a().\n").stdout == "a().\n"
    assert run(tmp_path, "fmt", "--dialect", "clingo", "--check", "-", stdin="a:-b.").returncode == 1
    assert read(tmp_path) == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_and_the_permissions_stay(tmp_path, encoding):
    before, after = (text.encode(encoding) for text in ('a("é"):-b. % ü\r\n', 'a("é") :- b. % ü\r\n'))
    (file := tmp_path / "a.lp").write_bytes(before)
    file.chmod(0o640)
    run(tmp_path, "fmt", "a.lp")
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (after, 0o640)
    piped = subprocess.run(
        [BINARY, "fmt", "--dialect=clingo", "-"], input=before, capture_output=True, check=True
    )
    assert piped.stdout == after


@pytest.mark.parametrize(
    ("name", "cause"),
    [("gone.lp", "gone.lp"), ("notes.txt", "--dialect"), ("binary.lp", "NUL"), ("fixed.lp", "read-only")],
)
def test_a_file_that_fails_is_named_and_the_others_are_formatted(tmp_path, name, cause):
    write(tmp_path, {"a.lp": "a:-b.\n", "notes.txt": "", "binary.lp": "\0", "fixed.lp": "a:-b.\n"})
    (tmp_path / "fixed.lp").chmod(0o444)
    done = run(tmp_path, "fmt", name, "a.lp")
    assert (done.returncode, read(tmp_path)["a.lp"]) == (2, "a :- b.\n")
    assert cause in done.stderr


def test_what_cannot_be_read_is_named(tmp_path):
    files = {"a.lp": "a.\nb :- (.\n", "model.lp": "max: 3x + 2y;\nc1: x <= 4.  y .\n"}
    write(tmp_path, files)
    done = run(tmp_path, "fmt", ".")
    assert (done.returncode, read(tmp_path)) == (0, files)
    assert done.stderr.splitlines() == [
        "a.lp:2: this statement cannot be read, and stays as it is",
        "model.lp looks like a linear program, and stays as it is",
    ]


@pytest.mark.parametrize(
    "others",
    [
        {"project/part.dl": '#include "../macros.h"\n', "macros.h": "#define log(...) line(#__VA_ARGS__)\n"},
        {"project/main.dl": '#define log(...) line(#__VA_ARGS__)\n#include "part.dl"\n'},
    ],
    ids=["included", "including"],
)
def test_a_macro_of_another_file_keeps_its_arguments(tmp_path, others):
    start = others.get("project/part.dl", "")
    write(tmp_path, others | {"project/part.dl": f"{start}log(1,2).\nedge(1,2).\n"})
    run(tmp_path, "fmt", "project/part.dl")
    assert read(tmp_path)["project/part.dl"] == f"{start}log(1,2).\nedge(1, 2).\n"


@pytest.mark.parametrize("separator", ["\n", " ", " % note\n"], ids=["lines", "one-line", "comments"])
def test_many_facts_are_formatted_across_batches(tmp_path, separator):
    def facts(comma):
        return "".join(f'e({number}{comma}f("a, b")).{separator}' for number in range(40_000))

    write(tmp_path, {"a.lp": facts(", ")})
    run(tmp_path, "fmt", "a.lp")
    is_formatted = read(tmp_path)["a.lp"] == facts(",").rstrip() + "\n"
    assert is_formatted


def apply(document, edits):
    spans = [
        (*(document.offset(edit["range"][end]) for end in ("start", "end")), edit["newText"])
        for edit in edits
    ]
    document.change(*reversed(spans))


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
def test_format_document_agrees_with_the_command(tmp_path, line_end):
    with Client(tmp_path) as client:
        assert client.capabilities["documentFormattingProvider"]
        for name, texts in (CASES | {"wide.lp": ['\ufeffa("😀"):-b.', '\ufeffa("😀") :- b.\n']}).items():
            before, after = (text.replace("\n", line_end) for text in texts)
            document = client.open(name, before + line_end, language="")
            apply(document, document.request("formatting", options=OPTIONS))
            assert document.text == after
            assert document.request("formatting", options=OPTIONS) == []
            document.close()
        assert client.open("rulesift.toml", "a=1", "toml").request("formatting", options=OPTIONS) is None


def test_format_selection_changes_only_the_selected_lines(tmp_path):
    with Client(tmp_path) as client:
        assert client.capabilities["documentRangeFormattingProvider"]
        document = client.open("a.lp", "a:-b.\nc:-\nd,e.\nf:-g.\n")
        selection = document.range(document.text.index("c"), document.text.index("f"))
        apply(document, document.request("rangeFormatting", range=selection, options=OPTIONS))
        assert document.text == "a:-b.\nc :-\n    d, e.\nf:-g.\n"
