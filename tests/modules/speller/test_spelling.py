"""Modes, menus and commands in a running speller."""

import numpy as np
import pytest
from speller_rig import Rig, cell, cells, layout

from p300kit.bci2000_bridge import Recording
from p300kit.bci2000_bridge.states import StateVector, lay_out
from p300kit.modules.flash_states import STATES, Note, NoteReader, NoteWriter
from p300kit.modules.outputs.output import Request
from p300kit.parameters import read_preset

KEYS = [["A", "B", "<BS>", "<END>"], ["<PAUSE>", "<SLEEP>", "<SAVE>", "<RETR>"]]
A, B, BS, END, PAUSE, SLEEP, SAVE, RETR = range(8)
MENUS = [["A", "B"], ["<GTO2>", "<BS>"]], [["1", "2", "3"], ["4", "5", "<BK>"], ["6", "7", "8"]]


def labelled(rig):
    """For each trial, the one cell that all flashes labelled as targets share."""
    found, labels = [], rig.source.column("StimulusType")[rig.source.column("StimulusBegin") == 1]
    length = len(labels) // rig.speller.summary.trials
    for start in range(0, len(labels), length):
        flashes = zip(rig.window.flashes[start : start + length], labels[start:])
        (shared,) = frozenset.intersection(*(scene.lit for scene, label in flashes if label))
        found.append(shared)
    return found


@pytest.mark.parametrize("single", [0, 1])
def test_free_spelling_types_and_labels_nothing(single):
    rig = Rig(cells("A Z9"), SingleEpochMode=single).run()
    assert rig.text == rig.window.scenes[-1].result == "A Z9"
    assert [entry.after for entry in rig.window.entries] == ["A", "A ", "A Z", "A Z9"]
    assert not rig.source.column("StimulusType").any()
    assert rig.speller.summary.accuracy is None


def test_fault_9_labels_follow_the_cue_after_an_error():
    rig = Rig(cells("CXT"), stops=False, InterpretMode=2, TextToSpell="CAT").run()
    assert labelled(rig) == cells("CAT")
    assert [scene.cue for scene in rig.window.scenes if scene.cue is not None] == cells("CAT")
    assert (rig.text, rig.speller.summary.accuracy) == ("CXT", 2 / 3)
    assert rig.host.parameters.text("TextResult") == ""


def test_fault_9_with_correction_the_label_after_an_error_is_backspace():
    wishes = [A, A, BS, B]
    settings = {"InterpretMode": 2, "TextToSpell": "AB", "CopyCorrection": 1, **layout(KEYS)}
    rig = Rig(wishes, stops=False, **settings).run()
    assert (labelled(rig), rig.text) == ([A, B, BS, B], "AB")


def test_a_calibration_shows_no_result_and_obeys_no_command():
    settings = {"InterpretMode": 2, "TextToSpell": "ABA", "DisplayResults": 0, **layout(KEYS)}
    rig = Rig([END, PAUSE, B], stops=False, **settings).run()
    assert labelled(rig) == [A, B, A]
    assert not any(scene.result or scene.chosen is not None for scene in rig.window.scenes)


def test_interpret_mode_0_only_flashes():
    rig = Rig(cells("A"), InterpretMode=0).run(max_blocks=200)
    assert rig.speller.summary.trials == 3
    assert not rig.source.column("SelectedTarget").any()


def test_runs_go_on_from_text_result_and_write_it_back():
    rig = Rig(cells("AB"), TextResult="> ").run()
    assert rig.host.parameters.text("TextResult") == "> AB"
    assert rig.run().text == "> ABAB"
    rig.host.configure()
    assert rig.run().text == "> ABABAB"
    rig.host.configure({"TextResult": ""})
    assert rig.run().text == "AB"


@pytest.mark.parametrize("single", [0, 1])
def test_nested_menus_of_different_sizes(single):
    rig = Rig([1, 2, 8, 5, 0], SingleEpochMode=single, **layout(*MENUS)).run()
    assert rig.text == "B8A"
    menus = rig.source.column("SpellerMenu")[rig.source.column("StimulusBegin") == 1]
    assert menus.tolist() == [1] * 16 + [2] * 24 + [1] * 8
    assert [len(scene.items) for scene in rig.window.flashes] == [4] * 16 + [9] * 24 + [4] * 8


def test_copy_spelling_leads_through_the_menus():
    rig = Rig([2, 7, 5, 1], stops=False, InterpretMode=2, TextToSpell="7B", **layout(*MENUS)).run()
    assert (rig.text, rig.speller.summary.accuracy) == ("7B", 1)


@pytest.mark.parametrize("block", [3, 10])
def test_a_menu_that_the_operator_asks_for_opens_at_the_next_selection(block):
    def ask(source, states, signal):
        if len(source.blocks) == block:
            states["SpellerMenu"] = 2

    rig = Rig([1, 8], ask, **layout(*MENUS)).run()
    assert rig.text == "B8"
    menus = rig.source.column("SpellerMenu")[rig.source.column("StimulusBegin") == 1]
    assert menus.tolist() == [1] * 8 + [2] * 12


def test_end_stops_the_run():
    rig = Rig([A, END, B], **layout(KEYS)).run()
    assert (rig.text, rig.speller.summary.trials) == ("A", 2)


@pytest.mark.parametrize("rest", [[PAUSE, B, END, PAUSE], [SLEEP, SLEEP, B, SLEEP, SLEEP]])
def test_nothing_is_typed_sent_or_recorded_during_a_rest(rest, tmp_path):
    rig = Rig([A, *rest, A], **layout(KEYS)).run(tmp_path / "run.dat")
    assert rig.text == "AA"
    assert [entry.enter for entry in rig.window.entries] == ["A", KEYS[1][rest[0] - PAUSE], "A"]
    begins = Recording(tmp_path / "run.dat").read_states(["StimulusBegin"])["StimulusBegin"]
    assert begins[::8].sum() == 3 * 12


def test_saved_text_can_be_retrieved_in_a_later_session(tmp_path):
    settings = {"TextWindowFilePath": str(tmp_path), "KeepTypedText": 0, **layout(KEYS)}
    assert Rig([A, SAVE, B, SAVE, SAVE], TextResult="é", **settings).run().text == ""
    saved = sorted(path.read_text("utf-8") for path in tmp_path.glob("T*.txt"))
    assert saved == ["B", "éA"]
    assert Rig([RETR, A], **settings).run().text == "BA"


def test_shift_and_caps_lock_are_shown_and_applied():
    shift, caps, a = 36, 60, 37
    rig = Rig([shift, a, a, caps, a], preset=read_preset("keyboard-16")).run()
    assert rig.text == "AaA"
    assert {scene.goal for scene in rig.window.scenes} == {"", "[Shift]", "[Caps Lock]"}


@pytest.mark.parametrize("single", [0, 1])
@pytest.mark.parametrize(("least", "trials"), [(0.9, 1), (1.1, 2), (2.9, 3)])
def test_evidence_accumulates_until_the_lead_is_enough(single, least, trials):
    # The wanted cell leads its row and column by one averaged response a trial.
    settings = {"MinimumEvidence": least, "AccumulateEvidence": 1, "SingleEpochMode": single}
    rig = Rig(cells("KD"), **settings).run()
    assert (rig.text, rig.speller.summary.trials) == ("KD", 2 * trials)


def test_without_accumulation_too_little_evidence_never_selects():
    rig = Rig(cells("K"), MinimumEvidence=1.1).run(max_blocks=300)
    assert (rig.text, rig.speller.summary.trials) == ("", 5)


@pytest.mark.parametrize(("test_mode", "text"), [(1, "ZB"), (0, "AB")])
def test_a_click_overrides_the_scores_once_and_only_in_test_mode(test_mode, text):
    rig = Rig(cells("AB"), TestMode=test_mode)
    rig.window.requests = [None] * 10 + [Request(clicked=cell("Z"))]
    assert rig.run().text == text


@pytest.mark.parametrize("single", [0, 1])
def test_a_wrong_region_can_be_left(single):
    def change_mind(source, states, signal):
        if states["OpenRegion"] == 1:
            source.wishes = cells("T")

    rig = Rig(cells("A"), change_mind, Paradigm="region", SingleEpochMode=single).run()
    regions = rig.source.column("OpenRegion")[rig.source.column("StimulusBegin") == 1]
    assert regions.tolist() == [0] * 12 + [1] * 14 + [0] * 12 + [4] * 14
    assert rig.text == "T"


def test_suppression_is_for_calibration_only():
    def flashes(paradigm, **mode):
        rig = Rig(cells("OP"), Paradigm=paradigm, TextToSpell="OP", **mode).run()
        return [scene.lit for scene in rig.window.flashes]

    for mode in ({"InterpretMode": 1}, {"InterpretMode": 2}):
        assert flashes("suppressed", **mode) == flashes("checkerboard", **mode)
    calibration = {"InterpretMode": 2, "DisplayResults": 0}
    corners = set(cells("HJTV"))
    for paradigm, has_corners in (("suppressed", False), ("checkerboard", True)):
        first = flashes(paradigm, NumberOfSequences=5, **calibration)[:90]
        assert any(cell("O") in lit and lit & corners for lit in first) == has_corners


def sent(*notes):
    writer, states, values = NoteWriter(), StateVector(lay_out(STATES)), []
    for note in notes:
        writer.send(note)
    for _ in range(40):
        writer.step(states)
        values.append(states["SpellerNote"])
    return values


def test_a_note_is_a_line_of_json_four_bytes_a_block():
    data = np.array(sent(Note(("é", "it"), 3, "X")), "<u4").tobytes()
    assert data.rstrip(b"\0") == '[["é","it"],3,"X"]\n'.encode()


def test_a_note_that_is_cut_short_costs_no_other():
    notes = [Note(("long enough",)), Note(("a\nb", "ก"), 0, ""), Note()]
    for start in (0, 2):
        reader = NoteReader()
        read = [note for note in map(reader.step, sent(*notes)[start:]) if note is not None]
        assert read == notes[bool(start) :]
