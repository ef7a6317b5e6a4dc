"""The default model itself. These need the extra, and download the model once."""

import importlib.util
import json
import os

import numpy as np
import pytest
from typing_aids import gaussian_model, gaussian_pools, typist_for

from p300kit.bci2000_bridge import ParameterError
from p300kit.modules.language.neural import settings
from p300kit.modules.language.neural.search import Effort
from p300kit.offline import simulate
from p300kit.parameters import read_preset

pytestmark = pytest.mark.skipif(
    not importlib.util.find_spec("transformers"), reason="needs the extra p300kit[neural]"
)
# As in the worker: threads that spin crawl on a busy machine.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
LETTERS = " abcdefghijklmnopqrstuvwxyz"


@pytest.fixture(scope="module")
def parts():
    from p300kit.modules.language.neural.network import load

    yield load(settings.DEFAULT_MODEL)
    settings.stop_worker()


@pytest.fixture(scope="module")
def network(parts):
    from p300kit.modules.language.neural.network import Network

    return Network(*parts, LETTERS, "en")


def plainly(parts, tokens):
    """The next token's probabilities from one ordinary pass, with no cache or mask."""
    import torch

    with torch.inference_mode():
        return parts[1](torch.tensor([tokens])).logits[0, -1].softmax(-1).numpy()


def test_paths_in_one_sequence_do_not_see_each_other(parts, network):
    context = parts[0].encode("We went to the")
    network.begin(context)
    for paths in ([()], [(900,), (1200,)], [(1200, 30), (700,), (900, 288)]):
        for path, chances in zip(paths, network.predict(paths)):
            expected = plainly(parts, [*network.preamble, *context, *path])
            np.testing.assert_allclose(chances, expected, atol=1e-4)


def test_the_next_letter_is_that_of_all_splits_by_brute_force(parts, network):
    tokenizer, begun = parts[0], " wa"
    pieces = [tokenizer.decode([token]).lower() for token in range(len(tokenizer))]
    context, masses = network.preamble + tokenizer.encode("I would like some"), {}

    def follow(path, text, mass):
        for token, chance in enumerate(plainly(parts, context + path).tolist()):
            longer = text + pieces[token]
            if begun.startswith(longer) and mass * chance > 1e-7:
                follow([*path, token], longer, mass * chance)
            elif longer.startswith(begun) and longer != begun:
                masses[longer[3]] = masses.get(longer[3], 0) + mass * chance

    follow([], "", 1.0)
    table = network.answer("i would like some wa", Effort())
    for letter in "tflr":
        found = sum(share for text, share in table.items() if text.startswith(letter))
        assert found == pytest.approx(masses[letter] / sum(masses.values()), abs=0.01)


def test_an_answer_depends_on_the_text_alone(network):
    first = network.answer("see you ", Effort())
    network.answer("a much longer text with <|endoftext|> and \u4e0a in it", Effort())
    assert network.answer("see you ", Effort()) == first


def test_it_knows_more_than_the_last_two_words_and_works_offline(parts, monkeypatch):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    text = "I am thirsty so please bring me a big cold "
    assert "glass" not in " ".join(typist_for("fast-6x6", text=text).board.words)
    assert "glass" in " ".join(
        typist_for("fast-6x6", text=text, LanguageModel="neural").board.words
    )
    line = "ask Zbig for 2"
    arguments = gaussian_model(3), gaussian_pools(3), read_preset("fast-6x6"), [line]
    (run,) = simulate(*arguments, {"LanguageModel": "neural"}).runs
    assert run.text.lower().strip() == line.lower()


@pytest.fixture
def folder(parts, tmp_path):
    """A lab's folder with a tiny model of another architecture."""
    import transformers

    shape = {"n_layer": 1, "n_embd": 8, "n_head": 2, "bos_token_id": 0, "eos_token_id": 0}
    config = transformers.GPT2Config(vocab_size=len(parts[0]), **shape)
    transformers.GPT2LMHeadModel(config).save_pretrained(tmp_path)
    parts[0].save_pretrained(tmp_path)
    return tmp_path


def test_a_folder_is_loaded_and_its_code_is_not_run(folder):
    config = json.loads((folder / "config.json").read_text())
    config["auto_map"] = {"AutoModelForCausalLM": "own.Model"}
    (folder / "config.json").write_text(json.dumps(config))
    (folder / "own.py").write_text(f"open({str(folder / 'ran')!r}, 'w').close()")
    assert not typist_for("fast-6x6", LanguageModel="neural", NeuralModel=str(folder)).has_missed
    assert not (folder / "ran").exists()


def test_pickled_weights_are_refused(folder):
    import safetensors.torch
    import torch

    torch.save(
        safetensors.torch.load_file(folder / "model.safetensors"), folder / "pytorch_model.bin"
    )
    (folder / "model.safetensors").unlink()
    with pytest.raises(ParameterError, match=r"cannot load .*model\.safetensors"):
        typist_for("fast-6x6", LanguageModel="neural", NeuralModel=str(folder))
