"""The model itself. Only the worker imports this file, which needs the extra."""

from __future__ import annotations

import inspect
import os
from typing import Any, Collection, Sequence

import huggingface_hub
import numpy as np
import torch
import transformers

from ....bci2000_bridge.arrays import Floats
from . import prompt
from .search import UNTYPABLE, Effort, Path, Tokens, as_typed, continuations

_FILES = ["*.json", "*.safetensors", "merges.txt", "tokenizer.model"]
_THREADS = 2


def load(name: str) -> tuple[Any, Any]:
    """The tokenizer and the model. The hub is asked only for a model that is not at hand."""
    if os.path.isdir(name):
        return _read(name)
    try:
        return _read(
            huggingface_hub.snapshot_download(name, allow_patterns=_FILES, local_files_only=True)
        )
    except (OSError, ValueError):  # never fetched, or only in part
        return _read(huggingface_hub.snapshot_download(name, allow_patterns=_FILES))


def _read(folder: str) -> tuple[Any, Any]:
    safely = {"local_files_only": True, "trust_remote_code": False}
    model, report = transformers.AutoModelForCausalLM.from_pretrained(
        folder, use_safetensors=True, dtype=torch.float32, output_loading_info=True, **safely
    )
    if report["missing_keys"]:
        raise ValueError(f"its weights lack {min(report['missing_keys'])}")
    return transformers.AutoTokenizer.from_pretrained(folder, **safely), model.eval()


class Network:
    """Answers for one layout and language. An answer depends on the text alone.

    All paths of a search lie in one sequence, in which a token attends only to the context and to
    its own path. So each token passes through the model once, and the preamble only at the start.
    """

    def __init__(
        self, tokenizer: Any, model: Any, characters: Collection[str], language: str
    ) -> None:
        torch.set_num_threads(_THREADS)
        self._tokenizer, self._model, self._language = tokenizer, model, language
        self.tokens = Tokens(self._spellings(frozenset(characters)))
        first = [] if tokenizer.bos_token_id is None else [tokenizer.bos_token_id]
        self.preamble = first + self._encode(prompt.preamble(language))
        self._cache = transformers.DynamicCache()
        is_renamed = "cache" in inspect.signature(model.forward).parameters
        self._cache_name = "cache" if is_renamed else "past_key_values"
        self._kept = len(self.preamble) - 1  # its last token predicts the first of the text
        self._run(self.preamble[:-1], [list(range(n + 1)) for n in range(self._kept)], 1)
        self._context: list[int] = []
        self._seen: dict[Path, list[int]] = {}

    def answer(self, text: str, effort: Effort) -> dict[str, float]:
        """What may follow ``text``: see :func:`continuations`."""
        finished, begun = prompt.split(text, self._language)
        self.begin(self._encode(finished))
        return continuations(self.predict, self.tokens, begun, effort)

    def begin(self, context: Sequence[int]) -> None:
        """Start a search after the preamble and these tokens."""
        surplus = self._cache.get_seq_length() - self._kept
        if surplus:
            self._cache.crop(-surplus)
        self._context, self._seen = [self.preamble[-1], *context], {}

    def predict(self, paths: Sequence[Path]) -> Floats:
        """See :data:`Predict`."""
        length = self._cache.get_seq_length()
        if not self._seen:
            sights = [list(range(length + n + 1)) for n in range(len(self._context))]
            self._seen[()] = sights[-1]
            return self._run(self._context, sights, 1)
        for place, path in enumerate(paths, length):
            self._seen[path] = [*self._seen[path[:-1]], place]
        return self._run([p[-1] for p in paths], [self._seen[p] for p in paths], len(paths))

    def _run(self, tokens: Sequence[int], sights: Sequence[list[int]], last: int) -> Floats:
        """Append tokens that each see the given places, and predict from the ``last`` ones."""
        if not tokens:
            return np.empty((0, 0))
        size = len(tokens), self._cache.get_seq_length() + len(tokens)
        mask = torch.full(size, torch.finfo(torch.float32).min)
        for row, places in enumerate(sights):
            mask[row, places] = 0
        with torch.inference_mode():
            logits = self._model(
                input_ids=torch.tensor([tokens]),
                position_ids=torch.tensor([[len(places) - 1 for places in sights]]),
                attention_mask=mask[None, None],
                use_cache=True,
                logits_to_keep=last,
                **{self._cache_name: self._cache},
            ).logits
            chances: Floats = logits[0, -last:].softmax(-1).numpy()
        return chances

    def _encode(self, text: str) -> list[int]:
        """Typed text stays text, even where it spells the name of a special token."""
        return list(
            self._tokenizer.encode(text, add_special_tokens=False, split_special_tokens=True)
        )

    def _spellings(self, characters: Collection[str]) -> list[str]:
        # Some tokenizers drop the space of a text's first token, so each is decoded after another.
        tokenizer, anchor = self._tokenizer, self._encode("a")
        count = min(len(tokenizer), self._model.config.vocab_size)
        pieces = tokenizer.batch_decode(
            [anchor, *([*anchor, token] for token in range(count))],
            clean_up_tokenization_spaces=False,
        )
        special = set(tokenizer.all_special_ids)
        return [
            UNTYPABLE if token in special else as_typed(piece[len(pieces[0]) :], characters)
            for token, piece in enumerate(pieces[1:])
        ]
