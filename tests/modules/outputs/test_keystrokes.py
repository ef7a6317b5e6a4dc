import collections
import contextlib
import ctypes
import random
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from desktops import Desktop, until
from needs import need_module, need_program

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.habits import Habits
from p300kit.modules.keyboard.layout import Cell, Menu, read_menus
from p300kit.modules.outputs.keys import Translator, check_key
from p300kit.modules.outputs.keystrokes import Keystrokes
from p300kit.modules.outputs.output import Entry
from p300kit.modules.outputs.window import focus
from p300kit.modules.paradigms.paradigm import Grid
from p300kit.parameters import read_preset


def chords_of(*enters, habits=None):
    """The chords for these selections, with the text that a real board makes of them."""
    saved, cells = [], tuple(Cell("", enter) for enter in (*enters, "A"))
    store = SimpleNamespace(save=lambda text: not saved.append(text), retrieve=lambda: saved[-1])
    board = Board([Menu(Grid(1, len(cells)), cells)], store=store, habits=habits)
    translator, chords = Translator(), []
    for index, enter in enumerate(enters):
        before = board.text
        board.enter(index)
        chords += translator.chords(Entry(enter, "", before, board.text))
    return ["+".join(chord) for chord in chords], board.text


def test_the_other_text_equals_ours():
    chance = random.Random(0)
    cells = ["a", "i", " ", ". ", "\n", "thank you ", "<BS>", "<DW>", "<UNDO>", "<SHIFT>", "<CAPS>"]
    for _ in range(100):
        chords, ours = chords_of(*chance.choices(cells, k=20), habits=Habits(True, True, True))
        theirs = ""
        for key in (chord.replace("shift+backspace", "backspace") for chord in chords):
            typed = {"space": " ", "enter": "\n"}.get(key, key)
            theirs = theirs[:-1] if key == "backspace" else theirs + typed
        assert theirs == ours


@pytest.mark.parametrize(
    ("enters", "keys"),
    [
        ("a <SAVE> <SAVE> b", "a b"),
        ("a <SAVE> <RETR> <BS>", "a backspace"),
        ("a <SAVE> <UNDO> b", "a b"),
        ("a .<SAVE>", "a ."),
        ("<BS>", "backspace"),
        ("<KEY_Ctrl> s x", "ctrl+s x"),
        ("x <KEY_Ctrl> s <BS> <BS>", "x ctrl+s backspace"),
        ("<KEY_Ctrl> <KEY_Ctrl> s", "s"),
        ("<KEY_Ctrl> <SHIFT> s x", "ctrl+shift+s x"),
        ("<KEY_Alt> <KEY_F4> <KEY_F4>", "alt+f4 f4"),
        ("<SHIFT> <KEY_Left> <KEY_Left> <SHIFT> <KEY_Up>", "shift+left shift+left up"),
        ("<KEY_Keep> <KEY_Ctrl> a c <KEY_Keep> c", "ctrl+a ctrl+c c"),
        ("<KEY_WM> <KEY_Keep> <KEY_WM> e", "cmd cmd+e"),
        ("<KEY_Is/PS> <KEY_Fn> <KEY_Is/PS> <KEY_Fn> <KEY_Left>", "insert print_screen home"),
        ("<KEY_Ctrl+S> <KEY_Ctrl++> a<KEY_Enter>", "ctrl+s ctrl++ a enter"),
    ],
)
def test_commands_and_modifiers(enters, keys):
    assert chords_of(*(enter.replace("_", " ") for enter in enters.split()))[0] == keys.split()


@pytest.fixture
def keyboard(monkeypatch):
    """A stand-in for pynput, which lists the keys that go down and up. It has no euro sign."""
    events = []

    def press(key):
        assert threading.current_thread() is not threading.main_thread()
        if key == "€":
            raise ValueError("no such key")
        events.append(key)

    controller = SimpleNamespace(press=press, release=lambda key: events.append(f"/{key}"))
    names = {name: name for name in ("ctrl", "backspace", "f1")}
    module = SimpleNamespace(Controller=lambda: controller, Key=names)
    monkeypatch.setitem(sys.modules, "pynput", SimpleNamespace(keyboard=module))
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return events


def test_a_revision_is_typed_and_a_failure_is_named_and_leaves_no_key_down(start, keyboard, warned):
    output = start(Keystrokes(), TypeIntoPrograms=1)
    output.enter(Entry("<BS>b", "", "xa", "xb", is_revision=True))
    output.enter(Entry("<KEY Ctrl+€>", "", "xb", "xb"))
    output.close()
    assert keyboard == ["backspace", "/backspace", "b", "/b", "ctrl", "/ctrl"]
    assert warned()[0].startswith("TypeIntoPrograms: 'ctrl+€' was not typed (ValueError: no such")


@pytest.mark.parametrize(("on", "mode", "feedback"), [(0, 1, 1), (1, 2, 0), (1, 0, 1)])
def test_nothing_is_typed_unasked_or_in_a_calibration(start, keyboard, on, mode, feedback):
    lines = f"A int InterpretMode= {mode}", f"A int DisplayResults= {feedback}"
    output = start(Keystrokes(), *lines, TypeIntoPrograms=on)
    output.enter(Entry("<KEY F1>", "", "", ""))
    output.close()
    assert keyboard == []


def test_what_cannot_work_stops_set_config(start, monkeypatch):
    with pytest.raises(ParameterError, match=r"'Lefft' in <KEY> is no key \(did you mean left"):
        check_key("Lefft")
    monkeypatch.delitem(sys.modules, "pynput", raising=False)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(ParameterError, match=r'pip install "p300kit\[typing\]"'):
        start(Keystrokes(), TypeIntoPrograms=1)


@pytest.mark.parametrize("is_found", [True, False])
def test_windows_is_told_never_to_activate_the_window(monkeypatch, warned, is_found):
    styles, window = collections.Counter({7: 8}), SimpleNamespace(title="speller")
    user32 = SimpleNamespace(
        FindWindowW=lambda kind, title: 7 if is_found and title == window.title else None,
        GetWindowLongW=lambda handle, index: styles[handle.value],
        SetWindowLongW=lambda handle, index, style: handle and styles.__setitem__(7, style),
    )
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: user32, raising=False)
    monkeypatch.setattr(focus.pygame.display, "get_driver", lambda: "windows")
    focus.refuse(window)
    assert (styles[7], len(warned())) == ((0x08000008, 0) if is_found else (8, 1))
    assert window.title == "speller"


SPELLER = """
import sys
from speller_rig import QUICK, Responder
from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, Speller
from p300kit.parameters import read_preset
on, *wishes = map(int, sys.argv[1:])
with EmbeddedHost(Responder(wishes), P300Processing(), Speller()) as host:
    host.load(read_preset("row-column-12x7"))
    host.configure({**QUICK, "TypeIntoPrograms": on, "WindowWidth": 200, "WindowHeight": 150,
                    "WindowLeft": 300, "WindowTop": 250, "LanguageModel": "words"})
    print("open", flush=True)
    if input():
        host.run(None, max_blocks=20_000)
"""


class SpellerDesktop(Desktop):
    def speller(self, on, *wishes):
        process = self.start(sys.executable, "-c", SPELLER, on, *wishes)
        assert process.stdout.readline() == "open\n"
        return process


@pytest.fixture
def desktop():
    need_module("pynput", "typing")
    with contextlib.ExitStack() as stack:
        yield SpellerDesktop(stack)


@pytest.mark.slow
def test_jins_keyboard_writes_and_saves_a_letter_in_a_real_editor(desktop):
    letter = Path("letter.txt")
    letter.write_text("")
    desktop.start(need_program("openbox"), "--sm-disable")
    assert until(lambda: desktop.ask("get_num_desktops"))
    desktop.start(need_program("mousepad"), "--disable-server", letter)
    assert until(lambda: "letter" in desktop.focus())

    control = desktop.speller(0)  # an ordinary window does take the focus
    assert until(lambda: "p300kit" in desktop.focus())
    control.communicate("\n", timeout=30)
    assert until(lambda: "letter" in desktop.focus())

    shown = [cell.display for cell in read_menus(read_preset("row-column-12x7"))[0].cells]
    keys = "Shift H I X BkSe Space Shift $/4 Enter A C Left B Fn Left Dl/Sq ESC Ctrl S"
    speller = desktop.speller(1, *map(shown.index, keys.split()))
    assert "letter" in desktop.focus()
    editor = desktop.ask("getwindowfocus").strip()
    desktop.ask("windowmove", editor, 100, 100, "windowsize", editor, 600, 500)
    desktop.ask("windowactivate", "--sync", editor, "mousemove", 350, 300, "click", 1)
    on_top = desktop.ask("getmouselocation").rpartition(":")[2].strip()
    assert "Geometry: 200x150" in desktop.ask("getwindowgeometry", on_top)
    assert "letter" in desktop.focus()
    speller.communicate("run\n", timeout=120)
    assert speller.returncode == 0
    until(letter.read_text)
    assert letter.read_text() == "Hi $\nbc"


@pytest.mark.slow
def test_the_focus_stays_where_no_window_manager_runs(desktop):
    desktop.start(need_program("mousepad"), "--disable-server", "letter.txt")
    editor = desktop.ask("search", "--sync", "--onlyvisible", "--name", "letter").split()[0]
    desktop.ask("windowfocus", "--sync", editor)
    desktop.speller(1)
    assert "letter" in desktop.focus()


@pytest.mark.slow
def test_every_key_of_jins_keyboard_exists(desktop):
    cells = read_menus(read_preset("keyboard-12"))[0].cells
    keys = [cell for cell in cells if cell.command.command == "KEY"]
    silent, names = set(), set()
    for cell in keys:
        check_key(cell.command.argument)
        for chords in (chords_of(cell.enter)[0], chords_of("<KEY Fn>", cell.enter)[0]):
            silent |= set() if chords else {cell.display}
            names |= {name for chord in chords for name in chord.split("+")}
    assert (len(keys), silent) == (29, {"Ctrl", "Alt", "Fn", "Keep"})
    listing = "from pynput.keyboard import Key; print(*Key.__members__)"
    known = desktop.start(sys.executable, "-c", listing).stdout.read().split()
    assert names - set(known) == {"o", "w"}
