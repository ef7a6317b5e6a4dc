"""The set-up in which a model was calibrated, and how the present one differs from it."""

from __future__ import annotations

import contextlib
import math
import re
from typing import Iterator, Sequence

from ...bci2000_bridge.channels import (
    are_named,
    channel_labels,
    channel_scaling,
    is_automatic,
    transmitted_channels,
)
from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.limits import MAX_CHANNELS
from ...bci2000_bridge.parameters import Parameters, plain, quantity
from .model_format import SET_UP, classifier_digest

_TIMING = ("StimulusDuration", "ISIMinDuration", "ISIMaxDuration")
_PERSON, _GAINS, _SEQUENCES = "SubjectName", "SourceChGain", "NumberOfSequences"
_MARK, _ONSET = "Classifier", "OnsetExpression"
# Every amplifier's module has its own names for these.
_AMPLIFIER = re.compile(r"(high|low|band)pass|notch|filter|reference|ground|^alignchannels$")
_SAME_SECONDS, _SAME_GAIN = 0.002, 0.02


def source_labels(parameters: Parameters) -> list[str] | None:
    """The transmitted channels' labels by the source's parameters; None if they do not say."""
    if "TransmitChList" not in parameters or not parameters.text("SourceCh", "").isdecimal():
        return None
    labels = channel_labels(parameters, parameters.integer("SourceCh", 1, MAX_CHANNELS))
    return [labels[index] for index in transmitted_channels(parameters, labels)]


def remember(model: Parameters, recorded: Parameters, person: str) -> None:
    """Write a calibration run's set-up into a model that is otherwise complete.

    ``person`` is empty for a model that is meant for anyone.
    """
    loaded = recorded.overridden_by(model.subset(["TransmitChList"]))
    facts = {
        _MARK: classifier_digest(model),
        _PERSON: person,
        **{name: model.text(name, "") for name in (_SEQUENCES, _ONSET)},
        _GAINS: " ".join(f"{gain:.6g}" for gain in _gains(loaded)),
        **{name: f"{seconds:.6g}" for name, seconds in _timing(recorded).items()},
    }
    for name, parameter in recorded.items():
        is_source = parameter.section.lower().startswith("source") and not parameter.shape
        if is_source and _AMPLIFIER.search(name.lower()):
            facts[name] = recorded.text(name)
    rows = [[name, value] for name, value in facts.items() if value]
    model.add(model[SET_UP].with_rows(rows, (), ("parameter", "value")))


def differences(parameters: Parameters, labels: Sequence[str] | None) -> list[str]:
    """A warning for each way in which the loaded model's calibration was otherwise.

    ``labels`` are those of the transmitted channels, if they are known.
    """
    found = []
    if labels and not are_named(labels) and parameters.texts("ModelChannels"):
        found.append(
            "ChannelNames is empty, so it cannot be checked that the transmitted channels are the "
            f"model's: {' '.join(parameters.texts('ModelChannels'))}. Name the channels."
        )
    rows = [row for row in parameters[SET_UP].rows() if len(row) == 2]
    then = {plain(SET_UP, name): plain(SET_UP, value) for name, value in rows}
    # An older model does not replace the table of the one loaded before it.
    if then and "Classifier" in parameters and then.pop(_MARK, "") == classifier_digest(parameters):
        for compare in (_of_person, _of_gains, _of_timing, _of_sequences, _of_onset, _of_amplifier):
            found += compare(parameters, then)
    return found


def _of_person(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    was, now = then.pop(_PERSON, ""), parameters.text(_PERSON, "").strip()
    if was and now and was.lower() != now.lower():
        yield (
            f"SubjectName is {excerpt(now)}, but the model was calibrated on {excerpt(was)}. "
            "Another person's model types wrong letters: load this person's."
        )


def _of_gains(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    was = [quantity(SET_UP, text)[0] for text in then.pop(_GAINS, "").split()]
    now = _gains(parameters)
    pairs = enumerate(zip(was, now) if len(was) == len(now) else ())
    changed = [index for index, pair in pairs if not math.isclose(*pair, rel_tol=_SAME_GAIN)]
    if changed:
        first = changed[0]
        yield (
            f"SourceChGain differs from the calibration's for {len(changed)} of the model's "
            f"{len(now)} channels: its channel {first + 1} has {now[first]:g} microvolts a unit, "
            f"and had {was[first]:g}. Unless the amplifier's own gain has changed to match, load "
            "the calibration's amplifier parameters."
        )


def _of_timing(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    was = {name: quantity(SET_UP, then.pop(name))[0] for name in _TIMING if name in then}
    changed = [
        f"{name} is {now * 1000:.4g}ms and was {was[name] * 1000:.4g}ms"
        for name, now in _timing(parameters).items()
        if abs(now - was.get(name, now)) > _SAME_SECONDS
    ]
    if changed:
        yield (
            f"The flashes' timing in whole blocks is not the calibration's: {'; '.join(changed)}. "
            "The response changes with it. Restore it and SampleBlockSize, or calibrate again."
        )


def _of_sequences(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    was, now = then.pop(_SEQUENCES, ""), parameters.text(_SEQUENCES, "")
    stops_early = "StopConfidence" in parameters and parameters.number("StopConfidence") > 0
    if was and now and not stops_early and not are_same(was, now):
        yield (
            f"NumberOfSequences is {now}, but the model set {was} for this person. If a preset "
            "that was loaded after it has replaced that, load the model again."
        )


def _of_onset(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    was, now = then.pop(_ONSET, ""), parameters.text(_ONSET, "")
    if was and now and "".join(was.split()) != "".join(now.split()):
        yield (
            f"OnsetExpression is {now}, but the model was fitted with {was}. If these are "
            "different moments, it types wrong letters: load the model last."
        )


def _of_amplifier(parameters: Parameters, then: dict[str, str]) -> Iterator[str]:
    """Every fact that is left is one of the amplifier's."""
    absent = [name for name in then if name not in parameters or parameters[name].shape]
    changed = [
        f"{name} is {parameters.text(name) or 'empty'} and was {was}"
        for name, was in then.items()
        if name not in absent and not are_same(was, parameters.text(name))
    ]
    if changed:
        yield (
            f"The amplifier's settings are not the calibration's: {'; '.join(changed)}. Filters "
            "shift and reshape the response. Restore them, or calibrate again."
        )
    if absent and "SourceCh" in parameters:
        yield (
            f"The source module is not the calibration's, which had {', '.join(absent)}. Another "
            "amplifier may shift the response: set Adaptation to 1, or calibrate again."
        )


def are_same(was: str, now: str) -> bool:
    """Whether two values mean the same, whatever their units or letter case."""
    for unit in ("Hz", "s"):
        with contextlib.suppress(ParameterError):
            return math.isclose(quantity("", was, unit)[0], quantity("", now, unit)[0])
    return was.strip().lower() == now.strip().lower()


def _gains(parameters: Parameters) -> list[float]:
    """Of the transmitted channels, in microvolts a unit; none if the parameters do not say."""
    with contextlib.suppress(ParameterError):  # the source refuses such a set-up itself
        if not is_automatic(parameters, _GAINS):
            count = parameters.integer("SourceCh", 1, MAX_CHANNELS)
            chosen = transmitted_channels(parameters, channel_labels(parameters, count))
            gains: list[float] = channel_scaling(parameters, count)[1][chosen].tolist()
            return gains
    return []


def _timing(parameters: Parameters) -> dict[str, float]:
    """In seconds, after the rounding to blocks."""
    with contextlib.suppress(ParameterError):
        given = [name for name in _TIMING if parameters.text(name, "")]
        return {name: parameters.blocks(name) * parameters.block_duration for name in given}
    return {}
