"""The presets against their papers, and each one in closed loop."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from slow_cases import slow_except
from speller_rig import Watcher

import p300kit.parameters
from p300kit.bci2000_bridge import EmbeddedHost, P300KitError, Parameters, read_prm
from p300kit.modules.keyboard.layout import needs_our_speller, read_menus
from p300kit.modules.participant.source import SimulatedParticipant
from p300kit.modules.processing.loaded import blank_in_stock
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller
from p300kit.modules.speller.timing import Timing
from p300kit.offline.calibration.calibrate import calibrate
from p300kit.offline.recordings.run import SpellingRun
from p300kit.offline.simulation.clock import suitable_clock
from p300kit.offline.simulation.patterns import for_flashing, make_pattern
from p300kit.parameters import preset_names, read_preset

DOCS = Path(__file__).resolve().parents[2] / "docs"
FOLDER = Path(p300kit.parameters.__file__).parent


def test_every_value_is_declared_and_no_preset_leaves_anything_to_the_one_before():
    declared = EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller()).parameters
    for path in FOLDER.glob("*.prm"):
        for name, parameter in read_prm(path).items():
            assert len(parameter.shape) == len(declared[name].shape), (path.name, name)
    # WordfreqLanguage counts only under the LanguageModel of the presets that set it.
    presets = [read_preset(name) for name in preset_names() if name != "daily-use"]
    assert set(read_preset("daily-use")) > set(read_preset("fast-6x6"))  # it also sets the mode
    colors = {name for name in declared if "Color" in name}  # for P3Speller, and our own defaults
    assert len({frozenset(preset) - {"WordfreqLanguage"} - colors for preset in presets}) == 1
    for preset in presets:
        assert all(preset[name].values == declared[name].values for name in colors & set(preset))
    for preset in presets:
        assert ("WordfreqLanguage" in preset) == (preset.text("LanguageModel") == "wordfreq")


@pytest.mark.parametrize(
    ("name", "size", "flashes", "on", "off"),
    [
        ("row-column-6x6", (6, 6), 12, 62.5, 62.5),
        ("row-column-12x7", (7, 12), 19, 100, 75),
        ("checkerboard-6x6", (6, 6), 18, 62.5, 62.5),
        ("checkerboard-8x9", (9, 8), 24, 62.5, 62.5),
        ("suppressed-8x9", (9, 8), 24, 62.5, 62.5),
        ("combinatorial-9", (6, 6), 9, 62.5, 62.5),
        ("combinatorial-7", (5, 7), 7, 62.5, 62.5),
        *((f"keyboard-{n}", (7, 12), n, 100, 75) for n in (9, 12, 14, 16)),
        ("single-6x6", (6, 6), 36, 60, 0),
        ("region-6x6", (6, 6), 12, 75, 75),
        ("four-choice-random", (1, 4), 4, 133.3, 33.3),
        ("four-choice-fixed", (1, 4), 4, 133.3, 33.3),
    ],
)
def test_layout_and_timing_are_the_papers(name, size, flashes, on, off):
    pattern = make_pattern(read_preset(name), 1)
    assert (pattern.menu.grid, len(pattern.flashes)) == (size, flashes)
    timing = Timing.read(for_flashing(read_preset(name)))
    blocks = np.array([timing.stimulus, timing.least_gap, timing.most_gap])
    assert blocks * timing.block_duration * 1000 == pytest.approx([on, off, off], abs=0.05)


@pytest.mark.parametrize(("name", "pauses"), [("single-6x6", 0), ("region-6x6", 2)])
def test_both_of_pans_spellers_take_21_6_seconds(name, pauses):
    pattern, timing = make_pattern(read_preset(name)), Timing.read(for_flashing(read_preset(name)))
    pause = (timing.pre_sequence + timing.post_sequence) * timing.block_duration
    assert len(pattern.flashes) * pattern.period + pauses * pause == pytest.approx(21.6)


# The codes of F1, F12 and Off, three corners of Jin's figure 2.
@pytest.mark.parametrize(
    ("n", "gap", "corners"),
    [
        (9, 1, [(1, 2, 3), (3, 7, 8), (1, 2, 9)]),
        (12, 2, [(1, 3, 5), (2, 5, 12), (1, 3, 11)]),
        (14, 3, [(1, 4, 7), (2, 6, 12), (1, 5, 8)]),
        (16, 3, [(1, 13), (3, 12), (1, 10)]),
    ],
)
def test_the_keyboards_have_jins_codes(n, gap, corners):
    for seed in range(5):
        pattern = make_pattern(read_preset(f"keyboard-{n}"), seed=seed)
        first = sorted(pattern.flashes[:n])
        codes = [tuple(flash.code for flash in first if key in flash.cells) for key in range(84)]
        assert [codes[0], codes[11], codes[72]] == corners
        assert len(set(codes)) == 84
        apart = [b - a for code in codes for a, b in itertools.combinations(code, 2)]
        assert min(min(apart), n - max(apart)) == gap
        assert (pattern.lit[1:] & pattern.lit[:-1]).any() == (n == 9)


@pytest.mark.parametrize("name", ["spaced-6x6", "spaced-8x9"])
def test_no_shorter_cycle_has_enough_codes_for_the_spaced_presets(name):
    pattern = make_pattern(read_preset(name), 1)
    gap = round(read_preset(name).seconds("MinFlashInterval") / pattern.period)

    def most_codes(n):
        return max(
            sum(
                all(gap <= b - a <= n - gap for a, b in itertools.combinations(code, 2))
                for code in itertools.combinations(range(n), k)
            )
            for k in range(1, n // gap + 1)
        )

    length = len(pattern.flashes)
    assert max(map(most_codes, range(gap, length))) < pattern.menu.grid.size <= most_codes(length)


def run(path, name, *loaded, **settings):
    """Run with a clear response and short pauses, and check that the file holds what was shown."""
    window = Watcher()
    speller = Speller(outputs=[window])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset(name), *loaded)
        quick = {"PreSequenceDuration": "0.5s", "PostSequenceDuration": "0.8s", "FlashSeed": 1}
        quick.update(SimulatedAmplitude=40, NumberOfSequences=4, EpochsToAverage=4)
        host.configure({**suitable_clock(host.parameters), **quick, **settings})
        host.run(path, max_blocks=6000)
    recorded = SpellingRun(path)
    lit = np.vstack([selection.lit for selection in recorded.selections])
    shown = ["".join(s.items[item].text for item in sorted(s.lit)) for s in window.flashes]
    if name.startswith("region"):
        labels = np.array([cell.display for cell in recorded.trials[0].shown.menu.cells])
        assert ["".join(labels[row]) for row in lit] == [text.replace("\n", "") for text in shown]
    else:
        assert [set(np.flatnonzero(row)) for row in lit] == [s.lit for s in window.flashes]
    assert [s.target for s in recorded.selections] == [d.target for d in speller.summary.decisions]
    return speller.summary


ONE_OF_A_KIND = (
    "row-column-6x6",
    "checkerboard-6x6",
    "fast-6x6",
    "four-choice-fixed",
    "region-6x6",
)


@pytest.mark.parametrize("name", slow_except(preset_names(), *ONE_OF_A_KIND))
def test_every_preset_calibrates_and_then_spells(name, tmp_path):
    texts = ("左上右下左右", "下上") if name.startswith("four") else ("quick", "hi")
    mode = read_prm(FOLDER / "mode-calibration.prm")
    run(tmp_path / "a.dat", name, mode, TextToSpell=texts[0], SimulatedSeed=1)
    model = calibrate(tmp_path / "a.dat").model.parameters
    copying = {"InterpretMode": 2, "TextToSpell": texts[1], "SimulatedSeed": 2}
    assert run(tmp_path / "b.dat", name, model, **copying).text.lower().strip() == texts[1]


def test_a_clock_is_found_only_for_durations_in_seconds():
    def clock(on, off):
        names = {"StimulusDuration": on, "ISIMinDuration": off, "ISIMaxDuration": off}
        return suitable_clock(Parameters(f"% float {n}= {v}" for n, v in names.items()))

    assert clock("100ms", "75ms") == {"SamplingRate": "240Hz", "SampleBlockSize": 6}
    assert clock("2", "3") == clock("71ms", "13ms") == clock("62.5ms", "62.5ms")


def test_presets_are_found_by_any_spelling_and_a_near_miss_is_named():
    assert read_preset("Region-6x6.PRM") == read_prm(FOLDER / "region-6x6.prm")
    with pytest.raises(P300KitError, match="did you mean region-6x6"):
        read_preset("regoin-6x6")


@pytest.mark.parametrize("name", preset_names())
def test_the_gallery_shows_each_preset_with_its_clock(name):
    lines = (DOCS / "paradigms.md").read_text("utf-8").splitlines()
    (row,) = [line for line in lines if f"(images/patterns/{name}.png)" in line]
    clock = suitable_clock(read_preset(name))
    assert f"| {clock['SampleBlockSize']} at {clock['SamplingRate'][:-2]} Hz |" in row
    assert (DOCS / "images" / "patterns" / f"{name}.png").is_file()


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_is_drawn_by_the_stock_speller_or_refused_by_it(name):
    preset = read_preset(name)
    is_stock = (preset.text("Paradigm"), preset.text("Decoder")) == ("row-column", "sum")
    assert (needs_our_speller(preset), bool(blank_in_stock(preset))) == (not is_stock,) * 2
    assert not any(cell.icon for menu in read_menus(preset) for cell in menu.cells)
