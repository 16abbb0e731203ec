"""What a client may do to the server, and what tower-lsp leaves to it."""

import json
import subprocess
import sys

import pytest

from support.lsp import CAPABILITIES, Client
from support.product import BINARY
from support.programs import write
from support.reach import PUSHED, REACH, SPLIT

PARSE_ERROR, INVALID_REQUEST, INVALID_PARAMS, INTERNAL_ERROR = -32700, -32600, -32602, -32603
CANCELLED, CONTENT_MODIFIED = -32800, -32801


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as client:
        yield client


def endless():
    """The counter read at all ones. With 30 bits, the general algorithm does not finish."""
    bits = [f"X{index}" for index in range(30)]
    rules = [f"p({','.join(bits)}) :- e({','.join(bits)})."]
    for at in range(30):
        head, body = ([*bits[:at], high, *[low] * (29 - at)] for high, low in ("10", "01"))
        rules.append(f"p({','.join(head)}) :- p({','.join(body)}).")
    return "\n".join([*rules, f"out :- p({','.join('1' * 30)}).", "#show out/0.\n"])


def start(client, method, params):
    """Sends a request, and gives a function that waits for its answer."""
    client.last_id += 1
    number = client.last_id
    client.send({"id": number, "method": method, "params": params})
    return lambda: client.wait(lambda message: message.get("id") == number and "method" not in message)


def hover_params(document):
    return {"textDocument": {"uri": document.uri}, "position": {"line": 0, "character": 0}}


def assert_alive(client):
    assert len(client.open("alive.lp", REACH).hints()) == 2


def able(**workspace):
    return CAPABILITIES | {"workspace": CAPABILITIES["workspace"] | workspace}


@pytest.mark.parametrize("params", [None, {}, []])
def test_shutdown_accepts_empty_parameters(client, params):
    assert start(client, "shutdown", params)()["result"] is None
    client.send({"method": "exit", "params": None})
    assert client.process.wait(timeout=30) == 0


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"{nope", PARSE_ERROR),
        (b'"\xff"', PARSE_ERROR),
        (b"[1]", INVALID_REQUEST),
        (b'{"method":7}', INVALID_REQUEST),
    ],
)
def test_a_malformed_message_is_answered_and_the_stream_goes_on(client, body, code):
    client.send_bytes(body)
    assert client.wait(lambda message: "error" in message)["error"]["code"] == code
    assert_alive(client)


def test_a_malformed_header_is_skipped(client):
    client.process.stdin.write(b"Content-Length: many\r\n\r\n{}")
    assert_alive(client)


def test_wrong_parameters_are_an_error_of_that_request(client):
    assert start(client, "textDocument/hover", {"position": 3})()["error"]["code"] == INVALID_PARAMS
    client.notify("textDocument/didChange", {"textDocument": 3})
    client.send({"id": 999, "result": None})
    assert_alive(client)


@pytest.mark.parametrize("on_worker", [True, False])
def test_a_panic_is_an_internal_error(client, on_worker):
    """Only a debug build has the request that panics."""
    document = client.open("main.lp", REACH)
    assert start(client, "rulesift/panic", {"onWorker": on_worker})()["error"]["code"] == INTERNAL_ERROR
    assert len(document.hints()) == 2


def test_a_thousand_edits_at_once_end_in_the_right_state(client):
    document = client.open("main.lp", REACH + "".join(f"q{n}(X) :- r(X,Y,{n % 5}).\n" for n in range(300)))
    answers = []
    for bound in range(5, 1005):
        document.replace(f"<= {bound}.", f"<= {bound + 1}.")
        answers.append(client.last_id + 1)
        start(client, "textDocument/hover", hover_params(document))
    versions = []
    while answers or document.version not in versions:
        message = client.wait(lambda _: True)
        if "id" in message:
            answers.remove(message["id"])
            assert "error" not in message
        else:
            versions.append(message["params"]["version"])
    assert versions == sorted(versions)
    assert "<= 1005" in document.hints()[0][1]


def test_no_state_between_queued_edits_is_analysed(tmp_path):
    """An analysis of any but the last would not finish, and each edit's place depends on the one before."""
    with Client(tmp_path, initializationOptions={"algorithm": "general"}) as client:
        document = client.open("main.lp", endless())
        for number in range(1000):
            document.change((len(document.text), len(document.text), f"% {number}\n"))
        document.change((0, len(document.text) - len("% 999\n"), REACH))
        assert {each["code"] for each in document.diagnostics()} >= {"push-filters"}
        document.apply(document.actions("r(X,Y,N)")["Push filters"])
        assert document.text == PUSHED + "% 999\n"
        assert "push-filters" not in {each["code"] for each in document.diagnostics()}


def test_lines_end_only_where_the_protocol_says(client):
    before = "%* \x0b \x0c \x85 \u2028 \u2029 *%\r%* two *%\r\n%* three *%\n"
    document = client.open("main.lp", before + REACH)
    document.replace("<= 5.", "<= 77.")
    assert document.hints() == client.open("fresh/main.lp", REACH.replace("<= 5.", "<= 77.")).hints()
    assert "<= 77" in document.hints()[0][1]


def test_a_busy_analysis_blocks_neither_cancelling_nor_editing(tmp_path):
    with Client(tmp_path, initializationOptions={"algorithm": "general"}) as client:
        document = client.open("main.lp", endless())
        cancelled = start(client, "textDocument/hover", hover_params(document))
        client.notify("$/cancelRequest", {"id": client.last_id})
        assert cancelled()["error"]["code"] == CANCELLED
        outdated = start(client, "textDocument/hover", hover_params(document))
        document.change((0, len(document.text), REACH))
        assert outdated()["error"]["code"] == CONTENT_MODIFIED
        assert len(document.hints()) == 2


def test_exit_ends_a_busy_server(tmp_path):
    with Client(tmp_path, initializationOptions={"algorithm": "general"}) as client:
        client.open("main.lp", endless())
        client.request("shutdown")
        client.notify("exit")
        assert client.process.wait(timeout=30) == 0


def test_a_client_that_never_answers_holds_nothing_up(tmp_path):
    watchers = {"dynamicRegistration": True}
    capabilities = able(
        configuration=True, didChangeWatchedFiles=watchers, inlayHint={"refreshSupport": True}
    )
    with Client(tmp_path, capabilities=capabilities) as client:
        send = client.send
        client.send = lambda message: "result" in message or send(message)
        for _ in range(10):
            client.notify("workspace/didChangeConfiguration", {"settings": None})
        assert_alive(client)


def test_odd_edits_do_no_harm(client):
    document = client.open("main.lp", REACH.removesuffix("#show out/1.\n"))
    far, line_end = {"line": 99, "character": 99}, {"line": 0, "character": 2**31 - 1}
    document.send_changes([])
    document.send_changes([{"range": {"start": far, "end": far}, "text": "#show out/1.\n"}])
    document.send_changes([{"range": {"start": line_end, "end": line_end}, "text": " % remark"}])
    document.text = REACH.replace("N = 0.", "N = 0. % remark")
    assert len(document.hints()) == 2
    assert document.request("hover", position=far) is None
    assert document.request("inlayHint", range={"start": far, "end": line_end}) is not None


def test_a_document_that_is_not_open_has_no_answers(client):
    uri = (client.root / "unopened.lp").as_uri()
    client.notify(
        "textDocument/didChange",
        {"textDocument": {"uri": uri, "version": 2}, "contentChanges": [{"text": "a."}]},
    )
    client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    assert (
        client.request(
            "textDocument/hover", {"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}}
        )
        is None
    )
    assert_alive(client)


def test_an_action_for_an_older_version_is_not_resolved(tmp_path):
    lazy = CAPABILITIES["textDocument"] | {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}
    with Client(tmp_path, capabilities=CAPABILITIES | {"textDocument": lazy}) as client:
        document = client.open("main.lp", f"%\n{REACH}")
        old = document.actions("r(X,Y,N)")["Push filters"]
        assert "edit" not in old
        document.replace("%\n", "")
        assert start(client, "codeAction/resolve", old)()["error"]["code"] == CONTENT_MODIFIED
        document.apply(client.request("codeAction/resolve", document.actions("r(X,Y,N)")["Push filters"]))
        assert document.text == PUSHED


def test_the_server_ends_with_its_input(client):
    client.process.stdin.close()
    assert client.process.wait(timeout=30) == 1


def test_the_server_ends_when_its_client_dies(tmp_path):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with Client(tmp_path, processId=editor.pid) as client:
        assert_alive(client)
        editor.communicate(b"\n")
        assert client.process.wait(timeout=30) == 1


def test_standard_output_carries_only_protocol(tmp_path):
    server = subprocess.Popen(
        [BINARY, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    item = {"uri": (tmp_path / "main.lp").as_uri(), "languageId": "asp", "version": 1, "text": "a :- (."}
    for number, (method, params) in enumerate(
        [("initialize", {"capabilities": {}}), ("rulesift/panic", {}), ("shutdown", None)]
    ):
        for message in (
            {"id": number, "method": method, "params": params},
            {"method": "textDocument/didOpen", "params": {"textDocument": item}},
        ):
            body = json.dumps({"jsonrpc": "2.0", **message}).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    rest, complaints = server.communicate(timeout=30)
    answered = set()
    while rest:
        header, rest = rest.split(b"\r\n\r\n", 1)
        length = int(header.removeprefix(b"Content-Length: "))
        answered.add(json.loads(rest[:length]).get("id"))
        rest = rest[length:]
    assert answered >= {0, 1, 2}
    assert b"panicked" in complaints


@pytest.mark.parametrize(
    ("sent", "is_found"),
    [
        ({"rootUri": None}, True),
        ({"workspaceFolders": None}, True),
        ({"rootUri": None, "workspaceFolders": None}, False),
    ],
)
def test_the_root_is_the_clients_folder_or_else_the_files(tmp_path, sent, is_found):
    write(tmp_path, {"checks.lp": ":- r(X,Y,N), N <= 9.\n", "src/main.lp": REACH})
    with Client(tmp_path, **sent) as client:
        assert ("<= 9" in client.open("src/main.lp", REACH).hints()[0][1]) == is_found


@pytest.mark.parametrize("is_told", [True, False], ids=["watched", "polled"])
def test_a_change_on_disk_is_picked_up(client, is_told):
    write(client.root, {"main.lp": REACH})
    document = client.open("main.lp", REACH)
    assert document.diagnostics()
    write(client.root, {"checks.lp": "#show r/3.\n"})
    if is_told:
        change = {"uri": (client.root / "checks.lp").as_uri(), "type": 1}
        client.notify("workspace/didChangeWatchedFiles", {"changes": [change]})
    client.wait(
        lambda _: all(
            each["code"] != "push-filters" for each in client.published[document.uri]["diagnostics"]
        )
    )
    assert document.hints() == []


def test_an_error_in_an_included_file_is_published_for_that_file(client):
    write(client.root, SPLIT | {"lib/base.lp": "a :- (.\n"})
    document, library = client.open("main.lp", SPLIT["main.lp"]), (client.root / "lib/base.lp").as_uri()
    client.wait(lambda _: library in client.published)
    assert [each["code"] for each in client.published[library]["diagnostics"]] == ["syntax"]
    document.close()
    client.wait(lambda _: client.published[library]["diagnostics"] == [])


def test_settings_apply_without_a_restart(client):
    def configure(**settings):
        client.notify("workspace/didChangeConfiguration", {"settings": {"rulesift": settings}})

    document = client.open("main.lp", "p(X,Y) :- e(X,Y).\nout :- p(a,_).\nout :- p(_,b).\n#show out/0.\n")
    assert document.hints() == [("p(X,Y)", "[X = a or Y = b]")]
    configure(inlayHints={"maxLength": 6})
    assert document.hints() == [("p(X,Y)", "[X = a…]")]
    configure(inlayHints={"enable": False})
    assert document.hints() == []
    configure(algorithm="casf")
    assert document.hints() == []
    configure(algorithm="fast")
    assert (
        "fast"
        in client.wait(lambda message: message.get("method") == "window/showMessage")["params"]["message"]
    )
    # The two cases overlap, so only the general algorithm writes them.
    configure(algorithm="general")
    document.replace("#show", " #show")
    assert document.diagnostics()
    configure(diagnostics={"enable": False})
    client.wait(lambda _: client.published[document.uri]["diagnostics"] == [])


def test_settings_are_fetched_from_a_client_that_offers_them(tmp_path):
    with Client(
        tmp_path, capabilities=able(configuration=True, inlayHint={"refreshSupport": True})
    ) as client:
        request = client.inbox.get(timeout=30)
        assert request["params"]["items"] == [{"section": "rulesift"}]
        document = client.open("main.lp", REACH)
        client.send({"id": request["id"], "result": [{"inlayHints": {"enable": False}}]})
        while document.hints():
            client.wait(lambda message: message.get("method") == "workspace/inlayHint/refresh")


def test_remarks_in_a_huge_file_follow_the_view(client):
    rules = "".join(f"p{n}(X) :- d(X). out(X) :- p{n}(X), X < 3.\n" for n in range(1500))
    document = client.open("main.lp", f"{rules}#show out/1.\n")

    def marked():
        return {each["range"]["start"]["line"] for each in client.published[document.uri]["diagnostics"]}

    document.diagnostics()
    assert marked() == set(range(250))
    document.hints(start=document.text.index("p1490("))
    client.wait(lambda _: 1499 in marked())
    assert len(marked()) == 250


def test_the_refactoring_is_offered_when_asked_for(client):
    document = client.open("main.lp", PUSHED)
    context = {"diagnostics": [], "only": ["refactor"]}
    (action,) = document.request("codeAction", range=document.range(0, 0), context=context)
    document.apply(action)
    assert document.text.startswith("r(Y,N) :- e(X,Y), N = 0, X = a.\n")
