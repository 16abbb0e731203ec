"""What `rulesift check` and the other commands make of folders, of several dialects, and of `--each`."""

import shlex

import pytest

from support.checking import diagnostics, errors
from support.product import run
from support.programs import write
from support.reach import PUSHED, REACH

UNSAFE = "p(X) :- q.\n"
DECLARATIONS = ".decl e(x: number)\n.input e\n.decl p(x: number)\n.output p\n"
RULE = "p(x) :- e(x).\n"
UNGROUNDED = "p(y) :- e(_).\n"
FAULTY = {"a.lp": UNSAFE, "sub/b.dl": DECLARATIONS + UNGROUNDED, "sub/c.rls": "q(1) .\np(?y) :- q(_) .\n"}
ALL_UNSAFE = [(name, "unsafe-variable") for name in FAULTY]


@pytest.mark.parametrize("arguments", [".", "", ". sub", "a.lp sub", "a.lp sub/b.dl sub/c.rls", ". a.lp"])
def test_each_program_is_checked_once_in_its_dialect(tmp_path, arguments):
    assert errors(tmp_path, FAULTY, *arguments.split()) == ALL_UNSAFE


def test_a_dialect_narrows_a_folder(tmp_path):
    assert errors(tmp_path, FAULTY, ".", "--dialect", "nemo") == ALL_UNSAFE[2:]


def test_a_folder_gives_what_its_program_gives_with_its_instance(tmp_path):
    files = {
        "enc.lp": REACH + "stop(X) :- r(X,_,_), edge(X).\nedges(1).\n",
        "data/one.lp": "edge(a). e(a,b).\n",
    }
    (tmp_path / ".git").mkdir()
    alone = diagnostics(tmp_path, files, "enc.lp")
    assert alone
    assert diagnostics(tmp_path, {}, ".") == alone


def test_files_of_one_dialect_form_one_program_unless_each_is_given(tmp_path):
    files = {"decls.dl": DECLARATIONS, "rules.dl": RULE}
    assert errors(tmp_path, files, *files) == []
    assert set(errors(tmp_path, files, "--each", *files)) == {("rules.dl", "undeclared-relation")}


def test_a_file_that_two_programs_include_is_reported_once(tmp_path):
    main = DECLARATIONS + '#include "lib/rules.dl"\n'
    files = {"a.dl": main, "b.dl": main, "lib/rules.dl": UNGROUNDED}
    for arguments in [["."], ["--each", *files], ["--each", "lib/rules.dl"], ["--each", "a.dl"]]:
        assert errors(tmp_path, files, *arguments) == [("lib/rules.dl", "unsafe-variable")]


FRAGMENTS = {
    "include": {"main.dl": '#include "lib/part.dl"'},
    "directive": {"main.dl": '.include "lib/part.dl"'},
    "nested": {"main.dl": '#include "lib/all.h"', "lib/all.h": '#include "part.dl"\n'},
    "from-above": {"apps/main.dl": '#include "lib/part.dl"'},
    "include-path": {"apps/main.dl": "#include <part.dl>"},
    "other-branch": {"main.dl": '#ifdef EXTRA\n#include "lib/part.dl"\n#endif'},
    "named-by-macro": {"main.dl": '#define PART "lib/part.dl"\n#include PART'},
    "odd-extension": {"main.project": '#include "lib/part.dl"'},
}


@pytest.mark.parametrize("includers", FRAGMENTS.values(), ids=FRAGMENTS)
def test_a_fragment_is_checked_as_part_of_what_includes_it(tmp_path, includers):
    files = {name: (DECLARATIONS if "main" in name else "") + f"{text}\n" for name, text in includers.items()}
    assert errors(tmp_path, files | {"lib/part.dl": RULE}, ".") == []
    assert errors(tmp_path, {"lib/part.dl": "p(x) :- e(x, x).\n"}, ".", "-M", "EXTRA") == [
        ("lib/part.dl", "wrong-arity")
    ]


def test_a_subfolder_is_checked_with_its_includer_and_reported_alone(tmp_path):
    (tmp_path / ".git").mkdir()
    files = {
        "main.dl": f'{DECLARATIONS}{UNGROUNDED}#include "lib/part.dl"\n',
        "lib/part.dl": RULE + UNGROUNDED,
    }
    assert errors(tmp_path, files, "lib") == [("lib/part.dl", "unsafe-variable")]


def test_a_fragment_that_no_program_reads_gets_a_warning_and_no_error(tmp_path):
    files = {"main.dl": f'{DECLARATIONS}#if 0\n#include "old.dl"\n#endif\n', "old.dl": RULE}
    assert errors(tmp_path, files, ".") == []
    assert "old.dl was not checked" in run(tmp_path, "check", ".").stderr


@pytest.mark.parametrize(
    "files",
    [
        {"a.lp": '% #include "b.lp".\na.\n', "b.lp": UNSAFE},
        {"a.lp": '#include "b.lp".\n', "b.lp": f'#include "a.lp".\n{UNSAFE}'},
        {"notes.txt": 'Write this:\n#include "b.lp".\nand run it!\n', "b.lp": UNSAFE},
        {f"{number}.lp": f'#include "b.lp".\nn({number}).\n' for number in range(3)} | {"b.lp": UNSAFE},
        {"b.lp": "p(X).\n"},
    ],
    ids=["commented", "cycle", "quoted", "instances", "facts"],
)
def test_no_file_escapes_the_check(tmp_path, files):
    assert errors(tmp_path, files, ".") == [("b.lp", "unsafe-variable")]


def test_an_include_that_is_nowhere_is_an_error(tmp_path):
    assert errors(tmp_path, {"a.lp": '#include "b.lp".\n'}, ".") == [("a.lp", "missing-include")]


def test_the_files_of_a_configured_program_are_checked_together(tmp_path):
    config = '[[program]]\nfiles = ["decls.dl", "rules.dl"]\n'
    files = {"rulesift.toml": config, "decls.dl": DECLARATIONS, "rules.dl": RULE + UNGROUNDED}
    assert errors(tmp_path, files, ".") == [("rules.dl", "unsafe-variable")]


def test_ignored_hidden_and_foreign_files_are_passed_over(tmp_path):
    files = {".gitignore": "build/\n", "build/a.lp": UNSAFE, ".cache/a.lp": UNSAFE, "good.lp": PUSHED}
    files |= {"simplex.lp": "max: 3 x + 2 y;\nc1: x + y <= 4;\n", "binary.dl": "\0\1"}
    assert diagnostics(tmp_path, files, ".") == []
    done = run(tmp_path, "check", ".")
    assert "binary.dl was not checked" in done.stderr
    assert "checked 1 file: 0 errors" in done.stderr
    assert errors(tmp_path, {}, "build") == [("build/a.lp", "unsafe-variable")]


def test_a_folder_without_programs_passes_and_says_so(tmp_path):
    done = run(tmp_path, "check", ".")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "no program was found\n")


def test_a_missing_file_does_not_keep_the_others_from_being_checked(tmp_path):
    write(tmp_path, {"a.lp": UNSAFE})
    done = run(tmp_path, "check", "--each", "absent.lp", "a.lp")
    assert done.returncode == 2
    assert "absent.lp" in done.stderr
    assert "unsafe-variable" in done.stdout


def test_generated_programs_are_only_read_for_errors(tmp_path):
    # Rules are counted by their necks, so comments stand in for the bulk.
    files = {f"{size}.lp": REACH + UNSAFE + "% :-\n" * size for size in [2_000, 30_000, 40_000]}
    found = diagnostics(tmp_path, files, ".")
    assert [(it["file"], it["code"]) for it in found] == [(name, "unsafe-variable") for name in files]
    named = [
        it["file"] for it in diagnostics(tmp_path, {}, ".", "40000.lp") if it["code"] != "unsafe-variable"
    ]
    assert set(named) == {"40000.lp"}


def test_each_error_among_repetitive_rules_is_reported_at_its_line(tmp_path):
    bulk = "".join(f"p(x) :- e(x), e({number}).\n" for number in range(1_200))
    files = {"good.dl": f".type T\n{DECLARATIONS}{bulk}", "bad.dl": DECLARATIONS + (bulk + UNGROUNDED) * 2}
    write(tmp_path, files)
    lines = run(tmp_path, "check", "--fix", "--format", "concise", ".").stdout.splitlines()
    assert [line.split("]")[0] for line in lines] == [
        "bad.dl:1205:3: error[unsafe-variable",
        "bad.dl:2406:3: error[unsafe-variable",
        "good.dl:1:7: hint[deprecated-syntax",
    ]
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_the_advice_for_files_that_a_script_joins_works(tmp_path):
    write(tmp_path, {"schema.dl": DECLARATIONS, "rules.dl": RULE * 30, "one.dl": RULE})
    assert "the `files` of a `[[program]]`" in run(tmp_path, "check", ".").stderr
    assert "[[program]]" not in run(tmp_path, "check", "--each", "one.dl").stderr
    joined = {"rulesift.toml": '[[program]]\nfiles = ["schema.dl", "rules.dl", "one.dl"]\n'}
    assert errors(tmp_path, joined, ".") == []


def test_a_crowded_folder_needs_no_search_for_programs_that_share_nothing(tmp_path):
    files = {f"{number}.dl": "" for number in range(2001)} | {"main.dl": DECLARATIONS + UNGROUNDED}
    codes = [it["code"] for it in diagnostics(tmp_path, files, ".")]
    assert codes == ["unsafe-variable"]


def test_another_command_takes_the_one_program_of_a_folder(tmp_path):
    write(tmp_path, {"main.lp": REACH, "data/one.lp": "e(a,b).\n"})
    assert run(tmp_path, "rewrite", ".").stdout == PUSHED


def test_the_advice_for_a_folder_of_programs_works(tmp_path):
    files = {"my rules.lp": REACH, "apps/main.dl": f"{DECLARATIONS}#include <part.dl>\n", "lib/part.dl": RULE}
    write(tmp_path, files)
    done = run(tmp_path, "rewrite", ".")
    assert done.returncode == 2
    choices = [shlex.split(line) for line in done.stderr.splitlines()[1:]]
    assert choices == [["apps/main.dl", "-Ilib"], ["my rules.lp"]]
    assert [run(tmp_path, "rewrite", *choice).returncode for choice in choices] == [0, 0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("optimize a.lp sub/b.dl", "separate programs"),
        ("verify empty", "holds no program"),
        ("check absent", "cannot find `absent`"),
        ("check . --output p", "--output is for one program"),
    ],
)
def test_what_cannot_run_names_the_cause(tmp_path, line, cause):
    write(tmp_path, FAULTY | {"empty/notes.md": ""})
    done = run(tmp_path, *line.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
