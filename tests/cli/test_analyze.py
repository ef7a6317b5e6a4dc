"""p300kit analyze."""

import csv
from pathlib import Path

import pytest
from spelling_runs import command, write_run

NAMES = ("=1+1", "$x^$", "電極", "Pz")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("runs") / "run.dat"
    return write_run(path, names=(*NAMES[:2], "%E9%9B%BB%E6%A5%B5", "Pz"))


def test_json_csv_and_figures_agree(run, tmp_path):
    outcome = command("analyze", run, "--json", "--out", tmp_path / "new" / "out")
    assert outcome.err == ""
    assert list(outcome.json) == ["fong", "pan", "frye", "chandravadia"]
    for name, analysis in outcome.json.items():
        assert analysis["found"]
        files = {Path(path).name: Path(path) for path in analysis["files"]}
        for table, records in analysis["tables"].items():
            with open(files.pop(f"{name}-{table}.csv"), encoding="utf-8-sig", newline="") as file:
                rows = list(csv.DictReader(file))
            assert (len(rows), list(rows[0])) == (len(records), list(records[0]))
            if table == "peaks":
                assert (rows[0]["channel"], records[0]["channel"]) == ("'=1+1", "=1+1")
                assert records[4]["channel"] == NAMES[2]
                assert float(rows[-2]["amplitude_uv"]) == records[-2]["amplitude_uv"]
        assert {path.read_bytes()[:4] for path in files.values()} == {b"\x89PNG"}


def test_tables_are_printed(run, tmp_path):
    outcome = command(
        *("analyze", run, "--only", "frye", "--channels", "Pz", "--peak", "Positive", 200, 450),
        *("--out", tmp_path, "--format", "svg"),
    )
    (row,) = [line.split() for line in outcome.out.splitlines() if line.startswith("Pz ")]
    assert row[:4] == ["Pz", "positive", "200", "450"]
    assert float(row[5]) == pytest.approx(320, abs=25)
    assert "Fong" not in outcome.out
    assert f"Wrote 3 tables and figures into {tmp_path}." in outcome.out
    assert (tmp_path / "frye-peaks.svg").is_file()


def test_each_option_reaches_its_analysis(run):
    facts = command(
        *("analyze", run, "--json", "--features", 7, "--montage", "3", "Pz", "--montage", "Pz"),
        *("--band", 2, 8, "--repeats", 3, "--pairs", "selection", "--reference", 1),
    ).json
    assert "The best K is 7," in facts["fong"]["finding"]
    assert [row["montage"] for row in facts["fong"]["tables"]["by-montage"]] == ["電極 Pz", "Pz"]
    assert "2 to 8 Hz" in facts["pan"]["finding"]
    assert [row["repeats"] for row in facts["pan"]["tables"]["repeats"]] == [3]
    assert "6 pairs, by selection" in facts["chandravadia"]["finding"]
    assert {row["channel"] for row in facts["frye"]["tables"]["peaks"]} == set(NAMES[1:])


def test_an_analysis_that_cannot_run_costs_no_other(tmp_path):
    outcome = command("analyze", write_run(tmp_path / "one.dat", "A"))
    assert outcome.status == 1
    assert "error: fong: " in outcome.err
    assert "one complete selection" in outcome.err
    assert "Peaks of the mean target response" in outcome.out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--peak up 100 200", "positive or negative"),
        ("--peak positive a 2", "two numbers"),
        ("--peak positive 300 nan", "must ascend"),
        ("--band 9 3", "must ascend"),
        ("--repeats 0", "1 or more"),
        ("--features -1", "1 or more"),
        ("--only frye --band 1 4", "--band is for pan"),
    ],
)
def test_bad_options_are_refused_before_a_run_is_read(options, words):
    command("analyze", "missing.dat", *options.split()).refused(words)


def test_bad_files_are_refused(run, tmp_path):
    command("analyze", "missing.dat", "--out", run).refused(run, "cannot be written")
    command("analyze", run, "--channels", "Cz").refused(run, "Cz")
    free = write_run(tmp_path / "free.dat", "AB", labels="none")
    command("analyze", free).refused(free, "no labels")
    disguised = tmp_path / "frye-peaks.csv"
    disguised.write_bytes(run.read_bytes())
    command("analyze", disguised, "--only", "frye", "--out", tmp_path).refused("one of the inputs")
    assert disguised.read_bytes() == run.read_bytes()
