"""Pictures show what they are given, and a name from a file is only ever text."""

from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from p300kit.offline.analyses import drawing
from p300kit.offline.writing.figures import render

NAMES = [r"$\bad{$", "_x<&>", "電極", "ก\x01\udc80"]


def draw():
    figure, (axes,) = drawing.panels(1, 1, 2)
    drawing.heat_map(axes, np.eye(4), np.arange(4) / 10, NAMES, "t")
    return figure


def test_svg_holds_names_as_they_are_whatever_the_users_style():
    with matplotlib.rc_context({"text.usetex": True}):
        picture = ElementTree.fromstring(render(draw, "svg"))
    assert {*NAMES[:3], "ก??"} < {text.text for text in picture.findall(".//{*}text")}


def test_other_formats_spell_out_what_the_font_lacks():
    assert render(draw, "png").startswith(b"\x89PNG")
    assert render(draw, "pdf").startswith(b"%PDF")
    labels = [drawing.label(name) for name in ("電", "Цз", "$a$", "x" * 99)]
    assert labels == [r"\u96fb", "Цз", r"\$a\$", "x" * 13 + "…"]


@pytest.mark.parametrize(("name", "x", "y"), [("C3", -0.4, 0), ("C4", 0.4, 0), ("Fz", 0, 0.4)])
def test_a_scalp_map_has_the_nose_up_and_left_on_the_left(name, x, y):
    channels = ["Fz", "C3", "C4", "Pz", "unknown"]
    values = np.array([one == name for one in channels]) + np.array([0, 0, 0, 0, 99.0])
    image = drawing.scalp_map(drawing.panels(1, 1, 2)[1][0], values, channels)
    shades = image.get_array()
    row, column = np.unravel_index(shades.argmax(), shades.shape)
    across = np.linspace(*image.get_extent()[:2], len(shades))
    assert image.origin == "lower"
    assert (across[column], across[row], shades.max()) == pytest.approx((x, y, 1), abs=0.06)


def test_all_waveforms_have_one_scale_that_holds_the_largest():
    means = np.outer(np.linspace(-1, 1, 9), [1, 2, 30, 4, 5])
    curves = [("target", "k", means, np.zeros_like(means))]
    every = drawing.waveforms(np.arange(9) / 10, list("abcde"), curves)[1]
    assert [axes.get_xlim() + axes.get_ylim() for axes in every] == [
        pytest.approx((0, 800, -33, 33))
    ] * 5
