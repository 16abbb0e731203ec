"""`rulesift profile` on each engine."""

import json
import shutil
import sys

import pytest

from support.engines import require
from support.product import ROOT, run
from support.programs import write

pytestmark = pytest.mark.usefixtures("engines_on_path")


def profile(folder, dialect, files, *flags):
    require(dialect)
    write(folder, files)
    done = run(folder, "profile", "--json", *flags, next(iter(files)))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def counts(result):
    return [(rule["file"], rule["line"], rule["count"]) for rule in result["rules"]]


def test_clingo_tells_rules_over_the_same_predicates_apart(tmp_path):
    main = """{ q(R,C) } :- row(R), col(C).
:- q(R,C), q(R,D), C < D.
:- q(R,C), q(S,C), R < S.
#include "lib/used.lp".
"""
    used = "used(C) :- q(1,C).\nused(C) :- q(2,C), q(3,1..3).\n"
    result = profile(
        tmp_path, "clingo", {"main.lp": main, "lib/used.lp": used, "a.lp": "row(1..3).\ncol(1..5)."}
    )
    assert counts(result) == [
        ("main.lp", 2, 30),
        ("main.lp", 1, 15),
        ("main.lp", 3, 15),
        ("lib/used.lp", 2, 15),
        ("lib/used.lp", 1, 5),
        ("a.lp", 2, 5),
        ("a.lp", 1, 3),
    ]
    assert (result["complete"], result["total"]) == (True, 88)


def test_clingo_counts_a_shared_aggregate_once_and_the_body_of_a_show(tmp_path):
    text = "{ a(1..9) }.\n:- a(X), #count { Y : a(Y) } > 3.\n#show b(X) : a(X), a(X+1).\n"
    assert counts(profile(tmp_path, "clingo", {"main.lp": text})) == [
        ("main.lp", 2, 10),
        ("main.lp", 1, 9),
        ("main.lp", 3, 8),
    ]


def test_clingo_names_the_rule_that_was_growing(tmp_path):
    files = {"main.lp": "d(1..500).\nn(0).\nn(X+1) :- n(X), d(1).\n"}
    result = profile(tmp_path, "clingo", files, "--timeout", "1")
    assert (result["complete"], result["growing"]["line"]) == (False, 3)


def test_souffle_names_the_rule_that_it_was_working_on(tmp_path):
    text = ".decl d, big(x:number)\n.output big\nd(x) :- x = range(0,3000).\n"
    text += "big(x+y+z) :- d(x), d(y), d(z).\n"
    result = profile(tmp_path, "souffle", {"main.dl": text}, "--timeout", "2")
    assert (result["complete"], result["growing"]["line"]) == (False, 4)
    assert ("main.dl", 3, 3000) in counts(result)


def test_souffle_maps_places_back_through_macros_and_includes(tmp_path):
    files = {
        "main.dl": '#include "lib.dl"\n.output t\nt(x,y) :- e(x,y).\nt(x,z) :- STEP.\n',
        "lib.dl": ".decl e, t(x:number, y:number)\n#define STEP t(x,y), e(y,z)\n"
        "e(x,x+1) :- x = range(0,5).\n",
    }
    result = profile(tmp_path, "souffle", files)
    assert sorted(counts(result)) == [("lib.dl", 3, 5), ("main.dl", 3, 5), ("main.dl", 4, 10)]
    assert all(rule["seconds"] is not None for rule in result["rules"])


CLOSURE = """\
@prefix ex: <http://example.org/> .
e(1,2). e(2,3). e(3,4).
unread(?x) :- e(?x,_) .
ex:t(?x,?y) :- e(?x,?y) .
ex:t(?x,?z) :- ex:t(?x,?y), e(?y,?z) .
@output ex:t .
"""
LOGS = """\
import sys
t = "http://example.org/t"
for step, (rule, body, facts) in enumerate([(0, "", 3), (1, f"{t}(?x, ?y), ", 2), (1, f"{t}(?x, ?y), ", 1)]):
    print(f"[INFO] <<< STEP {step}: APPLYING RULE {rule} {t}(?x, ?z) :- {body}e(?y, ?z) >>>", file=sys.stderr)
    print("[INFO] Saved permanent table Helper Table with 9 entries (64)", file=sys.stderr)
    print(f"[INFO] Saved permanent table {t} ({step}) with {facts} entries (64)", file=sys.stderr)
    print("[INFO] Rule duration: 20 ms", file=sys.stderr)
"""
needs_nmo = pytest.mark.skipif(not shutil.which("nmo"), reason="nmo is not on PATH")


def test_a_log_like_that_of_nmo_gives_facts_and_time_for_each_rule(tmp_path):
    engine = ["--engine", f"{sys.executable} {tmp_path / 'logs.py'}"]
    result = profile(tmp_path, "nemo", {"main.rls": CLOSURE, "logs.py": LOGS}, *engine)
    assert [(it["line"], it["count"], it["seconds"]) for it in result["rules"]] == [
        (4, 3, 0.02),
        (5, 3, 0.04),
    ]


@needs_nmo
def test_nmo_gives_the_facts_of_each_rule(tmp_path):
    assert counts(profile(tmp_path, "nemo", {"main.rls": CLOSURE})) == [
        ("main.rls", 4, 3),
        ("main.rls", 5, 3),
    ]


@needs_nmo
def test_nmo_names_the_rule_that_was_growing(tmp_path):
    text = "n(0).\nm(?x) :- n(?x) .\nn(?x + 1) :- n(?x), ?x != -1 .\n@output m .\n"
    result = profile(tmp_path, "nemo", {"main.rls": text}, "--timeout", "2")
    assert (result["complete"], result["growing"]["line"], counts(result)[0][1]) == (False, 3, 3)


def test_without_a_log_nemo_tells_only_of_predicates(tmp_path):
    stand_in = ["--engine", f"{sys.executable} {ROOT / 'scripts/nmo.py'}"]
    text = "e(1,2). e(2,3).\nt(?x,?y) :- e(?x,?y) .\nt(?x,?z) :- t(?x,?y), e(?y,?z) .\n@output t .\n"
    assert counts(profile(tmp_path, "nemo", {"main.rls": text}, *stand_in)) == [("main.rls", 3, 3)]
    assert "only of predicates" in run(tmp_path, "profile", *stand_in, "main.rls").stdout


def test_the_table_has_shares_and_bars(tmp_path):
    require("clingo")
    write(tmp_path, {"main.lp": "{ a(1..3) }.\nb :- a(1).\n"})
    lines = run(tmp_path, "profile", "main.lp").stdout.splitlines()
    assert lines[0] == "clingo made 4 ground rules."
    assert lines[2].split() == ["3", "75%", "█" * 15, "main.lp:1", "{", "a(1..3)", "}."]
