"""Whose run a file is, and of which condition, from its place, its name and its header.

Two files share a row only if their names differ in nothing but role, session and run. Splitting
one person in two is the lesser harm.
"""

from __future__ import annotations

import logging
import os
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError, P300KitError
from ...bci2000_bridge.files import RECORDING_SUFFIXES
from ...modules.keyboard.layout import first_menu, read_menus
from ...modules.stimuli import recognise
from ..progress import Progress
from ..recordings.converted import ConvertedRecording
from ..recordings.finding import natural_order, without_exports
from ..recordings.opening import open_recording
from .bigp3bci import place_of, placed_runs
from .runs import ROLES, Run

log = logging.getLogger(__name__)

CONDITIONS = ("paradigm", "session")

_BCI2000_NAME = re.compile(r"(.+)S(\d{1,3})R\d+", re.IGNORECASE)
_RUN_WORD = re.compile(r"(?:^|[-_. ]+)run[-_. ]?\d+(?=$|[-_. ])", re.IGNORECASE)
_ROLE_WORD = re.compile(rf"(?:^|[-_. ]+)({'|'.join(ROLES)})(?=$|[-_. ])", re.IGNORECASE)
_PERSON = re.compile(r"(.*\d[^-_. ]*|[^-_. ]*)[-_. ]*(.*)", re.DOTALL)
_NUMBERED = re.compile(r"(.*\d[^-_. /]*)[-_. ]\d{1,2}", re.DOTALL)
_STOCK_PARADIGMS = {"P3Speller": "row-column", "StimulusPresentation": "single"}


@dataclass
class _File:
    path: Path
    person: str = ""
    role: str = ""
    words: str = ""
    session: str = ""
    paradigm: str = ""
    subject: str = ""
    run: str = ""


def find_runs(folder: Path, condition: str, progress: Progress) -> list[Run]:
    """Every recording under an absolute ``folder``. ``condition`` is one of ``CONDITIONS``."""
    paths = without_exports(sorted(_recordings(folder), key=natural_order))
    if not paths:
        raise FileError(f"{folder}: holds no .dat files, nor any .edf. Check the folder.")
    places = [place_of(path) for path in paths]
    files = [_File(path) for path, place in zip(paths, places) if not place]
    for index, file in enumerate(files):
        progress("Finding runs", index, len(files))
        _read_header(file)
        _read_name(file, folder)
    _join_numbered_runs(files)
    _part_subjects(files)
    _place_unreadable(files)
    runs = placed_runs(filter(None, places), condition == "session")
    for file in files:
        kind = file.paradigm if condition == "paradigm" else f"session {file.session or 'unknown'}"
        runs.append(Run(file.person, f"{kind} {file.words}".strip(), file.path, file.role))
    return runs


def _recordings(folder: Path) -> Iterator[Path]:
    def warn(error: OSError) -> None:
        log.warning("Left out %s: cannot be read: %s.", error.filename, error.strerror)

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=warn, followlinks=True):
        is_new = os.path.realpath(parent) not in seen
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        for name in names:
            if is_new and name.lower().endswith(RECORDING_SUFFIXES) and not name.startswith("."):
                yield Path(parent, name)


def _read_header(file: _File) -> None:
    try:
        recording = open_recording(file.path)
        text = recording.parameters.text
        file.subject, file.run = text("SubjectName", ""), text("SubjectRun", "")
        file.session = text("SubjectSession", "")
        file.paradigm = _paradigm(recording)
    except P300KitError:
        return  # the cause is reported when the file is inspected


def _paradigm(recording: Recording) -> str:
    parameters = recording.parameters
    with recording.blamed():
        application = recognise(parameters, recording.states).name
    name = _STOCK_PARADIGMS.get(application, application)
    if isinstance(recording, ConvertedRecording):  # it does not name its paradigm
        name = recording.origin
    elif application == "p300kit":
        name = parameters.text("Paradigm", name).lower()
        if name == "combinatorial":
            name += f"-{parameters.text('FlashesPerSequence', '')}"
    if "TargetDefinitions" not in parameters:
        return f"{name} 1x{(*parameters['Stimuli'].shape, 1, 1)[1]}"
    menus = read_menus(parameters)
    grid = menus[first_menu(parameters, menus)].grid
    return f"{name} {grid.rows}x{grid.columns}"


def _read_name(file: _File, root: Path) -> None:
    folders, name = [], file.path.stem
    for folder in file.path.parent.relative_to(root).parts:
        if folder.lower() in ROLES:
            file.role = ROLES[folder.lower()]
        else:
            folders.append(folder)
    role = _ROLE_WORD.search(name)
    if role:
        file.role = ROLES.get(role[1].lower(), "")
        name = name[: role.start()] + name[role.end() :]
    name = _RUN_WORD.sub("", name).strip("-_. ")
    standard = _BCI2000_NAME.fullmatch(name)
    if standard:
        name, file.session = standard.groups()
        if folders and folders[-1].lower() == (name + file.session).lower():
            folders.pop()
    else:
        name, file.words = _PERSON.findall(name)[0]
    if folders and folders[-1].lower() == name.lower():
        name = ""
    file.person = "/".join(filter(None, [*folders, name])) or root.name or "unknown"


def _join_numbered_runs(files: list[_File]) -> None:
    """``eeg3_1`` and ``eeg3_2`` are one person's if their headers make them runs of one session."""
    families = defaultdict(list)
    for file in files:
        numbered = _NUMBERED.fullmatch(file.person)
        if numbered:
            families[numbered[1]].append(file)
    for person, family in families.items():
        runs = {file.run for file in family if file.subject and file.session and file.run}
        if len(runs) == len(family) > 1 and len({(f.subject, f.session) for f in family}) == 1:
            for file in family:
                file.person = person


def _part_subjects(files: list[_File]) -> None:
    """Files whose headers name different subjects are never one person's."""
    subjects = defaultdict(set)
    for file in files:
        if file.subject:
            subjects[file.person].add(file.subject)
    for file in files:
        if len(subjects[file.person]) > 1 and file.subject:
            file.person += f" ({file.subject})"


def _place_unreadable(files: list[_File]) -> None:
    """A damaged train run must fail its row, and not leave the test runs to be cross-validated."""
    paradigms = defaultdict(set)
    for file in files:
        if file.paradigm:
            paradigms[file.person, file.words].add(file.paradigm)
    for file in files:
        others = paradigms[file.person, file.words]
        file.paradigm = file.paradigm or (min(others) if len(others) == 1 else "unknown")
