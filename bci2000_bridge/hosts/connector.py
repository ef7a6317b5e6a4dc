"""The parameters of BCI2000's App Connector, which belongs to the shell around an application."""

from __future__ import annotations

from ..module import Declaration

INPUT, FILTER, OUTPUT = "ConnectorInputAddress", "ConnectorInputFilter", "ConnectorOutputAddress"
NAMES = frozenset((INPUT, FILTER, OUTPUT))
DECLARATION = Declaration(
    (
        f"Connector:ConnectorInput string {INPUT}= % % % % "
        "// host:port at which other programs may set states over UDP; empty for none",
        f"Connector:ConnectorInput list {FILTER}= 0 % % % "
        "// the states and Signal(channel,element) that they may set; * for all",
        f"Connector:ConnectorOutput string {OUTPUT}= % % % % "
        "// one or more host:port that get each block's states and scores over UDP",
    )
)
