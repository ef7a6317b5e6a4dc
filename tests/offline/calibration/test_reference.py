"""Calibration on real recordings, against P300Classifier and the known texts."""

import numpy as np
import pytest
from scipy import stats
from spelling_runs import weights_of

from p300kit.offline import Dataset, Model, Recipe, calibrate, evaluate
from p300kit.offline.calibration.ini import read_ini


def assert_proportional(ours, theirs):
    assert sorted(ours) == sorted(theirs)
    ratios = np.array([ours[key] / theirs[key] for key in ours])
    np.testing.assert_allclose(ratios, np.abs(ratios).mean(), rtol=1e-4)


def test_swlda_has_p300classifiers_features_and_weights(data):
    ours = weights_of(calibrate(data / "eeg/tutorial/eeg3_1.dat", Recipe.of("swlda")).model)
    assert len(ours) == 20 * 13
    assert_proportional(ours, weights_of(Model.read(data / "reference/eeg3_1_default.prm")))


def stepwise_weights(bins, y, two_sided):
    """Stepwise regression on epochs x 8 channels x 15 bins, with this p-value of t."""
    X, kept = bins.reshape(len(y), -1), []
    for _ in range(60):
        design = np.column_stack([np.ones(len(y)), X[:, kept]])
        inverse, freedom = np.linalg.inv(design.T @ design), len(y) - len(kept) - 1
        weights = inverse @ design.T @ y
        left, others = y - design @ weights, X - design @ inverse @ (design.T @ X)
        r = left @ others / np.sqrt(left @ left * ((others**2).sum(axis=0) + 1e-6))
        entering = two_sided(r * np.sqrt((freedom - 1) / (1 - r**2)), freedom - 1)
        leaving = two_sided(weights / np.sqrt(np.diag(inverse) * (left @ left) / freedom), freedom)
        if entering.min() < 0.1:
            kept.append(entering.argmin())
        elif leaving[1:].max() > 0.15:
            kept.pop(leaving[1:].argmax())
        else:
            break
    return {
        (n // 15 + 1, n % 15 * 13 + sample + 1): weight
        for n, weight in zip(kept, weights[1:])
        for sample in range(13)
    }


def test_with_the_car_ini_only_p300classifiers_rounding_tells_the_two_apart(data):
    """Its smallest p-values round to 0, and then the first feature enters, and not the best."""
    dataset = Dataset.read(data / "eeg/tutorial/eeg3_1.dat")
    signal = dataset.runs[0].recording.signal()
    epochs = np.array([signal[:, onset : onset + 195] for onset in dataset.runs[0].onsets])
    bins = (epochs - epochs.mean(axis=1, keepdims=True)).reshape(720, 8, 15, 13).mean(axis=3)

    def exact(t, freedom):
        return 2 * stats.t.sf(np.abs(t), freedom)

    def rounded(t, freedom):
        below = stats.t.cdf(t, freedom).astype(np.float32)
        return 2 * np.minimum(below, 1 - below)

    ours = calibrate(dataset, Recipe.of("swlda", **read_ini(data / "reference/car.ini"))).model
    theirs, y = Model.read(data / "reference/eeg3_1_car.prm"), 2.0 * dataset.labels - 1
    assert_proportional(weights_of(ours), stepwise_weights(bins, y, exact))
    assert_proportional(weights_of(theirs), stepwise_weights(bins, y, rounded))
    # P300Classifier fits on the average of all eight channels, and then transmits six.
    assert len(ours.parameters.texts("TransmitChList")) == 8
    assert evaluate(ours, data / "eeg/tutorial/eeg3_2.dat").by_sequences[-1].text == "6MK?"


def test_swlda_spells_the_test_run_as_p300classifier_does(data):
    model = calibrate(data / "eeg/tutorial/eeg3_1.dat", Recipe.of("swlda")).model
    result = evaluate(model, data / "eeg/tutorial/eeg3_2.dat")
    assert [row.text for row in result.by_sequences] == ["8NKR", "8MK?", *["6MK?"] * 13]


@pytest.mark.parametrize("classifier", ["auto", "swlda"])
def test_the_checkerboard_cross_validates_to_gowned(data, classifier):
    result = calibrate(data / "eeg/checkerboard/gowned.dat", Recipe.of(classifier))
    assert result.validation.by_sequences[-1].text == "GOWNED"


def test_the_labelled_competition_runs_decode_ham_and_pie(data, caplog):
    result = calibrate(data / "eeg/competition2")
    assert result.validation.target == "CATDOGHATHAT"
    assert "AAS012R03.dat: has no labels" in caplog.text
    assert evaluate(result.model, data / "eeg/competition2/*012*").by_sequences[-1].text == "HAMPIE"


def test_auto_withstands_the_start_up_transient_that_defeats_swlda(data):
    result = calibrate(data / "eeg/sevenkeys/C-train.dat")
    assert result.dropped_epochs
    assert evaluate(result.model, data / "eeg/sevenkeys/C-test.dat").auc > 0.9
