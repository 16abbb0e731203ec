"""Clients differ in how they spell URIs, what they send unasked, and what they can take."""

from urllib.parse import unquote

import pytest

from support.lsp import CAPABILITIES, Client, Document
from support.programs import write
from support.reach import PUSHED, REACH, SPLIT

METHOD_NOT_FOUND, REQUEST_FAILED = -32601, -32803
BROKEN = "a :- (.\n"
DROP = "Drop arguments that nothing reads"
COMMENTED = "% The *edges* of `g`.\nedge(1,2).\nout(X) :- edge(X,_).\n#show out/1.\n"


def is_answer(message):
    return "id" in message and "method" not in message


def open_as(client, uri, text):
    item = {"uri": uri, "languageId": "clingo", "version": 1, "text": text}
    client.notify("textDocument/didOpen", {"textDocument": item})
    return Document(client, uri, text)


@pytest.mark.parametrize(
    "spelling", ["p%20%281%29/lib/b%2Bc.lp", "p%20(1)/lib/b+c.lp", "p%20(1)/lib/%62%2bc.lp"]
)
@pytest.mark.parametrize("decodes", [True, False], ids=["decoding", "comparing-strings"])
def test_an_included_file_keeps_its_diagnostics_when_opened_and_closed(tmp_path, spelling, decodes):
    root, main = tmp_path / "p (1)", '#include "lib/b+c.lp".\n'
    write(root, {"main.lp": main, "lib/b+c.lp": BROKEN})
    shown = {}

    def settle():
        """Edits the main file, and follows the diagnostics until those of a second edit have come."""
        for _ in range(2):
            document.change((0, 0, " "))
            latest = None
            while latest != (document.uri, document.version):
                params = client.wait(lambda message: "diagnostics" in message.get("params", {}))["params"]
                shown[unquote(params["uri"]) if decodes else params["uri"]] = params["diagnostics"]
                latest = (params["uri"], params.get("version"))
        return [each["code"] for uri, found in shown.items() if "/lib/" in uri for each in found]

    with Client(root) as client:
        document = client.open("main.lp", main)
        assert settle() == ["syntax"]
        library = open_as(client, f"{tmp_path.as_uri()}/{spelling}", BROKEN)
        assert settle() == ["syntax"]
        library.close()
        assert settle() == ["syntax"]


def test_each_spelling_of_a_uri_names_the_open_document(tmp_path):
    with Client(tmp_path) as client:
        opened = client.open("a (1).lp", REACH)
        other = Document(client, f"{tmp_path.as_uri()}/a%20(1).lp", REACH)
        assert other.uri != opened.uri
        other.replace("<= 5.", "<= 7.")
        assert "<= 7" in other.hover("r(X,Y,N)")
        assert "<= 7" in opened.hover("r(X,Y,N)")
        other.close()
        assert opened.hover("r(X,Y,N)") is None


@pytest.mark.parametrize("has_root", [True, False])
def test_closed_files_are_named_under_the_linked_folder(tmp_path, has_root):
    write(tmp_path / "real", SPLIT)
    (link := tmp_path / "link (1)").symlink_to(tmp_path / "real")
    library = (link / "lib/base.lp").as_uri()
    with Client(link, **({} if has_root else {"rootUri": None, "workspaceFolders": None})) as client:
        document = client.open("main.lp", SPLIT["main.lp"])
        assert {place["uri"] for place in document.ask("definition", "r(X,Y,N)")} == {document.uri, library}
        changes = document.actions("r(X,Z,M)")["Push filters"]["edit"]["documentChanges"]
        assert {change["textDocument"]["uri"] for change in changes} == {document.uri, library}
        write(link, {"lib/base.lp": BROKEN})
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": library, "type": 2}]})
        client.wait(lambda _: library in client.published)
        assert set(client.published) == {document.uri, library}


@pytest.mark.parametrize(
    ("sent", "is_ours"),
    [
        (None, False),
        ({}, False),
        ([], False),
        ({"pylsp": {"plugins": {}}}, False),
        ({"rulesift": None}, False),
        ({"rulesift": {}}, True),
        ({"inlayHints": {"enable": True}}, True),
    ],
)
def test_only_our_section_changes_the_settings(tmp_path, sent, is_ours):
    with Client(tmp_path, options={"inlayHints": {"enable": False}}) as client:
        client.notify("workspace/didChangeConfiguration", {"settings": sent})
        assert bool(client.open("main.lp", REACH).hints()) == is_ours


@pytest.mark.parametrize("algorithm", ["auto", "casf"])
def test_a_request_is_answered_for_its_own_text_while_typing_goes_on(tmp_path, algorithm):
    with Client(tmp_path, options={"algorithm": algorithm}) as client:
        document = client.open(
            "main.lp", "".join(f"q{n}(X) :- d(X).\n" for n in range(300)) + "zebra(1).\na :- "
        )
        asked = {}
        for number in range(100, 120):
            document.replace(document.text[document.text.index("zebra") :], f"zebra{number}(1).\na :- zeb")
            params = {
                "textDocument": {"uri": document.uri},
                "position": document.position(len(document.text)),
            }
            client.send({"id": number, "method": "textDocument/completion", "params": params})
            asked[number] = f"zebra{number}"
        while asked:
            answer = client.wait(is_answer)
            name = asked.pop(answer["id"])
            assert any(item["label"].startswith(name) for item in answer["result"]["items"])


def test_an_unknown_dollar_request_is_refused_and_such_a_notification_is_ignored(tmp_path):
    with Client(tmp_path) as client:
        client.notify("$/unknown", {})
        client.send({"id": 77, "method": "$/unknown", "params": {}})
        answer = client.wait(lambda _: True)
        assert (answer["id"], answer["error"]["code"]) == (77, METHOD_NOT_FOUND)


@pytest.mark.parametrize(
    "formats", [None, ["plaintext"], ["plaintext", "markdown"], ["markdown", "plaintext"]]
)
def test_markdown_goes_only_to_a_client_that_prefers_it(tmp_path, formats):
    able = {
        "hover": {"contentFormat": formats},
        "completion": {"completionItem": {"documentationFormat": formats}},
        "signatureHelp": {"signatureInformation": {"documentationFormat": formats}},
    }
    with Client(tmp_path, capabilities={"textDocument": able}) as client:
        document = client.open("main.lp", COMMENTED)
        (item,) = (each for each in document.ask("completion", "ge(X,_)")["items"] if "edge" in each["label"])
        (signature,) = document.ask("signatureHelp", "X,_)")["signatures"]
        hover = document.ask("hover", "edge(X,_)")["contents"]
    is_rich = formats is not None and formats[0] == "markdown"
    for content in (hover, item["documentation"], signature["documentation"]):
        assert content["kind"] == ("markdown" if is_rich else "plaintext")
        assert (r"The \*edges\* of `g`." if is_rich else "The *edges* of g.") in content["value"]
        assert ("`" in content["value"]) == is_rich


def test_newer_kinds_and_options_go_only_to_a_client_that_lists_them(tmp_path):
    def kinds(able):
        with Client(tmp_path, capabilities={"textDocument": able}) as client:
            document = client.open("main.lp", COMMENTED)
            found = document.request("documentSymbol"), document.ask("completion", "edge(X,_)")["items"]
            return [max(each["kind"] for each in items) > 18 for items in found], client.capabilities

    are_new, offered = kinds({})
    assert (are_new, offered["renameProvider"], offered["codeActionProvider"]) == ([False, False], True, True)
    every = {"valueSet": list(range(1, 26))}
    able = {"documentSymbol": {"symbolKind": every}, "completion": {"completionItemKind": every}}
    are_new, offered = kinds(able | {"rename": {"prepareSupport": True}})
    assert (are_new, offered["renameProvider"]) == ([True, True], {"prepareProvider": True})


@pytest.mark.parametrize("is_applied", [True, False])
def test_without_literals_an_action_is_a_command_that_sends_its_edit(tmp_path, is_applied):
    able = {"textDocument": {}, "workspace": CAPABILITIES["workspace"] | {"applyEdit": True}}
    with Client(tmp_path, capabilities=able) as client:
        document = client.open("main.lp", REACH)
        commands = document.actions("r(X,Y,N)")
        assert all(set(command) == {"title", "command", "arguments"} for command in commands.values())
        command = commands["Push filters"]
        assert command["command"] in client.capabilities["executeCommandProvider"]["commands"]
        client.send({"id": 77, "method": "workspace/executeCommand", "params": command})
        while (request := client.inbox.get(timeout=30)).get("method") != "workspace/applyEdit":
            assert not is_answer(request)
        client.send({"id": request["id"], "result": {"applied": is_applied}})
        assert client.wait(is_answer).get("error", {}).get("code") == (None if is_applied else REQUEST_FAILED)
        document.apply(request["params"])
        assert document.text == PUSHED


def test_a_client_that_can_apply_no_action_is_offered_none(tmp_path):
    with Client(tmp_path, capabilities={"textDocument": {}}) as client:
        assert client.open("main.lp", REACH).actions("r(X,Y,N)") == {}


@pytest.mark.parametrize(
    ("trigger", "is_offered"), [({}, True), ({"triggerKind": 1}, True), ({"triggerKind": 2}, False)]
)
def test_a_refactoring_is_left_out_only_when_the_editor_asks_by_itself(tmp_path, trigger, is_offered):
    with Client(tmp_path) as client:
        document = client.open("main.lp", PUSHED)
        actions = document.request(
            "codeAction", range=document.range(0, 0), context={"diagnostics": []} | trigger
        )
        assert (DROP in [action["title"] for action in actions]) == is_offered
