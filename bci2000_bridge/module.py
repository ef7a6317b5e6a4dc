"""The contract between a module and the host that runs it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Mapping, Sequence

from .arrays import Floats
from .errors import P300KitError
from .parameters import Parameters
from .states import State, States


@dataclass(frozen=True)
class SignalProperties:
    """The shape of a block: a label for each channel, and the number of elements a channel."""

    channels: tuple[str, ...]
    elements: int


@dataclass(frozen=True)
class Declaration:
    """The parameters (as ``.prm`` lines with their defaults) and states that a module adds."""

    parameters: Sequence[str] = ()
    states: Sequence[State] = ()

    def __add__(self, other: Declaration) -> Declaration:
        return Declaration((*self.parameters, *other.parameters), (*self.states, *other.states))


@dataclass(frozen=True)
class Setup:
    """What Set Config hands a module: all parameters, all states' names, and its input's shape.

    ``spatially_filtered`` is true where the host has already applied SpatialFilter to the input.
    """

    parameters: Parameters
    states: frozenset[str]
    input: SignalProperties
    spatially_filtered: bool = False

    def require_states(self, names: Sequence[str], remedy: str) -> None:
        """Refuse the configuration unless some running module declares each of ``names``."""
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
        """Check the settings, changing nothing, and return the shape of the output."""
        return setup.input

    def initialize(self, setup: Setup) -> None:  # noqa: B027
        """Adopt settings that passed ``preflight``."""

    def start_run(self, states: States) -> None:  # noqa: B027
        """Forget the previous run."""

    @abstractmethod
    def process(self, signal: Floats, states: States) -> Floats:
        """Turn one read-only block of channels x elements into the output, and set states.

        Setting the state ``Running`` to 0 ends the run.
        """

    def stop_run(self, states: States) -> Mapping[str, str]:
        """End the run, and return the parameter values to write back, by name."""
        return {}

    def idle(self) -> None:  # noqa: B027
        """Called now and then between runs, for instance to keep a window responsive."""

    def close(self) -> None:  # noqa: B027
        """Release windows, ports and files."""
