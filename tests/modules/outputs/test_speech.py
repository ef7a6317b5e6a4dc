import logging
import os
import subprocess
import threading

import numpy as np
import pytest
from hearing import heard
from needs import need_program
from speller_rig import QUICK, Responder, layout

from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, Speller
from p300kit.modules.outputs.output import Entry, Media, Onset
from p300kit.modules.outputs.sdl import pygame
from p300kit.modules.outputs.sound import Sounds
from p300kit.modules.outputs.speech import Speech, utterances
from p300kit.modules.speech import client
from p300kit.modules.speech.voice import Choice, Voice

SENTENCE = Entry("<SPEAK>", "", "GOOD MORNING", "GOOD MORNING")


@pytest.fixture
def spoken(caplog):
    caplog.set_level(logging.INFO, "p300kit")
    return lambda: [line[7:] for line in caplog.messages if line.startswith("Spoke: ")]


def finish(speech):
    assert speech._speaker.wait(60)
    speech.poll()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("HI. HOW ARE", ["HOW ARE"]),
        ("HI.HOW ARE YOU?  ", ["HOW ARE YOU?"]),
        ("One. Ask Dr. Lee for 2.5 mg.  ", ["Ask Dr. Lee for 2.5 mg."]),
        ('He said "no." Really?!\n', ["Really?!"]),
        ('One. He said "no." ', ['He said "no."']),
        ("a line\n-another", ["-another"]),
        ("seven " * 1000, [" ".join(["seven"] * 83)]),
        ("  ", []),
    ],
)
def test_speak_says_the_current_sentence(text, said):
    assert utterances(Entry("<SPEAK>", "", text, text), True) == said


@pytest.mark.parametrize(
    ("entry", "with_words", "without"),
    [
        (Entry("T", "", "A CA", "A CAT"), [], []),
        (Entry(" ", "", "A CAN'T", "A CAN'T "), ["CAN'T"], []),
        (Entry(" ", "", "CAT,", "CAT, "), [], []),
        (Entry("nk you ", "", "oh tha", "oh thank you "), ["thank you"], []),
        (Entry(". ", "", "cat ", "cat. "), [], []),
        (Entry("<BS>", "", "A CAT S", "A CAT "), [], []),
        (Entry("<UNDO>", "", "A", "A CAT "), [], []),
        (Entry("<BS>AT ", "", "CU", "CAT ", is_revision=True), [], []),
        (Entry("Hi. I hurt. <SPEAK>", "", "AB", "ABHi. I hurt. "), *[["Hi. I hurt."]] * 2),
        (Entry(".<SPEAK>", "", "NO. GO ON", "NO. GO ON."), *[["GO ON."]] * 2),
        (Entry("<SPEAK><SAVE>", "", "GO ON", ""), *[["GO ON"]] * 2),
        (Entry("YES ", "'yes'", "", "YES "), ["YES"], ["yes"]),
        (Entry("C", "'I'm cold'", "", "C"), *[["I'm cold"]] * 2),
        (Entry("C", "'I'm cold", "", "C"), *[["I'm cold"]] * 2),
        (Entry("C", "c.wav", "", "C"), [], []),
        (Entry("Help<SPEAK>", "", "", ""), [], []),  # a calibration
    ],
)
def test_what_a_selection_says(entry, with_words, without):
    assert (utterances(entry, True), utterances(entry, False)) == (with_words, without)


@pytest.mark.slow
def test_the_audio_device_gets_the_spelled_sentence(monkeypatch, spoken, warned):
    need_program("espeak-ng")
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", "played.raw")
    cells = layout([["GOOD MORNING. ", "PLEASE OPEN "], ["THE WINDOW", "<SPEAK>"]])
    speech = Speech()
    with EmbeddedHost(Responder(range(4)), P300Processing(), Speller(outputs=[speech])) as host:
        host.configure({**QUICK, **cells})
        host.run(None, max_blocks=1000)
        assert spoken() == []  # the run did not wait for it
        finish(speech)
    assert (spoken(), warned()) == (["PLEASE OPEN THE WINDOW"], [])
    assert heard(np.fromfile("played.raw", "<i2")[::2], 44_100) == "please open the window"


def test_a_flash_plays_speech_that_is_ready(start, monkeypatch):
    need_program("espeak-ng")
    line, speech = "A matrix AudioStimuliRowsFiles= 1 1 'row%20one'", Speech()
    outputs = [start(one, line, sounds=("'row one'",)) for one in (speech, Sounds(speech.render))]
    speech.close()
    outputs[1].onset(Onset(1, False, "'row one'"))
    seconds = Voice(Choice(language="en"), pytest.fail).render("row one").seconds
    assert pygame.mixer.Channel(0).get_sound().get_length() == pytest.approx(seconds, abs=0.02)


def test_no_voice_is_loaded_until_one_is_needed_and_never_on_the_modules_thread(
    start, monkeypatch, warned
):
    threads = []

    def refuse(*arguments, **options):
        threads.append(threading.current_thread())
        raise OSError("blocked")

    monkeypatch.setattr(subprocess, "Popen", refuse)
    speech = start(Speech(), sounds=("a.wav",), Voice="en_US-ljspeech-medium")
    speech.enter(Entry(" ", "", "A", "A "))
    assert speech._speaker is None
    speech.enter(SENTENCE)
    finish(speech)
    assert threads
    assert threading.current_thread() not in threads
    assert "cannot be started (blocked)" in warned()[0]


@pytest.mark.parametrize(
    ("variable", "remedy"),
    [("PATH", "apt install espeak-ng"), ("SDL_AUDIODRIVER", "Connect a loudspeaker")],
)
def test_silence_is_explained(start, monkeypatch, spoken, warned, variable, remedy):
    need_program("espeak-ng")
    monkeypatch.setenv(variable, "none-such")
    speech = start(Speech(), SpeakWords=1)
    speech.enter(SENTENCE)
    speech.enter(SENTENCE)
    finish(speech)
    at_set_config, in_the_run = warned()
    assert remedy in at_set_config
    assert in_the_run.startswith("Speech: 'GOOD MORNING' was not spoken.")
    assert spoken() == []


@pytest.mark.slow
def test_a_worker_lasts_and_is_replaced_under_bcpy2000(
    start, settings, monkeypatch, spoken, warned
):
    need_program("espeak-ng")
    monkeypatch.setattr("sys.executable", os.path.abspath("another/python3"))
    speech = start(Speech(), SpeakWords=1, SpeechRate=2)
    first = speech._speaker._process
    speech.initialize(settings(SpeakWords=1, SpeechRate=2), Media())
    assert speech._speaker._process is first
    first.kill()
    first.wait()
    speech.enter(Entry(" ", "", "no", "no "))
    finish(speech)
    assert (spoken(), warned()) == (["no"], [])
    monkeypatch.setattr(client, "_PATIENCE", 0)
    monkeypatch.setattr(client, "_SECONDS_A_CHARACTER", 0)
    speech.enter(SENTENCE)
    finish(speech)
    assert "ended or hung" in warned()[0]
    assert spoken() == ["no"]


def test_the_oldest_of_a_backlog_gives_way(monkeypatch, spoken, warned):
    monkeypatch.setattr(client.Speaker, "_ask", lambda *arguments: {"played": True})
    speaker = client.Speaker(Choice())
    with speaker._changed:  # its thread gets no turn
        for number in range(100):
            speaker.say(str(number))
    speaker.close()
    assert spoken() == [str(number) for number in range(92, 100)]
    (warning,) = warned()
    assert "cannot keep up" in warning


def test_a_worker_that_cannot_start_is_quoted(start, monkeypatch, warned):
    monkeypatch.setattr("sys.path", [os.getcwd()])
    start(Speech(), SpeakWords=1)
    assert "(ModuleNotFoundError: No module named" in warned()[0]
