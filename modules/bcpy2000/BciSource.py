"""BCPy2000 class file: the simulated participant, for PythonSource."""

from p300kit.bci2000_bridge.hosts.bcpy2000 import bcpy2000_class
from p300kit.modules.participant.source import SimulatedParticipant

BciSource = bcpy2000_class(SimulatedParticipant, "source")
