"""A source's life cycle. It starts each block on its way, keeps the time and records."""

from __future__ import annotations

import time
from typing import Callable

import numpy as np

from ...channels import channel_numbers, is_automatic, transmitted_channels
from ...errors import ParameterError
from ...module import Declaration, Module, Setup, SignalProperties
from ...parameters import Parameters
from ...states import State
from ..acquisition import FRAMEWORK, channel_names
from ..output import checked_output
from ..run_files import session_number
from . import framing, messages, storage
from .clock import milliseconds
from .connection import Connection
from .framing import ProtocolError
from .life_cycle import Configuration, LifeCycle, Send
from .roles import Role

DECLARATION = Declaration(
    (
        "Source:Signal%20Properties float SourceSpeed= 1 1 0 % "
        "// multiple of real time at which blocks come; 0 does not wait",
        "Visualize:Source%20Signal int VisualizeSource= 1 1 0 1 // show the signal (boolean)",
    )
)

_SLOWEST = 0.1  # the Operator is not heard while a block is awaited
_WINDOW = "SRCD"  # the Operator's name for the source signal's window
_WINDOW_SECONDS = 8


class SourceCycle(LifeCycle):
    """The application's state vector asks for the next block, so one block is under way at most."""

    def __init__(
        self, module: Module, role: Role, operator: Connection, connect: Callable[[str], Send]
    ) -> None:
        super().__init__(module, role, operator, connect)
        self._recorder: storage.Recorder | None = None
        self._posted: dict[str, int] = {}
        self._awaits_last = False

    def handle(self, kind: int, body: bytes) -> None:
        if kind == framing.STATE_VECTOR:
            self._take_returned(body)
        elif kind in (framing.STATE, framing.STATE_WITH_KIND) and self._to_next:
            self._post(messages.read_state(kind, body))
        elif kind != framing.SIGNAL:
            super().handle(kind, body)

    def _declare(self) -> Declaration:
        return FRAMEWORK + storage.DECLARATION + DECLARATION + self._module.declare()

    def _configure(self, input_properties: SignalProperties, input_body: bytes) -> bytes:
        parameters = self._readable_parameters()
        defaults = Parameters(self._declare().parameters)
        for name in ("SourceCh", "SampleBlockSize", "SamplingRate"):
            if is_automatic(parameters, name):
                parameters.set(name, defaults.text(name))
        self._speed = parameters.number("SourceSpeed", 0)
        if 0 < self._speed < _SLOWEST:
            raise ParameterError(f"SourceSpeed: must be 0, or {_SLOWEST} or more.")
        self._is_shown = parameters.flag("VisualizeSource")
        nothing = SignalProperties((), parameters.block_size)
        setup = Setup(parameters, frozenset(self._layout), nothing, host=self._host)
        output = self._preflight(setup)
        self._transmitted = transmitted_channels(parameters, output.channels)
        _settle(parameters, output, self._transmitted)
        self._initialize(setup, output)
        self._announce(parameters, output)
        labels = tuple(output.channels[index] for index in self._transmitted)
        sent = SignalProperties(labels, output.elements)
        return messages.write_properties("Source", sent, parameters.block_duration, is_eeg=True)

    def _announce(self, parameters: Parameters, output: SignalProperties) -> None:
        """Tell the Operator what was settled, which it passes on to the other modules."""
        changed = [one for name, one in parameters.items() if one != self._parameters[name]]
        parts: list[bytes] = []
        if changed and parameters.text("AutoConfig", "0") != "0":
            parts += map(messages.write_parameter, changed)
            parts.append(messages.write_command(messages.END_OF_PARAMETERS))
        for parameter in changed:
            self._parameters.add(parameter)
        if self._is_shown:
            width = round(_WINDOW_SECONDS * parameters.sampling_rate)
            parts.append(
                messages.write_properties(
                    "Source Signal", output, parameters.block_duration, True, _WINDOW, width
                )
            )
        self._to_operator(b"".join([*parts, messages.write_visible(_WINDOW, self._is_shown)]))

    def _post(self, state: State) -> None:
        """Take a value from the Operator, which holds from the next block on."""
        if state.name not in self._layout:
            return
        self._posted[state.name] = state.value & (1 << self._layout[state.name].bits) - 1
        if self.running or state.name != "Running" or not self._posted.pop("Running"):
            return
        configuration = self._configuration
        if configuration is None:
            raise ProtocolError("A run began before Set Config had succeeded.")
        states, size = self._states, configuration.output.elements
        states.samples = size + 1
        states.length = self._state_bytes
        if "StateVectorLength" in self._parameters:
            states.length = self._parameters.integer("StateVectorLength", self._state_bytes)
        states.unpack(bytes(states.length * states.samples))
        for declared in self._layout.values():
            states[declared.name] = declared.value & (1 << declared.bits) - 1
        states["Running"] = states["Recording"] = 1
        self._recorder = storage.Recorder(self._parameters, self._layout.values())
        self._start_run(configuration)
        self._due = time.perf_counter()
        self._send_block(configuration, was_running=False)

    def _take_returned(self, body: bytes) -> None:
        length, data = messages.read_state_vector(body)
        running = self._layout["Running"].position if self._to_next else 0
        is_running = int.from_bytes(data[:length], "little") >> running & 1
        if self._awaits_last and not is_running:  # it may arrive after the next Start
            self._awaits_last = False
        elif self.running and self._configuration:
            if (length, len(data) // length) != (self._states.length, self._states.samples):
                raise ProtocolError("A state vector came back in another size than it was sent.")
            self._states.unpack(data)
            self._send_block(self._configuration, bool(is_running))

    def _send_block(self, configuration: Configuration, was_running: bool) -> None:
        states, output = self._states, configuration.output
        for name, value in self._posted.items():
            states[name] = value
        self._posted.clear()
        if self._speed:
            self._due += configuration.parameters.block_duration / self._speed
            time.sleep(max(self._due - time.perf_counter(), 0.0))
        signal = self._module.process(np.empty((0, output.elements)), states)
        signal = checked_output(signal, output)
        states["SourceTime"] = milliseconds() & 0xFFFF
        vector, length = states.pack(states.samples), states.length
        carried = messages.write_state_vector(length, vector[-length:] * states.samples)
        if self._to_next:
            self._to_next(carried + messages.write_signal(signal[self._transmitted]))
        # The disk works while the block goes round. As in BCI2000, the last block is not stored.
        if self._recorder and states["Recording"] and states["Running"]:
            self._recorder.store(signal, vector, length)
        if self._is_shown:
            self._to_operator(messages.write_signal(signal, _WINDOW))
        self._views.flush()
        if not states["Running"]:
            self._awaits_last = was_running  # a module that has stopped passes nothing on
            self._stop_run()
            self._to_operator(messages.write_command(messages.SUSPEND))
            self._report(self._role.suspended, f"{self._role.name} suspended")

    def _stop_run(self) -> None:
        if self._recorder:
            self._recorder.close()
        self._recorder = None
        super()._stop_run()


def _settle(parameters: Parameters, output: SignalProperties, transmitted: list[int]) -> None:
    """Spell out what was left to the source, so that the recording explains itself."""
    count = len(output.channels)
    if output.elements != parameters.block_size:
        raise ParameterError(
            f"SampleBlockSize: is {parameters.block_size}, but the source gives blocks of "
            f"{output.elements} samples."
        )
    parameters.set("SourceCh", count)
    parameters.set("ChannelNames", channel_names(output.channels))
    for name, neutral in (("SourceChOffset", 0), ("SourceChGain", 1)):
        if is_automatic(parameters, name):
            parameters.set(name, [neutral] * count)
    if is_automatic(parameters, "TransmitChList"):
        parameters.set("TransmitChList", channel_numbers(transmitted, output.channels))
    parameters.set("SubjectSession", session_number(parameters))
    parameters.set("SubjectRun", storage.prepare(parameters))
