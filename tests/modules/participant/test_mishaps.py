"""Looking away, a delay and a bad electrode, as the recording shows them."""

import numpy as np
import pytest
from speller_rig import QUICK

from p300kit.bci2000_bridge import EmbeddedHost, ParameterError, Recording
from p300kit.modules import P300Processing, SimulatedParticipant, Speller

RATE, PZ = 256, 3
# One cell's flashes come seconds apart, so that each response stands alone.
QUIET = {**QUICK, "InterpretMode": 2, "TextToSpell": "AAAA", "SimulatedSeed": 1}
QUIET.update(SimulatedNoise=0.001, SimulatedBlinks=0, ISIMinDuration=3, ISIMaxDuration=3)


@pytest.fixture
def record(tmp_path):
    def run(**settings):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.dat"
        with EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[])) as host:
            host.configure({**QUIET, **settings})
            host.run(path, max_blocks=6 * RATE // 8)
        return Recording(path)

    return run


def test_no_flash_is_answered_while_they_look_away(record):
    run = record(SimulatedAwayTimes="0s 3s")
    assert np.array_equal(run.state("SimulatedAway"), np.arange(run.samples) < 3 * RATE)
    assert np.abs(run.signal()[:, : 3 * RATE]).max() < 0.01
    assert run.signal()[PZ, 3 * RATE :].max() > 5


def test_a_delay_shifts_the_responses_from_its_time_on(record):
    usual = record().signal()[PZ]
    late = record(SimulatedDelay="125ms", SimulatedDelayTimes="2s").signal()[PZ]
    assert late[: 2 * RATE] == pytest.approx(usual[: 2 * RATE], abs=0.01)
    assert usual[3 * RATE :].max() > 5
    assert late[3 * RATE + 32 :] == pytest.approx(usual[3 * RATE : -32], abs=0.02)


@pytest.mark.parametrize("fault", ["noisy", "flat", "hum"])
def test_one_electrode_is_bad_between_its_times(record, fault):
    usual = record().signal()
    run = record(SimulatedBadChannel="Pz", SimulatedBadTimes="2s 4s", SimulatedFault=fault)
    bad = np.zeros(usual.shape, bool)
    bad[PZ, 2 * RATE : 4 * RATE] = True
    assert np.array_equal(run.state("SimulatedBad"), 4 * bad[PZ])
    assert np.array_equal(run.signal()[~bad], usual[~bad])
    assert run.signal()[bad].std() == pytest.approx(0 if fault == "flat" else 100, rel=0.1)
    if fault == "hum":
        assert np.abs(np.fft.rfft(run.signal()[bad])).argmax() == 2 * 50


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SimulatedAwayTimes", "9s 3s"),
        ("SimulatedBadChannel", "T9"),
        ("SimulatedBadTimes", "3s"),
        ("SimulatedFault", "loose"),
    ],
)
def test_a_schedule_that_cannot_be_kept_is_refused(record, name, value):
    with pytest.raises(ParameterError, match=name):
        record(**{name: value})
