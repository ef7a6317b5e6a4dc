"""Outputs on SDL's dummy drivers, which need neither a screen nor a loudspeaker."""

import logging

import pytest

from p300kit.bci2000_bridge.parameters import Parameters
from p300kit.modules.outputs.output import Media
from p300kit.modules.outputs.standard import standard_outputs


@pytest.fixture(autouse=True)
def _dummy_drivers(monkeypatch, tmp_path):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def settings():
    """Make the outputs' default parameters, with further lines and changed values."""

    def make(*lines, **values):
        declared = [line for output in standard_outputs() for line in output.declare().parameters]
        parameters = Parameters([*declared, *lines])
        for name, value in values.items():
            parameters.set(name, value)
        return parameters

    return make


@pytest.fixture
def start(settings):
    """Take an output through Set Config into a run, and close it after the test."""
    started = []

    def run(output, *lines, icons=(), sounds=(), **values):
        started.append(output)
        parameters, media = settings(*lines, **values), Media(icons, sounds)
        output.preflight(parameters, media)
        output.initialize(parameters, media)
        output.start_run()
        return output

    yield run
    for output in started:
        output.close()


@pytest.fixture
def warned(caplog):
    """List the warnings logged so far."""
    return lambda: [r.getMessage() for r in caplog.records if r.levelno >= logging.WARNING]
