"""What the screen shows for the state of a run."""

from __future__ import annotations

from ..outputs.output import Item, Scene
from .watchful import WatchfulTypist

_LONGEST_LINE = 8  # characters
_NO_ANSWER = "\N{BULLET}"


def resting_scene(typist: WatchfulTypist, shows_text: bool) -> Scene:
    """The scene with nothing lit or marked."""
    board, view = typist.board, typist.view
    items = []
    for index, cells in enumerate(view.choices):
        place = view.places[index] if view.places else None
        if typist.question:
            items.append(Item(typist.answers.get(index, _NO_ANSWER), 0.8, place=place))
        elif index == view.exit:
            items.append(Item("BACK", 0.6, place=place))
        elif len(cells) > 1:
            labels = [board.label(cell) for cell in cells]
            half, gap = (len(labels) + 1) // 2, " " * (max(map(len, labels)) > 1)
            items.append(Item(f"{gap.join(labels[:half])}\n{gap.join(labels[half:])}", place=place))
        else:
            cell = board.menu.cells[cells[0]]
            label = board.label(cells[0])
            if board.word(cells[0]) or board.phrase(cells[0]):
                label = _wrapped(label)
            items.append(Item(label, cell.size, cell.icon, cell.lit_icon, place))
    text = board.text if shows_text else ""
    grid = board.menu.grid
    return Scene(
        *grid, tuple(items), goal=_goal(typist), result=text, text=text, menu=board.trail[-1]
    )


def _goal(typist: WatchfulTypist) -> str:
    board = typist.board
    if typist.question:
        return typist.question.prompt
    if board.paused:
        return "Paused: select PAUSE to go on"
    if board.wakings:
        return f"Asleep: select SLEEP {'twice' if board.wakings > 1 else 'once more'} to go on"
    held = "  [Shift]" * board.shift + "  [Caps Lock]" * board.caps
    held += "  [Learning your response: spell on, and ignore mistakes]" * typist.is_provisional
    if typist.copyist is None:
        return held.strip()
    cue = "" if typist.target is None else f" ({board.label(typist.target)})"
    return typist.copyist.goal + cue + held


def _wrapped(phrase: str) -> str:
    """A long phrase on two lines of about equal length, so that its letters stay large."""
    spaces = [place for place, letter in enumerate(phrase) if letter == " "]
    if len(phrase) <= _LONGEST_LINE or not spaces:
        return phrase
    middle = min(spaces, key=lambda place: abs(2 * place + 1 - len(phrase)))
    return f"{phrase[:middle]}\n{phrase[middle + 1 :]}"
