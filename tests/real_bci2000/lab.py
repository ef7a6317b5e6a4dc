"""BCI2000 as a lab has it: in a folder of its own, started from a batch file, on its own ports."""

import contextlib
import os
import re
import signal
import subprocess

from real_bci2000.session import PATIENCE, Telnet, free_ports, wait_until

from p300kit.bci2000_bridge.prm_syntax import unescape


class Operator:
    """What a batch file has started. Calling it executes a command."""

    def __init__(self, stack, folder, name, variables):
        self.folder, self._batch, self._log = folder, folder / "batch" / name, ""
        port = free_ports()[0]
        log = stack.enter_context(open(folder / "shell.log", "w"))  # noqa: SIM115
        shell = subprocess.Popen(
            [self._batch],
            cwd=folder / "batch",
            env={**variables, "BCI2000TelnetAddress": f"127.0.0.1:{port}"},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        stack.enter_context(shell)
        stack.callback(end_group, shell.pid)
        shell.wait(PATIENCE)
        self._execute, self._listener = Telnet(port), Telnet(port)
        for telnet in (self._execute, self._listener):
            stack.enter_context(telnet.socket)
        self._listener("Capture messages")

    def __call__(self, command):
        return self._execute(command)

    def log(self):
        """The Operator's log since the batch file ended."""
        more = self._listener("Flush messages")
        self._log += more + "\n" * bool(more)
        return self._log

    def describe(self):
        return (self.folder / "shell.log").read_text() + self.log()[-4000:]

    def wait_for(self, *states):
        wait_until(lambda: self("Get system state") in states, self.describe)

    def press(self, title, last_words):
        """Run a button's script, and return what is logged until the pattern ``last_words``."""
        [script] = re.findall(rf'^Set button \d {title} "(.*)"$', self._batch.read_text(), re.M)
        since = len(self.log())
        assert not self(unescape(script))
        wait_until(lambda: re.search(last_words, self.log()[since:]), self.describe)
        return self.log()[since:]

    def quit(self):
        self._execute.socket.sendall(b"Quit\r\n")


def end_group(leader):
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)
