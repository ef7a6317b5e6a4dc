"""The parameter that names the neural model, and the one worker that a process keeps."""

from __future__ import annotations

import atexit
import importlib.util
import logging
import os
import re
import sys
from typing import Sequence

from ....bci2000_bridge.errors import ParameterError
from ....bci2000_bridge.module import Declaration
from ....bci2000_bridge.parameters import Parameters
from ..prior import Prior
from ..settings import chosen_language
from ..trigram import load_trigram
from .client import Client, worker_command
from .mixture import Adviser, NeuralPrior

log = logging.getLogger(__name__)

DEFAULT_MODEL = "HuggingFaceTB/SmolLM2-135M"
_LONGEST_START = 1800.0  # seconds, with the download
_INSTALL = 'Install it with pip install "p300kit[neural]", or set LanguageModel to trigram.'

DECLARATION = Declaration(
    (
        f"Application:Language string NeuralModel= {DEFAULT_MODEL} {DEFAULT_MODEL} % % "
        "// for LanguageModel neural: a causal model's name on Hugging Face, or its folder",
    )
)

_running: dict[tuple[object, ...], Client] = {}
_failed: set[str] = set()


def load_neural(parameters: Parameters, characters: Sequence[str]) -> NeuralPrior:
    """The neural model for a layout with these characters, mixed with the trigram."""
    fallback = load_trigram(parameters, characters)
    language = parameters.text("LexiconLanguage").strip().lower()
    client = _client(parameters.text("NeuralModel"), tuple(characters), language)
    return NeuralPrior(Adviser(client), fallback, characters, language)


def load_best(parameters: Parameters, characters: Sequence[str]) -> Prior | None:
    """The neural model if it is installed and loads, and otherwise the trigram."""
    name = parameters.text("NeuralModel")
    try:
        _check_installed()
    except ParameterError:
        return load_trigram(parameters, characters)
    if chosen_language(parameters) == "en" and name not in _failed:
        try:
            return load_neural(parameters, characters)
        except ParameterError as error:
            _failed.add(name)  # or every Set Config would wait for it again
            log.warning("The trigram takes the neural model's place. %s", error)
    return load_trigram(parameters, characters)


@atexit.register
def stop_worker() -> None:
    """End the worker, and forget its answers."""
    while _running:
        (owner, *_), client = _running.popitem()
        if owner == os.getpid():  # a fork leaves its parent's alone
            client.close()


def _client(name: str, characters: tuple[str, ...], language: str) -> Client:
    """The worker outlasts Set Config and runs, for it takes seconds to start."""
    name = os.path.abspath(name) if os.path.isdir(name) else name
    key = (os.getpid(), name, characters, language)
    known = _running.get(key)
    if not (known and known.is_alive and known.process.poll() is None):
        _check_installed()
        stop_worker()
        _running[key] = _start(name, characters, language)
    return _running[key]


def _check_installed() -> None:
    if sys.version_info < (3, 10):
        raise ParameterError(
            "LanguageModel: neural needs Python 3.10 or later, with p300kit[neural] installed. "
            "In this Python, set LanguageModel to trigram."
        )
    if not all(map(importlib.util.find_spec, ("torch", "transformers"))):
        raise ParameterError(f"LanguageModel: neural needs an extra. {_INSTALL}")


def _start(name: str, characters: tuple[str, ...], language: str) -> Client:
    if not (os.path.isdir(name) or re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)?", name)):
        raise ParameterError(
            f"NeuralModel: {name!r} is neither a folder nor a name such as {DEFAULT_MODEL}."
        )
    log.info("Loading the neural model %s. If it must be downloaded, that takes minutes.", name)
    try:
        client = Client(worker_command(), (name, characters, language))
    except OSError as error:
        raise ParameterError(f"LanguageModel: cannot start the neural model: {error}") from None
    try:
        refusal = client.greeted(_LONGEST_START)
    except EOFError as error:
        refusal = False, str(error)
    if refusal is None:
        return client
    client.close()
    lacks_library, reason = refusal
    if lacks_library:
        raise ParameterError(f"LanguageModel: the extra is incomplete ({reason}). {_INSTALL}")
    raise ParameterError(
        f"NeuralModel: cannot load {name} ({reason}). Name a causal language model with "
        "safetensors weights, and be online for the first Set Config. Or fetch one elsewhere with "
        f"hf download {DEFAULT_MODEL} --local-dir FOLDER, and name the folder."
    )
