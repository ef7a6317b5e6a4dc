"""Labs' own files, and the manual's table of stock parameters."""

import logging
import re
from pathlib import Path

import pytest
from speller_rig import Responder

from p300kit.bci2000_bridge import EmbeddedHost, Recording, read_prm
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller

PAGE = Path(__file__).resolve().parents[3] / "docs" / "speller.md"
ROWS = re.findall(r"^\| (`.*?) \| (yes|partly|warns|skipped) \|", PAGE.read_text("utf-8"), re.M)
TABLE = {name: support for names, support in ROWS for name in re.findall(r"`(\w+)`", names)}
# What the source module and the Operator declare, outside their own sections.
NOT_THE_SPELLERS = r"Vis(PropertySets|ualize(Timing|Source.*|(Alignment|Transmission)Filter))"
NOT_THE_SPELLERS += r"|SourceM(in|ax)"


def test_the_table_has_every_parameter_of_the_stock_modules(data):
    parameters = Recording(data / "formats" / "v36-speller-aborted.dat").parameters
    stock = {
        name
        for name, parameter in parameters.items()
        if not re.match("Source|Storage|System", parameter.section)
        and not re.fullmatch(NOT_THE_SPELLERS, name)
    }
    assert len(stock) > 70
    assert stock - set(TABLE) == set()


def test_the_table_agrees_with_the_declarations():
    declared = EmbeddedHost(Responder(), P300Processing(), Speller()).parameters
    assert {name for name in TABLE if name not in declared} == {
        name for name, support in TABLE.items() if support == "skipped"
    }
    unsupported = {name for name in declared if "not supported" in declared[name].comment}
    assert unsupported == {name for name, support in TABLE.items() if support == "warns"}


@pytest.mark.parametrize("name", [name for name, support in TABLE.items() if support == "warns"])
def test_an_unsupported_parameter_warns_when_it_is_changed(name, caplog):
    host = EmbeddedHost(Responder(), P300Processing(), Speller(outputs=[]))
    host.configure()
    assert not caplog.records
    host.configure({name: "0" if host.parameters.text(name) == "1" else "1"})
    (warning,) = caplog.records
    assert warning.levelno == logging.WARNING
    assert warning.getMessage().startswith(f"{name} is not supported")


@pytest.mark.parametrize(
    "name",
    [
        "P3Speller_CopySpelling",
        "P3Speller_EvidenceAccumulation",
        "P3Speller_Menus",
        "P300_copy_speller",
        "P300_free_speller",
        "checkerboard-weights",
        "gtec-full",
        "thai-checkerboard",
    ],
)
def test_a_labs_file_loads_unchanged_and_selects(name, data):
    theirs, speller = read_prm(data / "prm" / f"{name}.prm"), Speller(outputs=[])
    source = Responder([9])
    host = EmbeddedHost(source, P300Processing(), speller)
    host.load(theirs)
    host.configure()
    # Their weights are for someone's EEG, and this source answers with a single sample.
    host.configure({"Classifier": [[1, 1, 1, 1]], "SpatialFilterType": 0, "TransmitChList": "1"})
    host.run(max_blocks=5000)
    definitions = theirs["TargetDefinitions"]
    first = definitions if isinstance(definitions.values[0], str) else definitions.values[0]
    (decision,) = speller.summary.decisions
    assert (decision.cell, decision.definition.enter) == (9, first.rows()[9][1])
