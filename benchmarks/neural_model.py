"""The neural model beside the trigram: bits a character, time to the suggestions, and memory.

    python benchmarks/neural_model.py [--model NAME] [--every N] [--sentences FILE]

The model is asked at the start of each word, which is about as often as in typing. A time runs
from the selection until the suggestions are chosen. Memory is read on Linux alone.
"""

import argparse
import re
import sys
import time
from pathlib import Path

import numpy as np
from common import DATA, report

from p300kit.modules.decoding.bayes import BayesDecoder
from p300kit.modules.decoding.intentions import Intentions
from p300kit.modules.keyboard.board import Board
from p300kit.modules.language.catalogue import load_prior
from p300kit.modules.language.neural import settings
from p300kit.modules.language.neural.mixture import adviser_of
from p300kit.modules.speller.settings import SpellerSettings
from p300kit.offline.simulation.patterns import for_flashing
from p300kit.parameters import read_preset


def measure(lines, **changes):
    """Bits a character, the seconds of each selection, and the seconds of loading."""
    parameters = for_flashing(read_preset("fast-6x6"))
    for name, value in {"InterpretMode": 0, **changes}.items():
        parameters.set(name, value)
    menus = SpellerSettings.read(parameters).menus
    characters, started = Board(menus).characters, time.perf_counter()
    prior = load_prior(parameters, characters)
    loading, adviser = time.perf_counter() - started, adviser_of(prior)
    bits, times = 0.0, []
    for line in lines:
        for word in re.finditer(r"\S+ ", line):
            text, started = line[: word.start()], time.perf_counter()
            if adviser:
                adviser.ask(text)
                assert adviser.take(wait=True)
            decoder = BayesDecoder(prior, 0.9, 0.01, parameters.integer("SuggestedWords"))
            decoder.prepare(Board(menus, text=text))
            times.append(time.perf_counter() - started)
            meant = text + "".join(c for c in word[0] if c in characters)
            meant = meant.rstrip() if word.end() == len(line) else meant
            bits -= np.log2(Intentions(prior, characters, text).probability(meant))
    return bits / sum(len(line) - 1 for line in lines), times, loading


def peak_megabytes(process):
    status = Path(f"/proc/{process}/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) / 1024 if found else np.nan


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default=settings.DEFAULT_MODEL)
    parser.add_argument("--every", type=int, default=1, help="take every Nth sentence")
    parser.add_argument("--sentences", type=Path, default=DATA / "sentences-test.txt")
    arguments = parser.parse_args()
    lines = arguments.sentences.read_text(encoding="utf-8").lower().splitlines()
    lines = [line.strip() + " " for line in lines[:: arguments.every] if line.strip()]
    figures = {}
    for name in ("trigram", "neural"):
        bits, times, loading = measure(lines, LanguageModel=name, NeuralModel=arguments.model)
        process = next((client.process.pid for client in settings._running.values()), "self")
        median, slow = np.percentile(times, [50, 99])
        figures[name] = bits, slow
        print(
            f"{name}: {bits:.3f} bits a character; of {len(times)} selections, median "
            f"{median:.3f} s and 99th percentile {slow:.3f} s; loads in {loading:.1f} s; "
            f"its process peaks at {peak_megabytes(process):.0f} MB"
        )
    return report(
        ("bits a character, neural", figures["neural"][0], "<=", figures["trigram"][0]),
        ("seconds to the suggestions, 99th percentile", figures["neural"][1], "<=", 1),
    )


if __name__ == "__main__":
    sys.exit(main())
