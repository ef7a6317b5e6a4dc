"""Parameter files: real ones, and ours as people save them."""

import pytest
from BCI2000Tools.FileReader import ParseParam

from p300kit.bci2000_bridge import FileError, Parameters, read_prm, write_prm
from p300kit.bci2000_bridge.units import parse_number

CLEAN = """\
Source int SamplingRate= 256Hz 256 1 % // rate
Source floatlist SourceChGain= 2 0.5 0.25 1 % % // in µV
Source list ChannelNames= 2 Fz Cz
Speller string TextToSpell= Größe€
Filtering matrix Classifier= 1 { channel weight } 1 -0.5
"""
SAVED = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "utf-16-be-mark": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "joined-encodings": b"// \xe9\n" + CLEAN.encode(),
    **{
        name: CLEAN.replace(old, new).encode()
        for name, old, new in [
            ("crlf", "\n", "\r\n"),
            ("cr", "\n", "\r"),
            ("cr-crlf", "\n", "\r\r\n"),
            ("tabs", " ", "\t"),
            ("aligned", " ", "   "),
            ("pasted-spaces", " ", "\xa0"),
            ("blank-lines", "\n", " \n\n\t\n  "),
            ("comment-lines", "\n", "\n// a\n# b\n"),
            ("inner-mark", "\n", "\n\ufeff"),
            ("letter-case", "floatlist SourceChGain", "FloatList SOURCECHGAIN"),
            ("decimal-commas", ".", ","),
            ("no-count", "2 Fz", "Fz"),
            ("no-last-line-end", "-0.5\n", "-0.5"),
            ("ctrl-z", "-0.5\n", "-0.5\n\x1a"),
        ]
    },
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(tmp_path, form):
    path = tmp_path / "mes données 試験.prm"
    path.write_bytes(SAVED[form])
    parameters = read_prm(path)
    assert len(parameters) == 5
    assert parameters.sampling_rate == 256
    assert parameters.numbers("SourceChGain") == [0.5, 0.25]
    assert parameters.texts("ChannelNames") == ["Fz", "Cz"]
    assert parameters.text("TextToSpell") == "Größe€"
    assert parameters.numbers("Classifier") == [1, -0.5]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("values", ["1 2 3", "1 2 3 4", "1 2 3 4 5 6 7 8", "10 11 12", "2 4 6 8"])
def test_fault_5_a_list_without_its_count_is_refused_with_the_remedy(tmp_path, values, newline):
    path = tmp_path / "edited.prm"
    path.write_bytes(f"S int A= 1{newline * 2}S list TransmitChList= {values}".encode())
    with pytest.raises(
        FileError, match=r"edited\.prm, line 3: TransmitChList: .*count comes first"
    ):
        read_prm(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "holds no parameters"),
        (b"S int A= 1\n\0\0\1", "binary data"),
        (b"\xff\xfeS\0 ", "not valid utf-16"),
        (b"[Settings]\n", "line 1: .*not a parameter line"),
    ],
)
def test_other_files_are_refused(tmp_path, content, cause):
    path = tmp_path / "other.prm"
    path.write_bytes(content)
    with pytest.raises(FileError, match=rf"other\.prm.*{cause}"):
        read_prm(path)


def test_later_lines_and_files_override_earlier_ones(tmp_path):
    first, second = tmp_path / "1.prm", tmp_path / "2.prm"
    first.write_text("S int A= 1\nS int B= 1\nS int A= 2\n")
    second.write_text("S int /b= 3\n")
    assert [p.values for p in read_prm(first, second).values()] == [("2",), ("3",)]
    assert read_prm(second, first).integer("B") == 1


def test_written_bytes(tmp_path):
    write_prm(tmp_path / "a.prm", Parameters(["S string A= ä", "S intlist B= 1 7 1 0 9 // b"]))
    assert (tmp_path / "a.prm").read_bytes() == (
        b"S string A= %C3%A4 % % % //\r\nS intlist B= 1 7 1 0 9 // b\r\n"
    )


def test_every_real_file_agrees_with_bci2000tools_and_survives_writing(data, tmp_path):
    paths = sorted(data.rglob("*.prm"))
    assert len(paths) >= 17
    for path in paths:
        parameters = read_prm(path)
        lines = {line.split()[2]: line for line in path.read_text("latin-1").split("\n") if line}
        assert len(parameters) == len(lines), path
        for name, line in lines.items():
            # BCI2000Tools knows neither nested matrices nor labels without spaced braces.
            if not any(syntax in line for syntax in ("{ matrix", "{Display", "[input")):
                assert_agrees(parameters[name[:-1].split("/")[-1]], line)
        write_prm(tmp_path / "copy.prm", parameters)
        assert read_prm(tmp_path / "copy.prm") == parameters, path


def assert_agrees(parameter, line):
    theirs = ParseParam(line)
    if len(parameter.shape) == 2:
        assert [list(row) for row in parameter.rows()] == theirs["val"], line
        for ours, labels in zip(parameter.labels, theirs["dimlabels"]):
            assert (list(ours) or [str(n + 1) for n in range(len(labels))]) == labels, line
    elif parameter.shape:
        assert parameter.shape == (theirs["len"],), line
        assert theirs["valstr"].endswith(" ".join(filter(None, parameter.values))), line
    else:
        assert parameter.values == (theirs["valstr"],), line


def test_real_files_that_bci2000tools_cannot_read(data):
    thai = read_prm(data / "prm/thai-checkerboard.prm")["TargetDefinitions"]
    assert (thai.shape, thai.labels[1]) == ((72, 2), ("Display", "Enter"))
    assert thai.rows()[1] == ("\N{THAI CHARACTER KHO KHAI}",) * 2
    laplacian = read_prm(data / "prm/LargeLaplacian.prm")
    assert laplacian["SpatialFilter"].shape == (308, 3)
    assert laplacian["SpatialFilter"].labels[1] == ("input", "output", "weight")
    assert parse_number(laplacian["SpatialFilter"].values[5]) == pytest.approx(-0.2)
    menus = read_prm(data / "prm/P3Speller_Menus.prm")["TargetDefinitions"]
    assert (menus.shape, menus.values[0].shape) == ((2, 1), (36, 5))
    assert menus.values[0].rows()[26] == ("BS", "<BS>", "0.5", "", "")
