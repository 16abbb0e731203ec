"""A small blocking LSP client over standard input and output."""

import json
import queue
import re
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from support.product import BINARY

Message = dict[str, Any]

SECONDS = 60
CAPABILITIES = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "inlayHint": {},
        "publishDiagnostics": {"versionSupport": True, "tagSupport": {"valueSet": [1]}},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}},
            "isPreferredSupport": True,
        },
    },
    "workspace": {"workspaceEdit": {"documentChanges": True}},
}
# The kind of trigger with which an editor asks for actions as the cursor moves.
AUTOMATIC = 2
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
LINE_END = re.compile(r"\r\n|\r|\n")


class Client:
    def __init__(
        self,
        root: Path,
        encodings: list[str] | None = None,
        capabilities: Message | None = None,
        options: Message | None = None,
        **overrides: Any,
    ) -> None:
        pipe = subprocess.PIPE
        self.root = root
        self.process = subprocess.Popen([BINARY, "lsp", "--stdio"], cwd=root, stdin=pipe, stdout=pipe)
        self.inbox: queue.Queue[Message | None] = queue.Queue()
        # The last diagnostics for each URI.
        self.published: dict[str, Message] = {}
        self.shown: list[str] = []
        self.last_id = 0
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()
        general = {"general": {"positionEncodings": encodings}} if encodings else {}
        start = {
            "processId": None,
            "rootUri": root.as_uri(),
            "workspaceFolders": [{"uri": root.as_uri(), "name": "root"}],
            "capabilities": CAPABILITIES | general | (capabilities or {}),
            "initializationOptions": options,
        }
        self.capabilities = self.request("initialize", start | overrides)["capabilities"]
        self.encoding = self.capabilities.get("positionEncoding", "utf-16")
        self.notify("initialized", {})

    def _read(self) -> None:
        length = 0
        while line := self.process.stdout.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip() and length:
                body = self.process.stdout.read(length)
                # A server that is killed may leave half a message.
                if len(body) == length:
                    self.inbox.put(json.loads(body))
                length = 0
        self.inbox.put(None)

    def send_bytes(self, body: bytes) -> None:
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def send(self, message: Message) -> None:
        self.send_bytes(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def notify(self, method: str, params: Any = None) -> None:
        self.send({"method": method} | ({} if params is None else {"params": params}))

    def wait(self, wanted: Callable[[Message], bool]) -> Message:
        while (message := self.inbox.get(timeout=SECONDS)) is not None:
            if message.get("method") == "textDocument/publishDiagnostics":
                self.published[message["params"]["uri"]] = message["params"]
            elif message.get("method") == "window/showMessage":
                self.shown.append(message["params"]["message"])
            elif "method" in message and "id" in message:
                self.send({"id": message["id"], "result": None})
            if wanted(message):
                return message
        raise EOFError("the server ended")

    def request(self, method: str, params: Any = None) -> Any:
        self.last_id += 1
        self.send({"id": self.last_id, "method": method} | ({} if params is None else {"params": params}))
        reply = self.wait(lambda message: message.get("id") == self.last_id and "method" not in message)
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def open(self, name: str, text: str, language: str = "clingo") -> "Document":
        document = Document(self, (self.root / name).as_uri(), text)
        self.published.pop(document.uri, None)
        item = {"uri": document.uri, "languageId": language, "version": document.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return document

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.reader.join()


class Document:
    """The editor's copy of a file. Places in it are named by the text that starts there."""

    def __init__(self, client: Client, uri: str, text: str) -> None:
        self.client, self.uri, self.text, self.version = client, uri, text, 1

    def position(self, offset: int) -> Message:
        codec, width = CODECS[self.client.encoding]
        lines = LINE_END.split(self.text[:offset])
        return {"line": len(lines) - 1, "character": len(lines[-1].encode(codec)) // width}

    def offset(self, position: Message) -> int:
        codec, width = CODECS[self.client.encoding]
        start = [0, *(end.end() for end in LINE_END.finditer(self.text))][position["line"]]
        return start + len(self.text[start:].encode(codec)[: position["character"] * width].decode(codec))

    def range(self, start: int, end: int) -> Message:
        return {"start": self.position(start), "end": self.position(end)}

    def request(self, method: str, **params: Any) -> Any:
        return self.client.request(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, **params})

    def change(self, *edits: tuple[int, int, str]) -> None:
        """Sends one notification. The offsets of each edit count in the text that the one before left."""
        changes = []
        for start, end, text in edits:
            changes.append({"range": self.range(start, end), "text": text})
            self.text = self.text[:start] + text + self.text[end:]
        self.send_changes(changes)

    def send_changes(self, changes: list[Message]) -> None:
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        self.client.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def replace(self, old: str, new: str) -> None:
        start = self.text.index(old)
        self.change((start, start + len(old), new))

    def close(self) -> None:
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})

    def diagnostics(self) -> list[Message]:
        """Those of the current version."""
        while self.client.published.get(self.uri, {}).get("version") != self.version:
            self.client.wait(lambda message: message.get("method") == "textDocument/publishDiagnostics")
        return self.client.published[self.uri]["diagnostics"]

    def ask(self, method: str, at: str, **params: Any) -> Any:
        return self.request(method, position=self.position(self.text.index(at)), **params)

    def slice(self, span: Message) -> str:
        return self.text[self.offset(span["start"]) : self.offset(span["end"])]

    def tokens(self) -> list[tuple[int, str, set[str]]]:
        """For each semantic token, its offset, its text, and its type with its modifiers."""
        legend = self.client.capabilities["semanticTokensProvider"]["legend"]
        data = self.request("semanticTokens/full")["data"]
        tokens, line, column = [], 0, 0
        for index in range(0, len(data), 5):
            down, right, length, kind, bits = data[index : index + 5]
            line, column = line + down, right if down else column + right
            start, end = (self.offset({"line": line, "character": at}) for at in (column, column + length))
            modifiers = {name for bit, name in enumerate(legend["tokenModifiers"]) if bits >> bit & 1}
            tokens.append((start, self.text[start:end], {legend["tokenTypes"][kind], *modifiers}))
        return tokens

    def hover(self, at: str) -> str | None:
        hover = self.request("hover", position=self.position(self.text.index(at)))
        return hover and hover["contents"]["value"]

    def hints(self, start: int = 0, end: int | None = None) -> list[tuple[str, str]]:
        """For each inlay hint, its line up to the hint, and its label."""
        hints = self.request("inlayHint", range=self.range(start, len(self.text) if end is None else end))
        return [
            (LINE_END.split(self.text[: self.offset(hint["position"])])[-1], label_of(hint))
            for hint in hints or []
        ]

    def actions(self, at: str) -> dict[str, Message]:
        offset = self.text.index(at)
        here = [
            diagnostic
            for diagnostic in self.diagnostics()
            if self.offset(diagnostic["range"]["start"]) <= offset <= self.offset(diagnostic["range"]["end"])
        ]
        context = {"diagnostics": here, "triggerKind": AUTOMATIC}
        actions = self.request("codeAction", range=self.range(offset, offset), context=context)
        return {action["title"]: action for action in actions or []}

    def apply(self, action: Message) -> None:
        """Applies this document's part of a code action, which must be for its current version."""
        (change,) = (c for c in action["edit"]["documentChanges"] if c["textDocument"]["uri"] == self.uri)
        assert change["textDocument"]["version"] == self.version
        edits = [
            (self.offset(edit["range"]["start"]), self.offset(edit["range"]["end"]), edit["newText"])
            for edit in change["edits"]
        ]
        self.change(*sorted(edits, key=lambda edit: edit[:2])[::-1])


def label_of(hint: Message) -> str:
    label = hint["label"]
    return label if isinstance(label, str) else "".join(part["value"] for part in label)
