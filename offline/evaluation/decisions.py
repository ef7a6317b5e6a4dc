"""Recorded flashes and their scores, through the engine that decides online."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator, Mapping, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.parameters import Parameters
from ...modules.decoding.evidence import Result
from ...modules.decoding.settings import DecodingSettings
from ...modules.language.prior import Prior
from ...modules.paradigms.paradigm import Flash
from ...modules.speller import settings as speller
from ...modules.speller.typist import Decision, Typist, choose_prior
from ...modules.stopping.rule import StoppingRule
from ..model import Model, default_parameters
from ..recordings.run import SpellingRun
from ..recordings.selection import Selection
from .evaluate import Evaluation


def recorded_results(
    codes: Integers, lit: Booleans, sequences: Integers, scores: Floats, rejected: Booleans
) -> Iterator[Result]:
    """A trial's flashes as the engine takes them. ``lit`` is flashes x cells."""
    columns = codes.tolist(), lit, sequences.tolist(), scores.tolist(), rejected.tolist()
    for code, cells, sequence, score, is_rejected in zip(*columns):
        flash = Flash(code, tuple(np.flatnonzero(cells).tolist()))
        yield Result(flash, score, sequence, 1, is_rejected)


def decide(
    model: Model,
    evaluation: Evaluation,
    settings: Mapping[str, object] | None = None,
    prior: Prior | None = None,
    stopping: Sequence[StoppingRule] = (),
) -> list[Decision | None]:
    """Decide each selection from its recorded flashes, as the speller would have.

    The runs may come from any application. Each begins with no text, and no target is read.

    Args:
        model: gives the score distributions.
        evaluation: gives the flashes and their scores: from :func:`evaluate`, or a calibration's
            ``validation``.
        settings: the speller's parameters by name, such as ``{"Decoder": "bayes",
            "StopConfidence": 0.95}``. By default all recorded sequences are added up.
        prior: a language model in place of the one that the parameters name.
        stopping: rules to apply beside those that the parameters turn on.

    Returns:
        For each of the dataset's selections, the decision, or None where nothing is selected.
    """
    parameters = speller_parameters(model, evaluation, settings or {})
    decisions = []
    for run, trials in recorded_trials(evaluation):
        chosen = typing_settings(parameters, run, stopping)
        typist = Typist(chosen, choose_prior(chosen, prior), 1, "", None)
        for one, results in trials:
            shown = menu_index(run, one)
            if shown != typist.board.trail[-1] or typist.board.words != one.words:
                typist.board.dictated = one.words
                typist.open_menu(shown)
            decisions.append(typist.decide(results))
    return decisions


def speller_parameters(
    model: Model, evaluation: Evaluation, settings: Mapping[str, object]
) -> Parameters:
    """The speller's defaults with the model loaded, allowing all the recorded sequences."""
    parameters = default_parameters().overridden_by(
        Parameters(speller.DECLARATION.parameters), model.parameters
    )
    most = len(evaluation.by_sequences)
    usual = {"NumberOfSequences": most, "MaxSequences": most, "EpochsToAverage": 1}
    for name, value in {**usual, **settings, "SingleEpochMode": 1}.items():
        parameters.set(name, value)
    return parameters


def typing_settings(
    parameters: Parameters, run: SpellingRun, stopping: Sequence[StoppingRule]
) -> speller.TypingSettings:
    """Free spelling on the run's menus, so that there is no text to copy."""
    decoding, first = DecodingSettings.read(parameters, False, stopping), run.selections[0]
    own = replace(decoding, sequences=decoding.sequences * first.levels)
    opened = menu_index(run, first)
    return speller.TypingSettings(parameters, run.menus, opened, own, True, True, None, False)


def menu_index(run: SpellingRun, one: Selection) -> int:
    """Which of the run's menus was on the screen."""
    return run.menus.index(one.menu) if one.menu else 0


def recorded_trials(
    evaluation: Evaluation,
) -> Iterator[tuple[SpellingRun, list[tuple[Selection, Iterator[Result]]]]]:
    """Each run with its selections, stripped of their targets, and their flashes."""
    dataset, raw = evaluation.dataset, evaluation.raw
    scored = zip(dataset.split(raw.values), dataset.split(raw.rejected * 1.0))
    for run in dataset.runs:
        blind = (one.unlabelled() for one in run.selections)
        yield run, [(one, _in_turns(one, *own)) for one, own in zip(blind, scored)]


def _in_turns(one: Selection, scores: Floats, rejected: Floats) -> Iterator[Result]:
    # The levels were flashed one after the other. Here their sequences take turns.
    level = np.cumsum(np.diff(one.sequence, prepend=0) < 0)
    sequences = one.sequence * one.levels + level
    at = np.argsort(sequences, kind="stable")
    return recorded_results(
        one.codes[at], one.votes[at], sequences[at], scores[at], rejected[at] > 0
    )
