"""A stopping rule of your own: here, one that waits until the best cell is far ahead.

Run it beside the demo's model.prm. docs/extending.md shows how to start it inside BCI2000.
"""

from p300kit.bci2000_bridge import EmbeddedHost, read_prm
from p300kit.modules import P300Processing, SimulatedParticipant, Speller, StoppingRule
from p300kit.parameters import read_preset


class FarAhead(StoppingRule):
    def stops(self, standing):
        runner_up, best = sorted(standing.confidence)[-2:]
        return best > 500 * runner_up


if __name__ == "__main__":
    speller = Speller(stopping=[FarAhead()], outputs=[])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset("row-column-6x6"), read_prm("model.prm"))
        host.configure(
            {
                "InterpretMode": 2,
                "TextToSpell": "HELLO",
                "SimulatedSeed": 1,
                "FlashSeed": 1,
                "SingleEpochMode": 1,
            }
        )
        host.run()
    flashes = [decision.flashes for decision in speller.summary.decisions]
    print(f"Spelled {speller.summary.text.strip()} with flashes {flashes}")
