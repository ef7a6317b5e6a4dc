"""Estimate how fast a person would type with each preset.

The real speller types the text, and each flash's score is drawn from the model's scores on the
person's own labelled runs. With --signal eeg their EEG is rebuilt at the flashes and scored by the
real processing module, so overlap between responses and adaptation count too. Give runs that the
model was not fitted to. Fatigue and the time to read suggestions are left out.
"""

from __future__ import annotations

import argparse
import unicodedata

from ..bci2000_bridge.errors import FileError, P300KitError, ParameterError
from ..modules.language.documents import read_lines
from ..offline.evaluation.provenance import fitted_warning
from ..offline.model import Model
from ..offline.recordings.dataset import Dataset
from ..offline.simulation.idle import IdleEEG
from ..offline.simulation.rebuilt import RebuiltEEG
from ..offline.simulation.resting import check_hours, simulate_rest
from ..offline.simulation.simulate import ScorePools, simulate
from . import options, presets
from .terminal import complain, print_json, print_table, progress_on_stderr, say

_RATE = "correct_characters_per_minute"
_SIGNALS = {"scores": "real scores", "eeg": "rebuilt EEG"}
_COLUMNS = {
    _RATE: "Correct characters/min",
    "accuracy": "Accuracy",
    "selections_per_minute": "Selections/min",
    "flashes_per_selection": "Flashes a selection",
    "lines_given_up": "Lines given up",
}
_RESTING = {
    "false_wakes_per_hour": "False wakes/h",
    "seconds_to_wake": "Seconds to wake",
    "seconds_to_standby": "Seconds to standby",
    "characters_typed_by_mistake": "Characters by mistake",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_runs(parser)
    options.add_list(
        parser,
        "--preset",
        required=True,
        metavar="PRESET",
        help=f"one or several to compare. {presets.choices()}",
    )
    parser.add_argument(
        "--text", required=True, metavar="FILE", help="a file with a sentence on each line"
    )
    parser.add_argument(
        "--signal",
        choices=list(_SIGNALS),
        default="scores",
        help="draw each flash's score (the default), or rebuild the EEG and score that",
    )
    parser.add_argument(
        "--overlook",
        type=float,
        default=0.0,
        metavar="SHARE",
        help="of suggestions that the user misses, from 0 to 1; default: none",
    )
    parser.add_argument(
        "--reading",
        type=float,
        default=0.0,
        metavar="MS",
        help="time that each new suggestion adds to the pause; default: none",
    )
    options.add_list(
        parser,
        "--idle",
        metavar="RUN.dat",
        help="runs in which the person attended to nothing: also simulate rests on this EEG",
    )
    parser.add_argument(
        "--idle-hours", type=float, metavar="H", help="hours of rest to simulate; default: 1"
    )
    options.add_settings(parser)
    options.add_seed(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.idle_hours is not None and not arguments.idle:
        raise P300KitError("--idle-hours needs --idle, with a run of the person's idle EEG.")
    hours = check_hours(1.0 if arguments.idle_hours is None else arguments.idle_hours)
    chosen = {name: presets.read(name) for name in arguments.preset}
    lines = [" ".join(line.split()) for line in read_lines(arguments.text)]
    lines = [unicodedata.normalize("NFC", line) for line in lines if line]
    if not lines:
        raise FileError(f"{arguments.text}: holds no text. Write a sentence on each line.")
    model, settings, results = Model.read(arguments.model), dict(arguments.settings), {}
    with progress_on_stderr() as progress:
        dataset = Dataset.read(arguments.runs, True, model.onset_expression, progress)
        if fitted := fitted_warning(model, dataset):
            complain(f"warning: {fitted}")
        progress("Scoring flashes", 0, 0)
        pools = (RebuiltEEG if arguments.signal == "eeg" else ScorePools).of(model, dataset)
        idle = IdleEEG.of(model, arguments.idle) if arguments.idle else None
        for name, preset in chosen.items():
            try:
                typed = simulate(
                    model,
                    pools,
                    preset,
                    lines,
                    settings,
                    arguments.seed,
                    progress,
                    arguments.overlook,
                    arguments.reading / 1000,
                )
                results[name] = typed.as_dict()
                if idle:
                    task = (preset, lines, hours, settings, arguments.seed, progress)
                    results[name].update(simulate_rest(model, pools, idle, *task).as_dict())
            except ParameterError as error:
                raise FileError(f"{name} cannot type {arguments.text}: {error}") from None
    ranked = sorted(results, key=lambda name: -(results[name][_RATE] or 0))
    if arguments.json:
        best = {"preset": ranked[0], **results[ranked[0]]}
        print_json({**best, "signal": arguments.signal, "presets": results})
    else:
        rows = [[name, *(results[name][key] for key in _COLUMNS)] for name in ranked]
        print_table(["Preset", *_COLUMNS.values()], rows)
        origin = _SIGNALS[arguments.signal]
        say(f"Simulated from {origin}. Rates include pauses, epoch latency and repairs.")
        if idle:
            rows = [[name, *(results[name][key] for key in _RESTING)] for name in ranked]
            print_table(["Preset", *_RESTING.values()], rows)
            say(f"Over {hours:g} h of rest, made from {idle.seconds:.0f} s of idle EEG.")
    return 0
