"""``p300kit patterns``."""

import json

import numpy as np
import pytest

from p300kit.cli.main import main


@pytest.fixture
def facts(capsys):
    def run(*arguments):
        assert main(["patterns", *arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_figures_of_rows_and_columns(facts):
    found = facts("row-column-12x7", "--sequences", "3")
    assert (found["rows"], found["columns"], found["flashes_per_sequence"]) == (7, 12, 19)
    assert len(found["flashes"]) == 57
    assert list(range(12, 24)) in found["flashes"]
    assert found["group_size"] == {"min": 7, "mean": 2 * 84 / 19, "max": 12}
    assert found["target_probability"] == pytest.approx(2 / 19)
    assert found["side_co_flashes"] == 3 * (7 * 11 + 6 * 12)
    assert (found["diagonal_co_flashes"], found["minimum_code_distance"]) == (0, 6)


def test_a_targets_figures_follow_from_the_flashes(facts):
    found = facts("checkerboard-8x9", "--target", "j")
    places = [place for place, cells in enumerate(found["flashes"]) if 9 in cells]
    gaps = np.diff(places) - 1
    assert found["target_gap"] == {"min": gaps.min(), "mean": gaps.mean(), "max": gaps.max()}
    corners = sum(len({0, 2, 16, 18}.intersection(found["flashes"][place])) for place in places)
    assert found["diagonal_co_flashes"] == corners > 0
    assert facts("suppressed-8x9", "--target", "9")["diagonal_co_flashes"] == 0


def test_two_levels_are_judged_by_the_cells_that_they_can_select(facts):
    found = facts("region-6x6")
    assert found["target_probability"] == pytest.approx(1 / 6)
    assert found["minimum_code_distance"] == 20


def test_the_seed_decides_the_order(facts):
    first, again, other = (facts("single-6x6", "--seed", seed) for seed in "112")
    assert first == again != other


def test_changed_settings_get_a_clock_that_suits_them(facts):
    found = facts("keyboard-9", "--set", "StimulusDuration=125ms", "--set", "NumberOfSequences=2")
    assert (found["seconds_between_onsets"], found["sequences"]) == (pytest.approx(0.2), 2)
    changes = [f"--set={name}Duration=50ms" for name in ("Stimulus", "ISIMin", "ISIMax")]
    assert facts("row-column-6x6", *changes)["seconds_between_onsets"] == pytest.approx(0.1)


def test_the_table_and_the_picture(tmp_path, capsys):
    path = tmp_path / "flashes.png"
    assert main(["patterns", "four-choice-fixed", "--target", "0", "--plot", str(path)]) == 0
    assert "min 3, mean 3, max 3" in capsys.readouterr().out
    assert path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nothing", "The presets are"),
        ("single-6x6 --target 36", "from 0 to 35"),
        ("single-6x6 --sequences 0", "from 1 to"),
        ("single-6x6 --set Paradgim=single", "did you mean Paradigm"),
        ("row-column-12x7 --set Paradigm=combinatorial", "3 of 9 or 2 of 14"),
        ("single-6x6 --plot out.doc", "must end in"),
    ],
)
def test_bad_input_gets_a_message(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["patterns", *arguments.split()]) == 1
    assert message in " ".join(capsys.readouterr().err.split())
    assert not list(tmp_path.iterdir())


def test_a_presets_own_codes_do_not_hide_impossible_settings(capsys):
    assert main(["patterns", "keyboard-9", "--set", "FlashesPerCell=2"]) == 1
    assert "36 codes for 84 cells. The nearest that works is 3 of 9" in capsys.readouterr().err
