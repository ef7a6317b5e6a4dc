"""How long the processing module takes over a block, with a flash every fourth block."""

import sys
import time
from typing import Dict, Iterator, Tuple

import numpy as np

from p300kit.bci2000_bridge import Parameters, Setup, SignalProperties, State
from p300kit.bci2000_bridge.states import StateVector, lay_out
from p300kit.modules.processing.model_format import GUARD_ELEMENT
from p300kit.modules.processing.module import P300Processing

BLOCKS = 4000
SMALL_MEDIAN_MS = 0.1
LARGE_SHARE = 0.05  # of the block's duration, at the 99th percentile


def variants(channels: int) -> Iterator[Tuple[str, Dict[str, object]]]:
    band = {"BandPassLow": "1Hz", "BandPassHigh": "12Hz"}
    yield "no filter", {}
    yield "CAR", {"SpatialFilterType": 3}
    yield "CAR, IIR", {"SpatialFilterType": 3, **band}
    yield "CAR, IIR, EpochNoise", {"SpatialFilterType": 3, **band, "EpochNoise": [1] * channels}


def dense_model(channels: int, rate: int, block: int) -> Parameters:
    """A weight for every sample of 800 ms in every channel."""
    clock = [f"% float SamplingRate= {rate}", f"% int SampleBlockSize= {block}"]
    parameters = Parameters([*P300Processing().declare().parameters, *clock])
    weights = np.random.RandomState(0).standard_normal((channels, round(0.8 * rate)))
    rows = [[c + 1, s + 1, 1, f"{weight:.3f}"] for (c, s), weight in np.ndenumerate(weights)]
    parameters.set("Classifier", [*rows, [1, GUARD_ELEMENT, 1, 0]])
    parameters.set("EpochLength", "800ms")
    parameters.set("SingleEpochMode", 1)
    return parameters


def milliseconds(model: Parameters, channels: int, settings: Dict[str, object]) -> np.ndarray:
    """Each block's time by the clock, and its CPU time."""
    module, parameters = P300Processing(), Parameters(model.values())
    for name, value in settings.items():
        parameters.set(name, value)
    flashing = (State("StimulusCode", 16), State("StimulusType", 1), State("StimulusBegin", 1))
    states = StateVector(lay_out([*module.declare().states, *flashing]))
    shape = SignalProperties(tuple(str(n + 1) for n in range(channels)), parameters.block_size)
    module.initialize(Setup(parameters, frozenset(state.name for state in states.states), shape))
    module.start_run(states)
    signals = 10 * np.random.RandomState(1).standard_normal((31, channels, shape.elements))
    times, scored = np.empty((2, BLOCKS)), 0
    for index in range(BLOCKS):
        states["StimulusBegin"] = index % 4 == 0
        states["StimulusCode"] = (index // 4 % 12 + 1) * (index % 4 < 2)
        used, start = time.thread_time(), time.perf_counter()
        output = module.process(signals[index % len(signals)], states)
        times[:, index] = time.perf_counter() - start, time.thread_time() - used
        scored += bool(output.any())
    assert scored > BLOCKS / 5
    return 1000 * times


def main() -> int:
    print(f"{BLOCKS} blocks each, with a dense classifier over 800 ms. Times in ms.")
    print(f"{'input':<30}{'filters':<22}{'median':>8}{'99%':>8}{'CPU 99%':>9}  target")
    missed = False
    for channels, rate, block in ((8, 256, 8), (256, 2000, 64)):
        model, name = dense_model(channels, rate, block), f"{channels} ch, {rate} Hz, block {block}"
        for filters, settings in variants(channels):
            clock, cpu = milliseconds(model, channels, settings)
            median, tail = np.percentile(clock, [50, 99])
            if channels == 8:
                target, met = f"median <= {SMALL_MEDIAN_MS}", median <= SMALL_MEDIAN_MS
            else:
                limit = LARGE_SHARE * 1000 * block / rate
                target, met = f"99% < {limit:.2f}", tail < limit
            figures = f"{median:>8.3f}{tail:>8.3f}{np.percentile(cpu, 99):>9.3f}"
            print(f"{name:<30}{filters:<22}{figures}  {target}{'' if met else '  MISSED'}")
            missed |= not met
    if missed:
        print("Where the CPU time meets the target, other programs were using the processor.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
