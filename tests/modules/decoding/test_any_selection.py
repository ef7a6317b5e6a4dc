"""Whatever is selected, in whatever order, every decoder keeps a proper belief."""

import numpy as np
import pytest
from typing_aids import insist_on, typist_for

from p300kit.modules.decoding.evidence import Result
from p300kit.modules.paradigms.paradigm import Flash


@pytest.mark.parametrize("decoder", ["bayes", "particle-filter"])
@pytest.mark.parametrize(
    "preset",
    ["fast-6x6", pytest.param("fast-8x9", marks=pytest.mark.slow), "keyboard-16", "region-6x6"],
)
def test_random_selections(preset, decoder):
    typist = typist_for(preset, text="Öld İ 4 ", Decoder=decoder, Particles=300)
    chance = np.random.RandomState(0)
    for _ in range(150):
        choices = typist.view.choices
        for _ in range(chance.randint(1, 40)):
            cells = choices[chance.randint(len(choices))]
            typist.add(Result(Flash(1, cells), chance.normal(1, 1 + 30 * (chance.rand() < 0.1)), 0))
        belief = typist.judge.belief()
        assert belief.min() >= 0
        assert belief.sum() == pytest.approx(1)
        typist.conclude(chance.randint(len(choices)) if chance.rand() < 0.7 else None)
        typist.board.paused, typist.board.wakings = False, 0
    assert len(typist.decisions) > 30


def test_capitals_whose_small_letter_depends_on_its_place(tmp_path):
    (tmp_path / "greek.tsv").write_text("σος\t5\n", encoding="utf-8")
    cells = [[enter, enter] for enter in ("Σ", "Ο", "İ", " ", "<BS>", "<WORD1>")]
    shape = {"TargetDefinitions": cells, "NumMatrixRows": [2], "NumMatrixColumns": [3]}
    typist = typist_for(
        "fast-6x6", AutoCapitals=0, LexiconFile=str(tmp_path / "greek.tsv"), **shape
    )
    for label in ("İ", " ", "Σ", "ΣΟΣ"):
        insist_on(typist, label)
    assert typist.board.text == "İ ΣΟΣ "
