"""Folders as people keep them: what the other files under the root do to a rewrite, a hover and a rename."""

import json
import os
from pathlib import Path

import pytest

from support.folders import (
    GIT,
    GRAPH,
    GRAPH_DL,
    LINES,
    STOPS,
    STOPS_OPEN,
    STOPS_PUSHED,
    opened,
    output,
    query,
    save,
    two_days,
)
from support.lsp import Client
from support.product import run
from support.programs import read, write


@pytest.fixture(params=["command line", "server"])
def rewrite(request, tmp_path):
    """Rewrites a program from its own folder, which is also the editor's. Returns the changed files."""

    def call(name, dialect="clingo"):
        before, path = read(tmp_path), tmp_path / name
        if request.param == "command line":
            named = ["--dialect", dialect] if path.suffix in {".project", ".enc", ""} else []
            done = run(path.parent, "rewrite", "--write", *named, path.name)
            assert done.returncode == 0, done.stderr
        else:
            with Client(tmp_path, rootUri=path.parent.as_uri(), workspaceFolders=None) as client:
                document = {"textDocument": {"uri": opened(client, name, dialect).uri}}
                save(client, client.request("rulesift/rewrite", document)["edit"])
        return {name: text for name, text in read(tmp_path).items() if text != before[name]}

    return call


@pytest.mark.parametrize("marker", [GIT, {".git": "gitdir: elsewhere\n"}], ids=["repository", "worktree"])
@pytest.mark.parametrize(
    "city",
    [
        "stop(7).\n",
        "stop(7). road(2,b).\nline(X,Y) :- road(X,Y).\n",
        "stop(7). line(2,b).\nsize(N) :- N = #count { X : line(X,_) }.\n#show size/1.\n",
    ],
    ids=["facts", "rules", "show"],
)
def test_an_instance_anywhere_in_the_repository_leaves_the_reader_its_filter(rewrite, tmp_path, marker, city):
    write(tmp_path, marker | {"encodings/m.lp": STOPS, "instances/city.lp": city, "data/lines.lp": LINES})
    files = ["encodings/m.lp", "instances/city.lp", "data/lines.lp"]
    before = output(tmp_path, *files)
    assert rewrite("encodings/m.lp") == {"encodings/m.lp": STOPS_OPEN}
    assert output(tmp_path, *files) == before


def test_a_configuration_narrows_the_root(rewrite, tmp_path):
    write(tmp_path, GIT | {"a/m.lp": STOPS, "a/rulesift.toml": "", "b/city.lp": "stop(7).\n"})
    assert rewrite("a/m.lp") == {"a/m.lp": STOPS_PUSHED}


def test_an_ignored_folder_is_searched_for_a_program_in_it(rewrite, tmp_path):
    files = {".gitignore": "work/\n", "work/a/m.lp": STOPS, "work/b/city.lp": "stop(7).\n"}
    write(tmp_path, GIT | files)
    assert rewrite("work/a/m.lp") == {"work/a/m.lp": STOPS_OPEN}


@pytest.mark.parametrize("dialect", ["clingo", "souffle"])
@pytest.mark.parametrize("marker", [GIT, {}], ids=["repository", "no repository"])
def test_a_library_keeps_serving_both_days(rewrite, tmp_path, dialect, marker):
    first, second, library = files = two_days(dialect)
    write(tmp_path, marker | files)
    before = [output(tmp_path, day, dialect=dialect) for day in (first, second)]
    assert (library in rewrite(first, dialect)) == bool(marker)
    assert [output(tmp_path, day, dialect=dialect) for day in (first, second)] == before


@pytest.mark.parametrize("instance", ["day2/input.lp", "day2/data/input.lp"])
def test_the_instances_of_another_day_count_for_the_library(rewrite, tmp_path, instance):
    days = dict.fromkeys(["day1/a.lp", "day2/b.lp"], '#include "../lib/stops.lp".\n:- stop(0).\n')
    write(tmp_path, GIT | days | {"lib/stops.lp": LINES + STOPS, instance: "stop(7).\n"})
    before = output(tmp_path, "day2/b.lp", instance)
    assert rewrite("day1/a.lp") == {"lib/stops.lp": LINES + STOPS_OPEN}
    assert output(tmp_path, "day2/b.lp", instance) == before


@pytest.mark.parametrize("dialect", ["clingo", "souffle"])
def test_a_file_outside_the_root_is_edited_only_if_it_is_named(tmp_path, dialect):
    first, _, library = files = two_days(dialect)
    write(tmp_path, files | {library: files[library] + "tc(8,9).\n"})
    before = read(tmp_path)
    done = run(tmp_path, "rewrite", "--write", "--prune", "--project", first)
    assert "gains no filter in a file that lies outside the searched root" in done.stderr
    assert read(tmp_path)[library] == before[library]
    with Client(tmp_path / "day1") as client:
        document = opened(client, Path(first).name, dialect)
        assert "outside the searched root" in document.hover("tc(")
        with pytest.raises(RuntimeError, match="outside the searched root"):
            document.ask("rename", "tc(", newName="path")
    write(tmp_path, {"day1/rulesift.toml": f'[[program]]\nfiles = ["{Path(first).name}", "../{library}"]\n'})
    assert f"--- {library}" in run(tmp_path, "rewrite", "--diff", first).stdout


@pytest.mark.parametrize("dialect", ["clingo", "souffle"])
@pytest.mark.parametrize("other", ["b.project", "more/b.txt", "more/b"])
def test_entry_files_count_whatever_their_extension(rewrite, tmp_path, dialect, other):
    *_, library = files = two_days(dialect)
    entries = {
        "a.project": query(dialect, library, 1),
        other: query(dialect, "../" * other.count("/") + library, 5),
    }
    write(tmp_path, entries | {library: files[library]})
    before = [output(tmp_path, entry, dialect=dialect) for entry in entries]
    assert library in rewrite("a.project", dialect)
    assert [output(tmp_path, entry, dialect=dialect) for entry in entries] == before


def test_an_entry_file_counts_through_a_header(rewrite, tmp_path):
    files = {"a.dl": query("souffle", "graph.dl", 1), "b.project": query("souffle", "all.h", 5)}
    write(tmp_path, files | {"all.h": '#include "graph.dl"\n', "graph.dl": GRAPH_DL})
    before = output(tmp_path, "b.project", dialect="souffle")
    assert "graph.dl" in rewrite("a.dl", "souffle")
    assert output(tmp_path, "b.project", dialect="souffle") == before


def test_a_document_that_quotes_an_include_is_no_entry_file(rewrite, tmp_path):
    usage = '```\n#include "m.lp".\n:- stop(9).\n```\n'
    write(tmp_path, {"m.lp": STOPS, "README.md": usage})
    assert rewrite("m.lp") == {"m.lp": STOPS_PUSHED}


@pytest.mark.parametrize("ending", ["cl", "clingo", "ilp", "lp4", "enc"])
def test_other_extensions_of_asp_are_read_and_searched(rewrite, tmp_path, ending):
    write(tmp_path, {f"m.{ending}": STOPS, f"city.{ending}": "stop(7).\n"})
    assert rewrite(f"m.{ending}") == {f"m.{ending}": STOPS_OPEN}


def test_another_program_finds_its_own_include_and_not_this_ones(rewrite, tmp_path):
    files = {"day1/a.lp": '#include "rules.lp".\n', "day1/rules.lp": STOPS}
    write(tmp_path, GIT | files | {"day2/b.lp": '#include "rules.lp".\n', "day2/rules.lp": GRAPH})
    assert rewrite("day1/a.lp") == {"day1/rules.lp": STOPS_PUSHED}


@pytest.mark.parametrize("written", ["lib/graph.lp", "graph.lp"], ids=["from the root", "along CLINGOPATH"])
def test_another_program_may_find_the_library_from_elsewhere(rewrite, tmp_path, monkeypatch, written):
    write(tmp_path, GIT | two_days("clingo") | {"day2/b.lp": query("clingo", written, 5)})
    assert "lib/graph.lp" in rewrite("day1/a.lp")
    monkeypatch.setenv("CLINGOPATH", os.pathsep.join([str(tmp_path), str(tmp_path / "lib")]))
    assert output(tmp_path, "day2/b.lp") == [["out(6)"]]


@pytest.mark.parametrize("dialect", ["clingo", "souffle"])
@pytest.mark.parametrize("days", [2, 40])
def test_days_that_share_a_library_and_their_names_are_each_rewritten_alone(rewrite, tmp_path, dialect, days):
    first, _, library = files = two_days(dialect)
    own = {
        "clingo": "near(Y) :- tc(1,Y).\nsmall(Y) :- near(Y), Y < 3.\n#show small/1.\n",
        "souffle": ".decl near, small(y: number)\n.output small\n"
        "near(y) :- tc(1,y).\nsmall(y) :- near(y), y < 3.\n",
    }[dialect]
    names = [first.replace("day1", f"day{day}") for day in range(1, days + 1)]
    texts = {name: files[first] + own.replace("tc(1", f"tc({1 if name == first else 5}") for name in names}
    write(tmp_path, GIT | texts | {library: files[library]})
    before = [output(tmp_path, name, dialect=dialect) for name in names[:2]]
    assert list(rewrite(first, dialect)) == [first]
    assert [output(tmp_path, name, dialect=dialect) for name in names[:2]] == before
    assert "includes too" in run(tmp_path, "filters", first).stderr


EXERCISES = GIT | {
    "ex1/reach.lp": (
        "edge(1,2). edge(2,3). edge(4,5).\nreach(X,Y) :- edge(X,Y).\nreach(X,Z) :- reach(X,Y), edge(Y,Z).\n"
        "out(Y) :- reach(X,Y), X = 1.\n#show out/1.\n"
    ),
    "ex2/colour.lp": (
        "% The borders of the map.\nedge(a,b). reach(a,a).\n"
        "{ red(X) } :- edge(X,_), reach(X,X).\n#show red/1.\n"
    ),
    "ex2/cycle.lp": "% One-way streets.\nedge(a,a).\n{ reach(X,Y) } :- edge(X,Y).\ncyclic :- reach(X,X).\n",
    "ex4/rules.lp": "{ in(X) } :- reach(X,_), weight(X,_).\n#show in/1.\n",
    "ex4/instance.lp": "reach(a,b). weight(a,3).\n",
    "gpu/kernel.cl": "__kernel void step(__global int *reach) { reach[0] = 1; }\n",
}


def test_unrelated_exercises_hold_nothing_back(rewrite, tmp_path):
    write(tmp_path, EXERCISES)
    before = output(tmp_path, "ex1/reach.lp")
    ((name, text),) = rewrite("ex1/reach.lp").items()
    assert "reach(X,Y) :- edge(X,Y), X = 1.\n" in text
    assert "out(Y) :- reach(_,Y).\n" in text
    assert output(tmp_path, name) == before


@pytest.mark.parametrize("folder", ["ex2", "ex1"], ids=["in another folder", "beside it"])
def test_self_contained_programs_are_neither_renamed_in_nor_quoted(tmp_path, folder):
    write(tmp_path, {name.replace("ex2", folder): text for name, text in EXERCISES.items()})
    with Client(tmp_path) as client:
        document = opened(client, "ex1/reach.lp")
        hover = document.hover("edge(X,Y)")
        assert "borders" not in hover
        assert "streets" not in hover
        assert save(client, document.ask("rename", "edge", newName="arc")) == ["ex1/reach.lp"]


def test_a_rename_reaches_the_instances_and_names_the_doubtful_files(tmp_path):
    files = {
        "encodings/m.lp": STOPS,
        "instances/city.lp": LINES + "stop(2).\n",
        "drafts/x.lp": ":- stop(9).\n",
    }
    write(tmp_path, GIT | files)
    before = output(tmp_path, "encodings/m.lp", "instances/city.lp")
    with Client(tmp_path) as client:
        edit = opened(client, "encodings/m.lp").ask("rename", "stop", newName="halt")
        assert save(client, edit) == ["encodings/m.lp", "instances/city.lp"]
        if not client.shown:
            client.wait(lambda message: message.get("method") == "window/showMessage")
        assert "not renamed in drafts/x.lp" in client.shown[0]
    assert output(tmp_path, "encodings/m.lp", "instances/city.lp") == before


@pytest.mark.parametrize("draft", ["ex3/draft.lp", "ex1/draft.lp"])
def test_a_half_written_file_gives_no_text(rewrite, tmp_path, draft):
    text = "node(4).\nfar(Y) :- reach(X,Y), node(X).\n#show far/1.\n"
    write(tmp_path, EXERCISES | {draft: text})
    before = output(tmp_path, "ex1/reach.lp", draft)
    assert rewrite("ex1/reach.lp") == {}
    assert output(tmp_path, "ex1/reach.lp", draft) == before


def test_an_input_that_is_derived_from_the_program_through_other_folders_is_no_filter(rewrite, tmp_path):
    files = {"a/big.lp": "big(X) :- stop(X), X > 2.\n", "b/wishes.lp": "wanted(X) :- big(X).\n"}
    write(tmp_path, GIT | files | {"m/m.lp": LINES + STOPS.replace("X < 3", "wanted(X)")})
    before = output(tmp_path, "m/m.lp", *files)
    assert rewrite("m/m.lp") == {}
    assert output(tmp_path, "m/m.lp", *files) == before


@pytest.mark.parametrize("copy", ["m/v2.lp", "old/m.lp"])
@pytest.mark.parametrize(
    "change",
    ["stop(7).\n", "{ line(9,z) }.\n{ stop(8) }.\n", "late(X) :- stop(X), busy(X).\n"],
    ids=["facts", "guesses", "a lost definition"],
)
def test_a_near_copy_holds_nothing_back(rewrite, tmp_path, copy, change):
    busy = "busy(X) :- line(X,a).\nhub(X) :- busy(X), X < 2.\n#show hub/1.\n"
    version = STOPS.replace("3", "4") + change + busy.split("\n", 1)[1]
    write(tmp_path, GIT | {"m/v1.lp": STOPS + busy, copy: version})
    pushed = "busy(X) :- line(X,a), X < 2.\nhub(X) :- busy(X).\n#show hub/1.\n"
    assert rewrite("m/v1.lp") == {"m/v1.lp": STOPS_PUSHED + pushed}


def test_a_file_that_is_run_with_either_version_keeps_its_filter(tmp_path):
    rules = "stop(X) :- line(X,_).\nserved(L) :- line(_,L).\n#show served/1.\n"
    files = {"v1.lp": rules, "v2.lp": rules + "stop(7).\n", "query.lp": STOPS.split("\n", 1)[1]}
    write(tmp_path, files | {"lines.lp": LINES})
    before = output(tmp_path, "v2.lp", "query.lp", "lines.lp")
    assert run(tmp_path, "rewrite", "--write", "v1.lp", "query.lp").stderr.endswith("rewrote v1.lp\n")
    assert output(tmp_path, "v2.lp", "query.lp", "lines.lp") == before


@pytest.mark.parametrize(
    ("name", "text", "predicate"),
    [
        ("instances/city.lp", "stop(7).\n", "stop"),
        ("checks/far.lp", ":- stop(X), X > 8.\n", "stop"),
        ("checks/broken.lp", ":- stop(X), X >\n", "stop"),
        ("m/beside.lp", ":- stop(X), X = 9.\n", "stop"),
        ("m/show.lp", "#show stop/1.\n", "stop"),
        ("instances/guess.lp", "{ open(1..5) }.\n", "open"),
    ],
)
def test_the_file_that_holds_a_filter_back_is_named(tmp_path, name, text, predicate):
    write(tmp_path, GIT | {"m/m.lp": STOPS.replace("X < 3", "X < 3, open(X)"), name: text})
    shown = name.removeprefix("m/")
    for command in ["filters", "rewrite"]:
        (note,) = (line for line in run(tmp_path, command, "m/m.lp").stderr.splitlines() if shown in line)
        assert note.startswith(f"note: {predicate}/1 ")
    assert (shown in run(tmp_path, "filters", "m/m.lp").stdout) == (predicate == "stop")
    with Client(tmp_path) as client:
        assert f"line 1 of {shown}" in opened(client, "m/m.lp").hover(predicate)


def test_a_reader_that_needs_no_more_than_the_program_is_not_named(tmp_path):
    write(tmp_path, {"m.lp": STOPS, "checks.lp": ":- stop(X), X < 0.\n"})
    done = run(tmp_path, "filters", "m.lp")
    assert "checks.lp" not in done.stdout + done.stderr


def test_the_steps_of_a_doubtful_file_delay_only_the_inputs_that_it_gives(tmp_path):
    steps = "#program step(t).\nopen(t).\n:- first(t), late(t).\n"
    write(tmp_path, GIT | {"m/m.lp": STOPS.replace("X < 3", "open(X), big(X)"), "other/steps.lp": steps})
    assert "flt(stop/1) = stop(X) where big(X)\n" in run(tmp_path, "filters", "m/m.lp").stdout


PYTHON = 'import clingo\ncontrol = clingo.Control()\ncontrol.load(str(HERE / "{}"))\n'


@pytest.mark.parametrize(
    ("name", "host", "source"),
    [
        ("asp/m.lp", "src/solve.py", PYTHON.format("../asp/m.lp")),
        ("asp/m.lp", "src/solve.cpp", '#include <clingo.hh>\nint main() { ctl.load("m.lp"); }\n'),
        ("dl/m.dl", "main.cc", 'auto *program = souffle::ProgramFactory::newInstance("m");\n'),
    ],
    ids=["python", "c++", "compiled souffle"],
)
def test_a_host_program_gets_one_note(tmp_path, name, host, source):
    dialect, text = ("souffle", GRAPH_DL + ".output tc\n") if name.endswith(".dl") else ("clingo", STOPS)
    write(tmp_path, GIT | {name: text, host: source, "z/z/second.py": PYTHON.format(name)})
    done = run(tmp_path, "check", "--json", name)
    (note,) = (found for found in json.loads(done.stdout) if found["code"] == "configuration")
    assert (done.returncode, note["severity"]) == (0, "information")
    assert all(word in note["message"] for word in [host, "`outputs`", "`open`"])
    assert run(tmp_path, "rewrite", name).stderr.count(note["message"]) == 1
    with Client(tmp_path) as client:
        assert [found["message"] for found in opened(client, name, dialect).diagnostics()].count(
            note["message"]
        ) == 1
    write(tmp_path, {"rulesift.toml": "open = []\n"})
    assert host not in run(tmp_path, "check", name).stdout


def test_a_script_and_the_host_of_a_namesake_get_no_note(tmp_path):
    write(tmp_path, {"a/solve.py": 'import subprocess\nsubprocess.run(["clingo", "m.lp"])\n'})
    write(tmp_path, GIT | {"a/m.lp": STOPS, "b/m.lp": GRAPH, "b/solve.py": PYTHON.format("m.lp")})
    assert "solve.py" not in run(tmp_path, "check", "a/m.lp").stdout
    assert "solve.py" in run(tmp_path, "check", "b/m.lp").stdout


CROWD = {f"benchmarks/{number}.lp": "" for number in range(2001)}


def test_a_search_that_is_cut_short_leaves_readers_their_filters_and_warns(rewrite, tmp_path):
    write(tmp_path, GIT | CROWD | {"m/m.lp": STOPS, "benchmarks/last.lp": "stop(7).\n" + LINES})
    before = output(tmp_path, "m/m.lp", "benchmarks/last.lp")
    assert "warning: the project's root holds too many files" in run(tmp_path, "rewrite", "m/m.lp").stderr
    with Client(tmp_path) as client:
        assert "search-cut-short" in [found["code"] for found in opened(client, "m/m.lp").diagnostics()]
    assert rewrite("m/m.lp") == {"m/m.lp": STOPS_OPEN}
    assert output(tmp_path, "m/m.lp", "benchmarks/last.lp") == before


def test_a_crowded_folder_hides_no_nearer_or_smaller_one(rewrite, tmp_path):
    write(tmp_path, GIT | CROWD | {"m/m.lp": STOPS, "checks/all.lp": ":- stop(9).\n"})
    assert rewrite("m/m.lp") == {}


def test_a_search_that_is_cut_short_edits_no_library_beyond_it(rewrite, tmp_path):
    write(tmp_path, GIT | CROWD | two_days("clingo"))
    assert rewrite("day1/a.lp") == {}


def test_clingopath_is_searched_for_includes(rewrite, tmp_path, monkeypatch):
    write(tmp_path, GIT | {"day1/a.lp": query("clingo", "graph.lp", 1), "lib/graph.lp": GRAPH})
    assert "missing-include" in run(tmp_path, "check", "day1/a.lp").stdout
    monkeypatch.setenv("CLINGOPATH", os.pathsep.join([str(tmp_path / "none"), str(tmp_path / "lib")]))
    before = output(tmp_path, "day1/a.lp")
    assert "lib/graph.lp" in rewrite("day1/a.lp")
    assert output(tmp_path, "day1/a.lp") == before
