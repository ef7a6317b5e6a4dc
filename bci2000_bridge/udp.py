"""The addresses of UDP peers, as parameters give them."""

from __future__ import annotations

import re
import socket
from typing import Any

from .errors import ParameterError, excerpt
from .parameters import Parameters


def resolve(parameters: Parameters, name: str) -> Any:
    """The address in the parameter ``name``; None if it is empty."""
    text = parameters.text(name).strip()
    return address_of(text, name) if text else None


def address_of(text: str, name: str) -> Any:
    """Look ``host:port`` up now, so that no block waits for a name server. Errors say ``name``."""
    match = re.fullmatch(r"([^\s:/]+):([0-9]{1,5})", text)
    if not match or not 0 < int(match[2]) < 2**16:
        raise ParameterError(
            f"{name}: is {excerpt(text)}. Give a host and a port from 1 to 65535, "
            "such as localhost:20320, or leave it empty."
        )
    try:
        return socket.getaddrinfo(match[1], int(match[2]), socket.AF_INET, socket.SOCK_DGRAM)[0][4]
    except (OSError, ValueError):
        raise ParameterError(
            f"{name}: the host in {excerpt(text)} is unknown. Check its name, or "
            "give its IPv4 address."
        ) from None
