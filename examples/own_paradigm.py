"""A paradigm of your own: here, rows and diagonals in place of rows and columns.

Run it beside the demo's model.prm. docs/extending.md shows how to start it inside BCI2000.
"""

from p300kit.bci2000_bridge import EmbeddedHost, read_prm
from p300kit.modules import P300Processing, Paradigm, SimulatedParticipant, Speller
from p300kit.parameters import read_preset


class RowsAndDiagonals(Paradigm):
    def __init__(self, grid, settings, seed):
        super().__init__(grid, settings, seed)
        rows, columns = range(grid.rows), range(grid.columns)
        self.groups = [tuple(row * grid.columns + column for column in columns) for row in rows]
        self.groups += [
            tuple(row * grid.columns + (row + start) % grid.columns for row in rows)
            for start in columns
        ]


if __name__ == "__main__":
    speller = Speller(paradigm=RowsAndDiagonals, outputs=[])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset("row-column-6x6"), read_prm("model.prm"))
        host.configure(
            {
                "InterpretMode": 2,
                "TextToSpell": "HELLO",
                "SimulatedSeed": 1,
                "FlashSeed": 1,
                "NumberOfSequences": 10,
                "EpochsToAverage": 10,
            }
        )
        host.run()
    flashes = [decision.flashes for decision in speller.summary.decisions]
    print(f"Spelled {speller.summary.text.strip()} with flashes {flashes}")
