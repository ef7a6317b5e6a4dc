import shutil
import subprocess
import sys
import wave
from types import SimpleNamespace

import numpy as np
import pytest
from hearing import heard
from needs import need, need_module, need_program

from p300kit.modules.speech import natural, system
from p300kit.modules.speech.audio import SpeechError
from p300kit.modules.speech.voice import Choice, Voice
from p300kit.modules.speech.wording import plain

AWKWARD = '-v <now> "$(id)" & more'


def write_tone(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 22_050, 0, "NONE", ""))
        file.writeframes(bytes(100) + b"\x00\x10" * 50)


def phonemes(text):
    command = [need_program("espeak-ng"), "-q", "-x", "--stdin"]
    said = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    return "".join(filter(str.isalnum, said))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("GIVE IT TO US", "give it to us"), ("[[water]]", "water"), ("a\x0150S b", "a 50s b")],
)
def test_capitals_and_commands_are_read_as_words(typed, meant):
    assert phonemes(plain(typed)) == phonemes(meant) != phonemes(typed)


def test_the_rate_and_the_language_reach_the_voice():
    need_program("espeak-ng")
    usual, fast, german = (
        Voice(choice, pytest.fail).render("one two three 777")
        for choice in (Choice(), Choice(speed=2), Choice(language="de"))
    )
    assert 1.7 < usual.seconds / fast.seconds < 2.8
    assert german != usual


@pytest.mark.parametrize("name", ["nobody", "voices/none.onnx"])
def test_the_system_stands_in_for_a_voice_that_is_missing(name):
    need_program("espeak-ng")
    warnings = []
    voice = Voice(Choice(name, "de"), warnings.append)
    voice.check()
    assert voice.render("ja") == Voice(Choice("de"), pytest.fail).render("ja")
    (warning,) = warnings
    assert warning.startswith(f"The voice '{name}' cannot be used, so the system's speaks.")


def test_without_the_extra_the_warning_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "piper", None)
    with pytest.raises(SpeechError, match=r'pip install "p300kit\[voice\]"'):
        natural.Piper("en_US-ljspeech-medium", 1)


@pytest.mark.slow
def test_piper_speaks_by_name_and_from_a_folder(tmp_path):
    if sys.version_info < (3, 9):
        pytest.skip("Piper needs Python 3.9")
    need_module("piper", "voice")
    name = "en_US-ljspeech-medium"
    try:
        model = natural._fetched(name)
    except SpeechError as error:
        need(False, str(error))
    for path in (model, f"{model}.json"):
        shutil.copy(path, tmp_path)
    for place, text in ((name, "CALL THE NURSE NOW"), (str(tmp_path), "[[turn on the radio]]")):
        audio = Voice(Choice(place), pytest.fail).render(text)
        assert heard(np.frombuffer(audio.samples, "<i2"), audio.rate) == text.lower().strip("[]")
    (tmp_path / model.name).write_bytes(b"damaged")
    with pytest.raises(pytest.fail.Exception, match="The voice failed"):
        Voice(Choice(str(tmp_path)), pytest.fail).check()


@pytest.fixture
def sapi(monkeypatch):
    """A stand-in for Windows' engine, with an English and a German voice."""

    def token(name, language):
        return SimpleNamespace(
            name=name, GetDescription=lambda: name, GetAttribute={"Language": language}.get
        )

    def speak(text, flags):
        engine.said.append((text, flags, engine.Voice.name))
        write_tone(stream.path)

    def open_stream(path, mode):
        stream.path, stream.is_open = path, mode == 3

    voices = [token("Microsoft Zira", "409;9"), token("Microsoft Hedda", "407")]
    engine = SimpleNamespace(Voice=voices[0], GetVoices=lambda: voices, Speak=speak, said=[])
    stream = SimpleNamespace(Open=open_stream, Close=lambda: setattr(stream, "is_open", False))
    client = SimpleNamespace(CreateObject={"SAPI.SpVoice": engine, "SAPI.SpFileStream": stream}.get)
    monkeypatch.setitem(sys.modules, "comtypes", SimpleNamespace(client=client))
    monkeypatch.setitem(sys.modules, "comtypes.client", client)
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32"))
    return engine


@pytest.mark.parametrize("choice", [Choice("hedda", "en", 2), Choice("", "de", 2)])
def test_sapi_is_told_that_text_is_no_xml(sapi, choice):
    assert Voice(choice, pytest.fail).render(AWKWARD) == (b"\x00\x10" * 50, 22_050)
    assert sapi.said == [(AWKWARD, 16, "Microsoft Hedda")]
    assert (sapi.Rate, sapi.AudioOutputStream.is_open) == (6, False)


def test_sapi_names_its_voices_and_its_failures(sapi):
    warnings = []
    voice = Voice(Choice("", "fr"), warnings.append)
    voice.render("oui")
    assert "no voice for 'fr', only Microsoft Zira, Microsoft Hedda. Add one" in warnings[0]
    sapi.Speak = lambda text, flags: 1 / 0
    with pytest.raises(SpeechError, match=r"The voice failed \(division by zero\)"):
        voice.render("oui")
    assert not sapi.AudioOutputStream.is_open


@pytest.mark.parametrize("platform", ["darwin", "linux"])
def test_text_is_never_on_a_command_line(monkeypatch, platform):
    calls = []

    def run(command, input, **options):
        calls.append((command, input))
        write_tone(command[-1])
        return SimpleNamespace(returncode=0)

    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(system.shutil, "which", str)
    monkeypatch.setattr(system.subprocess, "run", run)
    Voice(Choice(), pytest.fail).render(AWKWARD)
    ((command, given),) = calls
    assert given.decode().strip() == AWKWARD
    assert "<now>" not in " ".join(command)
