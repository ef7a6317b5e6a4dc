"""Outputs never destroy anything, and the system's refusals become messages."""

import errno

import pytest

from p300kit.bci2000_bridge import FileError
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
