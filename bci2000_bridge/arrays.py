"""Names for the array types in signatures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.floating[Any]]
    Integers = NDArray[np.integer[Any]]
    Booleans = NDArray[np.bool_]
else:  # numpy's scalar types cannot be subscripted on Python 3.8
    Floats = Integers = Booleans = np.ndarray
