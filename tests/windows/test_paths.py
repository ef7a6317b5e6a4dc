"""Names with spaces and accents, and consoles that lack them. .ci/wine runs these on Windows."""

import json
import os
import subprocess
import sys
from urllib.parse import unquote_to_bytes

import pytest
from spelling_runs import command, write_run

from p300kit.bci2000_bridge import ParameterError
from p300kit.bci2000_bridge.hosts import batch_file
from p300kit.modules.outputs.window.fonts import BUILT_IN, find_font

NAME = "Zoë Müller & Σ 100%"


def p300kit(*words, encoding="cp850", folder=None):
    done = subprocess.run(
        [sys.executable, "-m", "p300kit", *map(str, words)],
        capture_output=True,
        cwd=folder,
        env={**os.environ, "PYTHONIOENCODING": encoding},
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode(encoding)


def test_a_calibration_from_and_to_such_names_on_an_old_console(tmp_path):
    (folder := tmp_path / NAME).mkdir()
    write_run(folder / f"{NAME}S001R01.dat")
    model = folder / f"{NAME}.prm"
    assert "Zoë Müller" in p300kit("calibrate", NAME, "-o", model, folder=tmp_path)
    assert "Zoë Müller &amp; Σ" in model.with_suffix(".html").read_text("utf-8")
    printed = p300kit("evaluate", model, folder, "--json", encoding="ascii")
    assert json.loads(printed)["by_sequences"][-1]["text"] == "BRAINS"
    assert command("export", folder, "-o", folder / f"{NAME}.h5").status == 0
    assert (folder / f"{NAME}.h5").stat().st_size


@pytest.mark.skipif(os.name != "nt", reason="starts the line as the Operator does on Windows")
@pytest.mark.parametrize("has_short_names", [True, False])
def test_the_batch_files_line_starts_python_whatever_its_path(
    tmp_path, monkeypatch, has_short_names
):
    """BCI2000 undoes the percent signs, and hands those bytes to an ANSI call."""
    if not has_short_names:
        monkeypatch.setattr(batch_file, "short_path", str)
    (prog := tmp_path / NAME / "prog").mkdir(parents=True)
    for name in ("Operator.exe", "SignalGenerator.exe"):
        (prog / name).touch()
    assert command("install", prog.parent).status == 0
    batch = prog.parent / "batch" / "p300kit_SignalGenerator.bat"
    (line,) = [one for one in batch.read_text("ascii").splitlines() if " processing " in one]
    words = [unquote_to_bytes(one).decode("mbcs") for one in os.path.expandvars(line).split()[2:]]
    done = subprocess.run([*words, "--help"], cwd=prog, capture_output=True, timeout=300)
    assert (done.returncode, b"Operator" in done.stdout) == (0, True), done
    assert "and imports p300kit" in " ".join(command("doctor", batch).out.split())


@pytest.mark.parametrize("kept", [0, 4, 300, 20_000])
def test_a_damaged_font_is_an_error_and_no_crash(tmp_path, kept):
    with open(BUILT_IN, "rb") as file:
        whole = file.read()
    (path := tmp_path / f"{NAME}.ttf").write_bytes(whole)
    assert find_font("WindowFontName", str(path), False) == str(path)
    (path := tmp_path / "cut.ttf").write_bytes(whole[:kept] + b"no font")
    with pytest.raises(ParameterError, match="cannot be read as a font"):
        find_font("WindowFontName", str(path), False)
