import pytest

from p300kit.bci2000_bridge import FileError
from p300kit.modules.language.word_counts import read_counts, write_counts

COUNTS = {"café": 1200, "don't": 7.5, "water": 3}
CLEAN = "café\t1200\ndon't\t7.5\nwater\t3\n"


def test_a_lexicon_round_trips(tmp_path):
    write_counts(tmp_path / "words.tsv", COUNTS)
    assert read_counts(tmp_path / "words.tsv") == COUNTS


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\n\n  \n")),
        *(CLEAN.replace("\t", gap).encode() for gap in (" ", ",", ";", " \t ")),
        CLEAN.upper().encode(),
        "word;count\ncafé;1200;\ndon't;7,5;\nwater;3;\n;;\n".encode(),
        '"word","count"\n"café","1,200"\n"don\'t",7.5\n"water",3\n'.encode(),
        "   1200 café\n7.5 don\u2019t\nwater\nwater\nwater\n".encode(),
    ],
)
def test_counts_as_people_save_them(tmp_path, content):
    (tmp_path / "words.csv").write_bytes(content)
    assert read_counts(tmp_path / "words.csv") == COUNTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("water\t3\nsome running text.\n", "line 2.*not a word and its count"),
        ("water\t3\ntea\t-4\n", "line 2"),
        ("water\t1.2.3\n", "line 1.*no count"),
        ("water\t1e999\n", "line 1.*no count"),
        ("\n# nothing\n", "no word counts"),
        ("# p300kit lexicon, format 2\nwater\t3\n", "format '2'.*Upgrade"),
    ],
)
def test_other_files_are_refused_with_line_and_cause(tmp_path, content, cause):
    (tmp_path / "words.tsv").write_text(content)
    with pytest.raises(FileError, match=f"words.tsv.*{cause}"):
        read_counts(tmp_path / "words.tsv")
