"""The parameters of BCI2000 1.x, under the names that they have had since version 2."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from .errors import ParameterError
from .parameter import Parameter
from .parameters import Parameters

_RENAMED = (
    ("SoftwareCh", "SourceCh"),
    ("SpatialFilterKernal", "SpatialFilter"),
    ("NumERPsToAverage", "EpochsToAverage"),
    ("TargetDefinitionMatrix", "TargetDefinitions"),
    ("NumberOfSeq", "NumberOfSequences"),
    ("ResultDisplay", "DisplayResults"),
    ("OnTime", "StimulusDuration"),
    ("PreSetInterval", "PreSequenceDuration"),
    ("PreSequenceTime", "PreSequenceDuration"),
    ("PostSetInterval", "PostSequenceDuration"),
    ("PostSequenceTime", "PostSequenceDuration"),
    ("P3TestMode", "TestMode"),
    ("IconHighlight", "IconHighlightMode"),
    ("HighlightFactor", "IconHighlightFactor"),
    ("DestinationIPAddress", "DestinationAddress"),
    ("WinXpos", "WindowLeft"),
    ("WinYpos", "WindowTop"),
    ("WinWidth", "WindowWidth"),
    ("WinHeight", "WindowHeight"),
    ("TextWinXpos", "TextWindowLeft"),
    ("TextWinYpos", "TextWindowTop"),
    ("TextWinWidth", "TextWindowWidth"),
    ("TextWinHeight", "TextWindowHeight"),
    ("TextWinFontName", "TextWindowFontName"),
    ("TextWinFontSize", "TextWindowFontSize"),
)
_FREE, _COPY = 1, 2  # values of InterpretMode


def add_current_names(parameters: Parameters) -> None:
    """Add what each 1.x parameter is called now, unless that is there. The old ones stay."""

    def supply(old: str, new: str, value: object = None) -> None:
        if old in parameters and new not in parameters:
            parameter = replace(parameters[old], name=new)
            if value is not None:
                parameter = Parameter(new, "float", (), section=parameter.section)
                parameter = parameter.with_values([value])
            parameters.add(parameter)

    for old, new in _RENAMED:
        supply(old, new)
    # So common a word means the stimuli only beside their application's other parameters.
    if any(name in parameters for name in ("NumberOfSeq", "NumberOfSequences", "Sequence")):
        supply("Matrix", "Stimuli")
    for extra, new in (("MinInterTime", "ISIMinDuration"), ("MaxInterTime", "ISIMaxDuration")):
        with contextlib.suppress(ParameterError):
            if extra in parameters:
                supply("OffTime", new, parameters.number("OffTime") + parameters.number(extra))
        supply("OffTime", new)
    with contextlib.suppress(ParameterError):
        if "OnlineMode" in parameters:
            supply("OnlineMode", "InterpretMode", _FREE if parameters.flag("OnlineMode") else _COPY)
    with contextlib.suppress(ParameterError):
        if "NumSamplesInERP" in parameters:
            seconds = parameters.number("NumSamplesInERP") / parameters.sampling_rate
            supply("NumSamplesInERP", "EpochLength", f"{seconds:.12g}s")
