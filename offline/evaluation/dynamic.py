"""Recorded runs decoded with a language model and early stopping (Chandravadia et al.)."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, Mapping, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.errors import FileError, ParameterError
from ...bci2000_bridge.parameters import Parameters
from ...modules.decoding import settings as decoding
from ...modules.keyboard import habits
from ...modules.language import catalogue as language
from ...modules.language.lexicon import Lexicon
from ...modules.language.settings import load_words
from ...modules.language.word_prior import WordPrior
from ...modules.language.words import count_words, lowered
from .. import metrics
from ..model import Model
from ..recordings.run import SpellingRun
from .decisions import recorded_trials, speller_parameters
from .evaluate import Evaluation
from .recorded_language import recorded_language
from .transcript import Transcript

CONFIDENCE = 0.95  # the paper's
_PAPERS_SUGGESTION_USE = 0.4
_HABITS = ("AutoCapitals", "TakeBackSpace")
_SETTABLE = decoding.DECLARATION + language.DECLARATION + habits.DECLARATION


@dataclass(frozen=True)
class Dynamic:
    """The outcome. Rates are a minute's, with the recorded pauses. Shares are from 0 to 1.

    What rests on targets is None without any, and what rests on words without a lexicon.

    Attributes:
        decoder: the one asked for.
        confidence: the probability at which the flashes stopped.
        text: the final text of each run, joined.
        target: what the cells that were asked for type.
        accuracy: one less the edits from ``text`` to ``target``, by its length, in either case.
        selection_accuracy: the share of selections that were right when they were made.
        word_accuracy: as ``accuracy``, in whole words.
        selections: their number.
        stopped_early: the number that reached ``confidence``. The others used all their flashes.
        flashes_per_selection: the mean number used.
        recorded_flashes_per_selection: the mean number recorded.
        selections_per_minute: with no wait for the last score, as in the paper.
        selections_per_minute_with_wait: with the flashes that go on until that score is there.
        characters_per_minute: of the target, or else of the text. Suggestions raise it.
        information_transfer_rate: Wolpaw's bits, from ``accuracy`` and selections a minute.
        information_transfer_rate_by_characters: from characters a minute (equation 11).
        word_information_rate: the word-level mutual information in bits (equation 14).
        notes: sentences on what limits these figures.
    """

    decoder: str
    confidence: float
    text: str
    target: str | None
    accuracy: float | None
    selection_accuracy: float | None
    word_accuracy: float | None
    selections: int
    stopped_early: int
    flashes_per_selection: float
    recorded_flashes_per_selection: float
    selections_per_minute: float
    selections_per_minute_with_wait: float
    characters_per_minute: float
    information_transfer_rate: float | None
    information_transfer_rate_by_characters: float | None
    word_information_rate: float | None
    notes: list[str]

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints as ``dynamic``."""
        return asdict(self)


class _Decoded(NamedTuple):
    """One run. ``asked`` is empty unless every selection has a target."""

    run: SpellingRun
    transcript: Transcript
    asked: str
    lexicon: Lexicon | None
    minutes: float
    minutes_with_wait: float


def decode_dynamically(
    model: Model,
    evaluation: Evaluation,
    decoder: str,
    settings: Mapping[str, object] | None = None,
) -> Dynamic:
    """Decode each run from no text, taking a selection's flashes only until one cell is probable.

    Targets are read only afterwards, to score the text.

    Args:
        model: gives the score distributions.
        evaluation: from :func:`evaluate`, or a calibration's ``validation``.
        decoder: ``particle-filter``, ``bayes``, or ``sum`` for no language model.
        settings: the speller's decoding and language parameters by name. By default
            ``StopConfidence`` is 0.95, ``MaxSequences`` all that were recorded, and the language
            that of the run, or else English.
    """
    check_decoding(model, decoder, settings or {})
    # A personal vocabulary has since learnt the very words of the run.
    usual = {"Decoder": decoder, "StopConfidence": CONFIDENCE, "PersonalVocabulary": ""}
    if decoder == "particle-filter":
        usual["SuggestionUse"] = _PAPERS_SUGGESTION_USE
    names = {name.lower() for name in settings or {}}
    has_language = not names.isdisjoint({"lexiconlanguage", "wordfreqlanguage"})
    decoded = []
    for run, trials in recorded_trials(evaluation):
        recorded = run.recording.parameters
        own = {} if has_language else recorded_language(recorded)
        own.update({name: recorded.text(name) for name in _HABITS if name in recorded})
        parameters = speller_parameters(model, evaluation, {**usual, **own, **(settings or {})})
        transcript = Transcript(parameters, run)
        for one, results in trials:
            transcript.add(one, results)
        is_labelled = all(one.target is not None for one in run.selections)
        asked = transcript.asked() if is_labelled else ""
        lexicon = _lexicon(parameters, transcript)
        decoded.append(_Decoded(run, transcript, asked, lexicon, *_minutes(model, run, transcript)))
    return _measured(evaluation, decoded, decoder, parameters.number("StopConfidence", 0, 1))


def check_decoding(model: Model, decoder: str, settings: Mapping[str, object]) -> None:
    """Refuse what can be refused before any run is scored."""
    if decoder not in decoding.DECODERS:
        raise ParameterError(f"Decoder: is {decoder!r}. Choose {', '.join(decoding.DECODERS)}.")
    known = Parameters(_SETTABLE.parameters)
    for name in settings:
        if name.lower() == "decoder":
            raise ParameterError("Decoder: is chosen with --decoder, and not among the settings.")
        try:
            known.require(name)
        except ParameterError as error:
            raise ParameterError(
                f"{error} Only decoding and language parameters apply to recorded flashes, such as "
                "StopConfidence, MaxSequences and LexiconLanguage."
            ) from None
    if model.distributions is None and "scoredistributions" not in map(str.lower, settings):
        raise FileError(
            f"{model.name}: has no ScoreDistributions, as with P300Classifier's models. Stopping "
            "early needs them to turn scores into probabilities. Make a model from the same "
            "calibration runs with p300kit calibrate."
        )


def flashes_within(evaluation: Evaluation, sequences: int) -> float:
    """A selection's mean number of flashes under a fixed number of sequences."""
    selections = evaluation.dataset.selections
    return float(np.mean([(one.sequence < sequences).sum() for one in selections]))


def _lexicon(parameters: Parameters, transcript: Transcript) -> Lexicon | None:
    """The word counts that measure information, also under a model that has none."""
    prior = transcript.prior
    if prior is not None and not isinstance(prior, WordPrior):
        prior = load_words(parameters, transcript.characters)
    return prior.lexicon if prior else None


def _minutes(model: Model, run: SpellingRun, transcript: Transcript) -> tuple[float, float]:
    """The run's length, without and with the flashes during the last epoch of each series."""
    merged = run.recording.parameters.overridden_by(model.parameters)
    epoch = merged.blocks("EpochLength") * merged.block_duration if "EpochLength" in merged else 0
    plain = waiting = 0.0
    for one, pick in zip(run.selections, transcript.picks):
        plain += pick.flashes * run.period + run.pause * one.levels
        spare = (len(one.onsets) - pick.flashes) * run.period
        waiting += min(max(epoch - run.period, 0) * one.levels, spare) * pick.early
    plain = max(plain, 1e-3)
    return plain / 60, (plain + waiting) / 60


def _measured(
    evaluation: Evaluation, decoded: Sequence[_Decoded], decoder: str, confidence: float
) -> Dynamic:
    selections = evaluation.dataset.selections
    picks = [pick for own in decoded for pick in own.transcript.picks]
    right = [p.cell == one.target for p, one in zip(picks, selections) if one.target is not None]
    selection_accuracy = float(np.mean(right)) if right else None
    scored = [own for own in decoded if own.asked]
    pairs = [(lowered(own.asked), lowered(own.transcript.text)) for own in scored]
    accuracy = _accuracy(pairs) if pairs else selection_accuracy
    speed = len(picks) / sum(own.minutes for own in decoded)
    minutes = sum(own.minutes for own in scored or decoded)
    characters = sum(len(own.asked or own.transcript.text) for own in scored or decoded) / minutes

    words = [(asked.split(), typed.split()) for asked, typed in pairs]
    lexicon = next((own.lexicon for own in scored if own.lexicon), None)
    word_accuracy = word_rate = None
    if lexicon and (count := sum(len(asked) for asked, _ in words)):
        word_accuracy, shares = _accuracy(words), lexicon.commonest("", len(lexicon))
        word_rate = metrics.word_information_rate(shares, word_accuracy, count / minutes)

    def bits(per_minute: float) -> float | None:
        if accuracy is None:
            return None
        return metrics.information_transfer_rate(evaluation.cells, accuracy, per_minute)

    return Dynamic(
        decoder=decoder,
        confidence=confidence,
        text="".join(own.transcript.shown(own.transcript.text) for own in decoded),
        target="".join(own.transcript.shown(own.asked) for own in scored) or evaluation.target,
        accuracy=accuracy,
        selection_accuracy=selection_accuracy,
        word_accuracy=word_accuracy,
        selections=len(picks),
        stopped_early=sum(pick.early for pick in picks),
        flashes_per_selection=sum(pick.flashes for pick in picks) / len(picks),
        recorded_flashes_per_selection=len(evaluation.scores) / len(picks),
        selections_per_minute=speed,
        selections_per_minute_with_wait=len(picks) / sum(own.minutes_with_wait for own in decoded),
        characters_per_minute=characters,
        information_transfer_rate=bits(speed),
        information_transfer_rate_by_characters=bits(characters),
        word_information_rate=word_rate,
        notes=_notes(decoded, decoder),
    )


def _accuracy(pairs: Sequence[tuple[Sequence[str], Sequence[str]]]) -> float:
    edits = sum(metrics.edit_distance(asked, typed) for asked, typed in pairs)
    return max(1 - edits / sum(len(asked) for asked, _ in pairs), 0.0)


def _notes(decoded: Sequence[_Decoded], decoder: str) -> list[str]:
    words = {
        word: word in own.lexicon.commonest(word, len(own.lexicon))
        for own in decoded
        if own.lexicon and " " in own.transcript.characters
        for word in count_words(own.asked)
    }
    unknown = len(words) - sum(words.values())
    empty = sum(pick.cell is None for own in decoded for pick in own.transcript.picks)
    notes = {
        "No language model was used: none is chosen, or the cells spell none of its words.": (
            decoder != "sum" and any(own.transcript.prior is None for own in decoded)
        ),
        f"The particle filter types only the lexicon's words, which lack {unknown} of the "
        f"{len(words)} asked for. Try the decoder bayes, or set LexiconLanguage or LexiconFile.": (
            decoder == "particle-filter" and unknown
        ),
        f"Nothing was selected in {empty} of the selections.": empty,
        "The recorded selections differ in length, as when the run itself stopped early. The "
        "decoder may have lacked flashes that it would have asked for.": any(
            len({one.sequences for one in own.run.selections}) > 1 for own in decoded
        ),
        "The two levels' sequences are taken in turns, which a running speller cannot do.": any(
            own.run.selections[0].levels > 1 for own in decoded
        ),
    }
    return [note for note, applies in notes.items() if applies]
