"""The model file: it scores offline as it does online, and only what it was made for."""

import numpy as np
import pytest
from spelling_runs import NAMES, online_scores, setting, write_run

from p300kit.bci2000_bridge import FileError, Parameters
from p300kit.offline import Dataset, Model, Recipe, calibrate
from p300kit.offline.calibration import calibrate as calibration
from p300kit.offline.calibration.recipe import PAPERS
from p300kit.offline.classifiers.catalogue import CLASSIFIERS

FULL = "% matrix SpatialFilter= 2 8 1 0 0 0 0 0 0 -1 0 0.5 0 2 0 0 0 0"
SPARSE = (
    "% list TransmitChList= 3 Oz Pz Fz\n% int SpatialFilterType= 2\n"
    "% matrix SpatialFilter= 3 3 Oz A 1 Fz A -1 Pz B 1"
)
CAR = "% int SpatialFilterType= 3\n% list SpatialFilterCAROutput= 2 8 1"
# The changes to the recipe, and whether stock BCI2000 can run the model.
CASES = [
    *(({"classifier": name}, True) for name in CLASSIFIERS),
    *(({"paper": name}, name not in ("jin", "fong")) for name in PAPERS),
    *(
        ({"spatial_filter": name, "online_filter": online}, not online)
        for name in ("none", "car", "laplacian", "large-laplacian", "xdawn", FULL, SPARSE, CAR)
        for online in (False, True)
    ),
    ({"classifier": "swlda", "spatial_filter": "car", "max_steps": 2}, True),
    ({"reference": ("Fz", "Cz"), "select": 3}, True),
    ({"baseline": (-0.2, 0.0), "trend": -1}, False),
    ({"baseline": (0.0, 0.1), "trend": -1, "window": (0.1, 0.6)}, True),
    ({"paper": "fong", "online_filter": True, "artifact_channels": ("Fz",)}, False),
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("model") / "r.dat", "CAT", sequences=3)


@pytest.fixture(scope="module")
def model(run):
    return calibrate(run).model


def scores(model, path):
    return model.score(Dataset.read(path)).values


@pytest.mark.parametrize(("changes", "is_stock"), CASES, ids=lambda value: str(value)[:70])
def test_the_fit_the_file_and_the_online_module_agree(
    run, tmp_path, monkeypatch, changes, is_stock
):
    if changes.get("spatial_filter", "").startswith("%"):
        (tmp_path / "filter.prm").write_text(changes["spatial_filter"])
        changes = {**changes, "spatial_filter": str(tmp_path / "filter.prm")}
    fitted, original = [], calibration.cross_validate

    def spy(features, *others):
        fit = original(features, *others)
        fitted.extend(rows @ fit.weights for _, rows in features.rows(0, 108))
        return fit

    monkeypatch.setattr(calibration, "cross_validate", spy)
    narrow = {"feature_rate": 16.0} if changes.get("paper") == "fong" else {}
    calibrate(run, Recipe.of(**changes, **narrow)).model.write(tmp_path / "m.prm")
    model = Model.read(tmp_path / "m.prm")
    offline = scores(model, run)
    np.testing.assert_allclose(online_scores(model, run), offline, atol=1e-9)
    assert model.runs_in_stock == is_stock
    assert ("needs-p300kit" not in (tmp_path / "m.prm").read_text()) == is_stock
    model.parameters.set("EpochNoise", [])  # leaves the linear part
    linear = scores(model, run)
    assert np.corrcoef(linear[linear != 0], np.concatenate(fitted)[linear != 0])[0, 1] > 1 - 1e-9


@pytest.mark.slow
def test_real_eeg_scores_the_same_offline_and_online(data):
    recipe = Recipe.of(spatial_filter="car", online_filter=True)
    model = calibrate(data / "eeg/tutorial/eeg3_1.dat", recipe).model
    path = data / "eeg/tutorial/eeg3_2.dat"
    np.testing.assert_allclose(online_scores(model, path), scores(model, path), atol=1e-9)


def test_samples_that_are_not_numbers_void_the_same_epochs_offline_and_online(run, tmp_path):
    model = calibrate(run, Recipe.of(online_filter=True)).model
    path = write_run(tmp_path / "r.dat", "A", change=setting(3, np.nan, 400))
    offline = scores(model, path)
    assert np.flatnonzero(offline == 0).tolist() == list(range(11, 18))
    np.testing.assert_allclose(online_scores(model, path), offline, atol=1e-9)


def test_channels_in_another_order_and_case_are_found_by_name(run, model, tmp_path):
    names = [name.upper() for name in NAMES[::-1]]
    turned = write_run(
        tmp_path / "t.dat", "CAT", 0, names, sequences=3, change=lambda signal: signal[::-1]
    )
    np.testing.assert_allclose(scores(model, turned), scores(model, run))
    np.testing.assert_allclose(online_scores(model, turned), scores(model, run), atol=1e-9)


def test_channels_that_share_a_name_keep_their_places(run, model, tmp_path):
    path = write_run(tmp_path / "r.dat", "CAT", names=["EEG"] * 8, sequences=3)
    np.testing.assert_allclose(scores(calibrate(path).model, path), scores(model, run))


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"rate": 256}, "fitted at 128 Hz, but SamplingRate is 256"),
        ({"names": NAMES[:7]}, "has no channel PO8"),
        ({"names": "1234"}, "TransmitChList: there is no channel '5'"),
    ],
)
def test_a_recording_of_another_set_up_is_refused(model, tmp_path, other, cause):
    with pytest.raises(FileError, match=cause):
        scores(model, write_run(tmp_path / "r.dat", "A", **other))


def test_a_model_inherits_nothing_from_the_one_used_in_the_recording(run, model, tmp_path):
    earlier = ["% float BandPassLow= 2Hz", "% list BaselineWindow= 2 -100ms 0ms"]
    path = write_run(tmp_path / "r.dat", "CAT", sequences=3, lines=earlier)
    foreign = Model(model.parameters.subset(["Classifier", "EpochLength", "TransmitChList"]))
    np.testing.assert_allclose(scores(foreign, path), scores(model, run))


def test_a_model_leaves_the_labs_other_settings_alone(model):
    own = ("Visualize", "TargetERPChannel", "SingleEpochMode", "Adaptation", "Resume")
    assert [name for name in model.parameters if name.startswith(own)] == []


def test_a_model_loaded_over_another_leaves_nothing_of_it(run, model):
    recipe = Recipe.of(paper="fong", online_filter=True, artifact_channels=("Fz",), features=20)
    both = calibrate(run, recipe).model.parameters.overridden_by(model.parameters)
    np.testing.assert_allclose(scores(Model(both), run), scores(model, run))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_model_saved_by_an_editor_scores_the_same(run, model, tmp_path, encoding):
    model.write(tmp_path / "m.prm")
    text = "// Zoë\n" + (tmp_path / "m.prm").read_text().replace(" ", "\t").replace("\n", " \r\r")
    (tmp_path / "m.prm").write_bytes(text.encode(encoding))
    np.testing.assert_array_equal(scores(Model.read(tmp_path / "m.prm"), run), scores(model, run))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("% int ModelFormat= 3", "has format 3, and this p300kit reads up to 2"),
        ("% matrix ScoreDistributions= 2 2 1 0 0 1", "positive standard deviation"),
    ],
)
def test_a_newer_or_damaged_model_is_refused(model, line, cause):
    assert model.parameters.integer("ModelFormat") == 2
    with pytest.raises(FileError, match=f"m.prm: .*{cause}"):
        Model(model.parameters.overridden_by(Parameters([line])), "m.prm")
