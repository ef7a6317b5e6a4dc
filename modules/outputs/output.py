"""What the speller tells its outputs, and what they may tell it back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters


class Item(NamedTuple):
    """One thing on the screen that can flash.

    ``size`` scales TargetTextHeight. ``place`` is its centre, with x rightward and y downward from
    -1 to 1 in the largest square that fits; without one it has its row-major place in the grid.
    """

    text: str
    size: float = 1.0
    icon: str = ""
    lit_icon: str = ""
    place: tuple[float, float] | None = None


@dataclass(frozen=True)
class Scene:
    """All that is on the screen. ``lit``, ``cue`` and ``chosen`` are indices into ``items``.

    ``goal`` and ``result`` are the status bar's two lines, and ``text`` is for the text window.
    ``cue`` marks the item to attend to, before its flashes; ``chosen`` marks the one selected.
    """

    rows: int
    columns: int
    items: tuple[Item, ...]
    lit: frozenset[int] = frozenset()
    goal: str = ""
    result: str = ""
    text: str = ""
    cue: int | None = None
    chosen: int | None = None
    patch: bool = False
    menu: int = 0


class Onset(NamedTuple):
    """A flash that has just appeared. ``sound`` is the file or quoted text that goes with it."""

    code: int
    is_target: bool
    sound: str = ""


class Entry(NamedTuple):
    """A selection: the cell's Enter value and sound, and the whole text before and after it.

    ``is_revision`` says that the speller itself changed the text, and nothing was selected.
    """

    enter: str
    sound: str
    before: str
    after: str
    is_revision: bool = False


class Request(NamedTuple):
    """What a person did at the window: closed it, or clicked on the item of that index.

    ``touched`` is a click beside the items.
    """

    closed: bool = False
    clicked: int | None = None
    touched: bool = False


class Output:
    """Something that follows the speller. Every method is called on one thread, and is optional.

    The life cycle is a module's. ``media`` lists the icons and sounds of all menus.
    """

    def declare(self) -> Declaration:
        """Name the output's parameters."""
        return Declaration()

    def preflight(self, parameters: Parameters, media: Media) -> None:
        """Refuse settings that cannot work."""

    def initialize(self, parameters: Parameters, media: Media) -> None:
        """Open what the settings ask for, after closing what earlier ones opened."""

    def start_run(self) -> None:
        """Forget the previous run."""

    def show(self, scene: Scene) -> None:
        """Called when the scene changes. A screen returns once the scene is visible."""

    def onset(self, onset: Onset) -> None:
        """Called right after the scene with a new flash was shown."""

    def enter(self, entry: Entry) -> None:
        """Called for each selection. Without feedback to the user it has no sound and no text."""

    def alarm(self, is_on: bool) -> None:
        """Called when the user's call for help begins, and when it is stopped."""

    def poll(self) -> Request | None:
        """Called in every block, and now and then between runs."""
        return None

    def stop_run(self) -> None:
        """Report on the run through :mod:`logging`."""

    def close(self) -> None:
        """Release windows and ports."""


class Media(NamedTuple):
    """The icon files and the sounds that the menus name."""

    icons: tuple[str, ...] = ()
    sounds: tuple[str, ...] = ()
