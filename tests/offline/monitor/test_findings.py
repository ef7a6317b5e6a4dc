"""What the monitor makes of a run, against the truth or the offline commands."""

import shutil

import numpy as np
import pytest
from spelling_runs import NAMES, setting, simulate_run, write_run

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording, State
from p300kit.modules.flash_states import Note, NoteWriter
from p300kit.offline import Model, calibrate, evaluate
from p300kit.offline.monitor.monitor import Monitor


def state_of(folder, *runs, model=None):
    for run in runs:
        shutil.copy(run, folder)
    return Monitor(folder, model).once()


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    calibrate(write_run(folder / "train.dat")).model.write(folder / "model.prm")
    return folder / "model.prm"


def test_the_response_has_the_size_and_time_that_were_put_in(tmp_path):
    write_run(tmp_path / "a.dat", amplitude=40.0, change=setting(slice(None), 900, slice(300, 320)))
    responses = state_of(tmp_path)["responses"]
    difference = np.subtract(responses["target"], responses["non_target"])
    assert responses["milliseconds"][difference[-1].argmax()] == pytest.approx(320, abs=32)
    assert difference[-1].max() == pytest.approx(40, rel=0.3)
    assert np.abs(difference[0]).max() < 6
    assert 300 < responses["targets"] + responses["non_targets"] < 360  # less the artefact


@pytest.mark.parametrize("without", [(), ("PhaseInSequence", "StimulusBegin")])
def test_a_models_accuracy_is_that_of_evaluate(tmp_path, model, without):
    run = write_run(tmp_path / "a.dat", "WAVES", seed=3, amplitude=7.0, without=without)
    state, expected = state_of(tmp_path, model=model), evaluate(model, run)
    assert state["model"]["auc"] == pytest.approx(expected.auc)
    assert state["model"]["text"] == expected.by_sequences[-1].text
    assert state["model"]["accuracy"] == expected.by_sequences[-1].accuracy
    assert not state["model"]["fitted"]


def test_a_model_is_no_fair_test_of_its_own_run(model):
    assert "fitted to" in state_of(model.parent, model=model)["notes"][0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"change": lambda signal: -signal}, "polarity is reversed"),
        ({"change": lambda signal: np.roll(signal, 16, axis=1)}, "ms later"),
        ({"change": lambda signal: 30 * signal}, "SourceChGain"),
        ({"change": setting(slice(None), 0, slice(4000, 4200))}, "lost data"),
        ({"rate": 256}, "does not fit"),
        ({"names": (*NAMES[:-1], "O2")}, "PO8"),
        ({"amplitude": 0.0}, "no better than chance"),
    ],
)
def test_what_keeps_a_model_from_working_is_named(tmp_path, model, settings, words):
    write_run(tmp_path / "a.dat", "WAVES", seed=3, **settings)
    assert words in state_of(tmp_path, model=model)["warnings"][0]


def test_calibration_is_enough_only_when_there_is_enough(tmp_path):
    write_run(tmp_path / "R01.dat", "BRA")
    assert state_of(tmp_path)["calibration"]["status"] == "more"
    write_run(tmp_path / "R02.dat", "INS", seed=1)
    assert state_of(tmp_path)["calibration"]["status"] == "enough"
    write_run(tmp_path / "R03.dat", "AB", seed=2, change=lambda signal: signal / 20)
    assert "times smaller than in R01.dat" in state_of(tmp_path)["warnings"][0]


@pytest.mark.parametrize("settings", [{"amplitude": 0.0}, {"labels": "shuffled"}])
def test_noise_never_reassures_even_with_copies_of_the_run(tmp_path, settings):
    run = write_run(tmp_path / "R01.dat", **settings)
    shutil.copy(run, tmp_path / "R02.dat")
    state = state_of(tmp_path)
    assert (state["calibration"]["status"], state["calibration"]["selections"]) == ("chance", 6)
    assert "no better than chance" in state["warnings"][0]


def test_a_marker_that_leaks_into_the_eeg_is_named_and_not_learnt_from(tmp_path):
    flags = Recording(write_run(tmp_path / "plain")).state("StimulusType")
    leak = np.outer(np.arange(8) == 2, 60.0 * flags)
    write_run(tmp_path / "a.dat", amplitude=0.0, change=lambda signal: signal + leak)
    state = state_of(tmp_path)
    assert "marker shows in P3," in state["warnings"][0]
    assert state["calibration"]["status"] == "chance"


@pytest.mark.slow
def test_our_spellers_text_and_its_own_model_come_from_the_file(tmp_path, demo_files):
    model = Model.read(demo_files / "model.prm")
    own = {"TextToSpell": "HELLO THERE", "CopyCorrection": 1, "KeepTypedText": 0}
    simulate_run(tmp_path / "a.dat", "fast-6x6", model, SaveAdaptedModel=0, **own)
    state = state_of(tmp_path)
    assert state["text"].strip() == "HELLO THERE"
    assert 0 < state["selections"]["right"] <= state["selections"]["of"]
    assert state["model"]["name"] == "the recording's own model"
    assert state["model"]["auc"] > 0.7


def write_states(path, cells, blocks, lines=()):
    """A recording of one block for each dictionary of states, or several for a ``Note``."""
    bits = {"SelectedTarget": 8, "SpellerNote": 32, "Standby": 1, "Alarm": 2, "StimulusCode": 8}
    parameters = [
        *("Source int SourceCh= 1", "Source int SamplingRate= 64", "Source int SampleBlockSize= 4"),
        *(f"A intlist NumMatrixColumns= 1 {len(cells)}", "A intlist NumMatrixRows= 1 1"),
        f"A matrix TargetDefinitions= {len(cells)} 2 " + " ".join(f"x {one}" for one in cells),
    ]
    states = [State(*pair) for pair in {**bits, "StimulusType": 1}.items()]
    chance, rows = np.random.RandomState(0), []
    for block in blocks:
        if isinstance(block, Note):
            notes = NoteWriter()
            notes.send(block)
            for _ in range(12):
                rows.append({})
                notes.step(rows[-1])
        else:
            rows += [{"SelectedTarget": block}, {}] if isinstance(block, int) else [block]
    with DatWriter(path, Parameters([*parameters, *lines]), states) as writer:
        for row in rows:
            writer.write(chance.standard_normal((1, 4)), row)


@pytest.mark.parametrize(
    ("blocks", "text"),
    [
        ([1, 1, 2, 1], ">AA"),
        ([1, 1, Note((), 1, "ééééééééé")], ">ééééééééé"),
        ([1, Note(("apple",)), 3], ">APPLE "),
        ([1, Note(("apple",)), 3, Note((), 2, "PPLE "), 2], ">A"),
        ([1, 4, Note((), 2, " I am cold "), 1], ">A I am cold A"),
        ([1, 4, Note((), 2, " I am cold "), 2], ">A"),
        ([1, Note(("apple",)), 3, 2, Note((), 2, "PPLE "), 2], ">A"),
        ([1, 1, Note((), 1, ""), 5], ">AA"),
    ],
)
def test_selections_and_revisions_make_the_text(tmp_path, blocks, text):
    cells = ["A", "<BS>", "<WORD%201>", "<PHRASE%202>", "<UNDO>"]
    write_states(tmp_path / "a.dat", cells, blocks, ["A string TextResult= >"])
    assert state_of(tmp_path)["text"] == text


@pytest.mark.parametrize(
    ("states", "standby", "alarm", "targets"),
    [({}, False, None, 20), ({"Standby": 1}, True, None, 0), ({"Alarm": 1}, False, "asking", 0)],
)
def test_the_flashes_of_a_question_count_for_nothing(tmp_path, states, standby, alarm, targets):
    flashes = [{"StimulusCode": 2, "StimulusType": 1}, {}, {"StimulusCode": 3}, {}] * 20
    write_states(
        tmp_path / "a.dat", "AB", [{**one, **states} for one in [{}] * 2 + flashes + [{}] * 20]
    )
    state = state_of(tmp_path)
    assert (state["standby"], state["alarm"]) == (standby, alarm)
    assert state["responses"]["targets"] == targets


def test_free_spelling_is_averaged_by_the_selected_cell_and_is_no_calibration(tmp_path):
    flashes = [{"StimulusCode": 2}, {}, {"StimulusCode": 3}, {}] * 20
    write_states(tmp_path / "a.dat", "AB", [{}] * 2 + flashes + [{}] * 20 + [2])
    state = state_of(tmp_path)
    assert (state["text"], state["calibration"], state["selections"]["of"]) == ("B", None, 0)
    assert (state["responses"]["targets"], state["responses"]["by_selection"]) == (20, True)


def test_stock_recordings_with_their_own_model_and_of_single_stimuli(tmp_path, data):
    run = data / "eeg" / "tutorial" / "eeg3_2.dat"
    state = state_of(tmp_path, run)
    expected = evaluate(Model(Recording(run).parameters), run)
    assert (state["asked"], state["warnings"]) == ("6MK?", [])
    assert state["model"]["auc"] == pytest.approx(expected.auc)
    state = state_of(tmp_path, data / "eeg" / "sevenkeys" / "A-train.dat")
    assert (state["application"], state["flashes"]) == ("StimulusPresentation", 490)
    assert (state["calibration"]["status"], state["warnings"]) == ("enough", [])


@pytest.mark.slow
def test_no_real_run_ends_with_a_warning(tmp_path, data):
    said = {}
    for run in (data / "eeg").glob("*/*.dat"):
        (tmp_path / run.stem).mkdir()
        said[run.stem] = state_of(tmp_path / run.stem, run)["warnings"]
    assert len(said) > 20
    assert {name: own for name, own in said.items() if own} == {}
