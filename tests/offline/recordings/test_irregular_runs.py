"""A run with one thing changed gives the scores of the plain run, offline and online."""

import numpy as np
import pytest
from spelling_runs import NAMES, online_scores, setting, write_run

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording
from p300kit.modules.electrodes import positions
from p300kit.modules.processing.gaps import GapFinder
from p300kit.modules.processing.onsets import OnsetDetector
from p300kit.offline import Dataset, Model, Recipe, calibrate
from p300kit.offline.evaluation.replay import Replay
from p300kit.offline.recordings.channel_lists import channels_named


def scores(model, path):
    return model.score(Dataset.read(path)).values


def stock_model(*lines):
    first = ("S list TransmitChList= 1 *", "F float EpochLength= 500ms")
    return Model(Parameters([*first, "F matrix Classifier= 2 4 7 42 1 1 4 40 1 2", *lines]))


@pytest.mark.parametrize("names", ["01234567", "87654321", "23456789", ["Fz", *"1234567"]])
def test_channels_named_by_numbers(tmp_path, plain, model, names):
    path = write_run(tmp_path / "run.dat", names=names)
    fitted = calibrate(path).model
    np.testing.assert_allclose(scores(fitted, path), scores(model, plain), atol=1e-9)
    np.testing.assert_allclose(online_scores(fitted, path), scores(model, plain), atol=1e-9)
    # BCI2000 tries an address as a name, and then as a position.
    listed = fitted.parameters.texts("TransmitChList")
    weighed = dict.fromkeys(row[0] for row in fitted.parameters["Classifier"].rows())
    for addresses in (listed, weighed):
        assert [names.index(n) if n in list(names) else int(n) - 1 for n in addresses] == [
            *range(8)
        ]


def test_numbers_in_a_model_from_another_set_up(tmp_path, plain, model):
    path = write_run(tmp_path / "run.dat", names="01234567")
    np.testing.assert_allclose(scores(model, path), scores(model, plain))
    assert model.reordered(Recording(path)) == [f"0{n}" for n in range(1, 9)]
    by_position = stock_model("F matrix Classifier= 2 4 8 42 1 1 5 40 1 2")
    np.testing.assert_allclose(scores(stock_model(), path), scores(by_position, plain))


@pytest.mark.parametrize("form", ["{}..", "EEG_{}", "EEG%20{}-Ref", "{}-A1"])
def test_decorated_electrode_names(tmp_path, plain, model, form):
    names = [form.format(name) for name in NAMES[::-1]]
    path = write_run(tmp_path / "run.dat", names=names, change=lambda signal: signal[::-1])
    labels = Recording(path).channels
    assert channels_named(["frye"], labels) == [7, 6, 4, 1, 5, 3, 2, 0]
    np.testing.assert_array_equal(positions(labels), positions(NAMES[::-1]))
    np.testing.assert_allclose(scores(model, path), scores(model, plain))
    np.testing.assert_allclose(online_scores(model, path), scores(model, plain), atol=1e-9)
    both = Dataset.read([plain, path])
    assert both.columns(both.runs[1], [0, 2]) == [7, 5]


def test_aligned_channels(tmp_path):
    def align(signal):
        delays = np.arange(8)[:, None] / 8
        return signal + delays * (np.pad(signal, ((0, 0), (1, 0)))[:, :-1] - signal)

    stored = write_run(tmp_path / "stored.dat", lines=["Source int AlignChannels= 1"])
    applied = write_run(tmp_path / "applied.dat", change=align)
    fitted, expected = calibrate(stored).model, scores(calibrate(applied).model, applied)
    np.testing.assert_allclose(scores(fitted, stored), expected, atol=1e-3)
    np.testing.assert_allclose(online_scores(fitted, stored), expected, atol=1e-3)


@pytest.mark.parametrize("band", [(), ("F float BandPassLow= 1Hz",)])
@pytest.mark.parametrize(("repeats", "unseen"), [(False, 0), (True, 2)])
def test_epochs_with_lost_data_count_for_nothing(tmp_path, caplog, band, repeats, unseen):
    start, stop = 511, 600

    def lose(signal):
        signal += 5000
        signal[:, start:stop] = signal[:, [start - 1]] * repeats
        return signal

    path, model = write_run(tmp_path / "run.dat", change=lose), stock_model(*band)
    whole = scores(model, write_run(tmp_path / "whole.dat", change=lambda signal: signal + 5000))
    onsets, found = Dataset.read(path).runs[0].onsets, scores(model, path)
    touched = (onsets + 64 > start + unseen) & (onsets < stop)
    np.testing.assert_array_equal(found == 0, touched)
    np.testing.assert_allclose(found[~touched], whole[~touched], atol=10 if band else 0)
    np.testing.assert_allclose(online_scores(model, path), found, atol=1e-6)
    assert f"{touched.sum()} epochs were flat or held lost data" in caplog.text
    adapting = Replay(model, path, {"Adaptation": 1, "SingleEpochMode": 1})
    np.testing.assert_array_equal([one.score == 0 for one in adapting.reports()], touched)


def test_lost_data_are_not_fitted_to(tmp_path):
    gap = slice(511, 700)
    lost = write_run(tmp_path / "lost.dat", change=setting(slice(None), 0, gap))
    absent = write_run(tmp_path / "absent.dat", change=setting(slice(None), np.nan, gap))
    found, expected = (calibrate(path, Recipe.of()).validation.scores for path in (lost, absent))
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize("size", [1, 3, 7, 100])
def test_gaps_do_not_depend_on_the_blocks(size):
    signal = np.random.RandomState(0).standard_normal((100, 8))
    signal[10:12], signal[30:40], signal[60:62], signal[70:90, 0] = 0, signal[29], signal[59], 0
    finder, lost = GapFinder(8, 128), []
    for start in range(0, 100, size):
        found = finder(signal[start : start + size])
        lost += [] if found is None else (start + np.flatnonzero(found)).tolist()
    assert lost == [10, 11, *range(32, 40)]


@pytest.mark.parametrize("held", [("StimulusCode", "StimulusType"), ()])
def test_flashes_with_no_gap(tmp_path, caplog, plain, model, held):
    source, path = Recording(plain), tmp_path / "run.dat"
    states = source.read_states(source.states)
    codes = states["StimulusCode"][Dataset.read(plain).runs[0].onsets].reshape(-1, 60)
    assert (codes[:, 1:] == codes[:, :-1]).any()  # some code comes twice in a row
    for name in ("StimulusBegin", *held):
        states[name] = states[name] | np.roll(states[name], 8)
    with DatWriter(path, source.parameters, list(source.states.values())) as writer:
        writer.write(source.signal(), states)
    np.testing.assert_allclose(scores(model, path), scores(model, plain))
    assert "354 of its 360 flashes" in caplog.text
    assert "stock processing would miss them" in caplog.text
    np.testing.assert_allclose(online_scores(model, path), scores(model, plain), atol=1e-9)


def test_a_lagging_photodiode_begins_no_epoch_at_a_new_code():
    detector = OnsetDetector("Light>0", ["StimulusCode", "Light"])
    changes = [(0, (1, 0)), (3, (1, 1)), (8, (2, 1)), (9, (2, 0)), (11, (2, 1))]
    assert detector.find(changes) == [(3, 1, 0), (11, 2, 0)]


@pytest.mark.parametrize("size", [12, 50, 300])
def test_a_run_that_ends_inside_its_header_is_left_out(tmp_path, caplog, plain, size):
    (tmp_path / "R01.dat").write_bytes(plain.read_bytes())
    (tmp_path / "R02.dat").write_bytes(plain.read_bytes()[:size])
    assert [run.recording.path.name for run in Dataset.read(tmp_path).runs] == ["R01.dat"]
    assert "R02.dat: ends inside its header" in caplog.text


def test_empty_entries_are_zeros(plain):
    entries = " ".join("1" if one else "%" for one in np.eye(8).ravel())
    sparse = stock_model(
        "F int SpatialFilterType= 1",
        f"F matrix SpatialFilter= 8 8 {entries}",
        "F matrix Classifier= 4 4 7 42 1 1 4 40 1 2 1 1 1 % % % % %",
    )
    np.testing.assert_allclose(scores(sparse, plain), scores(stock_model(), plain))


def test_p300classifiers_channels_are_positions_whatever_their_names(tmp_path):
    runs = [
        write_run(tmp_path / f"{n}.dat", names=tuple(map(str, range(n, n + 8)))) for n in (0, 1)
    ]
    areas = [calibrate(run, Recipe.of("swlda")).validation.auc for run in runs]
    assert areas[0] == areas[1] > 0.8
