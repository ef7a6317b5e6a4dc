"""A finished recording written again bit by bit, and a monitor that serves its page meanwhile."""

import contextlib
import threading

from p300kit.bci2000_bridge import Recording
from p300kit.bci2000_bridge.dat_header import read_header
from p300kit.offline.monitor.monitor import Monitor
from p300kit.offline.monitor.server import Server


class Tape:
    """Copies ``source`` to ``path``, as far as it is told to."""

    def __init__(self, source, path):
        recording, self.header = Recording(source), read_header(source).length
        self._data, self.path, self._rate = source.read_bytes(), path, recording.sampling_rate
        self._frame = (len(self._data) - self.header) // recording.samples
        self.seconds, self._written = recording.samples / self._rate, 0

    def to(self, seconds, more_bytes=0):
        end = self.header + round(seconds * self._rate) * self._frame + more_bytes
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with open(self.path, "ab") as file:
            self._written += file.write(self._data[self._written : end])


@contextlib.contextmanager
def serving(folder, model=None):
    with Server() as server:
        thread = threading.Thread(target=server.follow, args=(Monitor(folder, model),))
        thread.start()
        try:
            yield server
        finally:
            server.ended.set()
            thread.join()
