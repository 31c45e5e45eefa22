"""A web server on loopback, which serves what it is given as well or as badly as it is told to."""

import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

_BLOCK_BYTES = 4096


@dataclass
class Page:
    body: bytes | str = b""
    headers: dict = field(default_factory=dict)
    status: int = 200
    ranges: bool = True
    stated_length: bool = True
    bytes_a_second: float = 0.0  # 0 is as fast as it goes
    break_after: int | None = None  # bytes of each reply
    hold_after: int | None = None  # bytes of the file; the rest waits for `Server.let_go`
    endless: bool = False


@dataclass
class Seen:
    path: str
    headers: dict
    sent: int = 0


class Server:
    """`pages` maps a path, with or without its query, to bytes, text, a Page or a function of the request."""

    def __init__(self, tls=None):
        self.pages: dict[str, bytes | str | Page | Callable] = {}
        self.seen: list[Seen] = []
        self.let_go = threading.Event()
        self.most_at_once = self._at_once = 0
        self._lock = threading.Lock()
        self._closed = False
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                answer(self)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # a client that hangs up
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.root = f"http{'s' * bool(tls)}://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def put(self, path, page):
        """Returns its address."""
        self.pages[path] = page
        return self.root + path

    @property
    def paths(self):
        return [each.path for each in self.seen]

    def close(self):
        self._closed = True
        self.let_go.set()
        self._server.shutdown()
        self._server.server_close()

    def _answer(self, request):
        self.seen.append(seen := Seen(unquote(request.path), dict(request.headers)))
        page = self.pages.get(seen.path, self.pages.get(seen.path.partition("?")[0], Page(status=404)))
        page = page(seen) if callable(page) else page
        page = page if isinstance(page, Page) else Page(page)
        body = page.body.encode() if isinstance(page.body, str) else page.body
        asked = re.fullmatch(r"bytes=(\d+)-", request.headers.get("Range", "")) if page.ranges else None
        first = int(asked[1]) if asked else 0
        request.send_response(page.status if not asked else 206 if first < len(body) else 416)
        headers = {"Content-Length": len(body[first:])} if page.stated_length and not page.endless else {}
        headers |= {"Content-Range": f"bytes {first}-{len(body) - 1}/{len(body)}"} if asked else {}
        for name, value in (headers | page.headers).items():
            request.send_header(name, str(value))
        request.end_headers()
        with suppress(OSError):
            self._send(request.wfile, page, body, first, seen)

    def _send(self, out, page, body, position, seen):
        began = time.monotonic()
        while body and (page.endless or position < len(body)) and not self._closed:
            if page.break_after is not None and seen.sent >= page.break_after:
                return
            self._count(1)  # only between blocks, so never after the client may have finished
            if page.hold_after is not None and position >= page.hold_after:
                self.let_go.wait()
            if page.bytes_a_second:
                time.sleep(max(0.0, began + seen.sent / page.bytes_a_second - time.monotonic()))
            self._count(-1)
            block = (
                body[position % len(body) :][:_BLOCK_BYTES]
                if page.endless
                else body[position : position + _BLOCK_BYTES]
            )
            seen.sent += len(block)
            out.write(block)
            position += len(block)

    def _count(self, step):
        with self._lock:
            self._at_once += step
            self.most_at_once = max(self.most_at_once, self._at_once)
