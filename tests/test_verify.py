"""Runs `rulesift verify` on the real engines."""

import re
import shlex
import signal
import subprocess
import sys

import pytest

from benchmarks.paper.programs import EXTENSIONS, closure
from support import waiting_engine
from support.product import BINARY
from support.programs import write
from support.reach import PUSHED, REACH, SPLIT
from support.verifying import figures

pytestmark = pytest.mark.usefixtures("engines_on_path")

CHAIN = "e(a,b). e(b,c). e(x,y). e(y,z).\n"
CYCLE = "e(a,b). e(b,a).\n"
CLOSURE = closure(300)
SOUFFLE = CLOSURE.text(CLOSURE.original, "souffle")
NEMO = CLOSURE.text(CLOSURE.original, "nemo")
EDGES = "a\tb\nb\tc\nx\ty\n"


def test_report_has_both_times_and_the_facts(verify):
    summary, _, *table = verify("main.lp -- e.lp", {"main.lp": REACH, "e.lp": CHAIN}).splitlines()
    times = r"the original took [\d.]+ s; the rewrite took [\d.]+ s"
    assert re.fullmatch(rf"The outputs agree: {times}\.", summary)
    assert [line.split()[-2:] for line in table] == [["ground", "atoms"], ["1", "12"], ["1", "8"]]


@pytest.mark.parametrize("engine", ["souffle"])
@pytest.mark.parametrize(("body", "before"), [("e(x)", 1), ("e(x), x > 0", 3)])
def test_a_copy_that_souffle_never_makes_is_not_counted(verify, engine, body, before):
    program = f".decl e, p, o(x:number)\n.output o\ne(1). e(5).\np(x) :- {body}.\no(x) :- p(x), x < 3.\n"
    assert figures(verify("main.dl --json", {"main.dl": program}))[0] == (1, before)


@pytest.mark.parametrize("engine", ["clingo", "souffle", "nemo"])
def test_a_wrong_pair_differs(verify, engine):
    main, wrong = (f"{name}/main.{EXTENSIONS[engine]}" for name in ["right", "wrong"])
    # The filter belongs on the first argument.
    rules = CLOSURE.paper.replace("X = a", "Y = a")
    files = {main: CLOSURE.text(CLOSURE.original, engine), wrong: CLOSURE.text(rules, engine)}
    files |= {"p.lp": "p(a,b). p(b,c).", "p.facts": "a\tb\nb\tc\n", "p.csv": "a,b\nb,c\n"}
    report = verify(f"{main} --against {wrong} -- {'p.lp' * (engine == 'clingo')}", files, status=1)
    assert report.startswith("The outputs differ")
    assert "speed-up" not in report
    assert re.search(r"only in the original\n  (\{out\(b\), out\(c\)\}|b\n  c)\n", report)


@pytest.mark.parametrize(
    ("first", "second", "arguments", "status"),
    [
        ("a. b.", "b. a.", "", 0),
        ('p("a b").', 'p("b a").', "", 1),
        (":- .", "a. :- a.", "", 2),
        (":- .", "#show.", "", 1),
        ("{a}. #show.", "{a; b}. #show.", "", 1),
        ("{a; b}. #show a/0.", "{a}.", "--project", 0),
        ("a.", "a. #show a.", "", 0),
        ("a.", "b.", "-q --outf=2 --stats=2 -V0", 1),
        ("p(n).", "p(3).", "-c n=3", 0),
        # The searches pass through different answer sets on their way to the same optimal ones.
        ("{a; b; c}. :~ not a. [1]", "{b; c}. a. :~ not a. [1] :~ a. [0]", "", 0),
        ("{a; b; c}. :~ not a. [1]", "{b; c}. a. :~ not a. [1] :~ a. [0]", "--opt-mode=enum", 1),
        ("{a}. :~ a. [1]", "{a}. :~ a. [2]", "--opt-mode enum", 1),
        ("1 {a; b}. :~ a. [1] :~ b. [1]", "1 {a; b}. :~ a. [2] :~ b. [2]", "", 1),
        ("1 {a; b} 1. :~ a. [1] :~ b. [1]", "a. :~ a. [1]", "", 1),
        ("1 {a; b} 1. :~ a. [1] :~ b. [1]", "a. :~ a. [1]", "--opt-mode=opt", 0),
        ("{a; b}.", "a. b.", "-e brave", 0),
        ("{a; b}.", "a. b.", "-e cautious", 1),
        ("{a; b}.", "{a; b}.", "0", 0),
        ("{a; b}.", "{a; b}.", "2", 2),
        ("{a; b}.", "{a; b}.", "-n 2", 2),
        ("{a; b}.", "{a; b}.", "--seed 2", 0),
        ("{a; b}.", "{a; b}.", "--seed 2 0", 0),
        ("{a; b}.", "{a; b}.", "--see 2", 0),
        ("{a; b}.", "{a; b}.", "--project 0", 0),
        ("{a; b}.", "{a; b}.", "--project 2", 2),
        ("{a; b}.", "{a; b}.", "--proj 0", 0),
        ("{a; b}.", "{a; b}.", "--no-gamma 0", 0),
        ("{a; b}.", "{a; b}.", "--backprop 0", 0),
        ("{a; b}.", "{a; b}.", "-t2 0", 0),
        ("{a; b}.", "{a; b}.", "-t 2", 0),
        ("{a; b}.", "{a; b}.", "-t 2 0", 0),
        ("{a; b}.", "{a; b}.", "--parallel-mode 2", 0),
        ("{a; b}.", "{a; b}.", "-Wnone 0", 0),
        ("{a; b}.", ":- .", "-n1", 1),
        ("a.", "a :- b(X) < .", "", 1),
    ],
)
def test_answer_sets(verify, first, second, arguments, status):
    verify(f"1/a.lp --against 2/a.lp -- {arguments}", {"1/a.lp": first, "2/a.lp": second}, status)


def test_an_endless_enumeration_is_cut_short(verify):
    report = verify("main.lp", {"main.lp": "{ p(1..40) }. #show."}, status=2)
    assert report.startswith("Inconclusive: the original was cut short after 100,000 answer sets")


def test_every_solve_call_is_compared(verify):
    steps = "#include <incmode>.\n#program step(t). p(t,%s).\n#program check(t). :- query(t), t < 2."
    files = {"1/a.lp": steps % "a", "2/a.lp": steps % "b"}
    assert "solve call 3: 1 answer set only in" in verify("1/a.lp --against 2/a.lp", files, status=1)
    engine = shlex.quote(f"{sys.executable} -m clingo")
    assert "only the base part" in verify(f"1/a.lp --engine {engine}", {}, status=2)


def test_a_long_answer_set_is_shown_where_it_differs(verify):
    files = {"1/a.lp": "p(1..500). z(1).", "2/a.lp": "p(1..500). z(2)."}
    assert re.search(r"(?s)z\(1\)\}.*z\(2\)\}", verify("1/a.lp --against 2/a.lp", files, status=1))


@pytest.mark.parametrize("include", ["lib/base.lp", "{folder}/lib/base.lp", "../project/lib/base.lp"])
def test_included_files_are_rewritten_too(verify, folder, include):
    main = SPLIT["main.lp"].replace("lib/base.lp", include.format(folder=folder))
    assert figures(verify("--json main.lp e.lp", SPLIT | {"main.lp": main, "e.lp": CHAIN})) == [
        (1, 12),
        (1, 8),
    ]


def test_standard_input_and_chosen_outputs(verify):
    text = REACH.replace("#show out/1.", CHAIN)
    assert figures(verify("--json --dialect clingo --output out -", {}, stdin=text)) == [(1, 12), (1, 8)]


def test_the_plan_decides_the_rewrite(verify):
    files = {"main.lp": "a. unused(X) :- X = 1..5, a. #show a/0."}
    assert "the unchanged program" in verify("main.lp", files)
    assert figures(verify("--json --prune main.lp", files)) == [(1, 6), (1, 1)]


def test_an_original_that_does_not_end_is_no_agreement(verify):
    report = verify("--timeout 3 main.lp", {"main.lp": REACH + CYCLE}, status=2)
    assert report.startswith("Inconclusive: the original did not finish in 3 s; the rewrite took")


def test_memory_limit(verify):
    report = verify("--memory 100 main.lp", {"main.lp": REACH + CYCLE}, status=2)
    assert report.startswith(
        "Inconclusive: the original needed more than 100 MiB of memory; the rewrite took"
    )


def test_the_engines_error_names_the_users_file(verify, folder):
    error = verify("main.lp --against main.lp", {"main.lp": "a.\np(X) :- a."}, status=2)
    assert "clingo failed on the original" in error
    assert f"{folder.resolve()}/main.lp:2:1" in error


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--timeout 0", "positive number of seconds"),
        ("--timeout nan", "positive number of seconds"),
        ("--memory 0", "positive number of MiB"),
        ("--engine ''", "command is empty"),
        ("--engine true", "failed on the original"),
        ("--engine 'no-such-engine -x'", "cannot find `no-such-engine`"),
        ("--against absent.lp", "cannot read"),
        ("--against main.lp --prune", "cannot be used with"),
        ("-- absent.lp", "absent.lp"),
    ],
)
def test_bad_arguments(verify, arguments, cause):
    assert cause in verify(f"main.lp {arguments}", {"main.lp": PUSHED}, status=2)


def test_a_missing_engine_is_not_taken_from_the_project(verify, folder, monkeypatch):
    write(folder, {"clingo": "#!/bin/sh\n: > ran", "clingo.py": "open('ran', 'w')", "main.lp": REACH + CHAIN})
    (folder / "clingo").chmod(0o755)
    verify("main.lp", {})
    monkeypatch.setenv("PATH", ".")
    assert "pip install clingo" in verify("main.lp", {}, status=2)


def test_the_flag_overrules_the_environment(verify, monkeypatch):
    monkeypatch.setenv("RULESIFT_CLINGO", "named-by-variable")
    assert "`named-by-variable`" in verify("main.lp", {"main.lp": REACH + CHAIN}, status=2)
    verify(f"main.lp --engine {shlex.quote(f'{sys.executable} -m clingo')}", {})


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_engine_and_its_helper(folder, tmp_path, number):
    write(folder, {"main.lp": REACH})
    lock = tmp_path / "lock"
    command = [BINARY, "verify", "main.lp", "--engine", shlex.join(waiting_engine.command(lock))]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        waiting_engine.wait_for_start(lock)
        process.send_signal(number)
        assert process.stderr.read().startswith("Running the original on clingo\nerror: cancelled")
    assert process.returncode == 2
    waiting_engine.wait_for_end(lock)


def test_souffle_reads_the_users_facts_and_writes_elsewhere(verify):
    files = {"main.dl": SOUFFLE, "facts/p.facts": EDGES}
    assert figures(verify("--json main.dl -- -F facts -D . -p profile", files)) == [(2, 6), (2, 4)]
    pragmas = '.pragma "fact-dir" "facts"\n.pragma "output-dir" "facts"\n'
    assert figures(verify("--json main.dl", {"main.dl": pragmas + SOUFFLE})) == [(2, 6), (2, 4)]


@pytest.mark.parametrize(
    "directive",
    [
        '.output out(filename="{folder}/out.csv")',
        '#define PATH "{folder}/out.csv"\n.output out(filename=PATH)',
        '.output out(filename="../../../../project/out.csv")',
        '.output out(filename="deep/down/out.csv")',
        '.pragma "profile" "{folder}/profile"\n.output out',
        ".output out(compress=true)",
        ".output out(IO=stdout)",
        ".output out(IO=json)",
        ".output out(IO=jsonfile)",
        ".printsize out",
    ],
)
def test_souffle_outputs(verify, folder, directive):
    def program(facts):
        return f".decl out(x:symbol)\n{facts}\n{directive.format(folder=folder)}\n"

    # Symbols are output in the order in which they were first seen.
    a, b = 'out("a").', 'out("b").'
    files = {"ab.dl": program(a + b), "ba.dl": program(b + a), "a.dl": program(a)}
    verify("ab.dl --against ba.dl", files)
    verify("ab.dl --against a.dl", {}, status=1)


@pytest.mark.parametrize("engine", ["souffle"])
@pytest.mark.parametrize(
    ("arguments", "pragma"),
    [
        *((flag, "") for flag in ["-v", "--verbose", "--verb", "-wv", "-vj1", "-P verbose", "-wD ."]),
        *((flag, "") for flag in ["--show=initial-ast", "--parse-errors", "--version", "-h"]),
        ("", '.pragma "verbose"\n'),
        ("", '.pragma "verbose" "true"\n'),
    ],
)
def test_what_souffle_prints_about_itself_is_no_output(verify, engine, arguments, pragma):
    files = {"main.dl": pragma + SOUFFLE, "p.facts": EDGES}
    assert figures(verify(f"--json main.dl -- {arguments}", files)) == [(2, 6), (2, 4)]


def test_souffle_is_not_run_if_a_macro_makes_it_verbose(verify):
    files = {"main.dl": '#define KEY "verbose"\n.pragma KEY\n' + SOUFFLE, "p.facts": EDGES}
    assert "a macro sets the pragma `verbose`" in verify("main.dl", files, status=2)


def test_souffle_is_not_run_if_an_output_cannot_be_moved(verify, folder):
    both = f'.decl p(x:number)\n.input p(filename="{folder}/p")\n.output p(filename="{folder}/p")\np(2).'
    assert "would write to" in verify("main.dl", {"main.dl": both, "p": "1\n"}, status=2)


def test_a_database_is_not_compared(verify):
    files = {"main.dl": ".decl p(x:number) p(1). .output p .output p(IO=sqlite)"}
    assert "p.sqlite, which cannot be compared" in verify("main.dl", files, status=2)


def test_souffle_includes_macros_and_chosen_outputs(verify):
    rules = SOUFFLE.replace('"a"', "START").replace(".output out", "")
    files = {"main.dl": '#include "rules.dl"\n', "lib/rules.dl": rules, "p.facts": EDGES}
    report = verify("""--json main.dl -I lib -M 'START="a"' --output out""", files)
    assert figures(report) == [(2, 6), (2, 4)]


@pytest.mark.parametrize(
    "directive",
    [
        '@export out :- csv{{resource="{folder}/out.csv"}} .',
        "@output out .",
        '@export out :- csv{{resource=""}} .',
    ],
)
def test_nemo_outputs(verify, folder, directive):
    main = NEMO.replace("@export out :- csv{} .", directive.format(folder=folder))
    report = verify("--json main.rls", {"main.rls": main, "p.csv": EDGES.replace("\t", ",")})
    assert figures(report) == [(2, 6), (2, 4)]


def test_nemo_nulls_are_compared_without_their_numbers(verify):
    rules = "p(a) . p(b) .\nq(?x, !y) :- p(?x) .\n@export q :- csv{} .\n"
    files = {"1.rls": rules, "2.rls": "p(b) .\n" + rules, "3.rls": rules.replace("p(b)", "p(c)")}
    assert "Nulls are numbered anew" in verify("1.rls --against 2.rls", files)
    verify("1.rls --against 3.rls", {}, status=1)
