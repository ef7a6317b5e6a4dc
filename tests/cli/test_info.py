"""``p300kit info``."""

import pytest
from spelling_runs import NAMES, command, write_run


def test_describes_an_aborted_run(tmp_path):
    path = write_run(tmp_path / "r.dat", "CAT", sequences=2, stop=13)
    expected = {
        **{"channels": 8, "channel_names": list(NAMES), "samples": 1664, "sampling_rate": 128},
        **{"flashes": 64, "selections": 2, "incomplete_flashes": 16, "target": "CA"},
        **{"sequences": 2, "rows": 6, "seconds_between_onsets": 0.125, "seconds": 13},
    }
    facts = command("info", path, "--json").json
    assert {key: facts[key] for key in expected} == expected
    assert ["sampling", "rate", "128"] in map(str.split, command("info", path).out.splitlines())


def test_describes_every_real_file(data):
    facts = {path.name: command("info", path, "--json").json for path in data.rglob("*.dat")}
    assert [name for name in sorted(facts) if not facts[name]["flashes"]] == [
        "int32.dat",
        "no-stimuli.dat",
    ]
    assert (facts["int32.dat"]["channels"], facts["int32.dat"]["samples"]) == (16, 23040)
    assert facts["int32.dat"]["no_flashes_because"].startswith("holds no flashes")
    facts = {path.name: command("info", path, "--json").json for path in data.rglob("*.prm")}
    model = facts["eeg3_1_default.prm"]
    assert (model["weights"], model["runs_in_stock"], model["EpochLength"]) == (260, True, "800ms")


def test_text_from_a_file_is_neither_markup_nor_a_control_code(tmp_path):
    path = write_run(tmp_path / "r.dat", "A", lines=["% string SubjectName= [bold]%1B[2J"])
    assert "[bold]\\x1b[2J" in command("info", path).out


@pytest.mark.parametrize("content", [b"", b"Session notes\n", bytes(range(256))])
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "r.dat").write_bytes(content)
    command("info", tmp_path / "r.dat", "--json").refused("r.dat", "BCI2000")
