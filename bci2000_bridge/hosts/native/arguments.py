"""The command line that every BCI2000 core module takes."""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from ...errors import P300KitError, excerpt
from .connection import split_address
from .roles import Role

_OPTION = re.compile(r"--(\w+)(?:[-=:](.*))?", re.ASCII | re.DOTALL)
_WITHOUT_EFFECT = ("--local", "--AllowMultipleInstances", "AUTOSTART")

USAGE = """\
usage: {program} [ADDRESS[:PORT]] [--local] [--Name=value ...]

A BCI2000 {role.name} module. Start it from an Operator script with 'Start executable'.

  ADDRESS[:PORT]         where the Operator listens (default 127.0.0.1:{role.port})
  --local                listen on 127.0.0.1 only, which is the default
  --ListeningAddress=IP  listen on this address for a previous module on another machine
  --Name=value           give the parameter Name this value
"""


class Arguments(NamedTuple):
    """Where the Operator is, where to listen, and the parameter values that were given."""

    operator: tuple[str, int]
    listening: tuple[str, int]
    settings: dict[str, str]


def parse_arguments(words: Sequence[str], role: Role) -> Arguments:
    """Read the words after the program's name."""
    operator, listening, settings = "", "", {}
    for word in words:
        option = _OPTION.fullmatch(word)
        if word in _WITHOUT_EFFECT:
            continue
        if option:
            name, value = option[1], option[2] or ""
            if name.lower() == "operatorip":
                operator = value
            elif name.lower() in ("listeningaddress", f"{role.name.lower()}ip"):
                listening = value
            else:
                settings[name] = value
        elif operator or word.startswith("-"):
            raise P300KitError(
                f"{excerpt(word)} is not expected: give the Operator's address once, and "
                "parameters as --Name=value."
            )
        else:
            operator = word
    return Arguments(split_address(operator, role.port), split_address(listening, 0), settings)
