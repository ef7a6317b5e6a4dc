"""Resting, waking and calling for help, through the running modules."""

import numpy as np
import pytest
from daily_life import Person
from speller_rig import Rig, layout
from typing_aids import board_of

from p300kit.bci2000_bridge import ParameterError, Recording
from p300kit.offline import Dataset, Model
from p300kit.offline.evaluation.replay import Replay

HASTY = {"StopConfidence": 0.5}  # so that chance types something before the speller rests


def replayed(person, path):
    model = Model(
        person.host.parameters.subset(["Classifier", "EpochLength", "ScoreDistributions"])
    )
    found = Replay(model, path).decisions()
    assert [one.replayed for one in found] == [one.recorded for one in found]
    return found[-1].text


def test_it_rests_wakes_and_goes_on_and_the_recording_holds_it(tmp_path, caplog):
    def day(person):
        yield from person.select("H", "I")
        yield from person.look_away()
        assert sorted(set(person.labels)) == ["HELP", "WAKE", "•"]
        assert "Resting" in person.screen.scenes[-1].goal
        first = len(person.screen.flashes)
        yield from person.look_away(3000)
        assert person.states["Standby"]
        assert {len(scene.lit) for scene in person.screen.flashes[first:]} == {1}
        yield from person.answer("WAKE")
        yield from person.select("M")

    person = Person(day).live(tmp_path / "run.dat")
    assert (person.text, person.speller.summary.rests) == ("Him", 1)
    assert "If the user is attending, check the electrodes" in caplog.text
    states = Recording(tmp_path / "run.dat").read_states(["Standby", "StimulusBegin"])
    assert np.diff(states["Standby"].astype(int)).tolist().count(1) == 1
    onsets = np.flatnonzero(np.diff((states["StimulusBegin"] & states["Standby"]).astype(int)) > 0)
    assert np.diff(onsets).min() == 4 * 8  # StandbyFlashInterval, twice the usual
    assert replayed(person, tmp_path / "run.dat") == "Him"
    assert len(Dataset.read(tmp_path / "run.dat").selections) == 4  # with the one that it left in


def test_what_chance_typed_is_taken_back_and_other_programs_hear_of_it(tmp_path):
    def day(person):
        yield from person.look_away()
        yield from person.look_away(40)

    taken = left = 0
    for seed in range(12):
        settings = {"TextResult": "Hi", "FlashSeed": seed + 1, "Paradigm": "row-column", **HASTY}
        person = Person(day, seed, preset="fast-6x6", **settings).live(tmp_path / f"{seed}.dat")
        entries = person.screen.entries
        if entries and entries[-1].is_revision:
            assert entries[-1].after == person.text == replayed(person, tmp_path / f"{seed}.dat")
            assert entries[-1].before == entries[-2].after
            taken += 1
        left += person.text != "Hi"
    assert taken >= 6
    assert left < taken


def test_without_standby_the_same_rest_types_garbage():
    person = Person(lambda own: own.look_away(4000), preset="fast-6x6", Standby=0, **HASTY).live()
    assert len(person.speller.summary.decisions) > 10


def test_undo_brings_back_what_standby_took():
    board = board_of("A", "<UNDO>", text="HI")
    before = board.copy()
    board.enter(0)
    board.return_to(before)
    assert board.text == "HI"
    board.enter(1)
    assert board.text == "HIA"


def test_the_user_a_click_and_a_script_can_each_ask_for_rest_or_end_it():
    def day(person):
        yield from person.select("REST")
        assert person.states["Standby"]
        yield from person.look_away(50)
        yield from person.click()
        assert not person.states["Standby"]
        yield from person.select("A")
        yield from person.look_away(10)
        person.states["Standby"] = 1
        yield from person.look_away(50)
        assert "WAKE" in person.labels
        person.states["Standby"] = 0
        yield
        yield from person.select("B")

    person = Person(day).live()
    assert (person.text, person.speller.summary.rests) == ("Ab", 0)


@pytest.mark.parametrize("stop", ["user", "click", "script", "end"])
def test_two_selections_sound_the_alarm_until_someone_stops_it(stop, tmp_path, caplog):
    def day(person):
        yield from person.select("HELP")
        assert (person.states["Alarm"], person.screen.alarms) == (1, [])
        yield from person.answer("YES")
        yield from person.look_away(3000)
        assert (person.states["Alarm"], person.screen.alarms) == (2, [True])
        if stop == "script":
            person.states["Alarm"] = 0
            yield
        elif stop != "end":
            yield from person.answer("STOP") if stop == "user" else person.click()
        if stop != "end":
            yield from person.select("A")

    person = Person(day).live(tmp_path / "run.dat")
    assert person.screen.alarms == [True, False]
    assert "THE USER IS CALLING FOR HELP" in caplog.text
    assert replayed(person, tmp_path / "run.dat") == person.text == "A" * (stop != "end")


def test_help_is_reached_from_standby_and_from_every_menu():
    def day(person):
        for way in ("123", "ABC"), ("PHRASE", "MORE"):
            for label in way:
                yield from person.select(label, "HELP")
                yield from person.answer("NO")
        yield from person.look_away()
        assert person.screen.alarms == []
        yield from person.answer("HELP")
        yield from person.answer("YES")

    assert Person(day).live().screen.alarms == [True, False]


def test_a_call_that_is_not_confirmed_stays_silent_and_is_reported(caplog):
    def day(person):
        yield from person.select("HELP")
        yield from person.look_away()

    assert Person(day).live().screen.alarms == []
    assert "begun and not confirmed" in caplog.text


def test_help_can_be_called_during_a_pause():
    def day(person):
        yield from person.select("<PAUSE>", "<ALARM>")
        yield from person.answer("YES")

    cells = layout([["A", "B", "<PAUSE>"], ["C", "D", "<ALARM>"]])
    assert Person(day, Paradigm="row-column", **cells).live().screen.alarms == [True, False]


def test_a_calibration_never_rests():
    settings = {"InterpretMode": 2, "DisplayResults": 0, "TextToSpell": "ABCDEF"}
    person = Person(lambda own: own.look_away(50000), NumberOfSequences=10, **settings).live()
    assert len(person.speller.summary.decisions) == 6
    assert not any("WAKE" in item.text for scene in person.screen.scenes for item in scene.items)


def test_a_set_up_that_cannot_rest_says_so_and_one_that_cannot_call_is_refused(caplog):
    assert Rig([0], Standby=1).run().text == "A"
    assert "Standby is off, so the speller types on" in caplog.text
    with pytest.raises(ParameterError, match="<ALARM> needs SingleEpochMode 1"):
        Rig(SingleEpochMode=0, **layout([["A", "B"], ["C", "<ALARM>"]]))
