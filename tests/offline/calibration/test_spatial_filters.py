"""Fixed and learnt spatial filters, and the choice of channels."""

import numpy as np
import pytest
import scipy.linalg
from spelling_runs import NAMES, setting, weights_of, write_run

from p300kit.bci2000_bridge import P300KitError, read_prm
from p300kit.modules.learning.sample import Sample
from p300kit.offline import Dataset, Recipe, calibrate
from p300kit.offline.calibration.adaptive_filters import fisher_ratio, xdawn
from p300kit.offline.calibration.laplacian import laplacian
from p300kit.offline.calibration.montage import make_montage
from p300kit.offline.recordings.channel_lists import channels_named

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"


def neighbours(names, name, large):
    row = laplacian(names, large)[names.index(name)]
    assert row.sum() == pytest.approx(0)
    return {names[index]: row[index] for index in np.flatnonzero(row < 0)}


def test_the_large_laplacian_is_bci2000s_away_from_the_rim(data):
    file = read_prm(data / "prm/LargeLaplacian.prm")
    rows = file["SpatialFilter"].rows()
    names = list(dict.fromkeys(row[1] for row in rows))
    inner = [f"{row}{place}" for row in ("F", "FC", "C", "CP", "P") for place in "31z24"]
    for name in [*inner, "POz", "Oz"]:
        expected = {source for source, output, _ in rows if output == name != source}
        assert set(neighbours(names, name, True)) == expected, name
    equal = dict.fromkeys(["C3", "C4", "Fz", "Pz"], -0.25)
    assert neighbours(names, "Cz", True) == pytest.approx(equal, abs=0.02)
    assert set(neighbours(names, "Pz", False)) == {"P1", "P2", "CPz", "POz"}
    assert set(neighbours(names, "Oz", False)) == {"O1", "O2", "POz", "Iz"}


@pytest.mark.parametrize("large", [False, True])
def test_in_the_ten_twenty_system_both_laplacians_are_hjorths(large):
    names = TEN_TWENTY.split()
    assert set(neighbours(names, "C3", large)) == {"F3", "P3", "T7", "Cz"}
    around = neighbours(names, "Pz", large)
    assert set(around) == {"P3", "P4", "Cz", "O1", "O2"}
    assert around["O1"] == pytest.approx(around["O2"])


def test_a_laplacian_needs_electrode_names():
    with pytest.raises(P300KitError, match="10-10 electrode names, and EMG are not"):
        laplacian(["Cz", "pz", "EMG"], False)


def test_xdawn_is_the_generalised_eigenvector_and_finds_a_planted_source():
    chance = np.random.RandomState(0)
    labels, mixing, wave = np.arange(900) % 6 == 0, chance.randn(6, 6), np.hanning(10)
    sources = chance.randn(900, 10, 6) * [1, 9, 9, 9, 9, 9]
    sources[labels, :, 0] += 3 * wave
    epochs = sources @ mixing
    filters = xdawn(Sample.of(epochs.reshape(900, -1), labels, 6))
    response = epochs[labels].mean(axis=0) - epochs[~labels].mean(axis=0)
    power = np.cov((epochs - epochs.mean(axis=0)).reshape(-1, 6).T, ddof=0)
    expected = scipy.linalg.eigh(response.T @ response, power)[1][:, :-5:-1]
    np.testing.assert_allclose(np.abs(filters), np.abs(expected), atol=1e-8)
    assert abs(np.corrcoef((epochs @ filters[:, 0]).ravel(), sources[..., 0].ravel())[0, 1]) > 0.98


def test_the_fisher_ratio_of_pan():
    values, labels = np.array([[1.0], [3.0], [6.0], [10.0]]), np.array([False, False, True, True])
    assert fisher_ratio(values, labels) == pytest.approx([36 / 5])


@pytest.mark.parametrize("by", ["fisher-ratio", "cross-validation"])
def test_selection_keeps_the_channels_that_respond(tmp_path, by):
    path = write_run(tmp_path / "r.dat", "BRAINWAVES", amplitude=[0, -30, 0, 0, 0, 30, 0, 0])
    model = calibrate(path, Recipe.of(select=2, select_by=by)).model
    assert model.parameters.texts("ModelChannels") == ["Cz", "PO7"]


@pytest.mark.parametrize("change", [{"reference": ("Fz",)}, {"spatial_filter": "car"}])
def test_referencing_uncovers_a_response_under_common_noise(tmp_path, change):
    def common(signal):
        return signal + 1000 * np.random.RandomState(1).randn(signal.shape[1])

    path = write_run(tmp_path / "r.dat", amplitude=40.0, change=common)
    narrow = {"window": (0.3, 0.36), "trend": -1, "features": 1}  # one feature cancels nothing
    assert calibrate(path, Recipe.of("fisher", **narrow)).validation.auc < 0.65
    assert calibrate(path, Recipe.of("fisher", **narrow, **change)).validation.auc > 0.85


def test_the_reference_is_the_mean_of_its_channels(tmp_path):
    dataset = Dataset.read(write_run(tmp_path / "r.dat", "A", names=["A1", "Cz", "Pz", "A2"]))
    montage = make_montage(dataset, Recipe.of(reference=("Mastoids",)))
    assert (montage.inputs, montage.labels) == ((1, 2, 0, 3), ("Cz", "Pz"))
    assert montage.matrix.tolist() == [[1, 0, -0.5, -0.5], [0, 1, -0.5, -0.5]]
    with pytest.raises(P300KitError, match="Cz cannot be its own reference"):
        make_montage(dataset, Recipe.of(channels=("Cz",), reference=("cz",)))


def test_the_common_average_leaves_a_dead_channel_out(tmp_path):
    path = write_run(tmp_path / "r.dat", change=setting(2, np.nan))
    model = calibrate(path, Recipe.of(spatial_filter="car")).model
    assert model.parameters.integer("SpatialFilterType") == 3
    assert {channel for channel, _ in weights_of(model)} == {1, 2, 4, 5, 6, 7, 8}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["pz,CZ", "pz"], [3, 1]),
        (["2-4", "8"], [1, 2, 3, 7]),
        (["PO*"], [5, 7]),
        (["ALL"], list(range(8))),
        (["Frye"], [0, 1, 3, 6, 2, 4, 5, 7]),
    ],
)
def test_ways_of_naming_channels(given, expected):
    assert channels_named(given, NAMES) == expected
