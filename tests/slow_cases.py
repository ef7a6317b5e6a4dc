"""For tests over a whole catalogue, of which a few cases are enough for every day."""

import pytest


def slow_except(cases, *everyday):
    """The cases for ``parametrize``, all marked slow but these."""
    assert set(everyday) <= set(cases)
    return [one if one in everyday else pytest.param(one, marks=pytest.mark.slow) for one in cases]
