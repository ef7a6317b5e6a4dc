"""From selections to the keys that make another program's text follow ours.

A chord is keys that are held down in order. A key is one character, or pynput's name for it.
"""

from __future__ import annotations

from typing import Tuple

from ...bci2000_bridge.errors import ParameterError, excerpt, suggestion
from ..keyboard.layout import parse_enter
from ..language.words import lowered, shared_length
from .output import Entry

Chord = Tuple[str, ...]

_BACKSPACE: Chord = ("backspace",)
_CONTROLS = {"\n": "enter", "\r": "enter", "\t": "tab", " ": "space"}
_MODIFIERS = {"ctrl": "ctrl", "alt": "alt", "shift": "shift", "win": "cmd", "fn": "fn"}
_AS_NAMED = (
    *(f"f{number}" for number in range(1, 21)),
    *("esc", "tab", "enter", "space", "backspace", "delete", "insert", "home", "end", "menu"),
    *("up", "down", "left", "right"),
)
_KEYS: dict[str, Chord] = {
    **{name: (name,) for name in _AS_NAMED},
    "pageup": ("page_up",),
    "pagedown": ("page_down",),
    # Jin et al. 2010, section 2.2
    "nl/sl": ("num_lock",),
    "is/ps": ("insert",),
    "dl/sq": ("delete",),
    "p b": ("pause",),
    "wm": ("cmd",),  # the start menu
    "qf": ("menu",),  # the menu of the right mouse button
    "on": ("ctrl", "o"),  # opens a file
    "off": ("ctrl", "w"),  # closes it
}
# As on a laptop. System Request and Break are these chords on every PC keyboard.
_AFTER_FN: dict[str, Chord] = {
    "nl/sl": ("scroll_lock",),
    "is/ps": ("print_screen",),
    "dl/sq": ("alt", "print_screen"),
    "p b": ("ctrl", "pause"),
    "left": ("home",),
    "right": ("end",),
    "up": ("page_up",),
    "down": ("page_down",),
}


def check_key(argument: str) -> None:
    """Refuse the argument of a <KEY> that names no key."""
    *modifiers, name = _parts(argument)
    known = [*_KEYS, *_MODIFIERS, "keep"]
    if not (set(modifiers) <= set(_MODIFIERS) and (name in known or len(name) == 1)):
        raise ParameterError(
            f"TargetDefinitions: {excerpt(argument)} in <KEY> is no key{suggestion(name, known)}. "
            "Name one such as F1, Left, PageDown or Ctrl+S, or set TypeIntoPrograms to 0."
        )


class Translator:
    """Modifiers wait for the next key, or with Keep for all keys. None is held down meanwhile."""

    def __init__(self) -> None:
        self._modifiers: set[str] = set()
        self._keeps = self._is_shifted = False
        self._unsent: set[int] = set()  # where our text has a shortcut's letter
        self._saved = ""  # what <SAVE> cleared here, while it still stands before their cursor

    def chords(self, entry: Entry) -> list[Chord]:
        """The keys for one selection or revision."""
        if entry.is_revision:
            self._modifiers.clear()  # they may have been selected by mistake
            self._keeps = self._is_shifted = False
            return self._follow(entry.before, entry.after, is_restoring=True)
        steps = parse_enter(entry.enter)
        commands = {step.command for step in steps}
        chords: list[Chord] = []
        has_edited = False
        for command, argument in steps:
            if command == "KEY":
                chords += self._key(argument)
            elif command == "SHIFT":
                self._is_shifted ^= True
            elif command in ("", "BS", "DW", "UNDO", "RETR", "SAVE") and not has_edited:
                chords += self._edit(entry, commands)
                has_edited = True
            self._is_shifted &= command != ""  # as on the board, until something is typed
        return chords

    def _edit(self, entry: Entry, commands: set[str]) -> list[Chord]:
        before, after = entry.before, entry.after
        if "SAVE" in commands and not after.startswith(before or "\0"):
            typed = "".join(step.argument for step in parse_enter(entry.enter) if not step.command)
            self._saved, self._unsent = before or self._saved, set()
            return _typing(typed)
        is_shortcut = bool(self._modifiers - {"fn", "shift"})
        if is_shortcut and "" in commands and len(after) == len(before) + 1:
            self._unsent.add(len(before))
            return [self._modified(_typing(lowered(after[-1]))[0])]
        chords = self._follow(before, after, bool(commands & {"UNDO", "RETR"}))
        if "BS" in commands and (is_shortcut or not before):  # their text goes on before ours
            self._saved = ""
            return [self._modified(_BACKSPACE)]
        self._release()
        return chords

    def _follow(self, before: str, after: str, is_restoring: bool) -> list[Chord]:
        if is_restoring and not before and after == self._saved:
            self._saved = ""
            return []
        kept = shared_length(before, after)
        deleted = set(range(kept, len(before))) - self._unsent
        self._unsent = {place for place in self._unsent if place < kept}
        return [_BACKSPACE] * len(deleted) + _typing(after[kept:])

    def _key(self, argument: str) -> list[Chord]:
        *modifiers, name = _parts(argument)
        self._modifiers |= {_MODIFIERS.get(modifier, "fn") for modifier in modifiers}
        if name == "keep":
            self._keeps ^= True
            self._release()
        elif name in _MODIFIERS or (name == "wm" and self._keeps):
            self._modifiers ^= {_MODIFIERS.get(name, "cmd")}
        else:
            second = _AFTER_FN.get(name) if "fn" in self._modifiers else None
            return [self._modified(second or _KEYS.get(name, (name,)))]
        return []

    def _modified(self, chord: Chord) -> Chord:
        held = (self._modifiers | ({"shift"} if self._is_shifted else set())) - {"fn"}
        self._release()
        return tuple(dict.fromkeys((*sorted(held), *chord)))

    def _release(self) -> None:
        if not self._keeps:
            self._modifiers.clear()


def _parts(argument: str) -> list[str]:
    parts = [part.strip() for part in argument.lower().split("+")]
    return [*parts[:-2], "+"] if argument.endswith("+") and not any(parts[-2:]) else parts


def _typing(text: str) -> list[Chord]:
    return [(_CONTROLS.get(character, character),) for character in text]
