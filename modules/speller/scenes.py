"""What the screen shows for the state of a run."""

from __future__ import annotations

from ..outputs.output import Item, Scene
from .typist import Typist


def resting_scene(typist: Typist, shows_text: bool) -> Scene:
    """The scene with nothing lit or marked."""
    board, view = typist.board, typist.view
    items = []
    for index, cells in enumerate(view.choices):
        place = view.places[index] if view.places else None
        if index == view.exit:
            items.append(Item("BACK", 0.6, place=place))
        elif len(cells) > 1:
            labels = [board.label(cell) for cell in cells]
            half, gap = (len(labels) + 1) // 2, " " * (max(map(len, labels)) > 1)
            items.append(Item(f"{gap.join(labels[:half])}\n{gap.join(labels[half:])}", place=place))
        else:
            cell = board.menu.cells[cells[0]]
            items.append(Item(board.label(cells[0]), cell.size, cell.icon, cell.lit_icon, place))
    text = board.text if shows_text else ""
    grid = board.menu.grid
    return Scene(
        *grid, tuple(items), goal=_goal(typist), result=text, text=text, menu=board.trail[-1]
    )


def _goal(typist: Typist) -> str:
    board = typist.board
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
