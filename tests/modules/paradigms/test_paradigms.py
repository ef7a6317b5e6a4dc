"""Each paradigm's constraints over many seeds and sizes, checked by brute force."""

import itertools
import re
from collections import Counter

import numpy as np
import pytest

from p300kit.bci2000_bridge import ParameterError, Parameters
from p300kit.modules.paradigms import catalogue, codes
from p300kit.modules.paradigms.paradigm import Grid, Situation

SEEDS = range(8)
SIZES = [(2, 2), (1, 7), (3, 3), (3, 7), (5, 5), (6, 6), (7, 5), (9, 8), (7, 12), (11, 11)]


def make(name, size, seed=1, **settings):
    parameters = Parameters(catalogue.DECLARATION.parameters)
    for key, value in {"Paradigm": name, **settings}.items():
        parameters.set(key, value)
    return catalogue.make_paradigm(parameters, Grid(*size), 0.125, seed)


def combinatorial(size, n, k, step, seed=1, **more):
    settings = {"FlashesPerSequence": n, "FlashesPerCell": k, "CycleStep": step, **more}
    return make("combinatorial", size, seed, **settings)


def sequences(paradigm, count=6, target=None, view=None):
    view = view or paradigm.view()
    flashes = paradigm.flashes(Situation(view, target))
    return [list(itertools.islice(flashes, paradigm.sequence_length(view))) for _ in range(count)]


def joined(parts):
    return [flash for part in parts for flash in part]


def times(flashes, size):
    """For each cell, the places of its flashes."""
    found = [[] for _ in range(size[0] * size[1])]
    for place, flash in enumerate(flashes):
        for cell in flash.cells:
            found[cell].append(place)
    return [tuple(places) for places in found]


def distances(flashes, size):
    return {b - a for places in times(flashes, size) for a, b in zip(places, places[1:])}


def offsets(flashes, size):
    """The rows and columns between cells that flash together."""
    pairs = {pair for flash in flashes for pair in itertools.combinations(flash.cells, 2)}
    return {(abs(a // size[1] - b // size[1]), abs(a % size[1] - b % size[1])) for a, b in pairs}


SIDES, NEIGHBOURS = {(0, 1), (1, 0)}, {(0, 1), (1, 0), (1, 1)}


def assert_tells_cells_apart(sequence, size, per_cell):
    own = times(sequence, size)
    assert {len(places) for places in own} == {per_cell}
    assert len(set(own)) == len(own)
    assert all(flash.cells for flash in sequence)
    assert sorted(flash.code for flash in sequence) == list(range(1, len(sequence) + 1))


@pytest.mark.parametrize("name", catalogue.PARADIGMS)
def test_the_seed_decides_the_flashes(name):
    first, again, other = (sequences(make(name, (6, 6), seed)) for seed in (1, 1, 2))
    assert first == again
    assert (first == other) == (name == "ring-fixed")


@pytest.mark.parametrize("name", catalogue.PARADIGMS)
def test_fixed_groups_says_whether_a_code_keeps_its_cells(name):
    paradigm = make(name, (6, 6))
    flashes = set(joined(sequences(paradigm)))
    assert paradigm.fixed_groups == (len(flashes) == len({flash.code for flash in flashes}))


@pytest.mark.parametrize("size", SIZES)
def test_rows_and_columns_have_stock_codes_and_no_cell_repeats_across_a_sequence_end(size):
    cells = np.arange(size[0] * size[1]).reshape(size)
    wanted = list(enumerate(map(tuple, [*cells, *cells.T]), 1))
    for seed in SEEDS:
        parts = sequences(make("row-column", size, seed))
        assert all(sorted(part) == wanted for part in parts)
        for before, after in zip(parts, parts[1:]):
            assert before[-1] != after[0]
            assert min(size) == 1 or not set(before[-1].cells) & set(after[0].cells)


def test_every_row_and_column_comes_at_every_place_about_equally_often():
    parts = sequences(make("row-column", (3, 3)), 3000)
    counts = Counter((place, flash.code) for part in parts for place, flash in enumerate(part))
    assert len(counts) == 36
    assert 420 < min(counts.values()) <= max(counts.values()) < 580


@pytest.mark.parametrize("size", SIZES)
def test_checkerboard_keeps_sides_apart_and_never_flashes_a_cell_twice_running(size):
    for seed in SEEDS:
        parts = sequences(make("checkerboard", size, seed))
        for part in parts:
            assert_tells_cells_apart(part, size, 2)
        assert not offsets(joined(parts), size) & SIDES
        assert min(distances(joined(parts), size)) > 1


@pytest.mark.parametrize("name", ["checkerboard", "suppressed"])
def test_the_8_by_9_checkerboard_is_the_papers(name):
    for seed in range(20):
        parts = sequences(make(name, (9, 8), seed), target=3 * seed)
        assert all([len(flash.cells) for flash in part] == [6] * 24 for part in parts)
        assert {distance - 1 for distance in distances(joined(parts), (9, 8))} <= set(range(6, 19))
        for part in parts:
            colours = [sum(divmod(flash.cells[0], 8)) % 2 for flash in part]
            assert colours == ([0] * 6 + [1] * 6) * 2
        assert len({frozenset(flash.cells for flash in part) for part in parts}) == len(parts)


@pytest.mark.parametrize("size", [(3, 6), (3, 7), (5, 5), (6, 6), (7, 5), (9, 8)])
def test_suppressed_keeps_neighbours_from_the_target_and_its_times_unchanged(size):
    for target in range(size[0] * size[1]):
        parts = sequences(make("suppressed", size, target), 4, target)
        plain = sequences(make("checkerboard", size, target), 4, target)
        assert times(joined(parts), size)[target] == times(joined(plain), size)[target]
        row, column = divmod(target, size[1])
        along = {c for flash in joined(parts) if target in flash.cells for c in flash.cells}
        near = [c for c in along if max(abs(c // size[1] - row), abs(c % size[1] - column)) <= 1]
        assert near == [target]
        assert not offsets(joined(parts), size) & SIDES
        for part in parts:
            assert_tells_cells_apart(part, size, 2)


def test_suppressed_without_a_target_is_the_plain_checkerboard():
    assert sequences(make("suppressed", (9, 8))) == sequences(make("checkerboard", (9, 8)))


@pytest.mark.parametrize(
    ("n", "k", "gap", "count"), [(12, 3, 2, 112), (14, 3, 3, 98), (16, 2, 3, 88), (9, 2, 1, 36)]
)
def test_worked_code_counts(n, k, gap, count):
    assert codes.count_codes(n, k, gap) == count


def test_codes_equal_those_found_by_brute_force():
    for n, k, gap in itertools.product(range(1, 14), range(1, 5), range(1, 6)):
        wanted = [
            code
            for code in itertools.combinations(range(n), k)
            if n >= gap and all(gap <= b - a <= n - gap for a, b in itertools.combinations(code, 2))
        ]
        assert codes.all_codes(n, k, gap) == wanted
        assert codes.count_codes(n, k, gap) == len(wanted)


@pytest.mark.parametrize(
    ("size", "n", "k", "step"),
    [
        ((6, 6), 9, 2, 0),
        ((5, 7), 7, 3, 0),
        ((7, 12), 9, 3, 0),
        ((1, 5), 10, 2, 0),
        ((7, 12), 12, 3, 1),
        ((3, 3), 7, 2, 1),
        ((7, 12), 14, 3, 2),
        ((7, 12), 16, 2, 2),
        ((5, 5), 11, 2, 2),
        ((1, 3), 3, 1, 2),
        ((11, 11), 31, 2, 2),
    ],
)
def test_k_of_n(size, n, k, step):
    assignments = set()
    for seed in SEEDS:
        parts = sequences(combinatorial(size, n, k, step, seed))
        assignments.add(frozenset(parts[0]))
        for part in parts:
            assert len(part) == n
            assert_tells_cells_apart(part, size, k)
        order = [flash.code for flash in joined(parts)]
        moves = {(b - a) % n for a, b in zip(order, order[1:])}
        if step:
            assert min(distances(joined(parts), size)) > 1
            assert moves in ({1}, {n - 1}) if step == 1 else moves <= {1, 2, n - 2, n - 1}
            assert step == 1 or len(moves) > 1
    assert len(assignments) > 2


@pytest.mark.parametrize(
    ("size", "n", "k", "step"),
    [
        ((7, 12), 9, 2, 0),
        ((7, 12), 12, 3, 2),
        ((2, 2), 30, 2, 0),
        ((6, 6), 40, 20, 0),
        ((6, 6), 3, 5, 1),
        ((16, 16), 9, 1, 0),
    ],
)
def test_impossible_codes_name_settings_that_work(size, n, k, step):
    with pytest.raises(ParameterError, match=f"{k} of {n} ") as refusal:
        combinatorial(size, n, k, step)
    offered = re.findall(r"(\d+) of (\d+)", str(refusal.value).split("nearest")[1])
    assert offered
    for per_cell, flashes in offered:
        sequence = sequences(combinatorial(size, flashes, per_cell, step), 1)[0]
        assert_tells_cells_apart(sequence, size, int(per_cell))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([[1, 3]], "1 rows for 2 cells"),
        ([[1, 3], [3, 1]], "rows 1 and 2 are alike"),
        ([[1, 3], [2, 5]], "row 2: flashes are numbered"),
        ([[1, 3], [1, 4]], "row 2: .* 2 apart"),
        ([[1, 3], [2, 3.5]], "whole numbers"),
        ([[1, 2, 3], [2, 3, 4]], "3 flashes, but FlashesPerCell is 2"),
    ],
)
def test_bad_codes_are_refused(given, message):
    with pytest.raises(ParameterError, match=f"^FlashCodes.*{message}"):
        combinatorial((1, 2), 4, 2, 1, FlashCodes=given)


@pytest.mark.parametrize("name", ["single", "ring-random"])
@pytest.mark.parametrize("size", [(1, 2), (1, 4), (3, 3), (6, 6)])
def test_single_cells_flash_once_a_sequence_and_never_twice_running(name, size):
    for seed in SEEDS:
        parts = sequences(make(name, size, seed), 12)
        assert all(len(flash.cells) == 1 for flash in joined(parts))
        for part in parts:
            assert_tells_cells_apart(part, size, 1)
        assert min(distances(joined(parts), size)) > 1


def test_the_fixed_cross_goes_left_up_right_down():
    paradigm = make("ring-fixed", (1, 4))
    places = [paradigm.view().places[flash.cells[0]] for flash in joined(sequences(paradigm, 2))]
    assert np.sign(np.round(places, 9)).tolist() == [[-1, 0], [0, -1], [1, 0], [0, 1]] * 2


@pytest.mark.parametrize("size", [(6, 6), (2, 2), (5, 7)])
def test_regions_lead_to_every_cell_and_the_way_out_stands_for_all_others(size):
    paradigm, everything = make("region", size), list(range(size[0] * size[1]))
    first = paradigm.view()
    assert sorted(sum(first.choices, ())) == everything
    for index, region in enumerate(first.choices):
        assert sum(paradigm.open(index, False).choices, ()) == region
        second = paradigm.open(index, True)
        assert sorted(second.choices[second.exit] + region) == everything
        for view in (first, second):
            parts = sequences(paradigm, view=view)
            assert all(sorted(f.cells for f in part) == sorted(view.choices) for part in parts)
            assert min(distances(joined(parts), size)) > 1


def test_six_regions_lie_on_a_regular_hexagon():
    places = np.array(make("region", (6, 6)).view().places)
    sides = np.linalg.norm(places - np.roll(places, 1, axis=0), axis=1)
    np.testing.assert_allclose(sides, np.linalg.norm(places, axis=1))


@pytest.mark.parametrize("size", [(1, 7), (3, 3), (3, 7), (5, 5), (6, 6), (9, 8)])
@pytest.mark.parametrize("gap", [3, 4, 6])
def test_spaced_keeps_neighbours_and_flashes_apart(size, gap):
    for seed in SEEDS:
        parts = sequences(make("spaced", size, seed, MinFlashInterval=f"{gap * 125 - 60}ms"), 3)
        assert not offsets(joined(parts), size) & NEIGHBOURS
        assert min(distances(joined(parts), size)) >= gap
        for part in parts:
            assert_tells_cells_apart(part, size, len(times(part, size)[0]))


@pytest.mark.parametrize(("size", "interval"), [((2, 2), "1s"), ((3, 3), "60s"), ((9, 8), "9s")])
def test_an_impossible_interval_names_one_that_works(size, interval):
    with pytest.raises(ParameterError, match=r"^MinFlashInterval") as refusal:
        make("spaced", size, MinFlashInterval=interval)
    offered = re.search(r"works is (\d+)ms", str(refusal.value))[1]
    flashes = joined(sequences(make("spaced", size, MinFlashInterval=f"{offered}ms"), 2))
    assert min(distances(flashes, size)) * 125 >= int(offered)


def test_the_paradigms_that_refusals_name_do_work():
    with pytest.raises(ParameterError, match="18 cells or more, and checkerboard"):
        make("suppressed", (3, 3))
    assert sequences(make("checkerboard", (3, 3)))
    for size in itertools.product(range(1, 11), repeat=2):
        if size[0] * size[1] >= 18:
            assert sequences(make("suppressed", size), 1, size[0] * size[1] // 2)
    with pytest.raises(ParameterError, match="ring-random"):
        make("region", (1, 4))
    assert sequences(make("ring-random", (1, 4)))


@pytest.mark.parametrize("size", [(2, 2), (1, 7), (3, 7), (6, 6), (9, 8)])
@pytest.mark.parametrize("spread", [None, 0.02, 5])
def test_adaptive_keeps_neighbours_and_flashes_apart_whatever_the_belief(size, spread):
    for seed, gap in enumerate([2, 3, 4]):
        paradigm = make("adaptive", size, seed, MinFlashInterval=f"{gap * 125}ms")
        chance, shown = np.random.RandomState(seed), []

        def outlook(chance=chance, shown=shown):
            return chance.dirichlet(np.full(size[0] * size[1], spread)), shown[-6:]

        flashes = paradigm.flashes(Situation(paradigm.view(), None, spread and outlook))
        for flash in itertools.islice(flashes, 80):
            shown.append(flash)
        assert all(flash.cells for flash in shown)
        assert not offsets(shown, size) & NEIGHBOURS
        assert min(distances(shown, size)) >= gap
        if not spread:
            assert len(set(times(shown, size)) - {()}) == size[0] * size[1]
