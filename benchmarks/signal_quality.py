"""Whether the judge of signal quality names a noisy electrode, stays calm, and what it costs.

The EEG is real and the noise is simulated. With --training, the baseline comes from the first half
of each person's training selections and the second half is judged, then the reverse: the
thresholds were chosen so. Otherwise it comes from the training runs, and all others are judged.
"""

import argparse
import copy
import sys
import time
from collections import defaultdict

import numpy as np
from common import DATA, PAIRS, report
from scipy.signal import butter, sosfilt

from p300kit.bci2000_bridge.dat import Recording
from p300kit.modules.quality import Baseline, SignalWatch, has_lost_data
from p300kit.offline.recordings.dataset import Dataset
from p300kit.offline.recordings.quality import measure_baseline, recording_quality, signal_quality

NOISE_MICROVOLTS, ONSET_SECONDS, SPAN_SECONDS = 300.0, 8.3, 30
CUTOFFS = {"white": None, "below 10 Hz": 10, "below 3 Hz": 3, "below 1 Hz": 1}


class Spoiled:
    """A recording's part, with a signal of its own."""

    path = "spoiled"

    def __init__(self, signal, like):
        self._signal, self.samples = signal, len(signal)
        self.channels, self.sampling_rate = like.channels, like.sampling_rate

    def signal(self, start, stop, channels):
        return self._signal[start:stop, channels].T


def halves(paths):
    """Each half's dataset, with the other half's signal."""
    runs = Dataset.read(paths).runs
    if len(runs) > 1:
        parts = [(run, run.recording.signal().T) for run in runs]
    else:
        run, middle = runs[0], len(runs[0].selections) // 2
        first, second = copy.copy(run), copy.copy(run)
        first.selections, second.selections = run.selections[:middle], run.selections[middle:]
        parts = list(zip((first, second), np.split(run.recording.signal().T, second.onsets[:1])))
    for (run, _), (other, signal) in zip(parts, parts[::-1]):
        yield Dataset([run]), other.recording, signal


def cases(is_training):
    """A person, the dataset for the baseline, and a recording and signal to judge."""
    for person, (training, tests) in PAIRS.items():
        if is_training:
            yield from ((person, *half) for half in halves(training))
        else:
            recording = Recording(tests[0])
            yield person, Dataset.read(training), recording, recording.signal().T


def group(person):
    """competition2 stands apart: its raw units make 300 less than its muscles' own noise."""
    return person if person == "competition2" else "the others"


def noise(count, rate, cutoff, chance):
    values = chance.standard_normal(count)
    if cutoff:
        values = sosfilt(butter(2, cutoff, fs=rate, output="sos"), values)
    return values * NOISE_MICROVOLTS / values.std()


def detections(recording, signal, baseline, cutoff):
    """For each electrode: the seconds until it is named, whether offline too, and others named."""
    rate, chance = recording.sampling_rate, np.random.default_rng(0)
    onset, block, rows = round(ONSET_SECONDS * rate), round(rate / 10), []
    for channel in range(signal.shape[1]):
        spoiled = signal[: round(SPAN_SECONDS * rate)].copy()
        spoiled[onset:, channel] += noise(len(spoiled) - onset, rate, cutoff, chance)
        watch, seconds = SignalWatch(recording.channels, rate, baseline), np.inf
        blamed = np.zeros(signal.shape[1], bool)
        for start in range(0, len(spoiled), block):
            watch.push(spoiled[start : start + block])
            blamed |= watch.bad
            if watch.bad[channel]:
                seconds = min(seconds, (start + block - onset) / rate)
        found = recording_quality(Spoiled(spoiled[onset:], recording), range(len(blamed)), baseline)
        blamed |= [bool(one.fault) for one in found]
        rows.append((seconds, bool(found[channel].fault), blamed.sum() - blamed[channel]))
    return np.array(rows)


def alarms(recording, signal, baseline):
    """All that is said of a clean signal, with the baseline and without."""
    said = []
    for own in (baseline, None):
        said += SignalWatch(recording.channels, recording.sampling_rate, own).push(signal)
        said += recording_quality(Spoiled(signal, recording), range(signal.shape[1]), own).warnings
    return said


def alarms_in_all_runs():
    for person, (training, _) in PAIRS.items():
        dataset = Dataset.read(training)
        channels = range(len(dataset.channels))
        baseline = measure_baseline(dataset, channels)
        folder = training[0].parent
        for path in sorted(folder.glob("*.dat" if folder.name == person else f"{person}-*.dat")):
            recording = Recording(path)
            own = alarms(recording, recording.signal().T, baseline)
            own += signal_quality(Dataset.read(path), channels, baseline).warnings
            own += signal_quality(Dataset.read(path), channels).warnings
            yield from ((person, f"{path.name}: {sentence}") for sentence in own)
    recording = Recording(DATA / "eeg" / "checkerboard" / "gowned.dat")
    yield from (("gowned", one) for one in alarms(recording, recording.signal().T, None))


def cost(rate=256, block=8):
    """Microseconds at 64 channels: a usual block, one that ends a stretch, and has_lost_data."""
    signal = np.random.default_rng(0).standard_normal((120 * rate, 64)) * 10
    signal[:, :4] *= 30
    watch = SignalWatch([str(n) for n in range(64)], rate, Baseline(100 * np.eye(64)))
    times = []
    for samples in np.split(signal, len(signal) // block):
        start = time.perf_counter()
        watch.push(samples)
        times.append(time.perf_counter() - start)
    start = time.perf_counter()
    for _ in range(1000):
        has_lost_data(signal[None, : round(0.8 * rate)], rate)
    gaps = (time.perf_counter() - start) * 1e3
    return np.median(times) * 1e6, np.median(np.sort(times)[-round(120 / 0.8) :]) * 1e6, gaps


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--training", action="store_true", help="use the training runs alone")
    is_training = parser.parse_args().training
    said, tables = defaultdict(list), defaultdict(lambda: defaultdict(list))
    for person, dataset, recording, signal in cases(is_training):
        baseline = measure_baseline(dataset, range(signal.shape[1]))
        said[group(person)] += alarms(recording, signal, baseline) if is_training else []
        for name, cutoff in CUTOFFS.items():
            tables[group(person)][name].extend(detections(recording, signal, baseline, cutoff))
    for person, sentence in () if is_training else alarms_in_all_runs():
        said[group(person)].append(sentence)
    checks = []
    for who, table in tables.items():
        print(f"{who}:", *said[who], sep="\n  ")
        checks.append((f"{who}: sentences on unspoiled runs", len(said[who]), "<=", 0))
        for name, rows in table.items():
            seconds, offline, others = np.array(rows).T
            print(
                f"  {name}: of {len(rows)} electrodes {(seconds <= 5).sum()} are named within 5 s, "
                f"{np.isfinite(seconds).sum()} at all, and {offline.sum():.0f} offline. "
                f"Others named with each: {others.mean():.2f}"
            )
            checks.append((f"{who}: share named in 5 s, {name}", (seconds <= 5).mean(), ">=", 1))
    usual, worst, gaps = cost()
    print(f"The usual block takes {usual:.1f} us, and has_lost_data {gaps:.0f} us an epoch.")
    return report(*checks, ("microseconds in a block that ends a stretch", worst, "<=", 1000))


if __name__ == "__main__":
    sys.exit(main())
