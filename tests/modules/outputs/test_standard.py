import subprocess
import sys

from p300kit.bci2000_bridge.parameters import Parameters
from p300kit.modules.outputs.screen import Screen
from p300kit.modules.outputs.standard import standard_outputs

WITHOUT_AND_WITH_A_WINDOW = """
import sys
from p300kit.bci2000_bridge.parameters import Parameters
from p300kit.modules.outputs.output import *
from p300kit.modules.outputs.standard import standard_outputs
outputs = standard_outputs()
parameters = Parameters(line for output in outputs for line in output.declare().parameters)
for window in (0, 1):
    parameters.set("SpellerWindow", window)
    for output in outputs:
        output.preflight(parameters, Media())
        output.initialize(parameters, Media())
        output.start_run()
        output.show(Scene(1, 1, (Item("A"),)))
        output.onset(Onset(1, True))
        output.enter(Entry("A", "", "", "A"))
        assert output.poll() is None
        output.stop_run()
    print("pygame" in sys.modules, "serial" in sys.modules)
"""


def test_the_screen_comes_first_and_no_parameter_is_declared_twice():
    outputs = standard_outputs()
    lines = [line for output in outputs for line in output.declare().parameters]
    assert isinstance(outputs[0], Screen)
    assert len(Parameters(lines)) == len(lines)
    assert all(line.startswith("Application:") and " // " in line for line in lines)


def test_pygame_loads_only_for_a_window_and_says_nothing(monkeypatch):
    monkeypatch.delenv("PYGAME_HIDE_SUPPORT_PROMPT", raising=False)
    command = [sys.executable, "-W", "error", "-c", WITHOUT_AND_WITH_A_WINDOW]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    assert done.stdout.splitlines() == ["False False", "True False"]
