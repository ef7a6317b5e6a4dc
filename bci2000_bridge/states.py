"""States: the small integers that travel with every sample, and their packed form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Iterable, NamedTuple, Sequence

from .errors import P300KitError


class State(NamedTuple):
    """A state's declaration.

    Attributes:
        name: one word.
        bits: its width. It holds 0 to ``2**bits - 1``.
        value: its value at the start.
        position: its first bit in the state vector; -1 until it is laid out.
    """

    name: str
    bits: int
    value: int = 0
    position: int = -1


def lay_out(states: Iterable[State]) -> list[State]:
    """Give the states consecutive positions. A state declared twice gets the greater width."""
    widest: dict[str, State] = {}
    for state in states:
        if state.bits > widest.setdefault(state.name, state).bits:
            widest[state.name] = state
    placed, position = [], 0
    for state in widest.values():
        placed.append(state._replace(position=position))
        position += state.bits
    return placed


def checked_value(name: str, value: int, highest: int) -> int:
    """Return ``value`` as a plain integer, if the state can hold it."""
    value = int(value)
    if not 0 <= value <= highest:
        raise P300KitError(f"The state {name} holds 0 to {highest}, and cannot be set to {value}.")
    return value


class States(ABC):
    """The states of the block being processed, as every host presents them to a module."""

    @abstractmethod
    def __contains__(self, name: str) -> bool:
        """Whether any running module declares the state."""

    @abstractmethod
    def __getitem__(self, name: str) -> int:
        """The value at the block's first sample."""

    @abstractmethod
    def __setitem__(self, name: str, value: int) -> None:
        """Set the value for the whole block, and until it is set again."""

    @abstractmethod
    def changes(self, names: Sequence[str]) -> list[tuple[int, tuple[int, ...]]]:
        """Where some states change within the block.

        Args:
            names: the states to watch.

        Returns:
            ``(sample, values)`` for sample 0 and each later one where a value changes. The values
            are in the order of ``names``.
        """


class StateVector(States):
    """States packed as BCI2000 packs them, low bit first.

    Stretches of equal samples are held once, as one integer each: most blocks are one stretch.
    """

    def __init__(self, states: Sequence[State]) -> None:
        self.states = tuple(states)
        end = max((state.position + state.bits for state in states), default=0)
        self.length = (end + 7) // 8
        self._fields = {state.name: (state.position, (1 << state.bits) - 1) for state in states}
        self._starts = [0]
        self._words = [0]
        for state in states:
            self[state.name] = state.value & self._fields[state.name][1]

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def __getitem__(self, name: str) -> int:
        position, mask = self._fields[name]
        return self._words[0] >> position & mask

    def __setitem__(self, name: str, value: int) -> None:
        position, mask = self._fields[name]
        value = checked_value(name, value, mask)
        self._words = [
            word ^ ((word >> position & mask) ^ value) << position for word in self._words
        ]

    def changes(self, names: Sequence[str]) -> list[tuple[int, tuple[int, ...]]]:
        fields = [self._fields[name] for name in names]
        found: list[tuple[int, tuple[int, ...]]] = []
        for start, word in zip(self._starts, self._words):
            values = tuple([word >> position & mask for position, mask in fields])
            if not found or values != found[-1][1]:
                found.append((start, values))
        return found

    def has_layout_of(self, other: StateVector) -> bool:
        """Whether both hold the same states at the same bits."""
        return self.length == other.length and self._fields == other._fields

    def unpack(self, data: bytes) -> None:
        """Take a block's samples, ``length`` bytes each."""
        size = self.length
        previous = data[:size]
        self._starts, self._words = [0], [int.from_bytes(previous, "little")]
        if data[size:] != data[:-size]:
            for offset in range(size, len(data), size):
                sample = data[offset : offset + size]
                if sample != previous:
                    self._starts.append(offset // size)
                    self._words.append(int.from_bytes(sample, "little"))
                    previous = sample

    def pack(self, samples: int) -> bytes:
        """The first ``samples`` samples as bytes."""
        ends = [*self._starts[1:], samples]
        return b"".join(
            [
                word.to_bytes(self.length, "little") * (min(end, samples) - start)
                for start, end, word in zip(self._starts, ends, self._words)
            ]
        )
