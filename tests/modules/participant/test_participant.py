"""The simulated participant: what they see, and the effects in their EEG."""

import numpy as np
import pytest
from scipy.signal import welch
from speller_rig import QUICK, cell, layout

from p300kit.bci2000_bridge import EmbeddedHost, ParameterError, Parameters, State
from p300kit.bci2000_bridge.states import StateVector, lay_out
from p300kit.modules.participant.attention import Attention
from p300kit.modules.participant.head import Head, Traits
from p300kit.modules.participant.source import DECLARATION, SimulatedParticipant
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller import settings
from p300kit.modules.speller.application import Speller

RATE = 250
CHANNELS = ("Fp1", "Fz", "Pz", "PO7", "Oz")
FP1, FZ, PZ, PO7, OZ = range(5)
# A clear P300, read at its peak in Pz.
CLEAR = {**QUICK, "SimulatedNoise": 0.01, "SimulatedBlinks": 0, "SimulatedSeed": 1}
CLEAR.update(EpochLength="500ms", Classifier=[["Pz", "330ms", 1, 1]])
CLEAR.update(ISIMinDuration=7, ISIMaxDuration=7)


def head(amplitude=0, noise=0, latency=0.33, blinks=0, seed=1):
    return Head(CHANNELS, RATE, Traits(amplitude, noise, latency, blinks), seed)


def responses(simulated, count, strength=1):
    found = []
    for _ in range(count):
        simulated.evoke(strength)
        found.append(simulated.read(3 * RATE).copy())
    return np.array(found)


def test_the_background_is_one_over_f_with_alpha_at_the_back():
    signal = head(noise=10).read(300 * RATE)
    assert signal[FP1].std() == pytest.approx(10, rel=0.05)
    frequencies, power = welch(signal, RATE, nperseg=2 * RATE)
    band = (frequencies >= 2) & (frequencies <= 80)
    slope = np.polyfit(np.log(frequencies[band]), np.log(power[FP1, band]), 1)[0]
    assert slope == pytest.approx(-1, abs=0.1)
    peak = power[:, frequencies == 10][:, 0] / power[:, frequencies == 6][:, 0]
    assert peak[OZ] > 3
    assert peak[FP1] < 1


def test_blinks_are_frontal_and_come_at_their_rate():
    signal = head(blinks=10).read(1200 * RATE)
    assert np.sum(np.diff((signal[FP1] > 50).astype(int)) == 1) == pytest.approx(200, rel=0.2)
    assert np.abs(signal[OZ]).max() < 1


def test_a_response_has_a_parietal_p300_and_an_occipital_n200_with_jitter():
    epochs = responses(head(amplitude=8, latency=0.4), 200)
    peaks, mean = epochs[:, PZ].argmax(axis=1) / RATE, epochs.mean(axis=0)
    assert peaks.mean() == pytest.approx(0.4, abs=0.005)
    assert peaks.std() == pytest.approx(0.02, rel=0.2)
    assert mean.max(axis=1).argmax() == PZ
    assert epochs[:, PZ].max() == pytest.approx(8, rel=0.1)
    assert mean.min(axis=1).argmin() == PO7
    assert mean[PO7].argmin() / RATE == pytest.approx(0.2, abs=0.01)


def test_a_response_is_weaker_soon_after_the_last():
    def second_area(gap):
        simulated = head(amplitude=8)
        simulated.evoke(1)
        before = simulated.read(round(gap * RATE))[FZ].sum()
        simulated.evoke(1)
        return (before + simulated.read(2 * RATE)[FZ].sum()) / alone - 1

    alone = responses(head(amplitude=8), 1)[0, FZ].sum()
    areas = [second_area(gap) for gap in (0.125, 0.25, 0.5, 2)]
    assert areas == sorted(areas)
    assert areas[0] < 0.5
    assert areas[-1] == pytest.approx(1, abs=0.01)


def test_the_seed_and_not_the_block_size_decides_the_background():
    whole, pieces = head(noise=10).read(7000), head(noise=10)
    np.testing.assert_array_equal(np.hstack([pieces.read(7) for _ in range(1000)]), whole)
    assert not np.allclose(head(noise=10, seed=2).read(7000), whole)


def watching(declared, **changes):
    parameters = Parameters((settings.DECLARATION + DECLARATION).parameters)
    for name, value in {"InterpretMode": 1, **changes}.items():
        parameters.set(name, value)
    attention, states = Attention(parameters), StateVector(lay_out(declared))

    def watch(**values):
        for name, value in values.items():
            states[name] = value
        strength = attention.watch(states)
        for name in values:
            states[name] = 0
        assert attention.watch(states) == 0
        return strength

    return watch


def test_only_the_wanted_cell_and_its_neighbours_are_noticed():
    watch = watching(settings.DECLARATION.states, SimulatedText="H")
    strengths = np.array([watch(StimulusBegin=1, FlashCells1=1 << n) for n in range(32)])
    assert np.flatnonzero(strengths == 1).tolist() == [cell("H")]
    weak = np.flatnonzero((strengths > 0) & (strengths < 0.3))
    assert weak.tolist() == [cell(letter) for letter in "ABCGIMNO"]


def test_with_the_stock_speller_they_follow_codes_and_selections():
    stock = [State(name, 16) for name in ("StimulusCode", "StimulusBegin", "SelectedTarget")]
    watch = watching(stock, InterpretMode=2, TextToSpell="H9")
    for wanted in ([2, 8], [6, 11], []):
        assert [n for n in range(1, 13) if watch(StimulusBegin=1, StimulusCode=n) == 1] == wanted
        watch(SelectedTarget=1)


def test_they_mend_an_error_and_then_go_on():
    keys = layout([["A", "B", "C", "<BS>"]])
    watch = watching(settings.DECLARATION.states, SimulatedText="AB", TextResult="C", **keys)
    for wanted, selected in ((0, 0), (1, 2), (3, 3), (1, 1)):
        assert watch(StimulusBegin=1, FlashCells1=1 << wanted) == 1
        watch(SelectedTarget=selected + 1)
    assert watch(StimulusBegin=1, FlashCells1=15) == 0


@pytest.mark.parametrize("mode", [1, 2])
def test_they_spell_without_reading_labels_or_scores(mode):
    read = set()

    class Spied:
        def __init__(self, states):
            self._states = states

        def __contains__(self, name):
            return name in self._states

        def __getitem__(self, name):
            read.add(name)
            return self._states[name]

    class Participant(SimulatedParticipant):
        def process(self, signal, states):
            return super().process(signal, Spied(states))

    speller = Speller(outputs=[])
    host = EmbeddedHost(Participant(), P300Processing(), speller)
    host.configure({**CLEAR, "InterpretMode": mode, "SimulatedText": "OK", "TextToSpell": "OK"})
    host.run(max_blocks=450)
    assert speller.summary.text == "OK"
    assert not read & {"StimulusType", "StimulusTypeRes", "StimulusCodeRes"}


def test_a_text_that_they_could_not_type_is_refused():
    host = EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[]))
    with pytest.raises(ParameterError, match=r"^SimulatedText: no cell types '!'"):
        host.configure({"InterpretMode": 1, "SimulatedText": "HI!"})
