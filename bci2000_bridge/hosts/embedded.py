"""The embedded host: source, processing and application in one process, with no BCI2000."""

from __future__ import annotations

import contextlib
import time
from typing import Mapping

import numpy as np

from ..channels import channel_numbers, transmitted_channels
from ..dat_writer import DatWriter
from ..files import PathLike
from ..module import Module, Setup, SignalProperties
from ..parameters import Parameters
from ..states import StateVector, lay_out
from .acquisition import FRAMEWORK, channel_names, stamped


class EmbeddedHost:
    """Runs three modules as BCI2000 would.

    A state that the application sets in one block reaches the source, the file and the processing
    in the next; one that the processing sets reaches the application in the same block.

    Args:
        source: the module that gives each block of signal.
        processing: the one that receives the channels in TransmitChList.
        application: the one that receives the processing's output.

    Attributes:
        parameters: every declared parameter. They may be changed between runs.
    """

    def __init__(self, source: Module, processing: Module, application: Module) -> None:
        self._modules = (source, processing, application)
        declared = sum((module.declare() for module in self._modules), FRAMEWORK)
        self.parameters = Parameters(declared.parameters)
        self.states = StateVector(lay_out(declared.states))
        self._transmitted: list[int] = []
        self._configured_with: Parameters | None = None
        self._source_output = SignalProperties((), 0)

    def load(self, *loaded: Parameters) -> None:
        """Load values as the Operator does: those that no module declares are skipped.

        Args:
            *loaded: sets of parameters, of which a later one overrides an earlier one.
        """
        self.parameters = self.parameters.overridden_by(
            *(parameters.subset(self.parameters) for parameters in loaded)
        )

    def configure(self, settings: Mapping[str, object] | None = None) -> None:
        """Set Config.

        Args:
            settings: values to set first, by parameter name, as ``Parameters.set`` takes them.
        """
        for name, value in (settings or {}).items():
            self.parameters.set(name, value)
        self._configured_with = None
        parameters = Parameters(self.parameters.values())
        names = frozenset(state.name for state in self.states.states)
        source, processing, application = self._modules
        setups = [Setup(parameters, names, SignalProperties((), parameters.block_size))]
        self._source_output = acquired = source.preflight(setups[0])
        self._transmitted = transmitted_channels(parameters, acquired.channels)
        labels = tuple(acquired.channels[index] for index in self._transmitted)
        setups.append(Setup(parameters, names, SignalProperties(labels, acquired.elements)))
        setups.append(Setup(parameters, names, processing.preflight(setups[1])))
        application.preflight(setups[2])
        for module, setup in zip(self._modules, setups):
            module.initialize(setup)
        self._configured_with = parameters

    def run(
        self, record: PathLike | None = None, speed: float = 0.0, max_blocks: int | None = None
    ) -> int:
        """Run until a module ends the run, after Set Config if the parameters have changed.

        Args:
            record: a new ``.dat`` file to write; by default none.
            speed: a multiple of real time; 0 is unpaced.
            max_blocks: end after this many blocks at the latest.

        Returns:
            The number of blocks that ran.
        """
        if self.parameters != self._configured_with:
            self.configure()
        with contextlib.ExitStack() as stack:
            writer = None if record is None else stack.enter_context(self._open_recording(record))
            self.states["Running"] = 1
            self.states["Recording"] = writer is not None
            stack.callback(self.states.__setitem__, "Running", 0)
            for module in self._modules:
                module.start_run(self.states)
                stack.callback(self._stop, module)
            blocks = self._loop(writer, speed, max_blocks)
            self.states["Running"] = 0  # only a failure stops a module while that is set
            return blocks

    def _loop(self, writer: DatWriter | None, speed: float, max_blocks: int | None) -> int:
        source, processing, application = self._modules
        states, duration = self.states, self.parameters.block_duration
        nothing = np.empty((0, self._source_output.elements))
        started, blocks = time.perf_counter(), 0
        while states["Running"] and blocks != max_blocks:
            blocks += 1
            if speed:
                time.sleep(max(started + blocks * duration / speed - time.perf_counter(), 0.0))
            states["SourceTime"] = int(blocks * duration * 1000) & 0xFFFF
            signal = source.process(nothing, states)
            if writer and states["Recording"]:
                writer.write(signal, states)
            application.process(processing.process(signal[self._transmitted], states), states)
            # The simulated clock, or the real one where the run is paced.
            now = (time.perf_counter() - started) * speed if speed else blocks * duration
            states["StimulusTime"] = int(now * 1000) & 0xFFFF
        return blocks

    def _stop(self, module: Module) -> None:
        for name, value in module.stop_run(self.states).items():
            self.parameters.set(name, value)
            if self._configured_with is not None:
                self._configured_with.set(name, value)

    def _open_recording(self, path: PathLike) -> DatWriter:
        header, labels = stamped(self.parameters), self._source_output.channels
        header.set("SourceCh", len(labels))
        header.set("ChannelNames", channel_names(labels))
        header.set("SourceChOffset", [0] * len(labels))
        header.set("SourceChGain", [1] * len(labels))
        header.set("TransmitChList", channel_numbers(self._transmitted, labels))
        return DatWriter(path, header, self.states.states)

    def close(self) -> None:
        """Close the modules."""
        with contextlib.ExitStack() as stack:
            for module in self._modules:
                stack.callback(module.close)

    def __enter__(self) -> EmbeddedHost:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
