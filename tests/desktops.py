"""A virtual screen, for tests of real windows and keys."""

import os
import subprocess
import time
from pathlib import Path

from needs import need_program


def until(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


class Desktop:
    """A virtual screen, with programs that end with ``stack``."""

    def __init__(self, stack):
        self._stack = stack
        self.variables = {
            **{name: value for name, value in os.environ.items() if "WAYLAND" not in name},
            **dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), os.getcwd()),
            "PYTHONPATH": str(Path(__file__).parent),
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "GSETTINGS_BACKEND": "memory",
            "NO_AT_BRIDGE": "1",
            "SDL_VIDEODRIVER": "x11",
        }
        server = self.start(need_program("Xvfb"), "-displayfd", 1, "-noreset", "-nolisten", "tcp")
        self.variables["DISPLAY"] = f":{int(server.stdout.readline())}"

    def start(self, *command):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        process = subprocess.Popen(list(map(str, command)), env=self.variables, **pipes)
        self._stack.enter_context(process)
        self._stack.callback(process.terminate)
        return process

    def ask(self, *words):
        command = [need_program("xdotool"), *map(str, words)]
        done = subprocess.run(command, env=self.variables, capture_output=True, timeout=30)
        return done.stdout.decode()

    def focus(self):
        return self.ask("getwindowfocus", "getwindowname")
