"""The buttons, with a stand-in for the Operator. tests/real_bci2000 presses them in a real one."""

import shutil

import pytest
from spelling_runs import write_run

from p300kit.bci2000_bridge import Parameters, read_prm
from p300kit.bci2000_bridge.hosts.console import Console
from p300kit.bci2000_bridge.prm_syntax import format_parameter
from p300kit.cli import buttons, session_model
from p300kit.modules.processing.module import DECLARATION
from p300kit.offline.model import Model


class Operator(Console):
    """Answers the few commands that the buttons give."""

    def __init__(self, folder):
        storage = {"DataDirectory": folder, "SubjectName": "Ann", "SubjectSession": 1}
        lines = (f"Storage string {name}= %" for name in storage)
        self.held = Parameters([*DECLARATION.parameters, *lines])
        for name, value in storage.items():
            self.held.set(name, value)
        self.state, self.log, self.refused = "Suspended", [], None

    def ask(self, command):
        verb, kind, rest = command.split(" ", 2)
        if (verb, kind) == ("Set", "parameter"):
            [parameter] = Parameters([rest]).values()
            if parameter.name == self.refused:
                self.refused = None
                return "refused"
            self.held = self.held.overridden_by(Parameters([parameter]))
        elif verb == "List" and rest in self.held:
            return format_parameter(self.held[rest])
        elif verb == "Exists":
            return str(rest in self.held).lower()
        return self.state if command == "Get system state" else ""

    def report(self, text, is_warning):
        self.log.append(text)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Runs 1 to 3 and 5 are of no use: at another rate, free spelling, cut short, and empty."""
    folder = tmp_path_factory.mktemp("data") / "Ann001"
    folder.mkdir()
    paths = [folder / f"AnnS001R0{number}.dat" for number in range(1, 6)]
    copying = ["Application int InterpretMode= 2"]
    write_run(paths[0], rate=128, lines=copying)
    write_run(paths[1], seed=2, lines=["Application int InterpretMode= 1"])
    write_run(paths[3], rate=256, lines=copying)
    paths[2].write_bytes(paths[3].read_bytes()[:500])
    paths[4].touch()
    return folder


@pytest.fixture
def operator(runs, tmp_path, monkeypatch):
    monkeypatch.setattr(session_model, "write_calibration_report", lambda *_, **__: None)
    shutil.copytree(runs, tmp_path / runs.name)
    return Operator(tmp_path)


def test_calibrate_takes_the_runs_that_count_and_keeps_every_model(operator, tmp_path, caplog):
    (tmp_path / "Ann001/AnnS001_model1.prm").write_text("an earlier one")
    buttons.calibrate(operator, [])
    assert (tmp_path / "Ann001/AnnS001_model1.prm").read_text() == "an earlier one"
    model = read_prm(tmp_path / "Ann001/AnnS001_model2.prm")
    assert operator.held["Classifier"].values == model["Classifier"].values
    assert Model(operator.held).parameters.text("ModelSamplingRate") == "256Hz"
    left_out = [message for message in caplog.messages if message.startswith("Left out")]
    assert sorted(message.partition(".dat")[0][-3:] for message in left_out) == ["R01", "R03"]


def test_a_model_that_the_operator_takes_only_in_part_is_taken_back(operator):
    before, operator.refused = operator.held, "Classifier"
    buttons.calibrate(operator, [])
    assert operator.log[-1].endswith("refused No model was loaded.")
    assert operator.held == before


def test_a_run_begun_during_the_fit_is_left_alone(operator, monkeypatch):
    before = operator.held
    fit = session_model.fit
    monkeypatch.setattr(
        session_model, "fit", lambda session: setattr(operator, "state", "Running") or fit(session)
    )
    buttons.calibrate(operator, [])
    assert "A run is under way" in operator.log[-1]
    assert operator.held == before


def test_nothing_in_a_model_can_act_as_script(tmp_path):
    operator, sent = Operator(tmp_path), []
    operator.order = sent.append
    operator.load(Parameters(['Filtering string ModelMethod= a;Quit#"${x}&&|| // b; Quit']))
    assert not set(sent[0]) & set('$;"#&|')
    assert Parameters([sent[0].split(" ", 2)[2]]).text("ModelMethod") == 'a;Quit#"${x}&&||'
