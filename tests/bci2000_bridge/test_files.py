"""Outputs never destroy anything, and the system's refusals become messages."""

import errno
import os
from pathlib import Path

import pytest

from p300kit.bci2000_bridge import FileError, files
from p300kit.bci2000_bridge.files import check_output, read_text, replacing, write_text


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such file"), (".", "it is a folder")])
def test_unreadable_inputs(tmp_path, name, cause):
    with pytest.raises(FileError, match=cause):
        read_text(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("sub", "is a folder"),
        ("absent/a.prm", "does not exist"),
        ("sub/../input.prm", "one of the inputs"),
        ("run.DAT", "never overwritten"),
    ],
)
def test_refused_outputs(tmp_path, name, cause):
    (tmp_path / "sub").mkdir()
    for existing in ("input.prm", "run.DAT", "old.prm"):
        (tmp_path / existing).touch()
    check_output(tmp_path / "old.prm", [tmp_path / "input.prm"])
    with pytest.raises(FileError, match=cause):
        check_output(tmp_path / name, [tmp_path / "input.prm"])


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "model.prm"
    write_text(path, "first")
    write_text(path, "old\r\n")

    def fill_the_disk():
        with replacing(path) as temporary:
            temporary.write_text("half")
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(FileError, match=r"model\.prm: cannot be written: No space"):
        fill_the_disk()
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old\r\n"


@pytest.mark.parametrize("end", ["\n", "\r"])
@pytest.mark.parametrize("word", ["Größe", "привет", "試験", "voilà", "Łódź"])
def test_a_stray_byte_spoils_no_other_letter(tmp_path, word, end):
    (tmp_path / "a.txt").write_bytes(word.encode() + b" 5\xb5V" + f"{end}„groß“".encode("cp1252"))
    assert read_text(tmp_path / "a.txt") == f"{word} 5µV\n„groß“"


@pytest.mark.parametrize("text", ["„groß“", "«\xa0été\xa0»", "CAFÉ… ÉTÉ", "JOSÉ’s café"])
def test_windows_1252_that_is_partly_valid_utf8(tmp_path, text):
    (tmp_path / "a.txt").write_bytes(text.encode("cp1252"))
    assert read_text(tmp_path / "a.txt") == text


@pytest.mark.parametrize("refusals", [2, 3])
def test_a_file_that_is_briefly_held_open_is_still_replaced(tmp_path, monkeypatch, refusals):
    replace, attempts = os.replace, []

    def held(*paths):
        attempts.append(paths)
        if len(attempts) <= refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(files, "_REPLACE_PAUSES", (0, 0))
    monkeypatch.setattr(os, "replace", held)
    if refusals == 2:
        write_text(tmp_path / "a.prm", "new")
    else:
        with pytest.raises(FileError, match="Access is denied"):
            write_text(tmp_path / "a.prm", "new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"] * (refusals == 2)


def test_a_folder_that_only_looks_writable_is_refused_at_once(tmp_path, monkeypatch):
    def denied(path):
        raise PermissionError(errno.EACCES, "Access is denied")

    check_output(tmp_path / "a.prm")
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(Path, "touch", denied)
    with pytest.raises(FileError, match="read-only"):
        check_output(tmp_path / "a.prm")
