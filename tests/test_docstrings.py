"""Every argument of the public API is described in a Google-style docstring."""

import dataclasses
import importlib
import inspect
import re
from pathlib import Path

import pytest

import p300kit

API = Path(__file__).parents[1] / "docs" / "api.md"
MODULES = re.findall(r"^## `(p300kit[\w.]*)`$", API.read_text(encoding="utf-8"), re.MULTILINE)
PUBLIC = [(module, name) for module in MODULES for name in importlib.import_module(module).__all__]


def is_ours(thing):
    return getattr(thing, "__module__", "").split(".")[0] == p300kit.__name__


def described(docstring):
    """The names that have an entry with some text under ``Args:`` or ``Attributes:``."""
    text = inspect.cleandoc(docstring or "")
    sections = re.findall(r"^(?:Args|Attributes):\n((?: {4}.*\n?)+)", text, re.MULTILINE)
    entries = re.findall(r"^ {4}(\*{0,2}\w+(?:, \w+)*): +\S", "".join(sections), re.MULTILINE)
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def constructor_arguments(cls):
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    if issubclass(cls, tuple):
        return cls._fields
    return arguments(cls.__init__) if is_ours(cls.__init__) else []


def is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def methods(cls):
    """Our public methods, each with its own docstring and those of the methods it overrides."""
    for name, method in inspect.getmembers(cls, is_method):
        owners = [base for base in cls.__mro__ if name in vars(base)]
        if not name.startswith("_") and is_ours(method):
            yield name, method, [getattr(base, name).__doc__ for base in owners]


def faults(name, thing):
    """What the docstrings of a function, or of a class and its methods, leave out."""
    if inspect.isclass(thing):
        parts = [(name, constructor_arguments(thing), [thing.__doc__])]
        parts += [(f"{name}.{own}", arguments(one), docs) for own, one, docs in methods(thing)]
    else:
        parts = [(name, arguments(thing), [thing.__doc__])] if inspect.isfunction(thing) else []
    return [f"{label} has no docstring" for label, _, docs in parts if not any(docs)] + [
        f"{label}({argument})"
        for label, names, docs in parts
        for argument in names
        if not any(argument in described(doc) for doc in docs)
    ]


@pytest.mark.parametrize(("module", "name"), PUBLIC)
def test_every_argument_is_described(module, name):
    assert faults(name, getattr(importlib.import_module(module), name)) == []


def test_the_names_are_found():
    assert {("p300kit.offline", "calibrate"), ("p300kit.modules", "Speller")} <= set(PUBLIC)


def test_a_mention_or_an_empty_entry_is_no_description():
    class Example:
        """Has a ``size``."""

        def __init__(self, size): ...

        def cut(self, start, stop, *, step, **options):
            """Cut up to ``stop``.

            Args:
                start: in samples.
                step:
                **options: passed on.

            Returns:
                stop: where it ended.
            """

        def close(self): ...

    for method in (Example.__init__, Example.cut, Example.close):
        method.__module__ = "p300kit.example"
    assert faults("Example", Example) == [
        "Example.close has no docstring",
        "Example(size)",
        "Example.cut(stop)",
        "Example.cut(step)",
    ]
