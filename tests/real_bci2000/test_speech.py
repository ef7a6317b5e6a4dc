"""The speller speaks inside BCI2000, also where BCPy2000 embeds Python."""

import pytest
from needs import need_program
from real_bci2000.session import PRESETS, wait_until


@pytest.mark.parametrize("host", ["native", "bcpy2000"])
def test_the_operators_log_says_what_was_spoken(bci2000, calibrate, host):
    need_program("espeak-ng")
    common = {"SimulatedAmplitude": 10, "FlashSeed": 1}
    with bci2000("simulated", "native", host) as session:
        files = (PRESETS / "row-column-6x6.prm", PRESETS / "mode-calibration.prm")
        session.configure(*files, TextToSpell="QUICK", **common)
        model = calibrate(session.run().path)
        session.configure(model, TextToSpell="GO ON", DisplayResults=1, SpeakWords=1, **common)
        session.run()
        wait_until(lambda: "Spoke: GO" in session.log(), session.all_logs)
        assert "Speech:" not in session.log()
