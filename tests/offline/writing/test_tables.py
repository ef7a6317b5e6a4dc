"""CSV files whose text stays text in a spreadsheet."""

import csv

import numpy as np
import pytest

from p300kit.bci2000_bridge.errors import FileError
from p300kit.offline.writing.tables import write_csv


def stored(tmp_path, value):
    """The value as a heading and as a cell. What was not quoted comes back as a float."""
    write_csv(tmp_path / "t.csv", [str(value)], [[value]])
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        return [row[0] for row in csv.reader(file, quoting=csv.QUOTE_NONNUMERIC)]


@pytest.mark.parametrize(
    "text",
    [
        *("=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\t=A1", "\r=A1", "＝A1", "#N/A", "'quoted"),
        *("007", "1E5", ".5", "(3)", "$4", "50%", "1/2", "2024-01-02", "12:30", "MAR1", "Sept 2"),
        *("TRUE", "false"),
    ],
)
def test_text_that_a_spreadsheet_would_change_is_marked(tmp_path, text):
    assert stored(tmp_path, text) == ["'" + text] * 2


@pytest.mark.parametrize("text", ["P3", "MARY", "true story", "a=b", 'a,"b";\nc', "Jürgen ไทย", ""])
def test_other_text_is_unchanged(tmp_path, text):
    assert stored(tmp_path, text) == [text] * 2


@pytest.mark.parametrize("number", [-3, 0.1 + 0.2, -1e-300, np.int8(-7), np.float32(0.5), np.True_])
def test_numbers_stay_numbers(tmp_path, number):
    assert stored(tmp_path, number)[1] == number


def test_gaps_are_empty_and_what_is_not_text_is_replaced(tmp_path):
    write_csv(tmp_path / "t.csv", "abc", [[None, np.nan, "x\0\udcff"]])
    assert (tmp_path / "t.csv").read_bytes() == b'\xef\xbb\xbf"a","b","c"\r\n"","","x??"\r\n'


def test_a_failure_keeps_the_old_file(tmp_path):
    def rows():
        yield [1]
        raise KeyboardInterrupt

    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_csv(tmp_path / "t.csv", ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    with pytest.raises(FileError, match="cannot be written"):
        write_csv(tmp_path / "missing" / "t.csv", ["a"], [])
