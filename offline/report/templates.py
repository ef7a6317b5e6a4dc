"""What the HTML pages share: templates that escape all text, and text that is fit to show."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2

# Control codes, stray bytes of a file's name, and the marks that turn the rest of a line round.
_UNSHOWN = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def templates(*folders: Path) -> jinja2.Environment:
    """Those in ``folders``, and then the report's own."""
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def showable(text: str) -> str:
    """With a replacement character for each that a page must not hold."""
    return _UNSHOWN.sub("\ufffd", text)
