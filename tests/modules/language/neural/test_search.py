"""The arithmetic of tokens, against a list of every sequence of them."""

import itertools
import zlib
from collections import defaultdict

import numpy as np
import pytest

from p300kit.modules.language.neural import prompt
from p300kit.modules.language.neural.search import Effort, Tokens, as_typed, continuations

PIECES = ["a", "b", "A", " ", "ab", " a", " Ab", "ba ", "?"]
SPELLINGS = [as_typed(piece, " ab") for piece in PIECES]


def chances(path):
    return np.random.RandomState(zlib.crc32(bytes(path))).dirichlet(np.ones(len(PIECES)))


def predict(paths):
    return np.array([chances(path) for path in paths])


def by_brute_force(begun, length):
    """The probability of each ``length`` characters after ``begun``."""
    found, wanted = defaultdict(float), len(begun) + length
    known = {}
    for path in itertools.product(range(len(PIECES)), repeat=wanted):
        text = "".join(SPELLINGS[token] for token in path)
        if text.startswith(begun):
            steps = [path[:n] for n in range(wanted)]
            known.update({step: chances(step) for step in steps if step not in known})
            head, end, _ = text[len(begun) : wanted].partition("\0")
            found[head + end] += np.prod([known[s][token] for s, token in zip(steps, path)])
    return {text: mass / sum(found.values()) for text, mass in found.items()}


def cut(table, length):
    found = defaultdict(float)
    for text, share in table.items():
        found[text[:length]] += share
    return dict(found)


@pytest.mark.parametrize(("begun", "length"), [("", 3), (" ", 2), (" a", 2), (" ab", 1), ("ba", 2)])
def test_a_full_search_sums_over_every_split(begun, length):
    effort = Effort(len(begun) + length - 1, 10**6, 0, 0)
    table = continuations(predict, Tokens(SPELLINGS), begun, effort)
    assert cut(table, length) == pytest.approx(by_brute_force(begun, length), abs=1e-12)


def test_cutting_rare_tokens_short_keeps_the_next_characters_exact():
    table = continuations(predict, Tokens(SPELLINGS), "", Effort(0, 1, 0, 0.9))
    assert max(map(len, table)) == 1
    assert table == pytest.approx(by_brute_force("", 1))


def test_the_usual_effort_is_bounded_and_close():
    asked = []
    table = continuations(
        lambda p: asked.append(p) or predict(p), Tokens(SPELLINGS), " a", Effort()
    )
    assert len(asked) <= 1 + Effort().rounds
    assert max(map(len, asked)) <= Effort().width
    assert sum(table.values()) == pytest.approx(1)
    found = cut(table, 1)
    assert all(abs(found[c] - share) < 0.03 for c, share in by_brute_force(" a", 1).items())


def test_what_no_token_spells_has_no_continuations():
    assert continuations(predict, Tokens(SPELLINGS), " z", Effort()) == {}


@pytest.mark.parametrize(
    ("piece", "typed"),
    [(" Café", " cafe"), ("\u2019t", "t"), ("'", "\0"), ("?", " \0"), (".", "."), ("aж", "a\0")],
)
def test_tokens_are_spelled_as_the_cells_would(piece, typed):
    assert as_typed(piece, " .aceft") == typed


@pytest.mark.parametrize(
    ("text", "language", "parts"),
    [
        ("", "en", ("", "")),
        (
            "hi. i dont know if im free on monday ",
            "en",
            ("Hi. I don't know if I'm free on Monday", " "),
        ),
        ("it is the ti", "en", ("It is the", " ti")),
        ("one\ntw", "en", ("One\n", "tw")),
        ("ich bin im haus", "de", ("Ich bin im", " haus")),
    ],
)
def test_finished_words_get_their_capitals_back(text, language, parts):
    assert prompt.split(text, language) == parts


def test_a_long_text_is_given_from_the_start_of_a_word():
    kept = prompt.recent("wonderful " * 99 + "da")
    assert kept == "wonderful " * 11 + "da"
