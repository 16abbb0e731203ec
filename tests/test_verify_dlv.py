"""DLV's programs, and `rulesift verify` on a stand-in for DLV. The real engine is not at hand."""

import os
import shlex
import sys

import pytest

from support.lsp import Client
from support.product import ROOT, run
from support.programs import write

MOCK = shlex.join([sys.executable, str(ROOT / "tests/support/mock_dlv.py")])
TWO_READERS = "p(X,Y) :- e(X,Y).\nq(Y) :- p(a,Y).\nq(Y) :- p(b,Y).\n"


def install(folder, name, script):
    write(folder, {name: f"#!/bin/sh\n{script}\n"})
    (folder / name).chmod(0o755)
    return str(folder)


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        ("a | b.", "b | a.", 0),
        ("a | b.", "a.", 1),
        ("a | b.", "b.", 1),
        # The weak constraint has no ground instance.
        ("a | b. :~ c. [1@1]", "a.", 1),
        ("a | b. :~ c. [1@1]", "b.", 1),
        ("a | b | c. :~ a. [1@1]", "c | b | d. :~ d. [2@1]", 0),
        ("a | b | c. :~ a. [1@1]", "a | b. :~ a. [1@1]", 1),
        ("a :- e.", "a :- e.", 2),
    ],
)
def test_every_answer_set_is_compared(verify, first, second, status):
    files = {"1/a.dlv": first, "2/a.dlv": second}
    verify(f"1/a.dlv --against 2/a.dlv --engine {shlex.quote(MOCK)} -- --printonlyoptimum", files, status)


def test_the_engines_help_is_no_output(verify):
    assert "Inconclusive" in verify(
        f"a.dlv --engine {shlex.quote(MOCK)} -- --help", {"a.dlv": "a."}, status=2
    )


def test_the_go_debugger_is_passed_over(verify, tmp_path, monkeypatch):
    debugger = install(tmp_path / "go", "dlv", "echo Delve is a source level debugger for Go programs.")
    monkeypatch.setenv("PATH", debugger)
    assert "cannot find DLV" in verify("a.dlv", {"a.dlv": "a."}, status=2)
    engine = install(tmp_path / "asp", "dlv", f'exec {MOCK} "$@"')
    monkeypatch.setenv("PATH", debugger + os.pathsep + engine)
    verify("a.dlv", {})


@pytest.mark.parametrize(
    ("files", "has_pool"),
    [
        ({"a.lp": TWO_READERS + "#show q/1."}, True),
        ({"a.lp": TWO_READERS + "#show q/1.\n%*\nq(Y)?\n*%\n"}, True),
        ({"a.lp": TWO_READERS + "q(Y)?\n"}, False),
        ({"a.asp": "%*********\n" + TWO_READERS + "q(Y)?\n"}, False),
        ({"a.lp": TWO_READERS, "query.lp": "q(Y)?\n"}, False),
    ],
)
def test_a_program_with_a_query_gets_no_pool(folder, files, has_pool):
    write(folder, files)
    done = run(folder, "rewrite", *files)
    assert ("X = (a;b)" if has_pool else "X = b") in done.stdout, done.stderr
    assert (";" in done.stdout) == has_pool


def test_the_editor_follows_a_query_that_comes_and_goes(folder):
    with Client(folder) as client:
        document = client.open("a.lp", TWO_READERS + "#show q/1.\n")
        for old, new, has_pool in [("#show q/1.", "q(Y)?", False), ("q(Y)?", "#show q/1.", True)]:
            document.replace(old, new)
            rewritten = str(client.request("rulesift/rewrite", {"textDocument": {"uri": document.uri}}))
            assert ("X = (a;b)" if has_pool else "X = b") in rewritten


def test_a_query_is_run_on_dlv(verify, monkeypatch):
    monkeypatch.setenv("RULESIFT_DLV", "no-such-dlv")
    assert "no-such-dlv" in verify("a.lp", {"a.lp": "p(1). p(X)?"}, status=2)


@pytest.mark.parametrize(
    ("before", "value", "pushed"),
    [
        ("%*****\n", "a", "X = a"),
        ("%* not a block\n", "a", "X = a"),
        ('e("c:\\",1). e("\\d",2).\n', '"c:\\"', 'X = "c:\\"'),
        ("e(007,00).\n", "007", "X = 7"),
    ],
)
def test_dlvs_own_tokens(folder, before, value, pushed):
    write(folder, {"a.dlv": f"{before}p(X,Y) :- f(X,Y).\nq(Y) :- p({value},Y), e(_,Y).\nq(Y)?\n"})
    assert "error" not in run(folder, "check", "a.dlv").stdout
    assert f"f(X,Y), {pushed}" in run(folder, "rewrite", "a.dlv").stdout


@pytest.mark.parametrize("text", ["%*****\na.", 'p("\\d").', "p(007)."])
def test_clingo_still_refuses_them(folder, text):
    write(folder, {"a.lp": text})
    assert run(folder, "check", "a.lp").returncode == 1
