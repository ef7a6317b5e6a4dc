"""One person's part of Fong et al.'s results, brought to times and names that all people share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import comparable_names
from ..analyses import informative_features
from ..analyses.contributions import FEATURES
from ..recordings.dataset import Dataset
from ..study.measuring import Fitted
from ..study.summaries import Summary
from . import surveys

TIMES: Floats = np.arange(64) / 128
TOPIC = "features"


def survey(fitted: Fitted) -> Summary:
    """All runs count alike, since the paper cross-validates over its blocks."""
    recipe = replace(fitted.task.recipe, screens=True)

    def responses() -> surveys.Topic:
        dataset = surveys.all_runs(fitted)
        topic = surveys.responses(dataset, recipe, np.arange(-12, 64) / 128)
        return {**topic, "montage": comparable_names(dataset.channels)}

    return surveys.topics(
        responses=responses, features=lambda: _features(surveys.all_runs(fitted), recipe.channels)
    )


def _features(dataset: Dataset, chosen: Sequence[str]) -> surveys.Topic:
    analysis = informative_features(dataset, channels=chosen)
    tables, points = analysis.tables, analysis.tables["t-map"].records()
    channels = list(dict.fromkeys(row["channel"] for row in points))

    def mapped(name: str) -> Floats:
        return np.array([row[name] for row in points]).reshape(len(channels), -1).T

    times, shares = mapped("time_ms")[:, 0] / 1000, mapped("share_percent")
    nearest = np.abs(times[:, None] - TIMES).argmin(axis=0)
    by_time = shares.sum(axis=1)[nearest]
    by_count = {row[0]: row for row in tables["by-features"].rows}
    montages = [row for row in tables["by-montage"].rows if row[0] not in channels]
    return {
        "montage": comparable_names(dataset.channels),
        "channels": channels,
        "t": np.where(mapped("p") <= 0.05, mapped("t"), 0)[nearest].astype(np.float32),
        "by_channel": shares.sum(axis=0),
        "by_time": by_time * 100 / max(float(by_time.sum()), 1e-300),
        "by_interval": np.array([share for _, share in tables["intervals"].rows]),
        "size": np.array([shares.size]),
        "found": np.array([int(analysis.found)]),
        **_curves("K", [(k, *by_count[min(k, shares.size)][1:]) for k in FEATURES]),
        **_curves("montage", montages),
        **_curves("interval", tables["by-interval"].rows),
    }


def _curves(kind: str, rows: Sequence[Sequence[Any]]) -> surveys.Topic:
    """From rows of a name, an AUC and the accuracy by trials."""
    accuracy = np.array([row[2:] for row in rows], float) * 100
    return {f"{kind} names": [str(row[0]) for row in rows], f"{kind} accuracy": accuracy}
