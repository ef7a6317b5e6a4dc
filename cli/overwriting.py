"""The one rule for every command's outputs.

A file is replaced only if it is empty or recognisably our own output of the same kind, or else with
``--force``. A recording or an input is never replaced.
"""

from __future__ import annotations

import contextlib
import logging
import os
from pathlib import Path
from typing import Iterable, Iterator

from ..bci2000_bridge.errors import FileError, P300KitError
from ..bci2000_bridge.files import RECORDING_SUFFIXES, PathLike, check_output, writing
from . import kinds
from .terminal import complain


def check(path: PathLike, kind: kinds.Kind, inputs: Iterable[PathLike], force: bool) -> None:
    """Refuse, before the work begins, an output whose writing would cost the user a file."""
    check_output(path, inputs)
    target = Path(os.path.realpath(path))
    if not target.is_file():
        return
    if target.suffix.lower() in RECORDING_SUFFIXES or holds(target, kinds.RECORDING):
        raise FileError(f"{path}: a recording is never overwritten. Choose another name.")
    if not force and target.stat().st_size and not holds(target, kind):
        raise FileError(
            f"{path}: exists, and is not {kind.name} as p300kit writes it. Choose another name, or "
            f"add --force{kind.forcing}."
        )


def holds(path: Path, kind: kinds.Kind) -> bool:
    """Whether the file is of this kind. One that cannot be parsed is not."""
    before = logging.root.manager.disable
    logging.disable(logging.WARNING)  # the flaws of a file that is no input concern nobody
    try:
        return path.is_file() and kind.recognises(path)
    except (P300KitError, OSError, ValueError):
        return False
    finally:
        logging.disable(before)


def name_older_reports(model: PathLike, written: PathLike | None) -> None:
    """Warn of the reports beside a new model that describe the one before it."""
    from ..offline.report.paths import beside  # with it comes all that a report needs

    own = beside(model)
    pages = [] if written else [own]
    with contextlib.suppress(OSError):
        alike = sorted(one for one in own.parent.iterdir() if one.name.startswith(f"{own.stem}-"))
        others = tuple(one.stem + end for one in alike if one.suffix == ".prm" for end in "-.")
        pages += [one for one in alike if not one.name.startswith(others)]
    for page in pages:
        if holds(page, kinds.REPORT):
            complain(f"warning: {page} is an older report, and does not describe the new model.")


@contextlib.contextmanager
def study_folder(folder: Path, source: Path, force: bool) -> Iterator[None]:
    """Check a study's files, and set aside those that it could not resume from.

    They come back unless the study writes their successors.
    """
    files = {folder / name: kind for name, kind in kinds.study_files().items()}
    files = {path: kind for path, kind in files.items() if path.exists()}
    for path, kind in files.items():
        check(path, kind, [source], force)
    resumes = any(kind is kinds.STUDY and holds(path, kind) for path, kind in files.items())
    aside = {}
    try:
        for path in () if resumes else files:
            with writing(path):
                aside[path] = path.rename(f"{path}.{os.urandom(4).hex()}.old")
        yield
    finally:
        for path, kept in aside.items():
            with writing(path):
                if path.exists():
                    kept.unlink()
                else:
                    kept.rename(path)
