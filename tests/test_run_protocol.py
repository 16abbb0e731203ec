"""The editor's commands with data: `rulesift.data`, `.run`, `.verify`, `.profile` and `.why`."""

import pytest

from support import waiting_engine
from support.lsp import Client
from support.product import ROOT
from support.programs import read, write

pytestmark = pytest.mark.usefixtures("engines_on_path")

PLAN = (ROOT / "vscode-extension/test/plan.lp").read_text()
PAIRS = ":- at(T,S1), at(T,S2), S1 != S2."
DAY = {"day.lp": "talk(1). slot(1..2).\n"}
WEEK = {"week.lp": "talk(1..6). slot(1..20).\n"}
CLASH = "{ a; b }.\n:- not a.\n:- b.\n:- a.\n"


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as client:
        yield client


def open_plan(client, files):
    write(client.root, {"plan.lp": PLAN} | files)
    return client.open("plan.lp", PLAN)


def execute(name, document, *data):
    client = document.client
    argument = {"uri": document.uri, "data": [str(client.root / file) for file in data]}
    return client.request(
        "workspace/executeCommand", {"command": f"rulesift.{name}", "arguments": [argument]}
    )


def marked(document, result):
    assert {mark["uri"] for mark in result["marks"]} == {document.uri}
    return [document.slice(mark["range"]) for mark in result["marks"]]


def test_several_instances_are_candidates(client):
    assert execute("data", open_plan(client, DAY | WEEK))["candidates"] == [
        {"label": name, "path": str(client.root / name)} for name in DAY | WEEK
    ]


def test_folders_of_facts_are_candidates(client):
    program = ".decl e(x: number)\n.input e\n.decl p(x: number)\n.output p\np(x) :- e(x).\n"
    write(client.root, {"main.dl": program, "large/e.facts": "1\n2\n", "small/e.facts": "1\n"})
    result = execute("data", client.open("main.dl", program, "souffle"))
    assert [candidate["label"] for candidate in result["candidates"]] == ["large", "small"]


def test_the_only_instance_is_taken_and_named(client):
    document = open_plan(client, DAY)
    assert execute("data", document)["candidates"] == []
    result = execute("run", document)
    assert "`day.lp`" in result["note"]
    assert "at(1," in result["report"]


def test_configured_data_leaves_no_choice(client):
    document = open_plan(client, DAY | WEEK | {"rulesift.toml": 'data = ["week.lp"]\n'})
    assert execute("data", document)["candidates"] == []
    result = execute("run", document)
    assert "note" not in result
    assert "at(6," in result["report"]


def test_run_and_verify_take_the_chosen_data(client):
    document = open_plan(client, DAY | WEEK)
    assert "at(6," in execute("run", document, "week.lp")["report"]
    assert execute("verify", document)["verdict"] == "inconclusive"
    assert execute("verify", document, "day.lp")["verdict"] == "agree"


def test_missing_data_says_what_to_do(client):
    with pytest.raises(RuntimeError, match=r"gone\.lp` does not exist.*choose other data"):
        execute("run", open_plan(client, DAY), "gone.lp")


def test_the_fix_on_the_costliest_rule_lowers_the_total(client):
    document = open_plan(client, DAY | WEEK)
    before = execute("profile", document, "week.lp")
    counts = [rule["count"] for rule in before["rules"]]
    assert (before["complete"], before["growing"], before["unit"]) == (True, None, "ground rule")
    assert counts == sorted(counts, reverse=True)
    assert (counts[0], sum(counts)) == (6 * 20 * 19, before["total"])
    assert before["predicates"]["at/2"] == 6 * 20
    assert document.slice(before["rules"][0]["range"]) == PAIRS
    document.apply(document.actions(PAIRS)["Count instead of comparing pairs"])
    assert execute("profile", document, "week.lp")["total"] < before["total"] / 2
    assert read(client.root) == {"plan.lp": PLAN} | DAY | WEEK


@pytest.mark.parametrize("name", ["run", "why"])
def test_the_constraints_that_conflict_are_marked(client, name):
    document = client.open("main.lp", CLASH)
    assert marked(document, execute(name, document)) == [":- not a.", ":- a."]
    document.replace(":- a.", "")
    assert not execute(name, document).get("marks")


def test_why_marks_where_the_facts_of_an_empty_output_run_out(client):
    document = client.open("main.lp", "p(1). q(2).\nr(X) :- p(X), q(X).\nout(X) :- p(X), r(X).\n#show out/1.")
    result = execute("why", document)
    assert marked(document, result) == ["r(X) :- p(X), q(X)."]
    assert result["marks"][0]["message"].startswith("out/1 is empty")


@pytest.mark.parametrize("name", ["profile", "why"])
def test_an_untrusted_workspace_starts_no_engine(tmp_path, name):
    engines = {"clingo": waiting_engine.command(tmp_path / "lock")}
    with Client(tmp_path, options={"trusted": False}) as client:
        client.notify("workspace/didChangeConfiguration", {"settings": {"rulesift": {"engines": engines}}})
        with pytest.raises(RuntimeError, match="not trusted"):
            execute(name, client.open("main.lp", CLASH))
    assert not (tmp_path / "lock").exists()
