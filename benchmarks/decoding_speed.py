"""The time of a flash's update, of a selection with new suggestions, and of loading the words."""

import sys
import time
from unittest import mock

import numpy as np
from common import DATA, PAIRS, report

from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.layout import read_menus
from p300kit.modules.language.catalogue import load_prior
from p300kit.modules.language.word_counts import built_in_languages
from p300kit.modules.speller.typist import Typist
from p300kit.offline import Dataset, ScorePools, calibrate, simulate
from p300kit.offline.simulation.patterns import for_flashing
from p300kit.parameters import read_preset


def timed(name, times):
    """Note the milliseconds of each call of a Typist's method."""
    method = getattr(Typist, name)

    def wrapper(*arguments):
        started = time.perf_counter()
        result = method(*arguments)
        times.append((time.perf_counter() - started) * 1000)
        return result

    return mock.patch.object(Typist, name, wrapper)


def loading_seconds(language):
    parameters = for_flashing(read_preset("fast-6x6"))
    parameters.set("LexiconLanguage", language)
    started = time.perf_counter()
    load_prior(parameters, Board(read_menus(parameters)).characters)
    return time.perf_counter() - started


def main():
    loads = {name: loading_seconds(name) for name in built_in_languages() if name not in "ar fa ru"}
    print("Loading, seconds:", ", ".join(f"{name} {taken:.2f}" for name, taken in loads.items()))
    checks = [("seconds to load the slowest language", max(loads.values()), "<=", 1)]
    train, test = PAIRS["s7"]
    model = calibrate(train).model
    pools = ScorePools.of(model, Dataset.read(test, True))
    phrases = (DATA / "sentences-test.txt").read_text().splitlines()
    for preset in sys.argv[1:] or ("fast-6x6", "fast-8x9", "particle-filter-6x6"):
        flashes, selections = [], []
        with timed("add", flashes), timed("conclude", selections):
            simulate(model, pools, read_preset(preset), phrases, {"IdleDetection": 1})
        checks += [
            (f"{preset}: ms a flash, 99th percentile", np.percentile(flashes, 99), "<=", 1),
            (f"{preset}: ms a selection, 99th percentile", np.percentile(selections, 99), "<=", 30),
        ]
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
