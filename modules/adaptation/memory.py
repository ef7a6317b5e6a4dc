"""What one run hands to the next. It travels as a parameter, so each recording holds its start."""

from __future__ import annotations

import base64
import json
import zlib
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..learning import Alignment, Response
from .scale import Scale

_FORMAT = 1


class Memory(NamedTuple):
    """``owner`` identifies the model, the channels and the person.

    ``weights`` are the learnt ones, bins x channels, fitted to the noise of ``flashes`` flashes.
    ``shares`` multiply the loaded and the learnt weights. ``evidence`` is the log odds that a
    response has been found from nothing.
    """

    owner: str
    alignment: Alignment
    shares: tuple[float, float]
    scale: Scale | None
    flashes: float
    evidence: float
    response: Response
    weights: Floats

    def encode(self) -> str:
        """One word. Half precision keeps it short enough for the Operator's dialog."""
        arrays = np.array([self.response.values, self.weights])
        sizes = np.abs(arrays).max(axis=(1, 2)) + 1e-300
        head = [_FORMAT, *self[:6], self.response.worth, arrays.shape, sizes.tolist()]
        body = (arrays / sizes[:, None, None]).astype("<f2").tobytes()
        packed = zlib.compress(json.dumps(head).encode() + b"\n" + body)
        return base64.urlsafe_b64encode(packed).decode().rstrip("=")

    @classmethod
    def decode(cls, text: str) -> Memory | None:
        """None if the text is damaged, or of a later format."""
        try:
            head, _, body = zlib.decompress(base64.urlsafe_b64decode(text + "==")).partition(b"\n")
            version, owner, alignment, shares, scale, *rest = json.loads(head)
            flashes, evidence, count, shape, sizes = rest
            halves = np.frombuffer(body, "<f2").reshape(shape)
            values, weights = halves.astype(float) * np.reshape(sizes, (2, 1, 1))
            figures = (Alignment(*alignment), (shares[0], shares[1]), scale and Scale(*scale))
            found = cls(owner, *figures, flashes, evidence, Response(values, count), weights)
        except (ValueError, TypeError, IndexError, zlib.error):
            return None
        return found if version == _FORMAT else None
