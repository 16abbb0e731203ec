"""Each run of `rulesift verify` has its own version's rules, and the files that the engine would include."""

import subprocess

import pytest

from support.engines import require
from support.product import run
from support.programs import read, write
from support.reach import REACH, SPLIT
from support.verifying import figures

CHAIN = "e(a,b). e(b,c). e(x,y). e(y,z).\n"
PAIR = {"old.lp": "out(X) :- e(X).", "new.lp": "out(X) :- e(X), X > 1.", "e.lp": "e(1..2)."}


@pytest.mark.parametrize(
    ("arguments", "files"),
    [
        ("i.lp", {"i.lp": '#include "old.lp".'}),
        ("i.lp", {"i.lp": '#include "new.lp".'}),
        ("--file=i.lp", {"i.lp": '#include "old.lp".'}),
        (
            "sub/i.txt",
            {"sub/i.txt": '#include "j.lp". #include "k.lp".', "sub/j.lp": '#include "../old.lp".'},
        ),
        ("i.lp", {"i.lp": '#include "far.lp".', "path/far.lp": '#include "old.lp".'}),
        ("./old.lp", {}),
    ],
)
def test_a_file_for_the_engine_does_not_bring_the_other_version_in(verify, monkeypatch, arguments, files):
    monkeypatch.setenv("CLINGOPATH", "path")
    files = PAIR | files | {"sub/k.lp": "k."}
    report = verify(f"old.lp --against new.lp -- e.lp {arguments}", files, status=1)
    assert report.count("out(1)") == 1


@pytest.mark.parametrize("included", ["main.lp", "lib/base.lp"])
def test_an_instance_that_includes_the_program_runs_with_the_rewrite(verify, included):
    files = SPLIT | {"city.txt": f'#include "{included}".\n{CHAIN}\n#show out/1.'}
    assert figures(verify("--json main.lp -- city.txt", files)) == [(1, 12), (1, 8)]


def test_an_error_in_such_an_instance_names_it(verify):
    files = {"main.lp": REACH, "city.txt": '#include "main.lp".\ne(X,b).'}
    assert "city.txt:2:1" in verify("main.lp -- city.txt", files, status=2)


def test_a_script_that_loads_the_program_is_refused(verify):
    script = '#script (python)\ndef main(c):\n    c.load("old.lp")\n    c.ground()\n    c.solve()\n#end.'
    error = verify("old.lp --against new.lp -- e.lp run.txt", PAIR | {"run.txt": script}, status=2)
    assert "a script loads `old.lp`" in error


MAIN = ".decl e, r, o(x:number)\n.output o\ne(1). e(5).\nr(x) :- e(x), x > 0.\no(x) :- r(x), x < 2.\n"
READER = ".decl o2(x:number)\n.output o2\no2(x) :- r(x), x > 4.\n"
LAYOUTS = {
    "beside the main file": {"sub/m.dl": '.include "x.dl"\n', "x.dl": READER},
    "beside both": {"sub/m.dl": '.include "x.dl"\n', "x.dl": READER, "sub/x.dl": ""},
    "both directives": {"sub/m.dl": '.include "x.dl"\n#include "x.dl"\n', "x.dl": READER, "sub/x.dl": ""},
    "nested": {"sub/m.dl": '.include "sub/n.dl"\n', "sub/n.dl": '.include "x.dl"\n', "sub/x.dl": READER}
    | {"x.dl": ""},
    "shared": {"sub/m.dl": '.include "x.dl"\n', "x.dl": READER, "other/x.dl": ""}
    | {"other/main.dl": MAIN + '#include "../sub/m.dl"\n'},
    "by a macro": {"sub/m.dl": '#define X "x.dl"\n#include X\n', "sub/x.dl": READER},
}


@pytest.mark.parametrize("engine", ["souffle"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_include_is_the_file_that_souffle_reads(verify, folder, engine, layout):
    require(engine)
    main = MAIN + '#include "sub/m.dl"\n'
    files = {f"app/{name}": text for name, text in (LAYOUTS[layout] | {"main.dl": main}).items()}
    write(folder, files | {"app/wrong.txt": main.replace("x > 0", "x = 1")})
    assert "o2.csv: 1 output row only in the original" in verify("app/main.dl --against app/wrong.txt", {}, 1)

    assert run(folder, "rewrite", "--write", "app/main.dl").returncode == 0
    subprocess.run(["souffle", "app/main.dl"], cwd=folder, check=True)
    assert read(folder)["o2.csv"] == "5\n"


@pytest.mark.parametrize("engine", ["souffle"])
@pytest.mark.parametrize("directive", ["#include", ".include"])
def test_an_include_path_that_only_the_engine_has_is_refused(verify, engine, directive):
    files = {"app/main.dl": f'{MAIN}{directive} "x.dl"\n', "x.dl": "", "lib/x.dl": READER}
    assert "give rulesift the same include paths" in verify("app/main.dl -- -I lib", files, status=2)
    assert [rows for rows, _ in figures(verify("--json app/main.dl -I lib -- -I lib", {}))] == [2, 2]
