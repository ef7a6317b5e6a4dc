"""A module of your own: here, signal processing that counts the blocks with a large swing.

docs/own-module.md explains the life cycle, and how to start a module inside BCI2000.
"""

import numpy as np

from p300kit.bci2000_bridge import Declaration, EmbeddedHost, Module
from p300kit.modules import SimulatedParticipant, Speller


class CountSwings(Module):
    def declare(self):
        return Declaration(["Filtering float SwingLimit= 30 30 0 % // microvolts within a block"])

    def initialize(self, setup):
        self.limit = setup.parameters.number("SwingLimit", low=0)

    def start_run(self, states):
        self.count = 0

    def process(self, signal, states):
        self.count += int(np.ptp(signal, axis=1).max() > self.limit)
        return signal


if __name__ == "__main__":
    counter = CountSwings()
    with EmbeddedHost(SimulatedParticipant(), counter, Speller(outputs=[])) as host:
        host.configure({"SimulatedSeed": 1})
        blocks = host.run(max_blocks=500)
    print(f"{counter.count} of {blocks} blocks were over the limit.")
