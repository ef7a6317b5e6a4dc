"""Each script in examples/ runs on the demo's files, and uses public names alone."""

import ast
import importlib
import re
import runpy
import shutil

import pytest
from conftest import REPOSITORY

EXAMPLES = REPOSITORY / "examples"
PRINTED = {
    "calibration.py": r"(?s)Good to go.*run: 0\.[789]\d\nSpelled: .UICK BROWN FOX",
    "other_system.py": "Spelled: WATER",
    "own_classifier.py": r"AUC on the other run: 0\.[789]\d",
    "own_module.py": r"[1-9]\d* of 500 blocks were over the limit\.",
    "own_paradigm.py": r"Spelled HELLO with flashes \[120, 120, 120, 120, 120\]",
    "own_prior.py": r"Spelled HELLO with flashes \[\d+\]",  # one selection: its suggestion
    "own_stopping_rule.py": r"Spelled HELLO with flashes \[(?!120, 120).*\]",
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_an_example_runs(path, demo_files, tmp_path, monkeypatch, capsys):
    shutil.copytree(demo_files, tmp_path / "demo")
    monkeypatch.chdir(tmp_path / "demo")
    if path.name != "papers.py":  # which takes minutes, and is run with the papers' tests
        runpy.run_path(str(path), run_name="__main__")
        assert re.fullmatch(PRINTED[path.name], capsys.readouterr().out.strip())
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("p300kit"):
            public = importlib.import_module(node.module).__all__
            assert {alias.name for alias in node.names} <= set(public)
