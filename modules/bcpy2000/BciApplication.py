"""BCPy2000 class file: the speller, for PythonApplication."""

from p300kit.bci2000_bridge.hosts.bcpy2000 import bcpy2000_class
from p300kit.bci2000_bridge.hosts.bcpy2000.libraries import import_with_own_libraries
from p300kit.modules.speller.application import Speller

import_with_own_libraries("p300kit.modules.outputs.sdl")
BciApplication = bcpy2000_class(Speller, "application")
