"""One rule for every output: only our own file of the same kind is replaced."""

import io
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from spelling_runs import command, write_run

from p300kit.cli import kinds

NOTES = b"Source floatlist SourceChGain= 0.1 0.1 // my notes\n"
LINES = {
    "m.prm": "calibrate r.dat --no-report -o m.prm",
    "n.html": "calibrate r.dat -o n.prm",
    "e.html": "evaluate model.prm r.dat --report e.html",
    "e.h5": "export r.dat -o e.h5",
    "s.csv": "replay model.prm r.dat --scores s.csv",
    "w.tsv": "lexicon text.txt -o w.tsv",
    "v.txt": "lexicon text.txt --personal -o v.txt",
    "p.prm": "preset it -o p.prm",
    "p.png": "patterns row-column-6x6 --sequences 1 --plot p.png",
    "out/frye-peaks.csv": "analyze r.dat --only frye -o out",
    "out/results.csv": "study runs.csv --classifier swlda --channels all --jobs 1 -o out",
}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    write_run(folder / "r.dat")
    assert command("calibrate", folder / "r.dat", "-o", folder / "model.prm").status == 0
    return folder


@pytest.fixture(autouse=True)
def _in_a_lab(fitted, tmp_path, monkeypatch, undrawn):
    monkeypatch.chdir(tmp_path)
    for name in ("r.dat", "model.prm", "model.html"):
        Path(name).write_bytes((fitted / name).read_bytes())
    Path("text.txt").write_text("Tea, please.")
    Path("runs.csv").write_text("person,condition,file\nAnn,a,r.dat\n")
    Path("out").mkdir()


@pytest.mark.parametrize("name", LINES)
def test_another_file_is_kept_and_an_empty_or_our_own_one_is_replaced(name):
    path, words = Path(name), LINES[name].split()
    for content in (NOTES, Path("model.html" if name == "m.prm" else "model.prm").read_bytes()):
        path.write_bytes(content)
        before = set(Path().rglob("*"))
        command(*words).refused(path.name, "--force")
        assert (path.read_bytes(), set(Path().rglob("*"))) == (content, before)
    path.write_bytes(Path("r.dat").read_bytes())
    assert command(*words, "--force").status == 1
    assert path.read_bytes() == Path("r.dat").read_bytes()
    path.write_bytes(b"")
    assert [command(*words).status, command(*words).status] == [0, 0]
    assert path.stat().st_size


@pytest.mark.parametrize("name", ["m.prm", "s.csv", "w.tsv", "p.prm", "out/results.csv"])
def test_force_replaces_another_file(name):
    Path(name).write_bytes(NOTES)
    assert command(*LINES[name].split(), "--force").status == 0
    assert NOTES not in Path(name).read_bytes()
    assert not list(Path().rglob("*.old"))


def test_force_spares_inputs():
    replay = "replay", "model.prm", "r.dat", "--force", "--scores"
    command(*replay, "model.prm").refused("one of the inputs")
    command(*replay, "text.txt", "--set", "LexiconFile=text.txt").refused("one of the inputs")


def test_a_forced_study_that_fails_leaves_the_files():
    Path("out/results.csv").write_bytes(NOTES)
    command("study", "text.txt", "-o", "out", "--force").refused("no headings")
    assert [path.read_bytes() for path in Path("out").iterdir()] == [NOTES]


def test_older_reports_are_named():
    for name in ("model-r.html", "model-2.html"):
        Path(name).write_bytes(Path("model.html").read_bytes())
    Path("model-2.prm").touch()
    err = command("calibrate", "r.dat", "--no-report", "-o", "model.prm").err
    assert "model.html is an older report" in err
    assert "model-r.html is an older report" in err
    assert "model-2" not in err


@pytest.mark.slow
def test_every_file_of_the_analyses_is_known():
    assert command("analyze", "r.dat", "-o", "out", "--format", "svg").status == 0
    files = kinds.analysis_files(["fong", "pan", "frye", "chandravadia"], "svg")
    assert {path.name for path in Path("out").iterdir()} == set(files)
    assert [name for name in files if not files[name].recognises(Path("out", name))] == []


@pytest.mark.parametrize("kind", ["png", "svg", "pdf", "jpg"])
def test_a_labs_own_matplotlib_figure_is_not_ours(kind):
    path, own = Path(f"p.{kind}"), io.BytesIO()
    words = "patterns", "row-column-6x6", "--sequences", 1, "--plot", path
    Figure(figsize=(10, 3)).savefig(own, format=kind)
    path.write_bytes(own.getvalue())
    command(*words).refused("--force")
    assert command(*words, "--force").status == 0
    assert kinds.PATTERN.recognises(path)
