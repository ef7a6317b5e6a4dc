"""Our application, with a stock source and with the simulated participant."""

import subprocess
from pathlib import Path

import pytest
from real_bci2000.session import PATIENCE, PRESETS, environment, program, selections, wait_until

from p300kit.bci2000_bridge.files import read_text

# The generator adds an offset while StimulusType is 1, and the example's classifier finds it.
GENERATOR = {
    "NoiseAmplitude": "5muV",
    "NumberOfSequences": 1,
    "EpochsToAverage": 1,
    "PreRunDuration": 2,
    "PreSequenceDuration": 4,
    "PostSequenceDuration": 20,
    "StimulusDuration": 2,
    "ISIMinDuration": 1,
    "ISIMaxDuration": 1,
}


def stock_example():
    return Path(program("Operator")).parents[1] / "parms/examples/P3Speller_CopySpelling.prm"


@pytest.mark.parametrize("processing", ["stock", "ours"])
def test_copy_spelling_from_the_signal_generator(bci2000, route, processing):
    with bci2000("SignalGenerator", route if processing == "ours" else "stock", route) as session:
        session.configure(stock_example(), TextToSpell="HI5", **GENERATOR)
        assert selections(session.run()) == "HI5"
        assert session.quit() == 0


def test_free_spelling_is_written_back_and_outlives_the_operator(bci2000, route):
    def typed():
        return [read_text(path) for path in sorted(session.folder.glob("*/Typed*.txt"))]

    # The offset follows row 2 and column 3, which cross at I.
    attended = "StimulusCode==2||StimulusCode==9"
    with bci2000("SignalGenerator", route, route) as session:
        session.configure(stock_example(), InterpretMode=1, OffsetMultiplier=attended, **GENERATOR)
        session.start()
        wait_until(typed, session.all_logs)
        session.execute("Stop")
        session.finish()
        [first] = typed()
        assert set(first) == {"I"}
        assert session.get("TextResult") == first
        session.start()
        wait_until(lambda: len(typed()) == 2, session.all_logs)
        session.processes["Operator"].kill()
        for slot in ("SignalProcessing", "Application"):
            session.processes[slot].wait(PATIENCE)
    assert typed()[1].startswith(first + "I")
    assert session.recording().samples


@pytest.mark.parametrize("processing", ["stock", "ours"])
def test_calibrating_on_what_bci2000_wrote_and_spelling(calibrate_and_spell, route, processing):
    processing = route if processing == "ours" else "stock"
    assert calibrate_and_spell("row-column-6x6", "HELP", processing, route)[0] == "HELP"


def test_p300classifier_fits_a_recording_of_our_application(bci2000, route, tmp_path):
    model = tmp_path / "swlda.prm"
    files = [PRESETS / "row-column-6x6.prm", PRESETS / "mode-calibration.prm"]
    settings = {"SimulatedAmplitude": 10, "FlashSeed": 1, "PreSequenceDuration": 8}
    with bci2000("simulated", "stock", route) as session:
        session.configure(*files, TextToSpell="QUICK", SimulatedSeed=1, **settings)
        options = ["-TrainingDataFiles", session.run().path, "-ClassifierOutputFile", model]
        command = [program("P300Classifier"), *options]
        subprocess.run(command, env=environment(), cwd=tmp_path, timeout=PATIENCE, check=True)
        session.configure(model, DisplayResults=1, TextToSpell="HI", SimulatedSeed=2, **settings)
        assert selections(session.run()) == "HI"
