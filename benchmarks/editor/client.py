"""A small blocking LSP client that times any language server from a keystroke to its answer."""

import json
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, cast

Message = dict[str, Any]

SECONDS = 120
CAPABILITIES = {
    "textDocument": {"inlayHint": {}, "publishDiagnostics": {"versionSupport": True}},
    "workspace": {"workspaceEdit": {"documentChanges": True}},
}


class Editor:
    """One server with one open file, whose text is ASCII."""

    def __init__(self, command: list[str], root: Path, options: Message | None = None) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, cwd=root, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self.inbox: queue.Queue[Message | None] = queue.Queue()
        self.published: list[Message] = []
        self.last_id, self.version, self.uri, self.text = 0, 0, "", ""
        threading.Thread(target=self._read, daemon=True).start()
        start = {
            "processId": None,
            "rootUri": root.as_uri(),
            "workspaceFolders": [{"uri": root.as_uri(), "name": "root"}],
            "capabilities": CAPABILITIES,
            "initializationOptions": options,
        }
        capabilities = self.request("initialize", start)["capabilities"]
        sync = capabilities["textDocumentSync"]
        self.is_incremental = (sync["change"] if isinstance(sync, dict) else sync) == 2
        self.has_hints = bool(capabilities.get("inlayHintProvider"))
        self.send({"method": "initialized", "params": {}})

    def _read(self) -> None:
        stream, length = cast(IO[bytes], self.process.stdout), 0
        while line := stream.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip() and length:
                self.inbox.put(json.loads(stream.read(length)))
                length = 0
        self.inbox.put(None)

    def send(self, message: Message) -> None:
        stream, body = cast(IO[bytes], self.process.stdin), json.dumps({"jsonrpc": "2.0", **message}).encode()
        stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        stream.flush()

    def wait(self, wanted: Callable[[Message], bool]) -> Message:
        while (message := self.inbox.get(timeout=SECONDS)) is not None:
            if message.get("method") == "textDocument/publishDiagnostics":
                self.published.append(message["params"])
            elif "method" in message and "id" in message:
                self.send({"id": message["id"], "result": None})
            if wanted(message):
                return message
        raise EOFError("the server ended")

    def request(self, method: str, params: Message) -> Any:
        self.last_id += 1
        self.send({"id": self.last_id, "method": method, "params": params})
        reply = self.wait(lambda message: message.get("id") == self.last_id and "method" not in message)
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def open(self, file: Path, language: str, line: int, expected: str) -> float:
        """Milliseconds until the diagnostics and the hints around `line` are there."""
        self.uri, self.version, self.text = file.as_uri(), 1, file.read_text(encoding="utf-8")
        document = {"uri": self.uri, "languageId": language, "version": 1, "text": self.text}
        return self._timed("didOpen", {"textDocument": document}, line, expected)

    def type(self, offset: int, length: int, typed: str, expected: str) -> float:
        """Likewise, after replacing some characters of one line."""
        line, column = self.text.count("\n", 0, offset), offset - self.text.rfind("\n", 0, offset) - 1
        self.text, self.version = self.text[:offset] + typed + self.text[offset + length :], self.version + 1
        span = {
            "start": {"line": line, "character": column},
            "end": {"line": line, "character": column + length},
        }
        change = {"range": span, "text": typed} if self.is_incremental else {"text": self.text}
        document = {"uri": self.uri, "version": self.version}
        return self._timed(
            "didChange", {"textDocument": document, "contentChanges": [change]}, line, expected
        )

    def _timed(self, method: str, params: Message, line: int, expected: str) -> float:
        def is_current(published: Message) -> bool:
            # Of the servers without hints, some never give the current version.
            return published["uri"] == self.uri and (
                published.get("version") == self.version or not self.has_hints
            )

        self.published.clear()
        start = time.perf_counter()
        self.send({"method": f"textDocument/{method}", "params": params})
        if self.has_hints:
            screen = {
                "start": {"line": max(line - 50, 0), "character": 0},
                "end": {"line": line + 2, "character": 0},
            }
            hints = self.request(
                "textDocument/inlayHint", {"textDocument": {"uri": self.uri}, "range": screen}
            )
            if hints is None or expected not in json.dumps(hints):
                raise RuntimeError(f"the hints do not show {expected!r}")
        while not any(map(is_current, self.published)):
            self.wait(lambda message: message.get("method") == "textDocument/publishDiagnostics")
        return (time.perf_counter() - start) * 1000

    def megabytes(self, field: str = "VmHWM") -> float:
        return (
            int(Path(f"/proc/{self.process.pid}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024
        )

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
