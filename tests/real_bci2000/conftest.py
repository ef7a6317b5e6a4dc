"""Fixtures for the tests that need real BCI2000. session.py says how to point them at it."""

import contextlib
import itertools

import pytest
from real_bci2000.session import Session, Unavailable, program


@pytest.fixture(autouse=True, scope="session")
def _needs_bci2000():
    try:
        program("Operator")
    except Unavailable as reason:
        pytest.skip(str(reason))


@pytest.fixture
def bci2000(tmp_path):
    """``with bci2000(source, processing, application) as session``, in a new folder each time."""
    numbers = itertools.count(1)

    @contextlib.contextmanager
    def session(*modules):
        try:
            with Session(tmp_path / f"session{next(numbers)}", *modules) as started:
                yield started
        except Unavailable as reason:
            pytest.skip(str(reason))

    return session


@pytest.fixture(params=["native", "bcpy2000"])
def route(request):
    """Each way of running one of our modules."""
    return request.param
