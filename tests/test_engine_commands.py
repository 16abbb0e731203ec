"""The editor's commands `rulesift.verify` and `rulesift.run`."""

import pytest

from support import waiting_engine
from support.lsp import Client
from support.programs import read, write
from support.reach import LIBRARY, REACH, SPLIT

pytestmark = pytest.mark.usefixtures("engines_on_path")

CANCELLED = -32800


@pytest.fixture
def client(tmp_path):
    (tmp_path / "project").mkdir()
    with Client(tmp_path / "project", capabilities={"window": {"workDoneProgress": True}}) as client:
        yield client


def configure(client, **engines):
    client.notify("workspace/didChangeConfiguration", {"settings": {"rulesift": {"engines": engines}}})


def command(name, document, **more):
    return {"command": f"rulesift.{name}", "arguments": [{"uri": document.uri}], **more}


def execute(name, document):
    return document.client.request("workspace/executeCommand", command(name, document))


def start(document, **more):
    params = command("verify", document, **more)
    document.client.send({"id": "engine", "method": "workspace/executeCommand", "params": params})


def is_reply(message):
    return message.get("id") == "engine"


def test_verify_runs_the_unsaved_text_of_the_whole_program(client):
    saved = SPLIT | {"lib/base.lp": "r(X,Y,0) :- e(X,Y), #false.\n", "e.lp": "e(a,b). e(x,y)."}
    write(client.root, saved)
    configure(client, arguments={"clingo": ["e.lp"]})
    result = execute("verify", client.open("lib/base.lp", LIBRARY))
    assert result["verdict"] == "agree"
    assert result["report"].startswith(result["summary"] + "\n")
    assert [line.split()[-1] for line in result["report"].splitlines()[2:]] == ["atoms", "5", "4"]
    assert read(client.root) == saved


def test_verify_without_the_instance_is_inconclusive(client):
    result = execute("verify", client.open("main.lp", REACH))
    assert result["verdict"] == "inconclusive"
    assert result["summary"].startswith("Inconclusive, since there are no facts for `e/2`")


def test_verify_runs_the_rewrite_under_an_instance_that_includes_the_program(client):
    write(client.root, {"main.lp": REACH, "city.txt": '#include "main.lp". e(a,b). e(x,y).'})
    configure(client, arguments={"clingo": ["city.txt"]})
    result = execute("verify", client.open("main.lp", REACH))
    assert result["verdict"] == "agree"
    assert [line.split()[-1] for line in result["report"].splitlines()[2:]] == ["atoms", "5", "4"]


def test_verify_says_how_many_answer_sets_it_sampled(client):
    configure(client, arguments={"clingo": ["10"]})
    result = execute("verify", client.open("main.lp", REACH + "{ e((a;b),1..40) }."))
    assert result["verdict"] == "inconclusive"
    assert "Sampled 24 answer sets of the original and 24 of the rewrite" in result["summary"]


def test_a_query_makes_the_document_one_for_dlv(client):
    configure(client, dlv=["no-such-dlv"])
    document = client.open("main.lp", REACH + "e(a,b).")
    assert execute("verify", document)["verdict"] == "agree"
    document.replace("#show out/1.", "out(X)?")
    with pytest.raises(RuntimeError, match="no-such-dlv"):
        execute("verify", document)


def test_run_shows_the_engines_output_or_its_error(client):
    document = client.open("main.lp", REACH + "e(a,b).")
    result = execute("run", document)
    assert result["summary"].startswith("clingo finished in")
    assert "\nout(b)\nSATISFIABLE" in result["report"]
    document.replace("e(a,b).", "e(a,b")
    result = execute("run", document)
    assert result["summary"] == "The program failed on clingo."
    assert "main.lp:6:1" in result["report"]
    with pytest.raises(RuntimeError, match="nothing was rewritten"):
        execute("verify", document)


def test_limits_come_from_the_settings(client):
    document = client.open("main.lp", REACH + "e(a,a).")
    configure(client, timeout=0.5)
    assert execute("verify", document)["verdict"] == "inconclusive"
    assert execute("run", document)["summary"] == "The program did not finish in 0.5 s on clingo."
    configure(client, memory=60)
    assert "more than 60 MiB" in execute("run", document)["summary"]


def test_progress_on_the_requests_token_ends_before_the_reply(client):
    start(client.open("main.lp", REACH), workDoneToken=7)
    seen = []
    client.wait(lambda message: seen.append(message) or is_reply(message))
    progress = [message["params"] for message in seen if message.get("method") == "$/progress"]
    assert {params["token"] for params in progress} == {7}
    assert [progress[0]["value"]["kind"], progress[-1]["value"]["kind"]] == ["begin", "end"]
    assert "Running the rewrite on clingo: 0 s" in [params["value"].get("message") for params in progress]


@pytest.mark.parametrize("how", ["request", "progress", "exit"])
def test_cancelling_ends_the_engine_and_its_helper(client, tmp_path, how):
    lock, document = tmp_path / "lock", client.open("main.lp", REACH)
    configure(client, clingo=waiting_engine.command(lock))
    start(document)
    token = client.wait(lambda message: message.get("method") == "$/progress")["params"]["token"]
    waiting_engine.wait_for_start(lock)
    assert "flt(" in document.hover("r(X,Y,N)")
    if how == "request":
        client.notify("$/cancelRequest", {"id": "engine"})
    elif how == "progress":
        client.notify("window/workDoneProgress/cancel", {"token": token})
    else:
        client.notify("exit")
    if how != "exit":
        assert client.wait(is_reply)["error"]["code"] == CANCELLED
    waiting_engine.wait_for_end(lock)


def test_a_command_is_cancelled_while_it_waits_for_the_client(client):
    document = client.open("main.lp", REACH)
    start(document)
    while (question := client.inbox.get(timeout=30)).get("method") != "window/workDoneProgress/create":
        pass
    client.notify("$/cancelRequest", {"id": "engine"})
    assert client.wait(is_reply)["error"]["code"] == CANCELLED
    client.send({"id": question["id"], "result": None})
    assert execute("verify", document)["verdict"] in ("agree", "inconclusive")


def test_a_missing_engine_is_an_error_that_says_how_to_install_it(client):
    configure(client, clingo=["no-such-engine"])
    with pytest.raises(RuntimeError, match="pip install clingo"):
        execute("verify", client.open("main.lp", REACH))


@pytest.mark.parametrize("name", ["verify", "run"])
def test_an_untrusted_workspace_starts_no_engine(tmp_path, name):
    with Client(tmp_path, options={"trusted": False}) as client:
        configure(client, clingo=waiting_engine.command(tmp_path / "lock"))
        with pytest.raises(RuntimeError, match="not trusted"):
            execute(name, client.open("main.lp", REACH))
    assert not (tmp_path / "lock").exists()


def test_bad_arguments(client):
    document = client.open("main.lp", REACH)
    with pytest.raises(RuntimeError, match="must be"):
        client.request("workspace/executeCommand", {"command": "rulesift.run", "arguments": []})
    with pytest.raises(RuntimeError, match="no command"):
        execute("other", document)
    document.close()
    with pytest.raises(RuntimeError, match="not an open"):
        execute("run", document)
