"""LanguageModel best: the neural model where it loads, and never a refusal."""

import pytest
from typing_aids import typist_for

from p300kit.bci2000_bridge import ParameterError
from p300kit.modules.language.neural import settings


@pytest.mark.parametrize("is_installed", [False, True])
def test_without_the_neural_model_it_suggests_as_the_trigram_does(
    monkeypatch, caplog, is_installed
):
    def check():
        if not is_installed:
            raise ParameterError("no extra")

    monkeypatch.setattr(settings, "_check_installed", check)
    monkeypatch.setattr(settings, "_failed", set())
    chosen = {"text": "thank ", "NeuralModel": "no such model!"}
    for _ in range(2):
        best = typist_for("fast-6x6", LanguageModel="best", **chosen)
    assert best.board.words == typist_for("fast-6x6", **chosen).board.words
    assert best.has_missed  # so that a replay with the extra does without it too
    assert caplog.text.count("The trigram takes the neural model's place") == is_installed
