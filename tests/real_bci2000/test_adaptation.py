"""A changed delay inside real BCI2000, with our speller and with the stock one."""

import re

import pytest
from real_bci2000.session import PRESETS, selections
from spelling_runs import command

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording
from p300kit.offline import calibrate as fit

COMMON = {"SimulatedAmplitude": 14, "PreSequenceDuration": 16, "PostSequenceDuration": 48}
COUNTS = {"NumberOfSequences": 8, "EpochsToAverage": 8}


def late_copy(source, path, samples):
    recording = Recording(source)
    header = Parameters(recording.parameters.values())
    header.set("SourceChGain", [1] * 8)
    header.set("SourceChOffset", [0] * 8)
    signal = recording.signal()
    signal[:, samples:] = signal[:, :-samples].copy()
    with DatWriter(path, header, list(recording.states.values())) as writer:
        writer.write(signal, recording.read_states(recording.states))
    return path


@pytest.mark.parametrize("adapts", [0, 1])
def test_the_stock_speller_recovers_on_real_eeg(bci2000, route, data, tmp_path, adapts):
    fit(data / "eeg/tutorial/eeg3_1.dat").model.write(tmp_path / "model.prm")
    late = late_copy(data / "eeg/tutorial/eeg3_2.dat", tmp_path / "late.dat", 20)
    playback = {"PreRunDuration": 130, "DisplayResults": 1, "NumberOfSequences": 15}
    with bci2000(late, route, "stock") as session:
        session.configure(tmp_path / "model.prm", EpochsToAverage=15, Adaptation=adapts, **playback)
        session.run()
    spelled = "".join(re.findall(r"Selected command: (.)", session.stock_speller_log()))
    assert (spelled[1:] == "MK?") == ("ms later" in session.log()) == bool(adapts)


def test_our_speller_recovers_and_the_next_run_goes_on(bci2000, route, calibrate):
    preset = PRESETS / "fast-6x6.prm"
    with bci2000("simulated", route, route) as session:
        modes = (preset, PRESETS / "mode-calibration.prm")
        session.configure(*modes, TextToSpell="QUICKBROWN", SimulatedSeed=1, FlashSeed=1, **COMMON)
        model = calibrate(session.run().path, "--no-report")
        settings = {"DisplayResults": 1, "CopyCorrection": 1, "SimulatedDelay": "100ms"}
        session.configure(model, TextToSpell="JUMP", SimulatedSeed=2, **settings)
        first = session.run()
        assert "ms later" in session.log()
        session.configure(TextToSpell="QZX", SimulatedSeed=3)
        second = session.run()
    assert selections(second) == "QZX"
    assert len(list(session.folder.glob("*/Adapted*.prm"))) == 2
    for run, text in ((first, "JUMP"), (second, "QZX")):
        replayed = command("replay", model, run.path, "--json").json
        assert (replayed["same"], replayed["text"].strip()) == (True, text)


@pytest.mark.parametrize("application", ["stock", "ours"])
def test_spelling_starts_with_no_model(bci2000, route, application):
    with bci2000("simulated", route, route if application == "ours" else "stock") as session:
        files = [PRESETS / f"{name}.prm" for name in ("row-column-6x6", "mode-self-calibrating")]
        settings = {"InterpretMode": 2, "DisplayResults": 1, "SimulatedSeed": 1, **COMMON, **COUNTS}
        session.configure(*files, TextToSpell="JUMPFOX", **settings)
        assert selections(session.run())[3:] == "PFOX"
    assert "has found the response" in session.log()
    typed = [path.read_text() for path in session.folder.glob("*/Typed*.txt")]
    assert typed == ["JUMPFOX"] * (application == "ours")
