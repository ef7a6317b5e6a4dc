"""The contract between a module and the host that runs it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Callable, Mapping, Sequence

from .arrays import Floats
from .errors import P300KitError
from .parameters import Parameters
from .states import State, States


@dataclass(frozen=True)
class SignalProperties:
    """The shape of a block.

    Attributes:
        channels: a label for each channel.
        elements: the number of values in each channel, such as a block's samples.
    """

    channels: tuple[str, ...]
    elements: int


@dataclass(frozen=True)
class Declaration:
    """What a module adds to the system. ``+`` joins two.

    Attributes:
        parameters: ``.prm`` lines, each with its default value.
        states: the declaration of each state.
    """

    parameters: Sequence[str] = ()
    states: Sequence[State] = ()

    def __add__(self, other: Declaration) -> Declaration:
        return Declaration((*self.parameters, *other.parameters), (*self.states, *other.states))


@dataclass(frozen=True)
class View:
    """A window of the Operator that draws EEG. New values replace the old.

    Attributes:
        window: the name under which the Operator remembers its place.
        title: its caption.
        shape: that of the values that are shown at once.
        seconds: the time that they cover.
        microvolts: the height of a channel, either way from 0.
    """

    window: str
    title: str
    shape: SignalProperties
    seconds: float
    microvolts: float


@dataclass(frozen=True)
class Host:
    """What the host does beside calling the module.

    Attributes:
        applies: the parameters that the host acts on, which the module must leave to it.
        show: draws channels x elements in a view; None if the host cannot. The views that are
            shown during ``initialize`` are open until the next Set Config.
    """

    applies: frozenset[str] = frozenset()
    show: Callable[[View, Floats], None] | None = None


@dataclass(frozen=True)
class Setup:
    """What Set Config hands a module.

    Attributes:
        parameters: those of all modules.
        states: the names of all modules' states.
        input: the shape of the blocks that the module will receive.
        spatially_filtered: whether the host has already applied SpatialFilter to the input.
        host: for p300kit's own modules: what the host does for them.
    """

    parameters: Parameters
    states: frozenset[str]
    input: SignalProperties
    spatially_filtered: bool = False
    host: Host = Host()

    def require_states(self, names: Sequence[str], remedy: str) -> None:
        """Refuse the configuration unless some running module declares each of ``names``.

        Args:
            names: the states that are needed.
            remedy: a sentence for the operator, with which the error ends.
        """
        for name in names:
            if name not in self.states:
                raise P300KitError(f"No running module declares the state {name}. {remedy}")


class Module(ABC):
    """A source, signal-processing or application module with BCI2000's life cycle.

    A host calls ``declare`` once; ``preflight`` and then ``initialize`` at every Set Config;
    ``start_run``, ``process`` for each block and ``stop_run`` for every run; and ``close`` at the
    end. A module refuses its settings by raising :class:`P300KitError`, and talks to the operator
    through :mod:`logging`. Only ``process`` has to be written.
    """

    def declare(self) -> Declaration:
        """Name the module's own parameters and states."""
        return Declaration()

    def preflight(self, setup: Setup) -> SignalProperties:
        """Check the settings, changing nothing, and return the shape of the output.

        Args:
            setup: the parameters, the states' names and the input's shape.
        """
        return setup.input

    def initialize(self, setup: Setup) -> None:  # noqa: B027
        """Adopt settings that passed ``preflight``.

        Args:
            setup: the same as ``preflight`` was given.
        """

    def start_run(self, states: States) -> None:  # noqa: B027
        """Forget the previous run.

        Args:
            states: the states before the first block, which may be set.
        """

    @abstractmethod
    def process(self, signal: Floats, states: States) -> Floats:
        """Turn one block into the output, and set states.

        Args:
            signal: channels x elements, read-only. EEG is in microvolts; a source gets no channels.
            states: the block's states. Setting ``Running`` to 0 ends the run.

        Returns:
            Channels x elements, in the shape that ``preflight`` gave.
        """

    def stop_run(self, states: States) -> Mapping[str, str]:
        """End the run, and return the parameter values to write back, by name.

        Args:
            states: the states after the last block.
        """
        return {}

    def idle(self) -> None:  # noqa: B027
        """Called now and then between runs, for instance to keep a window responsive."""

    def close(self) -> None:  # noqa: B027
        """Release windows, ports and files."""
