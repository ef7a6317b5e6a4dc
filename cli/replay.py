"""Run a recording through the online processing module, block by block.

The recording's parameters are overridden by the model's, and then by --set. A run of p300kit's
speller is also decided again, and compared with what was selected.
"""

from __future__ import annotations

import argparse

from ..bci2000_bridge.files import write_text
from ..offline.evaluation.replay import Redecision, Replay
from ..offline.model import Model
from . import kinds, options, overwriting
from .terminal import print_json, print_table, progress_on_stderr, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("recording", metavar="RUN.dat", help="one recording")
    options.add_settings(parser)
    parser.add_argument("--scores", metavar="OUT.csv", help="write each reported score")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.scores:
        inputs = [arguments.model, arguments.recording, *dict(arguments.settings).values()]
        overwriting.check(arguments.scores, kinds.SCORES, inputs, arguments.force)
    replay = Replay(Model.read(arguments.model), arguments.recording, dict(arguments.settings))
    with progress_on_stderr() as progress:
        reports = list(replay.reports(progress))
    if arguments.scores:
        lines = [f"{one.block},{one.code},{one.score:.12g},{one.type}\n" for one in reports]
        write_text(arguments.scores, kinds.SCORES_HEADING + "".join(lines))
    decisions = replay.decisions()
    is_same = None if decisions is None else all(d.recorded == d.replayed for d in decisions)
    if arguments.json:
        listed = None if decisions is None else [one._asdict() for one in decisions]
        text = decisions[-1].text if decisions else None
        print_json({"scores": len(reports), "decisions": listed, "same": is_same, "text": text})
        return 0
    say(f"The processing module reported {len(reports)} scores.")
    say(f"Wrote {arguments.scores}." if arguments.scores else "--scores writes them to a file.")
    if decisions:
        _print_decisions(decisions)
        say("Every decision is as recorded." if is_same else "The last decision differs.")
    return 0


def _print_decisions(decisions: list[Redecision]) -> None:
    say()
    print_table(["Recorded cell", "Replayed cell", "Suggestions", "Text"], decisions)
