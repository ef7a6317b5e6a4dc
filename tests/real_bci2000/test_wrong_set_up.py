"""Ordinary slips inside real BCI2000: each is mended or named."""

import re

import pytest
from real_bci2000.session import PRESETS, Refused, our_warnings

from p300kit.offline import Recipe
from p300kit.offline import calibrate as fit

PRESET = PRESETS / "row-column-6x6.prm"
NAMES = ["Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8"]
QUICK = {"SimulatedAmplitude": 20, "PreSequenceDuration": 8, "PostSequenceDuration": 32}


def test_p300classifiers_file_inherits_nothing_from_our_model(bci2000, route, data, tmp_path):
    folder, ours = data / "eeg" / "tutorial", tmp_path / "ours.prm"
    fit(folder / "eeg3_1.dat", Recipe.of(online_filter=True)).model.write(ours)
    playback = {"PreRunDuration": 130, "DisplayResults": 1, "NumberOfSequences": 15}
    with bci2000(folder / "eeg3_2.dat", route, "stock") as session:
        stock = data / "reference" / "eeg3_1_default.prm"
        session.configure(ours, stock, EpochsToAverage=3, **playback)
        session.run()
    assert "scored as stock BCI2000 would" in session.log()
    assert "".join(re.findall(r"Selected command: (.)", session.stock_speller_log())) == "6MK?"


@pytest.mark.parametrize("ours", ["processing", "speller"])
def test_a_set_up_unlike_the_calibrations_is_named(bci2000, route, calibrate, data, ours):
    modules = (route, "stock") if ours == "processing" else ("stock", route)
    with bci2000("simulated", *modules) as session:

        def said(*files, **settings):
            since = len(session.log())
            session.configure(*files, **{"DisplayResults": 1, **QUICK, **settings})
            return session.log()[since:]

        few = {"NumberOfSequences": 4, "EpochsToAverage": 4, "OnsetExpression": "StimulusCode>0"}
        said(PRESET, PRESETS / "mode-calibration.prm", TextToSpell="QUICK", DisplayResults=0, **few)
        model = calibrate(session.run().path, "--no-report")
        said(OnsetExpression="StimulusBegin>0")
        assert not our_warnings(said(model))
        assert session.get("OnsetExpression") == "StimulusCode>0"

        changed = said(PRESET, SubjectName="Ben", SourceChGain=[2] * 8, StimulusDuration=3)
        for name in ("SubjectName is", "SourceChGain differs", "StimulusDuration is"):
            assert name in changed
        assert "NumberOfSequences is 10, but the model set" in changed
        with pytest.raises(Refused, match="the model needs Fz Cz"):
            said(model, ChannelNames=NAMES[::-1])
        with pytest.raises(Refused, match="fitted at 256 Hz, but SamplingRate is 512"):
            said(model, SamplingRate="512Hz")
        if ours == "speller":
            with pytest.raises(Refused, match="belongs to an earlier model"):
                said(model, data / "reference" / "eeg3_1_default.prm", Decoder="bayes")
