"""Phases and states, block by block."""

import itertools
import re

import numpy as np
import pytest
from speller_rig import Rig, cell, cells, layout, lit_cells

from p300kit.bci2000_bridge import ParameterError, Recording


def stretches(values):
    return [(int(value), len(list(group))) for value, group in itertools.groupby(values)]


def test_phases_and_flashes_last_their_blocks():
    durations = {"PreRunDuration": 3, "PreSequenceDuration": 5, "PostSequenceDuration": 7}
    durations.update(PostRunDuration=2, StimulusDuration=3, ISIMinDuration=2, ISIMaxDuration=2)
    rig = Rig(cells("HI"), stops=False, InterpretMode=2, TextToSpell="HI", **durations).run()
    column = rig.source.column
    assert stretches(column("PhaseInSequence")) == [(0, 3), *[(1, 5), (2, 120), (3, 7)] * 2, (0, 2)]
    flashing = column("PhaseInSequence") == 2
    assert (column("StimulusCode") > 0)[flashing].tolist() == [1, 1, 1, 0, 0] * 48
    assert column("StimulusBegin")[flashing].tolist() == [1, 0, 0, 0, 0] * 48
    assert not column("StimulusCode")[~flashing].any()
    assert rig.speller.summary.seconds == 2 * 132 / 32
    assert rig.speller.summary.flashing_seconds == 2 * 120 / 32


def test_states_change_in_the_same_blocks_as_in_a_recording_of_the_stock_speller(data, tmp_path):
    stock = Recording(data / "formats" / "p3speller.dat")
    names = ["SamplingRate", "SampleBlockSize", "EpochLength", "NumberOfSequences", "TextToSpell"]
    names += [name for name in stock.parameters if re.match("(P|Stim|ISI).*Duration", name)]
    settings = {name: stock.parameters.text(name) for name in names}
    rig = Rig(cells("SPELL"), stops=False, InterpretMode=2, EpochsToAverage=1, **settings)
    rig.run(tmp_path / "run.dat", 20_000)
    ours = Recording(tmp_path / "run.dat")
    for name in ("PhaseInSequence", "StimulusBegin", "SelectedTarget", "SelectedRow"):
        wanted, found = (run.read_states([name])[name] for run in (stock, ours))
        assert stretches(found)[:-1] == stretches(wanted)[:-1], name


def test_the_recording_holds_what_the_screen_showed(tmp_path):
    preset = layout([[chr(0x4E00 + 9 * r + c) for c in range(9)] for r in range(8)])
    rig = Rig([70], Paradigm="checkerboard", InterpretMode=2, TextToSpell=chr(0x4E46), **preset)
    rig.run(tmp_path / "run.dat")
    recording = Recording(tmp_path / "run.dat")
    stored = {name: v[::8] for name, v in recording.read_states(recording.states).items()}
    onsets = np.flatnonzero(stored["StimulusBegin"])
    lit = [lit_cells({name: int(values[at]) for name, values in stored.items()}) for at in onsets]
    assert lit == [scene.lit for scene in rig.window.flashes]
    assert stored["StimulusType"][onsets].tolist() == [70 in cells for cells in lit]
    assert stored["FlashSequence"][onsets].tolist() == [1] * 24 + [2] * 24
    assert set(stored["TargetCell"][onsets]) == {71}
    last = [stored[f"Selected{name}"][-1] for name in ("Target", "Row", "Column")]
    assert last == [71, 8, 8]


def test_the_recorded_seed_repeats_a_run_whose_seed_was_drawn():
    first, second = (Rig(cells("A"), FlashSeed=0, ISIMaxDuration=3).run() for _ in range(2))
    seed = first.source.blocks[0]["SpellerSeed"]
    assert seed != second.source.blocks[0]["SpellerSeed"]
    again = Rig(cells("A"), FlashSeed=seed, ISIMaxDuration=3).run()
    assert again.source.blocks == first.source.blocks


def test_fault_11_jitter_draws_every_interval_and_loses_no_score():
    rig = Rig(cells("Q"), ISIMaxDuration=4, NumberOfSequences=15).run()
    periods = np.diff(np.flatnonzero(rig.source.column("StimulusBegin")))
    assert set(periods) == {2, 3, 4, 5}
    assert np.bincount(periods)[2:].min() > 25
    assert (rig.text, rig.speller.summary.decisions[0].flashes) == ("Q", 180)


def test_a_short_pause_is_lengthened_until_the_last_score_has_come():
    rig = Rig(cells("AB"), EpochLength=20, PostSequenceDuration=0, PreSequenceDuration=0).run()
    assert rig.text == "AB"
    assert [decision.flashes for decision in rig.speller.summary.decisions] == [24, 24]


@pytest.mark.parametrize("start", range(20, 24))
def test_pause_application_holds_the_flashes_and_loses_no_score(start):
    def pause(source, states, signal):
        states["PauseApplication"] = start <= len(source.blocks) < start + 50

    plain, paused = Rig(cells("K")).run(), Rig(cells("K"), pause).run()
    assert paused.blocks == plain.blocks + 50
    assert paused.window.onsets == plain.window.onsets
    assert (paused.text, paused.speller.summary.decisions[0].flashes) == ("K", 24)


def test_as_in_stock_a_flash_ends_early_where_the_expression_becomes_true():
    def lengths(expression):
        rig = Rig(cells("A"), StimulusDuration=6, EarlyOffsetExpression=expression).run()
        return {count for code, count in stretches(rig.source.column("StimulusCode")) if code}

    assert lengths("StimulusBegin==0") == {1}
    assert lengths("(StimulusBegin==0)&&(StimulusCode>6)") == {1, 6}
    assert lengths("Running") == {6}


def test_a_flash_that_ends_early_never_hides_the_next_onset():
    timing = {"StimulusDuration": 4, "ISIMinDuration": 0, "ISIMaxDuration": 0}
    rig = Rig(cells("A"), EarlyOffsetExpression="StimulusBegin==0", **timing).run()
    assert set(np.diff(np.flatnonzero(rig.source.column("StimulusBegin")))) == {2}


def test_the_patch_follows_its_expression():
    rig = Rig(cells("A"), PhotoDiodePatchExpression="StimulusCode==3").run()
    assert [s.patch for s in rig.window.flashes] == [o.code == 3 for o in rig.window.onsets]


def test_rows_and_columns_have_their_sounds():
    files = {"AudioStimuliRowsFiles": [["r1"], ["r2"]], "AudioStimuliColsFiles": [["c1"]]}
    rig = Rig([cell("A")], AudioStimuliOn=1, **files).run()
    assert {o.code: o.sound for o in rig.window.onsets if o.sound} == {1: "r1", 2: "r2", 7: "c1"}


def test_rounding_down_to_blocks_gives_a_warning(caplog):
    Rig(StimulusDuration="100ms")
    assert (
        "StimulusDuration: 100ms is not a whole number of blocks and becomes 93.75" in caplog.text
    )


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"StimulusDuration": "20ms"}, "StimulusDuration"),
        ({"ISIMinDuration": 0}, "StimulusDuration"),
        ({"ISIMinDuration": 2}, "ISIMaxDuration"),
        ({"EarlyOffsetExpression": "Missing"}, "EarlyOffsetExpression"),
        ({"InterpretMode": 2}, "TextToSpell"),
        ({"InterpretMode": 2, "TextToSpell": "A!"}, "TextToSpell"),
        ({"InterpretMode": 2, "TextToSpell": "A", "CopyCorrection": 1}, "CopyCorrection"),
        ({"Paradigm": "checkerboard", "SingleEpochMode": 0}, "SingleEpochMode"),
        ({"Paradigm": "spiral"}, "Paradigm"),
        ({"FirstActiveMenu": 2}, "FirstActiveMenu"),
        ({"TextWindowFilePath": "no/such/folder"}, "TextWindowFilePath"),
        (layout([["A"] * 17] * 16), "TargetDefinitions"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, name):
    with pytest.raises(ParameterError, match=f"^{name}"):
        Rig(**settings)
