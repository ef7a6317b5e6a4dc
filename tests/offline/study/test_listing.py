"""Lists of runs, as people save them."""

import pytest

from p300kit.bci2000_bridge.errors import FileError
from p300kit.offline.study.listing import read_listing
from p300kit.offline.study.runs import Run

CLEAN = (
    "person,condition,file,role\nZoë,rows,a/1.dat,train\nZoë,rows,é 2.dat,test\n007,big,3.dat,\n"
)
VARIANTS = {
    "clean": CLEAN.encode(),
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{
        name: text.encode()
        for name, text in {
            "crlf": CLEAN.replace("\n", "\r\n"),
            "cr": CLEAN.replace("\n", "\r"),
            "tabs": CLEAN.replace(",", "\t"),
            "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
            "title": "Our study, May\n\n" + CLEAN.replace("\n", "\n,,,\n\n# note\n"),
            "headings": CLEAN.replace("person,condition,file", "Subject,CONDITION,File_Name"),
            "padding": CLEAN.replace(",", " , ").replace("rows", '"rows"'),
            "backslashes": CLEAN.replace("a/1", ".\\a\\1"),
            "roles": CLEAN.replace("train", "Calibration").replace("test", "TEST"),
            "short line": CLEAN[:-2],
            "marked text": CLEAN.replace("007", "'007"),
            "decomposed": CLEAN.replace("ë", "e\u0308", 1).replace("é", "e\u0301"),
            "first column empty": "," + CLEAN.replace("\n", "\n,"),
        }.items()
    },
}


def listed(tmp_path, data):
    (tmp_path / "runs.csv").write_bytes(data)
    return read_listing(tmp_path / "runs.csv")


@pytest.mark.parametrize("name", VARIANTS)
def test_every_way_of_saving_gives_the_same_runs(tmp_path, name):
    (tmp_path / "é 2.dat").touch()
    runs = listed(tmp_path, VARIANTS[name])
    assert runs[1].path.samefile(tmp_path / "é 2.dat")
    assert runs == [
        Run("Zoë", "rows", tmp_path / "a" / "1.dat", "train"),
        Run("Zoë", "rows", runs[1].path, "test"),
        Run("007", "big", tmp_path / "3.dat"),
    ]


def test_wildcards_expand_and_unused_columns_are_named(tmp_path, caplog):
    for name in ("R10.dat", "R2.dat"):
        (tmp_path / name).touch()
    runs = listed(tmp_path, b"file,rolle,subject,person,condition\nR*.dat,test,x,Ann,rows")
    assert runs == [Run("Ann", "rows", tmp_path / name) for name in ("R2.dat", "R10.dat")]
    assert "'rolle' is not used" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: there are no headings"),
        ("Ann,rows,1.dat", "line 1: there are no headings"),
        ("\nperson,file\nAnn,1.dat", "line 2: there is no heading condition"),
        ("person,condition,file,File", "line 1: two columns give the file"),
        ("person,condition,file\n", "lists no runs"),
        (CLEAN + "\n,rows,4.dat", "line 6: has no person"),
        (CLEAN + "Bob,rows", "line 5: has no file"),
        (CLEAN + "Bob,rows,4.dat,tarin", "line 5: the role is 'tarin'"),
        (CLEAN + "Smith, Bob,rows,4.dat,test", "line 5: has more cells"),
        (CLEAN + '"Bob,rows,4.dat\nEve,rows,5.dat', "line 5: .* double quotes"),
        (CLEAN + "ZOË,rows,4.dat", "line 5: the person 'ZOË' is 'Zoë'"),
        (CLEAN + "Bob,rows,3.dat", "line 5: 3.dat is listed for '007'"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(FileError, match=rf"runs\.csv.*{message}"):
        listed(tmp_path, text.encode())
