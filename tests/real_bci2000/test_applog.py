"""Our speller's .applog and summary, line by line against P3Speller's."""

import re

import pytest
from real_bci2000.session import wait_until
from real_bci2000.test_speller import GENERATOR, stock_example

# Without noise, and with flashes further apart than an epoch, the scores are the same in any order.
STEADY = {**GENERATOR, "NoiseAmplitude": "0muV", "SineAmplitude": "0muV", "DCOffset": "30muV"}
STEADY.update(EpochLength=2, ISIMinDuration=2, ISIMaxDuration=2, PostSequenceDuration=6)
STEADY.update(OffsetMultiplier="1+StimulusCode/10+9*StimulusType", ID_Amp="our amp")
STEADY.update(SamplingRate="1024Hz")
CLOCK = r"\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}|_\w{3}\d{4}_\d{4}_|\w{3}/\d\d/\d\d|\b\d\d:\d\d\b"


def files_of(bci2000, application):
    with bci2000("SignalGenerator", "stock", application) as session:
        session.configure(stock_example(), TextToSpell="HELLO5WORLD", **STEADY)
        session.run()
        # Row 2 and column 3 cross at the only cell that matters, which types and ends the run.
        session.execute("Set parameter TargetDefinitions(9,2) Hi<END>")
        attended = "1+(StimulusCode==2||StimulusCode==9)"
        twice = {"NumberOfSequences": 2, "EpochsToAverage": 2}
        session.configure(InterpretMode=1, OffsetMultiplier=attended, **twice)
        session.run()
        [applog], [summary] = (
            list(session.folder.glob(f"Test001/TestS001{end}"))
            for end in (".applog", "_*_summary.txt")
        )
        wait_until(lambda: summary.read_text().count("RUN SUMMARY") == 2)
        texts = (re.sub(CLOCK, "(time)", path.read_text()) for path in (applog, summary))
        return [re.sub("(?<=Application:\n\t).*", "(version)", text).split("\n") for text in texts]


@pytest.mark.parametrize("route", ["native", "bcpy2000"])
def test_they_differ_only_in_the_clock_and_the_version(bci2000, route):
    applog, summary = files_of(bci2000, route)
    assert applog.count("Selected command: L") == 3
    assert "Selected command: Hi<END>" in applog
    assert len({line.rpartition(" ")[2] for line in applog if line.startswith("Response")}) > 1
    assert [applog, summary] == files_of(bci2000, "stock")
