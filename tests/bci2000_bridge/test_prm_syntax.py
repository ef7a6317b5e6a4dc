"""One parameter line. The expected values follow BCI2000's Param and EncodedString."""

import pytest

from p300kit.bci2000_bridge import Parameter, ParameterError
from p300kit.bci2000_bridge.prm_syntax import format_parameter, parse_parameter, unescape


def test_every_field_of_a_scalar():
    line = "Source:Signal%20Properties int /ADC/SampleBlockSize= 8 32 1 % // samples // a block"
    assert parse_parameter(line) == Parameter(
        "SampleBlockSize",
        "int",
        ("8",),
        section="Source:Signal Properties",
        default="32",
        low="1",
        comment="samples // a block",
        path="/ADC/",
    )


@pytest.mark.parametrize(
    ("text", "shape", "values"),
    [
        ("int X=", (), ("",)),
        ("int X= // empty", (), ("",)),
        ("int X = 5", (), ("5",)),
        ("int X=5//", (), ("5//",)),
        ("string X= % % % %", (), ("",)),
        ("string X= http://a/b // address", (), ("http://a/b",)),
        ("string X= //server/share // folder", (), ("//server/share",)),
        ("string X= //server/share", (), ("//server/share",)),
        ("string X= // // slashes", (), ("//",)),
        ("list X= 0 // none", (0,), ()),
        ("intlist X= 1 2", (1,), ("2",)),
        ("intlist X= 3 5 6 7 1 1 128", (3,), ("5", "6", "7")),
        ("list X= 2 // a % % % // slashes", (2,), ("//", "a")),
        ("list X= 1 auto 4 0 0 0 0", (1,), ("auto",)),
        ("list X= Fz Cz", (2,), ("Fz", "Cz")),
        ("list X= <BS> (a)", (2,), ("<BS>", "(a)")),
        ("floatlist X= 0.1 0.2 % % % // gains", (2,), ("0.1", "0.2")),
        ("matrix X= 2 3 a b c d e f % % %", (2, 3), tuple("abcdef")),
        ("matrix X= 0 4", (0, 4), ()),
        ("matrix X= 1 3 { } ]", (1, 3), ("{", "}", "]")),
    ],
)
def test_shapes_and_values(text, shape, values):
    parameter = parse_parameter("Section " + text)
    assert (parameter.shape, parameter.values) == (shape, values)


@pytest.mark.parametrize("labels", ["{ r } { a%20b c }", "{r} {a%20b c}", "[ r ][a%20b c]"])
def test_labels(labels):
    parameter = parse_parameter(f"S matrix X= {labels} 1 2")
    assert parameter.labels == (("r",), ("a b", "c"))
    assert parameter.rows() == [("1", "2")]


@pytest.mark.parametrize(
    "text",
    [
        "{ matrix 1 { p q } a { list 2 b c } } d",
        "{matrix 1 {p q} a {list 2 b c}} d",
        "[ matrix 1 [ p q ] a [ list 2 b c ] ] d",
        "{ matrix 1 { p q } a { list 2 b c } 0 % % } d",
    ],
)
def test_nested_matrices(text):
    inner, last = parse_parameter(f"S matrix X= 2 1 {text} // menus").values
    assert (inner.shape, inner.labels[1], inner.values[0], last) == ((1, 2), ("p", "q"), "a", "d")
    assert inner.values[1].values == ("b", "c")


def test_a_nested_matrix_may_leave_out_its_last_entries():
    assert parse_parameter("S list X= 1 { list 3 a }").values[0].values == ("a", "", "")


@pytest.mark.parametrize(
    ("token", "text"),
    [
        *[(empty, "") for empty in ("%", "%0", "%00")],
        ("a%20b", "a b"),
        ("100%%", "100%"),
        ("%%41", "%41"),
        ("%9x", "\tx"),
        ("%E0%B8%81", "\u0e01"),
        ("%e4%80", "ä€"),
        ("ö%E4", "öä"),
    ],
)
def test_percent_escapes(token, text):
    assert unescape(token) == text


def test_written_line():
    inner = Parameter("", "list", ("x",), (1,), ((),))
    values = ("", "{ä%", "//", inner)
    parameter = Parameter(
        "M", "matrix", values, (2, 2), ((), ("a b", "}")), "A:B C", comment="a\nb"
    )
    assert format_parameter(parameter) == (
        "A:B%20C matrix M= 2 { a%20b %7D } % %7B%C3%A4%25 /%2F { list 1 x } % % % // a b"
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("X= 5", "not a parameter line"),
        ("S int X\0Y= 5", "not a parameter line"),
        ("S int %= 5", "needs a name"),
        ("S list X= 3 a b // c", "X: announces 3 values but has 2"),
        ("S matrix X= 2 2 a b c", "X: announces 2 x 2 values but has 3.*rows and columns"),
        ("S matrix X= 1 1 a b c d e", "4 more follow"),
        ("S matrix X= a b", "expected a count"),
        ("S matrix X= 1 { a b", "closing '}'"),
        ("S list X= 1 { list 1 a", "closing '}'"),
        ("S list X= 1 { list 1 a b c d e }", "more values than it announces"),
        ("S floatlist X= 0.1 0.1 1 0 %", "lacks its count"),
        ("S float X= 800 ms 500ms 0 %", "space before the unit 'ms'"),
    ],
)
def test_refusals_name_the_cause(line, cause):
    with pytest.raises(ParameterError, match=cause):
        parse_parameter(line)
