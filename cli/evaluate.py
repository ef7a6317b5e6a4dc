"""Show what a model spells in recordings, by the number of sequences. They need no labels."""

from __future__ import annotations

import argparse
import functools

from ..offline.evaluation.assessment import Assessment
from ..offline.evaluation.evaluate import evaluate
from ..offline.model import Model
from ..offline.recordings.finding import find_recordings
from ..offline.report import write_evaluation_report
from ..offline.report.paths import beside, check_report
from . import kinds, options, overwriting, reporting
from .results import print_evaluation
from .terminal import complain, print_json, progress_on_stderr, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_runs(parser)
    parser.add_argument(
        "--report",
        nargs="?",
        const="",
        metavar="OUT.html",
        help="write an HTML report; by default MODEL-RUN.html, beside the model",
    )
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    report = arguments.report
    if report:  # first, for `--report` may have taken the model's or a run's name for its own
        check_report(report, [arguments.model])
    model, runs = Model.read(arguments.model), find_recordings(arguments.runs)
    if report is not None:
        report = report or beside(arguments.model, runs[0])
        check_report(report, [arguments.model, *runs])
        overwriting.check(report, kinds.REPORT, [], arguments.force)
    with progress_on_stderr() as progress:
        evaluation = evaluate(model, runs, progress)
    assessment = Assessment(model, evaluation)
    (status, message), warnings = assessment.verdict, assessment.findings.warnings
    if not arguments.json:
        print_evaluation(evaluation)
        say()
        say(message)
    for warning in warnings:
        complain(f"warning: {warning}")
    write = functools.partial(
        write_evaluation_report, model=model, evaluation=evaluation, files=[arguments.model]
    )
    written = report and reporting.make(report, write, arguments, runs)
    if arguments.json:
        print_json(
            {
                **evaluation.as_dict(),
                "status": status,
                "verdict": message,
                "warnings": warnings,
                "report": written,
            }
        )
    return int(bool(report) and not written)
