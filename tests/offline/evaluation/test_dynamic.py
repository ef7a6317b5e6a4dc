"""Recorded runs decoded with early stopping. Most scores are made up, so the truth is known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from spelling_runs import LETTERS, command, simulate_run, write_run

from p300kit.bci2000_bridge import Parameters
from p300kit.modules.decoding.likelihood import ScoreDistributions
from p300kit.offline import Dataset, Evaluation, Model, calibrate, evaluate
from p300kit.offline.evaluation.dynamic import decode_dynamically
from p300kit.offline.model import Scores
from p300kit.offline.report import stopping
from p300kit.offline.report.case import Case

DECODERS = ["bayes", "particle-filter"]
WORDS = {"the": 45, "water": 8, "watch": 5, "later": 20, "is": 15, "cold": 4, "spell": 2, "spa": 1}
EDITING = [*LETTERS[:26], "%20", "<BS>", "<SLEEP>", "<PAUSE>", *"123456"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dynamic")
    (folder / "words.txt").write_text("".join(f"{word} {n}\n" for word, n in WORDS.items()))
    calibrate(write_run(folder / "train.dat")).model.write(folder / "real.prm")
    return folder


@pytest.fixture(scope="module")
def model(folder):
    """One whose targets score 3 and whose others score 0, give or take 1."""
    parameters = Model.read(folder / "real.prm").parameters
    ScoreDistributions(3, 1, 0, 1).write(parameters)
    return Model(parameters)


@pytest.fixture
def decode(model, folder):
    def decode(evaluation, decoder, **settings):
        lexicon = {"LexiconFile": str(folder / "words.txt")}
        return decode_dynamically(model, evaluation, decoder, {**lexicon, **settings})

    return decode


def scored(dataset, attended=None):
    """Clean scores for a user who attends these cells, or else the targets."""
    cells = attended or [one.target for one in dataset.selections]
    hits = [one.votes[:, cell] for one, cell in zip(dataset.selections, cells)]
    values = 3.0 * np.concatenate(hits) + 1e-3
    return Evaluation(dataset, Scores(values, np.zeros(len(values), bool)))


def recorded(folder, layout, text):
    """A stock run that asks for ``text``, in which a space is %20, on that layout."""
    cells = [layout.index(key.replace(" ", "%20")) for key in text]
    line = "Application matrix TargetDefinitions= 36 2 " + " ".join(f"{c} {c}" for c in layout)
    path = write_run(folder / "run.dat", [LETTERS[n] for n in cells], lines=[line])
    return Dataset.read(path), cells


@pytest.mark.parametrize("decoder", DECODERS)
def test_the_measures_are_the_papers(decode, tmp_path, decoder):
    dataset, cells = recorded(tmp_path, EDITING, "THE WATER IS")
    cells[4] = EDITING.index("L")
    found = decode(scored(dataset, cells), decoder)
    assert (found.text, found.target) == ("THE LATER IS", "THE WATER IS")
    assert (found.accuracy, found.word_accuracy) == pytest.approx((11 / 12, 2 / 3))
    assert found.flashes_per_selection < 30 < found.recorded_flashes_per_selection == 60
    speed = 60 / (2 + found.flashes_per_selection / 8)
    assert found.selections_per_minute == pytest.approx(speed)
    assert 60 / (60 / speed + 1) < found.selections_per_minute_with_wait < 60 / (60 / speed + 0.4)
    bits = math.log2(36) + 11 / 12 * math.log2(11 / 12) + math.log2(1 / 12 / 35) / 12
    assert found.information_transfer_rate == pytest.approx(bits * speed)
    shares = [count / 100 for count in WORDS.values()]
    bits = sum(p * (2 / 3 * math.log2(2 / 3 / p) + math.log2(1 / 3 / (1 - p)) / 3) for p in shares)
    assert found.word_information_rate == pytest.approx(bits * speed * 3 / 12)


@pytest.mark.parametrize("decoder", DECODERS)
def test_the_decoder_never_sees_the_target(folder, tmp_path, decoder):
    """The same weak EEG with true, false and no labels, in which any hint would show."""
    true = Dataset.read(write_run(tmp_path / "true.dat", "WATER", 3, amplitude=5))
    told = ["Application string TextToSpell= QU1Z7", "Application int InterpretMode= 2"]
    cut = write_run(tmp_path / "cut.dat", "WATER", 3, amplitude=5, labels="none", lines=told)
    false = true.changed(replace(one, target=7, labels=one.lit[:, 7]) for one in true.selections)
    model = Model.read(folder / "real.prm")
    evaluations = [Evaluation(one, model.score(one)) for one in (true, false)]
    settings = {"LexiconFile": str(folder / "words.txt")}
    found = [
        decode_dynamically(model, one, decoder, settings)
        for one in (*evaluations, evaluate(model, cut))
    ]
    assert len({(one.text, one.flashes_per_selection) for one in found}) == 1
    assert [one.target for one in found] == ["WATER", "HHHHH", None]
    assert found[2].accuracy is found[2].information_transfer_rate is None
    assert found[2].word_information_rate is None


def test_the_particle_filter_is_judged_by_its_final_text(decode, tmp_path):
    dataset, cells = recorded(tmp_path, EDITING, "IS THE")
    values = scored(dataset, cells).scores
    values[dataset.owners == 0] = 1.5  # no evidence, so the likelier T is selected
    evaluation = Evaluation(dataset, Scores(values, np.zeros(len(values), bool)))
    found = decode(evaluation, "particle-filter")
    assert (found.text, found.accuracy, found.selection_accuracy) == ("IS THE", 1, 5 / 6)


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("wrong", ["<BS>", "<SLEEP>", "<PAUSE>", "Q"])
def test_an_error_that_the_user_never_saw_does_not_spoil_the_rest(decode, tmp_path, decoder, wrong):
    dataset, cells = recorded(tmp_path, EDITING, "SPELL THE WATER")
    cells[2] = EDITING.index(wrong)
    found = decode(scored(dataset, cells), decoder)
    assert found.text.startswith("S")
    # With eight words, the particle filter is so sure of a letter that it may miss a space too.
    assert found.text.endswith(" THE WATER" if decoder == "bayes" else " WATER")


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_backspace_that_the_user_meant_deletes(decode, tmp_path, decoder):
    dataset, _ = recorded(tmp_path, EDITING, [*"WAT", "<BS>", *"TER"])
    found = decode(scored(dataset), decoder)
    assert (found.text, found.target, found.accuracy) == ("WATER", "WATER", 1)


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ([*LETTERS[:35], "_"], "THE_WATER_42"),
        ([*LETTERS], "THEWATERISCOLD"),
        ([*LETTERS[:26].lower(), "Sp", "PgUp", *"12345678"], [*"is", "Sp", "PgUp", *"the"]),
        ([str(n) for n in range(36)], ["7", "12", "7"]),
    ],
)
def test_any_layout(decode, tmp_path, decoder, layout, text):
    found = decode(scored(recorded(tmp_path, layout, text)[0]), decoder)
    assert (found.text, found.accuracy) == ("".join(text), 1)
    assert found.flashes_per_selection < 30
    assert any("No language model" in note for note in found.notes) == (layout[0] == "0")


def test_a_caption_counts_once(decode, tmp_path):
    dataset, _ = recorded(tmp_path, ["YES", "NO", *LETTERS[2:]], ["YES", "NO"])
    found = decode(scored(dataset, [1, 1]), "sum")
    assert (found.text, found.accuracy) == ("NONO", 0.5)


@pytest.mark.parametrize("preset", ["region-6x6", "checkerboard-8x9"])
def test_other_paradigms(decode, tmp_path, preset):
    simulate_run(
        tmp_path / "r.dat", preset, TextToSpell="is", NumberOfSequences=4, EpochsToAverage=4
    )
    evaluation = scored(Dataset.read(tmp_path / "r.dat"))
    for decoder in DECODERS:
        found = decode(evaluation, decoder)
        assert (found.text.lower(), found.stopped_early) == ("is", 2)


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_suggestion_that_no_longer_fits_is_still_taken(decode, tmp_path, decoder):
    dataset, cells = recorded(tmp_path, ["<WORD1>", *EDITING[1:]], ["W", "<WORD1>", *"IS"])
    shown = [("the",), ("water",), ("the",), ("is",)]
    dataset = dataset.changed(replace(one, words=w) for one, w in zip(dataset.selections, shown))
    found = decode(scored(dataset, [EDITING.index("C"), *cells[1:]]), decoder)
    assert (found.text, found.target, found.accuracy) == ("WATER IS", "WATER IS", 1)
    assert found.characters_per_minute == pytest.approx(2 * found.selections_per_minute)


def test_settings_change_the_stopping(decode, tmp_path):
    evaluation = scored(recorded(tmp_path, EDITING, "IS")[0])
    assert decode(evaluation, "bayes", StopConfidence=0).flashes_per_selection == 60
    assert decode(evaluation, "bayes", StopConfidence=1, MaxSequences=1).flashes_per_selection == 12


def test_the_command(folder, tmp_path):
    given = ["evaluate", folder / "real.prm", write_run(tmp_path / "r.dat", "WATER", 1)]
    assert "dynamic" not in command(*given, "--json").json
    given += ["--decoder", "particle-filter", "--set", f"LexiconFile={folder / 'words.txt'}"]
    found = command(*given, "--json").json["dynamic"]
    assert (found["text"], found["accuracy"], found["confidence"]) == ("WATER", 1, 0.95)
    surer = command(*given, "--json", "--confidence", "0.99999").json["dynamic"]
    assert surer["flashes_per_selection"] > found["flashes_per_selection"]
    (line,) = [one for one in command(*given).out.splitlines() if "particle-filter" in one]
    assert f"{found['flashes_per_selection']:.1f}" in line
    command(*given[:3], "--confidence", "0.9").refused("--decoder")
    command(*given, "--set", "EpochLength=1s").refused("EpochLength", "StopConfidence")
    kept = Model.read(given[1]).parameters.values()
    Model(Parameters(p for p in kept if p.name != "ScoreDistributions")).write(tmp_path / "s.prm")
    command("evaluate", tmp_path / "s.prm", *given[2:]).refused("s.prm", "p300kit calibrate")


def test_the_report_says_when_stopping_early_gains_and_when_not(model, tmp_path):
    dataset, cells = recorded(tmp_path, EDITING, "ZQXJKV")
    case = Case(model, scored(dataset))
    case.recommended = 5
    assert "% faster" in stopping.gain(case)[0]
    assert "after 1 sequence would have done as well" in stopping.gain(case)[0]
    case.recommended = 1
    assert "no gain" in stopping.gain(case)[0]
    wrong = Case(model, scored(dataset, [(cell + 7) % 36 for cell in cells]))
    assert "gains nothing" in stopping.gain(wrong)[0]
