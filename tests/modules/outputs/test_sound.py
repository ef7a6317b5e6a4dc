import wave
from pathlib import Path

import pytest

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.outputs.output import Entry, Onset
from p300kit.modules.outputs.sdl import pygame
from p300kit.modules.outputs.sound import Sounds


def save_silence(name, seconds):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    with wave.open(name, "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(16_000 * seconds))


def playing():
    sounds = [pygame.mixer.Channel(n).get_sound() for n in range(pygame.mixer.get_num_channels())]
    return sorted(round(sound.get_length()) for sound in sounds if sound)


def test_onsets_and_entries_play_their_own_files(start):
    save_silence("voice/é 1.wav", 20)
    save_silence("b.wav", 21)
    output = start(Sounds(), sounds=("voice\\é 1.wav", "./b.wav"))
    output.onset(Onset(1, False))
    assert playing() == []
    for _ in range(9):
        output.onset(Onset(1, False, "voice\\é 1.wav"))
    output.enter(Entry("B", "./b.wav", "", "B"))
    assert playing() == [20] * 7 + [21]


def test_files_are_found_in_prog_after_bcpy2000_has_left_it(start, monkeypatch):
    save_silence("prog/sounds/a.wav", 20)
    Path("python").mkdir()
    monkeypatch.chdir("python")
    start(Sounds(), sounds=("sounds/a.wav",)).onset(Onset(1, False, "sounds/a.wav"))
    assert playing() == [20]


def test_without_a_device_the_run_goes_on(start, warned, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none-such")
    start(Sounds(), sounds=("a.wav",)).onset(Onset(1, False, "a.wav"))
    (warning,) = warned()
    assert warning.startswith("No audio device")


def test_bad_files_are_refused_under_the_parameter_that_names_them(start):
    with pytest.raises(ParameterError, match=r"^AudioStimuliColsFiles: 'a\.wav' does not exist"):
        start(Sounds(), "A matrix AudioStimuliColsFiles= 1 1 a.wav", sounds=("a.wav",))
    Path("a.wav").write_text("not a sound")
    with pytest.raises(ParameterError, match=r"^TargetDefinitions: 'a\.wav' cannot be played"):
        start(Sounds(), sounds=("a.wav",))
