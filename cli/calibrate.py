"""Fit a model to copy-spelling runs, and say how well it does on selections that it did not see.

Load the model in the Operator after your other parameter files.
"""

from __future__ import annotations

import argparse
import functools
import os
from typing import Any

from ..offline.calibration.calibrate import Calibration, calibrate
from ..offline.calibration.ini import read_ini
from ..offline.calibration.montage import SPATIAL_FILTERS
from ..offline.calibration.recipe import PAPERS, SELECTORS, Recipe
from ..offline.classifiers.catalogue import CLASSIFIERS
from ..offline.classifiers.foreign import load_estimator
from ..offline.recordings.channel_lists import MONTAGES
from ..offline.recordings.finding import find_recordings
from ..offline.report import write_calibration_report
from ..offline.report.paths import beside, check_report
from . import kinds, options, overwriting, reporting
from .results import print_evaluation
from .terminal import complain, print_json, progress_on_stderr, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_runs(parser)
    add = parser.add_argument
    options.add_output(parser, "MODEL.prm", "the model to write", required=True)
    add(
        "--classifier",
        type=_classifier,
        metavar="NAME",
        help=f"{', '.join(CLASSIFIERS)}, or your own linear estimator as MODULE:NAME or "
        "FILE.py:NAME. Default: auto. swlda alone means P300Classifier's defaults, channels 1 to 8 "
        "included",
    )
    add("--recipe", type=str.lower, choices=PAPERS, help="a paper's whole pipeline")
    add("--ini", metavar="FILE.ini", help="P300Classifier's settings, for swlda by default")
    add(
        "--online-filter",
        action="store_true",
        help="allow a better model, which needs p300kit's processing module",
    )
    options.add_list(
        parser,
        "--channels",
        metavar="CHANNEL",
        help=f"names, numbers, ranges such as 1-8, all, or a montage: {', '.join(MONTAGES)}",
    )
    options.add_list(
        parser, "--reference", metavar="CHANNEL", help="re-reference to these, or to 'mastoids'"
    )
    add("--spatial-filter", metavar="FILTER", help=f"{', '.join(SPATIAL_FILTERS)} or a FILE.prm")
    add("--select", type=int, metavar="N", help="keep the best N channels")
    add(
        "--select-by",
        type=str.lower,
        choices=SELECTORS,
        help="how they are ranked; default: cross-validation",
    )
    add("--features", type=int, metavar="K", help="fisher: keep the K largest t values")
    add("--no-labels", action="store_true", help="infer what was spelled, as in free spelling")
    add(
        "--from",
        metavar="MODEL.prm",
        help="start from an earlier model, so that a few selections are enough",
    )
    add("--pool-people", action="store_true", help="fit one model to several people, for --from")
    add("--no-report", action="store_true", help="write no HTML report beside the model")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    runs = find_recordings(arguments.runs)
    earlier = getattr(arguments, "from")
    inputs = [*runs, *filter(None, [arguments.ini, arguments.spatial_filter, earlier])]
    estimator = (arguments.classifier or "").rpartition(":")[0]
    overwriting.check(arguments.output, kinds.MODEL, [*inputs, estimator], arguments.force)
    _check_model_name(arguments.output)
    report = None if arguments.no_report else beside(arguments.output)
    if report:
        check_report(report, [*inputs, arguments.output])
        overwriting.check(report, kinds.REPORT, [estimator], arguments.force)
    recipe = _recipe(arguments)
    with progress_on_stderr() as progress:
        calibration = calibrate(
            runs, recipe, progress, not arguments.no_labels, earlier, arguments.pool_people
        )
    calibration.model.write(arguments.output)
    calibration.model.name = arguments.output
    if not arguments.json:
        _print(calibration, arguments.output)
    files = [*filter(os.path.isfile, inputs[len(runs) :]), arguments.output]
    write = functools.partial(write_calibration_report, calibration=calibration, files=files)
    written = report and reporting.make(report, write, arguments, runs)
    overwriting.name_older_reports(arguments.output, written or None)
    if arguments.json:
        print_json({**calibration.as_dict(), "output": arguments.output, "report": written})
    return 0


def _classifier(text: str) -> str:
    if ":" not in text and text.lower() not in CLASSIFIERS:
        raise argparse.ArgumentTypeError(
            f"invalid choice: {text!r} (choose from {', '.join(CLASSIFIERS)}, or give MODULE:NAME)"
        )
    return text if ":" in text else text.lower()


def _check_model_name(path: str) -> None:
    if not path.lower().endswith(".prm"):
        complain(f"warning: {path} does not end in .prm, so the Operator will not list it.")


def _recipe(arguments: argparse.Namespace) -> Recipe:
    changes: dict[str, Any] = read_ini(arguments.ini) if arguments.ini else {}
    for name in ("channels", "reference", "spatial_filter", "select", "select_by", "features"):
        value = getattr(arguments, name)
        if value is not None:
            changes[name] = tuple(value) if isinstance(value, list) else value
    classifier = arguments.classifier or (
        "swlda" if arguments.ini and not arguments.recipe else None
    )
    if classifier and ":" in classifier:
        classifier = load_estimator(classifier)
    return Recipe.of(classifier, arguments.recipe, arguments.online_filter, **changes)


def _print(calibration: Calibration, output: str) -> None:
    say(f"Fitted {calibration.recipe.classifier_name}, cross-validated over whole selections.")
    for note in calibration.notes:
        say(note)
    print_evaluation(calibration.validation, calibration.recommended_sequences)
    say()
    say(
        f"Wrote {output}, set to {calibration.recommended_sequences} sequences (*): the highest "
        "written symbol rate, allowing for luck."
    )
    if calibration.model.runs_in_stock:
        say("It runs in stock BCI2000 and with p300kit's processing.")
    else:
        say("It runs only with p300kit's processing: stock P3SignalProcessing refuses it.")
    say(calibration.verdict.message)
