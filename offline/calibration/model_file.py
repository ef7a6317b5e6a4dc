"""Folding a fit into BCI2000's own parameters."""

from __future__ import annotations

import logging

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import are_named, channel_numbers
from ...bci2000_bridge.parameters import Parameters
from ...modules.learning import Response, UsualBins, without_trend
from ...modules.processing.knowledge import Knowledge
from ...modules.processing.model_format import GUARD_ELEMENT, MODEL_FORMAT
from ...modules.processing.sensors import readdressed, sensors_among
from ...modules.processing.set_up import remember
from ...modules.processing.spatial import given_names, stock_labels
from ..model import Model, default_parameters
from ..recordings.dataset import Dataset
from ..recordings.quality import measure_baseline
from .bins import Bins
from .montage import Montage
from .people import subjects
from .recipe import Recipe
from .scaling import Scaled

log = logging.getLogger(__name__)

# The lab's own settings, which a model leaves alone unless it depends on them.
_LEFT_ALONE = (
    "SingleEpochMode",
    "VisualizeSpatialFilter",
    "VisualizeP3TemporalFiltering",
    "VisualizeLinearClassifier",
    "TargetERPChannel",
    "SpatialFilterMissingChannels",
    "SpatialFilter",
    "Adaptation",
    "SaveAdaptedModel",
    "Resume",
)


def make_model(
    dataset: Dataset,
    recipe: Recipe,
    montage: Montage,
    bins: Bins,
    scaled: Scaled,
    noise: Floats | None,
    sequences: int,
    response: Response,
) -> Model:
    """The model sets everything that its scores depend on, so that no earlier one lingers."""
    _check_onsets(dataset)
    rate = dataset.sampling_rate
    weights = bins.after_onset.T @ scaled.weights.reshape(len(bins.times), -1)
    needs_all = noise is not None or _is_common_average(montage.matrix)
    outputs = [
        index
        for index in range(len(montage.labels))
        if needs_all or index in montage.watched or weights[:, index].any()
    ]
    columns = np.flatnonzero(montage.matrix[outputs].any(axis=0))
    matrix = montage.matrix[np.ix_(outputs, columns)]
    eeg = [montage.inputs[column] for column in columns]
    # What OnsetExpression reads is transmitted last, and passes the spatial filter as it is.
    expression = dataset.runs[0].onset_expression
    sensors = sensors_among(expression, dataset.channels)
    inputs = [*eeg, *(index for index in sensors if index not in eeg)]
    matrix = np.pad(matrix, ((0, 0), (0, len(inputs) - len(eeg))))
    matrix = np.vstack([matrix, np.equal.outer(sensors, inputs)])
    labels = [*(montage.labels[n] for n in outputs), *(dataset.channels[n] for n in sensors)]
    names = [dataset.channels[index] for index in inputs]
    given = dataset.runs[0].recording.parameters.subset(["ChannelNames"])
    # The labels that the Classifier meets.
    seen = labels if are_named(labels) else stock_labels(names, given_names(given))
    places = channel_numbers(range(len(labels)), seen)
    addresses = dict(zip(sensors, places[len(outputs) :]))
    rows: list[list[object]] = [
        [places[place], element + 1, 1, f"{weights[element, index]:.15g}"]
        for place, index in enumerate(outputs)
        if index < montage.features
        for element in np.flatnonzero(weights[:, index]).tolist()
    ]
    if recipe.band or bins.lead or montage.watched or noise is not None:
        rows.append([1, GUARD_ELEMENT, 1, 0])

    is_plain = np.array_equal(matrix, np.eye(len(matrix)))
    kind = 0 if is_plain else 3 if _is_common_average(matrix) else 1
    milliseconds = recipe.window[1] * 1000
    if not bins.length - 1 < milliseconds * rate / 1000 <= bins.length:
        milliseconds = (bins.length - 0.01) * 1000 / rate
    values: dict[str, object] = {
        "ModelFormat": MODEL_FORMAT,
        "ModelMethod": describe(recipe),
        "ModelSamplingRate": f"{rate:.10g}Hz",
        "ModelChannels": names if are_named(names) else [],
        "TransmitChList": channel_numbers(inputs, dataset.channels),
        "SpatialFilterType": kind,
        "OnsetExpression": readdressed(expression, dataset.channels, addresses),
        "EpochLength": f"{milliseconds:.8g}ms",
        "NumberOfSequences": sequences,
        "EpochsToAverage": sequences,
        "BandPassLow": f"{recipe.band.low:g}Hz",
        "BandPassHigh": f"{recipe.band.high:g}Hz",
        "BandPassOrder": recipe.band.order,
    }
    if bins.lead and recipe.baseline:
        values["BaselineWindow"] = [f"{seconds * 1000:.8g}ms" for seconds in recipe.baseline]
    if montage.watched:
        values["ArtifactChannels"] = [places[outputs.index(index)] for index in montage.watched]
        values["ArtifactThreshold"] = recipe.artifact_threshold
        values["SingleEpochMode"] = 1  # so that the speller can void whole sequences
    if noise is not None:
        values["EpochNoise"] = [f"{level:.8g}" for level in noise]
        values["NeutralScore"] = f"{scaled.neutral:.15g}"

    defaults = default_parameters()
    parameters = Parameters(
        [
            *(defaults[name] for name in defaults if name in values or name not in _LEFT_ALONE),
            "Source:Online%20Processing list TransmitChList= 0 // channels passed on to processing",
            "Application:Sequencing int NumberOfSequences= 15 15 1 % // sequences in a selection",
        ]
    )
    for name, value in values.items():
        parameters.set(name, value)
    classifier = parameters["Classifier"]
    parameters.add(classifier.with_rows(rows, (), classifier.labels[1]))
    scaled.distributions.write(parameters)
    _knowledge(dataset, montage, bins, eeg, response).write(parameters)
    people = subjects(dataset)
    remember(
        parameters, dataset.runs[-1].recording.parameters, "".join(people * (len(people) == 1))
    )
    if kind == 1:
        labels = labels if are_named(labels) and len(set(labels)) == len(labels) else []
        parameters.add(defaults["SpatialFilter"].with_rows(matrix.tolist(), labels))
    # The Classifier is one very long line, and is easiest on the eye at the end.
    ordered = sorted(parameters.values(), key=lambda parameter: parameter.name == "Classifier")
    return Model(Parameters(ordered))


def _check_onsets(dataset: Dataset) -> None:
    first = dataset.runs[0]
    for run in dataset.runs:
        if "".join(run.onset_expression.split()) != "".join(first.onset_expression.split()):
            log.warning(
                "%s: its epochs begin at %s, and those of %s at %s, which the model takes. If "
                "these are different moments, calibrate on runs of one kind.",
                *(run.recording.path, run.onset_expression),
                *(first.recording.path, first.onset_expression),
            )
            return


def _knowledge(
    dataset: Dataset, montage: Montage, bins: Bins, inputs: list[int], response: Response
) -> Knowledge:
    """The response is kept only where its features are the channels themselves, in usual bins."""
    baseline, usual = (
        measure_baseline(dataset, inputs),
        UsualBins.of(dataset.sampling_rate, bins.length),
    )
    is_plain = np.array_equal(montage.matrix, np.eye(montage.features))
    if not (is_plain and np.array_equal(bins.times, usual.times)):
        return Knowledge(baseline)
    values = response.values[:, [montage.inputs.index(index) for index in inputs]]
    return Knowledge(
        baseline, Response(without_trend(values, bins.times, 1), response.worth), bins.times
    )


def describe(recipe: Recipe) -> str:
    """The recipe in a few words."""
    parts = [recipe.classifier_name, f"recipe {recipe.name}" if recipe.name else ""]
    parts.append("online filter" if recipe.damps else "")
    return ", ".join(filter(None, parts))


def _is_common_average(matrix: Floats) -> bool:
    size = len(matrix)
    return matrix.shape == (size, size) and np.allclose(matrix, np.eye(size) - 1 / size, 0, 1e-12)
