"""Small layouts and decoders, for tests of decoding that need no clock."""

import numpy as np

from p300kit.bci2000_bridge import Parameters
from p300kit.modules.decoding.evidence import Result
from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.layout import Cell, Menu
from p300kit.modules.paradigms.paradigm import Flash, Grid
from p300kit.modules.speller.settings import SpellerSettings
from p300kit.modules.speller.typist import Typist, choose_prior
from p300kit.offline import Model, ScorePools
from p300kit.offline.simulation.patterns import for_flashing
from p300kit.parameters import read_preset


def board_of(*enters, text=""):
    """One row of cells with these Enter values."""
    cells = tuple(Cell(enter, enter) for enter in enters)
    return Board([Menu(Grid(1, len(cells)), cells)], text=text)


def gaussian_model(distance):
    """A model whose scores are unit Gaussians, ``distance`` apart."""
    return Model(
        Parameters(
            [
                "% matrix Classifier= 1 4 1 1 1 1",
                "% float EpochLength= 800ms",
                f"% matrix ScoreDistributions= 2 2 {distance} 1 0 1",
            ]
        )
    )


def gaussian_pools(distance):
    chance = np.random.RandomState(0)
    return ScorePools(list(chance.normal(distance, 1, 3000)), list(chance.normal(0, 1, 3000)))


def typist_for(preset, distance=2.0, text="", prior=None, **settings):
    """A free-spelling typist with a shipped preset."""
    parameters = for_flashing(read_preset(preset)).overridden_by(
        gaussian_model(distance).parameters
    )
    for name, value in {"InterpretMode": 1, **settings}.items():
        parameters.set(name, value)
    chosen = SpellerSettings.read(parameters)
    return Typist(chosen, choose_prior(chosen, prior), 1, text, None)


def cell_showing(typist, label):
    return [typist.board.label(cell) for cell in range(typist.board.menu.grid.size)].index(label)


def insist_on(typist, label, distance=2.0):
    """Flash that cell and the rest in turns, with noiseless scores; return the pairs it took."""
    cell = cell_showing(typist, label)
    rest = tuple(other for other in range(typist.board.menu.grid.size) if other != cell)
    for pairs in range(1, 30):
        if typist.add(Result(Flash(1, (cell,)), distance, 0)) or typist.add(
            Result(Flash(2, rest), 1e-9, 0)
        ):
            assert typist.conclude().cell == cell
            return pairs
    raise AssertionError(f"{label} cannot be reached")
