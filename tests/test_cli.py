"""Runs `rulesift filters`, `rewrite` and `check` as a shell does."""

import json
import os
import resource
import signal
import subprocess

import pytest

from support.product import BINARY, ROOT, run
from support.programs import read, write
from support.reach import (
    LIBRARY,
    PUSHED,
    PUSHED_AND_KEPT,
    QUERY,
    REACH,
    SPLIT,
    assert_ends_with_the_right_answer,
)

BROKEN = REACH + "broken(X :- e(X,X).\n"
UNSHOWN = REACH.replace("#show out/1.\n", "")
PUSHED_LIBRARY, PUSHED_QUERY = PUSHED.split("\n", 1)
PUSHED_SPLIT = {"main.lp": f'#include "lib/base.lp".\n{PUSHED_QUERY}', "lib/base.lp": f"{PUSHED_LIBRARY}\n"}


@pytest.fixture
def rulesift(tmp_path):
    """Writes the files, runs a command line among them and checks its status."""

    def call(line, files=None, status=0, stdin=""):
        write(tmp_path, {"main.lp": files} if isinstance(files, str) else files or {})
        done = run(tmp_path, *line.split(), stdin=stdin)
        assert done.returncode == status, done.stderr
        return done

    return call


def test_rewrite_prints_and_leaves_the_file(rulesift, tmp_path):
    assert rulesift("rewrite main.lp", REACH).stdout == PUSHED
    assert read(tmp_path) == {"main.lp": REACH}
    assert_ends_with_the_right_answer(PUSHED)


def test_the_example_of_the_readme_is_rewritten(tmp_path):
    example = ROOT / "examples/reach.lp"
    done = run(tmp_path, "rewrite", str(example))
    assert done.returncode == 0
    assert done.stdout not in ("", example.read_text(encoding="utf-8"))


@pytest.mark.parametrize("algorithm", ["auto", "general", "casf"])
def test_each_algorithm_rewrites_the_running_example(rulesift, algorithm):
    assert rulesift(f"rewrite main.lp --algorithm {algorithm}", REACH).stdout == PUSHED


def test_only_the_general_algorithm_finds_a_disjunction(rulesift):
    text = "p(X,Y) :- e(X,Y).\nout :- p(a,_).\nout :- p(_,b).\n#show out/0.\n"
    assert rulesift("rewrite main.lp --algorithm casf", text).stdout == text
    assert "= a" in rulesift("filters main.lp --algorithm general").stdout


def test_keep_filters(rulesift):
    assert rulesift("rewrite main.lp --keep-filters", REACH).stdout == PUSHED_AND_KEPT


def test_only_prune_deletes_a_rule(rulesift):
    draft = "draft(X) :- e(X,X).\n"
    assert rulesift("rewrite main.lp", draft + REACH).stdout == draft + PUSHED
    assert rulesift("rewrite main.lp --prune").stdout == PUSHED


@pytest.mark.parametrize("output", ["out", "out/1"])
def test_output_names_what_matters(rulesift, output):
    assert rulesift("rewrite main.lp", UNSHOWN).stdout == UNSHOWN
    assert rulesift(f"rewrite main.lp --output {output}").stdout == PUSHED.replace("#show out/1.\n", "")


def test_standard_input(rulesift):
    assert rulesift("rewrite - --dialect clingo", stdin=REACH).stdout == PUSHED


@pytest.mark.parametrize("name", ["main.asp", "main.dlv", "main.txt --dialect clingo"])
def test_the_extension_or_a_flag_chooses_the_dialect(rulesift, name):
    assert rulesift(f"rewrite {name}", {name.split()[0]: REACH}).stdout == PUSHED


def test_a_dlv_query_is_an_output(rulesift):
    text = "tc(X,Y) :- e(X,Y).\ntc(X,Z) :- tc(X,Y), e(Y,Z).\ntc(a,Y)?\n"
    assert rulesift("rewrite main.dlv", {"main.dlv": text}).stdout == text.replace("Y).", "Y), X = a.", 1)


@pytest.mark.parametrize("text", [PUSHED, ""], ids=["pushed", "empty"])
def test_nothing_to_push_is_success(rulesift, tmp_path, text):
    assert rulesift("rewrite main.lp", text).stdout == text
    assert rulesift("rewrite main.lp --diff").stdout == ""
    before = (tmp_path / "main.lp").stat()
    rulesift("rewrite main.lp --write")
    after = (tmp_path / "main.lp").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


COPY = "p(X,Y) :- e(X,Y).\n"
SHOW = "#show out/1.\n"
REASONS = {
    "no-rules": ("e(1,2).\n", "the program has no rule that derives anything"),
    "no-outputs": (UNSHOWN, "every predicate is an output. Add `#show p/2.` for each predicate"),
    "not-worth-it": (
        f"{COPY}out(X) :- p(X,Y), X != Y.\n{SHOW}",
        "no filter is worth writing; `X != Y` stays out of line 1 of main.lp, as it would exclude only",
    ),
    "pushed-already": (PUSHED_AND_KEPT, "the rules ensure all filters already"),
    "only-unneeded-rules": (
        f"{COPY}out(X) :- e(X,_).\n{SHOW}",
        "the outputs need all facts of the predicates that they read; --prune deletes the other rules",
    ),
    "all-needed": (f"{COPY}out(X) :- p(X,_).\n{SHOW}", "the outputs need every fact of every predicate"),
}


@pytest.mark.parametrize(("text", "reason"), REASONS.values(), ids=REASONS)
def test_a_line_on_standard_error_says_why_nothing_is_pushed(rulesift, text, reason):
    done = rulesift("rewrite main.lp", text)
    assert done.stdout == text
    [line] = done.stderr.splitlines()
    assert line.startswith(f"nothing was pushed, because {reason}")


def test_a_rewrite_that_pushes_something_is_silent(rulesift):
    assert rulesift("rewrite main.lp", REACH).stderr == ""


def test_write_covers_included_files(rulesift, tmp_path):
    rulesift("rewrite main.lp --write", SPLIT)
    assert read(tmp_path) == PUSHED_SPLIT


def test_the_files_named_form_one_program(rulesift, tmp_path):
    rulesift("rewrite query.lp base.lp --write", {"query.lp": QUERY, "base.lp": LIBRARY})
    assert read(tmp_path) == {"query.lp": PUSHED_QUERY, "base.lp": PUSHED_LIBRARY}


def test_files_that_include_each_other_are_rewritten_once(rulesift, tmp_path):
    back = '#include "../main.lp".\n'
    rulesift("rewrite main.lp --write", SPLIT | {"lib/base.lp": back + SPLIT["lib/base.lp"]})
    assert read(tmp_path) == PUSHED_SPLIT | {"lib/base.lp": back + PUSHED_SPLIT["lib/base.lp"]}


def test_diff_covers_every_file_and_writes_none(rulesift, tmp_path):
    lines = rulesift("rewrite main.lp --diff", SPLIT).stdout.splitlines()
    names = sorted(line.split()[1].rsplit("/")[-1] for line in lines if line.startswith("+++"))
    assert names == ["base.lp", "main.lp"]
    assert {f"-{LIBRARY}", f"+{PUSHED_LIBRARY}", "+out(Y) :- r(_,Y,_)."} <= set(lines)
    assert read(tmp_path) == SPLIT


def test_printing_one_file_of_several_that_change_is_refused(rulesift):
    done = rulesift("rewrite main.lp", SPLIT, status=2)
    assert done.stdout == ""
    assert "--write" in done.stderr
    assert "--diff" in done.stderr


def test_write_keeps_line_ends_and_the_missing_last_one(rulesift, tmp_path):
    rulesift("rewrite main.lp --write", REACH.strip().replace("\n", "\r\n"))
    assert read(tmp_path) == {"main.lp": PUSHED.strip().replace("\n", "\r\n")}


def test_write_keeps_bytes_that_are_not_utf_8(tmp_path):
    comment = "% größer\n".encode("latin-1")
    (tmp_path / "main.lp").write_bytes(comment + REACH.encode())
    status = run(tmp_path, "rewrite", "main.lp", "--write").returncode
    outcome = (status, (tmp_path / "main.lp").read_bytes())
    assert outcome in [(0, comment + PUSHED.encode()), (2, comment + REACH.encode())]


def test_write_keeps_permissions_and_links(rulesift, tmp_path):
    write(tmp_path, {"real.txt": REACH})
    (tmp_path / "real.txt").chmod(0o750)
    (tmp_path / "main.lp").symlink_to("real.txt")
    rulesift("rewrite main.lp --write")
    assert (tmp_path / "main.lp").is_symlink()
    assert (tmp_path / "real.txt").stat().st_mode & 0o777 == 0o750
    assert read(tmp_path) == {"main.lp": PUSHED, "real.txt": PUSHED}


@pytest.mark.parametrize("large", SPLIT)
def test_write_changes_no_file_when_one_cannot_be_written(tmp_path, large):
    def as_on_a_full_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    files = SPLIT | {large: SPLIT[large] + "% padding\n" * 200}
    write(tmp_path, files)
    command = [BINARY, "rewrite", "main.lp", "--write"]
    done = subprocess.run(command, cwd=tmp_path, preexec_fn=as_on_a_full_disk, capture_output=True, text=True)
    assert done.returncode == 2
    assert large in done.stderr
    assert read(tmp_path) == files


@pytest.mark.parametrize("flag", ["", "--write", "--diff"])
def test_a_syntax_error_is_refused_with_its_line(rulesift, tmp_path, flag):
    done = rulesift(f"rewrite main.lp {flag}", BROKEN, status=2)
    assert done.stdout == ""
    assert "main.lp:5" in done.stderr
    assert "broken(X :- e(X,X)." in done.stderr
    assert read(tmp_path) == {"main.lp": BROKEN}


def test_a_syntax_error_in_an_included_file_is_refused(rulesift, tmp_path):
    files = SPLIT | {"lib/base.lp": f"{LIBRARY}\na :-\nb :- c.\n"}
    assert "base.lp" in rulesift("rewrite main.lp --write", files, status=2).stderr
    assert read(tmp_path) == files


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rewrite absent.lp", "absent.lp"),
        ("filters absent.lp", "absent.lp"),
        ("check absent.lp", "absent.lp"),
        ("rewrite notes.txt", "--dialect"),
        ("rewrite includes.lp", "absent.lp"),
        ("rewrite main.lp --dialect prolog", "prolog"),
        ("rewrite main.lp --algorithm fast", "fast"),
        ("rewrite main.lp --output typo", "typo"),
        ("rewrite main.lp --write --diff", "--diff"),
        ("rewrite - --dialect clingo --write", "--write"),
    ],
)
def test_what_cannot_run_names_the_cause(rulesift, line, cause):
    files = {"main.lp": REACH, "notes.txt": REACH, "includes.lp": f'#include "absent.lp".\n{REACH}'}
    done = rulesift(line, files, status=2, stdin=REACH)
    assert done.stdout == ""
    assert cause in done.stderr


@pytest.mark.parametrize("command", ["rewrite", "filters"])
def test_a_closed_pipe_ends_the_run_quietly(tmp_path, command):
    write(tmp_path, {"main.lp": REACH})
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([BINARY, command, "main.lp"], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_filters_prints_each_derived_predicate(rulesift):
    lines = rulesift("filters main.lp", REACH).stdout.splitlines()
    (reach,) = (line for line in lines if "flt(r" in line)
    assert "X = a, N <= 5" in reach
    assert any("flt(out" in line for line in lines)
    assert not any("flt(e" in line for line in lines)


def test_filters_as_json(rulesift):
    entries = json.loads(rulesift("filters main.lp --json", REACH).stdout)
    assert sorted("X = a, N <= 5" in json.dumps(entry) for entry in entries) == [False, True]


def test_hints_do_not_fail_check(rulesift):
    diagnostics = json.loads(rulesift("check main.lp --json", REACH.replace("N+1", "N")).stdout)
    assert [(entry["line"], entry["severity"]) for entry in diagnostics] == [(1, "hint")]
    assert json.loads(rulesift("check main.lp --json", PUSHED).stdout) == []


def test_check_shows_the_line_of_an_error(rulesift):
    done = rulesift("check main.lp", BROKEN, status=1)
    assert "broken(X :- e(X,X)." in done.stdout + done.stderr


def test_check_as_json(rulesift):
    (error,) = json.loads(rulesift("check main.lp --json", "a.\nb :- , c.\n#show a/0. #show b/0.", 1).stdout)
    assert set(error) == {"file", "line", "column", "severity", "code", "message"}
    assert (error["file"], error["line"], error["column"]) == ("main.lp", 2, 6)
    assert (error["severity"], error["code"]) == ("error", "syntax")
    assert "expected" in error["message"].lower()
