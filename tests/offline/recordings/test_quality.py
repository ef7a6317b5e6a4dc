"""The judge of signal quality on recordings, and what calibration and the commands say of it."""

import json

import numpy as np
import pytest
from spelling_runs import NAMES, command, setting, write_run

from p300kit.modules.quality import SignalWatch
from p300kit.offline import calibrate
from p300kit.offline.recordings.dataset import Dataset
from p300kit.offline.recordings.quality import (
    channel_quality,
    measure_baseline,
    recording_quality,
    signal_quality,
)

ALL = range(8)


def noisy(signal):
    signal[3] += 300 * np.random.default_rng(0).standard_normal(signal.shape[1])
    return signal


def railed(signal):
    signal[3] = np.clip(signal[3] * 50, -200, 200)
    return signal


def humming(signal):
    return signal + 1000 * np.sin(2 * np.pi * 60 * np.arange(signal.shape[1]) / 128)


def gappy(signal):
    return signal * (np.arange(signal.shape[1]) % 1000 > 190)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quality")
    calibrate(write_run(folder / "r.dat")).model.write(folder / "m.prm")
    return folder / "m.prm"


def test_the_baseline_is_the_covariance_without_artefacts(tmp_path):
    def spoil(signal):
        signal[0, 1000:1400] *= 100
        signal[5, 3000] = np.nan
        return gappy(signal + np.arange(signal.shape[1]) * 0.5)

    run = write_run(tmp_path / "r.dat", "BRAINSTORM", amplitude=0.0, change=spoil)
    # The line takes two of a stretch's 13 or so independent values.
    found = measure_baseline(Dataset.read(run), ALL).covariance
    sizes = np.sqrt(np.diag(found))
    assert sizes == pytest.approx(10 * np.sqrt(11 / 13), rel=0.12)
    assert found / np.outer(sizes, sizes) == pytest.approx(0.64 * np.eye(8) + 0.36, abs=0.12)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (noisy, "Channel Pz is noisy"),
        (railed, "Channel Pz is railed"),
        (setting(3, 0), "Channel Pz is flat"),
        (humming, "mains hum at 60 Hz"),
        (gappy, "lost data"),
        (lambda signal: signal * 30, "SourceChGain"),
    ],
)
def test_evaluate_doctor_and_the_report_name_the_cause(model, tmp_path, change, words, undrawn):
    run, page = write_run(tmp_path / "r.dat", "HI", 1, change=change), tmp_path / "r.html"
    outcome = command("evaluate", model, run, "--json", "--report", page)
    (warning,) = outcome.json["warnings"]
    assert words in warning
    assert f"warning: {warning}" in outcome.err
    last = json.loads(command("doctor", model, run, "--json").out)["findings"][-1]
    assert (last["level"], words in last["message"]) == ("problem", True)
    in_report = f"Pz ({words.split()[-1]})" if "Pz" in words else words
    assert in_report in page.read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_report_draws_a_run_with_all_these_faults(model, tmp_path):
    def spoil(signal):
        return 30 * gappy(setting(0, 0)(railed(humming(signal))))

    run, page = write_run(tmp_path / "r.dat", "HI", 1, change=spoil), tmp_path / "r.html"
    assert command("evaluate", model, run, "--json", "--report", page).json["warnings"]
    text = page.read_text(encoding="utf-8")
    assert "This cannot be shown" not in text
    assert text.count("<img") >= 6


def test_a_clean_run_gets_no_warning(model, tmp_path):
    outcome = command("evaluate", model, write_run(tmp_path / "r.dat", "HI", 1), "--json")
    assert (outcome.json["warnings"], outcome.err) == ([], "")


def test_doctor_judges_a_recording_without_flashes_or_a_model(tmp_path):
    run = write_run(tmp_path / "r.dat", "A", change=noisy, without=["StimulusCode"])
    assert "Channel Pz is noisy" in command("doctor", run).out


@pytest.mark.parametrize(("change", "words"), [(humming, "hum at 60 Hz"), (gappy, "lost data")])
def test_calibration_names_what_all_share_and_blames_no_electrode(tmp_path, change, words):
    result = calibrate(write_run(tmp_path / "r.dat", change=change))
    assert (result.verdict.status, result.dropped_channels) == ("check-electrodes", ())
    assert words in result.verdict.message
    assert "electrodes" not in result.verdict.message


def test_calibration_leaves_out_what_is_no_eeg(tmp_path):
    def extend(signal):
        count = np.arange(signal.shape[1])
        quiet = 0.2 * np.random.default_rng(0).standard_normal((9, len(count)))
        return np.vstack([signal, quiet, count % 256, 50 * (count % 300 < 8)])

    plain = Dataset.read(write_run(tmp_path / "plain.dat"))
    wide = extend(plain.runs[0].recording.signal())
    names = [*NAMES, *(f"AUX{n}" for n in range(11))]
    result = calibrate(write_run(tmp_path / "r.dat", names=names, change=lambda _: wide))
    assert [one.fault for one in result.quality] == [""] * 8 + ["unconnected"] * 9 + ["not EEG"] * 2
    assert (result.verdict.status, result.dropped_channels) == ("good", tuple(names[8:]))
    assert "AUX10 (not EEG)" in result.verdict.message
    assert result.validation.auc == pytest.approx(calibrate(plain).validation.auc)


def test_runs_of_different_gains_are_not_pooled_in_silence(tmp_path):
    loud = write_run(tmp_path / "b.dat", seed=1, change=lambda signal: signal * 30)
    (said,) = signal_quality(Dataset.read([write_run(tmp_path / "a.dat"), loud]), ALL).warnings
    assert all(word in said for word in ("b.dat", "times larger", "a.dat", "SourceChGain"))


def test_a_fault_in_one_run_of_several_is_named(tmp_path):
    runs = [write_run(tmp_path / f"{n}.dat", "AB", n, change=None if n else noisy) for n in ALL]
    faults = [one.fault for one in channel_quality(Dataset.read(runs), [2, 3, 4])]
    assert faults == ["", "noisy", ""]


@pytest.mark.parametrize(
    ("training", "other"),
    [
        ("guger/s8-train", "guger/s8-test"),
        ("sevenkeys/C-train", "sevenkeys/C-test"),
        ("sevenkeys/B-train", "sevenkeys/B-later"),
        ("competition2/AAS010R01", "competition2/AAS010R02"),
    ],
)
def test_clean_real_runs_raise_no_alarm(data, training, other):
    first, second = (Dataset.read(data / "eeg" / f"{name}.dat") for name in (training, other))
    channels, recording = range(len(first.channels)), second.runs[0].recording
    for baseline in (measure_baseline(first, channels), None):
        watch = SignalWatch(second.channels, second.sampling_rate, baseline)
        assert watch.push(recording.signal().T) == []
        assert recording_quality(recording, channels, baseline).warnings == []
