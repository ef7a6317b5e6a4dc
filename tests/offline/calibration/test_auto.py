"""The default calibration: what it withstands, what its figures mean, and its verdict."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from spelling_runs import LETTERS, NAMES, setting, simulate_run, weights_of, write_run

from p300kit.bci2000_bridge import FileError
from p300kit.offline import Dataset, Evaluation, Recipe, calibrate, evaluate
from p300kit.offline.calibration import features, validation
from p300kit.offline.evaluation.advice import expected_accuracy, recommend_sequences
from p300kit.offline.model import Scores

TEXT = "BRAINWAVES"
BOTH = pytest.mark.parametrize("online", [False, True], ids=["stock", "online-filter"])


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("fresh") / "fresh.dat", TEXT, seed=99)


def seconds(signal):
    return np.arange(signal.shape[1]) / 128


def offsets(signal):
    return signal + np.linspace(-3e4, 3e4, 8)[:, None]


def drift(signal):
    return signal + np.outer(np.linspace(-100, 100, 8), seconds(signal))


def transient(signal):
    return signal + np.outer(np.arange(8) - 3, 1e4 * np.exp(-seconds(signal)))


def blinks(signal):
    wave = np.exp(-(((seconds(signal) % 5.3 - 2) / 0.07) ** 2) / 2)
    return signal + np.outer([300, 150, 60, 60, 60, 20, 10, 20], wave)


def noisy(signal):
    signal[2] *= 50
    return signal


@BOTH
@pytest.mark.parametrize("fault", [offsets, drift, transient, blinks, setting(3, np.inf, 900)])
def test_faults_in_the_calibration_cost_little(tmp_path, fresh, fault, online):
    recipe = Recipe.of(online_filter=online)
    clean = calibrate(write_run(tmp_path / "a.dat", TEXT), recipe)
    result = calibrate(write_run(tmp_path / "b.dat", TEXT, change=fault), recipe)
    assert evaluate(result.model, fresh).auc > evaluate(clean.model, fresh).auc - 0.02 > 0.9
    assert (clean.notes, result.dropped_channels) == ((), ())
    if fault not in (offsets, drift):
        assert 0 < result.dropped_epochs < 150
        assert f"Left {result.dropped_epochs} of 600 epochs out" in result.notes[0]


@pytest.mark.parametrize("fault", [offsets, drift])
def test_offsets_and_drift_while_spelling_change_no_score(tmp_path, fresh, fault):
    model = calibrate(write_run(tmp_path / "a.dat")).model
    spoiled = write_run(tmp_path / "b.dat", TEXT, seed=99, change=fault)
    np.testing.assert_allclose(
        evaluate(model, spoiled).scores, evaluate(model, fresh).scores, atol=0.01
    )


@pytest.mark.parametrize("runs", [1, 8])
@pytest.mark.parametrize(
    ("change", "fault"),
    [(setting(2, 1234.5), "flat"), (setting(2, np.nan), "not numbers"), (noisy, "noisy")],
)
def test_a_channel_that_is_bad_in_any_run_is_dropped_and_named(tmp_path, change, fault, runs):
    for seed in range(runs):
        write_run(
            tmp_path / f"{seed}.dat", "CAT", seed, change=change if seed == runs - 1 else None
        )
    result = calibrate(tmp_path)
    assert result.notes == (f"Dropped channel P3: {fault}.",)
    assert "P3" not in result.model.parameters.texts("ModelChannels")
    assert result.verdict.status == "check-electrodes"
    assert f"P3 ({fault})" in result.verdict.message


def test_only_the_dead_one_of_channels_that_share_a_name_is_dropped(tmp_path):
    path = write_run(tmp_path / "r.dat", names=["EEG"] * 3, change=setting(1, 0))
    assert calibrate(path).model.parameters.texts("TransmitChList") == ["1", "3"]


@pytest.mark.parametrize("value", [0, np.nan])
def test_a_run_without_signal_is_named(tmp_path, value):
    write_run(tmp_path / "1.dat")
    dead = write_run(tmp_path / "2.dat", change=setting(slice(None), value))
    with pytest.raises(FileError, match=r"2.dat: holds no signal.*Leave this run out"):
        calibrate(tmp_path)
    with pytest.raises(FileError, match=r"2.dat: .*no usable signal.*Check the electrodes"):
        calibrate(dead)


def test_a_saturated_stretch_counts_for_nothing_as_it_does_online(tmp_path):
    path = write_run(tmp_path / "r.dat", change=setting(slice(None), 500, slice(300, 600)))
    result = calibrate(path)
    void = evaluate(result.model, path).scores == 0
    onsets = result.validation.dataset.runs[0].onsets
    touched = (onsets < 600) & (onsets + 103 > 300 + 4)  # a gap is known after a few samples
    np.testing.assert_array_equal(void, touched)
    np.testing.assert_array_equal(result.validation.scores == 0, void)


def test_more_features_than_flashes(tmp_path, fresh):
    result = calibrate(write_run(tmp_path / "r.dat", "ABC", sequences=2))  # 200 and 72
    assert evaluate(result.model, fresh).auc > 0.85


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"online_filter": True},
        {"select": 3},
        {"select": 3, "select_by": "fisher-ratio"},
        {"spatial_filter": "xdawn"},
        {"classifier": "swlda"},
        {"classifier": "fisher", "features": 20},
    ],
    ids=str,
)
def test_shuffled_labels_give_chance_and_say_so(tmp_path, changes):
    areas = []
    for seed in range(4):
        path = write_run(tmp_path / f"{seed}.dat", seed=seed, amplitude=0.0, labels="shuffled")
        result = calibrate(path, Recipe.of(**changes))
        assert result.verdict.status == "chance"
        assert "no better than chance" in result.verdict.message
        areas.append(result.validation.auc)
    assert np.mean(areas) == pytest.approx(0.5, abs=0.08)  # 2.7 standard errors


@pytest.mark.parametrize("changes", [{}, {"select": 3}, {"spatial_filter": "xdawn"}], ids=str)
def test_a_selections_own_labels_play_no_part_in_its_scores(tmp_path, changes):
    dataset = Dataset.read(write_run(tmp_path / "r.dat"))
    before = dataset.split(calibrate(dataset, Recipe.of(**changes)).validation.scores)
    dataset.labels[:60] = np.roll(dataset.labels[:60], 3)
    after = dataset.split(calibrate(dataset, Recipe.of(**changes)).validation.scores)
    alike = [np.corrcoef(*pair)[0, 1] for pair in zip(before, after)]
    assert alike[0] > 1 - 1e-9
    assert max(alike[1:]) < 1 - 1e-4


def test_folds_hold_whole_selections_and_every_flash_once():
    owners = np.repeat(np.arange(21), np.arange(21) + 5)
    folds = [owners[fold] for fold in validation.selection_folds(owners, 200)]
    np.testing.assert_array_equal(np.concatenate(folds), owners)
    assert sum(len(set(fold)) for fold in folds) == 21
    assert {len(set(fold)) for fold in folds} == {2, 3}


def test_features_on_disk_and_in_small_batches_give_the_same_model(fresh, monkeypatch):
    expected = weights_of(calibrate(fresh).model)
    monkeypatch.setattr(features, "_MEMORY_BYTES", 1000)
    monkeypatch.setattr(features, "_BATCH_VALUES", 5000)
    monkeypatch.setattr(validation, "_KEPT_BYTES", 0)
    assert weights_of(calibrate(fresh).model) == pytest.approx(expected, abs=1e-5)


@pytest.fixture(scope="module")
def sessions(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("simulated") / "r.dat" for _ in range(2)]
    for seed, path in enumerate(paths, 1):
        simulate_run(path, seed=seed, TextToSpell=LETTERS[:20], SimulatedAmplitude=9)
    return paths


@pytest.mark.slow
@BOTH
def test_scores_are_log_likelihood_ratios_on_fresh_data(sessions, online):
    """Each session tests the other's model, so that the luck of one cancels."""
    lines, errors = [], []
    for fitted, other in (sessions, sessions[::-1]):
        model = calibrate(fitted, Recipe.of(online_filter=online)).model
        evaluation = evaluate(model, other)
        scores, labels = evaluation.scores, evaluation.dataset.labels
        logistic = LogisticRegression(class_weight="balanced").fit(scores[:, None], labels)
        lines.append([logistic.coef_[0, 0], logistic.intercept_[0]])
        seen = [f(own) for own in (scores[labels], scores[~labels]) for f in (np.mean, np.std)]
        errors.append(np.subtract(seen, model.distributions))
    slope, offset = np.mean(lines, axis=0)
    assert slope == pytest.approx(1, abs=0.1)
    assert abs(offset) < 0.1 or not online
    np.testing.assert_allclose(np.mean(errors, axis=0), 0, atol=0.1)


@pytest.mark.parametrize(
    ("run", "status", "words"),
    [
        ({"text": TEXT, "amplitude": 25.0}, "good", "Good to go."),
        ({"text": TEXT, "amplitude": 7.0}, "record-more", "about 10 further selections"),
        ({"text": "AB", "amplitude": 40.0}, "record-more", "about 5 further selections"),
        ({"text": LETTERS, "amplitude": 5.0}, "record-more", "more sequences"),
        ({"text": TEXT, "change": setting(0, 0)}, "check-electrodes", "The model works as it is"),
        ({"labels": "shuffled", "amplitude": 0.0, "change": setting(0, 0)}, "chance", "Fz (flat)"),
    ],
)
def test_each_verdict(tmp_path, run, status, words):
    verdict = calibrate(write_run(tmp_path / "r.dat", **run)).verdict
    assert verdict.status == status
    assert words in verdict.message


def test_a_stronger_response_needs_fewer_sequences(tmp_path):
    counts = []
    for amplitude in (60.0, 14.0, 0.0):
        path = write_run(tmp_path / f"{amplitude}.dat", amplitude=amplitude, sequences=8)
        result = calibrate(path)
        counts.append(result.recommended_sequences)
        for name in ("NumberOfSequences", "EpochsToAverage"):
            assert result.model.parameters.integer(name) == counts[-1]
    assert 1 == counts[0] < counts[1] < counts[2] == 8


def drawn(path, distance, seed):
    dataset = Dataset.read(path)
    scores = np.random.RandomState(seed).randn(len(dataset.labels)) + distance * dataset.labels
    return Evaluation(dataset, Scores(scores, np.zeros(len(scores), bool)))


def test_the_recommendation_has_the_highest_written_symbol_rate(fresh):
    # Selections take 3.5, 5, 6.5, 8 and 9.5 s, and write 0, 0.33, 0.79, 0.91 and 1 symbol.
    accuracy = np.array([0.5, 0.8, 0.95, 0.98, 1.0])
    assert recommend_sequences(drawn(fresh, 1, 0), accuracy) == 3


def test_a_few_lucky_selections_are_not_believed(tmp_path):
    path = write_run(tmp_path / "r.dat", "ABC", names=NAMES[:1])
    evaluations = (drawn(path, 1.5, seed) for seed in range(200))
    lucky = next(one for one in evaluations if one.by_sequences[0].accuracy == 1)
    assert expected_accuracy(lucky)[0] < 0.6  # the truth is 0.37
