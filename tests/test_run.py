"""`rulesift run`, and the data that the engine's commands find by themselves."""

import json
import sys

import pytest

from support.engines import require
from support.product import run
from support.programs import read, write

pytestmark = pytest.mark.usefixtures("engines_on_path")

ENCODING = "#const n = 1.\nout(X+n) :- item(X).\n#show out/1.\n"
SOUFFLE = ".decl e, out(x:number)\n.input e\n.output out\nout(x+1) :- e(x).\n"


@pytest.fixture
def rulesift(tmp_path):
    """Writes the files, runs a command line, and checks its status and that no file has changed."""

    def call(command, files, status=0):
        require("souffle" if ".dl" in command else "clingo")
        write(tmp_path, files)
        done = run(tmp_path, *command.split())
        assert done.returncode == status, done.stderr
        assert read(tmp_path) == files
        return done

    return call


def test_the_one_instance_is_taken_and_named(rulesift):
    done = rulesift("run main.lp", {"main.lp": ENCODING, "data/a.lp": "item(1).", "other.lp": "colour(red)."})
    assert "out(2)" in done.stdout
    assert "the data is `data/a.lp`" in done.stderr


def test_several_instances_need_a_choice(rulesift):
    files = {"main.lp": ENCODING, "a.lp": "item(1).", "b.lp": "item(5)."}
    assert "`a.lp`, `b.lp`; name one after `--`" in rulesift("run main.lp", files, status=2).stderr
    printed = rulesift("run main.lp -- b.lp", files).stdout
    assert "out(6)" in printed and "out(2)" not in printed


def test_verify_takes_the_same_data(rulesift):
    done = rulesift("verify --json main.lp", {"main.lp": ENCODING, "a.lp": "item(1)."})
    assert json.loads(done.stdout)["verdict"] == "agree"


def test_the_configuration_gives_data_and_constants_and_arguments_overrule_it(rulesift):
    settings = '[[program]]\nfiles = ["main.lp"]\ndata = ["b.lp"]\nconstants = ["n=10"]\n'
    files = {"main.lp": ENCODING, "a.lp": "item(1).", "b.lp": "item(5).", "rulesift.toml": settings}
    assert "out(15)" in rulesift("run main.lp", files).stdout
    assert "\nout(21)\n" in rulesift("run main.lp -- a.lp -c n=20", files).stdout


def test_a_configured_constant_is_not_taken_for_a_name(rulesift):
    files = {"main.lp": "p(X) :- d(X).\nout(X) :- p(X), X = a, X = b.\n#show out/1.\n"}
    assert "⊥" in rulesift("filters main.lp", files).stdout
    assert "⊥" not in rulesift("filters main.lp", files | {"rulesift.toml": 'constants = ["a=b"]'}).stdout


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('constants = ["--outf=2"]', "`--outf=2` is no constant"),
        ('data = ["--version"]', "--version` does not exist"),
        ('data = ["missing.lp"]', "correct `data` or `facts` in rulesift.toml"),
        ('facts = ["data"]', "`facts` must be a string"),
        ('facts = "data"', "clingo cannot be given"),
    ],
)
def test_a_faulty_setting_never_reaches_the_engine(rulesift, setting, message):
    files = {"main.lp": ENCODING, "data/a.lp": "item(1).", "rulesift.toml": setting}
    assert message in rulesift("run main.lp", files, status=2).stderr


def test_a_long_answer_set_is_shown_by_predicate(rulesift):
    printed = rulesift("run main.lp", {"main.lp": "b(1..30). a(9..11)."}).stdout
    assert "\n  a(9) a(10) a(11)\n  b(1) b(2) " in printed


def test_a_run_that_meets_its_limit_fails(rulesift):
    done = rulesift("run --timeout 0.3 main.lp", {"main.lp": "n(0). n(X+1) :- n(X)."}, status=2)
    assert "did not finish in 0.3 s" in done.stdout


def test_souffle_gets_the_folder_with_its_facts(rulesift):
    files = {"main.dl": SOUFFLE, "facts/e.facts": "4\n"}
    assert "  5\n" in rulesift("run main.dl", files).stdout
    files |= {"large/e.facts": "8\n", "rulesift.toml": 'facts = "large"'}
    assert "  9\n" in rulesift("run main.dl", files).stdout


def test_measuring_keeps_a_step_without_which_the_run_never_ends(rulesift):
    endless = "n(0).\nn(X+1) :- n(X).\nout(X) :- n(X), X < 3.\n#show out/1.\n"
    done = rulesift("optimize --measure --timeout 1 main.lp", {"main.lp": endless})
    assert "n(X+1) :- n(X), X+1 < 3." in done.stdout
    assert "(the run does not finish without it)" in done.stderr


def test_an_engine_is_not_started_without_measure(rulesift):
    assert "need --measure" in rulesift("optimize main.lp -- -c n=2", {"main.lp": ENCODING}, status=2).stderr


def test_the_engine_may_buffer_its_output(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    write(
        tmp_path,
        {"main.lp": "p.\n", "engine.py": "import sys; print('buffered:', not sys.stdout.write_through)"},
    )
    assert (
        "buffered: True" in run(tmp_path, "run", "--engine", f"{sys.executable} engine.py", "main.lp").stdout
    )
