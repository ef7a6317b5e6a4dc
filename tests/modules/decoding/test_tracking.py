import numpy as np
import pytest
from typing_aids import gaussian_model, gaussian_pools

from p300kit.modules.decoding.likelihood import ScoreDistributions
from p300kit.modules.decoding.tracking import ScoreTracker
from p300kit.offline import simulate
from p300kit.parameters import read_preset

CALIBRATED = ScoreDistributions(102.0, 1.0, 100.0, 1.0)


def tracked(target, other, spread):
    tracker, chance = ScoreTracker(CALIBRATED), np.random.RandomState(0)
    for _ in range(100):
        labels = chance.rand(200) < 0.2
        tracker.learn(chance.normal(np.where(labels, target, other), spread), labels * 1.0)
    return tracker.current


def test_it_finds_a_weaker_response_an_offset_and_more_noise():
    assert tracked(102, 100.5, 1.5) == pytest.approx((102, 1.5, 100.5, 1.5), abs=0.1)


def test_it_never_believes_in_a_better_separation_than_the_calibrations():
    found = tracked(104, 100, 0.8)
    assert (found.target_mean - found.other_mean) / found.spread == pytest.approx(2)


def test_one_artifact_changes_little():
    tracker = ScoreTracker(CALIBRATED)
    tracker.learn(np.array([1e9, *[99.0, 101.0] * 15]), np.zeros(31))
    assert tracker.current == pytest.approx(CALIBRATED, abs=0.2)


@pytest.mark.slow
def test_a_stop_stays_reliable_when_the_response_is_weaker_than_in_calibration(monkeypatch):
    def reliability():
        lines = ["the nurse said that we could go out in the garden after lunch on sunday"] * 3
        typed = simulate(
            gaussian_model(3.2),
            gaussian_pools(1.2),
            read_preset("fast-6x6"),
            lines,
            {"LanguageModel": "words", "SuggestedWords": 0},
        )
        return typed.as_dict()["accuracy_when_confident"]

    assert reliability() >= 0.9
    monkeypatch.setattr(ScoreTracker, "learn", lambda *arguments: None)
    assert reliability() < 0.9
