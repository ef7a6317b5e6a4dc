"""What comes of loading some ``.prm`` files one after the other, as an operator does."""

from __future__ import annotations

import os
from typing import Iterator, Sequence, Tuple

from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.parameters import Parameters
from ...modules.keyboard.layout import needs_our_speller
from ...modules.processing.chain import Chain
from ...modules.processing.loaded import LEFT_OVER, OURS, blank_in_stock, check_loaded
from ...modules.processing.model_format import SET_UP, has_its_digest, is_ours
from ...modules.processing.sensors import channel_of, places_in
from ...modules.processing.set_up import are_same, source_labels
from ...modules.speller.settings import SpellerSettings
from ..model import Model, default_parameters
from ..simulation.patterns import for_flashing
from .batch_files import Route
from .findings import NOTE, OK, PROBLEM, Finding

Loaded = Sequence[Tuple[str, Parameters]]

# With OURS and the Classifier, all that a model's scores depend on.
_SCORING = (
    *("TransmitChList", "SpatialFilterType", "SpatialFilter", "SpatialFilterCAROutput"),
    *("EpochLength", "OnsetExpression"),
)
_TOLD_TWICE = ("NumberOfSequences", "OnsetExpression")  # by the file, and as at Set Config
_SPELLING = ("% int InterpretMode= 1", "% int DisplayResults= 1")


def check_loading(files: Loaded, recording: Recording | None, route: Route) -> list[Finding]:
    """``files`` are named, in their order. The ``recording`` stands for the lab's other values."""
    own = recording.parameters if recording else Parameters()
    of_model = (*OURS, *_SCORING[1:], "Classifier", "NumberOfSequences", "EpochsToAverage")
    loaded = Parameters().overridden_by(*(parameters for _, parameters in files))
    known = own.subset(name for name in own if name not in of_model).overridden_by(loaded)
    found = list(_of_layout(loaded, route))
    if "Classifier" in loaded:
        known = known.overridden_by(Parameters(_SPELLING))
        found += _replaced(files)
        told = tuple(name for name in _TOLD_TWICE if any(name in one.message for one in found))
        further = _of_model(known, len(files) > 1, route)
        found += [one for one in further if not one.message.startswith(told)]
    if "TargetDefinitions" in loaded and len(files) > 1 and not route.stock_speller:
        found += _of_speller(known, "Classifier" in loaded)
    names = " then ".join(os.path.basename(name) for name, _ in files)
    models = sum(is_ours(own) for _, own in files)
    if len(files) > 1 and models < 2 and all(one.level != PROBLEM for one in found):
        found.append(Finding(OK, "no file undoes what an earlier one needs."))
    return [Finding(level, f"Loading {names}: {text}") for level, text in dict.fromkeys(found)]


def _replaced(files: Loaded) -> Iterator[Finding]:
    """What the last model set, and a later file sets otherwise."""
    last = max(index for index, (_, own) in enumerate(files) if "Classifier" in own)
    name, model = files[last]
    for earlier, own in files[:last]:
        if "Classifier" in own and is_ours(own):
            level = NOTE if is_ours(model) else PROBLEM
            yield Finding(level, f"{name} replaces the model {earlier}. Load the one to use last.")
    final = Parameters().overridden_by(*(own for _, own in files))
    stops_early = "StopConfidence" in final and final.number("StopConfidence") > 0
    for parameter in (*_SCORING, *OURS, *["NumberOfSequences"] * (not stops_early)):
        if parameter in model and not _is_kept(model, final, parameter):
            culprit = [later for later, own in files if parameter in own][-1]
            yield Finding(
                PROBLEM, f"{culprit} replaces the model's {parameter}. Load the model last."
            )


def _is_kept(model: Parameters, final: Parameters, name: str) -> bool:
    was, now = model[name].values, final[name].values
    return len(was) == len(now) and all(are_same(str(a), str(b)) for a, b in zip(was, now))


def _of_model(known: Parameters, is_combined: bool, route: Route) -> Iterator[Finding]:
    """What Set Config would say. A model alone has been held against the recording already."""
    parameters = default_parameters().overridden_by(known)
    if "OnsetExpression" not in known:
        parameters = parameters.subset(set(parameters) - {"OnsetExpression"})
    if "SamplingRate" not in known:
        rate = parameters.text("ModelSamplingRate")
        parameters = parameters.overridden_by(Parameters([f"% float SamplingRate= {rate}"]))
    try:
        labels = source_labels(parameters)
        for warning in check_loaded(parameters, labels):
            is_mild = warning == LEFT_OVER or warning.startswith("ChannelNames")
            yield Finding(NOTE if is_mild else PROBLEM, warning)
        if labels and "SamplingRate" in known:
            chain = Chain(parameters, labels)
            for place in places_in(parameters.text("OnsetExpression", "")):
                channel_of(place, chain.spatial.labels)
    except P300KitError as error:
        if is_combined:
            yield Finding(PROBLEM, str(error))
    if route.stock_processing and not Model(known).runs_in_stock:
        yield Finding(
            PROBLEM, "the model needs p300kit's processing, and the stock one is started."
        )
    if route.stock_processing and known.text("Adaptation", "0") == "1":
        yield Finding(NOTE, "Adaptation is 1, but the stock processing does not adapt.")
    if "SourceCh" not in known:
        yield Finding(
            NOTE,
            "the rate, channels, gains, filters and flash timing were not compared with the "
            "model's. Add a recording from this set-up, or the amplifier's .prm file.",
        )
    elif not (has_its_digest(parameters) and parameters[SET_UP].values):
        yield Finding(
            NOTE,
            "the model does not hold its calibration's person, gains, filters and flash timing, so "
            "those were not compared.",
        )


def _of_layout(loaded: Parameters, route: Route) -> Iterator[Finding]:
    if route.stock_speller is False:
        return
    level = PROBLEM if route.stock_speller else NOTE
    if needs_our_speller(loaded):
        yield Finding(level, "the layout needs p300kit's speller, and the stock one refuses it.")
    elif blank := blank_in_stock(loaded):
        yield Finding(level, blank)


def _of_speller(known: Parameters, has_model: bool) -> Iterator[Finding]:
    try:
        parameters = for_flashing(default_parameters().overridden_by(known))
        parameters.set("InterpretMode", int(has_model))
        SpellerSettings.read(parameters)
    except P300KitError as error:
        yield Finding(PROBLEM, str(error))
    else:
        yield Finding(OK, "p300kit's speller accepts the layout, timing and decoding.")
