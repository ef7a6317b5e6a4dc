import json

import pytest
from hearing import heard, read_wav
from needs import need_program

from p300kit.cli.main import main


@pytest.fixture(autouse=True)
def _voice(monkeypatch, tmp_path):
    need_program("espeak-ng")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("I WOULD LIKE SOME WATER", "i would like some water"),
        ('-"call" the [[nurse]] <now>', "call the nurse now"),
    ],
)
def test_the_file_says_the_words(capsys, text, words):
    assert main(["speak", "-o", "a.wav", "--json", "--", text]) == 0
    samples, rate = read_wav("a.wav")
    assert heard(samples, rate) == words
    assert json.loads(capsys.readouterr().out)["seconds"] == len(samples) / rate


def test_only_our_own_speech_is_written_over(tmp_path, capsys):
    ours, theirs = tmp_path / "ours.wav", tmp_path / "theirs.wav"
    assert main(["speak", "one", "-o", str(ours)]) == 0
    first = ours.read_bytes()
    theirs.write_bytes(first[:-28])
    assert main(["speak", "two", "-o", str(ours)]) == 0
    assert main(["speak", "two", "-o", str(theirs)]) == 1
    assert "--force" in capsys.readouterr().err
    assert theirs.read_bytes() == first[:-28]
    assert main(["speak", "two", "-o", str(theirs), "--force"]) == 0
    assert theirs.read_bytes() == ours.read_bytes() != first


def test_it_plays_with_the_systems_voice_for_an_unknown_one(capsys):
    assert main(["speak", "no", "--voice", "nobody", "--rate", "2"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "Spoke: no\n"
    assert "warning: The voice 'nobody' cannot be used" in printed.err


@pytest.mark.parametrize(
    ("variable", "text", "remedy"),
    [("PATH", "no", "Install espeak-ng"), ("SDL_AUDIODRIVER", "no", "-o"), ("X", " ", "words")],
)
def test_silence_is_an_error(monkeypatch, capsys, variable, text, remedy):
    monkeypatch.setenv(variable, "none-such")
    assert main(["speak", text]) == 1
    printed = capsys.readouterr()
    assert remedy in printed.err
    assert not printed.out
