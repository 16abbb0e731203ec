"""Each mistake in messages/ gets one error that names its cause, and the engine agrees that it is one.

A case is a text, a part of the message and, if that is given, the text after the first action of the menu.
"""

import json
import tomllib
from collections.abc import Iterator
from pathlib import Path

import pytest

from support.engines import evaluate, require
from support.lsp import Client, Document, Message
from support.product import run
from support.programs import EXTENSIONS, Failure, Program, write

TABLES = {
    file.stem: tomllib.loads(file.read_text())
    for file in sorted((Path(__file__).parent / "messages").glob("*.toml"))
}
CASES = [(dialect, case) for dialect, table in TABLES.items() for case in table["cases"]]
ACCEPTED = [(dialect, text) for dialect, table in TABLES.items() for text in table["accepted"]]
each_case = pytest.mark.parametrize(("dialect", "case"), CASES, ids=[f"{it}/{case[0]}" for it, case in CASES])


@pytest.fixture(scope="module")
def client(tmp_path_factory) -> Iterator[Client]:
    with Client(tmp_path_factory.mktemp("messages")) as client:
        yield client


def whole(dialect: str, text: str) -> str:
    return f"{TABLES[dialect]['start']}{text}\n"


@pytest.fixture
def opened(client, request):
    def open_document(dialect: str, text: str) -> Document:
        document = client.open(f"{id(request)}-{client.last_id}.{EXTENSIONS[dialect]}", text, dialect)
        request.addfinalizer(document.close)
        return document

    return open_document


def errors(document: Document) -> list[Message]:
    return [found for found in document.diagnostics() if found["severity"] == 1]


def menu(document: Document, error: Message) -> list[Message]:
    return document.request("codeAction", range=error["range"], context={"diagnostics": [error]})


def engine_runs(dialect: str, text: str) -> None:
    data = "" if dialect == "clingo" else {"e": "1 2"}
    program = Program(dialect=dialect, program=whole(dialect, text), data=data)
    evaluate(program, program.sources(), [])


@each_case
def test_the_message_names_the_cause(dialect, case, opened):
    wrong, says, *mended = case
    document = opened(dialect, whole(dialect, wrong))
    assert [says in error["message"] for error in errors(document)] == [True], errors(document)
    if mended:
        document.apply(menu(document, errors(document)[0])[0])
        assert document.text == whole(dialect, mended[0])
        assert errors(document) == []


@each_case
def test_the_engine_refuses_the_mistake_and_runs_its_repair(dialect, case):
    require(dialect)
    with pytest.raises(Failure):
        engine_runs(dialect, case[0])
    for mended in case[2:]:
        engine_runs(dialect, mended)


@pytest.mark.parametrize(("dialect", "text"), ACCEPTED)
def test_what_the_engine_accepts_has_no_error(dialect, text, opened):
    assert errors(opened(dialect, whole(dialect, text))) == []
    engine_runs(dialect, text)


@pytest.mark.parametrize("dialect", TABLES)
@pytest.mark.parametrize("between", ["", "q(2).\n"], ids=["in-a-row", "scattered"])
def test_one_action_adds_two_hundred_dots(dialect, between, opened):
    variable = {"clingo": "X", "souffle": "x", "nemo": "?x"}[dialect]
    lines = [f"p({n})" if n % 2 else f"p({variable}) :- r({variable}, {n})" for n in range(200)]
    document = opened(dialect, whole(dialect, "".join(f"{line}\n{between}" for line in lines)))
    actions = {action["title"]: action for action in menu(document, errors(document)[-1])}
    document.apply(actions["Add all 200 missing dots"])
    assert document.text == whole(dialect, "".join(f"{line}.\n{between}" for line in lines))


def test_check_adds_dots_that_are_missing_in_several_places(tmp_path):
    write(tmp_path, {"main.lp": "p(1)\np(2)\np(3).\nq(1)\nq(2).\n"})
    assert run(tmp_path, "check", "--fix", "main.lp").returncode == 0
    assert (tmp_path / "main.lp").read_text() == "p(1).\np(2).\np(3).\nq(1).\nq(2).\n"


def test_the_fix_for_an_error_stands_before_those_for_hints(opened):
    text = "r(X,Y) :- e(X,Y,Z), not f(W).\nout(Y) :- r(X,Y), X = a.\n#show out/1.\n"
    document = opened("clingo", text)
    actions = document.request(
        "codeAction", range=document.range(0, text.index("\n")), context={"diagnostics": []}
    )
    assert actions[0]["title"] == "Replace `W` with `_`"
    assert len(actions) > 2
    assert not any(action.get("isPreferred") for action in actions[1:])


def check(folder: Path, files: dict[str, str]) -> dict[str, str]:
    write(folder, files)
    return {
        it["code"]: it["message"]
        for it in json.loads(run(folder, "check", "--json", next(iter(files))).stdout)
    }


def test_a_star_stands_for_any_value_and_is_never_respelt(tmp_path):
    text = "p(X) :- q(X).\nout(X) :- p(X), not r(X,*), not s(f(*)).\n#show out/1.\n"
    assert check(tmp_path, {"main.lp": text}) == {}
    assert "_" not in run(tmp_path, "optimize", "main.lp").stdout


def test_without_output_souffle_prints_nothing(tmp_path):
    found = check(tmp_path, {"main.dl": ".decl p, q(x:number)\nq(1).\np(x) :- q(x).\n"})
    assert "prints nothing" in found["no-outputs"]


def test_a_missing_data_file_is_noted_until_it_is_there(tmp_path):
    files = {"main.rls": '@import e :- csv { resource = "e.csv" } .\np(?x) :- e(?x, _) .\n@output p .\n'}
    assert "no file `e.csv`" in check(tmp_path, files)["missing-data"]
    assert '`"data/e.csv"`' in check(tmp_path, files | {"data/e.csv": "1,2\n"})["missing-data"]
    assert check(tmp_path, files | {"e.csv": "1,2\n"}) == {}
    assert check(tmp_path, {"main.rls": files["main.rls"].replace("e.csv", "")}) == {}
