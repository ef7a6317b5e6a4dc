"""Measure every person by condition by classifier, and compare them with the papers' tests.

With --paper, make that paper's tables and figures. Results are saved as they finish.
Run the same command again to resume, or after adding runs.
"""

from __future__ import annotations

import argparse
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..bci2000_bridge.errors import P300KitError
from ..modules.decoding.settings import DECODERS
from ..offline.analyses.drawing import FORMATS
from ..offline.calibration.recipe import PAPERS, Recipe
from ..offline.classifiers.catalogue import CLASSIFIERS
from ..offline.papers import Findings, catalogue, describe_study, repeat_paper
from ..offline.papers.findings import PAGE_NAME, earlier_files
from ..offline.progress import Progress
from ..offline.study import Study, run_study, running
from ..offline.study.folders import CONDITIONS
from ..offline.study.runs import OK
from . import kinds, options, overwriting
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
_DYNAMIC = {
    **{name: _RESULTS[name] for name in ("person", "condition", "classifier")},
    "decoder": "Decoder",
    "dynamic_flashes_per_selection": "Flashes",
    "dynamic_accuracy": "Accuracy",
    "dynamic_information_transfer_rate": "Bits/min",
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
    **dict.fromkeys(("accuracy", "peak_accuracy", "dynamic_accuracy"), "{:.0%}"),
    **dict.fromkeys(("information_transfer_rate", "peak_bit_rate"), "{:.1f}"),
    **dict.fromkeys(
        ("dynamic_information_transfer_rate", "dynamic_flashes_per_selection"), "{:.1f}"
    ),
    "auc": "{:.3f}",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="FOLDER|RUNS.csv", help="recordings, or a list of person,condition,file")
    options.add_output(parser, "FOLDER", "for the results; default: NAME-study or NAME-PAPER, here")
    add(
        "--paper",
        type=str.lower,
        choices=PAPERS,
        metavar="NAME",
        help=f"make its tables and figures, with its pipeline and tests: {', '.join(PAPERS)}",
    )
    add("--format", type=str.lower, choices=FORMATS, help="of the paper's figures; default: png")
    add(
        "--decoder",
        type=str.lower,
        choices=DECODERS,
        help="also decode with early stopping and a language model; sum uses none",
    )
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
    name = source.name if os.path.isdir(source) else source.stem
    output = arguments.output or f"{name}-{arguments.paper or 'study'}"
    _check_flags(arguments)
    if not arguments.output and not os.path.isdir(output) and not os.access(".", os.W_OK):
        raise P300KitError(
            "The current folder is read-only. Name a folder for the results with -o."
        )
    _check_files(arguments, Path(output), source)
    making_way = overwriting.study_folder(Path(output), source, arguments.force)
    with making_way, progress_on_stderr() as progress:
        findings = _carry_out(arguments, source, output, progress)
    study = findings.study
    if not any(row["status"] == OK for row in study.results):
        raise P300KitError(f"No row has a result. {Path(output, 'results.csv')} gives the causes.")
    if arguments.json:
        print_json({**asdict(study), "output": output, **findings.as_dict()})
    else:
        _print(study, output)
        _print_findings(findings, arguments.paper and Path(output, arguments.paper))
    return 0


def _check_flags(arguments: argparse.Namespace) -> None:
    if arguments.paper and (arguments.classifier or arguments.recipe or arguments.online_filter):
        raise P300KitError(
            "--paper uses that paper's own pipeline. Leave out --classifier, --recipe and "
            "--online-filter, or compare those in a study without --paper."
        )
    if arguments.format and not arguments.paper:
        raise P300KitError("--format is for a paper's figures. Give --paper too.")


def _check_files(arguments: argparse.Namespace, folder: Path, source: Path) -> None:
    files = {folder / PAGE_NAME: kinds.STUDY_PAGE}
    if arguments.paper:
        names, suffix = catalogue.PAPERS[arguments.paper].parts, arguments.format or FORMATS[0]
        earlier = earlier_files(folder / arguments.paper, names, suffix)
        files.update({path: kinds.paper_file(path) for path in earlier})
    for path, kind in files.items():
        if os.path.exists(path):
            overwriting.check(path, kind, [source], arguments.force)


def _carry_out(
    arguments: argparse.Namespace, source: Path, output: str, progress: Progress
) -> Findings:
    shared: dict[str, Any] = {
        **{name: vars(arguments)[name] for name in ("condition", "jobs", "scheduler", "decoder")},
        "tie_correction": not arguments.no_tie_correction,
        "progress": progress,
    }
    if arguments.paper:
        channels, kind = arguments.channels or (), arguments.format or FORMATS[0]
        return repeat_paper(source, output, arguments.paper, channels=channels, kind=kind, **shared)
    study = run_study(source, output, _recipes(arguments), **shared)
    return describe_study(study, output, progress)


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
    decoded = [row for row in done if row["decoder"]]
    for columns, rows in ((_RESULTS, done), (_DYNAMIC, decoded), (_BEST, best)):
        if rows:
            cells = [[_shown(name, row[name]) for name in columns] for row in rows]
            print_table(list(columns.values()), cells)
            say()
    for note in dict.fromkeys(filter(None, (row["dynamic_note"] for row in done))):
        say(f"On stopping early: {note}")
    say("Bits/min includes pauses. The peak is the highest practical bit rate, without pauses.")
    left_out = sum(row["status"] != OK for row in study.runs)
    say(
        f"Rows with a result: {len(done)} of {len(study.results)}. "
        f"Runs left out: {left_out} of {len(study.runs)}. Statistical tests: {len(study.tests)}."
    )
    say(f"Wrote the tables to {output}. Check in runs.csv that each file has the right person.")


def _print_findings(findings: Findings, folder: Path | None) -> None:
    if folder:
        say()
        for name, title in findings.titles.items():
            if name in findings.left_out:
                say(f"{title}: left out. {findings.left_out[name]}")
            elif findings.sections[name].finding:
                say(f"{title}: {findings.sections[name].finding}")
        say(f"Wrote the paper's tables and figures to {folder}.")
    say(f"Wrote the page {findings.page}. Open it in a browser.")


def _shown(name: str, value: object) -> object:
    return value if value is None else _FORMATS.get(name, "{}").format(value)
