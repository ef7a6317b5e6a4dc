"""The parts of the BCPy2000 host that need no framework. tests/real_bci2000 covers the rest."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

from p300kit.bci2000_bridge import P300KitError, ParameterError, Parameters
from p300kit.bci2000_bridge.hosts.bcpy2000.module_thread import ModuleThread
from p300kit.bci2000_bridge.hosts.bcpy2000.values import FrameworkStates, read_parameters


class Labelled(list):
    def __init__(self, values, labels=None):
        super().__init__(values)
        self.labels = labels or [str(number + 1) for number in range(len(values))]


DECLARED = Parameters(["A matrix Table= 1 1 x", "A list Names= 1 x", "A string Text= x"])


def read(given, **whole):
    return read_parameters(given, DECLARED, whole.get)


def test_values_keep_their_shapes_and_labels():
    table = Labelled([Labelled(["1", "a b"], ["weight", "name"])])
    found = read({"Table": table, "Other": Labelled(["p", "q"]), "Text": ""})
    expected = Parameters(["A matrix Table= 1 { weight name } 1 a%20b", "A string Text= %"])
    assert found.subset(expected) == expected
    assert found.texts("Other") == ["p", "q"]


def test_an_empty_string_is_an_empty_list_or_matrix_where_one_was_declared():
    found = read({"Table": "", "Names": ""})
    assert found["Table"].shape == (0, 0)
    assert found["Names"].shape == (0,)


def test_nested_matrices_are_fetched_whole_or_refused():
    nested = Labelled([Labelled([["A", "B"]])])
    with pytest.raises(ParameterError, match=r"^Table: .* native module"):
        read({"Table": nested})
    whole = Parameters(["A matrix Table= 1 1 { matrix 2 2 A B C D }"])["Table"]
    assert read({"Table": nested}, Table=whole)["Table"] == whole
    assert read({"Other": nested})["Other"].shape == (1, 1)


def test_states_are_plain_integers_within_their_width():
    arrays = {"Code": np.array([0, 0, 3, 3], np.uint32), "Begin": [0, 0, 1, 0]}
    states = FrameworkStates(SimpleNamespace(states=arrays, bits={"Code": 2}))
    assert states["Code"] - 1 == -1
    assert states.changes(["Code", "Begin"]) == [(0, (0, 0)), (2, (3, 1)), (3, (3, 0))]
    with pytest.raises(P300KitError, match="Code holds 0 to 3"):
        states["Code"] = 4


def test_calls_and_idling_share_one_thread_and_no_error_is_lost():
    threads, idled = set(), threading.Event()

    def idle():
        if not idled.is_set():
            threads.add(threading.get_ident())
            idled.set()
            raise OSError("the screen is gone")

    thread = ModuleThread(idle)
    assert idled.wait(30)
    with pytest.raises(OSError, match="screen"):
        thread.call(lambda: threads.add(threading.get_ident()))
    with pytest.raises(ZeroDivisionError):
        thread.call(divmod, 1, 0)
    assert threads == {thread.call(threading.get_ident)} != {threading.get_ident()}
    thread.close()
