"""Which channels a model takes from the source, and the fixed spatial filter on them."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.channels import find_channel, transmitted_channels
from ...bci2000_bridge.errors import FileError, P300KitError, ParameterError, excerpt
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.prm import read_prm
from ...modules.processing import spatial
from ...modules.processing.sensors import sensors_among
from ...modules.processing.spatial import SpatialFilter
from ...modules.quality import HUM, NOISE, NOT_EEG, NOT_NUMBERS, VERY_NOISY
from ..recordings.channel_lists import channels_named
from ..recordings.dataset import Dataset
from ..recordings.markers import carry_the_marker
from ..recordings.quality import Quality, list_faults, signal_quality
from .laplacian import laplacian
from .recipe import MASTOIDS, Recipe

SPATIAL_FILTERS = ("none", "car", "laplacian", "small-laplacian", "large-laplacian", "xdawn")
_MASTOID_NAMES = (("M1", "M2"), ("A1", "A2"), ("TP9", "TP10"), ("LM", "RM"), ("EXG1", "EXG2"))


@dataclass(frozen=True)
class Montage:
    """``matrix`` turns the recording's channels ``inputs`` into outputs named ``labels``.

    The first ``features`` outputs feed the classifier, and ``watched`` ones reject artifacts.
    ``notes`` say what was dropped or could not be done as asked.
    """

    inputs: tuple[int, ...]
    matrix: Floats
    labels: tuple[str, ...]
    features: int
    watched: tuple[int, ...]
    quality: Quality
    dropped: tuple[str, ...]
    notes: tuple[str, ...]


def make_montage(dataset: Dataset, recipe: Recipe) -> Montage:
    """Follow the recipe as far as the recording's channels allow."""
    labels = dataset.channels
    notes: list[str] = []
    with dataset.runs[0].recording.blamed():
        reference = _reference(recipe, labels, notes)
        watched = [find_channel(name, labels) for name in recipe.artifact_channels]
        if None in watched:
            lacking = " or ".join(recipe.artifact_channels)
            notes.append(f"No artifacts are rejected: the recording lacks {lacking}.")
        guards = [] if None in watched else [index for index in watched if index is not None]
        own = _read_filter(recipe.spatial_filter)
        chosen = _chosen(recipe, labels, own, notes)
    sensors = [] if own else sensors_among(dataset.runs[0].onset_expression, labels)
    chosen = [index for index in chosen if index not in sensors]
    if len(chosen) == 1 and chosen == reference:
        raise P300KitError(f"{labels[chosen[0]]} cannot be its own reference. Choose another.")
    if not set(chosen) <= set(reference):
        chosen = [index for index in chosen if index not in reference]
    checked = list(dict.fromkeys([*chosen, *reference, *guards]))
    quality = _with_markers(signal_quality(dataset, checked), carry_the_marker(dataset, checked))
    bad = {
        index: one.fault
        for index, one in zip(checked, quality)
        if one.fault
        and (one.fault not in (NOISE, HUM) or (recipe.screens and one.ratio > VERY_NOISY))
    }
    # A flat reference may be the amplifier's own, and a lab's filter needs all of its inputs.
    needed = {*reference, *guards, *(chosen if own else ())}
    broken = [index for index in needed if bad.get(index) == NOT_NUMBERS]
    bad = {index: fault for index, fault in bad.items() if index not in needed}
    chosen = [index for index in chosen if index not in bad]
    if broken or not chosen:
        faulty = list_faults(quality)
        raise FileError(
            f"{dataset.runs[0].recording.path}: the channels needed hold no usable signal: "
            f"{faulty or 'none is left'}. Check the electrodes, or choose other channels."
        )
    notes += [f"Dropped channel {labels[index]}: {fault}." for index, fault in bad.items()]

    inputs = list(dict.fromkeys([*chosen, *reference, *guards]))
    referenced = np.eye(len(inputs))
    referenced[:, [inputs.index(index) for index in reference]] -= 1 / max(len(reference), 1)
    stage = _spatial_filter(recipe, [labels[index] for index in chosen], own, dataset)
    matrix = np.vstack(
        [stage.matrix @ referenced[: len(chosen)], referenced[[inputs.index(i) for i in guards]]]
    )
    return Montage(
        tuple(inputs),
        matrix,
        (*stage.labels, *(f"{labels[index]}_artifacts" for index in guards)),
        len(stage.labels),
        tuple(range(len(stage.labels), len(matrix))),
        quality,
        tuple(labels[index] for index in bad),
        tuple(notes),
    )


def _with_markers(quality: Quality, markers: Booleans) -> Quality:
    """A few such channels are no EEG. If most are, the marker leaks into the electrodes."""
    electrodes = np.array([not one.fault for one in quality])
    is_shared = 2 * (markers & electrodes).sum() > electrodes.sum()
    marked = Quality(
        one._replace(fault=NOT_EEG) if is_marker and (one.fault or not is_shared) else one
        for one, is_marker in zip(quality, markers)
    )
    leak = (
        "Most channels tell targets from other flashes within 60 ms, sooner than any brain. Unless "
        "the signal comes from a generator, a trigger leaks into them, and the model will fail "
        "in free spelling."
    )
    marked.shared = (*quality.shared, *[leak] * bool(is_shared))
    return marked


def _chosen(
    recipe: Recipe, labels: Sequence[str], own: Parameters | None, notes: list[str]
) -> list[int]:
    if recipe.channels:
        return channels_named(recipe.channels, labels)
    if own is not None:
        return transmitted_channels(own, labels)
    # P300Classifier's numbers are positions, even where the channels are named by other numbers.
    places = {str(place + 1): place for place in range(len(labels))}
    usual = [
        places.get(name) if name.isdecimal() else find_channel(name, labels)
        for name in recipe.usual_channels
    ]
    found = sorted(index for index in usual if index is not None)
    if not usual or len(found) < len(usual):
        if recipe.name and usual:
            notes.append(f"Using every channel: the recording lacks the {recipe.name} montage.")
        return list(range(len(labels)))
    if not recipe.name and len(found) < len(labels):
        notes.append(
            f"Using channels 1 to 8 of {len(labels)}, as P300Classifier does. "
            "--channels all takes the others too."
        )
    return found


def _reference(recipe: Recipe, labels: Sequence[str], notes: list[str]) -> list[int]:
    if [name.lower() for name in recipe.reference] != [MASTOIDS]:
        return channels_named(recipe.reference, labels, "reference")
    for names in _MASTOID_NAMES:
        if all(find_channel(name, labels) is not None for name in names):
            return channels_named(names, labels)
    notes.append("Not re-referenced: no mastoid channels were found. Name them with --reference.")
    return []


def _read_filter(name: str) -> Parameters | None:
    """The parameters of a lab's own filter; None for one of ours."""
    if name.lower() in SPATIAL_FILTERS:
        return None
    if not os.path.exists(name) and not name.lower().endswith(".prm"):
        raise P300KitError(
            f"There is no spatial filter {excerpt(name)}. "
            f"Choose {', '.join(SPATIAL_FILTERS)} or a .prm file."
        )
    given = read_prm(name)
    if "SpatialFilter" not in given and "SpatialFilterType" not in given:
        raise FileError(f"{name}: has no SpatialFilter. Is it the right .prm file?")
    defaults = Parameters(spatial.DECLARATION.parameters)
    defaults.set("SpatialFilterType", 1)
    return defaults.overridden_by(given)


def _spatial_filter(
    recipe: Recipe, labels: Sequence[str], own: Parameters | None, dataset: Dataset
) -> SpatialFilter:
    kind, plain = recipe.spatial_filter.lower(), SpatialFilter.identity(labels)
    path = dataset.runs[0].recording.path
    if own is not None:
        try:
            return SpatialFilter.read(own, labels)
        except ParameterError as error:
            raise FileError(f"{recipe.spatial_filter} does not fit {path}: {error}") from None
    if kind in ("none", "xdawn"):
        return plain
    if len(labels) < 2:
        raise FileError(f"{path}: the spatial filter {kind} needs two channels or more.")
    if kind == "car":
        return replace(plain, matrix=plain.matrix - 1 / len(labels))
    with dataset.runs[0].recording.blamed():
        return replace(plain, matrix=laplacian(labels, large=kind == "large-laplacian"))
