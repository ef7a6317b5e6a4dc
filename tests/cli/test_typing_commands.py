"""simulate and lexicon."""

import json

import pytest

from p300kit.cli.main import main
from p300kit.modules.language.word_counts import read_counts

TEXT = "the café is open\nphone me\n"


@pytest.fixture
def simulated(demo_files, tmp_path, capsys):
    def run(content, *options):
        (tmp_path / "text.txt").write_bytes(content)
        files = [
            demo_files / "model.prm",
            demo_files / "spelling.dat",
            "--text",
            tmp_path / "text.txt",
        ]
        return main(["simulate", *map(str, files), *options]), *capsys.readouterr()

    return run


def test_several_presets_are_ranked(simulated):
    presets = ["--preset", "row-column-6x6", "--preset", "fast-6x6"]
    status, out, _ = simulated(b"the door", *presets, "--json")
    facts = json.loads(out)
    rates = {name: own["correct_characters_per_minute"] for name, own in facts["presets"].items()}
    assert (status, facts["preset"]) == (0, "fast-6x6")
    assert facts["correct_characters_per_minute"] == rates["fast-6x6"] > rates["row-column-6x6"] > 0
    assert 0.8 < facts["accuracy"] <= 1
    out = simulated(b"the door", *presets)[1]
    assert out.index("fast-6x6") < out.index("row-column-6x6") < out.index("Simulated")


def test_a_text_gives_the_same_however_it_was_saved(simulated):
    clean = simulated(b"the door\nis open\n", "--preset", "fast-6x6", "--json")
    for content in (
        "THE\tDOOR \r\n\r\nis  open".encode("utf-16"),
        b"\xef\xbb\xbfthe door\ris open",
    ):
        assert simulated(content, "--preset", "fast-6x6", "--json") == clean


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (TEXT.encode(), ["--preset", "fast-6x6"], "text.txt"),
        (TEXT.encode(), ["--preset", "fast-6x6"], "'é'"),
        (b"\n \n", ["--preset", "fast-6x6"], "holds no text"),
        (b"hi", ["--preset", "fast6x6"], "did you mean fast-6x6"),
        (
            b"hi",
            ["--preset", "fast-6x6", "--set", "StopConfidenc=1"],
            "did you mean StopConfidence",
        ),
    ],
)
def test_bad_input_to_simulate_names_its_cause(simulated, content, options, cause):
    status, out, err = simulated(content, *options)
    assert (status, out) == (1, "")
    assert cause in err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_lexicon_adds_up_texts_and_counts(tmp_path, encoding):
    (tmp_path / "a b.txt").write_bytes("Café, café! Tea.".encode(encoding))
    (tmp_path / "more.csv").write_text("tea,4\n")
    output = str(tmp_path / "words.tsv")
    given = [str(tmp_path / "*.txt"), "--counts", str(tmp_path / "more.csv")]
    assert main(["lexicon", *given, "-o", output]) == 0
    assert read_counts(output) == {"café": 2, "tea": 5}


def test_lexicon_mixes_in_a_language_with_equal_weight(tmp_path):
    (tmp_path / "own.txt").write_text("zoltar " * 10)
    output = str(tmp_path / "words.tsv")
    assert main(["lexicon", str(tmp_path / "own.txt"), "--language", "es", "-o", output]) == 0
    counts = read_counts(output)
    assert counts["zoltar"] == 10
    assert sum(counts.values()) == pytest.approx(20)
    assert counts["que"] > counts["agua"] > 0


def test_lexicon_never_overwrites_its_input(tmp_path, capsys):
    (tmp_path / "own.txt").write_text("tea")
    assert main(["lexicon", str(tmp_path / "own.txt"), "-o", str(tmp_path / "own.txt")]) == 1
    assert "one of the inputs" in capsys.readouterr().err
    assert (tmp_path / "own.txt").read_text() == "tea"
