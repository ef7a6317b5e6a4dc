"""Expressions. The expected values follow BCI2000's grammar."""

import numpy as np
import pytest

from p300kit.bci2000_bridge import Expression, ExpressionError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1+2*3", 7),
        ("(1+2)*3;", 9),
        ("8-3-2", 3),
        ("8/4/2", 1),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("2^-1*4", 2),
        ("!0+1", 2),
        ("1||0&&0", 0),
        ("3>2>1", 0),
        ("1+1==2&&3~=4", 1),
        ("(2>=2)+(2<=1)+(1!=2)", 2),
        ("0?1:2", 2),
        ("1?2:0?3:4", 3),
        ("true+true+false", 2),
        ("mod(-7,3)", -1),
        ("min(1,2)+max(1,2)*abs(-2)", 5),
        ("bit(5,2)+bits(0x2C,2,3)", 4),
        ("atan2(1,1)*4/pi+log(e)", 2),
        ("1/0", np.inf),
    ],
)
def test_values(text, value):
    assert Expression(text).evaluate() == pytest.approx(value)


def test_states_are_listed_once_and_evaluated_by_sample():
    expression = Expression("""Begin>0 && State(Code)!=2 && state("Code")+State('Begin')""")
    assert expression.names == ("Begin", "Code")
    values = {"Begin": np.array([0, 1, 1]), "Code": np.array([1, 2, 3])}
    assert expression.evaluate(values).tolist() == [0, 0, 1]


def test_unsigned_states_do_not_wrap():
    assert Expression("a-b").evaluate({"a": np.uint8(1), "b": np.uint8(2)}) == -1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too early"),
        ("(1", r"'\)' is missing"),
        ("a=1", "unexpected '=1'"),
        ("1 2", "unexpected '2'"),
        ("min(1)", "takes 2"),
        ("Signal(1,1)", "only states"),
        ("State(1)", "name of a state"),
        ("Unknown+1", "Unknown is not a known name"),
        ("exit(0)", "no function 'exit'"),
        ("a.real", "unexpected"),
        ("1 if 1 else 2", "unexpected 'if'"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ExpressionError, match=cause):
        Expression(text).evaluate()


def test_python_is_never_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ExpressionError):
        Expression("open('made','w')").evaluate()
    assert not list(tmp_path.iterdir())
