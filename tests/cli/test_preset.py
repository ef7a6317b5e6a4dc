"""preset, and the presets that were made with it. The sentences are model-written."""

import string

import pytest
from slow_cases import slow_except
from spelling_runs import command
from typing_aids import gaussian_model, gaussian_pools

from p300kit.bci2000_bridge import read_prm, write_prm
from p300kit.bci2000_bridge.prm import format_prm
from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.layout import read_menus
from p300kit.modules.language.word_counts import read_counts
from p300kit.offline import simulate
from p300kit.offline.simulation.language_preset import make_preset
from p300kit.parameters import read_preset

SENTENCES = {
    "de": ["ich möchte heißen tee", "meine füße sind kalt", "wie spät ist es?"],
    "es": ["¿puedes venir mañana?", "¡qué vergüenza!", "gracias por tu ayuda"],
    "fr": ["j'ai mal à la tête", "ça va très bien", "ma sœur est à l'hôpital"],
    "el": ["θέλω τους φίλους μου"],
    "tr": ["ışığı kapatır mısın", "iyiyim"],
    "uk": ["дякую, мені вже краще"],
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("language", "near", "far"),
    [("de", "äöüß", ""), ("es", "ñáéíóú", "ü¿¡"), ("fr", "éèàçê'", "âîôûùëïüÿœæ")],
)
def test_the_shipped_presets_are_the_commands_and_hold_their_alphabets(language, near, far):
    assert command("preset", language, "-o", "own.prm")[0] == 0
    shipped = read_preset(f"fast-{language}")
    assert read_prm("own.prm") == shipped, f"p300kit preset {language} makes it anew"
    menus = read_menus(shipped)
    assert set(string.ascii_lowercase + near + " .") <= set(Board(menus[:1]).characters)
    assert set(far + string.digits + ",?!") <= set(Board(menus).characters)


@pytest.mark.parametrize("language", slow_except(SENTENCES, "de"))
def test_sentences_are_typed_and_the_languages_words_save_selections(language):
    def typed(**settings):
        lines = SENTENCES[language]
        preset = make_preset(language)
        runs = simulate(gaussian_model(4), gaussian_pools(4), preset, lines, settings, 1).runs
        assert [run.text.lower().strip() for run in runs] == lines
        return sum(len(run.decisions) for run in runs)

    assert typed() < 0.85 * typed(LanguageModel="none")


def test_added_characters_are_offered_once():
    facts = command("preset", "IT", "-o", "it.prm", "--add", "ñ Ñ€a", "--json").json
    labels = [label for menu in facts["menus"] for row in menu for label in row]
    assert [labels.count(label) for label in "Ñ€AÈ"] == [1, 1, 1, 1]
    assert facts["language"] == read_prm("it.prm").text("WordfreqLanguage") == "it"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ja"], "cannot be typed from a grid"),
        (["ko"], "syllables"),
        (["italian"], "is, it, lt"),
        (["it", "--add", "\x07"], "cannot show"),
    ],
)
def test_a_refusal_writes_nothing(arguments, cause, tmp_path):
    command("preset", *arguments, "-o", "own.prm").refused(cause)
    assert not list(tmp_path.iterdir())


def test_only_a_languages_preset_is_replaced(tmp_path):
    write_prm("own.prm", read_preset("fast-de"))
    assert command("preset", "es", "-o", "own.prm")[0] == 0
    assert read_prm("own.prm").text("WordfreqLanguage") == "es"
    whole_set_up = format_prm(read_preset("fast-de")) + "Source int SourceCh= 8\n"
    for content in ("Dear Anna", format_prm(read_preset("fast-6x6")), whole_set_up):
        (tmp_path / "own.prm").write_bytes(content.encode())
        command("preset", "es", "-o", "own.prm").refused("not a language's preset")
        assert (tmp_path / "own.prm").read_bytes() == content.encode()


def test_the_second_menu_is_filled_when_all_spare_signs_were_added():
    signs = '()";/+=%&*#€<>$'
    assert set(signs) <= set(Board(read_menus(make_preset("es", signs))).characters)


@pytest.mark.slow
def test_a_lexicon_mixes_in_wordfreqs_counts():
    assert command("lexicon", "--language", "es", "-o", "words.tsv")[0] == 0
    counts = read_counts("words.tsv")
    assert counts["de"] > counts["gracias"] > counts["pingüino"]
