"""Standby with fast-6x6: rests on real idle EEG, and what it costs a person who types.

Models come from the calibration runs. The attended scores or EEG come from the test runs, and the
idle EEG from the test and later sessions: the constants were chosen on the calibration's idle runs.
Name parts of rows' names to run only those.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from changed_runs import listening
from common import DATA, PAIRS, report
from typing_rate import PEOPLE, RATE

from p300kit.offline import Dataset, RebuiltEEG, ScorePools, calibrate, simulate
from p300kit.offline.simulation.idle import IdleEEG
from p300kit.offline.simulation.resting import simulate_rest
from p300kit.parameters import read_preset

LINES = (DATA / "sentences-test.txt").read_text().splitlines()[:50]
SIGNALS = {"scores": (ScorePools, 12), "EEG": (RebuiltEEG, 4)}  # with the hours of rest
KEYS = (
    *("idle_hours", "false_wakes_per_hour", "seconds_to_wake", "wakes_given_up"),
    *("seconds_to_standby", "characters_typed_by_mistake", "characters_lost", "rests"),
)


def start(person, signal):
    model = calibrate(PAIRS[person][0]).model
    return model, SIGNALS[signal][0].of(model, Dataset.read(PAIRS[person][1], True))


def rest(task):
    (model, pools), folder = start(*task), DATA / "eeg" / "sevenkeys"
    runs = [run for run in sorted(folder.glob(f"{task[0]}-*-idle.dat")) if "train" not in run.name]
    idle, hours = IdleEEG.of(model, runs), SIGNALS[task[1]][1]
    with listening() as said:
        settings = {"SaveAdaptedModel": 0}
        rests = simulate_rest(model, pools, idle, read_preset("fast-6x6"), LINES, hours, settings)
    return rests.as_dict(), sorted(set(said))


def typing(task):
    model, pools = start(*task)
    with listening():
        return [
            simulate(
                model, pools, read_preset("fast-6x6"), LINES, {"SaveAdaptedModel": 0, "Standby": on}
            ).as_dict()
            for on in (0, 1)
        ]


def resting_rows(pool, signal):
    print(f"resting, {signal}:", *KEYS)
    for person, (own, said) in zip("ABC", pool.map(rest, [(name, signal) for name in "ABC"])):
        print(f"  {person}", *(f"{own[key]:8.4g}" for key in KEYS), *said, flush=True)
        yield f"{signal}, {person}: false wakes an hour", own["false_wakes_per_hour"], "<=", 0.25
        yield f"{signal}, {person}: seconds to wake", own["seconds_to_wake"], "<=", 30


def typing_rows(pool, signal):
    print(f"typing, {signal}: the rate without and with standby, unwanted standbys, selections")
    people, rates = (*PEOPLE, "s6") if signal == "scores" else PEOPLE, []
    for person, (off, on) in zip(people, pool.map(typing, [(name, signal) for name in people])):
        figures = (off[RATE], on[RATE], on["unwanted_standbys"], on["selections"])
        print(f"  {person:<14}", *(f"{one:8.4g}" for one in figures), flush=True)
        rates.append(figures[:2])
    off, on = np.mean(rates[: len(PEOPLE)], axis=0)
    yield f"{signal}: share of the five people's rate lost", 1 - on / off, "<=", 0.03


def main():
    checks = []
    with ProcessPoolExecutor() as pool:
        for name, rows in (("resting", resting_rows), ("typing", typing_rows)):
            for signal in SIGNALS:
                if any(part in f"{name}, {signal}" for part in sys.argv[1:] or [""]):
                    checks += rows(pool, signal)
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
