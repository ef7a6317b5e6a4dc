"""Runs in the layout of bigP3BCI, written byte by byte, so that no reader checks itself."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from p300kit.bci2000_bridge import Recording

CLIPPED = 196.6  # µV, as in the public files


class Signal(NamedTuple):
    """``limits`` are the physical range, by default that of the values."""

    values: np.ndarray
    unit: str = ""
    limits: tuple = ()


def signals_of(dat, limit=CLIPPED):
    """A run's signals by label, and its seconds. Cells are lit by the raw states alone."""
    recording = Recording(dat)
    parameters, state = recording.parameters, recording.state
    signals = {
        f"EEG_{name}": Signal(values, "uV", (-limit, limit))
        for name, values in zip(recording.channels, recording.signal())
    }
    codes, types, phases = (
        state(name).astype(int) for name in ("StimulusCode", "StimulusType", "PhaseInSequence")
    )
    is_on = state("StimulusBegin") > 0
    if "TargetDefinitions" in parameters:
        names = [row[0] for row in parameters["TargetDefinitions"].rows()]
        (rows,), (columns,) = (parameters.numbers(f"NumMatrix{n}") for n in ("Rows", "Columns"))
        rows, columns = int(rows), int(columns)
        cells = np.arange(rows * columns)[:, None]
        if "Targ01" in recording.states:
            members = [f"Targ{n:02}" for n in range(1, int(state("Targ00").max()) + 1)]
            lit = sum(
                (state(m) == cells + 1) & (state("Targ00") > n) for n, m in enumerate(members)
            )
        else:
            lit = (codes == cells // columns + 1) | (codes == cells % columns + rows + 1)
    else:
        columns = codes.max()
        names = [f"K{n + 1}" for n in range(columns)]
        lit = codes == np.arange(columns)[:, None] + 1
    lit = (lit > 0) & is_on
    for cell, name in enumerate(names):
        name = name.strip() or "Sp"
        signals[f"{name}_{cell // columns + 1}_{cell % columns + 1}"] = Signal(lit[cell])
    targets = np.zeros(recording.samples)
    for start, stop in np.flatnonzero(np.diff(phases == 2, prepend=0, append=0)).reshape(-1, 2):
        marked = lit[:, start:stop] @ types[start:stop]
        targets[start:stop] = marked.argmax() + 1 if marked.any() else 0
    states = {"StimulusType": types, "PhaseInSequence": phases, "StimulusBegin": is_on}
    states.update(StimulusCode=codes, CurrentTarget=targets, FakeFeedback=0 * codes)
    signals.update({name: Signal(values) for name, values in states.items()})
    return signals, recording.samples / recording.sampling_rate


def write_edf(path, signals, seconds, person="X_01", records=1):
    """EDF+C, whose duration is cut to eight characters."""
    fields, blocks = [], []
    for label, (values, unit, limits) in signals.items():
        low, high = limits or (int(min(values.min(), 0)), int(max(values.max(), 1)))
        digital = np.rint((values - low) / ((high - low) or 1) * 65535).clip(0, 65535) - 32768
        blocks.append(digital.astype("<i2").reshape(records, -1))
        fields.append((label, "", unit, low, high, -32768, 32767, "", len(values) // records, ""))
    stamps = (f"+{n * seconds / records:g}\x14\x14".ljust(16, "\0") for n in range(records))
    blocks.append(np.frombuffer("".join(stamps).encode(), "<i2").reshape(records, -1))
    fields.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", 8, ""))
    head = [(0, 8), (f"{person} X X X", 80), ("Startdate 01-JAN-2020 X X X", 80), ("01.01.20", 8)]
    head += [("00.00.00", 8), (256 * (len(fields) + 1), 8), ("EDF+C", 44), (records, 8)]
    head += [(seconds / records, 8), (len(fields), 4)]
    for column, width in zip(zip(*fields), (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        head += [(value, width) for value in column]
    text = "".join(str(value)[:width].ljust(width) for value, width in head)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(text.encode("latin-1") + np.hstack(blocks).tobytes())
    return path


def as_edf(dat, path, limit=CLIPPED, person="X_01"):
    """Write a ``.dat`` run again as EDF."""
    return write_edf(path, *signals_of(dat, limit), person)
