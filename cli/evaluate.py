"""Show what a model spells in recordings, by the number of sequences. They need no labels."""

from __future__ import annotations

import argparse

from ..offline.evaluation import evaluate
from . import options
from .results import print_evaluation
from .terminal import print_json, progress_on_stderr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_runs(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    with progress_on_stderr() as progress:
        evaluation = evaluate(arguments.model, arguments.runs, progress)
    if arguments.json:
        print_json(evaluation.as_dict())
    else:
        print_evaluation(evaluation)
    return 0
