"""BCI2000 itself: parameters, states, files, the module contract and its hosts."""

from .dat import Recording
from .dat_writer import DatWriter
from .errors import ExpressionError, FileError, P300KitError, ParameterError
from .expression import Expression
from .hosts.embedded import EmbeddedHost
from .module import Declaration, Module, Setup, SignalProperties
from .parameter import Parameter
from .parameters import Parameters
from .prm import read_prm, write_prm
from .states import State, States

__all__ = [
    "DatWriter",
    "Declaration",
    "EmbeddedHost",
    "Expression",
    "ExpressionError",
    "FileError",
    "Module",
    "P300KitError",
    "Parameter",
    "ParameterError",
    "Parameters",
    "Recording",
    "Setup",
    "SignalProperties",
    "State",
    "States",
    "read_prm",
    "write_prm",
]
