"""Simulated rest on idle EEG."""

import itertools
import json

import numpy as np
import pytest

from p300kit.cli.main import main
from p300kit.offline import Dataset, RebuiltEEG, ScorePools, calibrate
from p300kit.offline.simulation.idle import IdleEEG
from p300kit.offline.simulation.resting import simulate_rest
from p300kit.parameters import read_preset

QUICK = {"LanguageModel": "none", "SaveAdaptedModel": 0}


@pytest.fixture(scope="module")
def person(data):
    folder = data / "eeg" / "sevenkeys"
    model = calibrate(folder / "B-train.dat").model
    return folder, model, IdleEEG.of(model, folder / "B-train-idle.dat")


def test_the_endless_scores_are_the_recordings_in_their_own_time_order(person):
    folder, model, idle = person
    real = model.score(Dataset.read(folder / "B-train-idle.dat")).values
    lag = round(0.21875 / idle.step)  # from one recorded flash to the next
    played = np.fromiter(itertools.islice(idle.endless_scores(1), 0, 20000 * lag, lag), float)
    assert played.std() == pytest.approx(real.std(), rel=0.1)
    after = [np.corrcoef(own[1:], own[:-1])[0, 1] for own in (played, real)]
    assert after[0] == pytest.approx(after[1], abs=0.1)
    assert after[0] < -0.1


@pytest.mark.parametrize("kind", [ScorePools, RebuiltEEG])
def test_standby_types_nothing_where_the_same_preset_without_it_types_on(person, kind):
    folder, model, idle = person
    pools = kind.of(model, Dataset.read(folder / "B-later.dat", True))
    on, off = (
        simulate_rest(
            model, pools, idle, read_preset("fast-6x6"), ["good day"], 0.04, {**QUICK, "Standby": n}
        ).as_dict()
        for n in (1, 0)
    )
    assert on["idle_hours"] == pytest.approx(0.04, rel=0.01)
    assert (on["false_wakes_per_hour"], on["wakes_given_up"]) == (0, 0)
    assert 6 * 1.5 < on["seconds_to_wake"] < 40  # six perfect rounds are the fewest
    assert on["characters_typed_by_mistake"] <= 1 < off["characters_typed_by_mistake"]
    assert off["false_wakes_per_hour"] is off["seconds_to_wake"] is None


def test_the_command_counts_false_wakes(person, tmp_path, capsys):
    folder, model, _ = person
    model.write(tmp_path / "b.prm")
    (tmp_path / "text.txt").write_text("hi")
    given = [tmp_path / "b.prm", folder / "B-later.dat", "--text", tmp_path / "text.txt"]
    start = ["simulate", *map(str, given), "--preset", "fast-6x6", "--set", "LanguageModel=none"]
    idle = ["--idle", str(folder / "B-train-idle.dat"), "--idle-hours"]
    assert main([*start, *idle, "0.5", "--set", "FalseWakesPerHour=60", "--json"]) == 0
    assert 0 < json.loads(capsys.readouterr().out)["false_wakes_per_hour"] <= 60
    for wrong, cause in (
        ([*idle, "nan"], "hours of rest"),
        (["--idle-hours", "1"], "needs --idle"),
    ):
        assert main([*start, *wrong]) == 1
        assert cause in capsys.readouterr().err
