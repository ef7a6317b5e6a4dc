"""Piper's neural voices, which need the extra."""

from __future__ import annotations

import importlib.util
import json
import os
import re
import sys
from pathlib import Path

from .audio import Audio, SpeechError

_REPOSITORY = "rhasspy/piper-voices"
_NAME = re.compile(r"(([a-z]{2,3})_[A-Z]{2})-(\w+)-(x_low|low|medium|high)")
_BETWEEN_SENTENCES = 0.2  # seconds


def is_place(name: str) -> bool:
    """Whether a voice is given as a file or a folder, existing or not."""
    return name.lower().endswith(".onnx") or "/" in name or "\\" in name or os.path.isdir(name)


def is_natural(name: str) -> bool:
    """Whether the name is that of a Piper voice, and not of one of the system's."""
    return is_place(name) or bool(_NAME.fullmatch(name))


class Piper:
    """A voice by name, or from a folder or file. ``speed`` is a multiple of its usual one."""

    def __init__(self, name: str, speed: float) -> None:
        if not all(map(importlib.util.find_spec, ("piper", "huggingface_hub"))):
            newer = " in Python 3.9 or later" if sys.version_info < (3, 9) else ""
            raise SpeechError(f'Piper is not installed: pip install "p300kit[voice]"{newer}.')
        import onnxruntime
        from piper import PiperConfig, PiperVoice, SynthesisConfig

        model = _in_place(Path(name)) if is_place(name) else _fetched(name)
        config = PiperConfig.from_dict(json.loads(Path(f"{model}.json").read_bytes()))
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # it would take every core from the flashes
        session = onnxruntime.InferenceSession(str(model), options, ["CPUExecutionProvider"])
        self._voice = PiperVoice(session=session, config=config)
        self._style = SynthesisConfig(length_scale=config.length_scale / speed)

    def __call__(self, text: str) -> Audio:
        rate = self._voice.config.sample_rate
        sentences = (part.audio_int16_bytes for part in self._voice.synthesize(text, self._style))
        return Audio(bytes(2 * round(rate * _BETWEEN_SENTENCES)).join(sentences), rate)


def _in_place(place: Path) -> Path:
    models = sorted(place.glob("*.onnx")) if place.is_dir() else [place]
    if len(models) != 1:
        raise SpeechError(f"The folder holds {len(models)} .onnx files. Name the voice's own.")
    for path in (models[0], Path(f"{models[0]}.json")):
        if not path.is_file():
            raise SpeechError(f"{path} does not exist. A voice is NAME.onnx and NAME.onnx.json.")
    return models[0]


def _fetched(name: str) -> Path:
    """The hub is asked only for a voice that is not at hand."""
    from huggingface_hub import hf_hub_download

    model = _NAME.sub(r"\2/\1/\3/\4/\g<0>.onnx", name)
    for is_offline in (True, False):
        try:
            paths = [
                Path(hf_hub_download(_REPOSITORY, file, local_files_only=is_offline))
                for file in (f"{model}.json", model)
            ]
        except Exception as error:  # noqa: BLE001 - the hub's client raises many kinds
            cause = type(error).__name__
        else:
            if paths[0].parent == paths[1].parent:
                return paths[1]
            cause = "its two files are of different revisions"
    raise SpeechError(
        f"It could not be fetched from {_REPOSITORY} on Hugging Face ({cause}). Check its name, "
        "and be online the first time, or name a folder that holds it."
    )
