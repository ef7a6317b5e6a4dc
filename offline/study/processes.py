"""Doing tasks in this process, or in joblib's worker processes."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, Callable, Dict, Generator, Iterator, Sequence

from .interrupts import interrupt_deferred, shielding_children
from .measuring import Outcome, Task, mishap

Finished = Generator[Dict[Task, Outcome], None, None]  # each time, all that have ended since
Work = Callable[[Task], Outcome]

_MOST_JOBS = 60  # Windows cannot wait for more processes


def in_processes(work: Work, tasks: Sequence[Task], jobs: int | None) -> Finished:
    """Use up to ``jobs`` processes, by default one for each core. Closing this ends them all."""
    from joblib import cpu_count

    jobs = min(jobs or cpu_count(), _MOST_JOBS)
    if jobs == 1:
        yield from ({task: work(task)} for task in tasks)
        return
    waiting = deque(tasks)
    while waiting:
        suspects: list[Task] = []
        yield from _until_crash(work, waiting, min(jobs, len(waiting)), suspects)
        # One dead process breaks the whole pool. Alone, only the task that killed it fails again.
        for task in suspects:
            guilty: list[Task] = []
            yield from _until_crash(work, deque([task]), 1, guilty)
            if guilty:
                yield {task: mishap("Its process died, perhaps for lack of memory.")}


def _until_crash(work: Work, waiting: deque[Task], jobs: int, lost: list[Task]) -> Finished:
    """Take tasks from ``waiting``. If a process dies, those under way go to ``lost``."""
    running: dict[Future[Outcome], Task] = {}
    finished: dict[Task, Outcome] = {}
    with _pool(jobs) as pool, contextlib.suppress(BrokenExecutor):
        while waiting or running:
            while waiting and len(running) < jobs:
                with shielding_children():  # the first task starts the workers
                    future = pool.submit(work, waiting[0])
                running[future] = waiting.popleft()
            if finished:
                yield finished
            finished = {}
            # Windows delivers Ctrl-C only once a wait has ended.
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                finished[running[future]] = future.result()
                del running[future]
    lost += running.values()
    if finished:
        yield finished


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[Any]:
    # joblib.Parallel keeps its workers after the work, and drops all tasks when one of them dies.
    from joblib.externals.loky import ProcessPoolExecutor

    listening, lifeline = multiprocessing.Pipe(duplex=False)
    with listening, lifeline, contextlib.ExitStack() as stack:

        def end() -> None:
            with interrupt_deferred():
                pool.shutdown(kill_workers=True)

        with interrupt_deferred():
            pool = ProcessPoolExecutor(jobs, initializer=_follow_parent, initargs=(listening,))
            stack.callback(end)
        yield pool


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it was killed."""

    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
