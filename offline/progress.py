"""How long work tells of its progress."""

from typing import Callable

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all


def silent(task: str, done: int, total: int) -> None:
    """Show no progress."""
