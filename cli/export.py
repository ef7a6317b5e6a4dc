"""Write epochs, labels, flash groups, channels and parameters to an HDF5 file, for MATLAB or MNE.

The runs need one montage and sampling rate, and no labels.
"""

from __future__ import annotations

import argparse

from ..offline.export.epochs import WINDOW, export_epochs
from ..offline.recordings.finding import find_recordings
from . import kinds, options, overwriting
from .terminal import print_json, progress_on_stderr, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_runs(parser)
    add = parser.add_argument
    options.add_output(parser, "EPOCHS.h5", "the file to write", required=True)
    add(
        "--window",
        nargs=2,
        type=float,
        default=[1000 * time for time in WINDOW],
        metavar=("START", "END"),
        help=f"in ms from the onset; default: {1000 * WINDOW[0]:g} {1000 * WINDOW[1]:g}",
    )
    options.add_list(
        parser, "--channels", default=[], metavar="CHANNEL", help="names, numbers or ranges"
    )
    add(
        "--band",
        nargs=2,
        type=float,
        default=(0.0, 0.0),
        metavar=("LOW", "HIGH"),
        help="corners in Hz of a causal filter, each 0 for none; default: unfiltered",
    )
    add("--anonymise", action="store_true", help="leave out names, paths, dates and free text")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    runs = find_recordings(arguments.runs)
    overwriting.check(arguments.output, kinds.EPOCHS, runs, arguments.force)
    with progress_on_stderr() as progress:
        exported = export_epochs(
            arguments.runs,
            arguments.output,
            window=options.window_seconds("--window", *arguments.window),
            channels=arguments.channels,
            band=tuple(arguments.band),
            anonymise=arguments.anonymise,
            progress=progress,
        )
    if arguments.json:
        print_json({**exported._asdict(), "output": arguments.output})
        return 0
    say(
        f"Wrote {arguments.output}: {exported.epochs} epochs of {exported.channels} channels by "
        f"{exported.samples} samples."
    )
    if arguments.anonymise:
        say("The labels still show which cells were targets. Do not share runs that spell a name.")
    return 0
