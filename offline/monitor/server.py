"""The page and its state, served to this computer alone."""

from __future__ import annotations

import importlib
import json
import os
import socketserver
import sys
import threading
import time
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...bci2000_bridge.errors import P300KitError

if TYPE_CHECKING:
    from .monitor import Monitor

_HOST = "127.0.0.1"
_FILES = {
    "/": ("page.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/drawing.js": ("drawing.js", "text/javascript"),
}
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; frame-ancestors 'none'",
}
_PERIOD, _WORK = 0.1, 0.15  # seconds between two looks at the file; most work between two states


def address(port: int) -> str:
    """The page's address."""
    return f"http://{_HOST}:{port}/"


class Server(socketserver.ThreadingTCPServer):
    """Listens on loopback, at ``port`` or with 0 at a free one, and answers during ``follow``."""

    daemon_threads = True
    request_queue_size = 32
    allow_reuse_address = os.name != "nt"  # on Windows it would let two programs share a port

    def __init__(self, port: int = 0) -> None:
        try:
            super().__init__((_HOST, port), _Handler)
        except OSError as error:
            raise P300KitError(
                f"Port {port} cannot be used: {error.strerror}. Leave --port out for a free one."
            ) from None
        self.port: int = self.server_address[1]
        self.asked = time.monotonic()
        self.published: tuple[dict[str, Any], float] = ({}, self.asked)
        self.ended = threading.Event()

    def follow(self, monitor: Monitor, quit_after: float | None = None) -> None:
        """Keep the state fresh until ``ended`` is set, or all is quiet for so many seconds."""
        importlib.import_module("scipy.signal")  # takes a second, which the first run is spared
        self.published = (monitor.state(), time.monotonic())
        threading.Thread(target=self.serve_forever, args=(_PERIOD,), daemon=True).start()
        try:
            while not self.ended.is_set():
                is_busy = monitor.update(_WORK)
                self.published = (monitor.state(), time.monotonic())
                quiet = min(time.monotonic() - self.asked, time.time() - monitor.grew)
                if quit_after is not None and quiet > quit_after:
                    return
                if not is_busy:
                    time.sleep(_PERIOD)
        finally:
            self.shutdown()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exc_info()[1], OSError):  # a tab was closed during the answer
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 10

    def do_GET(self) -> None:
        server, path = self.server, self.path.partition("?")[0]
        # A site whose name is pointed at loopback could otherwise read what the user types.
        name, _, port = self.headers.get("Host", "").lower().partition(":")
        if name not in (_HOST, "localhost") or (port or "80") != str(server.port):
            self.send_error(HTTPStatus.FORBIDDEN, explain=f"Open {address(server.port)}")
        elif path == "/state.json":
            server.asked = now = time.monotonic()
            state, made = server.published
            self._send(json.dumps({**state, "age": now - made}).encode(), "application/json")
        elif path in _FILES:
            server.asked = time.monotonic()
            file, kind = _FILES[path]
            self._send(Path(__file__).with_name(file).read_bytes(), kind)
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        """The page asks several times a second, which is no news."""

    def _send(self, body: bytes, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        own = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
        for name, value in {**_HEADERS, **own}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
