"""Imports are relative, and run one way."""

import ast

import pytest
from conftest import REPOSITORY

MAY_IMPORT = {
    "bci2000_bridge": set(),
    "parameters": {"bci2000_bridge"},
    "modules": {"bci2000_bridge"},
    "offline": {"bci2000_bridge", "modules", "parameters"},
    "cli": {"bci2000_bridge", "modules", "parameters", "offline"},
}


def imported_folders(path):
    """The top-level folders that a file imports from, and ``p300kit`` for an absolute import."""
    depth = len(path.relative_to(REPOSITORY).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (a.name.split(".")[0] for a in node.names if a.name.startswith("p300kit"))
        elif isinstance(node, ast.ImportFrom) and node.level == depth:
            yield from [node.module.split(".")[0]] if node.module else (a.name for a in node.names)
        elif (
            isinstance(node, ast.ImportFrom)
            and not node.level
            and node.module.startswith("p300kit")
        ):
            yield "p300kit"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    # BCPy2000 runs its class files as scripts, so they alone cannot import relatively.
    paths = [
        path for path in (REPOSITORY / folder).rglob("*.py") if not path.name.startswith("Bci")
    ]
    assert paths
    for path in paths:
        assert set(imported_folders(path)) <= MAY_IMPORT[folder] | {folder}, path


def test_the_walk_sees_imports():
    assert set(imported_folders(REPOSITORY / "cli" / "demo.py")) >= {"offline", "modules"}


def test_every_package_is_listed_for_the_wheel():
    listed = (REPOSITORY / "setup.cfg").read_text().split()
    for folder in MAY_IMPORT:
        for path in (REPOSITORY / folder).rglob("*.py"):
            assert ".".join(("p300kit", *path.parent.relative_to(REPOSITORY).parts)) in listed


# Each room of offline/ imports only from rows below its own.
ROOMS = [
    {"papers"},
    {"report", "monitor"},
    {"analyses", "study", "inspection"},
    {"calibration", "simulation"},
    {"evaluation"},
    {"model", "export"},
    {"recordings"},
    {"classifiers", "writing", "metrics", "progress"},
]


def imported_modules(path):
    """What a file's relative imports name, each as parts below ``p300kit``."""
    package = path.relative_to(REPOSITORY).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            parts = (*package[: len(package) - node.level + 1], *(node.module or "").split("."))
            yield from ((*filter(None, parts), alias.name) for alias in node.names)


def test_the_rooms_of_offline_import_downward():
    row = {room: number for number, rooms in enumerate(ROOMS) for room in rooms}
    offline, seen = REPOSITORY / "offline", set()
    for path in set(offline.rglob("*.py")) - {offline / "__init__.py"}:
        room = path.relative_to(offline).with_suffix("").parts[0]
        others = {parts[1] for parts in imported_modules(path) if parts[0] == "offline"} - {room}
        assert [other for other in others if row[other] <= row[room]] == [], path
        seen |= others
    assert seen >= {"evaluation", "recordings", "metrics"}
    assert len(list(offline.glob("*.py"))) <= 6


def test_offline_takes_what_both_sides_need_from_its_package():
    shared = [
        parts
        for path in (REPOSITORY / "offline").rglob("*.py")
        for parts in imported_modules(path)
        if parts[:2] in (("modules", "quality"), ("modules", "learning"))
    ]
    assert {len(parts) for parts in shared} == {3}
