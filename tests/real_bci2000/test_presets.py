"""Every preset calibrates and spells inside BCI2000, with the simulated participant."""

import pytest
from real_bci2000.session import PRESETS

from p300kit.offline import Model
from p300kit.offline.evaluation.replay import Replay
from p300kit.offline.simulation.clock import suitable_clock
from p300kit.parameters import preset_names, read_preset


@pytest.mark.parametrize("preset", preset_names())
def test_with_stock_processing(calibrate_and_spell, preset):
    text = "上左" if "four" in preset else "qz" if "12x7" in preset or "key" in preset else "QZ"
    text = "BR" if "particle" in preset else text  # which types only the starts of words
    clock = suitable_clock(read_preset(preset), 0.07)
    if preset.startswith("fast"):  # at 0.95, a Z after Q may rightly be taken for a backspace
        clock["StopConfidence"] = 0.9999
    typed, _ = calibrate_and_spell(preset, text, "stock", SimulatedAmplitude=15, **clock)
    assert typed.strip() == text


@pytest.mark.parametrize("preset", ["checkerboard-8x9", "combinatorial-9", "fast-6x6"])
def test_with_our_processing(calibrate_and_spell, route, preset):
    """The last has nested menus, which BCPy2000 itself cannot pass on."""
    assert calibrate_and_spell(preset, "QZJX", route, route)[0] == "QZJX"


@pytest.mark.parametrize("processing", ["stock", "native"])
def test_a_fast_preset_types_a_sentence_that_replays(bci2000, calibrate, processing):
    sentence = "WE LEAVE AT 4 WITH THE CHILDREN "
    common = {"SimulatedAmplitude": 10, "FlashSeed": 1, "PreSequenceDuration": 8}
    with bci2000("simulated", processing, "native") as session:
        files = (PRESETS / "fast-6x6.prm", PRESETS / "mode-calibration.prm")
        session.configure(*files, TextToSpell="QUICKBROWN", SimulatedSeed=1, **common)
        model = calibrate(session.run().path)
        spelling = {"TextToSpell": sentence.strip(), "DisplayResults": 1, "CopyCorrection": 1}
        session.configure(model, SimulatedSeed=2, **common, **spelling)
        recording = session.run()
        assert f"Text: '{sentence}'" in session.log()
    decisions = Replay(Model.read(model), recording.path).decisions()
    assert all(one.recorded == one.replayed for one in decisions)
    assert decisions[-1].text == sentence
    assert len(decisions) < len(sentence)
