"""A paper's study, against values computed from the recordings and tables directly."""

import csv
import runpy
import shutil

import numpy as np
import pytest
from conftest import REPOSITORY
from needs import with_workers
from scipy import stats
from slow_cases import slow_except
from spelling_runs import NAMES, command, write_run

from p300kit.offline.analyses.significance import friedman_probabilities
from p300kit.offline.papers import catalogue, repeat_paper
from p300kit.offline.study import running

PEOPLE = ["Ann", "Bob", "Cy", "Di", "Ed", "<b>=Flo"]
SIZES = {"low": 7.0, "high": 21.0}


@pytest.fixture(autouse=True)
def _undrawn(monkeypatch, request, undrawn):
    monkeypatch.setattr("p300kit.offline.papers.findings.save", lambda *given: None)


@pytest.fixture(scope="module")
def listing(tmp_path_factory):
    """Six people, whose response at 320 ms is three times as large in one condition."""
    folder, lines = tmp_path_factory.mktemp("papers"), ["person,condition,file"]
    for seed, (person, condition) in enumerate((p, c) for p in PEOPLE for c in SIZES):
        write_run(folder / f"{seed}.dat", "WATER", seed, amplitude=np.full(8, SIZES[condition]))
        lines.append(f"{person},{condition},{seed}.dat")
    (folder / "list.csv").write_text("\n".join(lines))
    return folder / "list.csv"


def test_fryes_peaks_are_the_planted_ones_and_their_test_is_scipys(listing, tmp_path, monkeypatch):
    findings = repeat_paper(listing, tmp_path, "frye", jobs=1)
    rows = [r for r in findings.sections["peaks"].table.records() if r["person"] in PEOPLE]
    sizes = [row for row in rows if row["measure"] == "Pz positive amplitude (µV)"]
    low, high = (np.array([row[name] for row in sizes]) for name in SIZES)
    # The viewing filter and the neighbouring targets' responses take a part of each.
    assert (low.mean(), high.mean()) == pytest.approx((7, 21), rel=0.3)
    times = [row["high"] for row in rows if row["measure"] == "Pz positive latency (ms)"]
    assert np.mean(times) == pytest.approx(320, abs=15)
    tests = {row["measure"]: row for row in findings.sections["peak-tests"].table.records()}
    assert tests["Pz positive amplitude (µV)"]["p"] == pytest.approx(stats.ttest_rel(low, high)[1])
    assert findings.sections["peak-tests"].found
    page = findings.page.read_text("utf-8")
    assert ("&lt;b&gt;=Flo" in page, "<b>=Flo" in page) == (True, False)

    monkeypatch.setattr(running, "measure", lambda task: pytest.fail("measured again"))
    assert repeat_paper(listing, tmp_path, "frye", jobs=1).as_dict() == findings.as_dict()


def test_chandravadias_table_is_what_evaluate_decodes(listing, tmp_path):
    rows = ["person,condition,file,role"]
    for number, person in enumerate(PEOPLE[:2]):
        for role, seed in (("train", 2 * number + 1), ("test", 2 * number + 5)):
            rows.append(f"{person},high,{listing.with_name(f'{seed}.dat')},{role}")
    (tmp_path / "list.csv").write_text("\n".join(rows), "utf-8")
    given = (tmp_path / "list.csv", "-o", tmp_path / "out", "--jobs", 1, "--json")
    found = command("study", *given, "--paper", "chandravadia").json
    model = tmp_path / "m.prm"
    recipe = ("--recipe", "chandravadia", "--no-report")
    command("calibrate", listing.with_name("1.dat"), "-o", model, *recipe)
    alone = command(
        "evaluate", model, listing.with_name("5.dat"), "--decoder", "particle-filter", "--json"
    ).json["dynamic"]
    with open(tmp_path / "out/chandravadia/online.csv", encoding="utf-8-sig") as file:
        ann = {r["measure"]: float(r["high"]) for r in csv.DictReader(file) if r["person"] == "Ann"}
    assert ann["selections a minute"] == pytest.approx(alone["selections_per_minute"])
    assert ann["bits a minute"] == pytest.approx(alone["information_transfer_rate"])
    assert "one condition" in found["left_out"]["online-tests"]
    assert "6 people" in found["left_out"]["latency-tests"]


@pytest.mark.parametrize("paper", slow_except(list(catalogue.PAPERS), "pan"))
def test_each_paper_finds_the_difference_and_gives_a_reason_for_what_it_lacks(
    listing, tmp_path, paper
):
    findings = repeat_paper(listing, tmp_path, paper, jobs=1)
    assert any(section.found for section in findings.sections.values())
    assert set(findings.left_out) == ({"online", "online-tests"} if "chan" in paper else set())
    for section in findings.sections.values():
        assert section.table or section.figures
        assert all(draw().axes for draw in section.figures)


@pytest.mark.slow
@with_workers
def test_workers_give_the_same_and_a_lost_summary_is_made_again(listing, tmp_path):
    alone = repeat_paper(listing, tmp_path / "a", "frye", jobs=1).as_dict()["sections"]
    shutil.rmtree(tmp_path / "a" / "summaries")
    assert repeat_paper(listing, tmp_path / "a", "frye", jobs=2).as_dict()["sections"] == alone


def test_electrodes_that_are_missing_are_the_reason(tmp_path):
    for seed, name in enumerate(("ann", "bob")):
        write_run(tmp_path / f"{name}.dat", "ABC", seed, [f"E{n}" for n in range(len(NAMES))])
    findings = repeat_paper(tmp_path, tmp_path / "out", "frye", jobs=1)
    assert "none of the electrodes Cz, Pz" in findings.left_out["responses"]
    assert "speed" in findings.sections


def test_friedmans_test_is_scipys_also_with_ties():
    values = np.random.RandomState(0).randint(0, 4, (9, 3, 5)).astype(float)
    expected = [stats.friedmanchisquare(*values[:, :, column].T)[1] for column in range(5)]
    np.testing.assert_allclose(friedman_probabilities(values), expected)


@pytest.mark.slow
def test_the_example_records_a_study_and_finds_what_it_planted(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(REPOSITORY / "examples" / "papers.py"))["main"](["frye", "--jobs", "1"])
    printed = capsys.readouterr().out
    assert (printed.count("A difference is found"), "left out" in printed) == (2, False)
