"""p300kit-source, held against SignalGenerator, and with stock modules behind it."""

import numpy as np
import pytest
from real_bci2000.session import PATIENCE, PRESETS, Refused, selections, wait_until
from real_bci2000.test_speller import GENERATOR, stock_example

from p300kit.bci2000_bridge import Recording

STOCK_CHAIN = {name: value for name, value in GENERATOR.items() if name != "NoiseAmplitude"}


def two_runs(bci2000, source):
    with bci2000(source, "stock", "stock") as session:
        (session.folder / "Test007").mkdir(exist_ok=True)
        (session.folder / "Test007/TestS007R02.dat").write_text("another run")
        example = [stock_example()]
        session.configure(*example, TextToSpell="HI", SubjectSession=7, **STOCK_CHAIN)
        runs = [session.run(), session.run()]
        assert (session.folder / "Test007/TestS007R02.dat").read_text() == "another run"
        return runs, session.get("SubjectRun"), session.log()


def test_it_records_as_the_signal_generator_does(bci2000):
    theirs, their_number, _ = two_runs(bci2000, "SignalGenerator")
    ours, our_number, log = two_runs(bci2000, "native")
    assert our_number == their_number
    assert "Warning: [SignalS" not in log
    for mine, stock in zip(ours, theirs):
        assert mine.path.parts[-2:] == stock.path.parts[-2:]
        assert mine.parameters.text("SubjectRun") == mine.path.stem[-2:]
        assert mine.samples == stock.samples
        for name in ("SubjectSession", "DataFile", "FileFormat", "TransmitChList"):
            assert mine.parameters.texts(name) == stock.parameters.texts(name)
        for name in ("Running", "Recording", "PhaseInSequence", "StimulusBegin"):
            assert np.array_equal(mine.state(name), stock.state(name)), name
        for name in ("StimulusCode", "StimulusCodeRes", "SelectedTarget"):  # drawn at random
            assert np.array_equal(mine.state(name) > 0, stock.state(name) > 0), name
        for run in mine, stock:  # a block is stamped before it is shown, and stored with the last
            source, shown = (run.state(name).astype(int) for name in ("SourceTime", "StimulusTime"))
            size = run.parameters.block_size
            assert ((shown[size:] - source[:-size]) % 2**16 < 5000).all()
            assert ((source[size:] - shown[size:] + 1) % 2**16 < 5000).all()


def test_stock_modules_calibrate_and_spell_from_some_of_its_channels(bci2000, calibrate):
    files = [PRESETS / "row-column-6x6.prm", PRESETS / "mode-calibration.prm"]
    common = {"SimulatedAmplitude": 14, "PreSequenceDuration": 8, "PostSequenceDuration": 32}
    common.update(NumberOfSequences=6, EpochsToAverage=6, SingleEpochMode=0)
    with bci2000("native", "stock", "stock") as session:
        session.configure(*files, TextToSpell="QUICK", SimulatedSeed=1, **common)
        model = calibrate(session.run().path, "--channels", "PO8", "Pz", "Cz", "--no-report")
        session.configure(model, DisplayResults=1, TextToSpell="HI", SimulatedSeed=2, **common)
        spelling = session.run()
        assert len(spelling.channels) == 8
        assert len(spelling.parameters.texts("TransmitChList")) == 3
        assert selections(spelling) == "HI"


def test_the_operator_corrects_a_setting_spoils_an_electrode_and_stops(bci2000):
    with bci2000("native", "native", "native") as session:
        with pytest.raises(Refused, match="SimulatedBadChannel: 'T9' is none of 'Fz"):
            session.configure(PRESETS / "row-column-6x6.prm", SimulatedBadChannel="T9")
        settings = {"SimulatedBadChannel": "", "SimulatedFault": "flat", "VisualizeSource": 1}
        session.configure(PRESETS / "mode-calibration.prm", SourceSpeed=4, **settings)
        for _ in range(2):
            session.start()
            wait_until(lambda: session.execute("Get system state") == "Running")
            wait_until(lambda: session.recording().samples > 256)
            session.execute("Set state SimulatedBad 4")
            wait_until(lambda: session.recording().state("SimulatedBad").sum() > 4 * 256)
            session.execute("Stop")
            run = Recording(session.finish().path)
            is_bad = run.state("SimulatedBad") == 4
            assert not is_bad[:256].any()
            assert np.array_equal(run.signal()[3] == 0, is_bad)
            # However slow the computer, no block can come before its time.
            stamps = run.state("SourceTime")[::8].astype(int)
            assert (np.diff(stamps) % 2**16).sum() > 0.8 * 1000 * run.samples / 256 / 4
        assert "Warning" not in session.log().replace("Warning: [SignalProcessing]", "")
        assert session.execute("Get visproperty SRCD.ValueUnit") == "1muV"
        session.processes["Operator"].kill()
        assert session.processes["SignalSource"].wait(PATIENCE) == 0
