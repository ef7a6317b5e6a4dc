"""The BCPy2000 host: turns a module into the class that a BCPy2000 class file defines."""

from .classes import bcpy2000_class

__all__ = ["bcpy2000_class"]
