import numpy as np
import pytest
from typing_aids import typist_for

from p300kit.bci2000_bridge import ParameterError
from p300kit.modules.decoding.evidence import Result
from p300kit.modules.paradigms.paradigm import Situation


def trial(typist, chance, target, mean=0.0, spread=1.0, distance=2.0):
    """Flash until the typist stops or ten sequences are over."""
    flashes = typist.paradigm.flashes(Situation(typist.view))
    for index in range(120):
        flash = next(flashes)
        score = chance.normal(mean + distance * (target in flash.cells), spread)
        if typist.add(Result(flash, score, index // 12)):
            break
    return typist.conclude()


def stopping(**settings):
    return typist_for("row-column-6x6", **{"StopConfidence": 0.95, **settings})


def test_a_stop_at_095_is_right_that_often_and_comes_after_any_flash():
    typist, chance = stopping(distance=1.2), np.random.RandomState(0)
    targets = chance.randint(36, size=400)
    decisions = [trial(typist, chance, target, distance=1.2) for target in targets]
    early = [(one, target) for one, target in zip(decisions, targets) if one.early]
    assert len(early) > 300
    assert min(one.confidence for one, _ in early) >= 0.95
    assert np.mean([one.cell == target for one, target in early]) >= 0.94
    assert len({one.flashes % 12 for one, _ in early}) == 12
    assert {one.flashes for one in decisions if not one.early} == {120}


@pytest.mark.parametrize(
    ("mean", "spread"),
    [
        (0, 1),
        pytest.param(1, 1, marks=pytest.mark.slow),
        pytest.param(0.5, 2.5, marks=pytest.mark.slow),
    ],
)
def test_fault_7_nothing_is_typed_without_attention(mean, spread):
    """Idle scores may also lie higher and spread wider than the calibration's non-targets."""
    typist, chance = stopping(IdleDetection=1), np.random.RandomState(1)
    assert sum(trial(typist, chance, None, mean, spread) is not None for _ in range(150)) <= 4
    assert all(trial(stopping(), chance, None, mean, spread) for _ in range(3))


def test_idle_detection_lets_attended_trials_through():
    typist, chance = stopping(IdleDetection=1), np.random.RandomState(2)
    decisions = [trial(typist, chance, 7) for _ in range(100)]
    assert sum(one is not None and one.cell == 7 for one in decisions) >= 97


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"ScoreDistributions": "0 2"}, "ScoreDistributions"),
        ({"SingleEpochMode": 0}, "SingleEpochMode"),
        ({"Decoder": "magic"}, "Decoder.*sum, bayes, particle-filter"),
        ({"Decoder": "particle-filter", "LexiconLanguage": "none"}, "Decoder"),
        ({"Decoder": "bayes", "LexiconLanguage": "klingon"}, "LexiconLanguage.*en"),
        ({"Decoder": "bayes", "LexiconFile": "no such file"}, "LexiconFile.*no such file"),
    ],
)
def test_what_cannot_work_is_refused_by_name(settings, named):
    with pytest.raises(ParameterError, match=named):
        stopping(**settings)


def test_a_fast_preset_records_a_calibration_with_no_model():
    typist = typist_for("fast-6x6", ScoreDistributions="0 2", DisplayResults=0)
    assert trial(typist, np.random.RandomState(0), 7).flashes == 120
