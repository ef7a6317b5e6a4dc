"""A fast preset's recording holds its suggestions and labels, and replays to the same decisions."""

import pytest

from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.modules.outputs.output import Output
from p300kit.offline import Dataset, Model
from p300kit.offline.evaluation.replay import Replay
from p300kit.parameters import read_preset


class Watcher(Output):
    """Notes the labels on the screen at each selection's first flash."""

    def __init__(self):
        self.screens, self.is_new = [], True

    def show(self, scene):
        if scene.lit and self.is_new:
            self.screens.append([item.text for item in scene.items])
            self.is_new = False

    def enter(self, entry):
        self.is_new = True


def spell(folder, demo_files, preset, blocks=8000, **settings):
    model, watcher = Model.read(demo_files / "model.prm"), Watcher()
    speller = Speller(outputs=[watcher])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset(preset), model.parameters)
        own = {"InterpretMode": 2, "TextToSpell": "thank you my friend", "CopyCorrection": 1}
        host.configure({**own, "SimulatedSeed": 3, "FlashSeed": 3, **settings})
        host.run(folder / "run.dat", max_blocks=blocks)
    return model, speller.summary, watcher.screens


def test_fault_9_labels_are_right_after_an_error_and_after_a_word(tmp_path, demo_files):
    _, summary, screens = spell(tmp_path, demo_files, "fast-6x6", StopConfidence=0.5)
    assert summary.text.strip() == "THANK YOU MY FRIEND"
    selections = Dataset.read(tmp_path / "run.dat").selections
    asked = [one.texts[one.target] for one in selections]
    assert "<BS>" in asked
    assert any(text.startswith("[") for text in asked)
    for one, decision, screen, text in zip(selections, summary.decisions, screens, asked):
        assert (one.labels == one.lit[:, one.target]).all()
        if len(screen) == 36:
            shown = [own.strip("[]").upper() for own in one.texts if own.startswith("[")]
            assert shown == [label.replace("\n", " ") for label in screen[5::6] if label]
            is_wrong = not "THANK YOU MY FRIEND".startswith(decision.before)
            assert (text == "<BS>") == is_wrong


@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        ("fast-6x6", {"StopConfidence": 0.7}),
        pytest.param(
            "fast-8x9",
            {"IdleDetection": 1, "InterpretMode": 1, "SimulatedText": "more tea please"},
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "particle-filter-6x6",
            {"StopConfidence": 0.6, "CopyCorrection": 0},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_replay_reproduces_the_decisions(tmp_path, demo_files, preset, settings):
    model, summary, _ = spell(tmp_path, demo_files, preset, 3000, **settings)
    decisions = Replay(model, tmp_path / "run.dat").decisions()
    assert len(summary.decisions) >= 4
    assert [one.replayed for one in decisions if one.replayed is not None] == [
        one.cell for one in summary.decisions
    ]
    assert decisions[-1].text == summary.text
    changed = Replay(model, tmp_path / "run.dat", {"StopConfidence": 0.05, "IdleDetection": 0})
    last = changed.decisions()[-1]
    assert last.recorded != last.replayed
