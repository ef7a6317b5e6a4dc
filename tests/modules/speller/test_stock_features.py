"""What labs use of P3Speller and P3SignalProcessing beside spelling."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from speller_rig import QUICK, Responder, Rig, cells

from p300kit.bci2000_bridge import EmbeddedHost, ParameterError, Recording
from p300kit.bci2000_bridge.module import Host
from p300kit.modules import P300Processing, Speller
from p300kit.modules.outputs import state_keys
from p300kit.offline import Model
from p300kit.offline.evaluation.replay import Replay

COPYING = {"InterpretMode": 2, "TextToSpell": "WATER"}


@pytest.mark.parametrize(
    ("given", "cued", "text", "warns"),
    [("WA", "TER", "WATER", 0), ("WX", "TER", "WXTER", 1), ("GOOD DAY", "WATER", "WATER", 1)],
)
def test_copy_spelling_goes_on_from_text_result(tmp_path, caplog, given, cued, text, warns):
    rig = Rig(cells(cued), stops=False, PreRunDuration=8, TextResult=given, **COPYING)
    rig.run(tmp_path / "r.dat")
    assert [one.target for one in rig.speller.summary.decisions] == cells(cued)
    assert (rig.text, rig.host.parameters.text("TextResult")) == (text, given)
    assert caplog.text.count("not the beginning of TextToSpell") == warns
    model = Model(Recording(tmp_path / "r.dat").parameters)
    assert Replay(model, tmp_path / "r.dat").decisions()[-1].text == text


def test_what_free_spelling_typed_does_not_shorten_a_calibration(caplog):
    rig = Rig(cells("HI")).run()
    rig.source.wishes = cells("WATER")
    rig.host.configure(COPYING)
    assert (rig.run().text, "TextResult" in caplog.text) == ("WATER", False)


@pytest.fixture
def sent(monkeypatch):
    keys = []

    class Sender:
        is_open = False

        def __init__(self, *words):
            self.check = self.close = lambda: None

        def open(self):
            self.is_open = True

        def send(self, chords):
            keys.extend(key for (key,) in chords)

    monkeypatch.setattr(state_keys, "KeySender", Sender)
    return keys


def test_a_state_is_typed_at_the_start_and_when_it_changes(sent, caplog):
    Rig([10, 30, 1], KeystrokeStateName="SelectedTarget").run()
    assert "".join(sent) == "0B002"
    assert caplog.text.count("above 15") == 1


def test_an_expression_keeps_its_variables_from_block_to_block(sent, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    rule = "new:=SelectedTarget>last; last:=SelectedTarget; new*(first+SelectedTarget)"
    Rig(cells("CAB"), KeystrokeExpression=rule, KeystrokeExpressionOnStartRun="first:=64").run()
    assert sent == ["c", "a", "b"]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("KeystrokeStateName", "Nothing", "no running module declares"),
        ("KeystrokeExpression", "n+1", "neither a state nor"),
        ("KeystrokeExpression", "Running:=0", "only variables"),
        ("KeystrokeExpression", "Signal(2,1)", "gives no Signal"),
        ("KeystrokeExpressionOnStartRun", "n:=(", "not a valid"),
    ],
)
def test_keys_that_cannot_be_sent_are_refused(sent, name, value, words):
    with pytest.raises(ParameterError, match=f"^{name}: .*{words}"):
        Rig(**{name: value})


def test_the_connector_warns_where_no_host_has_one(caplog):
    Rig(ConnectorOutputAddress="localhost:20320")
    assert "ConnectorOutputAddress is not supported outside BCI2000" in caplog.text


class Viewed(P300Processing):
    def show(self, view, values):
        self.view, self.values = view, values.copy()

    def preflight(self, setup):
        return super().preflight(replace(setup, host=Host(show=self.show)))

    def initialize(self, setup):
        super().initialize(replace(setup, host=Host(show=self.show)))


def test_the_live_view_holds_each_codes_mean_epoch(tmp_path, caplog):
    processing = Viewed()
    with EmbeddedHost(Responder([7]), processing, Speller(outputs=[])) as host:
        host.configure({**QUICK, "SpatialFilterType": 3, "TargetERPChannel": 2})
        host.run(tmp_path / "r.dat")
        assert not caplog.text
        host.configure({"TargetERPChannel": "Cz"})
        assert "'Cz' is none of the spatial filter's outputs" in caplog.text
    recording = Recording(tmp_path / "r.dat")
    signal, codes = recording.signal(), recording.state("StimulusCode").astype(int)
    channel = signal[1] - signal.mean(axis=0)
    for code, shown in enumerate(processing.values, 1):
        onsets = np.flatnonzero(np.diff((codes == code) * 1) > 0) + 1
        mean = np.mean([channel[onset : onset + 32] for onset in onsets], axis=0)
        np.testing.assert_allclose(shown, mean - mean.mean(), atol=1e-6)
    assert (processing.view.title, len(processing.values)) == ("ERP for channel 2", 12)
