import socket

import pytest

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.outputs import alarm
from p300kit.modules.outputs.alarm import Alarm
from p300kit.modules.outputs.sdl import pygame

CELLS = (
    "% matrix TargetDefinitions= 1 2 HELP <ALARM>",
    "% intlist NumMatrixRows= 1 1",
    "% intlist NumMatrixColumns= 1 1",
)


@pytest.fixture(autouse=True)
def _no_mixer_left():
    yield
    pygame.mixer.quit()


def test_it_sounds_and_signals_again_and_again_until_it_is_stopped(start, monkeypatch, warned):
    monkeypatch.setattr(alarm, "_REPEAT", 0)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(10)
        address = f"127.0.0.1:{receiver.getsockname()[1]}"
        output = start(Alarm(), *CELLS, AlarmAddress=address, AlarmPort="loop://")
        output.poll()
        assert not pygame.mixer.music.get_busy()
        output.alarm(True)
        assert pygame.mixer.music.get_busy()
        pygame.mixer.quit()  # as when the device is lost
        output.poll()
        assert pygame.mixer.music.get_busy()
        output.alarm(False)
        output.poll()
        assert not pygame.mixer.music.get_busy()
        messages = [b"P300kit_Alarm 1\n", b"P300kit_Alarm 1\n", b"P300kit_Alarm 0\n"]
        assert [receiver.recv(100) for _ in messages] == messages
    output._line.drain()
    assert output._line._device.read(100) == b"".join(messages)
    assert warned() == []


def test_without_loudspeakers_set_config_says_that_it_would_be_silent(start, monkeypatch, warned):
    pygame.mixer.quit()
    monkeypatch.setenv("SDL_AUDIODRIVER", "absent")
    start(Alarm(), *CELLS)
    assert [text[:32] for text in warned()] == ["THE CALL FOR HELP MAKES NO SOUND"]


def test_a_sound_that_cannot_be_played_gives_way_to_the_tones(start, tmp_path, warned):
    (tmp_path / "a.wav").write_text("no sound")
    start(Alarm(), *CELLS, AlarmSound="a.wav").alarm(True)
    assert pygame.mixer.music.get_busy()
    assert warned()[0].startswith("AlarmSound: cannot be played")


@pytest.mark.parametrize(
    "values",
    [
        {"AlarmAddress": "127.0.0.1"},
        {"AlarmSound": "absent.wav"},
        {"AlarmPort": "absent"},
        {"AlarmPort": "COM3", "SerialTextPort": "com3"},
    ],
)
def test_what_cannot_work_is_refused(start, values):
    with pytest.raises(ParameterError, match=f"^{next(iter(values))}: "):
        start(Alarm(), *CELLS, **values)
