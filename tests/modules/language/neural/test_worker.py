"""The speller beside a worker that answers, is late, hangs or dies. None needs the extra."""

import sys

import numpy as np
import pytest
from spelling_runs import simulate_run
from typing_aids import gaussian_model, gaussian_pools, insist_on, typist_for

from p300kit.bci2000_bridge import ParameterError, Recording
from p300kit.modules.decoding.intentions import Intentions
from p300kit.modules.language.neural import mixture, settings
from p300kit.modules.language.neural.client import Client
from p300kit.modules.language.neural.mixture import Adviser
from p300kit.offline import calibrate, simulate
from p300kit.offline.evaluation.replay import Replay
from p300kit.parameters import read_preset

GOAL = "purple tigers juggle quietly "
# It expects the next word of GOAL. The model's name says what it does at the second text.
WORKER = f"""
import json, sys, time
name = json.loads(input())[0]
print('[false, "no such model"]' if name == "refuses" else "null", flush=True)
for number, line in enumerate(sys.stdin):
    if number and name == "dies":
        sys.exit(1)
    if number and name == "hangs":
        time.sleep(600)
    text, goal = json.loads(line), {GOAL!r}
    word = goal[len(text):].split(" ")[0] + " "
    print(json.dumps({{word: 1}} if goal.startswith(text) else {{}}), flush=True)
"""
NEURAL = {"LanguageModel": "neural", "NeuralModel": "answers"}
BLOCKS = {"PreSequenceDuration": 20, "PostSequenceDuration": 1}


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setattr(settings, "worker_command", lambda: [sys.executable, "-c", WORKER])
    monkeypatch.setattr(settings, "_check_installed", lambda: None)
    yield
    settings.stop_worker()


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("neural") / "r.dat"
    short = {"NumberOfSequences": 3, "EpochsToAverage": 3}
    simulate_run(path, TextToSpell="QUICKBROWN", SimulatedAmplitude=12, **short)
    return calibrate(path).model


def spell(path, model, **changes):
    own = {"TextToSpell": GOAL.strip(), "CopyCorrection": 1, "SimulatedAmplitude": 12}
    return simulate_run(path, "fast-6x6", model, **{**own, **NEURAL, **BLOCKS, **changes})


def delay_answers(patch, delays):
    """Let the answer to each text in turn take so many blocks, whatever the real time."""
    ask, take, delays, left = Adviser.ask, Adviser.take, iter(delays), [0]

    def asking(self, text):
        ask(self, text)
        left[0] = next(delays, 0)

    def is_ready(self):
        left[0] -= 1
        return left[0] < 0

    def taking(self, wait):
        return take(self, True) if wait or left[0] <= 0 else bool(self.decline())

    patch.setattr(Adviser, "ask", asking)
    patch.setattr(Adviser, "is_ready", property(is_ready))
    patch.setattr(Adviser, "take", taking)


def pauses(path):
    """For each selection: its pause in blocks, the part left after the cue, and NeuralMissed."""
    recording = Recording(path)
    samples, values = recording.changes(["PhaseInSequence"])
    blocks, phases = samples // recording.parameters.block_size, values[:, 0]
    starts = np.flatnonzero(phases == 2)
    missed = recording.states_at(["NeuralMissed"], samples[starts])["NeuralMissed"]
    ended = recording.changes(["SelectedTarget"])
    selected = ended[0][ended[1][:, 0] > 0] // recording.parameters.block_size
    whole = blocks[starts[1:]] - selected[: len(starts) - 1]
    return whole.tolist(), (blocks[starts] - blocks[starts - 1])[1:].tolist(), missed.tolist()


def assert_replays(model, path, summary):
    decisions = Replay(model, path).decisions()
    assert [one.replayed for one in decisions] == [one.cell for one in summary.decisions]
    assert decisions[-1].text.lower() == GOAL


def test_no_flash_waits_for_a_late_answer_and_replay_knows_of_it(worker, model, tmp_path):
    path = tmp_path / "r.dat"
    with pytest.MonkeyPatch.context() as patch:
        delay_answers(patch, [0, 0, 6, 99, 99, 3])  # the first is Set Config's
        summary = spell(path, model)
    whole, after_cue, missed = pauses(path)
    assert missed[:5] == [0, 0, 1, 1, 0]
    assert set(whole) == {21}
    assert after_cue[:4] == [15, 11, 11, 18]
    assert_replays(model, path, summary)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Replay, "_has_missed", lambda self, trial: False)
        last = Replay(model, path).decisions()[-1]
    assert last.text.lower() != GOAL


@pytest.mark.slow
def test_a_pause_too_short_for_any_answer_replays(worker, model, tmp_path):
    path = tmp_path / "r.dat"
    with pytest.MonkeyPatch.context() as patch:
        delay_answers(patch, [0, 0, *[1] * 99])
        summary = spell(path, model, PreSequenceDuration=0)
    assert set(pauses(path)[2][1:]) == {1}
    assert_replays(model, path, summary)


@pytest.mark.parametrize(
    ("fault", "told"),
    [("dies", "has stopped"), pytest.param("hangs", "is late", marks=pytest.mark.slow)],
)
def test_the_trigram_answers_for_a_worker_that_fails(worker, model, tmp_path, caplog, fault, told):
    path = tmp_path / "r.dat"
    summary = spell(path, model, NeuralModel=fault)
    assert summary.text.lower() == GOAL
    assert f"The neural model {told}, so the trigram answers" in caplog.text
    assert caplog.text.count("has stopped") <= 1
    missed = pauses(path)[2]
    assert missed == [0] + [1] * (len(missed) - 1)
    assert_replays(model, path, summary)


def test_waiting_offline_has_an_end_and_set_config_starts_a_new_worker(worker, monkeypatch):
    typist = typist_for("fast-6x6", LanguageModel="neural", NeuralModel="hangs")
    with monkeypatch.context() as patch:
        patch.setattr(mixture, "_PATIENCE", 0.01)
        insist_on(typist, "Q")
    assert typist.has_missed
    assert not typist_for("fast-6x6", LanguageModel="neural", NeuralModel="hangs").has_missed


def test_simulate_waits_and_keeps_one_worker_with_its_answers(worker, monkeypatch):
    sent, exchange = [], Client._exchange
    monkeypatch.setattr(Client, "_exchange", lambda s, text: sent.append(text) or exchange(s, text))
    arguments = gaussian_model(6), gaussian_pools(6), read_preset("fast-6x6"), [GOAL.strip()]
    for _ in range(2):
        assert simulate(*arguments, NEURAL).as_dict()["selections"] == 4
    assert len(sent) == len(set(sent))
    assert simulate(*arguments).as_dict()["selections"] > 8


def test_a_personal_vocabulary_keeps_the_neural_model(worker, tmp_path):
    typist = typist_for("fast-6x6", PersonalVocabulary=str(tmp_path / "own.txt"), **NEURAL)
    assert "purple" in typist.board.words


def test_a_model_that_cannot_be_had_is_refused_with_the_remedy(worker):
    with pytest.raises(ParameterError, match=r"refuses \(no such model\).* hf download"):
        typist_for("fast-6x6", LanguageModel="neural", NeuralModel="refuses")
    with pytest.raises(ParameterError, match="neither a folder nor a name"):
        typist_for("fast-6x6", LanguageModel="neural", NeuralModel="C:\\no\\such folder")


def test_without_the_extra_set_config_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "transformers", None)
    with pytest.raises(ParameterError, match=r"p300kit\[neural\].*LanguageModel to trigram"):
        typist_for("fast-6x6", **NEURAL)


class Changing:
    """A prior whose opinion of all after "a" changes with ``seed``."""

    def __init__(self, seed):
        self.seed = seed

    def next_characters(self, text):
        seed = [self.seed * text.startswith("a"), *text.encode()]
        return dict(zip("abc", np.random.RandomState(seed).dirichlet(np.ones(3))))


def test_a_tree_that_reconsiders_equals_one_that_knew_from_the_start():
    prior = Changing(1)
    late, early = Intentions(prior, "abc", ""), Intentions(Changing(2), "abc", "")
    for tree in (late, early):
        tree.weigh("abca", 7.0)
        tree.weigh_next("ac", np.array([0.1, 1, 3]))
        tree.weigh("b", 0.5)
        tree.probability("aabb")
    texts = ["a", "b", "abcab", "acc", "aabb", "ab"]
    expected = pytest.approx([early.probability(text) for text in texts])
    prior.seed = 2
    assert [late.probability(text) for text in texts] != expected
    late.reconsider("a")
    assert [late.probability(text) for text in texts] == expected
