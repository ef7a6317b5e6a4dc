"""Doing tasks on a Dask cluster."""

from __future__ import annotations

import importlib
import logging
import time
from typing import Any, Sequence

from ...bci2000_bridge.errors import P300KitError, excerpt
from .measuring import Outcome, Task, mishap
from .processes import Finished, Work

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.1


def on_cluster(work: Work, tasks: Sequence[Task], address: str) -> Finished:
    """Use the workers of the scheduler at ``address``. Closing this withdraws the tasks."""
    with _connect(address) as client:
        if not client.nthreads():
            log.warning("The scheduler at %s has no workers yet. Waiting for one.", address)
        running = {task: client.submit(work, task, pure=False) for task in tasks}
        while running:
            time.sleep(_POLL_SECONDS)
            ended = [task for task, future in running.items() if future.done()]
            if client.status != "running" or any(running[task].cancelled() for task in ended):
                raise P300KitError(
                    f"The scheduler at {address} is gone, or cancelled the work. Finished rows "
                    "are saved: run the study again to resume."
                )
            if ended:
                yield {task: _outcome(running.pop(task)) for task in ended}


def _connect(address: str) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise P300KitError('A scheduler needs Dask. Run: pip install "p300kit[dask]"') from None
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise P300KitError(
            f"There is no Dask scheduler at {excerpt(address)}: {error}. Give the address that "
            "'dask scheduler' prints, such as tcp://HOST:8786."
        ) from None


def _outcome(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:  # noqa: BLE001 (reported in the row)
        return mishap(f"The worker failed with {error!r}. It needs this version of p300kit.")
    return outcome
