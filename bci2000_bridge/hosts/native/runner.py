"""The process around a module: its sockets, its message loop and the ways it can end."""

from __future__ import annotations

import contextlib
import select
import signal
import socket
import sys
import threading
import traceback
from pathlib import Path
from typing import Iterator, Literal, Sequence

from ...errors import P300KitError
from ...module import Module
from ..operator_log import forwarding_log
from . import messages
from .application_cycle import ApplicationCycle
from .arguments import USAGE, Arguments, parse_arguments
from .connection import Connection, PeerLost, listen, split_address
from .life_cycle import LifeCycle, Send
from .roles import ROLES, Role
from .source_cycle import SourceCycle

_IDLE_SECONDS = 0.05  # also how soon Windows notices Ctrl-C
_CONNECT_SECONDS = 5.0
_FAREWELL_SECONDS = 1.0
_INTERRUPTED = 130
_CYCLES = {ROLES["source"]: SourceCycle, ROLES["application"]: ApplicationCycle}


def run_native(
    module: Module,
    role: Literal["source", "processing", "application"],
    arguments: Sequence[str] | None = None,
) -> int:
    """Run a module as a BCI2000 core module until BCI2000 quits.

    However it ends, a run in progress gets its ``stop_run`` and the module its ``close``.

    Args:
        module: the one to run.
        role: ``source``, ``processing`` or ``application``. A source is paced and recorded.
        arguments: a core module's command line without the program; by default this process's.

    Returns:
        The exit status: 0 after an orderly end, 1 after an error or a run cut short, and 130 after
        Ctrl-C or a request to terminate.
    """
    if role not in ROLES:
        raise ValueError(f"role is {role!r}, and must be one of {', '.join(ROLES)}.")
    words = sys.argv[1:] if arguments is None else arguments
    program = Path(sys.argv[0]).stem
    if {"--help", "-h", "-?"} & set(words):
        print(USAGE.format(program=program, role=ROLES[role]), end="")
        return 0
    try:
        with _terminating_like_ctrl_c(), contextlib.ExitStack() as sockets:
            _Process(module, ROLES[role], sockets).run(parse_arguments(words, ROLES[role]))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except P300KitError as error:
        print(f"{program}: {error}", file=sys.stderr)
        return 1
    except Exception:  # noqa: BLE001  a bug in the module, which the Operator has been told of
        traceback.print_exc()
        return 1
    return 0


@contextlib.contextmanager
def _terminating_like_ctrl_c() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, signal.default_int_handler)
                    stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


class _Process:
    def __init__(self, module: Module, role: Role, sockets: contextlib.ExitStack) -> None:
        self._module = module
        self._role = role
        self._sockets = sockets
        self._inputs: dict[socket.socket, Connection | None] = {}  # None marks the listener

    def run(self, arguments: Arguments) -> None:
        with contextlib.ExitStack() as stack:
            stack.callback(self._module.close)
            self._listener = self._sockets.enter_context(listen(arguments.listening))
            self._operator = Connection.open(arguments.operator, "the Operator", _CONNECT_SECONDS)
            self._sockets.callback(self._operator.close, _FAREWELL_SECONDS)
            self._inputs[self._operator.socket] = self._operator
            stack.enter_context(forwarding_log(self._module, self._log))
            cycle = _CYCLES.get(self._role, LifeCycle)
            life = cycle(self._module, self._role, self._operator, self._connect)
            try:
                self._serve(life, arguments)
            except KeyboardInterrupt:
                self._tell(messages.RUNTIME_ERROR, "The module was interrupted.")
                raise
            except Exception as error:
                known = isinstance(error, P300KitError)
                self._tell(messages.RUNTIME_ERROR, str(error) if known else repr(error))
                raise

    def _serve(self, life: LifeCycle, arguments: Arguments) -> None:
        host, port = self._listener.getsockname()
        if host == "0.0.0.0":  # every interface: name the one that leads to the Operator
            host = self._operator.socket.getsockname()[0]
        try:
            life.publish(arguments.settings, f"{host}:{port}")
            self._loop(life)
        except PeerLost:
            if life.running:  # between runs, this is how BCI2000 quits
                raise
        finally:
            life.abort_run()

    def _loop(self, life: LifeCycle) -> None:
        inputs = self._inputs
        while True:
            for ready in select.select(inputs, (), (), _IDLE_SECONDS)[0]:
                connection = inputs[ready]
                if connection is None:
                    self._accept()
                else:
                    for kind, body in connection.receive():
                        life.handle(kind, body)
            if not life.running:
                life.idle()

    def _connect(self, address: str) -> Send:
        following = Connection.open(split_address(address, 0), self._role.next, _CONNECT_SECONDS)
        self._sockets.callback(following.close)
        self._inputs[following.socket] = following  # it sends nothing, but its end must be noticed
        self._inputs[self._listener] = None
        return following.send

    def _accept(self) -> None:
        previous = Connection(self._listener.accept()[0], self._role.previous)
        self._sockets.callback(previous.close)
        self._inputs[previous.socket] = previous
        del self._inputs[self._listener]
        self._listener.close()

    def _log(self, text: str, is_warning: bool) -> None:
        self._tell(messages.WARNING if is_warning else messages.PLAIN, text)

    def _tell(self, code: int, text: str) -> None:
        try:
            self._operator.send(messages.write_status(code, text))
        except PeerLost:
            if code != messages.RUNTIME_ERROR:  # which run_native prints
                print(text, file=sys.stderr)
