"""The public surface of whichever p300kit is imported, as plain data."""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
from pathlib import Path
from unittest import mock

from p300kit.bci2000_bridge import Parameters
from p300kit.cli.main import main
from p300kit.modules import P300Processing, SimulatedParticipant, Speller

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
RELEASED = FIXTURES / "0.1.0"
MODULES = {one.__name__: one for one in (P300Processing, SimulatedParticipant, Speller)}


def frozen(name):
    return json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))


def facts(*words):
    """What a command prints with --json."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([*map(str, words), "--json"])
    assert status == 0 or words[0] == "doctor", words  # doctor judges the computer
    return json.loads(out.getvalue())


def find(dotted):
    package, _, name = dotted.rpartition(".")
    return getattr(importlib.import_module(package), name)


def signature(function):
    """Each argument as name, kind and default. A required one has the default None."""
    if inspect.isclass(function) and inspect.isfunction(function.__init__):
        return signature(function.__init__)[1:]  # Python 3.8 would give Generic's own
    try:
        arguments = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that keeps the built-in constructor
        return []
    return [[one.name, one.kind.name, _default(one)] for one in arguments]


def _default(argument):
    if argument.default is argument.empty:
        return None
    if dataclasses.is_dataclass(argument.default):
        return type(argument.default).__name__  # it may gain fields
    return "a function" if callable(argument.default) else repr(argument.default)


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [one.name for one in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ()))


def parser(*words):
    """The argument parser with which the command line would read these words."""
    stop = mock.patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, contextlib.suppress(SystemExit):
        main(list(words))
    return parse.call_args[0][0]


def commands(*words):
    [chooser] = (one for one in parser(*words)._actions if one.nargs == argparse.PARSER)
    return chooser.choices


def flags(command):
    """A command's arguments by flag, and its positional ones by their number."""
    actions = commands(command)[command]._actions
    positional = (one for one in actions if not one.option_strings)
    return {
        **{str(number): one for number, one in enumerate(positional, 1)},
        **{flag: one for one in actions for flag in one.option_strings},
    }


def keys(value, path=""):
    """The path of every key in a JSON value. A list's items are all called []."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}/{key}"
            yield from keys(item, f"{path}/{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def json_keys(command, stored, folder):
    """Run a command on the stored files, writing only to ``folder``."""
    model, run, text = stored / "plain.prm", stored / "row-column.dat", folder / "text.txt"
    text.write_text("hi\n", encoding="utf-8")
    (folder / "prog").mkdir()
    for program in ("Operator", "Operator.exe", "SignalGenerator", "SignalGenerator.exe"):
        (folder / "prog" / program).touch()
    uses = {
        "demo": [["--headless", "--preset", "four-choice-fixed"]],
        "calibrate": [[run, "-o", folder / "model.prm", "--no-report"]],
        "evaluate": [[model, run]],
        "analyze": [[run, "--features", 10, "--repeats", 1]],
        "study": [[run.with_name("runs.csv"), "-o", folder / "study", "--jobs", 1]],
        "export": [[run, "-o", folder / "epochs.h5"]],
        "info": [[run], [model]],
        "replay": [[model, stored / "region.dat"]],
        "simulate": [[model, run, "--preset", "row-column-6x6", "--text", text]],
        "patterns": [["row-column-6x6", "--target", "K"]],
        "lexicon": [[text, "-o", folder / "lexicon.tsv"]],
        "install": [[folder]],
        "doctor": [[model, run]],
    }
    return [sorted(set(keys(facts(command, *words)))) for words in uses[command]]


def declared(module):
    declaration = MODULES[module]().declare()
    parameters = Parameters(declaration.parameters).values()
    return {
        "parameters": {one.name: [one.type, _plain(one)] for one in parameters},
        "states": {one.name: one.bits for one in declaration.states},
    }


def _plain(parameter):
    return [one if isinstance(one, str) else _plain(one) for one in parameter.values]
