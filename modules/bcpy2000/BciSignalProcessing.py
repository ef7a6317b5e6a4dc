"""BCPy2000 class file: P300 processing, for PythonSignalProcessing."""

from p300kit.bci2000_bridge.hosts.bcpy2000 import bcpy2000_class
from p300kit.modules.processing.module import P300Processing

BciSignalProcessing = bcpy2000_class(P300Processing, "processing")
