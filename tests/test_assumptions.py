"""`--assume` records what only the user knows, and `verify` tests it on the data."""

import json

import pytest

from generators import neutral
from support.product import run
from support.programs import EXTENSIONS, Program, read, write
from support.reach import TRIPS

RULES = ["trip(1,0).", "trip(B,C+W) :- trip(A,C), road(A,B,W).", "cheap(B) :- trip(B,C), C <= 7."]


def test_nothing_is_assumed_without_the_flag(tmp_path):
    write(tmp_path, {"main.lp": TRIPS})
    done = run(tmp_path, "rewrite", "--write", "main.lp")
    assert "if road's third argument is never negative; true of all 4 facts in sight" in done.stderr
    assert "--assume" in done.stderr
    assert read(tmp_path) == {"main.lp": TRIPS}


def test_the_program_alone_is_not_printed(tmp_path):
    write(tmp_path, {"main.lp": TRIPS})
    done = run(tmp_path, "rewrite", "--assume", "main.lp")
    assert (done.returncode, done.stdout) == (2, "")
    assert "also changes rulesift.toml" in done.stderr


def test_the_axiom_goes_to_the_root_and_to_one_program(tmp_path):
    write(tmp_path, {".git/HEAD": "", "day1/main.lp": TRIPS, "day2/main.lp": TRIPS})
    done = run(tmp_path / "day1", "rewrite", "--assume", "--write", "main.lp")
    assert "assuming that road's third argument is never negative" in done.stderr
    assert 'files = ["day1/main.lp"]' in read(tmp_path)["rulesift.toml"]
    assert "C+W <= 60" in read(tmp_path)["day1/main.lp"]
    assert run(tmp_path / "day2", "rewrite", "main.lp").stdout == TRIPS


@pytest.mark.parametrize(("weight", "status"), [(5, 0), (-5, 2)])
@pytest.mark.parametrize("dialect", EXTENSIONS)
def test_verify_tests_the_axiom_on_its_data(folder, verify, dialect, weight, status):
    program = Program(
        dialect=dialect,
        program=neutral.spell(dialect, RULES, ["road"], ["cheap"]),
        data=neutral.data(dialect, {"road": [(1, 2, 6), (2, 3, 3), (3, 4, weight)]}),
    )
    write(folder, program.sources())
    assert "rewrote rulesift.toml" in run(folder, "rewrite", "--assume", "--write", program.main).stderr
    # rulesift does not look for instances in files with this extension.
    data = {name.replace(".lp", ".txt"): text for name, text in program.data_files().items()}
    line = f"{program.main} --json" + (" -- data.txt" if dialect == "clingo" else "")
    report = json.loads(verify(line, data, status=status))
    assert report["broken_axioms"] == (["W >= 0 :- road(_,_,W)."] if status else [])
    assert ("The data breaks no axiom" in report["summary"]) == (not status)
