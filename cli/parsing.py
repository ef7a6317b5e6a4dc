"""An argument parser whose complaint is one line that says what to type instead."""

from __future__ import annotations

import argparse
import sys
from typing import Any, NoReturn

from .terminal import complain


class Parser(argparse.ArgumentParser):
    """Takes no abbreviations, since a flag added later could make one ambiguous."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self._words: list[str] = []

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Refuse unknown words here, where the command and its flags are known."""
        self._words = list(sys.argv[1:] if args is None else args)
        parsed, unknown = super().parse_known_args(self._words, namespace)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        return parsed, unknown

    def error(self, message: str) -> NoReturn:
        complain(f"error: {message}{self._hint(message)}. See {self.prog} --help.")
        sys.exit(2)

    def _hint(self, message: str) -> str:
        from ..bci2000_bridge.errors import suggestion

        actions = {flag: action for action in self._actions for flag in action.option_strings}
        flags = [word.partition("=")[0] for word in self._words if word.startswith("--")]
        for flag in flags:
            if flag not in actions:
                close = suggestion(flag, actions)
                return close if flag in message else f", and there is no {flag}{close}"
        greedy = [flag for flag in flags if actions[flag].nargs in ("+", "?")]
        if greedy and "required" in message and ".dat" in message.lower():
            return f". Put the files before {greedy[-1]}, which takes the words after it"
        return ""
