"""The report in a real browser, opened as a file."""

import base64
import os
from urllib.parse import quote

import pytest
from browsing import chromium, each
from spelling_runs import write_run

from p300kit.offline import calibrate
from p300kit.offline.report import write_calibration_report

MARKUP = "\"'><script>alert(1)</script><img src=x>{{7*7}}"
NAMES = ("Fz", "Cz", "Pz", "電極", r"$\frac$", MARKUP)


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    cells = " ".join(f"{quote(f'<u>{n}ก')} {quote(f'<u>{n}ก')} 1" for n in range(36))
    lines = [
        f"Storage string SubjectName= {quote(MARKUP)}",
        f"Application matrix TargetDefinitions= 36 3 {cells}",
    ]
    name = "a&b.dat" if os.name == "nt" else "<i>a&b.dat"
    names = [quote(one) for one in NAMES]
    run = write_run(folder / name, "BRAINWAVES", names=names, amplitude=9, sequences=3, lines=lines)
    write_calibration_report(folder / "r.html", calibrate(run), command=["p300kit", MARKUP])
    browser.get((folder / "r.html").as_uri())
    return browser


def test_the_verdict_and_settings_fill_the_first_screen_and_the_inputs_end_it(page):
    sections = each(page, "section", "e.id")
    assert (*sections[:2], sections[-1]) == ("verdict", "settings-to-use", "to-do-this-again")
    assert each(page, "#settings-to-use", "e.getBoundingClientRect().bottom")[0] < 700
    assert each(page, "nav a", "e.hash.slice(1)") == sections[2:]
    assert "cannot be shown" not in each(page, "body", "e.innerText")[0]


def test_every_picture_loads_from_the_file_itself_and_has_words(page):
    assert each(page, "img", "e.naturalWidth > 500 && e.src.startsWith('data:')") == [True] * 8
    assert min(each(page, "img, svg", "(e.alt || e.ariaLabel).length")) > 30
    assert min(each(page, "polyline.target", "e.getBoundingClientRect().width")) > 200
    assert page.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.get_log("browser") == []


def test_text_from_files_is_shown_and_never_read_as_markup(page):
    assert each(page, "script, u, i, link, iframe", "e.tagName") == []
    assert each(page, "#channel-quality tbody th", "e.textContent") == list(NAMES)
    assert MARKUP in each(page, "#responses img", "e.alt")[0]
    assert "Asked for <u>" in each(page, "figcaption", "e.textContent")[0]
    assert MARKUP in each(page, "#to-do-this-again td", "e.textContent")[0]
    picture = base64.b64decode(each(page, "#responses img", "e.src.split(',')[1]")[0]).decode()
    assert ">電極<" in picture
    assert r">$\frac$<" in picture


@pytest.mark.parametrize("width", [500, 1000])
def test_the_page_never_scrolls_sideways(page, width):
    page.set_window_size(width, 900)
    assert each(page, "html", "e.scrollWidth - e.clientWidth") == [0]
