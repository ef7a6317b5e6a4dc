"""Lists and texts as spreadsheets and editors save them. The sentences are model-written."""

import pytest
from spelling_runs import command

from p300kit.bci2000_bridge import FileError
from p300kit.modules.language.documents import read_document, read_lines
from p300kit.modules.language.word_counts import read_counts, write_counts
from p300kit.offline.study.listing import read_listing

COUNTS = {"tea": 25000, "bed": 1300, "lamp": 7}


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (tmp_path / "list.csv").write_bytes(content.encode(encoding))
        return tmp_path / "list.csv"

    return save


@pytest.mark.parametrize(
    "content",
    [
        *(f"tea\t25{mark}000\nbed\t1{mark}300\nlamp\t7" for mark in ".,'’ \xa0\u202f"),
        *(f"tea 25{mark}000\nbed 1{mark}300\nlamp 7" for mark in "., "),
        'word,count,note\ntea,25000,"hot,\nor 2"\nbed,1300,\nlamp,7,',
        "tea,25,000\nbed,1,300\nlamp,7",
        "tea;25.000,00\nbed;1.300,00\nlamp;7,00",
        "1,tea,25000\n2,bed,1300\n3,lamp,7",
        "1. tea 25000\n2. bed 1300\n3. lamp 7",
        "sep=:\nword:count\ntea:25000\nbed:1300\nlamp:7",
        "Ward 3\n\ntea\t25000\nbed\t1300\nlamp\t7",
        "Ward list 2024\n\ntea 25000\nbed 1300\nlamp 7",
        "Ward,3\nNote,Count,Word,Length\na; b,25000,tea,3\n,1300,bed,3\n,7,lamp,4\n,26307,Sum,",
        "Sana;Määrä;Osuus\ntea;25000;95%\nbed;1300;5%\nlamp;7;0%\n;26307;100%",
        "tea,25000\nbed,1300\nlamp,7\nGrand Total,26307",
        "Total,26307\ntea,25000\nbed,1300\nlamp,7",
        r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}tea\tab 25000\par bed\tab 1300\par lamp\tab 7\par}",
    ],
)
def test_the_same_counts_in_every_layout(saved, content):
    assert read_counts(saved(content)) == COUNTS


@pytest.mark.parametrize("form", ["{0}. {1}", "{0}){1}", "{0}\t{1}", "{0} {1}"])
def test_ranks_count_by_zipfs_law(saved, form):
    content = "\n".join(form.format(*entry) for entry in enumerate(COUNTS, 1))
    assert read_counts(saved(content)) == {"tea": 3, "bed": 1.5, "lamp": 1}


def test_what_only_looks_like_a_total_or_thousands_stays(saved, tmp_path):
    assert read_counts(saved("tea,9\nbed,5\ntotal,2")) == {"tea": 9, "bed": 5, "total": 2}
    assert read_counts(saved("tea\t1.234\nbed\t0.5")) == {"tea": 1.234, "bed": 0.5}
    counts = {"total": 3.375, "tea": 2.125, "bed": 1.25}
    write_counts(tmp_path / "own.tsv", counts)
    assert read_counts(tmp_path / "own.tsv") == counts


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("tea,40,3\nbed,9,3\nlamp,7,4", "several columns"),
        ("tea,1\nbed,2\nlamp,3", "ranks or counts"),
        ("tea\t1.200\nbed\t7.5", "line 1.*separators"),
        ("word,count\ntea,4\nbed,", "line 3"),
        ("tea,4\n<b>bed</b>,9", "line 2.*markup"),
        ("PK\3\4\0\0", "Excel"),
        ("<html><p>tea</p></html>", "HTML"),
    ],
)
def test_what_is_unclear_is_refused(saved, content, cause):
    with pytest.raises(FileError, match=cause):
        read_counts(saved(content))


@pytest.mark.parametrize(
    ("text", "encodings"),
    [
        ("Мне нужна вода и её книга.", "cp1251 koi8-r cp866"),
        pytest.param(
            "Proszę otworzyć okno, już późno.", "cp1250 iso8859-2 cp852", marks=pytest.mark.slow
        ),
        pytest.param("Děkuji, ještě čaj.", "cp1250", marks=pytest.mark.slow),
        pytest.param("Θέλω λίγο νερό.", "cp1253", marks=pytest.mark.slow),
        pytest.param("Teşekkür ederim, ışık açık.", "cp1254", marks=pytest.mark.slow),
        ("Die Tür ist schön groß.", "cp1252 cp850 mac-roman"),
        ("I don’t know “Zoë” – or Mrs Brontë.", "cp1252"),
    ],
)
def test_code_pages(saved, text, encodings):
    for encoding in encodings.split():
        assert read_document(saved(text, encoding)).text == text


def test_an_unknown_code_page_is_refused(saved):
    with pytest.raises(FileError, match="code page"):
        read_document(saved("窓を開けてください。 水が飲みたいです。", "cp932"))


def test_a_column_of_sentences_loses_only_the_spreadsheets_marks(saved):
    assert read_lines(saved('"yes, please",\nno,')) == ["yes, please", "no"]
    assert read_lines(saved("yes, please\nno")) == ["yes, please", "no"]


def test_a_studys_list_is_read_alike(saved):
    content = "sep=:\nperson:condition:file\nИван:вечер:a.dat\nTotal::1"
    [run] = read_listing(saved(content, "cp1251"))
    assert (run.person, run.condition) == ("Иван", "вечер")


def test_counts_given_as_running_text_get_a_warning(saved, tmp_path):
    assert "--counts" in command("lexicon", saved("tea,4\nbed,9"), "-o", tmp_path / "w.tsv").err
