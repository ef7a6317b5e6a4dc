"""Handing scenes and onsets to the outputs, once a block and only when they change."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from ...bci2000_bridge.states import States
from ..outputs.output import Onset, Output, Scene
from ..paradigms.paradigm import Flash
from .presentation import Presentation
from .scenes import resting_scene
from .watchful import WatchfulTypist


class Stage:
    """``scene`` is what ``present`` will show."""

    scene: Scene

    def __init__(
        self,
        typist: WatchfulTypist,
        presentation: Presentation,
        outputs: Sequence[Output],
        shows_text: bool,
    ) -> None:
        self._typist, self._presentation, self._outputs = typist, presentation, outputs
        self._shows_text = shows_text
        self._onset: Onset | None = None
        self._shown: Scene | None = None

    def refresh(self) -> None:
        """Take up the typist's present cells and text."""
        self.scene = self._resting = resting_scene(self._typist, self._shows_text)
        choices = enumerate(self._typist.view.choices)
        self._items = {cell: index for index, cells in choices for cell in cells}

    def rest(self, cue: int | None = None, chosen: int | None = None) -> None:
        """Light nothing, and mark these items, if any."""
        is_plain = cue is None and chosen is None
        self.scene = self._resting if is_plain else replace(self._resting, cue=cue, chosen=chosen)

    def light(self, flash: Flash, is_target: bool) -> None:
        """Begin a flash. Those of a question are silent."""
        if self._outputs:
            lit = frozenset(self._items[cell] for cell in flash.cells)
            self.scene = replace(self._resting, lit=lit, patch=True)
            sounds = self._presentation.sounds[self._typist.board.trail[-1]]
            sound = "" if self._typist.question else "".join(sounds[flash.code - 1 : flash.code])
            self._onset = Onset(flash.code, is_target, sound)

    def present(self, states: States) -> None:
        """Show the scene, and then tell of its onset."""
        scene, patch = self.scene, self._presentation.patch
        if patch and patch.holds(states) != scene.patch:
            scene = self.scene = replace(scene, patch=not scene.patch)
        if scene is not self._shown:
            self._shown = scene
            for output in self._outputs:
                output.show(scene)
        if self._onset:
            for output in self._outputs:
                output.onset(self._onset)
            self._onset = None
