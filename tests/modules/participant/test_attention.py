"""The participant sees the text that the speller has."""

import pytest

from p300kit.bci2000_bridge import Parameters
from p300kit.modules import Speller
from p300kit.modules.flash_states import Note, NoteWriter
from p300kit.modules.keyboard.layout import read_menus
from p300kit.modules.participant.attention import Attention
from p300kit.parameters import read_preset


@pytest.mark.parametrize("by_chance", ["", "Q"])
def test_after_a_rest_backspace_still_takes_a_whole_suggestion(by_chance):
    declared = Parameters([*Speller(outputs=[]).declare().parameters, "% string SimulatedText= HI"])
    parameters = declared.overridden_by(read_preset("fast-6x6"))
    parameters.set("InterpretMode", 1)
    attention, menu = Attention(parameters), read_menus(parameters)[0]
    enters = [cell.enter for cell in menu.cells]

    def watch(**changed):
        attention.watch({"SelectedTarget": 0, "StimulusBegin": 0, "SpellerNote": 0, **changed})

    def select(cell):
        watch(SelectedTarget=cell + 1)
        watch()

    def tell(note):
        writer, states = NoteWriter(), {}
        writer.send(note)
        for _ in range(10):
            writer.step(states)
            watch(**states)

    tell(Note(("wrong",)))
    select(menu.word_cells[0])
    for letter in by_chance:
        select(enters.index(letter))
    tell(Note((), len("wrong "), ""))
    select(enters.index("<BS>"))
    assert attention._board.text == ""
