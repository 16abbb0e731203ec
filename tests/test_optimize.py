"""`rulesift optimize` and `--check` on the command line."""

import json

import pytest

from support.engines import require
from support.product import run
from support.programs import read, write
from support.reach import REACH

pytestmark = pytest.mark.usefixtures("engines_on_path")

PAIRS = """{ at(P,H) : H = 1..30 } :- P = 1..2.
% No pigeon has two holes.
:- at(P,H), at(P,G), H != G.
#show at/2.
"""
COUNTED = PAIRS.replace("at(P,H), at(P,G), H != G", "P = 1..2, #count { G : at(P,G) } > 1")


@pytest.fixture
def folder(tmp_path):
    write(tmp_path, {"main.lp": PAIRS})
    return tmp_path


def test_it_prints_the_program_and_lists_what_was_done(folder):
    done = run(folder, "optimize", "main.lp")
    assert (done.returncode, done.stdout) == (0, COUNTED)
    assert done.stderr == "main.lp:3: count: Count instead of comparing pairs\n"
    assert read(folder) == {"main.lp": PAIRS}


def test_after_write_nothing_is_left_to_do(folder):
    run(folder, "optimize", "--write", "main.lp")
    assert read(folder) == {"main.lp": COUNTED}
    again = run(folder, "optimize", "--check", "main.lp")
    assert again.returncode == 0
    assert again.stderr.startswith("nothing was changed, because")


@pytest.mark.parametrize(("command", "text"), [("optimize", PAIRS), ("rewrite", REACH)])
def test_check_changes_nothing_and_fails_if_something_would_change(tmp_path, command, text):
    write(tmp_path, {"main.lp": text})
    done = run(tmp_path, command, "--check", "main.lp")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("would rewrite main.lp\n")
    assert read(tmp_path) == {"main.lp": text}


@pytest.mark.parametrize(
    ("flags", "written"),
    [
        ("--skip count,order", "H < G"),
        ("--only symmetry,sum", "H < G"),
        ("--skip count --skip symmetry", "H != G"),
    ],
)
def test_laws_can_be_chosen(folder, flags, written):
    assert run(folder, "optimize", *flags.split(), "main.lp").stdout == PAIRS.replace("H != G", written)


def test_an_unknown_law_is_refused(folder):
    done = run(folder, "optimize", "--skip", "cont", "main.lp")
    assert done.returncode == 2
    assert "similar value exists: 'count'" in done.stderr


def test_a_syntax_error_withholds_it(tmp_path):
    write(tmp_path, {"main.lp": f"{PAIRS}p("})
    done = run(tmp_path, "optimize", "--write", "main.lp")
    assert done.returncode == 2
    assert read(tmp_path) == {"main.lp": f"{PAIRS}p("}


def test_check_reports_a_law_as_a_hint(folder):
    def codes(*flags):
        done = run(folder, "check", "--json", *flags, "main.lp")
        assert done.returncode == 0
        return [(found["code"], found["severity"], found["line"]) for found in json.loads(done.stdout)]

    assert codes() == [("count", "hint", 3), ("symmetry", "hint", 3)]
    assert codes("--allow", "symmetry") == [("count", "hint", 3)]


def test_verify_compares_the_optimised_program(folder):
    require("clingo")
    done = run(folder, "verify", "--optimize", "--json", "main.lp")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (0, "agree")
    assert "count: Count instead" in done.stderr
    assert "need --optimize" in run(folder, "verify", "--only", "count", "main.lp").stderr


def test_the_configured_instance_decides_what_is_worth_writing(tmp_path):
    program = "p(X) :- d(X).\nout(X) :- p(X), X <= 500.\n#show out/1.\n"
    write(
        tmp_path,
        {"main.lp": program, "few.lp": "% The longer file.\nd(1..500).\n", "many.lp": "d(1..9000).\n"},
    )
    assert run(tmp_path, "optimize", "main.lp").stdout == program
    write(tmp_path, {"rulesift.toml": 'data = ["many.lp"]\n'})
    assert "p(X) :- d(X), X <= 500." in run(tmp_path, "optimize", "main.lp").stdout


def test_a_count_is_grounded_once_for_each_group(tmp_path):
    guess = "row(1..12).\n{ q(R,C) : row(R) } = 1 :- C = 1..12.\n#show q/2.\n"
    rules = [
        (":- q(R,C), q(R,D), C < D.", ":- row(R), #count { D : q(R,D) } > 1."),
        (":- q(R,C), q(S,C), R < S.", ":- C = 1..12, #count { S : q(S,C) } > 1."),
        (":- row(R), q(R,C), q(R,D), C != D.", ":- row(R), #count { D : q(R,D) } > 1."),
        (":- q(1,C), q(1,D), C != D.", ":- #count { D : q(1,D) } > 1."),
        (":- q(R,C), q(S,D), C < D, |S-R| = D-C.", "#count { D : q(S,D), "),
    ]
    for pairs, count in rules:
        write(tmp_path, {"main.lp": f"{guess}{pairs}\n"})
        optimized = run(tmp_path, "optimize", "main.lp").stdout
        assert count in optimized
        assert "Joined ahead" not in optimized


def test_a_count_keeps_its_atom_where_facts_may_lie_outside_the_domain(tmp_path):
    text = "row(1..12). q(0,1). q(0,2).\n{ q(R,1..12) } :- row(R).\n:- q(R,C), q(R,D), C < D.\n"
    write(tmp_path, {"main.lp": text})
    assert ":- q(R,_), #count { D : q(R,D) } > 1." in run(tmp_path, "optimize", "main.lp").stdout


def test_check_passes_once_the_rewrite_is_written(tmp_path):
    write(tmp_path, {"main.lp": REACH})
    assert run(tmp_path, "rewrite", "--write", "main.lp").returncode == 0
    done = run(tmp_path, "rewrite", "--check", "main.lp")
    assert (done.returncode, done.stdout) == (0, "")


MATCHING = """{ m(X,Y) : y(Y) } = 1 :- x(X).
{ m(A,B) : x(A) } = 1 :- y(B).
:- m(X,Y), X+Y != 21.
#show m/2.
x(1..20). y(1..20).
"""


@pytest.mark.parametrize(
    ("own", "shared"),
    [
        ("", "forbidden_m"),
        ("off(U,V) :- y(V), x(U), U+V != 21.", "off"),
        ("off(U,V) :- y(V), x(U), U+V != 21. off(1,20).", None),
        ("off(U,V) :- y(V), x(U), U+V != 21. off(U,U) :- x(U).", None),
        ("off(U,V) :- y(V), x(U), U+V != 20.", None),
    ],
)
def test_choices_share_a_helper_that_says_just_what_is_forbidden(tmp_path, own, shared):
    program = MATCHING.replace("y(Y) }", "y(Y), not off(X,Y) }") + own if own else MATCHING
    write(tmp_path, {"main.lp": program})
    second = next(it for it in run(tmp_path, "optimize", "main.lp").stdout.splitlines() if "m(A,B) :" in it)
    assert (f"not {shared}(A,B)" in second) if shared else ("off" not in second)
    assert "forbidden_m_1" not in second
