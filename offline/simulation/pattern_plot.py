"""A picture of a paradigm's flashes."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike
from ..writing.figures import save
from .patterns import Pattern

_FORMATS = ("png", "svg", "pdf", "jpg")
_MOST_PANELS, _PANELS_A_ROW = 36, 12


def plot_pattern(pattern: Pattern, path: PathLike) -> None:
    """The first sequence's flashes as small matrices, over each cell's flashes in time."""
    kind = Path(path).suffix.lower()[1:]
    if kind not in _FORMATS:
        raise FileError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}.")
    save(path, lambda: _draw(pattern), kind, dpi=90)


def _draw(pattern: Pattern) -> Figure:
    shades, grid = pattern.lit * 1.0, pattern.menu.grid
    if pattern.target is not None:
        shades[:, pattern.target] += 0.3
    shown = min(len(shades) // pattern.sequences, _MOST_PANELS)
    columns = min(shown, _PANELS_A_ROW)
    rows = math.ceil(shown / columns)
    height = min(0.75 * grid.rows / grid.columns, 1.2) + 0.25
    figure = Figure(figsize=(10, rows * height + 2.4), layout="constrained")
    cells = figure.add_gridspec(rows + 1, columns, height_ratios=[*[height] * rows, 2.2])
    for index in range(shown):
        panel = figure.add_subplot(cells[divmod(index, columns)])
        panel.pcolormesh(
            shades[index].reshape(grid)[::-1], cmap="Blues", vmin=-0.15, vmax=1.3, ec="w", lw=0.3
        )
        panel.set(aspect=1, xticks=[], yticks=[], frame_on=False)
        panel.set_title(str(index + 1), fontsize=8, pad=2)
    times = figure.add_subplot(cells[rows, :])
    extent = (0.5, len(shades) + 0.5, grid.size - 0.5, -0.5)
    times.imshow(
        shades.T,
        cmap="Blues",
        vmin=0,
        vmax=1.3,
        aspect="auto",
        interpolation="nearest",
        extent=extent,
    )
    for end in np.arange(1, pattern.sequences) * len(shades) / pattern.sequences:
        times.axvline(end + 0.5, color="grey", linewidth=0.5)
    times.set(xlabel="flash", ylabel="cell")
    return figure
