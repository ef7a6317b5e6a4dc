"""Input beyond each limit is refused by a process that has little memory to spare."""

import json
import os
import re
import subprocess
import sys

import pytest

from p300kit.bci2000_bridge import Expression, Recording, limits
from p300kit.bci2000_bridge.prm_syntax import parse_parameter

from .handmade import RATE, dat_bytes

CAPPED = """
import json, resource, sys
from pathlib import Path
from p300kit.bci2000_bridge import Expression, P300KitError, Recording, read_prm

used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 200 * 2**20,) * 2)
readers = {
    ".prm": lambda path: read_prm(path).block_size,
    ".dat": Recording,
    ".txt": lambda path: Expression(path.read_text()),
}
results = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        results[path.name] = f"accepted {readers[path.suffix](path)}"
    except P300KitError as error:
        results[path.name] = str(error)
    except (MemoryError, RecursionError) as error:
        results[path.name] = repr(error)
print(json.dumps(results))
"""
FIRST_LINE = b"HeaderLen= %d SourceCh= %d StatevectorLen= %d\r\n\r\n"
CASES = {
    "size.prm": (lambda: b"", "up to 256 MB"),
    "size.dat": (lambda: FIRST_LINE % (2**28 + 1, 1, 1), "HeaderLen .* 1 to 268,435,456"),
    "lines.prm": (lambda: b"\n" * 30_000_000, "up to 100,000 lines"),
    "lines.dat": (lambda: dat_bytes(parameters=["\n" * 30_000_000]), "up to 100,000 lines"),
    "name.prm": (lambda: b"S list " + b"x" * 10**6 + b"= 2 a", "1 to 255 characters"),
    "announced.prm": (lambda: b"S matrix M= 99999 99999 1", "up to 16,000,000 entries"),
    "no-columns.prm": (lambda: b"S matrix M= 9999999999 0", "up to 16,000,000 entries"),
    "digits.prm": (lambda: b"S list M= " + b"9" * 10**6, "up to 16,000,000 entries"),
    "inner.prm": (lambda: b"S list M= 1 { matrix 99999 99999 }", "up to 16,000,000 entries"),
    "padding.prm": (lambda: b"S list M= 1 { list 15000000 }", "but has 0"),
    "given.prm": (lambda: b"S list M=" + b" a" * 17_000_000, "up to 16,000,000 entries"),
    "nesting.prm": (lambda: b"S list M= 1" + b" { list 1" * 10**5, "up to 16 deep"),
    "block.prm": (lambda: b"S int SampleBlockSize= 1e12", "from 1 to 100000"),
    "channels.dat": (
        lambda: dat_bytes().replace(b"   ", b"", 1).replace(b"Ch= 2", b"Ch= 4097"),
        "1 to 4,096",
    ),
    "state-bytes.dat": (lambda: dat_bytes([(0, 0)], state_bytes=65_537), "0 to 65,536"),
    "state-bits.dat": (lambda: dat_bytes(states=["S 65 0 0 0"], state_bytes=9), "up to 64 bits"),
    "depth.txt": (lambda: b"(" * 150 + b"1" + b")" * 150, "more than 40 deep"),
    "signs.txt": (lambda: b"-" * 300 + b"1", "more than 40 deep"),
    "tokens.txt": (lambda: b"1+" * 10**7 + b"1", "more than 400 parts"),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    pytest.importorskip("resource")
    if not sys.platform.startswith("linux"):
        pytest.skip("only Linux enforces RLIMIT_AS")
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in CASES.items():
        (folder / name).write_bytes(content())
    for name in ("size.prm", "size.dat"):
        os.truncate(folder / name, 2**28 + 1)
    command = [sys.executable, "-c", CAPPED, str(folder)]
    result = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=120)
    for path in folder.iterdir():
        path.unlink()
    return json.loads(result.stdout)


@pytest.mark.parametrize("name", CASES)
def test_refusal_under_a_memory_cap(refusals, name):
    assert re.search(CASES[name][1], refusals[name])
    assert len(refusals[name]) < 400


def test_input_at_the_limits_is_read(tmp_path):
    depth = limits.MAX_EXPRESSION_DEPTH
    assert Expression("abs(" * depth + "2" + ")" * depth).evaluate() == 2
    assert Expression("+1" * (limits.MAX_EXPRESSION_TOKENS // 2)).evaluate() == 200
    depth = limits.MAX_NESTING
    assert parse_parameter("S list M= 1" + " { list 1" * depth + " x" + " }" * depth).shape == (1,)
    frame = (*range(limits.MAX_CHANNELS), 1)
    path = tmp_path / "wide.dat"
    path.write_bytes(dat_bytes([frame], [RATE], state_bytes=limits.MAX_STATE_BYTES))
    assert Recording(path).signal()[-1, 0] == 4095
