"""The worker process: a line of JSON in, a line of JSON out, until its input closes.

The first line in is the model's name, the characters and the language, and the first line out is
null or the reason why the model cannot be used. After that, a text is answered by its table.
"""

from __future__ import annotations

import json
import os
import sys

from .search import Effort

_NICENESS = 5  # the flashes come first


def serve() -> None:
    """Load the model and answer."""
    replies = os.fdopen(os.dup(1), "w", encoding="ascii", buffering=1)
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    if sys.platform != "win32":
        os.nice(_NICENESS)
    name, characters, language = json.loads(sys.stdin.readline())
    try:
        from .network import Network, load

        network = Network(*load(name), characters, language)
        network.answer("it is a", Effort())  # a model that cannot be searched fails here
    except Exception as error:  # noqa: BLE001 - the libraries raise many kinds
        reason = " ".join(str(error).split())[:300] or type(error).__name__
        print(json.dumps([isinstance(error, ImportError), reason]), file=replies)
        return
    print("null", file=replies)
    for line in sys.stdin:
        table = network.answer(json.loads(line), Effort())
        rounded = {text: float(f"{share:.3g}") for text, share in table.items()}
        print(json.dumps(rounded, separators=(",", ":")), file=replies)
