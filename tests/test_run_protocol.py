"""The editor's commands with data: `rulesift.data`, `.run`, `.verify`, `.profile`, `.why` and `.measure`."""

import pytest

from support import waiting_engine
from support.lsp import Client
from support.product import ROOT
from support.programs import read, write

pytestmark = pytest.mark.usefixtures("engines_on_path")

PLAN = (ROOT / "vscode-extension/test/plan.lp").read_text()
# Without its filter the program never ends, and its pairs are too few to matter.
GAINS = (ROOT / "vscode-extension/test/gains.lp").read_text()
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


def configure(client, **engines):
    client.notify("workspace/didChangeConfiguration", {"settings": {"rulesift": {"engines": engines}}})


def marked(document, result):
    assert {mark["uri"] for mark in result["marks"]} == {document.uri}
    return [document.slice(mark["range"]) for mark in result["marks"]]


def test_several_instances_are_candidates(client):
    assert execute("data", open_plan(client, DAY | WEEK))["candidates"] == [
        {"label": name, "path": str(client.root / name)} for name in DAY | WEEK
    ]


def test_each_file_of_a_program_names_the_same_program(client):
    main = '#include "parts/plan.lp".\n'
    write(client.root, {"main.lp": main, "parts/plan.lp": PLAN} | DAY | WEEK)
    choice = execute("data", client.open("parts/plan.lp", PLAN))
    assert (choice["program"], len(choice["candidates"])) == ((client.root / "main.lp").as_uri(), 2)
    assert execute("data", client.open("main.lp", main)) == choice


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


def test_a_measured_rewrite_can_be_asked_for_again(client):
    configure(client, timeout=2)
    document = client.open("gains.lp", GAINS)
    measured = execute("measure", document)
    gains = {step["law"]: step["gain"] for step in measured["steps"]}
    assert gains["filters"] == "the run does not finish without it"
    assert measured["summary"].startswith("The run took more than the limit, and now takes")
    # Whether the other step is kept depends on the machine's noise.
    assert ("count" in gains) != ("count" in [step["law"] for step in measured["without"]])
    again = {"textDocument": {"uri": document.uri}, "optimize": True, "without": measured["without"]}
    assert client.request("rulesift/rewrite", again)["files"] == measured["files"]
    assert read(client.root) == {}


def test_a_rewrite_and_its_verification_leave_out_the_named_steps(client):
    document = client.open("talks.lp", (ROOT / "vscode-extension/test/talks.lp").read_text())
    goal = {"textDocument": {"uri": document.uri}, "optimize": True}
    forbid, count = client.request("rulesift/rewrite", goal)["steps"]
    assert client.request("rulesift/rewrite", goal | {"without": [forbid]})["steps"] == [count]
    argument = {"uri": document.uri, "optimize": True, "without": [forbid, count]}
    argument["without"].append(count | {"law": "symmetry"})
    verify = {"command": "rulesift.verify", "arguments": [argument]}
    assert "the unchanged program" in client.request("workspace/executeCommand", verify)["report"]


def test_measuring_keeps_to_its_budget(client):
    document = client.open("gains.lp", GAINS)
    configure(client, timeout=2, budget=0)
    steps = execute("measure", document)["steps"]
    assert [step["gain"] for step in steps] == ["not tried by itself, since the budget ran out"] * 2
    configure(client, budget=-1)
    with pytest.raises(RuntimeError, match="the budget must be a number of seconds"):
        execute("measure", document)


def test_measuring_needs_the_data_to_be_chosen(client):
    with pytest.raises(RuntimeError, match="choose the data"):
        execute("measure", open_plan(client, DAY | WEEK))


def test_measuring_shows_progress_and_can_be_cancelled(client, tmp_path_factory):
    lock, document = tmp_path_factory.mktemp("engine") / "lock", client.open("gains.lp", GAINS)
    configure(client, clingo=waiting_engine.command(lock), budget=40)
    params = {"command": "rulesift.measure", "arguments": [{"uri": document.uri}], "workDoneToken": 1}
    client.send({"id": "engine", "method": "workspace/executeCommand", "params": params})
    client.wait(lambda message: "of 40 s used. Running" in str(message))
    waiting_engine.wait_for_start(lock)
    document.replace("X < 3", "X < 4")
    assert "< 4" in document.hover("n(X+1)")
    client.notify("$/cancelRequest", {"id": "engine"})
    assert client.wait(lambda message: message.get("id") == "engine")["error"]["code"] == -32800
    waiting_engine.wait_for_end(lock)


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


@pytest.mark.parametrize("name", ["profile", "why", "measure"])
def test_an_untrusted_workspace_starts_no_engine(tmp_path, name):
    with Client(tmp_path, options={"trusted": False}) as client:
        configure(client, clingo=waiting_engine.command(tmp_path / "lock"))
        with pytest.raises(RuntimeError, match="not trusted"):
            execute(name, client.open("main.lp", CLASH))
    assert not (tmp_path / "lock").exists()
