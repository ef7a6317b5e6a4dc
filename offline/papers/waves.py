"""Mean responses over people: their table and their pictures."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any, Iterator, Mapping, NamedTuple, Sequence, Tuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..analyses import Table, drawing
from ..analyses.results import milliseconds
from . import plots
from .cohort import Cohort, Entry

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOPIC = "responses"
Place = Tuple[str, str]  # a condition and a channel


class GrandMeans(NamedTuple):
    """Each person counts alike. ``means`` are non-targets and targets x times."""

    times: Floats
    means: dict[Place, Floats]
    people: dict[Place, int]

    @classmethod
    def of(cls, cohort: Cohort) -> GrandMeans:
        """One person is in memory at a time."""
        sums: dict[Place, Any] = defaultdict(float)
        people: dict[Place, int] = defaultdict(int)
        for one in cohort.entries:
            for channel, own in by_channel(one).items():
                sums[one.condition, channel] += own
                people[one.condition, channel] += 1
        means = {place: own / people[place] for place, own in sums.items()}
        return cls(times_of(cohort), means, dict(people))

    @property
    def conditions(self) -> list[str]:
        """In the study's order."""
        return list(dict.fromkeys(condition for condition, _ in self.means))

    @property
    def channels(self) -> list[str]:
        """All that anyone has."""
        return list(dict.fromkeys(channel for _, channel in self.means))

    def table(self) -> Table:
        """A line for each condition, channel and time."""
        rows = [
            (*place, self.people[place], milliseconds(time), target, other)
            for place, own in self.means.items()
            for time, other, target in zip(self.times, *own.tolist())
        ]
        headings = ("condition", "channel", "people", "time_ms", "target_uv", "non_target_uv")
        return Table("", headings, rows, is_long=True)

    def draw(self, channels: Sequence[str] = ()) -> Figure:
        """A panel for each channel, and a colour for each condition."""
        channels = channels or self.channels
        most, height = (2, 2.3) if len(channels) <= 4 else (4, 1.5)
        figure, every = plots.grid(len(channels), height, most, sharey=True)
        lines = {}
        for axes, channel in zip(every, channels):
            for index, condition in enumerate(self.conditions):
                if (condition, channel) in self.means:
                    own, colour = self.means[condition, channel], plots.colour(index)
                    lines[condition] = self._lines(axes, own, colour, colour)
            axes.set_title(drawing.label(channel))
        (lines["dashed: non-targets"],) = every[0].plot([], [], "--", color=drawing.GREY, lw=0.9)
        _label(every, most)
        plots.legend(figure, lines)
        return figure

    def draw_apart(self, marked: Mapping[Place, Booleans]) -> Figure:
        """A row for each condition, and grey where ``marked``."""
        places = [
            (condition, channel) for condition in self.conditions for channel in self.channels
        ]
        figure, every = plots.grid(len(places), 1.7, len(self.channels), sharey=True)
        for axes, place in zip(every, places):
            axes.set_title(drawing.label(place[1]))
            if place in self.means:
                self._lines(axes, self.means[place], drawing.TARGET, drawing.OTHER)
            for first, last in drawing.stretches(marked[place]) if place in marked else ():
                ends = self.times[[first, last]] * 1000 + [-2, 2]
                axes.axvspan(*ends, color=drawing.GREY, alpha=0.3, lw=0)
        _label(every, len(self.channels))
        for axes, condition in zip(every[:: len(self.channels)], self.conditions):
            axes.set_ylabel(f"{plots.name(condition, 20)}\nµV")
        kinds = {"target": ("-", drawing.TARGET), "non-target": ("--", drawing.OTHER)}
        lines = {text: every[0].plot([], [], ls, c=c)[0] for text, (ls, c) in kinds.items()}
        plots.legend(figure, lines)
        return figure

    def _lines(self, axes: Any, means: Floats, target: str, other: str) -> Any:
        axes.axhline(0, color=drawing.GREY, lw=0.4)
        axes.plot(self.times * 1000, means[0], "--", color=other, lw=0.9)
        return axes.plot(self.times * 1000, means[1], color=target, lw=1.4)[0]


def _label(every: Sequence[Any], columns: int) -> None:
    for axes in every[-columns:]:
        axes.set_xlabel(drawing.TIME)
    for axes in every[::columns]:
        axes.set_ylabel("µV")


def times_of(cohort: Cohort) -> Floats:
    """The seconds of everyone's responses."""
    times: Floats = cohort.entries[0].read(TOPIC)["times"]
    return times


def by_channel(entry: Entry) -> dict[str, Floats]:
    """A person's non-targets and targets x times."""
    topic = entry.read(TOPIC)
    return dict(zip(topic["channels"], np.moveaxis(topic["means"].astype(float), -1, 0)))


def everyones(cohort: Cohort) -> Iterator[tuple[str, dict[str, dict[str, Floats]]]]:
    """Each channel, with its responses by condition and person."""
    every: dict[str, Any] = defaultdict(lambda: defaultdict(dict))
    for one in cohort.entries:
        for channel, own in by_channel(one).items():
            every[channel][one.condition][one.person] = own
    return iter(every.items())


def lacking(cohort: Cohort, electrodes: Sequence[str]) -> list[str]:
    """A note on the paper's electrodes that some or all rows are without."""
    held = [set(one.read(TOPIC)["channels"]) for one in cohort.entries]
    counts = {name: sum(name not in own for own in held) for name in electrodes}
    gaps = [f"{name} in {count} of {len(held)} rows" for name, count in counts.items() if count]
    return [f"Missing or unusable: {', '.join(gaps)}."] * bool(gaps)
