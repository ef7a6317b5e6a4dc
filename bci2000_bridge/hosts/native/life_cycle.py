"""One module's life cycle, driven by the messages of the Operator and the previous module."""

from __future__ import annotations

import contextlib
from typing import Callable, Mapping, Sequence

from ...arrays import Floats
from ...errors import P300KitError, ParameterError
from ...module import Declaration, Host, Module, Setup, SignalProperties
from ...parameter import Parameter
from ...parameters import Parameters
from ...states import State, StateVector
from ..output import checked_output
from . import framing, messages
from .clock import milliseconds
from .connection import Connection, PeerLost
from .framing import ProtocolError
from .roles import Role
from .views import Views

Send = Callable[[bytes], None]


class _BlockStates(StateVector):
    """The state vector on the wire, whose extra last sample belongs to the next block."""

    samples = 1

    def changes(self, names: Sequence[str]) -> list[tuple[int, tuple[int, ...]]]:
        found = super().changes(names)
        return found[:-1] if 0 < found[-1][0] == self.samples - 1 else found


class Configuration:
    """What a successful Set Config has settled."""

    def __init__(self, setup: Setup, output: SignalProperties) -> None:
        self.parameters = setup.parameters
        self.output = output
        self.reader = messages.SignalReader(setup.input)
        self.back_link = setup.parameters.text("OperatorBackLink", "0") != "0"


class LifeCycle:
    """Turns messages into calls of the module, and its results into messages.

    ``connect`` opens the connection to the next module, given its address.
    """

    _applies: frozenset[str] = frozenset()  # the parameters that are the host's business

    def __init__(
        self, module: Module, role: Role, operator: Connection, connect: Callable[[str], Send]
    ) -> None:
        self.running = False
        self._module = module
        self._role = role
        self._to_operator = operator.send
        self._views = Views(operator.send, operator.can_send)
        self._host = Host(self._applies, self._views.show)
        self._connect = connect
        self._to_next: Send | None = None
        self._parameters = Parameters()
        self._unreadable: ParameterError | None = None
        self._layout: dict[str, State] = {}
        self._states = _BlockStates(())
        self._state_bytes = 0
        self._has_states = False
        self._awaits_input = False
        self._input: bytes | None = None
        self._configuration: Configuration | None = None
        self._was_initialized = False

    def publish(self, settings: Mapping[str, str], listening_address: str) -> None:
        """Introduce the module, with ``settings`` in place of its parameters' defaults."""
        declaration = self._declare()
        parameters = Parameters(declaration.parameters)
        for name, value in settings.items():
            if name in parameters:
                parameters.set(name, value)
            else:
                section = "System:Command Line Arguments"
                parameters.add(Parameter(name, "variant", (value,), section=section))
        for name, value in ("ModuleName", self._role.name), ("ListeningAddress", listening_address):
            parameters.add(Parameter(name, "string", (value,), section="System"))
        parts = [
            messages.PROTOCOL_VERSION,
            *map(messages.write_parameter, parameters.values()),
            messages.write_command(messages.END_OF_PARAMETERS),
            *map(messages.write_state, declaration.states),
            messages.write_command(messages.END_OF_STATES),
            messages.write_status(messages.PLAIN, "Waiting for configuration ..."),
        ]
        self._to_operator(b"".join(parts))

    def handle(self, kind: int, body: bytes) -> None:
        """Act on one message. Kinds that mean nothing to a core module are skipped."""
        if kind == framing.STATE_VECTOR:
            self._take_states(body)
        elif kind == framing.SIGNAL:
            self._take_block(body)
        elif kind == framing.PARAMETER:
            try:
                self._parameters.add(messages.read_parameter(body))
            except ParameterError as error:
                self._unreadable = error
        elif kind in (framing.STATE, framing.STATE_WITH_KIND):
            if self._parameters and not self._to_next:  # the one before any parameter is a greeting
                state = messages.read_state(kind, body)
                self._layout[state.name] = state
        elif kind == framing.PROPERTIES:
            self._input = body
            self._configure_when_ready()
        elif kind == framing.COMMAND:
            self._obey(body)

    def idle(self) -> None:
        """Give the module its turn between runs."""
        if self._was_initialized:
            self._module.idle()
            self._views.flush()

    def abort_run(self) -> None:
        """End a run that BCI2000 has not ended, and hand in its results if anyone listens."""
        if self.running:
            with contextlib.suppress(PeerLost):
                self._stop_run()

    def _declare(self) -> Declaration:
        return self._module.declare()

    def _obey(self, command: bytes) -> None:
        if command == messages.END_OF_PARAMETERS:
            if self.running:
                raise ProtocolError("Set Config came in the middle of a run.")
            self._awaits_input, self._configuration = True, None
            self._configure_when_ready()
        elif command == messages.END_OF_STATES and not self._to_next:
            if "Running" not in self._layout:
                raise ProtocolError("No module declares the state Running.")
            self._states = _BlockStates(list(self._layout.values()))
            self._state_bytes = self._states.length
            self._to_next = self._connect(self._parameters.text("NextModuleAddress"))
        elif command == messages.RESET:
            raise PeerLost("The Operator has reset the system.")

    def _configure_when_ready(self) -> None:
        # Without AutoConfig the input's description comes from the previous module, and so can
        # overtake the Operator's parameters.
        if self._awaits_input and self._input is not None and self._to_next:
            body, self._input, self._awaits_input = self._input, None, False
            input_properties = messages.read_properties(body)
            try:
                output = self._configure(input_properties, body)
            except P300KitError as error:
                self._report(messages.CONFIGURATION_ERROR, str(error))
                return
            if self._parameters.text("AutoConfig", "0") != "0" or self._role.is_last:
                self._to_operator(output)
            else:
                self._to_next(output)
            self._report(self._role.initialized, f"{self._role.name} initialized")

    def _readable_parameters(self) -> Parameters:
        unreadable, self._unreadable = self._unreadable, None
        if unreadable:
            raise unreadable
        return Parameters(self._parameters.values())

    def _configure(self, input_properties: SignalProperties, input_body: bytes) -> bytes:
        parameters = self._readable_parameters()
        setup = Setup(parameters, frozenset(self._layout), input_properties, host=self._host)
        output = self._preflight(setup)
        if output == input_properties:  # keeps the units
            message = framing.frame(framing.PROPERTIES, input_body)
        else:
            name = type(self._module).__name__
            message = messages.write_properties(name, output, parameters.block_duration)
        self._initialize(setup, output)
        return message

    def _preflight(self, setup: Setup) -> SignalProperties:
        self._views.forget()
        return self._module.preflight(setup)

    def _initialize(self, setup: Setup, output: SignalProperties) -> None:
        self._module.initialize(setup)
        self._views.announce()
        self._was_initialized = True
        self._configuration = Configuration(setup, output)

    def _take_states(self, body: bytes) -> None:
        length, data = messages.read_state_vector(body)
        if length < self._state_bytes:
            raise ProtocolError(
                f"A state vector has {length} bytes a sample, and needs {self._state_bytes}."
            )
        states = self._states
        states.length, states.samples = length, len(data) // length
        states.unpack(data)
        self._has_states = True

    def _take_block(self, body: bytes) -> None:
        configuration, states = self._configuration, self._states
        if not (self._has_states and self._to_next):
            raise ProtocolError("A signal came without its states.")
        self._has_states = False
        # When a module ends the run, one more block comes round, with Running at 0.
        if not (self.running or states["Running"]):
            return
        if configuration is None:
            raise ProtocolError("A run began before Set Config had succeeded.")
        signal = configuration.reader.read(body)
        if not self.running:
            self._start_run(configuration)
        output = self._process(signal, configuration)
        vector = messages.write_state_vector(states.length, states.pack(states.samples))
        if not self._role.is_last:
            self._to_next(vector + messages.write_signal(output))
        else:
            if configuration.back_link:
                self._to_operator(vector + messages.write_signal(output))
            self._to_next(vector)
        self._views.flush()
        if not states["Running"]:
            self._stop_run()
            self._report(self._role.suspended, f"{self._role.name} suspended")

    def _process(self, signal: Floats, configuration: Configuration) -> Floats:
        states = self._states
        output = checked_output(self._module.process(signal, states), configuration.output)
        if self._role.is_last and "StimulusTime" in states:
            states["StimulusTime"] = milliseconds() & 0xFFFF
        return output

    def _start_run(self, configuration: Configuration) -> None:
        # The Operator renews RandomSeed and SubjectRun between runs, with no Set Config.
        for parameter in self._parameters.values():
            configuration.parameters.add(parameter)
        self._module.start_run(self._states)
        self.running = True
        self._report(self._role.running, f"{self._role.name} running")

    def _stop_run(self) -> None:
        self.running = False
        written = self._module.stop_run(self._states)
        for name, value in written.items():
            self._parameters.set(name, value)
            self._to_operator(messages.write_parameter(self._parameters[name]))
        if written:
            self._to_operator(messages.write_command(messages.END_OF_PARAMETERS))

    def _report(self, code: int, text: str) -> None:
        self._to_operator(messages.write_status(code, text))
