"""The speller speaks inside BCI2000, also where BCPy2000 embeds Python."""

import pytest
from needs import need_program
from real_bci2000.session import PRESETS, wait_until


@pytest.mark.parametrize("host", ["native", "bcpy2000"])
def test_the_operators_log_says_what_was_spoken(bci2000, demo_files, host):
    need_program("espeak-ng")
    files = (PRESETS / "row-column-6x6.prm", demo_files / "model.prm")
    spelling = {"InterpretMode": 2, "DisplayResults": 1, "TextToSpell": "I ", "SpeakWords": 1}
    quick = {"NumberOfSequences": 2, "EpochsToAverage": 2, "SimulatedAmplitude": 40, "FlashSeed": 1}
    with bci2000("simulated", "native", host) as session:
        session.configure(*files, **spelling, **quick)
        assert "Speech:" not in session.log()
        session.run()
        wait_until(lambda: "Spoke: I" in session.log(), session.all_logs)
