"""A language model of your own: here, one that expects a few phrases.

Run it beside the demo's model.prm. docs/extending.md shows how to start it inside BCI2000.
"""

from p300kit.bci2000_bridge import EmbeddedHost, read_prm
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.parameters import read_preset

PHRASES = ["hello ", "help me ", "goodbye "]


class Phrases:
    def next_characters(self, text):
        """Weights of the next character. Those left out stay typable; none means no preference."""
        return {one[len(text)]: 1.0 for one in PHRASES if one.startswith(text) and one != text}

    def suggestions(self, text, count):
        begun = text.split(" ")[-1]
        words = [word for phrase in PHRASES for word in phrase.split()]
        return [word for word in words if word.startswith(begun)][:count]


if __name__ == "__main__":
    speller = Speller(prior=Phrases(), outputs=[])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset("fast-6x6"), read_prm("model.prm"))
        host.configure(
            {
                "InterpretMode": 2,
                "TextToSpell": "HELLO",
                "SimulatedSeed": 1,
                "FlashSeed": 1,
                "CopyCorrection": 1,
            }
        )
        host.run()
    flashes = [decision.flashes for decision in speller.summary.decisions]
    print(f"Spelled {speller.summary.text.strip()} with flashes {flashes}")
