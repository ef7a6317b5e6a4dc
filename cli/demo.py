"""Record a calibration with a simulated participant, fit a model, and spell a sentence with it."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from typing import Callable

from ..bci2000_bridge.files import check_output, writing
from ..modules.outputs.screen import has_screen
from ..offline.calibration.calibrate import calibrate
from ..offline.model import Model
from ..offline.simulation.demo import Demo
from ..parameters import SELF_CALIBRATING
from . import options, presets
from .terminal import print_json, say

_FILES = ("calibration.dat", "model.prm", "spelling.dat")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--preset",
        default="fast-6x6",
        metavar="PRESET",
        help=f"default: %(default)s. {presets.choices()}",
    )
    add("--headless", action="store_true", help="open no window, and run faster than real time")
    add("--self-calibrating", action="store_true", help="spell at once, with no calibration")
    options.add_output(parser, "FOLDER", "keep the recordings and the model here", type=Path)
    options.add_seed(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    demo = Demo(presets.read(arguments.preset), arguments.seed + 1)
    if arguments.output:
        with writing(arguments.output):
            arguments.output.mkdir(parents=True, exist_ok=True)
        return _perform(demo, _unused(arguments.output), arguments)
    with tempfile.TemporaryDirectory(prefix="p300kit-") as folder:
        return _perform(demo, _unused(Path(folder)), arguments)


def _unused(folder: Path) -> list[Path]:
    """The three files' paths, numbered if an earlier demo left its own."""
    paths, number = [folder / name for name in _FILES], 1
    while any(path.exists() for path in paths):
        number += 1
        paths = [folder / name.replace(".", f"-{number}.") for name in _FILES]
    return paths


def _perform(demo: Demo, paths: list[Path], arguments: argparse.Namespace) -> int:
    check_output(paths[0])
    tell: Callable[..., None] = (lambda _="": None) if arguments.json else say
    in_window = not arguments.headless and has_screen()
    tell(f"The participant is simulated, and so is every figure below. Preset: {arguments.preset}.")
    if not arguments.headless and not in_window:
        tell("There is no screen, so the demo runs headless.")
    if arguments.self_calibrating:
        tell("There is no calibration: the first letters are guesses, until the response is found.")
        model = Model.read(SELF_CALIBRATING)
    else:
        model = _calibrated(demo, paths, tell)
    if in_window:
        tell("Spelling in real time. Escape closes the window.")
    spelled = demo.spell(model, paths[2], in_window)
    text, minutes = spelled.text.rstrip(" "), max(spelled.seconds, 1e-9) / 60
    count, accuracy = len(spelled.decisions), spelled.accuracy
    tell()
    tell(f"Asked for: {demo.sentence}")
    tell(f"Spelled:   {text}")
    tell(
        f"Accuracy {accuracy or 0:.0%} in {count} selections. Rate, with pauses: "
        f"{len(text) / minutes:.1f} characters a minute, {count / minutes:.1f} selections a minute."
        if count
        else "The run ended before the first selection."
    )
    if arguments.output:
        tell(f"Kept {', '.join(str(path) for path in paths if path.exists())}.")
    if arguments.json:
        facts = {"simulated": True, "target": demo.sentence, "text": text, "accuracy": accuracy}
        print_json({**facts, "characters_per_minute": len(text) / minutes})
    return 0


def _calibrated(demo: Demo, paths: list[Path], tell: Callable[[str], None]) -> Model:
    recorded = demo.record_calibration(paths[0])
    tell(f"Recorded {recorded.seconds / 60:.1f} minutes of copy spelling: {demo.calibration_text}")
    calibration = calibrate(paths[0])
    calibration.model.write(paths[1])
    tell(f"Fitted a model with a cross-validated AUC of {calibration.validation.auc:.2f}.")
    return calibration.model
