"""Show what a model spells in recordings, by the number of sequences. They need no labels."""

from __future__ import annotations

import argparse
import contextlib
from typing import Sequence

from ..bci2000_bridge.errors import P300KitError
from ..bci2000_bridge.files import PathLike
from ..modules.decoding.settings import DECODERS
from ..offline.evaluation.assessment import Assessment
from ..offline.evaluation.dynamic import CONFIDENCE, check_decoding, decode_dynamically
from ..offline.evaluation.evaluate import evaluate
from ..offline.model import Model
from ..offline.progress import Progress
from ..offline.recordings.finding import find_recordings
from ..offline.report import write_evaluation_report
from ..offline.report.paths import beside, check_report
from . import kinds, options, overwriting, reporting
from .results import print_dynamic, print_evaluation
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
    parser.add_argument(
        "--decoder",
        choices=DECODERS,
        help="also decode with early stopping and a language model; sum uses none",
    )
    parser.add_argument(
        "--confidence",
        type=_probability,
        metavar="P",
        help=f"with --decoder: stop when a cell is this probable; default: {CONFIDENCE}",
    )
    options.add_settings(parser)
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    report = arguments.report
    if report:  # first, for `--report` may have taken the model's or a run's name for its own
        check_report(report, [arguments.model])
    model, runs = Model.read(arguments.model), find_recordings(arguments.runs)
    settings = _settings(arguments, model)
    if report is not None:
        report = report or beside(arguments.model, runs[0])
        check_report(report, [arguments.model, *runs])
        overwriting.check(report, kinds.REPORT, [*settings.values()], arguments.force)
    with progress_on_stderr() as progress:
        evaluation = evaluate(model, runs, progress)
        dynamic = None
        if arguments.decoder:
            progress("Decoding", 0, 1)
            dynamic = decode_dynamically(model, evaluation, arguments.decoder, settings)
    assessment = Assessment(model, evaluation)
    (status, message), warnings = assessment.verdict, assessment.findings.warnings
    if not arguments.json:
        print_evaluation(evaluation)
        if dynamic:
            print_dynamic(dynamic, evaluation, assessment.sequences)
        say()
        say(message)
    for warning in warnings:
        complain(f"warning: {warning}")

    def write(path: PathLike, command: Sequence[str], progress: Progress) -> None:
        sets = [word for pair in arguments.settings for word in ("--set", "=".join(pair))]
        write_evaluation_report(
            path,
            model,
            evaluation,
            command=[*command, *sets],
            files=[arguments.model],
            progress=progress,
            dynamic=dynamic,
        )

    flags = argparse.Namespace(**{**vars(arguments), "settings": None})
    written = report and reporting.make(report, write, flags, runs)
    if arguments.json:
        print_json(
            {
                **evaluation.as_dict(),
                **({"dynamic": dynamic.as_dict()} if dynamic else {}),
                "status": status,
                "verdict": message,
                "warnings": warnings,
                "report": written,
            }
        )
    return int(bool(report) and not written)


def _settings(arguments: argparse.Namespace, model: Model) -> dict[str, str]:
    settings = dict(arguments.settings)
    if arguments.confidence is not None:
        if "stopconfidence" in map(str.lower, settings):
            raise P300KitError("--confidence sets StopConfidence. Give only one of the two.")
        settings["StopConfidence"] = str(arguments.confidence)
    if arguments.decoder:
        check_decoding(model, arguments.decoder, settings)
    elif settings:
        raise P300KitError("--set and --confidence need --decoder, such as --decoder bayes.")
    return settings


def _probability(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a probability above 0, such as 0.95")
