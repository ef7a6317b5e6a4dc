"""Reading and writing ``.prm`` files."""

from __future__ import annotations

from .errors import FileError, ParameterError
from .files import PathLike, read_text, write_text
from .limits import MAX_LINES
from .parameters import Parameters
from .prm_syntax import format_parameter, parse_parameter


def read_prm(*paths: PathLike) -> Parameters:
    """Read ``.prm`` files. As in BCI2000, a later line or file overrides an earlier one.

    Args:
        *paths: the files, in the order of loading.
    """
    parameters = Parameters()
    for path in paths:
        count, text = 0, read_text(path)
        if text.count("\n") > MAX_LINES:
            raise FileError(f"{path}: a .prm file may have up to {MAX_LINES:,} lines.")
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip() and not line.lstrip().startswith(("//", "#")):
                try:
                    parameters.add(parse_parameter(line, f"{path}, line {number}"))
                except ParameterError as error:
                    raise FileError(f"{path}, line {number}: {error}") from None
                count += 1
        if not count:
            raise FileError(f"{path}: holds no parameters. Is it the right .prm file?")
    return parameters


def format_prm(parameters: Parameters) -> str:
    """Return the text of a ``.prm`` file, with BCI2000's CRLF line ends."""
    return "".join(format_parameter(parameter) + "\r\n" for parameter in parameters.values())


def write_prm(path: PathLike, parameters: Parameters) -> None:
    """Write a ``.prm`` file atomically.

    Args:
        path: the file to make or replace.
        parameters: what it is to hold, one on each line.
    """
    write_text(path, format_prm(parameters))
