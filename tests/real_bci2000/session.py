"""Sessions of real BCI2000 on free loopback ports, driven through the Operator's Telnet port.

    with Session(folder, "simulated", "native", "native") as session:
        session.configure(preset, model, TextToSpell="HI")
        assert selections(session.run()) == "HI"

BCI2000_ROOT names the folder that holds ``prog``. For BCPy2000, BCPY2000_PYTHONPATH names the
site-packages of a Python 3.8 with the framework and our dependencies; p300kit itself is taken from
the tree under test.
"""

import contextlib
import importlib
import os
import random
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import p300kit.parameters
from p300kit.bci2000_bridge import FileError, Recording
from p300kit.bci2000_bridge.prm_syntax import escape, unescape
from p300kit.modules.keyboard.layout import read_menus

PATIENCE = 120
PRESETS = Path(p300kit.parameters.__file__).parent
SLOTS = ("SignalSource", "SignalProcessing", "Application")
_BCPY2000 = {
    "SignalSource": ("PythonSource", "PythonSrc", "BciSource.py"),
    "SignalProcessing": ("PythonSignalProcessing", "PythonSig", "BciSignalProcessing.py"),
    "Application": ("PythonApplication", "PythonApp", "BciApplication.py"),
}
_OURS = {"SignalSource": "source", "SignalProcessing": "processing", "Application": "speller"}
_STOCK = {"SignalProcessing": "P3SignalProcessing", "Application": "P3Speller"}
_UNPACED = {"VisualizeSource": 0, "VisualizeTiming": 0, "PlaybackSpeed": 0, "WarpFactor": 1000}
_UNPACED["SourceSpeed"] = 0
_PARTICIPANT = {
    "SourceCh": 8,
    "SampleBlockSize": 8,
    "SamplingRate": "256Hz",
    "ChannelNames": ["Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8"],
    "SourceChOffset": [0] * 8,
    "SourceChGain": [1] * 8,
}
# Tests assert what is spelled, so the participant's noise and either speller's order are seeded.
_SEEDS = ("SimulatedSeed", "FlashSeed")
_STOCK_SEED = ("--RandomSeed=1", "--RandomizationWarning=0")


class Unavailable(Exception):
    """What the session needs is not on this machine. A test that meets this is skipped."""


class Refused(Exception):
    """The Operator reported an error."""


def program(name):
    """The path of one of BCI2000's executables."""
    if not os.environ.get("BCI2000_ROOT"):
        raise Unavailable("needs real BCI2000: set BCI2000_ROOT")
    found = shutil.which(name, path=str(Path(os.environ["BCI2000_ROOT"]).resolve() / "prog"))
    assert found, f"BCI2000_ROOT has no prog/{name}"
    return found


def environment(folder=None):
    """The environment for BCI2000's programs; with ``folder``, for those of BCPy2000."""
    variables = {"QT_QPA_PLATFORM": "offscreen", "SDL_VIDEODRIVER": "dummy", **os.environ}
    variables.setdefault("SDL_AUDIODRIVER", "dummy")
    if folder:
        if not os.environ.get("BCPY2000_PYTHONPATH"):
            raise Unavailable("needs BCPy2000: set BCPY2000_PYTHONPATH")
        staged = folder / "site" / "p300kit"
        if not staged.exists():
            for part in ("", "bci2000_bridge", "modules", "parameters"):
                package = importlib.import_module(f"p300kit.{part}".rstrip("."))
                shutil.copytree(Path(package.__file__).parent, staged / part)
        paths = [str(staged.parent), os.environ["BCPY2000_PYTHONPATH"]]
        variables["PYTHONPATH"] = os.pathsep.join(paths)
    return variables


def free_ports():
    """Four consecutive ports, free for UDP too, which the Operator's event link uses."""
    while True:
        first = random.SystemRandom().randrange(20_000, 32_000, 4)
        with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
            for port in range(first, first + 4):
                for kind in (socket.SOCK_STREAM, socket.SOCK_DGRAM):
                    stack.enter_context(socket.socket(type=kind)).bind(("127.0.0.1", port))
            return range(first, first + 4)


def wait_until(condition, describe=str):
    deadline = time.monotonic() + PATIENCE
    while True:
        with contextlib.suppress(FileError):  # a recording exists before its header is written
            if result := condition():
                return result
        assert time.monotonic() < deadline, f"gave up waiting\n{describe()}"
        time.sleep(0.05)


def our_warnings(log):
    """The log's warnings but those of stock modules, which begin with their slot in brackets."""
    return re.findall(r"Warning: (?!\[).*", log)


def selections(recording):
    """What the cells enter that the state SelectedTarget names, one after the other."""
    cells, shown = recording.state("SelectedTarget"), recording.state("SpellerMenu")
    menus = read_menus(recording.parameters)
    samples = ((cells[1:] > 0) & (cells[:-1] == 0)).nonzero()[0]
    return "".join(menus[shown[at] - 1].cells[cells[at + 1] - 1].enter for at in samples)


class Telnet:
    """The Operator's command line."""

    def __init__(self, port):
        def connect():
            with contextlib.suppress(ConnectionRefusedError):
                return socket.create_connection(("127.0.0.1", port), PATIENCE)

        self.socket = wait_until(connect)
        self._answer()

    def _answer(self):
        text = b""
        while not (text == b">" or text.endswith(b"\n>")):
            more = self.socket.recv(65_536)
            if not more:
                break
            text += more
        return text[:-1].decode(errors="replace").strip()

    def __call__(self, command):
        self.socket.sendall(command.encode() + b"\r\n")
        return self._answer()


class Session:
    """An Operator and three modules, each a process of ours, with their logs in ``folder``.

    ``source`` is ``"simulated"`` (our participant, under BCPy2000), ``"native"`` (the same as
    p300kit-source), a recording to play back, or the name of a stock source. ``processing`` and
    ``application`` are ``"stock"``, ``"native"``, ``"bcpy2000"``,
    the name of a stock module, or the path of a script or class file.
    """

    def __init__(self, folder, source, processing, application, *source_arguments):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self._source_arguments = source_arguments
        self._choices = dict(zip(SLOTS, (source, processing, application)))

    def __enter__(self):
        operator = [program("Operator"), "--AllowMultipleInstances", "--StartupIdle", "--Hide"]
        commands = {slot: self._command(slot, choice) for slot, choice in self._choices.items()}
        commands["SignalSource"][0].extend(self._source_arguments)
        if (self._choices["SignalSource"], self._choices["Application"]) == ("simulated", "stock"):
            commands["Application"][0].extend(_STOCK_SEED)
        *ports, telnet = free_ports()
        self.processes = {}
        with contextlib.ExitStack() as self._stack:
            self._start("Operator", [*operator, "--Telnet", f"127.0.0.1:{telnet}"], environment())
            self.execute = Telnet(telnet)
            self._stack.enter_context(self.execute.socket)
            places = " ".join(f"{slot}:{port}" for slot, port in zip(SLOTS, ports))
            log = escape(str(self.folder / "system.log"))
            self.execute(f"Startup system 127.0.0.1 --SystemLogFile={log} {places}")
            for slot, port in sorted(zip(SLOTS, ports), key=lambda one: self._turn(one[0])):
                command, variables = commands[slot]
                address = [f"127.0.0.1:{port}", "--local", "--AllowMultipleInstances"]
                variables["BCI2000TelnetAddress"] = f"127.0.0.1:{telnet}"
                self._start(slot, command + address, variables)
                self._wait_for_publication(slot)
            self.wait_for("Initialization", "Connected")
            self._defaults = {name: value for name, value in _UNPACED.items() if self.has(name)}
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *exception):
        self._stack.close()

    def _turn(self, slot):
        """Stock modules come first, as if all were started together; FilePlayback then waits."""
        choice = str(self._choices[slot])
        is_late = choice in ("simulated", "native", "bcpy2000") or choice.endswith((".py", ".dat"))
        return is_late, slot == "SignalSource"

    def _command(self, slot, choice):
        given = Path(choice)
        if given.suffix == ".dat":
            options = [f"--PlaybackFileName={given}", "--PlaybackStates=1"]
            return [program("FilePlayback"), *options], environment()
        name, prefix, class_file = _BCPY2000[slot]
        if choice in ("simulated", "bcpy2000") or given.name == class_file:
            variables = environment(self.folder)
            shipped = self.folder / "site" / "p300kit" / "modules" / "bcpy2000"
            options = {
                "WD": given.parent if given.suffix else ".",
                "ClassFile": given if given.suffix else shipped / class_file,
                "Shell": 0,
                "Log": self.folder / f"{prefix}.log",
            }
            words = [f"--{prefix}{option}={value}" for option, value in options.items()]
            return [program(name), *words], variables
        if choice == "native":
            return [sys.executable, "-m", "p300kit.cli.core_modules", _OURS[slot]], environment()
        if given.suffix == ".py":
            return [sys.executable, str(given)], environment()
        return [program(_STOCK[slot] if choice == "stock" else choice)], environment()

    def _start(self, name, command, variables):
        with open(self.folder / f"{name}.log", "w") as log:
            process = subprocess.Popen(
                command,
                cwd=self.folder,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.processes[name] = self._stack.enter_context(process)
        self._stack.callback(process.kill)

    def log(self, name="system"):
        """The Operator's log, or that of a process (by slot) or of BCPy2000 (``PythonApp``)."""
        return (self.folder / f"{name}.log").read_text("utf-8", errors="replace")

    def stock_speller_log(self):
        """What the stock P3Speller has written about its selections."""
        return "".join(path.read_text() for path in self.folder.glob("*/*.applog"))

    def all_logs(self):
        names = sorted(path.stem for path in self.folder.glob("*.log"))
        return "\n".join(f"--- {name}\n{self.log(name)[-3000:]}" for name in names)

    def wait_for(self, *states, since=0):
        """Wait for a system state. An error in the log after offset ``since`` ends the wait."""
        self._wait(lambda: self.execute("Get system state") in states, since)

    def _wait_for_publication(self, slot):
        """Modules start in turn, for the reason that ``batch_file.in_turn`` gives."""
        self._wait(lambda: f"{slot}: Waiting for configuration" in self.log(), 0)

    def _wait(self, condition, since):
        def reached():
            holds = condition()
            if ": Error: " in self.log()[since:]:
                self._complain(since)
            for name, process in self.processes.items():
                assert process.poll() is None, f"{name} has exited\n{self.all_logs()}"
            return holds

        wait_until(reached, self.all_logs)

    def _complain(self, since):
        time.sleep(0.5)  # a module may have more than one thing to say
        print(self.all_logs())
        text = self.log()[since:]
        raise Refused(text[text.index(": Error: ") + 2 :])

    def _order(self, command):
        answer = self.execute(command)
        assert not answer, f"{command[:200]}: {answer}"

    def has(self, name):
        return self.execute(f"Exists parameter {name}") == "true"

    def get(self, name):
        """A scalar parameter's value in the Operator."""
        return unescape(self.execute(f"List parameter {name}").split()[3])

    def configure(self, *files, **settings):
        """Load ``.prm`` files, set scalars and lists, and Set Config. Runs are unpaced."""
        # The stock P3Speller crashes as it opens its window, up to one time in three, in a wholly
        # stock chain too. Before the first Set Config nothing is lost by starting again.
        for _ in range(0 if "set configuration" in self.log() else 8):
            try:
                return self._configure(files, settings)
            except (Refused, AssertionError) as error:
                signs = ("SIGSEGV\nTerminating P3Speller", "Lost connection to Application")
                is_stock = self._choices["Application"] == "stock"
                if not (is_stock and any(sign in f"{error}{self.log()}" for sign in signs)):
                    raise
            self.__exit__()
            (self.folder / "system.log").unlink()
            for reserved in self.folder.glob("*/*.dat"):  # or the run would get the next number
                if b"HeaderLen" not in reserved.read_bytes():
                    reserved.unlink()
            self.__enter__()
        return self._configure(files, settings)

    def _configure(self, files, settings):
        for path in files:
            self._order(f"Load parameterfile {escape(str(path))}")
        if self._choices["SignalSource"] == "simulated":
            seeds = () if "set configuration" in self.log() else _SEEDS
            settings = {**_PARTICIPANT, **dict.fromkeys(filter(self.has, seeds), 1), **settings}
        place = {"DataDirectory": self.folder, "SubjectName": "Test", "SubjectSession": "001"}
        for name, value in {**self._defaults, **place, **settings}.items():
            assert self.has(name), f"no module declares {name}"
            if isinstance(value, (list, tuple, range)):
                line = f"Test list {name}= {len(value)} {' '.join(escape(str(v)) for v in value)}"
                self._order(f"Set parameter {line}")
            else:
                self._order(f"Set parameter {name} {escape(str(value)).replace(';', '%3B')}")
        since = len(self.log())
        self.execute("Set config")
        self.wait_for("Resting", since=since)

    def start(self):
        self._since = len(self.log())
        self.execute("Start")

    def finish(self):
        """Wait for the end of the run, and return its recording."""
        wait_until(
            lambda: any(word in self.log()[self._since :] for word in ("uspended", ": Error: ")),
            self.all_logs,
        )
        self.wait_for("Suspended", "ParamsModified", since=self._since)
        return self.recording()

    def recording(self):
        """The latest recording, as far as it has been written."""
        written = [path for path in self.folder.glob("*/*.dat") if path.stat().st_size]
        if not written:  # BCI2000 reserves a run's name with an empty file
            raise FileError(f"{self.folder}: holds no recording yet.")
        return Recording(max(written, key=lambda path: path.stat().st_mtime_ns))

    def run(self):
        """Start a run, wait until a module ends it, and return its recording."""
        self.start()
        return self.finish()

    def quit(self):
        """Quit as an operator does, and return the application's exit status."""
        self.execute.socket.sendall(b"Quit\r\n")
        return self.processes["Application"].wait(PATIENCE)
