"""Run the papers' analyses on copy-spelling runs.

fong: which electrodes and times the classification rests on. pan: the Fisher ratio of band power.
frye: peak amplitude and latency. chandravadia: target against non-target at each latency.
"""

from __future__ import annotations

import argparse
import functools
from pathlib import Path
from typing import Any, Callable

from ..bci2000_bridge.errors import P300KitError, excerpt
from ..offline.analyses import Analysis, band_power, contributions, latencies, peaks
from ..offline.analyses.drawing import FORMATS
from ..offline.analyses.results import prepare_folder
from ..offline.recordings.dataset import Dataset
from ..offline.recordings.finding import find_recordings
from . import kinds, options, overwriting
from .terminal import complain, print_json, print_table, progress_on_stderr, say

# Each analysis, and the options that only it takes, by the names of its parameters.
_ANALYSES: dict[str, tuple[Callable[..., Analysis], dict[str, str]]] = {
    "fong": (
        contributions.informative_features,
        {"features": "--features", "montages": "--montage"},
    ),
    "pan": (band_power.band_power_ratios, {"band": "--band", "repeats": "--repeats"}),
    "frye": (peaks.response_peaks, {"windows": "--peak"}),
    "chandravadia": (latencies.latency_tests, {"pairs": "--pairs"}),
}
_MOST_SEQUENCES = 6  # columns of accuracy that fit a terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_runs(parser)
    add, add_list = parser.add_argument, functools.partial(options.add_list, parser)
    add_list(
        "--only",
        type=str.lower,
        choices=_ANALYSES,
        metavar="PAPER",
        help=f"{', '.join(_ANALYSES)}; default: all",
    )
    options.add_output(parser, "FOLDER", "write the tables as CSV, and the figures, here")
    add(
        "--format",
        type=str.lower,
        choices=FORMATS,
        default="png",
        help="of the figures; default: png",
    )
    add_list("--channels", default=[], metavar="CHANNEL", help="as for calibrate")
    add_list("--reference", default=[], metavar="CHANNEL", help="as for calibrate")
    add_list("--features", type=int, metavar="K", help="fong: default 50 to 2048")
    add(
        "--montage",
        dest="montages",
        nargs="+",
        action="append",
        metavar="CHANNEL",
        help="fong: a set of channels to try, in place of the paper's; may be repeated",
    )
    add("--band", nargs=2, type=float, metavar=("LOW", "HIGH"), help="pan: in Hz; default 1 12")
    add_list("--repeats", type=int, metavar="N", help="pan: default 1 2 5 10")
    add(
        "--peak",
        dest="windows",
        nargs=3,
        action="append",
        metavar=("SIGN", "START", "END"),
        help="frye: in ms; may be repeated; default: positive 125 350 and negative 300 600",
    )
    add(
        "--pairs", type=str.lower, choices=latencies.PAIRINGS, help="chandravadia: default sequence"
    )
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    settings, runs = _settings(arguments), find_recordings(arguments.runs)
    if arguments.output is not None:
        prepare_folder(arguments.output)
        for name, kind in kinds.analysis_files(settings, arguments.format).items():
            overwriting.check(Path(arguments.output, name), kind, runs, arguments.force)
    results, errors = [], {}
    files: dict[str, list[Path]] = {}
    with progress_on_stderr() as progress:
        dataset = Dataset.read(runs, True, progress=progress)
        shared = {"channels": arguments.channels, "reference": arguments.reference}
        for name, own in settings.items():
            try:
                results.append(_ANALYSES[name][0](dataset, progress=progress, **shared, **own))
            except P300KitError as error:
                errors[name] = error
        if not results:
            raise next(iter(errors.values()))
        for result in results if arguments.output is not None else ():
            progress("Drawing", len(files), len(results))
            files[result.name] = result.write(arguments.output, arguments.format)
    if arguments.json:
        facts = {
            one.name: {**one.as_dict(), "files": [str(path) for path in files.get(one.name, [])]}
            for one in results
        }
        print_json({**facts, **{name: {"error": str(error)} for name, error in errors.items()}})
    else:
        for result in results:
            _print(result)
        count = sum(map(len, files.values()))
        say(
            f"Wrote {count} tables and figures into {arguments.output}."
            if files
            else "-o FOLDER writes the figures, and the tables in full."
        )
    for name, failure in errors.items():
        complain(f"error: {name}: {failure}")
    return int(bool(errors))


def _settings(arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """Each chosen analysis's own arguments, checked before any work."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    if "windows" in given:
        given["windows"] = [_window(*words) for words in given["windows"]]
    settings = {}
    for name, (_, flags) in _ANALYSES.items():
        own = {key: given[key] for key in flags if key in given}
        if name in given.get("only", _ANALYSES):
            settings[name] = own
        elif own:
            raise P300KitError(f"{flags[next(iter(own))]} is for {name}. Add {name} to --only.")
    contributions.check_features(given.get("features", contributions.FEATURES))
    band_power.check_settings(
        given.get("band", band_power.BAND), given.get("repeats", band_power.REPEATS)
    )
    peaks.check_windows(given.get("windows", peaks.WINDOWS))
    return settings


def _window(sign: str, start: str, end: str) -> tuple[str, float, float]:
    try:
        return (sign.lower(), *options.window_seconds("--peak", float(start), float(end)))
    except ValueError:
        raise P300KitError(
            f"--peak is {excerpt(f'{sign} {start} {end}')}. Give a sign and two numbers of "
            "milliseconds, such as: positive 125 350."
        ) from None


def _print(analysis: Analysis) -> None:
    for line in (analysis.title, "=" * len(analysis.title), analysis.finding, *analysis.notes, ""):
        say(line)
    for table in analysis.tables.values():
        if table.rows and not table.is_long:
            shown = _columns(table.headings)
            say(table.title)
            print_table(
                [table.headings[index].replace("_", " ") for index in shown],
                [[row[index] for index in shown] for row in table.rows],
            )
            say()


def _columns(headings: tuple[str, ...]) -> list[int]:
    """All columns, but of those for many numbers of sequences only some."""
    counted = [index for index, heading in enumerate(headings) if heading[1:].isdecimal()]
    kept = {*counted[:3], *counted[4:5], *counted[9:10], *counted[-1:]}
    hidden = set(counted) - kept if len(counted) > _MOST_SEQUENCES else set()
    return [index for index in range(len(headings)) if index not in hidden]
