"""From a figure to its file. matplotlib loads on first use."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING, Any, Callable

from ...bci2000_bridge.files import PathLike, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[[], "Figure"]

_DPI = 110
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.hashsalt": "p300kit",
}


def render(draw: Drawing, kind: str, dpi: int = _DPI) -> bytes:
    """A picture's file, whatever style the user's matplotlib has. SVG keeps its text as text."""
    import matplotlib

    style: Any = {**_STYLE, "svg.fonttype": "none" if kind == "svg" else "path"}
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style)
        # Only SVG holds letters that the font lacks, and there the viewer's fonts draw them.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        file = io.BytesIO()
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        options: Any = {"metadata": undated} if undated else {}  # old JPEG writers take none
        draw().savefig(file, format=kind, dpi=dpi, **options)
    return file.getvalue()


def save(path: PathLike, draw: Drawing, kind: str, dpi: int = _DPI) -> None:
    """Write a picture atomically."""
    with replacing(path) as temporary:
        temporary.write_bytes(render(draw, kind, dpi))
