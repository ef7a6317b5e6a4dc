"""Make a fast preset with another language's letters and words. The word frequencies are from
wordfreq by Robyn Speer, under CC BY-SA 4.0."""

from __future__ import annotations

import argparse

from ..bci2000_bridge.prm import write_prm
from ..modules.keyboard.layout import read_menus
from ..offline.simulation.language_preset import make_preset
from . import kinds, options, overwriting
from .terminal import complain, print_json, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("language", metavar="LANGUAGE", help="its code, such as it, nl, pl or uk")
    options.add_output(parser, "PRESET.prm", "the preset to write", required=True)
    add("--add", default="", metavar="CHARACTERS", help="further letters or signs to offer")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    overwriting.check(arguments.output, kinds.PRESET, [], arguments.force)
    preset, output = make_preset(arguments.language, arguments.add), arguments.output
    write_prm(output, preset)
    if not output.lower().endswith(".prm"):
        complain(f"warning: {output} does not end in .prm, so the Operator will not list it.")
    menus = []
    for menu in read_menus(preset):
        labels, width = [cell.display for cell in menu.cells], menu.grid.columns
        menus.append([labels[start : start + width] for start in range(0, len(labels), width)])
    if arguments.json:
        print_json({"language": preset.text("WordfreqLanguage"), "menus": menus, "output": output})
        return 0
    for number, rows in enumerate(menus, 1):
        say(f"Menu {number}:")
        for row in rows:
            say("  " + "".join(f"{label or '(word)':6}" for label in row).rstrip())
    say(f"Wrote {output}. Have a speaker of the language check its letters.")
    return 0
