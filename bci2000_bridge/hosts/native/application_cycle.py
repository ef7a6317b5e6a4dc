"""An application's life cycle. As in BCI2000, the App Connector comes before and after it."""

from __future__ import annotations

from ...arrays import Floats
from ...module import Declaration, Setup, SignalProperties
from .. import connector
from .connector_input import ConnectorInput
from .connector_output import ConnectorOutput
from .life_cycle import Configuration, LifeCycle


class ApplicationCycle(LifeCycle):
    """The connector's sockets are open only during a run."""

    _applies = connector.NAMES

    def _declare(self) -> Declaration:
        return self._module.declare() + connector.DECLARATION

    def _preflight(self, setup: Setup) -> SignalProperties:
        self._incoming = ConnectorInput(setup.parameters)
        self._outgoing = ConnectorOutput(setup.parameters, list(self._layout))
        self._incoming.check()
        return super()._preflight(setup)

    def _start_run(self, configuration: Configuration) -> None:
        super()._start_run(configuration)
        self._incoming.open()
        self._outgoing.open()

    def _process(self, signal: Floats, configuration: Configuration) -> Floats:
        output = super()._process(self._incoming.apply(signal, self._states), configuration)
        self._outgoing.send(output, self._states)
        return output

    def _stop_run(self) -> None:
        self._incoming.close()
        self._outgoing.close()
        super()._stop_run()
