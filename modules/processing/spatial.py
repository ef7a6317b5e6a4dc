"""BCI2000's SpatialFilter parameters, as one matrix."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Container, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import find_channel, select_channels
from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.limits import MAX_CHANNELS
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters, plain, quantity
from .model_format import is_ours

DECLARATION = Declaration(
    (
        "Filtering:SpatialFilter int SpatialFilterType= 0 0 0 3 // spatial filter type "
        "0: none, 1: full matrix, 2: sparse matrix, 3: common average reference (enumeration)",
        "Filtering:SpatialFilter matrix SpatialFilter= 4 4 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 % % "
        "// full: a row for each output and a column for each input; sparse: input, output, weight",
        "Filtering:SpatialFilter list SpatialFilterCAROutput= 0 % % % "
        "// channels that the common average reference puts out; empty for all",
        "Filtering:SpatialFilter int SpatialFilterMissingChannels= 1 0 0 1 // a sparse filter's "
        "missing inputs 0: drop the output, 1: report an error (enumeration)",
    )
)


@dataclass(frozen=True)
class SpatialFilter:
    """``matrix`` is outputs x inputs, and ``labels`` name the outputs."""

    matrix: Floats
    labels: tuple[str, ...]

    @classmethod
    def identity(cls, labels: Sequence[str]) -> SpatialFilter:
        """The filter that changes nothing."""
        return cls(np.eye(len(labels)), tuple(labels))

    @classmethod
    def read(cls, parameters: Parameters, labels: Sequence[str]) -> SpatialFilter:
        """The filter that the parameters describe, for inputs with these labels."""
        kind = parameters.integer("SpatialFilterType", 0, 3)
        if kind == 0:
            return cls.identity(labels)
        return (_full, _sparse, _common_average)[kind - 1](
            parameters, stock_labels(labels, given_names(parameters))
        )


def given_names(parameters: Parameters) -> list[str]:
    """The ChannelNames that a model's number is taken for before it is taken for a position."""
    has_names = "ChannelNames" in parameters and not is_ours(parameters)
    return parameters.texts("ChannelNames") if has_names else []


def stock_labels(labels: Sequence[str], names: Container[str] = ()) -> list[str]:
    """BCI2000 calls the unnamed channel 5 ``Ch5``, so that a number means a position.

    Otherwise, with channels 2 and 5 transmitted, a model's channel 2 would be taken for the first.
    A number among ``names`` is a channel's own name, and stays.
    """
    return [f"Ch{label}" if label.isdecimal() and label not in names else label for label in labels]


def _full(parameters: Parameters, labels: Sequence[str]) -> SpatialFilter:
    parameter = parameters.require("SpatialFilter")
    rows, columns = (*parameter.shape, 1, 1)[:2]
    if columns != len(labels) or not rows:
        raise ParameterError(
            f"SpatialFilter: is {rows} x {columns}, and needs a column for each of the "
            f"{len(labels)} channels in TransmitChList."
        )
    names = parameter.labels[0] if parameter.labels else ()
    matrix = np.array(parameters.numbers("SpatialFilter")).reshape(rows, columns)
    return SpatialFilter(matrix, tuple(names) or tuple(str(row + 1) for row in range(rows)))


def _sparse(parameters: Parameters, labels: Sequence[str]) -> SpatialFilter:
    rows = parameters.require("SpatialFilter").rows()
    if not rows or len(rows[0]) != 3:
        raise ParameterError(
            "SpatialFilter: a sparse filter has three columns: input, output and weight."
        )
    outputs: dict[str, Floats] = {}
    incomplete = set()
    for source, output, weight in ([plain("SpatialFilter", v) for v in row] for row in rows):
        weights = outputs.setdefault(output, np.zeros(len(labels)))
        channel = find_channel(source, labels)
        if channel is not None:
            weights[channel] += quantity("SpatialFilter", weight or "0")[0]
        elif parameters.flag("SpatialFilterMissingChannels"):
            raise ParameterError(
                f"SpatialFilter: the input {excerpt(source)} is not among the transmitted "
                f"channels ({' '.join(labels)})."
            )
        else:
            incomplete.add(output)
    kept = [output for output in outputs if output not in incomplete]
    if not kept:
        raise ParameterError("SpatialFilter: every output needs a channel that is missing.")
    # A numbered output keeps its place, and named ones fill the places left, in order.
    places = {name: int(name) - 1 for name in kept if name.isdecimal() and len(name) < 9}
    if not all(0 <= place < MAX_CHANNELS for place in places.values()):
        raise ParameterError(f"SpatialFilter: outputs are numbered from 1 to {MAX_CHANNELS}.")
    taken = set(places.values())
    free = (place for place in itertools.count() if place not in taken)
    places.update({name: next(free) for name in kept if name not in places})
    matrix = np.zeros((max(places.values()) + 1, len(labels)))
    names = [str(row + 1) for row in range(len(matrix))]
    for name, place in places.items():
        matrix[place] += outputs[name]
        names[place] = name
    return SpatialFilter(matrix, tuple(names))


def _common_average(parameters: Parameters, labels: Sequence[str]) -> SpatialFilter:
    name = "SpatialFilterCAROutput"
    kept, names = [], []
    for address in parameters.texts(name) or ["*"]:
        found = select_channels([address], labels, name)
        kept += found
        # As in BCI2000, an output is labelled with the name or number that asked for it.
        is_single = find_channel(address, labels) is not None
        names += [address] if is_single else [labels[index] for index in found]
    matrix = np.eye(len(labels)) - 1 / len(labels)
    return SpatialFilter(matrix[kept], tuple(names))
