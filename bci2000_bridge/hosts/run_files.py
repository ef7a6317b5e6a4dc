"""The names that BCI2000 gives to a session's files, from DataDirectory and DataFile."""

from __future__ import annotations

import glob
import itertools
import os
import re
import time
from pathlib import Path

from ..errors import ParameterError
from ..parameters import Parameters

DATA_FILE = (
    "${SubjectName}${SubjectSession}/${SubjectName}S${SubjectSession}R${SubjectRun}.${FileFormat}"
)
_REFERENCE = re.compile(r"\$\{([^}]*)\}")
_RUN = "${SubjectRun}"
_DATE = "DateTime:"
_ANY = "\uffff"  # no character, so it is in no name
_MOST_REFERENCES = 100


def data_directory(parameters: Parameters) -> Path:
    """DataDirectory as an absolute path. A relative one starts from the working folder."""
    return Path(os.path.abspath(_path("DataDirectory", parameters.text("DataDirectory"))))


def session_number(parameters: Parameters) -> str:
    """SubjectSession as it appears in names."""
    return f"{_number(parameters, 'SubjectSession'):03}"


def next_run(parameters: Parameters) -> tuple[str, Path]:
    """The first SubjectRun from the present one on whose file does not exist, and that file."""
    pattern, first = _pattern(parameters), None
    for number in itertools.count(max(_number(parameters, "SubjectRun"), 1)):
        path = _expand(pattern.replace(_RUN, f"{number:02}"), parameters)
        if path == first:  # DataFile has no place for the number
            path = path.with_name(f"{path.stem}{number}{path.suffix}")
        first = first or path
        if not os.path.lexists(path):
            break
    return f"{number:02}", path


def session_runs(parameters: Parameters) -> list[Path]:
    """The recordings that have the session's name, with any run's number and any date."""
    marked = re.sub(r"\$\{(SubjectRun|DateTime:[^}]*)\}", _ANY, _pattern(parameters))
    path = _expand(marked, parameters)
    wildcard = glob.escape(str(path.with_suffix(""))).replace(_ANY, "*")
    return [Path(found) for found in glob.glob(f"{wildcard}*{glob.escape(path.suffix)}")]


def session_file(parameters: Parameters, ending: str) -> Path:
    """A file that serves all runs of the session, such as ``AnnaS001`` with ``.applog``."""
    folder, slash, name = _pattern(parameters).rpartition("/")
    name = re.sub(f"[A-Za-z]*{re.escape(_RUN)}", "", name.rpartition(".")[0] or name)
    folder = folder.replace(_RUN, "_MultipleRuns_")
    return _expand(f"{folder}{slash}{name or 'Session${SubjectSession}'}{ending}", parameters)


def _pattern(parameters: Parameters) -> str:
    return (parameters.text("DataFile", "") or DATA_FILE).replace("\\", "/")


def _number(parameters: Parameters, name: str) -> int:
    """The digits that a value begins with, which is all that BCI2000 reads of it."""
    digits = re.match(r"\s*\+?([0-9]{1,9})", parameters.text(name, ""))
    return int(digits[1]) if digits else 0


def _expand(pattern: str, parameters: Parameters) -> Path:
    def value(reference: re.Match[str]) -> str:
        name = reference[1]
        if name.startswith(_DATE):
            return time.strftime(name[len(_DATE) :])
        if name == "SubjectSession":
            return session_number(parameters)
        return parameters.text(name, "dat" if name == "FileFormat" else "")

    for _ in range(_MOST_REFERENCES):  # as in BCI2000, a value may refer to another
        pattern, found = _REFERENCE.subn(value, pattern, count=1)
        if not found:
            return data_directory(parameters) / _path("SubjectName", pattern).lstrip("/")
    raise ParameterError("DataFile: a ${...} in it, or in SubjectName, refers to itself.")


def _path(name: str, text: str) -> str:
    if "\0" in text:
        raise ParameterError(f"{name}: holds a character that no file's name can have.")
    return text.replace("\\", "/")
