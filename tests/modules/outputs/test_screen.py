import logging
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.outputs.output import Item, Media, Request, Scene
from p300kit.modules.outputs.screen import Screen, has_screen, render
from p300kit.modules.outputs.sdl import pygame, video
from p300kit.modules.outputs.window import display, speller_window
from p300kit.modules.outputs.window.text import Typesetter

GRID = Scene(2, 3, tuple(map(Item, "ABCDEF")))
SMALL = {"WindowWidth": 300, "WindowHeight": 250, "StatusBarSize": 20}


@pytest.fixture
def flips(monkeypatch):
    """The window and its pixels at every flip."""
    seen = []

    class Renderer(video.Renderer):
        def __init__(self, window, *arguments, **options):
            super().__init__(window, *arguments, **options)
            self.window = window

        def present(self):
            seen.append((self.window, pygame.surfarray.array3d(self.to_surface())))
            super().present()

    monkeypatch.setattr(display.video, "Renderer", Renderer)
    return seen


def post(kind, **attributes):
    pygame.event.post(pygame.event.Event(kind, attributes))


def lit(*indices):
    return replace(GRID, lit=frozenset(indices))


def test_show_flips_what_render_saves(start, settings, flips):
    values = {**SMALL, "PhotoDiodePatch": 1, "FlashPictures": "face"}
    scene = replace(lit(1, 4), goal="BED (E)", result="B", cue=4, chosen=0, patch=True)
    screen = start(Screen(), **values)
    screen.show(lit(0, 2))
    screen.show(scene)
    render(scene, settings(**values), "scene.png")
    saved = pygame.surfarray.array3d(pygame.image.load("scene.png"))
    assert abs(flips[-1][1].astype(int) - saved).max() <= 3


def test_a_flash_draws_and_uploads_nothing(start, monkeypatch, flips):
    screen = start(Screen(), PhotoDiodePatch=1, FlashPictures="face")
    screen.show(GRID)
    flips.clear()
    monkeypatch.setattr(Typesetter, "line", None)
    monkeypatch.setattr(display.video, "Texture", None)
    screen.show(replace(lit(0, 3), patch=True))
    screen.show(GRID)
    assert len(flips) == 2


def test_pictures_take_turns_by_flash(start, flips):
    Path("faces").mkdir()
    Path("faces/Thumbs.db").write_text("")
    for name, color in (("a.png", "red"), ("B.BMP", "blue")):
        picture = pygame.Surface((8, 8))
        picture.fill(color)
        pygame.image.save(picture, f"faces/{name}")
    screen = start(Screen(), FlashPictures="faces", **SMALL)
    flips.clear()
    for scene in (lit(0), replace(lit(0), patch=True), GRID, lit(0), GRID, lit(0)):
        screen.show(scene)
    colors = [tuple(pixels[5, 55] > 200) for _, pixels in flips]
    assert colors == [(1, 0, 0), (1, 0, 0), (0, 0, 0), (0, 0, 1), (0, 0, 0), (1, 0, 0)]


@pytest.mark.parametrize("monitor", [0, 1])
def test_size_and_position(start, flips, monitor):
    start(Screen(), WindowLeft=31, WindowTop=17, WindowWidth=301, WindowMonitor=monitor)
    window, pixels = flips[-1]
    assert (window.position, pixels.shape) == ((31, 17), (301, 480, 3))


def test_full_screen_fills_the_monitor(start, flips):
    start(Screen(), WindowFullscreen=1, WindowLeft=31)
    assert flips[-1][1].shape[:2] == pygame.display.get_desktop_sizes()[0]


def test_clicks_name_the_item(start, flips):
    screen = start(Screen(), "A int TestMode= 1", **SMALL)
    screen.show(GRID)
    assert pygame.mouse.get_visible()
    for point, button, expected in [
        ((150, 200), 1, Request(clicked=4)),
        ((0, 50), 1, Request(clicked=0)),
        ((150, 20), 1, Request(touched=True)),
        ((150, 200), 4, None),
    ]:
        post(pygame.MOUSEBUTTONDOWN, pos=point, button=button, window=flips[-1][0])
        assert screen.poll() == expected


@pytest.mark.parametrize("kind", [pygame.WINDOWCLOSE, pygame.KEYDOWN, pygame.QUIT])
def test_a_closed_window_is_reported_once_and_reopens_with_the_next_run(start, flips, kind):
    screen = start(Screen(), **SMALL)
    screen.show(lit(2))
    window, before = flips[-1]
    post(kind, key=pygame.K_ESCAPE, window=window)
    post(pygame.QUIT)
    assert screen.poll() == Request(closed=True)
    flips.clear()
    screen.show(lit(2))
    assert (screen.poll(), flips) == (None, [])
    screen.start_run()
    assert screen.poll() is None
    assert flips[-1][0] is not window
    assert (flips[-1][1] == before).all()


def test_the_text_window_follows_the_text_and_closes_alone(start, flips):
    screen = start(Screen(), TextWindowEnabled=1, TextWindowWidth=200, TextWindowHeight=100)
    flips.clear()
    screen.show(replace(GRID, text="HELLO"))
    screen.show(replace(lit(1), text="HELLO"))
    (page, pixels), _, _ = flips
    assert (page.title, page.position, page.size) == ("p300kit text", (640, 0), (200, 100))
    assert pixels[:60, :25].min() < 100
    assert pixels[:, 25:].min() == 255
    post(pygame.WINDOWCLOSE, window=page)
    assert screen.poll() is None
    screen.start_run()
    assert flips[-2][0].title == "p300kit text"


def test_late_frames_are_counted_for_each_run(start, monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    screen = start(Screen(), **SMALL)
    clock = iter([0, 1, 1.016, 2, 2.04, 3, 3.001, 4, 4.01])
    monkeypatch.setattr(speller_window, "perf_counter", lambda: next(clock))
    for run in ([GRID, lit(0), GRID, lit(1)], [GRID]):
        screen.start_run()
        for scene in run:
            screen.show(scene)
        screen.stop_run()
    assert [(r.levelname, r.getMessage().split(".")[0]) for r in caplog.records] == [
        ("WARNING", "1 of 3 frames were late, and the slowest took 40 ms"),
        ("INFO", "1 frames went to no monitor, so their timing is unknown"),
    ]


def test_a_second_set_config_takes_effect(start, flips):
    screen = start(Screen(), **SMALL)
    start(screen, WindowWidth=200, WindowBackgroundColor="0x010203")
    assert flips[-1][1].shape[0] == 200
    assert tuple(flips[-1][1][100, 200]) == (1, 2, 3)
    start(screen, SpellerWindow=0)
    assert not pygame.display.get_init()


@pytest.mark.parametrize("driver", [None, "none-such"])
def test_without_a_screen_there_is_one_warning(start, monkeypatch, warned, driver):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
        monkeypatch.delenv(name, raising=False)
    assert not has_screen()
    if driver:
        pygame.display.quit()
        monkeypatch.setenv("SDL_VIDEODRIVER", driver)
    screen = start(Screen(), icons=("missing.png",))
    screen.show(GRID)
    assert screen.poll() is None
    (warning,) = warned()
    assert warning.startswith("SpellerWindow: there is no screen")


def test_preflight_refuses_a_missing_icon_or_monitor_only_for_a_window(settings):
    media = Media(icons=("images\\a.bmp",))
    with pytest.raises(ParameterError, match=r"^TargetDefinitions: .*a\.bmp' does not exist"):
        Screen().preflight(settings(), media)
    with pytest.raises(ParameterError, match=r"^WindowMonitor: is 9, but the monitors are: 1 \("):
        Screen().preflight(settings(WindowMonitor=9), Media())
    Screen().preflight(settings(SpellerWindow=0, WindowMonitor=9), media)
    assert not pygame.display.get_init()


def test_a_driver_that_sdl_fell_back_on_is_no_screen(start, monkeypatch, warned):
    monkeypatch.delenv("SDL_VIDEODRIVER")
    monkeypatch.setattr(pygame.display, "get_driver", lambda: "offscreen")
    monkeypatch.setattr(pygame.display, "init", lambda: None)
    monkeypatch.setattr(sys, "platform", "win32")
    start(Screen())
    (warning,) = warned()
    assert "no display answers" in warning
