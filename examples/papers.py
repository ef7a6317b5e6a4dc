"""Record a simulated study for each paper, and make its tables, figures, tests and page.

    python papers.py                  all five, in a few minutes
    python papers.py frye jin         some
    python papers.py --null           with no difference to find

Each study has the paper's presets, with shorter runs. The planted difference is a larger response
in the last condition. With --null, every session has the first preset and the same response.
The figures show that the analyses work. They say nothing about the paradigms.
"""

import argparse
import random
from pathlib import Path
from typing import NamedTuple

from p300kit.bci2000_bridge import EmbeddedHost, Parameter
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline.papers import repeat_paper
from p300kit.parameters import read_preset

GAIN = 2.0  # of the response in the last condition


class Design(NamedTuple):
    presets: list  # a session each
    people: int
    microvolts: float  # of the usual P300, in 10 of noise
    sequences: int
    channels: str
    calibration: list  # a text for each run
    test: list  # without any, the calibration is cross-validated


DESIGNS = {
    "frye": Design(
        ["checkerboard-8x9", "suppressed-8x9"],
        *(6, 6.0, 5, "Fz Cz P3 Pz P4 PO7 Oz PO8", ["WATERFALL"], ["MUSIC"]),
    ),
    "jin": Design(
        ["keyboard-9", "keyboard-12", "keyboard-14", "row-column-12x7", "keyboard-16"],
        *(6, 11.0, 5, "Fz Cz P3 Pz P4 Oz P7 P8 O1 O2 C3 C4", ["waterfalls"], []),
    ),
    "fong": Design(
        ["four-choice-random", "four-choice-fixed"],
        *(6, 7.0, 12),
        "Fp1 AF3 F7 F3 FC1 FC5 T7 C3 CP1 CP5 P7 P3 Pz PO3 O1 Oz O2 PO4 P4 P8 CP6 CP2 C4 T8 FC6 "
        "FC2 F4 F8 AF4 Fp2 Fz Cz",
        *(["CHOICES"] * 2, []),
    ),
    "pan": Design(
        ["single-6x6", "region-6x6"], *(6, 6.0, 10, "Fz Cz P3 Pz P4 Oz P7 P8", ["WATERS"], [])
    ),
    "chandravadia": Design(
        ["row-column-6x6", "combinatorial-9", "checkerboard-6x6"],
        *(10, 7.0, 6, "Fz Cz CPz Pz POz PO7 Oz PO8", ["WARM TEA "], ["MUSIC "]),
    ),
}


def clock(preset):
    """Long blocks are quick to simulate. Each keeps the preset's time from flash to flash."""
    if preset.startswith("keyboard") or preset.endswith("12x7"):
        halves = dict.fromkeys(("StimulusDuration", "ISIMinDuration", "ISIMaxDuration"), "87.5ms")
        return {"SamplingRate": 160, "SampleBlockSize": 14, **halves}
    rate, size = {"single": (200, 6), "region": (200, 15), "four": (240, 8)}.get(
        preset.split("-")[0], (128, 8)
    )
    return {"SamplingRate": rate, "SampleBlockSize": size}


def record_run(path, preset, settings):
    """Copy spelling without feedback, unpaced and with no window."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[])) as host:
        host.load(read_preset(preset))
        host.parameters.add(Parameter("SubjectSession", "string", ("001",), section="Storage"))
        if settings["TextToSpell"] == "CHOICES":
            cells = [row[1] for row in host.parameters["TargetDefinitions"].rows()]
            settings = {**settings, "TextToSpell": "".join(cells * 2), "PreSequenceDuration": "1s"}
        host.configure({"InterpretMode": 2, "DisplayResults": 0, **clock(preset), **settings})
        host.run(path)


def record_study(folder, design, gain, seed=1):
    """Everyone has a response of their own size and latency. Runs that are there are kept."""
    chance, channels = random.Random(seed), design.channels.split()
    for person in (f"P{number + 1:02}" for number in range(design.people)):
        size, latency = design.microvolts * chance.uniform(0.8, 1.2), chance.randint(290, 350)
        for session, preset in enumerate(design.presets, 1):
            runs = [("train", text) for text in design.calibration]
            runs += [("test", text) for text in design.test]
            for run, (role, text) in enumerate(runs, 1):
                settings = {
                    **{"SubjectName": person, "SubjectSession": f"{session:03}"},
                    **{"SourceCh": len(channels), "ChannelNames": channels, "TextToSpell": text},
                    **dict.fromkeys(("NumberOfSequences", "EpochsToAverage"), design.sequences),
                    **{name: chance.randrange(1, 2**31) for name in ("SimulatedSeed", "FlashSeed")},
                    "SimulatedAmplitude": size * (gain if session == len(design.presets) else 1),
                    "SimulatedLatency": f"{latency}ms",
                }
                # Frye et al. suppress flashes only while they calibrate.
                own = preset.replace("suppressed", "checkerboard") if role == "test" else preset
                path = Path(folder, role, f"{person}S{session:03}R{run:02}.dat")
                if not path.exists():
                    record_run(path.with_suffix(".part"), own, settings)
                    path.with_suffix(".part").rename(path)


def main(words=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=", ".join(DESIGNS))
    parser.add_argument("--null", action="store_true", help="plant no difference")
    parser.add_argument("--jobs", type=int, help="processes at once")
    arguments = parser.parse_args(words)
    if not set(arguments.papers) <= set(DESIGNS):
        parser.error(f"choose among {', '.join(DESIGNS)}")
    for paper in arguments.papers or DESIGNS:
        design, folder, gain, condition = DESIGNS[paper], Path(paper), GAIN, "paradigm"
        if arguments.null:
            design = design._replace(presets=design.presets[:1] * len(design.presets))
            folder, gain, condition = Path(f"{paper}-null"), 1.0, "session"
        record_study(folder / "runs", design, gain)
        # As: p300kit study FOLDER/runs --paper PAPER -o FOLDER/results
        findings = repeat_paper(
            folder / "runs", folder / "results", paper, condition=condition, jobs=arguments.jobs
        )
        print(f"{findings.title}: {findings.page}")
        for name, section in findings.sections.items():
            if section.finding:
                print(f"  {name}: {section.finding}")
        for name, reason in findings.left_out.items():
            print(f"  {name}: left out. {reason}")


if __name__ == "__main__":
    main()
