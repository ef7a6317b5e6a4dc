"""What the release offered is still offered. Additions are fine."""

import pytest
from compatibility import surface
from compatibility.surface import frozen

from p300kit.bci2000_bridge import EmbeddedHost, Expression, Recording
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline import ScorePools, calibrate, simulate
from p300kit.parameters import preset_names, read_preset

API, COMMANDS, MODULES = frozen("api"), frozen("commands"), frozen("modules")


def broken_calls(old, new):
    """The arguments through which a call that fits ``old`` would fail or change under ``new``."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        new_place, new_kind, new_default = now.pop(name, (None, None, None))
        by_keyword = kind == "KEYWORD_ONLY" and new_kind == "POSITIONAL_OR_KEYWORD"
        is_moved = "POSITIONAL" in kind and new_place != place
        if (new_kind != kind and not by_keyword) or is_moved or default not in (None, new_default):
            broken.append(name)
    required = (
        name for name, (_, kind, default) in now.items() if not default and "VAR" not in kind
    )
    return [*broken, *required]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1: 0, []),
        (lambda a=0, b=1, c=2, *, d=3, **more: 0, []),
        (lambda a: 0, ["b"]),
        (lambda a, b=2: 0, ["b"]),
        (lambda a, b: 0, ["b"]),
        (lambda a, c=0, b=1: 0, ["b"]),
        (lambda a, *, b=1: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
    ],
)
def test_a_broken_signature_is_told_from_an_extended_one(new, broken):
    assert broken_calls(surface.signature(lambda a, b=1: 0), surface.signature(new)) == broken


@pytest.mark.parametrize("name", API)
def test_a_name_keeps_its_arguments_fields_and_methods(name):
    old, thing = API[name], surface.find(name)
    package, _, own = name.rpartition(".")
    assert own in surface.find(f"{package}.__all__")
    assert broken_calls(old["signature"], surface.signature(thing)) == []
    fields = old.get("fields", [])
    assert surface.fields(thing)[: len(fields)] == fields
    assert set(old.get("members", ())) <= {*dir(thing), *surface.fields(thing)}
    for method, signature in old.get("methods", {}).items():
        assert broken_calls(signature, surface.signature(getattr(thing, method))) == [], method


def test_objects_keep_the_attributes_that_their_classes_do_not_show(released):
    calibration = calibrate(released / "row-column.dat")
    model, evaluation = calibration.model, calibration.validation
    pools = ScorePools.of(model, evaluation.dataset)
    [run] = simulate(model, pools, read_preset("row-column-6x6"), ["a"]).runs
    [printed] = COMMANDS["evaluate"]["keys"]
    row = " ".join(key.split("/")[-1] for key in printed if key.startswith("/by_sequences[]"))
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[])) as host:
        for thing, names in (
            (calibration.verdict, "status message"),
            (evaluation, "auc target by_sequences scores choices dataset"),
            (evaluation.by_sequences[0], row),
            (evaluation.dataset, "selections labels owners channels sampling_rate"),
            (model, "parameters runs_in_stock distributions"),
            (model.score(evaluation.dataset), "values"),
            (run.decisions[0], "cell target before after confidence early flashes"),
            (Recording(released / "fast.dat"), "parameters channels samples sampling_rate states"),
            (Expression("A>0"), "names"),
            (host, "parameters"),
        ):
            assert [name for name in names.split() if not hasattr(thing, name)] == [], thing


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_keeps_its_flags_and_their_choices(command):
    old, new = COMMANDS[command]["flags"], surface.flags(command)
    assert set(old) <= set(new)
    wider = {None: ("?", "+", "*"), "+": ("*",), "?": ("*",)}
    for flag, was in old.items():
        assert new[flag].nargs in (was["nargs"], *wider.get(was["nargs"], ())), flag
        for choice in was["choices"]:
            value = (new[flag].type or str)(choice)
            assert new[flag].choices is None or value in new[flag].choices, flag
    needed = {new[flag] for flag, was in old.items() if was["required"] or flag.isdigit()}
    assert [flag for flag, one in new.items() if one.required and one not in needed] == []


def test_the_version_can_be_asked_for():
    assert surface.parser("--version").parse_args(["--version"]).version


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_keeps_its_json_keys(command, released, tmp_path):
    for old, new in zip(COMMANDS[command]["keys"], surface.json_keys(command, released, tmp_path)):
        assert set(old) - set(new) == set()


@pytest.mark.parametrize("module", MODULES)
@pytest.mark.parametrize("kind", ["parameters", "states"])
def test_a_module_keeps_its_parameters_and_states(module, kind):
    old, new = MODULES[module][kind], surface.declared(module)[kind]
    assert {name: new.get(name) for name in old} == old


@pytest.mark.parametrize("name", frozen("presets"))
def test_a_preset_is_still_there(name):
    assert name in preset_names()
    assert len(read_preset(name)) > 0
