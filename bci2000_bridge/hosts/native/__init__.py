"""The native host: a process that speaks to the Operator as any core module does."""

from .runner import run_native

__all__ = ["run_native"]
