"""P300Classifier's INI files, as people save them."""

import pytest

from p300kit.bci2000_bridge import FileError
from p300kit.offline.calibration.ini import read_ini

TEXT = """[Initialization]
maxiter = 30
penter = 0.05
premove = 0.2
spatial_filter = 2
decimation_frequency_Hz = 16
channel_set = 2 4 7
Resp_window_ms = 100 700
dir = C:\\Daten\\Zoë
"""
SETTINGS = {
    "max_steps": 30,
    "p_enter": 0.05,
    "p_remove": 0.2,
    "spatial_filter": "car",
    "feature_rate": 16,
    "channels": ("2", "4", "7"),
    "window": (0.1, 0.7),
}
FORMS = {
    **{name: TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "tabs-and-blank-lines": TEXT.replace(" ", "\t").replace("\n", " \n\n  ").encode(),
    "no-spaces": TEXT.replace(" = ", "=").rstrip().encode(),
    "capitals": TEXT.upper().encode(),
    "decimal-commas": TEXT.replace(".", ",").encode(),
    "lists-with-commas": TEXT.replace("2 4 7", "2,4, 7").replace("100 ", "100, ").encode(),
    "quotes": TEXT.replace("2 4 7", '"2 4 7"').encode(),
    "comments": ("; 2 runs\n# a = 1\n" + TEXT.replace("\n", " ; why\n")).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_settings(tmp_path, caplog, form):
    (tmp_path / "a.ini").write_bytes(FORMS[form])
    assert read_ini(tmp_path / "a.ini") == SETTINGS
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\nmaxiter 60", "line 2: 'maxiter 60' is not key = value"),
        ("maxiter = 1.5", "line 1: maxiter: '1.5' is not a whole number"),
        ("penter = low", "line 1: penter"),
        ("Resp_window_ms = 800", "needs a start and an end"),
        ("spatial_filter = 3", "must be 1 .none. or 2"),
        ("penter = 0.5", "p to enter <= p to remove"),
        ("[Other]", "none of P300Classifier's settings"),
    ],
)
def test_mistakes_are_named(tmp_path, text, cause):
    (tmp_path / "a.ini").write_text(text)
    with pytest.raises(FileError, match=f"a.ini.*{cause}"):
        read_ini(tmp_path / "a.ini")


def test_a_misspelt_key_is_not_skipped_in_silence(tmp_path, caplog):
    (tmp_path / "a.ini").write_text("maxiter = 9\npentre = 0.05")
    assert read_ini(tmp_path / "a.ini") == {"max_steps": 9}
    assert "line 2: pentre is not known (did you mean penter?)" in caplog.text


def test_a_comment_adds_no_channel(tmp_path):
    (tmp_path / "a.ini").write_text("channel_set = 1 2 3 ; 4 5")
    assert read_ini(tmp_path / "a.ini") == {"channels": ("1", "2", "3")}


def test_a_list_with_semicolons_is_not_cut_short(tmp_path):
    (tmp_path / "a.ini").write_text("channel_set = 1;2;3")
    assert read_ini(tmp_path / "a.ini") == {"channels": ("1", "2", "3")}
    (tmp_path / "a.ini").write_text("channel_set = Cz; Pz; Oz")
    assert read_ini(tmp_path / "a.ini") == {"channels": ("Cz", "Pz", "Oz")}
