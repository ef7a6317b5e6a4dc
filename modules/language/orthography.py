"""Undo what wordfreq does to words: it folds ß and the final sigma, and cuts l'eau in two.

The stems and word lists here are model-written.
"""

from __future__ import annotations

import gzip
import itertools
import json
import re
import unicodedata
from typing import Mapping

from .word_counts import built_in_languages

# For German compounds that the dictionary lacks.
_SHARP_STEMS = re.compile(
    r"strass(?=e)|fuss(?!el)|gr[oö]ss|gr[uü]ss|spass|süss|mässig|mass(?=nahm|stab|stäb|geb)|gemäss"
    r"|(?:sch|f)liess|schiess|giess|(?:w|h|(?<![kp])r|fl|sch)eiss|[aä]usse[rn]|st[oö]ss|preuss|gefäss"
)

# Words that lose their vowel before another, each with what usually follows, commonest first.
_ELISIONS = {
    "fr": {
        "c": "est était",
        "d": "un une autres être abord accord avoir ailleurs en eau aller autre où ici argent",
        "j": "ai en aime avais étais espère aimerais aurais adore y arrive attends aimais entends",
        "l": "on ai a un autre eau air année homme heure histoire argent avoir état école idée",
        "m": "a en as ont aider avait est appelle avez étonne aime attendais excuse y",
        "n": "est a ai y en était ont as avait importe es aime avais avez êtes arrive",
        "qu": "il on elle un ils une est en à elles au avec y",
        "s": "il est en agit était y ils être appelle occuper arrête",
        "t": "as es en aime a ai inquiète aider étais avais y appelles",
    },
    "it": {"c": "è era erano entra", "d": "accordo italia oro", "l": "ho ha anno altro unico"},
    "ca": {"d": "un una aquest", "l": "any ha altre", "m": "agrada ha", "n": "hi", "s": "ha han"},
}
# The share of an elision's uses that its list covers. Any word with a vowel may take the rest.
_LISTED = {"c": 0.99, "d": 0.45, "l": 0.2}
_LISTED_OTHERWISE = 0.85
_FOLLOWERS = 3000
_NEVER_FOLLOW = {"et", "ou", "au", "aux", "à", "avec", "il", "ils", "elle", "elles", "oui", "e"}
_LEAST_ALONE = 0.2  # of a word's uses, however many its elisions claim


def as_written(shares: dict[str, float], language: str) -> dict[str, float]:
    """wordfreq's words, given commonest first, as the writers of ``language`` spell them."""
    if language == "de":
        return _with_sharp_s(shares)
    if language == "el":
        return {re.sub(r"(?<=.)σ$", "ς", word): share for word, share in shares.items()}
    if language == "fr":
        shares = _with_ligatures(shares)
    return _with_elisions(shares, _ELISIONS[language]) if language in _ELISIONS else shares


def _with_sharp_s(shares: Mapping[str, float]) -> dict[str, float]:
    dictionary = _german_spellings()
    sharp = {word.replace("ß", "ss"): word for word in dictionary if "ß" in word}
    written = dict(shares)
    for word in [word for word in shares if "ss" in word]:
        if word in sharp:
            spellings = [sharp[word], word] if word in dictionary else [sharp[word]]
        elif word in dictionary:
            continue
        else:
            spellings = [_SHARP_STEMS.sub(lambda stem: stem[0].replace("ss", "ß"), word)]
        share, weights = written.pop(word), [dictionary.get(one, 1) for one in spellings]
        written.update({one: share * w / sum(weights) for one, w in zip(spellings, weights)})
    return written


def _german_spellings() -> dict[str, float]:
    """pyspellchecker's words with ss or ß. Its counts are poor, but it knows which ones exist."""
    text = gzip.decompress(built_in_languages()["de"].read_bytes()).decode()
    # Parsing the other 300,000 entries would double the time.
    kept = [entry for entry in text.strip("{}\r\n").split(",") if "ss" in entry or "ß" in entry]
    spellings: dict[str, float] = json.loads("{" + ",".join(kept) + "}")
    return spellings


def _with_ligatures(shares: Mapping[str, float]) -> dict[str, float]:
    """Many type coeur for cœur, and the two would take two cells."""
    written = dict(shares)
    for word in [word for word in shares if "œ" in word]:
        written[word] += written.pop(word.replace("œ", "oe"), 0.0)
    return written


def _with_elisions(shares: Mapping[str, float], elisions: Mapping[str, str]) -> dict[str, float]:
    """Join elided words to those after them, since the speller takes l'eau for one word."""
    able = (word for word in shares if _can_follow(word))
    followers = {word: shares[word] for word in itertools.islice(able, _FOLLOWERS)}
    written = dict(shares)
    for elided, usual in elisions.items():
        uses, listed = written.pop(elided), _LISTED.get(elided, _LISTED_OTHERWISE)
        by_rank = {word: rank**-1.5 for rank, word in enumerate(usual.split(), 1)}
        # The square root keeps the few commonest words, which are listed where they fit, in check.
        others = {word: share**0.5 for word, share in followers.items() if word not in by_rank}
        for part, weights in ((listed, by_rank), (1 - listed, others)):
            scale = uses * part / sum(weights.values())
            for word, weight in weights.items():
                joined = f"{elided}'{word}"
                written[joined] = written.get(joined, 0.0) + scale * weight
                written[word] = max(written[word] - scale * weight, shares[word] * _LEAST_ALONE)
    return written


def _can_follow(word: str) -> bool:
    first = unicodedata.normalize("NFD", word[0])[0]
    return first in "aeiouhœ" and len(word) > 1 and "'" not in word and word not in _NEVER_FOLLOW
