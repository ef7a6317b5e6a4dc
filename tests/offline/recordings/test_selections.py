"""The flashes and selections in every kind of recording."""

import numpy as np
import pytest
from spelling_runs import simulate_run, write_run

from p300kit.bci2000_bridge import FileError
from p300kit.offline.recordings.run import SpellingRun

# Flashes, complete selections, sequences and the text asked for, by the start of the file's name.
TRUTH = {
    "eeg3_1": (720, 4, 15, "T3OF"),
    "eeg3_2": (720, 4, 15, "6MK?"),
    "gowned": (720, 6, 5, "GOWNED"),
    "AAS010R01": (540, 3, 15, "CAT"),
    "AAS010R02": (540, 3, 15, "DOG"),
    "AAS011": (540, 3, 15, "HAT"),
    "AAS012": (540, 3, 15, ""),
    **{f"s{n}-train": (900, 5, 15, "LUKAS") for n in (6, 7, 8)},
    **{f"s{n}-test": (900, 5, 15, "WATER") for n in (6, 7, 8)},
    "one-selection": (12, 1, 2, "B"),
    "p3speller": (120, 5, 2, "SPELL"),
    "stimulus-presentation": (24, 4, 1, "OneTwoThreeFour"),
    "v36-speller-aborted": (235, 2, 15, "RO"),
}


def asked(run):
    return "".join(one.texts[one.target] for one in run.selections if one.target is not None)


def check_labels(run):
    for one in run.selections:
        expected = np.zeros_like(one.labels) if one.target is None else one.lit[:, one.target]
        np.testing.assert_array_equal(one.labels, expected)


@pytest.mark.parametrize("stem", TRUTH)
def test_real_recordings_hold_their_known_selections(data, stem):
    paths = list(data.rglob(f"{stem}*.dat"))
    assert paths
    for run in map(SpellingRun, paths):
        assert (run.flashes, len(run.selections), run.selections[0].sequences, asked(run)) == (
            TRUTH[stem]
        )
        check_labels(run)
        begins = np.flatnonzero(np.diff(run.recording.state("StimulusBegin").astype(int)) > 0) + 1
        np.testing.assert_array_equal(run.onsets, begins[: len(run.onsets)])


def test_stimulus_presentation_targets_are_to_be_copied_unless_idle(data):
    paths = list((data / "eeg/sevenkeys").glob("*.dat"))
    assert len(paths) == 16
    for run in map(SpellingRun, paths):
        assert [one.lit.sum(axis=0).tolist() for one in run.selections] == [[10] * 7] * 7
        copied = [code - 1 for code in run.recording.parameters.numbers("ToBeCopied")]
        expected = [None] * 7 if "idle" in run.recording.path.name else copied
        assert [one.target for one in run.selections] == expected
        check_labels(run)


def test_a_checkerboard_sequence_lights_each_cell_twice(data):
    for one in SpellingRun(data / "eeg/checkerboard/gowned.dat").selections:
        assert one.grid.size == 72
        for sequence in range(5):
            assert set(one.lit[one.sequence == sequence].sum(axis=0)) == {2}


@pytest.mark.parametrize("name", ["int32", "no-stimuli"])
def test_files_without_flashes_are_refused(data, name):
    with pytest.raises(FileError, match=f"{name}.dat: holds no flashes"):
        SpellingRun(data / f"formats/{name}.dat")


@pytest.mark.parametrize("without", [(), ["StimulusBegin"], ["PhaseInSequence"]])
@pytest.mark.parametrize(("stop", "text"), [(None, "CAT"), (13, "CA"), (14, "CAT"), (2, "")])
def test_an_aborted_run_gives_its_complete_selections(tmp_path, without, stop, text):
    """The flashes last from 1 to 4 s, from 6 to 9 s and from 11 to 14 s."""
    run = SpellingRun(write_run(tmp_path / "r.dat", "CAT", sequences=2, stop=stop, without=without))
    assert asked(run) == text
    assert (run.period, run.pause) == (0.125, 2.0)


def test_onsets_follow_the_recordings_expression_or_the_one_given(tmp_path):
    late = "% string OnsetExpression= (StimulusBegin==0)&&(PhaseInSequence==2)"
    path = write_run(tmp_path / "r.dat", "CAT", lines=[late])
    own, given = SpellingRun(path), SpellingRun(path, "StimulusBegin>0")
    np.testing.assert_array_equal(own.onsets, given.onsets + 8)
    assert (given.onsets[0], asked(own)) == (128, "CAT")
    check_labels(own)


def test_codes_beyond_the_matrix_are_refused(tmp_path):
    smaller = ["% intlist NumMatrixRows= 1 1", "% intlist NumMatrixColumns= 1 2"]
    path = write_run(
        tmp_path / "r.dat", lines=[*smaller, "% matrix TargetDefinitions= 2 2 A A B B"]
    )
    with pytest.raises(FileError, match="has StimulusCode 12, but its parameters describe 3"):
        SpellingRun(path)


@pytest.mark.parametrize(
    ("preset", "levels"),
    [("checkerboard-8x9", 1), ("combinatorial-9", 1), ("single-6x6", 1), ("region-6x6", 2)],
)
def test_our_own_recordings_explain_themselves(tmp_path, preset, levels):
    settings = {"NumberOfSequences": 2, "EpochsToAverage": 2, "SourceCh": 1, "TextToSpell": "HI"}
    simulate_run(tmp_path / "r.dat", preset, **settings)
    run = SpellingRun(tmp_path / "r.dat")
    assert asked(run).upper() == "HI"
    assert [(one.sequences, one.levels) for one in run.selections] == [(2, levels)] * 2
    check_labels(run)
    for one in run.selections:
        assert one.totals(one.labels + 1.0).argmax(axis=1).tolist() == [one.target] * 2
