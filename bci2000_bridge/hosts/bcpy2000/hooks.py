"""BCPy2000's hooks, answered by a module. Each class is mixed into one of the framework's."""

from __future__ import annotations

import contextlib
import sys
import time
import traceback
from typing import Any, Callable, TypeVar

import numpy as np

from ...arrays import Floats
from ...channels import channel_scaling
from ...errors import P300KitError, ParameterError
from ...module import Host, Module, Setup, SignalProperties
from ...parameters import Parameters
from ...prm_syntax import format_parameter
from .. import connector
from ..operator_log import forwarding_log
from ..output import checked_output
from .module_thread import ModuleThread
from .operator_link import OperatorLink
from .values import FrameworkStates, read_parameters

Result = TypeVar("Result")

# On Windows, BCI2000 3.6 checks the type of a changed parameter by reading memory beyond the
# object (PyString_Check in PythonWrapper.cpp), and ends the session if the check fails.
_WRITES_BACK = sys.platform != "win32"
_LONGEST_WORD = 200  # a longer one is no text for a person to read

_SPATIAL = (
    "SpatialFilterType",
    "SpatialFilter",
    "SpatialFilterCAROutput",
    "SpatialFilterMissingChannels",
    "VisualizeSpatialFilter",
)
# BCI2000 builds its KeystrokeFilter for Windows alone.
_KEYSTROKES = ("KeystrokeStateName", "KeystrokeExpression", "KeystrokeExpressionOnStartRun")


class Hooks:
    """What the three kinds of module share."""

    make_module: Callable[[], Module]
    end_user_error: type[Exception]
    spatially_filtered = False
    of_shell: frozenset[str] = frozenset()  # the parameters of the C++ filters around the module

    # Supplied by the framework's class
    params: Any
    states: Any
    out_signal_props: Any
    write_access: Callable[[list[str]], None]

    def Description(self) -> str:
        return f"p300kit {getattr(type(self).make_module, '__name__', 'module')}"

    def _Construct(self) -> tuple[list[str], list[str]]:
        # Declared again, a filter's parameter becomes a second one. The Operator then sets that
        # one, and the filter silently stays off. The framework itself declares SpatialFilterType.
        lines, states = super()._Construct()  # type: ignore[misc]
        return [line for line in lines if line.split()[2].rstrip("=") not in self.of_shell], states

    def Construct(self) -> tuple[list[str], list[str]]:
        # At every Set Config the framework deletes the attributes that did not exist here.
        self._module = self._guarded(type(self).make_module)
        self._module_states = FrameworkStates(self)
        self._setup = Setup(Parameters(), frozenset(), SignalProperties((), 0))
        self._output = self._setup.input
        self._is_running = self._was_initialized = False
        self._cleanup = contextlib.ExitStack()
        self._link = OperatorLink()
        self._cleanup.callback(self._link.close)
        self._cleanup.enter_context(forwarding_log(self._module, self._log))
        declaration = self._guarded(self._module.declare)
        self._declared = self._guarded(Parameters, declaration.parameters)
        lines = [format_parameter(parameter) for parameter in self._declared.values()]
        return lines, [
            f"{state.name} {state.bits} {state.value} 0 0" for state in declaration.states
        ]

    def Preflight(self, properties: Any) -> tuple[int, int]:
        self._call(self._preflight, properties)
        self.write_access([name for name in self._declared if name in self.params])
        self.out_signal_props["ChannelLabels"] = list(self._output.channels)
        self.out_signal_props["Type"] = "float32"
        return len(self._output.channels), self._output.elements

    def Initialize(self, *dimensions: object) -> None:
        self._call(self._module.initialize, self._setup)
        self._was_initialized = True

    def StartRun(self) -> None:
        self._call(self._start_run)

    def Process(self, signal: Any) -> Floats:
        return self._call(self._process, np.asarray(signal))

    def StopRun(self) -> None:
        self._call(self._stop_run)

    def Destruct(self) -> None:
        with self._cleanup:
            try:
                self._call(self._stop_run)
            finally:
                self._was_initialized = False
                self._call(self._module.close)

    def _input(self, properties: Any) -> SignalProperties:
        labels = tuple(properties["ChannelLabels"])
        return SignalProperties(labels, len(properties["ElementLabels"]))

    def _preflight(self, properties: Any) -> None:
        self._link.open(self.params)
        parameters = read_parameters(self.params, self._declared, self._link.parameter)
        names, host = frozenset(self.states), Host(self.of_shell)
        self._setup = Setup(
            parameters, names, self._input(properties), self.spatially_filtered, host
        )
        self._output = self._module.preflight(self._setup)

    def _start_run(self) -> None:
        # The Operator renews RandomSeed and SubjectRun between runs, with no Set Config.
        parameters = self._setup.parameters
        for parameter in read_parameters(self.params, self._declared, parameters.get).values():
            parameters.add(parameter)
        self._module.start_run(self._module_states)
        self._is_running = True

    def _process(self, signal: Floats) -> Floats:
        signal.setflags(write=False)
        return checked_output(self._module.process(signal, self._module_states), self._output)

    def _stop_run(self) -> None:
        if self._is_running:
            self._is_running = False
            for name, value in self._module.stop_run(self._module_states).items():
                if _WRITES_BACK:
                    self.params[name] = value
                else:
                    shown = f" {value!r}" * (" " in value or len(value) < _LONGEST_WORD)
                    self._log(f"{name} has a new value{shown}, but keeps its old in BCI2000.", True)

    def _call(self, function: Callable[..., Result], *arguments: object) -> Result:
        return self._guarded(function, *arguments)

    def _guarded(self, function: Callable[..., Result], *arguments: object) -> Result:
        # After any other kind of error, BCPy2000 demands a restart and its process never exits.
        try:
            return function(*arguments)
        except P300KitError as error:
            raise self.end_user_error(str(error)) from None
        except Exception as error:
            traceback.print_exc()
            sys.stderr.flush()
            raise self.end_user_error(repr(error)) from error

    def _log(self, text: str, is_warning: bool) -> None:
        self._link.report(text, is_warning)
        # The framework opens its log in the system's encoding, which may lack the typed letters.
        encoding = getattr(sys.stderr, "encoding", None) or "ascii"
        text = text.encode(encoding, "backslashreplace").decode(encoding)
        print(f"Warning: {text}" if is_warning else text, file=sys.stderr, flush=True)


class ProcessingHooks(Hooks):
    """Signal processing, which comes after the C++ SpatialFilter."""

    spatially_filtered = True
    of_shell = frozenset(_SPATIAL)


class ApplicationHooks(Hooks):
    """An application, which keeps to one thread and draws its own window."""

    of_shell = connector.NAMES.union(_KEYSTROKES if sys.platform == "win32" else ())
    screen: Any
    _lock: Any
    make_renderer: Callable[[], object]

    def Construct(self) -> tuple[list[str], list[str]]:
        self.screen = type(self).make_renderer()
        definitions = super().Construct()
        self._module_thread = ModuleThread(self._idle)
        self._cleanup.callback(self._module_thread.close)
        return definitions

    def _Initialize(self, *properties: object) -> None:
        # The framework calls Initialize on its display thread, which an error there breaks.
        super().Initialize()
        super()._Initialize(*properties)  # type: ignore[misc]

    def Initialize(self, *dimensions: object) -> None:
        pass

    def _idle(self) -> None:
        if self._was_initialized and not self._is_running:
            self._module.idle()

    def _call(self, function: Callable[..., Result], *arguments: object) -> Result:
        try:
            return self._guarded(lambda: self._module_thread.call(function, *arguments))
        except self.end_user_error:
            self._lock.release()  # or the framework would wait for it for ever, in StopRun
            raise


class SourceHooks(Hooks):
    """A source, whose microvolts BCI2000 expects in the units of SourceChGain."""

    def _input(self, properties: Any) -> SignalProperties:
        return SignalProperties((), len(properties["ElementLabels"]))

    def _preflight(self, properties: Any) -> None:
        super()._preflight(properties)
        parameters, count = self._setup.parameters, len(self._output.channels)
        if parameters.integer("SourceCh") != count:
            raise ParameterError(
                f"SourceCh: is {parameters.text('SourceCh')}, but the source has {count} channels."
            )
        offsets, gains = channel_scaling(parameters, count)
        if not gains.all():
            raise ParameterError("SourceChGain: no channel's gain may be 0.")
        self._offsets, self._gains = offsets[:, None], gains[:, None]

    def _process(self, signal: Floats) -> Floats:
        if not self._is_running:  # BCI2000 keeps a source going between runs, for its display
            time.sleep(self._setup.parameters.block_duration / 2)  # even at a high WarpFactor
            return np.zeros(signal.shape) + self._offsets
        return super()._process(signal[:0]) / self._gains + self._offsets
