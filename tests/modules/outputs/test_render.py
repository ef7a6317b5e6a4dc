from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from p300kit.bci2000_bridge.errors import FileError, ParameterError
from p300kit.bci2000_bridge.parameters import Parameters
from p300kit.modules.outputs.output import Item, Scene
from p300kit.modules.outputs.screen import render
from p300kit.modules.outputs.sdl import pygame
from p300kit.modules.outputs.window.fonts import BUILT_IN, Fonts, has_glyphs
from p300kit.modules.outputs.window.painter import CHOSEN_COLOR, CUE_COLOR
from p300kit.modules.outputs.window.status_bar import BAR_COLOR, GOAL_COLOR
from p300kit.modules.outputs.window.text import Typesetter
from p300kit.modules.outputs.window.text_page import draw_page, wrap

BLACK, GRAY, WHITE, RED, BLUE = (0, 0, 0), (85, 85, 85), (255,) * 3, (255, 0, 0), (0, 0, 255)
GRID = Scene(2, 3, tuple(map(Item, "ABCDEF")))
FIRST = frozenset({0})


@pytest.fixture
def draw(settings):
    """Render to pixels by x and y. By default GRID's cells are 100 square, below a bar of 50."""

    def pixels(scene, *lines, **values):
        values = {"WindowWidth": 300, "WindowHeight": 250, "StatusBarSize": 20, **values}
        render(scene, settings(*lines, **values), "scene.png")
        return pygame.surfarray.array3d(pygame.image.load("scene.png"))

    return pixels


def extent(pixels, color, tolerance=0):
    """Left, top, right and bottom of the pixels of one color. SDL's scaling alters colors a bit."""
    x, y = np.nonzero((abs(pixels.astype(int) - color) <= tolerance).all(axis=2))
    return (x.min(), y.min(), x.max() + 1, y.max() + 1) if len(x) else None


def cells_with(pixels, color):
    found = (pixels[:, 50:] == color).all(axis=2).reshape(3, 100, 2, 100).any(axis=(1, 3))
    return set(np.flatnonzero(found.T))


def save_icon(name, color, ground=(1, 2, 3)):
    image = pygame.Surface((20, 20), depth=24)
    image.fill(ground)
    image.fill(color, (5, 5, 10, 10))
    pygame.image.save(image, name)


def test_rendering_needs_no_display_and_no_parameters(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "none-such")
    render(GRID, Parameters(), "é.png")
    assert pygame.image.load("é.png").get_size() == (640, 480)
    with pytest.raises(FileError, match="cannot be written"):
        render(GRID, Parameters(), "missing/scene.png")


def test_lit_cells_take_the_intensified_color(draw):
    scene = replace(GRID, lit=frozenset({1, 3}))
    pixels = draw(scene, TextColor="0x00FF0000", TextColorIntensified="255")
    assert cells_with(pixels, BLUE) == {1, 3}
    assert cells_with(pixels, RED) == {0, 2, 4, 5}


def test_cue_and_choice_frame_their_cells(draw):
    pixels = draw(replace(GRID, cue=2, chosen=3))
    assert extent(pixels, CUE_COLOR, 6) == (200, 50, 300, 150)
    assert extent(pixels, CHOSEN_COLOR, 6) == (0, 150, 100, 250)
    assert cells_with(draw(replace(GRID, cue=0, lit=FIRST)), WHITE) == {0}


@pytest.mark.parametrize(
    ("width", "height", "expected"), [(10, 20, (105, 100, 195, 200)), (90, 90, (0, 50, 300, 250))]
)
def test_the_grid_is_centred_and_never_leaves_the_window(draw, width, height, expected):
    pixels = draw(GRID, TargetWidth=width, TargetHeight=height, BackgroundColor="0x0000FF")
    assert extent(pixels, BLUE) == expected


def test_transparent_cells_show_the_window(draw):
    pixels = draw(GRID, BackgroundColor="0xff000000", WindowBackgroundColor="0xFF0000")
    assert extent(pixels, RED) == (0, 50, 300, 250)


def test_each_menu_has_its_own_style(draw):
    shapes = ("A intlist NumMatrixRows= 2 6 2", "A intlist NumMatrixColumns= 2 6 3")
    for menu, blue in ((0, set()), (1, set(range(6)))):
        picture = draw(replace(GRID, menu=menu), *shapes, TextColor="0xFF0000 0x0000FF")
        assert cells_with(picture, BLUE) == blue


@pytest.mark.parametrize(("percent", "size", "capital"), [(16, 1, 29), (16, 2, 58), (32, 1, 58)])
def test_text_height_is_the_font_size(draw, percent, size, capital):
    scene = Scene(1, 1, (Item("H", size),))
    left, top, right, bottom = extent(draw(scene, TargetTextHeight=percent), GRAY)
    assert bottom - top == pytest.approx(capital, abs=2)
    assert ((left + right) / 2, (top + bottom) / 2) == pytest.approx((150, 150), abs=1.5)


def test_a_word_shrinks_into_its_cell(draw):
    scene = replace(GRID, items=(Item(""), Item("HOUSEHOLD"), *GRID.items[2:]), lit=frozenset({1}))
    left, _, right, _ = extent(draw(scene, TargetTextHeight=30), WHITE)
    assert 104 < left < 115
    assert 185 < right < 196


def test_placed_items_lie_in_the_largest_square(draw):
    places = [(0, -0.6), (0.6, 0), (0, 0.6), (-0.6, 0), (0, 0)]
    scene = Scene(1, 5, tuple(Item("ABC\nDEF", place=place) for place in places))
    assert extent(draw(replace(scene, cue=1)), CUE_COLOR, 6) == (180, 120, 240, 180)
    left, top, right, bottom = extent(draw(replace(scene, lit=FIRST)), WHITE)
    assert 120 < left < right < 180
    assert 60 < top < 80 < 100 < bottom < 120


def test_places_at_the_edge_stay_in_sight(draw):
    scene = Scene(1, 2, (Item("", place=(0, -1)), Item("", place=(0, 1))))
    assert extent(draw(scene, BackgroundColor="0x0000FF"), BLUE)[1::2] == (50, 250)


def test_the_status_bar_has_the_goal_above_the_result(draw):
    pixels = draw(replace(GRID, goal="HI", result="H"), StatusBarTextHeight=8)
    assert extent(pixels, BAR_COLOR) == (0, 0, 300, 50)
    assert extent(pixels, GOAL_COLOR)[3] < 25 < extent(pixels, WHITE)[1]
    assert extent(draw(replace(GRID, goal="HI"), StatusBarSize=0), BAR_COLOR) is None


def test_the_status_bar_shows_the_end_of_long_text(draw):
    def bar(result):
        return draw(replace(GRID, result=result))[:, :50].tobytes()

    middle = "HELLO " * 5000
    assert bar("A" + middle + "A") == bar("B" + middle + "A") != bar("A" + middle + "B")
    assert bar("A\nB\tC\r\0") == bar("A¶B→C")
    assert bar("A ") != bar("A")


@pytest.mark.parametrize(("shape", "corner"), [(0, RED), (1, BLACK)])
def test_the_photodiode_patch(draw, shape, corner):
    values = {"Left": 0.9, "Top": 0.8, "Width": 0.1, "Height": 0.2, "Shape": shape, "": 1}
    values = {f"PhotoDiodePatch{name}": value for name, value in values.items()}
    pixels = draw(replace(GRID, patch=True), PhotoDiodePatchActiveColor="0xff0000", **values)
    assert extent(pixels, RED) == (270, 200, 300, 250)
    assert tuple(pixels[299, 249]) == corner
    assert tuple(draw(GRID, PhotoDiodePatchInactiveColor=255, **values)[285, 225]) == BLUE
    assert (draw(GRID, PhotoDiodePatchInactiveColor="0xff000000", **values) == draw(GRID)).all()


@pytest.mark.parametrize(
    ("mode", "factor", "resting", "lit"),
    [
        (0, 0.5, BLACK, (100, 60, 20)),
        (1, 0.5, (100, 60, 20), (200, 120, 40)),
        (1, 0.25, (100, 60, 20), (255, 226, 196)),
        (1, 2, (100, 60, 20), (50, 30, 10)),
        (2, 0.5, (100, 60, 20), (100, 100, 100)),
        (3, 0.5, (100, 60, 20), (155, 195, 235)),
        (4, 0.5, (100, 60, 20), (50, 30, 10)),
    ],
)
def test_icon_highlight_modes(draw, mode, factor, resting, lit):
    save_icon("icon.bmp", (100, 60, 20))
    scene = Scene(2, 3, (Item("", icon="icon.bmp"),) * 6, FIRST)
    pixels = draw(scene, IconHighlightMode=mode, IconHighlightFactor=factor).astype(int)
    assert list(pixels[50, 100]) == pytest.approx(lit, abs=3)
    assert list(pixels[150, 100]) == pytest.approx(resting, abs=2)
    assert tuple(pixels[5, 55]) == tuple(pixels[105, 55]) == BLACK


def test_an_intensified_icon_replaces_icon_and_text(draw):
    Path("images").mkdir()
    save_icon("images/a.png", RED)
    save_icon("images/b.png", BLUE)
    pixels = draw(Scene(2, 3, (Item("A", 1, "images\\a.png", "images/b.png"),) * 6, FIRST))
    assert cells_with(pixels, BLUE) == {0}
    assert cells_with(pixels, RED) == cells_with(pixels, GRAY) == {1, 2, 3, 4, 5}
    assert cells_with(pixels, WHITE) == set()


def test_the_face_covers_lit_cells_that_hold_something(draw):
    scene = replace(GRID, items=(Item(""), *GRID.items[1:]), lit=frozenset({0, 2, 4}))
    pixels = draw(scene, FlashPictures="face").astype(int)
    skin = (abs(pixels - (240, 194, 152)) < 4).all(axis=2, keepdims=True)
    assert cells_with(skin, True) == {2, 4}


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("TextColor", "red", "not a color"),
        ("TextColorIntensified", "0xff000000", "transparent"),
        ("WindowWidth", 0, "from 16 to 8192"),
        ("TargetWidth", 101, "from 0 to 100"),
        ("IconHighlightMode", 5, "from 0 to 4"),
        ("FlashPictures", "nowhere", "does not exist"),
        ("FlashPictures", ".", "holds 0 pictures"),
        ("FlashPictures", "text.ttf", "cannot be read as a picture"),
        ("WindowFontName", "No Such Font", "not installed"),
        ("WindowFontName", "text.ttf", "cannot be read as a font"),
    ],
)
def test_bad_settings_are_refused_by_name(draw, name, value, cause):
    Path("text.ttf").write_text("neither font nor picture")
    with pytest.raises(ParameterError, match=f"^{name}: .*{value}.*{cause}"):
        draw(GRID, **{name: value})


def typesetter_for(characters):
    fonts = Fonts()
    if not has_glyphs(fonts.file_for(characters), characters):
        pytest.skip(f"no installed font has U+{ord(characters[0]):04X}")
    return Typesetter(fonts)


@pytest.mark.parametrize("letters", ["กข", "中文"])
def test_other_scripts_get_glyphs_and_not_boxes(letters):
    text = typesetter_for(letters)
    images = [text.line("A" + letter, 40, WHITE).surface for letter in letters]
    assert len({pygame.image.tobytes(image, "RGBA") for image in images}) == 2


def test_thai_marks_stack_above_their_letter():
    text = typesetter_for("ที่")
    plain, vowel, tone = (text.line(word, 60, WHITE) for word in ("ท", "ที", "ที่"))
    assert plain.top - 10 > vowel.top - 5 > tone.top
    assert plain.advance == pytest.approx(tone.advance, abs=2)
    assert text.line("\u0e48", 60, WHITE).surface.get_width() > 0


def test_arabic_letters_join():
    text = typesetter_for("س")
    assert text.width("سسس", 60) < 2.8 * text.width("س", 60)


def test_a_character_without_a_font_warns_once(warned):
    fonts = Fonts()
    assert fonts.file_for("\U0010fff0") == fonts.file_for("\U0010fff0") == BUILT_IN
    (warning,) = warned()
    assert "U+10FFF0" in warning


def test_the_text_window_wraps_at_spaces_and_shows_the_last_lines():
    text = Typesetter(Fonts())
    width = text.width("0000000", 20) + 4
    assert wrap(text, "000 00 0000 000000000", 20, width) == ["000 00 ", "0000 ", "0000000", "00"]

    def page(content):
        return pygame.image.tobytes(draw_page(text, (100, 70), 20, content), "RGB")

    assert page("1\n2\n3\n4") == page("3\n4") != page("2\n3")
