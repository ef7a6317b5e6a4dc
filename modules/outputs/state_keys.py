"""Keys from states, as BCI2000's KeystrokeFilter sends them on Windows."""

from __future__ import annotations

import logging
import string
import sys

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import find_channel
from ...bci2000_bridge.errors import ExpressionError, ParameterError, excerpt
from ...bci2000_bridge.expression import Place
from ...bci2000_bridge.module import Declaration, Setup
from ...bci2000_bridge.statements import Statements
from ...bci2000_bridge.states import States
from .key_sender import VIRTUAL, KeySender

log = logging.getLogger(__name__)

_STATE, _EXPRESSION = "KeystrokeStateName", "KeystrokeExpression"
_ON_START = "KeystrokeExpressionOnStartRun"
_SECTION = "Application:Human%20Interface%20Devices"
# Windows' virtual key codes, for other systems.
_KEYS = {
    **{8: "backspace", 9: "tab", 13: "enter", 27: "esc", 32: "space", 45: "insert", 46: "delete"},
    **dict(enumerate(("page_up", "page_down", "end", "home", "left", "up", "right", "down"), 33)),
    **{ord(key.upper()): key for key in string.digits + string.ascii_lowercase},
    **{111 + number: f"f{number}" for number in range(1, 21)},
}


class _Rules:
    """The three parameters, read and checked. They are empty where the host sends the keys."""

    def __init__(self, setup: Setup) -> None:
        def text(name: str) -> str:
            return "" if name in setup.host.applies else setup.parameters.text(name).strip()

        self.state = text(_STATE)
        if self.state and self.state not in setup.states:
            raise ParameterError(f"{_STATE}: no running module declares {excerpt(self.state)}.")
        self.variables: set[str] = set()
        self.places: dict[Place, tuple[int, int]] = {}
        self.on_start = self._read(_ON_START, text(_ON_START), setup)
        if self.places:
            raise ParameterError(f"{_ON_START}: reads Signal(), and a run's start has no signal.")
        self.each_block = self._read(_EXPRESSION, text(_EXPRESSION), setup)
        self.states = (self.on_start.names | self.each_block.names) - self.variables
        self.parameter = _STATE if self.state else _EXPRESSION if self.each_block else ""

    def _read(self, name: str, text: str, setup: Setup) -> Statements:
        try:
            statements = Statements(text)
        except ExpressionError as error:
            raise ParameterError(f"{name}: {error}.") from None
        for state in sorted(statements.assigned & setup.states):
            raise ParameterError(f"{name}: sets the state {state}, and may set only variables.")
        self.variables |= statements.assigned
        for unknown in sorted(statements.names - self.variables - setup.states):
            raise ParameterError(f"{name}: {unknown} is neither a state nor set with :=.")
        for place in statements.places:
            channel = find_channel(place.channel, setup.input.channels)
            element = 1 if place.element is None else place.element
            if channel is None or not 1 <= element <= setup.input.elements:
                raise ParameterError(f"{name}: signal processing gives no {place}.")
            self.places[place] = channel, element - 1
        return statements


class StateKeys:
    """A state's value as a digit whenever it changes, and an expression's as a key each block."""

    def __init__(self) -> None:
        self._sender = KeySender(_STATE, "empty it")

    def declare(self) -> Declaration:
        """The stock parameters."""
        return Declaration(
            (
                f"{_SECTION} string {_STATE}= % % % % "
                "// a state whose values 0 to 15 are typed as 0 to F when it changes",
                f"{_SECTION} string {_EXPRESSION}= % % % % "
                "// gives, in each block, the virtual key code to press, or 0",
                f"{_SECTION} string {_ON_START}= % % % % "
                f"// sets the variables of {_EXPRESSION} when a run starts, such as n:=0",
            )
        )

    def preflight(self, setup: Setup) -> None:
        """Refuse what cannot be sent."""
        if parameter := _Rules(setup).parameter:
            KeySender(parameter, "empty it").check()

    def initialize(self, setup: Setup) -> None:
        """Adopt the settings."""
        self.close()
        self._rules = _Rules(setup)
        self._variables = dict.fromkeys(self._rules.variables, 0.0)
        if self._rules.parameter:
            self._sender = KeySender(self._rules.parameter, "empty it")
            self._sender.open()

    def start_run(self, states: States) -> None:
        """Send the state's first value."""
        self._last: int | None = None
        self._said: set[str] = set()
        if self._sender.is_open:
            self._sender.send([(key,) for key in self._of_state(states)])
            self._rules.on_start.run({n: states[n] for n in self._rules.states}, self._variables)

    def follow(self, signal: Floats, states: States) -> None:
        """Send a block's keys."""
        if self._sender.is_open:
            keys = [*self._of_state(states), *self._of_expression(signal, states)]
            self._sender.send([(key,) for key in keys])

    def close(self) -> None:
        """Let go of the keyboard."""
        self._sender.close()

    def _of_state(self, states: States) -> list[str]:
        name, last = self._rules.state, self._last
        self._last = value = states[name] if name else None
        if value is None or value == last:
            return []
        if value > 15:
            return self._skip(f"{_STATE}: {name} is above 15, and only 0 to 15 have a key.")
        return [f"{value:X}"]

    def _of_expression(self, signal: Floats, states: States) -> list[str]:
        rules = self._rules
        values: dict[object, float] = {name: states[name] for name in rules.states}
        values.update({place: signal[at] for place, at in rules.places.items()})
        code = rules.each_block.run(values, self._variables)
        if not 1 <= code < 255:
            return []
        if sys.platform == "win32":
            return [f"{VIRTUAL}{int(code)}"]
        if int(code) not in _KEYS:
            return self._skip(f"{_EXPRESSION}: the key code {int(code)} works only on Windows.")
        return [_KEYS[int(code)]]

    def _skip(self, warning: str) -> list[str]:
        if warning not in self._said:
            self._said.add(warning)
            log.warning("%s", warning)
        return []
