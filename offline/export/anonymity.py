"""What an anonymised export may hold. Anything that is not named here stays out."""

from __future__ import annotations

import re
from typing import Sequence

import numpy as np

from ...bci2000_bridge.parameter import Parameter
from ...bci2000_bridge.parameters import Parameters
from ...modules.electrodes import positions
from ...modules.paradigms.catalogue import PARADIGMS

# Seeds are left out, since people type dates as seeds.
_NUMERIC = (
    *("SourceCh", "SampleBlockSize", "SamplingRate", "SourceChOffset", "SourceChGain"),
    *("HighPassFilter", "LowPassFilter", "NotchFilter", "EpochLength", "EpochsToAverage"),
    *("PreRunDuration", "PostRunDuration", "PreSequenceDuration", "PostSequenceDuration"),
    *("StimulusDuration", "ISIMinDuration", "ISIMaxDuration", "MinFlashInterval"),
    *("NumberOfSequences", "SetsPerSequence", "MaxSequences", "StopConfidence", "SequenceType"),
    *("NumMatrixRows", "NumMatrixColumns", "FlashesPerSequence", "FlashesPerCell", "CycleStep"),
    *("InterpretMode", "DisplayResults"),
)
_NUMBER = r"[-+]?(?:\d{1,7}(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?"
_QUANTITY = rf"auto|{_NUMBER}(?:/{_NUMBER})?(?:(?:mu|[mukn\N{{MICRO SIGN}}])?(?:s|Hz|V))?"
_ALLOWED = {**dict.fromkeys(_NUMERIC, _QUANTITY), "Paradigm": "|".join(PARADIGMS)}
_SENSOR = re.compile(r"(?:ch|[hv]?eog|ecg|ekg|emg|exg|eeg|ref|gnd)[ _]?\d{0,3}", re.IGNORECASE)


def anonymous_parameters(parameters: Parameters) -> Parameters:
    """The allowed parameters whose values look as they should, without labels or comments."""
    kept = Parameters()
    for name, pattern in _ALLOWED.items():
        values = parameters[name].values if name in parameters else ()
        if values and all(
            isinstance(value, str) and re.fullmatch(pattern, value, re.IGNORECASE)
            for value in values
        ):
            is_list = bool(parameters[name].shape)
            blank = Parameter(name, "list", (), (0,)) if is_list else Parameter(name, "string", ())
            kept.add(blank.with_values(values))
    return kept


def anonymous_channels(labels: Sequence[str]) -> list[str]:
    """Standard names of electrodes and sensors stay. Any other becomes the channel's number."""
    placed = np.isfinite(positions(labels)[:, 0])
    return [
        label if is_placed or _SENSOR.fullmatch(label) else str(number)
        for number, (label, is_placed) in enumerate(zip(labels, placed), 1)
    ]
