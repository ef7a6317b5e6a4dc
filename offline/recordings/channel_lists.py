"""Lists of channels as users give them, and the papers' montages."""

from __future__ import annotations

from typing import Iterable, Sequence

from ...bci2000_bridge.channels import select_channels

_SHARED = ("Fz", "Cz", "Pz", "Oz", "P3", "P4")
MONTAGES = {
    "frye": (*_SHARED, "PO7", "PO8"),
    "jin": (*_SHARED, "P7", "P8", "O1", "O2", "C3", "C4"),
    "pan": (*_SHARED, "P7", "P8"),
    "fong-posterior": ("Oz", "O1", "O2", "PO3", "PO4"),
    "fong": (
        *("Fp1", "AF3", "F7", "F3", "FC1", "FC5", "T7", "C3", "CP1", "CP5", "P7", "P3", "Pz"),
        *("PO3", "O1", "Oz", "O2", "PO4", "P4", "P8", "CP6", "CP2", "C4", "T8", "FC6", "FC2"),
        *("F4", "F8", "AF4", "Fp2", "Fz", "Cz"),
    ),
}


def names(given: str | Iterable[object] | None) -> tuple[str, ...]:
    """One name or several, as a recipe holds them."""
    if given is None:
        return ()
    return (given,) if isinstance(given, str) else tuple(map(str, given))


def channels_named(
    addresses: Sequence[str], labels: Sequence[str], option: str = "channels"
) -> list[int]:
    """Resolve names, numbers, ranges, wildcards, ``all`` and montages; commas separate too.

    ``option`` is what an error is to name.
    """
    parts = [
        part
        for address in names(addresses)
        for part in ([address] if address in labels else address.replace(",", " ").split())
    ]
    named = {**MONTAGES, "all": ("*",)}
    expanded = [one for part in parts for one in named.get(part.lower(), (part,))]
    return list(dict.fromkeys(select_channels(expanded, labels, option)))
