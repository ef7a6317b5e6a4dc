"""Measure every person by condition by classifier, and compare them with the papers' tests.

Results are saved as they finish. Run the same command again to resume, or after adding runs.
"""

from __future__ import annotations

import argparse
import os
from dataclasses import asdict
from pathlib import Path

from ..bci2000_bridge.errors import P300KitError
from ..offline.calibration.recipe import PAPERS, Recipe
from ..offline.classifiers.catalogue import CLASSIFIERS
from ..offline.study import Study, run_study, running
from ..offline.study.folders import CONDITIONS
from ..offline.study.runs import OK
from . import options, overwriting
from .terminal import print_json, print_table, progress_on_stderr, say

_RESULTS = {
    "person": "Person",
    "condition": "Condition",
    "classifier": "Classifier",
    "method": "Scored by",
    "selections": "Selections",
    "auc": "AUC",
    "sequences": "Sequences",
    "accuracy": "Accuracy",
    "information_transfer_rate": "Bits/min",
    "peak_bit_rate": "Peak bits/min",
}
_BEST = {
    "person": "Person",
    "classifier": "Classifier",
    "condition": "Best condition",
    "peak_sequences": "Sequences",
    "peak_accuracy": "Accuracy",
    "peak_bit_rate": "Peak bits/min",
}
_FORMATS = {
    **dict.fromkeys(("accuracy", "peak_accuracy"), "{:.0%}"),
    **dict.fromkeys(("information_transfer_rate", "peak_bit_rate"), "{:.1f}"),
    "auc": "{:.3f}",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="FOLDER|RUNS.csv", help="recordings, or a list of person,condition,file")
    options.add_output(parser, "FOLDER", "for the results; default: NAME-study, in this folder")
    for name, choices, text in (
        ("classifier", CLASSIFIERS, f"default: {' '.join(running.CLASSIFIERS)}"),
        ("recipe", PAPERS, "papers' whole pipelines, each compared like a classifier"),
    ):
        listed = f"{', '.join(choices)}; {text}"
        options.add_list(
            parser, f"--{name}", type=str.lower, choices=choices, metavar="NAME", help=listed
        )
    options.add_list(
        parser, "--channels", metavar="CHANNEL", help="as for calibrate, for all classifiers"
    )
    add("--online-filter", action="store_true", help="as for calibrate")
    add(
        "--condition",
        type=str.lower,
        choices=CONDITIONS,
        default=CONDITIONS[0],
        help="what sets a folder's conditions apart; default: %(default)s",
    )
    add("--no-tie-correction", action="store_true", help="rank tests as in Chandravadia et al.")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=int, metavar="N", help="processes at once; default: one for each core")
    where("--scheduler", metavar="ADDRESS", help="work on this Dask cluster")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    source = Path(os.path.abspath(arguments.source))
    output = arguments.output or f"{source.name if os.path.isdir(source) else source.stem}-study"
    if not arguments.output and not os.path.isdir(output) and not os.access(".", os.W_OK):
        raise P300KitError(
            "The current folder is read-only. Name a folder for the results with -o."
        )
    making_way = overwriting.study_folder(Path(output), source, arguments.force)
    with making_way, progress_on_stderr() as progress:
        study = run_study(
            source,
            output,
            _recipes(arguments),
            condition=arguments.condition,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            tie_correction=not arguments.no_tie_correction,
            progress=progress,
        )
    if not any(row["status"] == OK for row in study.results):
        raise P300KitError(f"No row has a result. {Path(output, 'results.csv')} gives the causes.")
    if arguments.json:
        print_json({**asdict(study), "output": output})
    else:
        _print(study, output)
    return 0


def _recipes(arguments: argparse.Namespace) -> dict[str, Recipe]:
    changes = {"channels": tuple(arguments.channels)} if arguments.channels else {}
    papers = arguments.recipe or []
    classifiers = arguments.classifier or ([] if papers else running.CLASSIFIERS)
    return {
        **{name: Recipe.of(name, None, arguments.online_filter, **changes) for name in classifiers},
        **{name: Recipe.of(None, name, arguments.online_filter, **changes) for name in papers},
    }


def _print(study: Study, output: str) -> None:
    done = [row for row in study.results if row["status"] == OK]
    best = [row for row in study.best if row["conditions"] > 1]
    for columns, rows in ((_RESULTS, done), (_BEST, best)):
        if rows:
            cells = [[_shown(name, row[name]) for name in columns] for row in rows]
            print_table(list(columns.values()), cells)
            say()
    say("Bits/min includes pauses. The peak is the highest practical bit rate, without pauses.")
    left_out = sum(row["status"] != OK for row in study.runs)
    say(
        f"Rows with a result: {len(done)} of {len(study.results)}. "
        f"Runs left out: {left_out} of {len(study.runs)}. Statistical tests: {len(study.tests)}."
    )
    say(f"Wrote the tables to {output}. Check in runs.csv that each file has the right person.")


def _shown(name: str, value: object) -> object:
    return value if value is None else _FORMATS.get(name, "{}").format(value)
