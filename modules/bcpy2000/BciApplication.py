"""BCPy2000 class file: the speller, for PythonApplication."""

from p300kit.bci2000_bridge.hosts.bcpy2000 import bcpy2000_class
from p300kit.modules.speller.application import Speller

BciApplication = bcpy2000_class(Speller, "application")
