"""The processing module block by block, against plain numpy and scipy on the whole signal."""

import numpy as np
import pytest
from scipy import signal as scipy_signal

from p300kit.bci2000_bridge import ParameterError, Parameters, Setup, SignalProperties, State
from p300kit.bci2000_bridge.states import StateVector, lay_out
from p300kit.modules.processing.bandpass import BandPass, BandPassStream
from p300kit.modules.processing.module import P300Processing

RATE, BLOCK, LENGTH = 200, 8, 20
LABELS = ("Fz", "Cz", "Pz", "Oz")
OWN_STATES = (State("StimulusCode", 16), State("StimulusType", 1), State("StimulusBegin", 1))
WEIGHTS = np.random.RandomState(0).standard_normal((4, LENGTH))
ONSETS = [40, 67, 101, 150]


def noise(channels=4, samples=240):
    return np.random.RandomState(1).standard_normal((channels, samples))


def prepared(labels=LABELS, weights=WEIGHTS, filtered=False, **settings):
    module = P300Processing()
    clock = [f"% int SamplingRate= {RATE}", f"% int SampleBlockSize= {BLOCK}"]
    parameters = Parameters([*module.declare().parameters, *clock])
    if "NumberOfSequences" in settings:
        parameters = parameters.overridden_by(Parameters(["% int NumberOfSequences= 1"]))
    rows = [[c + 1, s + 1, 1, float(weight)] for (c, s), weight in np.ndenumerate(weights)]
    for name, value in {"Classifier": rows, "EpochLength": "100ms", **settings}.items():
        parameters.set(name, value)
    states = StateVector(lay_out([*OWN_STATES, State("Diode", 8), *module.declare().states]))
    names = frozenset(state.name for state in states.states)
    setup = Setup(parameters, names, SignalProperties(tuple(labels), BLOCK), filtered)
    module.preflight(setup)
    module.initialize(setup)
    return module, states


def stream(module, states, signal, onsets, codes=None, diode=()):
    """Each result as block, code, type, rejected and score. Odd codes are targets."""
    codes = dict(zip(onsets, codes or range(1, len(onsets) + 1)))
    sample, results = StateVector(states.states), []
    module.start_run(states)
    for block, start in enumerate(range(0, signal.shape[1], BLOCK)):
        data = b""
        for at in range(start, start + BLOCK):
            sample["StimulusCode"] = codes.get(at, 0)
            sample["StimulusType"] = codes.get(at, 0) % 2
            sample["StimulusBegin"] = at in codes
            sample["Diode"] = 200 if at in diode else 3
            sample["StimulusCodeRes"] = states["StimulusCodeRes"]
            data += sample.pack(1)
        states.unpack(data)
        output = module.process(signal[:, start : start + BLOCK], states)
        reported = [states[n] for n in ("StimulusCodeRes", "StimulusTypeRes", "EpochRejected")]
        if reported[0]:
            results.append((block, *reported, output[0, 0]))
        else:
            assert not output.any()
    module.stop_run(states)
    return np.array(results).reshape(-1, 5)


def scores(signal, onsets=ONSETS, codes=None, **settings):
    return stream(*prepared(**settings), signal, onsets, codes)[:, -1]


def expected(signal, onsets=ONSETS, weights=WEIGHTS):
    return np.array([(signal[:, at : at + LENGTH] * weights).sum() for at in onsets])


def assert_close(actual, wanted, tolerance=1e-9):
    np.testing.assert_allclose(actual, wanted, rtol=0, atol=tolerance)


@pytest.mark.parametrize("onset", range(16, 25))
def test_an_onset_anywhere_in_a_block_is_reported_with_its_last_sample(onset):
    results = stream(*prepared(), noise(), [onset], [7])
    assert_close(results, [[(onset + LENGTH - 1) // BLOCK, 7, 1, 0, expected(noise(), [onset])[0]]])


def test_epochs_that_end_in_one_block_take_turns():
    onsets = [13, 15, 17]
    results = stream(*prepared(), noise(), onsets, [9, 2, 5])
    assert results[:, :3].tolist() == [[4, 9, 1], [5, 2, 0], [6, 5, 1]]
    assert_close(results[:, -1], expected(noise(), onsets))


def test_fault_11_jittered_intervals_cut_no_epoch_short():
    onsets = np.cumsum(np.random.RandomState(2).randint(2, 30, 100)).tolist()
    signal = noise(samples=2400)
    assert_close(scores(signal, onsets), expected(signal, onsets))


def test_a_new_run_forgets_the_epochs_and_sums_of_the_last():
    module, states = prepared(EpochsToAverage=2)
    assert not len(stream(module, states, noise(), [40, 230], [1, 1]))
    results = stream(module, states, noise(), [50, 90], [1, 1])
    assert_close(results[:, -1], [expected(noise(), [50, 90]).mean()])


FULL = np.random.RandomState(3).standard_normal((2, 4))
SPARSE = [["Cz", "mid", 1], ["fz", "mid", -0.5], [3, "mid", -0.5], ["Oz", 1, 2]]


@pytest.mark.parametrize(
    ("settings", "filtered"),
    [
        ({"SpatialFilterType": 0}, lambda x: x),
        ({"SpatialFilterType": 1, "SpatialFilter": FULL}, lambda x: FULL @ x),
        ({"SpatialFilterType": 1, "SpatialFilter": np.eye(4)[::-1]}, lambda x: x[::-1]),
        (
            {"SpatialFilterType": 2, "SpatialFilter": SPARSE},
            lambda x: np.array([2 * x[3], x[1] - (x[0] + x[2]) / 2]),
        ),
        (
            {
                "SpatialFilterType": 2,
                "SpatialFilter": [["T7", "a", 1], ["Cz", "a", 1], ["Pz", "b", 3]],
                "SpatialFilterMissingChannels": 0,
            },
            lambda x: 3 * x[2:3],
        ),
        ({"SpatialFilterType": 3}, lambda x: x - x.mean(axis=0)),
        (
            {"SpatialFilterType": 3, "SpatialFilterCAROutput": "Oz 2"},
            lambda x: x[[3, 1]] - x.mean(axis=0),
        ),
        ({"SpatialFilterType": 3, "filtered": True}, lambda x: x),
    ],
    ids=["none", "full", "picks", "sparse", "missing", "car", "car-subset", "done-by-host"],
)
def test_spatial_filters(settings, filtered):
    wanted = filtered(noise())
    weights = WEIGHTS[: len(wanted)]
    assert_close(scores(noise(), weights=weights, **settings), expected(wanted, weights=weights))


@pytest.mark.parametrize("channels", [6, 70])
def test_fault_4_a_common_average_keeps_its_precision_under_large_offsets(channels):
    signal = (noise(channels) + 1e6).astype(np.float32)
    exact = signal.astype(float) - 1e6
    wanted = expected((exact - exact.mean(axis=0))[[4, 0, 2, 1]])
    settings = {"SpatialFilterType": 3, "SpatialFilterCAROutput": "Ch5 Ch1 Ch3 Ch2"}
    assert_close(scores(signal, labels=map(str, range(1, channels + 1)), **settings), wanted, 1e-6)


@pytest.mark.parametrize(
    "settings", [{}, {"SpatialFilterType": 2, "SpatialFilter": [[n, n, 1] for n in range(1, 5)]}]
)
def test_channel_numbers_count_the_transmitted_channels_where_those_have_no_names(settings):
    assert_close(scores(noise(), labels=("2", "4", "7", "1"), **settings), expected(noise()))


def test_as_in_stock_a_common_averages_outputs_keep_the_numbers_that_asked_for_them():
    settings = {"SpatialFilterType": 3, "SpatialFilterCAROutput": "4 1"}
    found = scores(noise(), [40], Classifier=[[4, 1, 1, 1]], **settings)
    assert_close(found, [noise()[3, 40] - noise()[:, 40].mean()])


def test_classifier_rows_take_labels_and_times_and_add_up():
    rows = [["pz", "25ms", 1, 2], [3, 6, 1, 1], ["Fz", 1, 1, -1]]
    assert_close(scores(noise(), [40], Classifier=rows), [3 * noise()[2, 45] - noise()[0, 40]])


def test_averages_take_a_codes_first_epochs_and_start_again_after_the_sequences():
    onsets = list(range(8, 200, 16))
    single = expected(noise(), onsets)
    averages = scores(noise(), onsets, [1, 2] * 6, EpochsToAverage=2, NumberOfSequences=3)
    assert_close(averages, [single[[first, first + 2]].mean() for first in (0, 1, 6, 7)])


def test_single_epoch_mode_reports_each_epoch_divided_as_in_stock():
    assert_close(scores(noise(), EpochsToAverage=5, SingleEpochMode=1), expected(noise()) / 5)


def test_an_unusable_epoch_does_not_pull_an_average_toward_zero():
    signal = noise() + 50
    wanted = expected(signal)[1:].mean()
    signal[0, 45] = np.nan
    assert_close(scores(signal, codes=[1] * 4, EpochsToAverage=4), [wanted])
    signal[0, 70] = np.nan
    assert scores(signal, codes=[1] * 4, EpochsToAverage=4).tolist() == [0]


def filtered_whole(signal, corners, kind, order=2):
    sections = scipy_signal.butter(order, corners, kind, fs=RATE, output="sos")
    rest = np.repeat(signal[:, :1], 20 * RATE, axis=1)
    return scipy_signal.sosfilt(sections, np.hstack([rest, signal]))[:, rest.shape[1] :]


@pytest.mark.parametrize(
    ("band", "corners", "kind"),
    [((1, 12, 2), [1, 12], "bandpass"), ((2, 0, 3), 2, "highpass"), ((0, 20, 4), 20, "lowpass")],
)
def test_the_filter_in_uneven_pieces_equals_scipy_on_the_whole(band, corners, kind):
    signal, running = noise() + 300, BandPassStream(BandPass(*band), RATE)
    pieces = [running(piece) for piece in np.split(signal.T, [1, 2, 9, 100, 101])]
    assert_close(np.vstack(pieces).T, filtered_whole(signal, corners, kind, band[2]), 1e-7)


def test_fault_6_the_filter_is_causal_and_the_epoch_begins_at_the_onset():
    band = {"BandPassLow": "1Hz", "BandPassHigh": "12Hz"}
    signal = noise()
    wanted = expected(filtered_whole(signal, [1, 12], "bandpass"))
    signal[:, ONSETS[-1] + LENGTH :] = 1e4
    assert_close(scores(signal, **band), wanted)


@pytest.mark.parametrize(("window", "span"), [("-50ms 0ms", (-10, 0)), ("-25ms 40ms", (-5, 8))])
def test_the_baseline_is_taken_from_each_channel(window, span):
    signal = noise() + np.arange(4)[:, None] * 100
    means = [signal[:, at + span[0] : at + span[1]].mean(axis=1, keepdims=True) for at in ONSETS]
    wanted = [expected(signal - mean, [at])[0] for at, mean in zip(ONSETS, means)]
    assert_close(scores(signal, BaselineWindow=window), wanted)


def test_a_baseline_from_before_the_run_scores_zero():
    assert (scores(noise(), [9, 20], BaselineWindow="-50ms 0ms") == 0).tolist() == [True, False]


def test_only_a_watched_channel_that_strays_from_its_baseline_rejects_an_epoch():
    signal = noise() + 500
    signal[0, 72] -= 60
    signal[1, 105] += 60
    signal[0, 155] += 40
    module = prepared(ArtifactChannels="Fz", BaselineWindow="-50ms 0ms")
    results = stream(*module, signal, ONSETS)
    assert results[:, 3].tolist() == [0, 1, 0, 0]
    assert (results[:, -1] == 0).tolist() == [False, True, False, False]


def test_noisy_epochs_shrink_toward_neutral_and_quiet_ones_do_not_grow():
    signal, levels = noise(), np.array([2, 3, 4, 5])
    signal[:, 67:87] *= 10
    signal += 1e4
    excess = (signal[:, 67:87].var(axis=1) / levels).mean()
    wanted = (expected(signal) - 0.5) / [1, excess, 1, 1]
    assert excess > 10
    np.testing.assert_allclose(scores(signal, EpochNoise=levels, NeutralScore=0.5), wanted, 1e-7)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize(
    "settings", [{}, {"SpatialFilterType": 3}, {"BandPassHigh": "40Hz"}, {"EpochNoise": "9 9 9 9"}]
)
def test_a_block_that_is_not_numbers_costs_only_its_own_epochs(bad, settings, caplog):
    signal = noise()
    wanted = scores(signal, **settings)
    signal[1, 72:80] = bad
    assert_close(scores(signal, **settings), wanted * [1, 0, 1, 1], 1e-3)
    assert "1 epochs were flat or held samples that are not numbers" in caplog.text


def test_a_channel_that_the_classifier_ignores_may_hold_anything():
    signal = noise()
    signal[3] = np.nan
    assert_close(scores(signal, weights=WEIGHTS[:3]), expected(signal[:3], weights=WEIGHTS[:3]))


@pytest.mark.parametrize("settings", [{}, {"EpochNoise": "9 9 9 9", "NeutralScore": 3}])
def test_a_saturated_epoch_scores_zero(settings):
    signal = noise()
    signal[:, 60:95] = 32767
    signal[:, [101, 120]] = 5  # alike at both ends, but alive between
    signal[0, 140:] = 32767  # one channel only
    assert (scores(signal, **settings) == 0).tolist() == [False, True, False, False]


def test_a_photodiode_onset_takes_the_code_of_the_flash_before_it():
    module = prepared(OnsetExpression="Diode>100")
    results = stream(*module, noise(), [40, 90], [3, 4], diode=[5, *range(45, 60), 97])
    assert results[:, 1:3].tolist() == [[3, 1], [4, 0]]
    assert_close(results[:, -1], expected(noise(), [45, 97]))


def test_a_model_is_accepted_with_its_own_rate_and_channels_in_any_case():
    model = {"ModelFormat": 1, "ModelSamplingRate": "200Hz", "ModelChannels": "FZ cz Pz Oz"}
    assert_close(scores(noise(), **model), expected(noise()))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ModelFormat": 99}, "ModelFormat.*Upgrade"),
        ({"ModelSamplingRate": "256Hz"}, "ModelSamplingRate.*256 Hz.*200 Hz"),
        ({"ModelChannels": "Cz Fz Pz Oz"}, "ModelChannels.*Cz Fz Pz Oz"),
        ({"OnsetExpression": "Missing>0"}, "OnsetExpression.*Missing"),
        ({"OnsetExpression": "Diode>"}, "OnsetExpression"),
        ({"Classifier": [[5, 1, 1, 1]]}, "Classifier, row 1.*channel"),
        ({"Classifier": [[1, 21, 1, 1]]}, "Classifier, row 1.*20 samples"),
        ({"Classifier": [[1, 1, 0, 1]]}, "Classifier, row 1.*outputs"),
        ({"Classifier": [[1, 1, 1]]}, "Classifier.*four columns"),
        ({"Classifier": []}, "Classifier.*empty"),
        ({"EpochLength": 0}, "EpochLength"),
        ({"EpochsToAverage": 4, "NumberOfSequences": 3}, "EpochsToAverage"),
        ({"BandPassHigh": "100Hz"}, "BandPassHigh.*half"),
        ({"BandPassLow": "20Hz", "BandPassHigh": "10Hz"}, "BandPassLow"),
        ({"BaselineWindow": "0ms -50ms"}, "BaselineWindow"),
        ({"EpochNoise": "1 1"}, "EpochNoise.*4 channels"),
        ({"SpatialFilterType": 1, "SpatialFilter": np.eye(3)}, "SpatialFilter.*3 x 3"),
        ({"SpatialFilterType": 2, "SpatialFilter": [["T7", 1, 1]]}, "SpatialFilter.*T7"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, message):
    with pytest.raises(ParameterError, match=f"^{message}"):
        prepared(**settings)


def test_a_filter_left_over_from_another_model_gives_a_warning(caplog):
    prepared(BandPassLow="1Hz", Classifier=[[1, 1, 1, 1], [1, "needs-p300kit", 1, 0]])
    assert not caplog.text
    prepared(BandPassLow="1Hz")
    assert "left over" in caplog.text
