"""Calibration on real recordings, against P300Classifier and the known texts."""

import numpy as np
import pytest
from spelling_runs import weights_of

from p300kit.offline import Model, Recipe, calibrate, evaluate
from p300kit.offline.calibration.ini import read_ini


def assert_proportional(ours, theirs):
    assert sorted(ours) == sorted(theirs)
    ratios = np.array([ours[key] / theirs[key] for key in ours])
    np.testing.assert_allclose(ratios, np.abs(ratios).mean(), rtol=1e-4)


def test_swlda_has_p300classifiers_features_and_weights(data):
    ours = weights_of(calibrate(data / "eeg/tutorial/eeg3_1.dat", Recipe.of("swlda")).model)
    assert len(ours) == 20 * 13
    assert_proportional(ours, weights_of(Model.read(data / "reference/eeg3_1_default.prm")))


def test_the_car_ini_gives_p300classifiers_weights(data):
    """Here P300Classifier's rounding of small p-values decides which features enter."""
    recipe = Recipe.of("swlda", **read_ini(data / "reference/car.ini"))
    ours = calibrate(data / "eeg/tutorial/eeg3_1.dat", recipe).model
    assert_proportional(weights_of(ours), weights_of(Model.read(data / "reference/eeg3_1_car.prm")))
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


@pytest.mark.slow
def test_the_labelled_competition_runs_decode_ham_and_pie(data, caplog):
    result = calibrate(data / "eeg/competition2")
    assert result.validation.target == "CATDOGHATHAT"
    assert "AAS012R03.dat: has no labels" in caplog.text
    assert evaluate(result.model, data / "eeg/competition2/*012*").by_sequences[-1].text == "HAMPIE"


def test_auto_withstands_the_start_up_transient_that_defeats_swlda(data):
    result = calibrate(data / "eeg/sevenkeys/C-train.dat")
    assert result.dropped_epochs
    assert evaluate(result.model, data / "eeg/sevenkeys/C-test.dat").auc > 0.9
