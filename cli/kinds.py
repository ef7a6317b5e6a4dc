"""The kinds of file that the commands write, and how each is known by its content.

Every command loads this, so what only one kind needs is imported when it is looked for.
"""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import Callable, Iterable, NamedTuple

from ..bci2000_bridge.files import read_text
from ..bci2000_bridge.prm import read_prm

SCORES_HEADING = "block,StimulusCodeRes,score,StimulusTypeRes\n"

_IN_A_MODEL = ("TransmitChList", "NumberOfSequences", "ScoreDistributions")  # beside the filters'
_IN_A_PRESET = ("LanguageModel", "WordfreqLanguage")  # beside those of fast-6x6
# Each analysis's tables with their first headings, and its figures.
_ANALYSES = {
    "fong": (
        {
            "electrodes": "channel share_percent largest_t",
            "intervals": "interval share_percent",
            "by-features": "features auc",
            "by-montage": "montage auc",
            "by-interval": "interval auc",
            "t-map": "channel time_ms t p",
        },
        ("t-map", "shares", "accuracy"),
    ),
    "pan": (
        {"repeats": "repeats targets non_targets", "channels": "channel repeats fisher_ratio"},
        ("ratios",),
    ),
    "frye": ({"peaks": "channel peak from_ms", "waveforms": "channel time_ms"}, ("peaks",)),
    "chandravadia": (
        {"stretches": "channel from_ms to_ms", "tests": "channel time_ms"},
        ("waveforms",),
    ),
}


class Kind(NamedTuple):
    """What messages call it, the test of a file, and what ``--force`` does to another file."""

    name: str
    recognises: Callable[[Path], bool]
    forcing: str = ", which would erase it"


def analysis_files(analyses: Iterable[str], suffix: str) -> dict[str, Kind]:
    """What these analyses write, by file name."""
    files = {}
    for analysis in analyses:
        tables, figures = _ANALYSES[analysis]
        files.update({f"{analysis}-{name}.csv": _table(tables[name].split()) for name in tables})
        files.update({f"{analysis}-{name}.{suffix}": _FIGURE for name in figures})
    return files


def study_files() -> dict[str, Kind]:
    """What a study writes, by file name."""
    from ..offline.study.findings import by_person
    from ..offline.study.results import COLUMNS, FILE_NAME

    headings = {**{name: list(COLUMNS[name]) for name in COLUMNS}, "by_person": by_person([])[0]}
    return {FILE_NAME: STUDY, **{f"{name}.csv": _table(headings[name][:4]) for name in headings}}


def paper_file(path: Path) -> Kind:
    """The kind of a file that bears the name of a paper's table or figure."""
    return _table([]) if path.suffix == ".csv" else _FIGURE


def _start(path: Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(4096)


def _table(headings: list[str]) -> Kind:
    """A spreadsheet that saves the table again drops the quotes, and so makes it the user's."""
    start = (",".join(f'"{heading}"' for heading in headings) or '"').encode("utf-8-sig")
    return Kind("this table", lambda path: _start(path).startswith(start))


def _is_recording(path: Path) -> bool:
    dat, edf = rb"(BCI2000V= *\S+ +)?HeaderLen=", rb"0 {7}.{160}(\d\d\D){2}\d\d"
    return bool(re.match(dat + b"|" + edf, _start(path), re.DOTALL))


def _is_model(path: Path) -> bool:
    from ..offline.model import Model, default_parameters

    held, filters = Model.read(path).parameters, default_parameters()
    is_fitted = "ModelFormat" in held and held.integer("ModelFormat", 0) > 0
    return is_fitted and all(name in filters or name in _IN_A_MODEL for name in held)


def _is_preset(path: Path) -> bool:
    from ..parameters import read_preset

    held, base = read_prm(path), read_preset("fast-6x6")
    is_made = "WordfreqLanguage" in held and "TargetDefinitions" in held
    return is_made and all(name in base or name in _IN_A_PRESET for name in held)


def _is_report(path: Path, of: bytes = b"Calibration|Evaluation") -> bool:
    head = rb"img-src data:; style-src 'unsafe-inline'.*<title>(%b) report: " % of
    return bool(re.search(head, _start(path), re.DOTALL))


def _is_scores(path: Path) -> bool:
    if not _start(path).startswith(SCORES_HEADING.encode()):
        return False
    return all(re.fullmatch(r"\d+,\d+,[^,]+,\d+", row) for row in read_text(path).split()[1:])


def _is_epochs(path: Path) -> bool:
    from ..offline.export.epochs import FORMAT
    from ..offline.writing.hdf5 import opening

    with opening(path, FORMAT):
        return True


def _is_study(path: Path) -> bool:
    from ..offline.study.results import read_study

    read_study(path)
    return True


def _is_lexicon(path: Path) -> bool:
    from ..modules.language.word_counts import is_lexicon

    return is_lexicon(path)


def _is_vocabulary(path: Path) -> bool:
    """Words in lower case and nothing else, with a break before each line."""
    from ..modules.language.words import is_letter, lowered

    text = read_text(path)
    is_bare = all(sign in " \n" or is_letter(sign) for sign in set(text))
    return text.startswith("\n") and is_bare and text == lowered(text)


def _is_picture(path: Path, dpi: int, inches: int | None = None) -> bool:
    """Ours bear no name. Matplotlib drew them, at a resolution of our own or without its date."""
    start = _start(path)
    if start.startswith(b"\x89PNG"):
        density = b"pHYs" + round(dpi / 0.0254).to_bytes(4, "big")
        is_wide = not inches or start[16:20] == (inches * dpi).to_bytes(4, "big")
        return b"Software\0Matplotlib" in start and density in start and is_wide
    if start.startswith(b"\xff\xd8") and inches:
        frame = start.partition(b"\xff\xc0")[2]
        is_wide = frame[5:7] == (inches * dpi).to_bytes(2, "big")
        return is_wide and start[13:16] == b"\1" + dpi.to_bytes(2, "big")
    if start.startswith(b"%PDF"):
        data = path.read_bytes()
        is_wide = not inches or b"/MediaBox [ 0 0 %d " % (72 * inches) in data
        return b"/Creator (Matplotlib" in data and b"/CreationDate" not in data and is_wide
    is_wide = not inches or b'width="%dpt"' % (72 * inches) in start
    return b"<dc:title>Matplotlib" in start and b"<dc:date>" not in start and is_wide


RECORDING = Kind("a recording", _is_recording)
MODEL = Kind("a model", _is_model)
PRESET = Kind("a language's preset", _is_preset)
REPORT = Kind("a report", _is_report)
SCORES = Kind("a table of scores", _is_scores)
EPOCHS = Kind("a file of epochs", _is_epochs)
STUDY = Kind("a study", _is_study)
STUDY_PAGE = Kind("a study's page", functools.partial(_is_report, of=b"Study"))
LEXICON = Kind("a lexicon", _is_lexicon)
VOCABULARY = Kind("a personal vocabulary", _is_vocabulary, " to append to it")
PATTERN = Kind("a plot of flashes", functools.partial(_is_picture, dpi=90, inches=10))
_FIGURE = Kind("a figure", functools.partial(_is_picture, dpi=110))
