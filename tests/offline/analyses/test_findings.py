"""Each analysis finds what the simulated participant plants, and nothing in pure noise."""

import pytest
from spelling_runs import NAMES, simulate_run, write_run

from p300kit.bci2000_bridge.errors import P300KitError
from p300kit.offline import Dataset
from p300kit.offline.analyses import (
    band_power_ratios,
    informative_features,
    latency_tests,
    response_peaks,
)
from p300kit.offline.recordings.channel_lists import MONTAGES

ANALYSES = {
    "fong": lambda runs: informative_features(runs, (50, 100)),
    "pan": band_power_ratios,
    "frye": response_peaks,
    "chandravadia": latency_tests,
}
PARIETAL = ("Pz", "P3", "P4", "Cz")


def column(analysis, table, key, value):
    return {row[key]: row[value] for row in analysis.tables[table].records()}


@pytest.mark.parametrize("name", ANALYSES)
def test_nothing_is_found_in_pure_noise(noise, name):
    analysis = ANALYSES[name](noise)
    assert not analysis.found
    for table in analysis.tables.values():
        assert not any(row.get("significant") or row.get("q", 1) < 0.05 for row in table.records())


def test_fong_finds_the_electrodes_and_times(planted):
    analysis = informative_features(planted, (50, 100, 5000))
    assert analysis.found
    assert "Cross-validated by run, in 2 folds." in analysis.notes
    t_map = analysis.tables["t-map"].records()
    highest, lowest = (pick(t_map, key=lambda row: row["t"]) for pick in (max, min))
    assert highest["channel"] in PARIETAL
    assert highest["time_ms"] == pytest.approx(330, abs=30)
    assert lowest["channel"] in ("PO7", "PO8")
    assert lowest["time_ms"] == pytest.approx(200, abs=20)
    electrodes = column(analysis, "electrodes", "channel", "share_percent")
    intervals = column(analysis, "intervals", "interval", "share_percent")
    assert [sum(electrodes.values()), sum(intervals.values())] == pytest.approx([100, 100])
    assert max(electrodes, key=electrodes.get) in (*PARIETAL, "PO7", "PO8")
    assert intervals["125 to 250 ms"] + intervals["250 to 375 ms"] > 75
    by_interval = column(analysis, "by-interval", "interval", "auc")
    assert min(by_interval["125 to 250 ms"], by_interval["250 to 375 ms"]) > 0.7
    assert by_interval["0 to 125 ms"] < 0.62
    by_count = column(analysis, "by-features", "features", "n10")
    assert list(by_count) == [50, 100, 512]
    assert by_count[50] == 1


def test_fong_compares_the_papers_montages(tmp_path):
    cap = {"SourceCh": 32, "ChannelNames": list(MONTAGES["fong"]), "SimulatedAmplitude": 14}
    simulate_run(tmp_path / "cap.dat", TextToSpell="BRAINS", **cap)
    analysis = informative_features(tmp_path / "cap.dat", [50])
    areas = {
        key[:2]: area for key, area in column(analysis, "by-montage", "montage", "auc").items()
    }
    assert list(areas) == [f"M{number}" for number in range(1, 9)]
    assert min(areas["M3"], areas["M7"]) > max(areas["M1"], areas["M5"]) + 0.1
    assert any("one run" in note for note in analysis.notes)


def test_fong_takes_a_labs_montages(planted):
    analysis = informative_features(planted, [50], [["Fz"], ["pz", "po7"]])
    areas = column(analysis, "by-montage", "montage", "auc")
    assert areas["Pz PO7"] > areas["Fz"] + 0.15
    with pytest.raises(P300KitError, match="Fz is not among the channels analysed"):
        informative_features(planted, [50], [["Fz"]], channels=["Pz", "Cz"])


def test_pan_finds_the_electrodes_and_grows_with_repeats(planted):
    analysis = band_power_ratios(planted, repeats=(5, 1, 2, 40))
    assert analysis.found
    means = column(analysis, "repeats", "repeats", "mean_fisher_ratio")
    assert list(means) == [1, 2, 5]
    assert means[1] < means[2] < means[5]
    assert "There are too few sequences for 40 repeats." in analysis.notes
    rows = {row["channel"]: row for row in analysis.tables["channels"].records()}
    assert column(analysis, "repeats", "repeats", "best_channel")[5] in PARIETAL
    assert rows["Pz"]["significant"]
    assert rows["Pz"]["fisher_ratio"] > 5 * rows["Fz"]["fisher_ratio"]
    assert not band_power_ratios(planted, (35, 45)).found


def test_frye_finds_the_peaks(planted):
    windows = [("positive", 0.25, 0.45), ("negative", 0.15, 0.25), ("positive", 0.24, 0.27)]
    rows = response_peaks(planted, windows).tables["peaks"].records()
    peaks = {(row["channel"], row["from_ms"]): row for row in rows}
    assert peaks["Pz", 250]["latency_ms"] == pytest.approx(330, abs=25)
    # Jitter, and targets that follow each other closely, take from the 14 uV that were planted.
    assert 8 < peaks["Pz", 250]["amplitude_uv"] - peaks["Pz", 250]["non_target_uv"] < 14
    assert peaks["Fz", 250]["amplitude_uv"] < peaks["Pz", 250]["amplitude_uv"] / 2
    for channel in ("PO7", "PO8"):
        assert peaks[channel, 150]["latency_ms"] == pytest.approx(200, abs=15)
        assert peaks[channel, 150]["significant"]
    assert not peaks["Fz", 150]["significant"]
    assert (peaks["Pz", 240]["at_edge"], peaks["Pz", 250]["at_edge"]) == (True, False)


def test_frye_follows_the_latency(tmp_path):
    slow = {"SimulatedLatency": "450ms", "SimulatedNoise": 1, "SimulatedBlinks": 0}
    simulate_run(tmp_path / "slow.dat", TextToSpell="ABC", **slow)
    analysis = response_peaks(tmp_path / "slow.dat", [("positive", 0.2, 0.7)], channels="Pz")
    assert column(analysis, "peaks", "channel", "latency_ms") == {"Pz": pytest.approx(450, abs=12)}


def test_chandravadia_finds_the_stretches(planted):
    analysis = latency_tests(planted)
    rows = analysis.tables["stretches"].records()

    def signs(time):
        found = [row for row in rows if row["from_ms"] <= time <= row["to_ms"]]
        return {row["channel"]: row["difference_uv"] > 0 for row in found}

    assert all(signs(330)[channel] for channel in PARIETAL)
    assert (signs(200)["PO7"], signs(200)["PO8"]) == (False, False)
    assert "Fz" not in signs(200)
    assert signs(40) == {}


def test_chandravadia_says_when_pairs_are_too_few(planted):
    assert "Over 10 pairs" in latency_tests(planted, "selection").finding
    by_run = latency_tests(planted, "run")
    assert not by_run.found
    assert "With 2 pairs no p-value can be under 0.5" in by_run.notes[-1]
    with pytest.raises(P300KitError, match="1 usable subject"):
        latency_tests(planted, "subject")


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["region-6x6", "checkerboard-6x6"])
def test_other_paradigms(tmp_path, preset):
    simulate_run(tmp_path / "run.dat", preset, TextToSpell="BRAIN", SimulatedAmplitude=16)
    dataset = Dataset.read(tmp_path / "run.dat")
    assert [name for name, analyse in ANALYSES.items() if not analyse(dataset).found] == []


def test_a_transient_and_dead_channels_hide_nothing(tmp_path):
    def spoil(signal):
        signal[:, :300] += 25_000
        signal[0], signal[1] = float("nan"), 0
        signal[2, 2000:2010] = float("inf")
        return signal

    dataset = Dataset.read(write_run(tmp_path / "run.dat", change=spoil))
    for analyse in ANALYSES.values():
        analysis = analyse(dataset)
        assert analysis.found
        assert {"Dropped channel Fz: not numbers.", "Dropped channel Cz: flat."} < {*analysis.notes}
    peaks = response_peaks(dataset, [("positive", 0.2, 0.5)])
    sizes = column(peaks, "peaks", "channel", "amplitude_uv")
    assert tuple(sizes) == NAMES[2:]
    assert sizes["PO8"] == pytest.approx(15, abs=5)


@pytest.mark.parametrize(
    ("analyse", "arguments", "message"),
    [
        (response_peaks, ([],), "No window"),
        (response_peaks, ([("positive", 0.3011, 0.3012)],), "holds no sample"),
        (band_power_ratios, ((1, 200),), "ascend within 0 to 128"),
        (band_power_ratios, ((2, 3),), "Widen it"),
        (band_power_ratios, ((1, 12), [99]), "too few sequences"),
        (latency_tests, ("flash",), "must be one of sequence"),
        (informative_features, ([0],), "1 or more"),
    ],
)
def test_impossible_settings_are_refused(planted, analyse, arguments, message):
    with pytest.raises(P300KitError, match=message):
        analyse(planted, *arguments)


def test_a_dataset_without_labels_is_refused(tmp_path):
    dataset = Dataset.read(write_run(tmp_path / "free.dat", "AB", labels="none"))
    with pytest.raises(P300KitError, match=r"free\.dat: has selections without a target"):
        response_peaks(dataset)
