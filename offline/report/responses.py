"""The brain's response to the flashes, and what the model makes of it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError
from ..analyses import drawing
from ..analyses.contrast import Contrast
from ..analyses.epochs import VIEWING, Epochs
from ..analyses.significance import LEVEL, false_discovery_rates
from ..progress import Progress
from .case import Case
from .parts import NEEDS_LABELS, Part, Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_FLASHES, _MOST_WAVEFORMS = 6000, 12
_MAP_SECONDS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)


class Responses:
    """The sections that are drawn from epochs, which are cut once for them all."""

    def __init__(self, case: Case, progress: Progress) -> None:
        self._case, self._progress = case, progress
        self._evaluation = case.labelled or case.evaluation

    @cached_property
    def epochs(self) -> Epochs:
        """Of every channel, or of the model's if the runs share no more."""
        case, dataset = self._case, self._evaluation.dataset
        seconds = len(case.weights.values) / dataset.sampling_rate
        recipe = replace(VIEWING, window=(0.0, min(max(seconds, 0.8), 2.0)))
        try:
            return Epochs(dataset, recipe, -0.1, _MOST_FLASHES, self._progress)
        except P300KitError:
            own = tuple(case.dataset.channels[index] for index in case.weights.channels)
            recipe = replace(recipe, channels=own)
            return Epochs(dataset, recipe, -0.1, _MOST_FLASHES, self._progress)

    @cached_property
    def _contrast(self) -> Contrast:
        if self._case.labelled:
            self.epochs.require_both_classes()
        elif not self.epochs.usable.any():
            raise P300KitError("No epoch is usable. Check the electrodes.")
        return Contrast.of(self.epochs)

    def waveforms(self) -> list[Part]:
        """The mean responses, in the channels where they differ most."""
        epochs, contrast, has_labels = self.epochs, self._contrast, bool(self._case.labelled)
        sizes = np.abs(contrast.t if has_labels else contrast.means[0]).max(axis=0)
        shown = np.sort(np.argsort(-sizes)[:_MOST_WAVEFORMS])
        channels = [epochs.channels[index] for index in shown]
        means, errors = contrast.means[:, :, shown], contrast.errors[:, :, shown]
        curves = [("all flashes", drawing.OTHER, means[0], errors[0])]
        text = "The mean signal after all flashes, since the targets are not marked."
        alt = f"Mean response to all flashes at {', '.join(channels)}."
        if has_labels:
            curves = drawing.class_curves(means, errors)
            text = (
                "The mean signal after flashes that held the target, and after the others. The "
                "model works from the gap between the two."
            )
            alt = f"Mean target and non-target responses at {', '.join(channels)}."
        text += " Bands are 95% intervals. For these pictures the signal is filtered to 0.5-30 Hz."
        if len(shown) < len(sizes):
            text += f" These are the {len(shown)} clearest of {len(sizes)} channels."
        picture = Picture.of(lambda: drawing.waveforms(epochs.times, channels, curves)[0], alt)
        notes = [note.replace("Dropped", "Left out") for note in epochs.notes]
        return [text, picture, *notes]

    def r_squared(self) -> list[Part]:
        """Where and when the classes differ."""
        if not self._case.labelled:
            return [NEEDS_LABELS]
        epochs, values = self.epochs, self._contrast.signed_r_squared
        time, channel = divmod(int(np.abs(values).argmax()), values.shape[1])
        strongest = (
            f"The strongest difference is in channel {epochs.channels[channel]}, "
            f"{epochs.times[time] * 1000:.0f} ms after the flash (r² {abs(values).max():.3f})."
        )
        if false_discovery_rates(self._contrast.p).min() >= LEVEL:
            strongest += " Chance alone could give that much."

        def draw() -> Figure:
            figure, (axes,) = drawing.panels(1, 1, drawing.map_height(len(epochs.channels)))
            drawing.heat_map(axes, values, epochs.times, epochs.channels, "signed r²")
            return figure

        return [
            "Signed r² says how well one channel at one moment tells targets from the others: red "
            f"where targets are more positive, and blue where more negative. {strongest}",
            Picture.of(draw, f"Signed r² by channel and time. {strongest}"),
        ]

    def scalp_maps(self) -> list[Part]:
        """The difference over the head, at several times."""
        if not self._case.labelled:
            return [NEEDS_LABELS]
        epochs, known = self.epochs, drawing.on_the_head(self.epochs.channels)
        if not known.any():
            return [
                "There are no maps, because fewer than three channels have the name of a place on "
                "the head, such as Cz. Set ChannelNames in BCI2000 to get them."
            ]
        difference = self._contrast.difference
        spans = [np.abs(epochs.times - time) for time in _MAP_SECONDS]
        maps = np.array([difference[own <= max(own.min(), 0.05)].mean(axis=0) for own in spans])
        limit = float(np.abs(maps[:, known]).max()) or 1.0

        def draw() -> Figure:
            figure, every = drawing.panels(1, len(maps), 1.9)
            for axes, time, own in zip(every, _MAP_SECONDS, maps):
                image = drawing.scalp_map(
                    axes, own, epochs.channels, cmap="RdBu_r", vmin=-limit, vmax=limit
                )
                axes.set_title(f"{time * 1000 - 50:.0f} to {time * 1000 + 50:.0f} ms")
            figure.colorbar(image, ax=every, label="µV", shrink=0.7, pad=0.01, aspect=12)
            return figure

        time, channel = divmod(int(np.abs(maps * known).argmax()), maps.shape[1])
        unplaced = [name for name, is_known in zip(epochs.channels, known) if not is_known]
        return [
            "Targets less non-targets, on the head as seen from above with the nose up. Dots are "
            "electrodes, and the colour between them is an estimate."
            + f" Channels with no known place: {', '.join(unplaced)}."
            * bool(unplaced),
            Picture.of(
                draw,
                f"Six scalp maps. The difference is largest at {epochs.channels[channel]}, near "
                f"{_MAP_SECONDS[time] * 1000:.0f} ms.",
            ),
        ]

    def weights(self) -> list[Part]:
        """The weights, beside the activity that moves the score."""
        epochs, (indices, weights) = self.epochs, self._case.weights
        channels = [self._case.dataset.channels[index] for index in indices]
        times = np.arange(len(weights)) / epochs.dataset.sampling_rate
        after = epochs.times >= 0
        picked = pattern(epochs, self._evaluation.scores)[after]

        def draw() -> Figure:
            height = drawing.map_height(max(len(channels), len(epochs.channels)))
            figure, (left, right) = drawing.panels(1, 2, height)
            drawing.heat_map(left, weights, times, channels, "")
            drawing.heat_map(right, picked, epochs.times[after], epochs.channels, "")
            left.set_title("Weights (score for 1 µV)")
            right.set_title("Pattern (µV)")
            return figure

        heaviest = channels[int(np.abs(weights).sum(axis=0).argmax())]
        clearest = epochs.channels[int(np.abs(picked).max(axis=0).argmax())]
        return [
            "The weights are what the model multiplies the signal by. Many of them only cancel "
            "noise, so they need not look like a brain response. The pattern is the signal that "
            "comes with a high score, and should resemble the difference above. A pattern that is "
            "strongest at the forehead suggests that the model relies on blinks or eye movements.",
            Picture.of(
                draw,
                f"Weights and pattern by channel and time. The weights are largest at {heaviest}, "
                f"and the pattern at {clearest}.",
            ),
        ]


def pattern(epochs: Epochs, scores: Floats) -> Floats:
    """Times x channels: the signal's covariance with the standardised score, in microvolts."""
    total = np.zeros((len(epochs.times), len(epochs.channels)))
    scored = epochs.usable & (scores != 0)
    if scored.sum() < 2:
        return total
    standard = np.where(scored, scores - scores[scored].mean(), 0) / (scores[scored].std() or 1.0)
    for flashes, batch in epochs.batches():
        total += np.tensordot(standard[flashes], batch, 1)
    return total / int(scored.sum())
