"""Describe or plot the flashes of a preset. Cells are counted row by row from 0."""

from __future__ import annotations

import argparse

from ..offline.simulation.patterns import make_pattern
from . import kinds, options, overwriting, presets
from .terminal import print_json, print_table, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("preset", metavar="PRESET", help=presets.choices())
    add("--sequences", type=int, metavar="N", help="default: the preset's NumberOfSequences")
    add(
        "--target",
        metavar="CELL",
        help="the attended cell: a label such as K, or its number. Digits alone are a number",
    )
    add("--plot", metavar="OUT.png", help="draw the flashes")
    options.add_settings(parser)
    options.add_seed(parser)
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot:
        inputs = [arguments.preset, *dict(arguments.settings).values()]
        overwriting.check(arguments.plot, kinds.PATTERN, inputs, arguments.force)
    preset, settings = presets.read(arguments.preset), dict(arguments.settings)
    pattern = make_pattern(preset, arguments.sequences, arguments.target, arguments.seed, settings)
    if arguments.plot:
        from ..offline.simulation.pattern_plot import plot_pattern

        plot_pattern(pattern, arguments.plot)
    facts = pattern.as_dict()
    if arguments.json:
        print_json(facts)
        return 0
    del facts["flashes"]
    print_table(["", ""], [(name.replace("_", " "), value) for name, value in facts.items()])
    say("A gap counts the other flashes between two of a cell's. Counts cover all sequences.")
    if arguments.plot:
        say(f"Wrote {arguments.plot}.")
    return 0
