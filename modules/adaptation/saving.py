"""What adaptation has learnt, as a model that can be loaded on another day."""

from __future__ import annotations

import logging

import numpy as np

from ...bci2000_bridge.channels import are_named, channel_numbers
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.prm import write_prm
from ..decoding import likelihood
from ..processing import chain as processing_chain
from ..processing.bandpass import BandPass
from ..processing.chain import Chain
from ..processing.knowledge import Knowledge
from ..processing.model_format import GUARD_ELEMENT, MODEL_FORMAT
from ..processing.sensors import before_filter
from ..processing.set_up import remember
from ..processing.spatial import given_names, stock_labels
from ..quality import Baseline, SignalWatch
from ..session_folder import has_place, new_path, session_folder, text_folder
from . import settings
from .adapter import Adapter
from .follower import Follower

log = logging.getLogger(__name__)

_KEPT = (
    *("TransmitChList", "NumberOfSequences", "EpochsToAverage", "OnsetExpression", "EpochLength"),
    *("BandPassLow", "BandPassHigh", "BandPassOrder", "BaselineWindow"),
)


def save_model(adapter: Adapter, chain: Chain, watch: SignalWatch, loaded: Parameters) -> None:
    """Write a new file beside the recordings, if anything was learnt. A failure only warns."""
    learner = adapter.learner
    if not (adapter.has_learnt and isinstance(learner, Follower) and has_place(loaded)):
        return
    path = new_path(session_folder(loaded) or text_folder(loaded), "Adapted", ".prm")
    try:
        write_prm(path, _model(adapter, learner, chain, watch, loaded))
    except FileError as error:
        log.warning("The adapted model was not saved. %s", error)
    else:
        log.info("Saved the adapted model as %s.", path)


def _model(
    adapter: Adapter, learner: Follower, chain: Chain, watch: SignalWatch, loaded: Parameters
) -> Parameters:
    """All is folded into the Classifier, on the channels as the source gives them now."""
    repair, (weights, scale) = adapter.repair, learner.attended[0]
    folded = np.zeros_like(weights)
    folded[:, repair.good] = weights @ repair.matrix.T / repair.gain
    declared = processing_chain.DECLARATION + likelihood.DECLARATION + settings.DECLARATION
    model = Parameters(declared.parameters)
    left_alone = (
        "Adaptation",
        "SaveAdaptedModel",
        "Resume",
        "SpatialFilter",
        "SpatialFilterMissingChannels",
    )
    model = model.subset(name for name in model if name not in left_alone)
    model = model.overridden_by(loaded.subset(_KEPT))
    method = loaded.text("ModelMethod").replace(", adapted", "") or "from elsewhere"
    model.set("ModelFormat", MODEL_FORMAT)
    model.set("ModelMethod", f"{method}, adapted")
    model.set("ModelSamplingRate", f"{loaded.sampling_rate:.10g}Hz")
    model.set("ModelChannels", chain.transmitted if are_named(chain.transmitted) else [])
    seen = stock_labels(chain.transmitted, given_names(loaded))
    places = channel_numbers(range(len(seen)), seen)
    model.set(
        "OnsetExpression", before_filter(loaded.text("OnsetExpression"), chain.spatial, places)
    )
    rows: list[list[object]] = [
        [places[channel], sample + 1, 1, f"{weight:.15g}"]
        for channel, column in zip(chain.eeg, folded.T.tolist())
        for sample, weight in enumerate(column)
        if weight
    ]
    if BandPass.read(loaded) or loaded.texts("BaselineWindow"):
        rows.append([1, GUARD_ELEMENT, 1, 0])
    model.add(model["Classifier"].with_rows(rows, (), model["Classifier"].labels[1]))
    remember(model, loaded, loaded.text("SubjectName", "").strip())
    if scale:
        scale.distributions().write(model)
    response = learner.response()
    if watch.covariance is not None:
        baseline = Baseline(watch.covariance * repair.gain**2)
        response = response._replace(values=response.values * repair.gain)
        Knowledge(baseline, response, learner.bins.times).write(model)
    return model
