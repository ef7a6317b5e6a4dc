"""What an Operator batch file starts and loads, and whether all of that is there."""

from __future__ import annotations

import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any, NamedTuple, Sequence, Tuple
from urllib.parse import unquote_to_bytes

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import read_text
from ...bci2000_bridge.hosts.batch_file import FIND_PYTHON, launched_python
from ...bci2000_bridge.hosts.installation import programs
from . import pythons
from .findings import NOTE, OK, PROBLEM, Finding

Trial = Tuple[Any, ...]  # a check, and its arguments

_AGAIN = "Correct that line, or move the file away and run p300kit install again."
_WORD = re.compile(r'(?:"[^"]*"|[^\s";])+|;')
_BRIDGES = {"pythonsource": "Src", "pythonsignalprocessing": "Sig", "pythonapplication": "App"}


class Route(NamedTuple):
    """Whether each of the two modules is stock BCI2000's own; None if that is not known."""

    stock_processing: bool | None = None
    stock_speller: bool | None = None


class BatchFile:
    """One in a BCI2000 folder's ``batch``. Its paths count from ``prog``.

    ``starts`` are the command lines of its modules and buttons, and ``loads`` its ``.prm`` files.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.prog = path, Path(os.path.abspath(path)).parent.parent / "prog"
        self.starts: list[list[str]] = []
        self.loads: list[str] = []
        self._finds_python = False
        for line in read_text(path).splitlines():
            if not line.lstrip().startswith(("#", "@")):
                self._read(line)

    @property
    def route(self) -> Route:
        """By the modules that it starts."""
        names = {_name(words[0]) for words in self.starts}
        return Route("p3signalprocessing" in names, "p3speller" in names)

    @property
    def is_bridged(self) -> bool:
        """Whether it starts a module of BCPy2000."""
        return any(_name(words[0]) in _BRIDGES for words in self.starts)

    def located(self, name: str) -> Path:
        """A file that it names."""
        return Path(os.path.normpath(self.prog / name.replace("\\", "/")))

    def check(self, is_wanted: bool, trials: dict[Trial, Finding]) -> list[Finding]:
        """``is_wanted`` says that it will be used. ``trials`` spares a Python a second start."""
        present = {name.lower() for name in programs(self.prog.parent)}
        if not self.starts:
            raise FileError(f"{self.path}: starts no module. Is it a batch file of BCI2000?")
        files, unknown, found = list(self.loads), [], []
        for words in self.starts:
            files += [word for word in words[1:] if word.lower().endswith(".prm")]
            files += _class_files(words)
            if "$" in words[0]:
                unknown.append(words[0])
            elif not self._has_program(words[0], present):
                found.append(Finding(PROBLEM, f"it starts {words[0]}, which is missing. {_AGAIN}"))
            elif trial := self._trial(words, is_wanted):
                if trial not in trials:
                    trials[trial] = trial[0](*trial[1:])
                found.append(trials[trial])
        for name in files:
            if "$" in name:
                unknown.append(name)
            elif not (path := self.located(name)).is_file():
                found.append(Finding(PROBLEM, f"it needs {path}, which is missing."))
        found += [Finding(NOTE, f"{n} holds a variable, and was not checked.") for n in unknown]
        if not unknown and all(one.level != PROBLEM for one in found):
            found.append(Finding(OK, "the programs and files that it names are there."))
        return [Finding(level, f"{self.path}: {text}") for level, text in dict.fromkeys(found)]

    def _trial(self, words: Sequence[str], is_wanted: bool) -> Trial | None:
        """What starts the Python that this command line needs, if it needs one."""
        program = self._program(words[0])
        if _name(words[0]) in _BRIDGES:
            return pythons.check_bcpy2000, self.prog, self._finds_python, is_wanted
        if _name(words[0]).startswith("p300kit-"):
            return pythons.check_program, program, self.prog
        if "-m" in words and "".join(words[words.index("-m") + 1 :]).startswith("p300kit"):
            return pythons.check_native, (program, *words[1 : words.index("-m")]), self.prog
        return None

    def _program(self, name: str) -> str:
        if "/" in name or "\\" in name:
            return str(self.located(name))
        return shutil.which(name, path=str(self.prog)) or name

    def _has_program(self, name: str, present: set[str]) -> bool:
        if "/" not in name and "\\" not in name:
            return _name(name) in present or bool(sys.platform == "win32" and shutil.which(name))
        return any(Path(f"{self.located(name)}{suffix}").is_file() for suffix in ("", ".exe"))

    def _read(self, line: str) -> None:
        command: list[str] = []
        for word in [*_WORD.findall(line), "#"]:
            if word == ";" or word.startswith("#"):
                self._take(command)
                command = []
            else:
                command.append(_decoded(word.replace('"', "")))
            if word.startswith("#"):
                return

    def _take(self, command: list[str]) -> None:
        verb, words = " ".join(command[:2]).lower(), command[2:]
        if verb == "start executable" and words:
            self.starts.append(launched_python(words, self.prog))
        elif verb in ("load parameterfile", "load parameters") and words:
            self.loads.append(words[0])
        elif verb == "execute script" and words:
            self._finds_python |= _name(words[0]) == _name(FIND_PYTHON)
        elif verb == "set button":  # of which only the programs count: it loads nothing yet
            loads = list(self.loads)
            self._read(" ".join(words[2:]))
            self.loads = loads


def _decoded(word: str) -> str:
    data = unquote_to_bytes(word)
    try:
        return os.fsdecode(data)
    except UnicodeDecodeError:  # on Windows, a byte of the ANSI code page
        return data.decode("mbcs")


def _name(program: str) -> str:
    return re.sub(r"\.(exe|bat)$", "", re.split(r"[/\\]", program)[-1].lower())


def _class_files(words: Sequence[str]) -> list[str]:
    """BCPy2000 looks for it from its working folder."""
    if _name(words[0]) not in _BRIDGES:
        return []
    prefix = f"--Python{_BRIDGES[_name(words[0])]}"
    options = dict(word.partition("=")[::2] for word in words[1:])
    folder, name = options.get(f"{prefix}WD", "../python"), options.get(f"{prefix}ClassFile")
    return [os.path.join(folder, name)] if name else []
