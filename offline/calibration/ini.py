"""P300Classifier's INI files."""

from __future__ import annotations

import logging
import re
from typing import Any, Callable

from ...bci2000_bridge.errors import FileError, P300KitError, excerpt, suggestion
from ...bci2000_bridge.files import PathLike, read_text
from ...bci2000_bridge.units import parse_number
from .recipe import Recipe

log = logging.getLogger(__name__)


def _number(text: str) -> float:
    return parse_number(re.sub(r"^(\d+),(\d+)$", r"\1.\2", text))


def _whole(text: str) -> int:
    if not _number(text).is_integer():
        raise P300KitError(f"{excerpt(text)} is not a whole number")
    return int(_number(text))


def _window(text: str) -> tuple[float, float]:
    parts = [part.strip(",;") for part in text.split()] if " " in text else text.split(",")
    if len(parts) != 2:
        raise P300KitError("needs a start and an end in milliseconds, such as 0 800")
    return _number(parts[0]) / 1000, _number(parts[1]) / 1000


def _spatial(text: str) -> str:
    kinds = {"1": "none", "raw": "none", "2": "car", "car": "car"}
    if text.lower() not in kinds:
        raise P300KitError(f"is {excerpt(text)}, and must be 1 (none) or 2 (common average)")
    return kinds[text.lower()]


_KEYS: dict[str, tuple[str, Callable[[str], object]]] = {
    "decimation_frequency_hz": ("feature_rate", _number),
    "spatial_filter": ("spatial_filter", _spatial),
    "penter": ("p_enter", _number),
    "premove": ("p_remove", _number),
    "maxiter": ("max_steps", _whole),
    "channel_set": ("channels", lambda text: tuple(re.findall(r"[^\s,;]+", text))),
    "resp_window_ms": ("window", _window),
    "stimulus_onset_expr": ("onset_expression", str),
}


def read_ini(path: PathLike) -> dict[str, Any]:
    """The file's settings, as changes for :meth:`Recipe.of`."""
    changes: dict[str, Any] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        line = " ".join(re.split(r"(?:^|\s)(?:[#;]|//)", line)[0].split())
        if not line or line.startswith("["):
            continue
        key, equals, value = (part.strip() for part in line.partition("="))
        if not equals:
            raise FileError(f"{path}, line {number}: {excerpt(line)} is not key = value.")
        if key.lower() in _KEYS:
            name, parse = _KEYS[key.lower()]
            try:
                changes[name] = parse(value.strip("\"'"))
            except P300KitError as error:
                raise FileError(f"{path}, line {number}: {key}: {error}.") from None
        elif key.lower() != "dir":
            hint = suggestion(key, _KEYS)
            log.warning("%s, line %d: %s is not known%s, and is skipped.", path, number, key, hint)
    if not changes:
        raise FileError(f"{path}: holds none of P300Classifier's settings. Is it the right file?")
    try:
        Recipe.of("swlda", **changes)
    except P300KitError as error:
        raise FileError(f"{path}: {error}") from None
    return changes
