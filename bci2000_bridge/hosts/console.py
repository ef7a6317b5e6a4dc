"""The Operator's command line, on the Telnet port that is open whenever a batch file started it."""

from __future__ import annotations

import os
import re
import socket
import threading
from dataclasses import replace
from urllib.parse import quote

from ..encoding import decode
from ..errors import P300KitError
from ..limits import MAX_MESSAGE_BYTES
from ..parameter import Parameter
from ..parameters import Parameters
from ..prm_syntax import format_parameter
from .native.connection import split_address

IDENTITY = "SignalSourcePort"  # a parameter that differs between Operators that run side by side
_ADDRESS_VARIABLE = "BCI2000TelnetAddress"  # BCI2000Shell has the Operator listen there
_DEFAULT_PORT = 3999
_ACTIVE = re.compile(r'[$;"#&|]')  # what the script language would act on in a .prm line


class Console:
    """A connection on which the Operator has ``patience`` seconds for each answer."""

    def __init__(self, patience: float) -> None:
        address = split_address(os.environ.get(_ADDRESS_VARIABLE, ""), _DEFAULT_PORT)
        self._asking = threading.Lock()
        try:
            self._socket = socket.create_connection(address, patience)
        except OSError as error:
            raise P300KitError(
                f"Cannot reach the Operator at {address[0]}:{address[1]}: {error}. Start BCI2000 "
                f"from a batch file, or name its Telnet address in {_ADDRESS_VARIABLE}."
            ) from None
        self.ask("")

    def ask(self, command: str) -> str:
        """Have a command executed, and return the answer. Text in it must be escaped."""
        answer = bytearray(b"\n")
        with self._asking:
            try:
                if command:
                    self._socket.sendall(command.encode() + b"\r\n")
                while not answer.endswith(b"\n>"):
                    more = self._socket.recv(65_536)
                    if not more or len(answer) > MAX_MESSAGE_BYTES:
                        raise ConnectionError
                    answer += more
            except OSError:
                self.close()
                raise P300KitError("Lost the connection to the Operator.") from None
        return decode(bytes(answer[:-1])).strip()

    def order(self, command: str) -> None:
        """Have a command executed that answers only when it fails."""
        answer = self.ask(command)
        if answer:
            raise P300KitError(f"The Operator says: {answer[:500]}")

    def parameter(self, name: str) -> Parameter:
        """A parameter as the Operator holds it."""
        return self.parameters(name).require(name)

    def parameters(self, *names: str) -> Parameters:
        """Those of the named parameters that some module declares."""
        # "List parameter", in the singular, fails on an empty list.
        answers = (self.ask(f"List parameters {quote(name)}") for name in names)
        return Parameters(line for answer in answers for line in answer.split("\n") if line)

    def load(self, parameters: Parameters) -> None:
        """Do what loading a file does, but with no path, which Windows might misread."""
        for parameter in parameters.values():
            if self.ask(f"Exists parameter {quote(parameter.name)}") == "true":
                line = format_parameter(replace(parameter, comment=""))
                self.order(f"Set parameter {_ACTIVE.sub(lambda found: quote(found[0]), line)}")

    def report(self, text: str, is_warning: bool) -> None:
        """Add a line to the Operator's log."""
        # Escaped, nothing in the text can act as a command or a variable.
        self.ask(f"{'Warn' if is_warning else 'Log'} {quote(text, safe='', errors='replace')}")

    def close(self) -> None:
        """Hang up."""
        self._socket.close()
