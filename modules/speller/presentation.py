"""The parameters that tie flashes to sounds, the photodiode patch and the mouse."""

from __future__ import annotations

from typing import Collection, Sequence

from ...bci2000_bridge.errors import ExpressionError, ParameterError
from ...bci2000_bridge.expression import Expression
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters, plain
from ...bci2000_bridge.states import States
from ..keyboard.layout import Menu
from ..outputs.output import Media

# P3Speller's parameters that are declared only so that a change can be warned of.
UNSUPPORTED = {
    "VisualizeApplicationWindow": "0",
    "AppWindowSpatialDecimation": "8",
    "AppWindowTemporalDecimation": "4",
    "TransparentDisplayWindow": "0",
    "ShowDisplayStatistics": "0",
    "UpdateRateDecimation": "1",
    "Language": "Default",
}

DECLARATION = Declaration(
    (
        *(
            f"Application:Not%20Supported string {name}= {value or '%'} {value or '%'} % % "
            "// not supported"
            for name, value in UNSUPPORTED.items()
        ),
        "Application:Sequencing string EarlyOffsetExpression= % % % % "
        "// a flash ends early when this expression of states becomes true",
        "Application:PhotoDiodePatch string PhotoDiodePatchExpression= % % % % "
        "// the patch is lit while this expression of states is true; empty for every flash",
        "Application:Audio%20Stimuli int AudioStimuliOn= 0 0 0 1 "
        "// play a sound with each flash (boolean)",
        "Application:Audio%20Stimuli matrix AudioStimuliRowsFiles= 0 1 % % % "
        "// a sound for each row; for other paradigms, for the first codes",
        "Application:Audio%20Stimuli matrix AudioStimuliColsFiles= 0 1 % % % "
        "// a sound for each column; for other paradigms, for the codes after those",
        "Application:Speller int TestMode= 0 0 0 1 "
        "// a click on a cell selects it, in place of the scores (boolean)",
    )
)


class Condition:
    """A parameter that holds an expression of states, or nothing."""

    def __init__(self, parameters: Parameters, name: str, states: Collection[str]) -> None:
        text = parameters.text(name).strip()
        try:
            self._expression = Expression(text) if text else None
        except ExpressionError as error:
            raise ParameterError(f"{name}: {error}.") from None
        for state in self._expression.names if self._expression else ():
            if state not in states:
                raise ParameterError(f"{name}: no running module declares the state {state}.")

    def __bool__(self) -> bool:
        return self._expression is not None

    def holds(self, states: States) -> bool:
        """Whether there is an expression, and it is true."""
        if self._expression is None:
            return False
        values = {name: states[name] for name in self._expression.names}
        return bool(self._expression.evaluate(values))


class Presentation:
    """``sounds`` holds, for each menu, the sound of each code from 1 on."""

    def __init__(
        self, parameters: Parameters, menus: Sequence[Menu], states: Collection[str]
    ) -> None:
        self.early_offset = Condition(parameters, "EarlyOffsetExpression", states)
        self.patch = Condition(parameters, "PhotoDiodePatchExpression", states)
        self.takes_clicks = parameters.flag("TestMode")
        self.sounds: list[list[str]] = [[] for _ in menus]
        if parameters.flag("AudioStimuliOn"):
            for index, menu in enumerate(menus):
                rows = _sounds(parameters, "AudioStimuliRowsFiles", index)
                if parameters.text("Paradigm").lower() == "row-column":
                    rows = (rows + [""] * menu.grid.rows)[: menu.grid.rows]
                self.sounds[index] = rows + _sounds(parameters, "AudioStimuliColsFiles", index)
        cells = [cell for menu in menus for cell in menu.cells]
        icons = {icon for cell in cells for icon in (cell.icon, cell.lit_icon)}
        sounds = {cell.sound for cell in cells}.union(*self.sounds)
        self.media = Media(tuple(sorted(icons - {""})), tuple(sorted(sounds - {""})))


def _sounds(parameters: Parameters, name: str, menu: int) -> list[str]:
    """The menu's own column, or else the first."""
    rows = [row for row in parameters.require(name).rows() if row]
    return [plain(name, row[menu if menu < len(row) else 0]) for row in rows]
