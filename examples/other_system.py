"""Calibrate from another system's recording: an array, its flashes and its targets.

The recording here is made up. With MNE, give a Raw in place of the array, its rate and its names.
"""

import numpy as np

from p300kit.offline import calibrate, evaluate, make_dataset

LAYOUT = ["ABCDEF", "GHIJKL", "MNOPQR", "STUVWX", "YZ1234", "56789_"]
GROUPS = [*LAYOUT, *("".join(column) for column in zip(*LAYOUT))]
RATE = 128


def record(text, seed):
    """Channels x samples in microvolts, each flash's first sample, and the letters that it lit."""
    chance, onsets, cells = np.random.RandomState(seed), [], []
    eeg = chance.normal(0, 10, (4, (len(text) * 10 + 2) * RATE))
    for number, target in enumerate(text):
        order = np.concatenate([chance.permutation(12) for _ in range(5)])
        for flash, group in enumerate(order):
            onsets.append((number * 10 + 1) * RATE + flash * RATE // 8)
            cells.append(list(GROUPS[group]))
            if target in GROUPS[group]:
                eeg[:, onsets[-1] + 30 : onsets[-1] + 54] += 6 * np.hanning(24)
    return eeg, onsets, cells


known = {"sampling_rate": RATE, "channels": ["Cz", "Pz", "PO7", "PO8"]}
training = make_dataset(*record("BRAINS", 1), LAYOUT, "BRAINS", **known)
free_spelling = make_dataset(*record("WATER", 2), LAYOUT, **known)

model = calibrate(training).model
print("Spelled:", evaluate(model, free_spelling).by_sequences[-1].text)
