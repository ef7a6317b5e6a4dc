"""What BCI2000's own framework adds to every source, for the hosts that stand in for it."""

from __future__ import annotations

import time
from typing import Sequence

from ..module import Declaration
from ..parameters import Parameters
from ..states import State

FRAMEWORK = Declaration(
    parameters=(
        "Source:Signal%20Properties int SourceCh= 8 8 1 % // number of channels",
        "Source:Signal%20Properties int SampleBlockSize= 8 8 1 % // samples in a block",
        "Source:Signal%20Properties float SamplingRate= 256Hz 256Hz 0 % // sampling rate",
        "Source:Signal%20Properties list ChannelNames= 0 // names of the channels",
        "Source:Signal%20Properties floatlist SourceChOffset= 1 auto // offsets in A/D units",
        "Source:Signal%20Properties floatlist SourceChGain= 1 auto // microvolts an A/D unit",
        "Source:Online%20Processing list TransmitChList= 1 * // channels passed on to processing",
        "Storage:Session string SubjectName= Name Name % % // subject alias",
        "Storage:Documentation string StorageTime= % % % % // when the run began",
    ),
    states=(
        State("Running", 1),
        State("Recording", 1),
        State("SourceTime", 16),
        State("StimulusTime", 16),
    ),
)


def channel_names(labels: Sequence[str]) -> Sequence[str]:
    """The value of ChannelNames for these labels. Numbers are not names."""
    named = [number for number, label in enumerate(labels, 1) if label != str(number)]
    return labels[: max(named, default=0)]


def stamped(parameters: Parameters) -> Parameters:
    """A copy for the header of a recording that begins now."""
    header = Parameters(parameters.values())
    header.set("StorageTime", time.strftime("%Y-%m-%dT%H:%M:%S"))
    return header
