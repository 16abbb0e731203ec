"""`rulesift verify` samples the answer sets that are too many to list."""

import json
import shlex
import sys

import pytest

MANY = "{ p(1..40) }. "
TERMS = MANY + '#show. #show (X,"a b") : p(X). #show even : p(X), X \\ 2 = 0. '
COSTLY = MANY + "{ q(1..3) }. :~ not q(X), X = 1..3. [X@2,X] "


def compare(verify, first, second, arguments="5", status=1, flags=""):
    line = f"--json {flags} 1/a.lp --against 2/a.lp -- {arguments}"
    return json.loads(verify(line, {"1/a.lp": first, "2/a.lp": second}, status))


def sampled(report):
    return [run["sampled"] for run in report["runs"]]


@pytest.mark.parametrize(
    ("first", "second", "arguments"),
    [
        (MANY, "p(X) :- not n(X), X = 1..40. n(X) :- not p(X), X = 1..40. #show p/1.", "5"),
        (TERMS, TERMS.replace("p(", "q("), "5 -t2"),
        ("{ p(1..n) }. a.", MANY + "{ a }. :- not a.", "5 -c n=40 --project"),
        (MANY + ":~ p(X). [X-20@1,X]", MANY + ":~ p(X). [X@1,X] :~ p(X). [-20@1,X,b]", "5 --opt-mode=enum"),
        (MANY + ":~ p(1). [1]", MANY + ":~ p(1). [2]", "5 --opt-mode=ignore"),
        # Only answer sets that are not optimal are lost.
        (COSTLY, COSTLY + ":- not q(1).", "5"),
    ],
)
def test_equal_programs_are_inconclusive_and_the_samples_are_counted(verify, first, second, arguments):
    report = compare(verify, first, second, arguments, status=2)
    assert sampled(report) == [24, 24]
    assert report["summary"].endswith("24 of `2/a.lp`, with none missing from the other version.")
    assert report["speed_up"] is None


@pytest.mark.parametrize(
    ("first", "second", "arguments", "only_in"),
    [
        (MANY, MANY + ":- p(39), p(40).", "5", ["the original"]),
        (MANY + ":- p(39), p(40).", MANY, "5", ["`2/a.lp`"]),
        (MANY, MANY + ":- p(X) : X = 1..40.", "5", ["the original"]),
        ("1 { p(1..1000) } 1.", "1 { p(1..500;990..1000) } 1.", "5", ["the original"]),
        (MANY + "a.", MANY, "5", ["the original", "`2/a.lp`"]),
        (TERMS, TERMS.replace("X \\ 2 = 0", "X = 2"), "5", ["the original", "`2/a.lp`"]),
        (MANY + ":~ p(40). [1]", MANY + ":~ p(40). [2]", "5 --opt-mode=enum", ["the original", "`2/a.lp`"]),
        (
            MANY + ":~ p(40). [1@1]",
            MANY + ":~ p(40). [1@2]",
            "5 --opt-mode=enum",
            ["the original", "`2/a.lp`"],
        ),
        (COSTLY, COSTLY + ":- p(39), p(40).", "5", ["the original"]),
        (COSTLY, COSTLY + ":~ q(1). [-1]", "5", ["the original", "`2/a.lp`"]),
    ],
)
def test_a_sample_finds_the_difference(verify, first, second, arguments, only_in):
    report = compare(verify, first, second, arguments)
    assert [found["only_in"] for found in report["differences"]] == only_in
    assert {found["table"] for found in report["differences"]} == {"Sampled answer sets"}


def test_the_report_shows_a_missing_answer_set(verify):
    files = {"1/a.lp": "{ a; b; c }.", "2/a.lp": "{ a; b; c }. :- a, b, c."}
    report = verify("1/a.lp --against 2/a.lp -- 2", files, status=1)
    assert "Sampled 8 answer sets of the original and 7 of `2/a.lp`, with 1 missing" in report
    assert "Sampled answer sets: 1 answer set only in the original\n  {a, b, c}\n" in report


def test_a_listing_that_runs_out_of_time_is_sampled(verify):
    # Answer sets are easy to find, but the proof that none has `hard` does not end.
    pigeons = "1 { in(P,1..12) } 1 :- P = 1..13, hard. :- in(P,H), in(Q,H), P < Q. {hard}. :~ not hard. [1] "
    program = MANY + pigeons + "#show p/1."
    report = compare(verify, program + ":- hard, p(1).", program + ":- p(1).", "", flags="--timeout 4")
    assert report["runs"][0]["shortcoming"] == "the original did not finish in 4 s"
    assert report["differences"][0]["only_in"] == "the original"


def test_samples_are_checked_one_by_one_if_all_at_once_take_too_long(verify, tmp_path):
    # This clingo hangs on a ground program that chooses among several samples.
    hangs = 'for last; do :; done; grep -qs "^1 1 [2-9] " "$last" && sleep 60'
    (tmp_path / "slow.sh").write_text(f'{hangs}\nexec {shlex.quote(sys.executable)} -m clingo "$@"')
    first, second = "{a}. {b}.", "{a}. {b}. :- a, b."
    report = compare(verify, first, second, "1", flags=f"--timeout 3 --engine 'sh {tmp_path}/slow.sh'")
    assert sampled(report) == [4, 3]
    assert [found["examples"] for found in report["differences"]] == [["{a, b}"]]


def test_clingo_as_a_python_module_samples_too(verify):
    engine = shlex.quote(f"{sys.executable} -m clingo")
    assert sampled(compare(verify, "{ a; b }.", "{ a; b }.", "2", 2, f"--engine {engine}")) == [4, 4]


@pytest.mark.parametrize(
    ("program", "arguments"),
    [
        (MANY + "#theory t { e { }; &a/0 : e, any }. &a { 1 }.", "5"),
        (MANY + "#include <incmode>. #program check(t). #external query(t).", "5"),
        (MANY, "1 -e brave"),
        (MANY, "5 --supp-models"),
    ],
)
def test_what_a_ground_program_does_not_decide_is_not_sampled(verify, program, arguments):
    assert sampled(compare(verify, program, program, arguments, status=2)) == [0, 0]
