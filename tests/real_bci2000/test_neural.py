"""The neural model spells inside BCI2000."""

import pytest
from real_bci2000.session import PRESETS

from p300kit.offline import Model
from p300kit.offline.evaluation.replay import Replay

pytest.importorskip("transformers", reason="needs the extra p300kit[neural]")


def test_it_types_a_sentence_that_replays(bci2000, calibrate):
    sentence = "bring me some water "
    common = {"SimulatedAmplitude": 10, "FlashSeed": 1}
    with bci2000("simulated", "native", "native") as session:
        files = (PRESETS / "fast-6x6.prm", PRESETS / "mode-calibration.prm")
        session.configure(*files, TextToSpell="QUICKBROWN", PreSequenceDuration=8, **common)
        model = calibrate(session.run().path)
        spelling = {"TextToSpell": sentence.strip(), "DisplayResults": 1, "CopyCorrection": 1}
        # The session is unpaced, so only a long pause gives the model a moment of real time.
        neural = {"LanguageModel": "neural", "PreSequenceDuration": "15s"}
        session.configure(model, SimulatedSeed=2, **common, **spelling, **neural)
        recording = session.run()
        assert f"text: '{sentence}'" in session.log().lower()
    flashing = recording.state("StimulusBegin") > 0
    assert not recording.state("NeuralMissed")[flashing].all()
    decisions = Replay(Model.read(model), recording.path).decisions()
    assert all(one.recorded == one.replayed for one in decisions)
    assert decisions[-1].text.lower() == sentence
