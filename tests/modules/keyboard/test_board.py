"""Menus, what their cells do to the text, and which cell a copyist asks for."""

import random

import pytest
from speller_rig import layout

from p300kit.bci2000_bridge import ParameterError, Parameters
from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.copyist import Copyist, check_goal
from p300kit.modules.keyboard.layout import DECLARATION, read_menus
from p300kit.parameters import read_preset

KEYS = ["a", "b", " ", "1", "ก", "<", "<b>", "ab<BS>1", "<WORD1>", "<KEY F1>", "<BS>", "<DW>"]
KEYS += ["<UNDO>", "<END>", "<PAUSE>", "<SLEEP>", "<SAVE>", "<RETR>", "<SHIFT>", "<CAPS>"]
NESTED = [["A", "<GTO2>", "<BS>"]], [["B", "<GOTO 3>", "<BK>"]], [["C", "D<GTO1>", "<BACK>"]]


def menus(*given, **changes):
    parameters = Parameters(DECLARATION.parameters)
    for name, value in {**layout(*given), **changes}.items():
        parameters.set(name, value)
    return read_menus(parameters)


def press(board, *keys):
    for key in keys:
        board.enter([cell.enter for cell in board.menu.cells].index(key))
    return board.text


class Store:
    def __init__(self, works=True):
        self.works, self.text = works, None

    def save(self, text):
        self.text = text if self.works else None
        return self.works

    def retrieve(self):
        return self.text


@pytest.mark.parametrize(
    ("start", "keys", "text"),
    [
        ("", "a < <b> ab<BS>1", "a<<b>a1"),
        ("", "<BS> <DW> <UNDO> <RETR> <WORD1>", ""),
        ("a", "ก <BS>", "a"),
        ("one two", "<DW>", "one"),
        ("one two  ", "<DW>", "one"),
        ("one\ntwo", "<DW> <DW>", ""),
        ("one two", "<DW> a <UNDO> <UNDO>", "one two"),
        ("one", "<UNDO>", "one"),
        ("", "<SHIFT> a a", "Aa"),
        ("", "<SHIFT> <SHIFT> a", "a"),
        ("", "<CAPS> a b <SHIFT> a <CAPS> b", "ABab"),
        ("a", "<PAUSE> b <BS> <SLEEP> <PAUSE> 1", "a1"),
        ("", "<SLEEP> a <PAUSE> <SLEEP> <SLEEP> b", "b"),
        ("", "<SLEEP> <SLEEP> a <SLEEP> b <SLEEP> <SLEEP> 1", "1"),
        ("hello", "<SAVE> a", "a"),
        ("hello", "<SAVE> a <RETR>", "hello"),
        ("hello", "<SAVE> <SAVE> <RETR>", "hello"),
        ("hello", "<SAVE> a <RETR> <UNDO>", "a"),
    ],
)
def test_commands(start, keys, text):
    assert press(Board(menus([KEYS]), text=start, store=Store()), *keys.split()) == text


def test_a_failed_save_keeps_the_text():
    assert press(Board(menus([KEYS]), text="hello", store=Store(False)), "<SAVE>") == "hello"


def test_end_is_ignored_while_paused():
    board = Board(menus([KEYS]))
    press(board, "<PAUSE>", "<END>", "<PAUSE>", "<KEY F1>")
    assert (board.ended, board.text) == (False, "")
    press(board, "<END>")
    assert board.ended


def test_backspace_takes_back_a_whole_suggestion_only_straight_after_it():
    board = Board(menus([KEYS]), text="1 ab")
    board.words = ("abba",)
    assert press(board, "<WORD1>") == "1 abba "
    assert press(board, "<BS>") == "1 ab"
    assert press(board, "<WORD1>", "a", "<BS>") == "1 abba "


def test_back_retraces_the_menus():
    board = Board(menus(*NESTED))
    assert press(board, "<GTO2>", "<GOTO 3>", "C", "<BACK>", "B", "<BK>", "A") == "CBA"
    assert press(board, "<GTO2>", "<GOTO 3>", "D<GTO1>", "<BS>", "A") == "CBAA"


def test_the_keyboards_keys_act_on_the_text():
    board = Board(read_menus(read_preset("keyboard-12")))
    labels = [cell.display for cell in board.menu.cells]
    for label in [
        "Shift",
        "H",
        "I",
        "Shift",
        "!/1",
        "Space",
        "CsLk",
        "O",
        "K",
        "!/1",
        "CsLk",
        "Tab",
        "X",
        "Y",
        "BkSe",
        "Enter",
        "F1",
    ]:
        board.enter(labels.index(label))
    assert board.text == "Hi! OK1\tx\n"


def test_as_in_stock_a_short_list_of_sizes_repeats_its_first_value():
    found = menus(*NESTED, NumMatrixRows=[1], NumMatrixColumns=[3])
    assert [menu.grid for menu in found] == [(1, 3)] * 3


def test_as_in_stock_the_intensified_icon_is_found_by_its_label():
    columns = "{ Display Enter Size Icon Sound Note Intensified%20Icon }"
    (menu,) = menus([["A"]], TargetDefinitions=f"1 {columns} A a 2 a.png a.wav remark b.png")
    (cell,) = menu.cells
    assert (cell.size, cell.icon, cell.sound, cell.lit_icon) == (2, "a.png", "a.wav", "b.png")


@pytest.mark.parametrize(
    ("key", "changes", "message"),
    [
        ("<GTO2>", {}, "from 1 to 1"),
        ("<GTO>", {}, "needs a number"),
        ("a<WORD1>", {}, "stand alone"),
        ("a", {"NumMatrixRows": [2]}, "has 1 cells.*2 x 1"),
        ("a", {"NumMatrixRows": []}, "needs a value"),
        ("a", {"TargetDefinitions": [["a"]]}, "Display and Enter"),
    ],
)
def test_bad_layouts_are_refused(key, changes, message):
    with pytest.raises(ParameterError, match=message):
        menus([[key]], **changes)


@pytest.mark.parametrize(
    ("given", "goal"),
    [(menus(*NESTED), "ACBDAB"), (read_menus(read_preset("keyboard-12")), "Hi, WORLD! 2+2\n")],
    ids=["menus", "keyboard"],
)
def test_a_correcting_copyist_reaches_the_goal_whatever_errors_are_made(given, goal):
    for seed in range(10):
        chance, board, copyist = random.Random(seed), Board(given), Copyist(goal, True)
        for _ in range(300):
            aim = copyist.aim(board)
            if aim is None:
                break
            slips = chance.random() < 0.2
            board.enter(chance.randrange(board.menu.grid.size) if slips else aim.cell)
            copyist.advance(aim)
        assert board.text.rstrip(" ") == goal


def test_a_text_that_no_cell_types_is_refused_with_the_character():
    check_goal("TextToSpell", "abcd", menus(*NESTED), 0, False)
    with pytest.raises(ParameterError, match=r"^TextToSpell: no cell types 'E', character 3"):
        check_goal("TextToSpell", "ACE", menus(*NESTED), 0, False)
