"""The papers by the names that ``--paper`` takes, which are those of their recipes."""

from . import chandravadia, fong, frye, jin, pan

PAPERS = {
    "frye": frye.PAPER,
    "jin": jin.PAPER,
    "fong": fong.PAPER,
    "pan": pan.PAPER,
    "chandravadia": chandravadia.PAPER,
}
