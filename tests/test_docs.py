"""The manual says what the code does."""

import importlib
import inspect
import re
import runpy
import shlex
import shutil

import pytest
from conftest import REPOSITORY

from p300kit.cli.main import COMMANDS, _parser

DOCS = REPOSITORY / "docs"
PAGES = [REPOSITORY / "README.md", *sorted(DOCS.glob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def api_rows():
    """Each public module's documented names, with the arguments listed for them."""
    sections = re.split(r"^## `([\w.]+)`$", read(DOCS / "api.md"), flags=re.MULTILINE)[1:]
    rows = re.compile(r"^\| `(\w+)(?:\((.*?)\))?`", re.MULTILINE)
    return {
        module: {match[1]: match[2] for match in rows.finditer(text)}
        for module, text in zip(sections[::2], sections[1::2])
    }


def test_the_api_page_lists_every_module_that_exports_anything():
    exporting = set()
    for folder in ("bci2000_bridge", "modules", "offline", "parameters", "cli"):
        for path in (REPOSITORY / folder).rglob("*.py"):
            # sdl.py only passes pygame on, and its __all__ is for the type checker.
            if re.search(r"^__all__ = ", read(path), re.MULTILINE) and path.name != "sdl.py":
                parts = path.relative_to(REPOSITORY).with_suffix("").parts
                exporting.add(".".join(("p300kit", *parts)).replace(".__init__", ""))
    assert exporting == set(api_rows())


@pytest.mark.parametrize("name", api_rows())
def test_the_api_page_has_each_name_with_its_arguments(name):
    module, rows = importlib.import_module(name), api_rows()[name]
    assert sorted(rows) == sorted(module.__all__)
    for member, arguments in rows.items():
        thing = getattr(module, member)
        assert thing.__doc__, member
        if arguments is not None:
            real = [own for own in inspect.signature(thing).parameters if own != "position"]
            assert re.findall(r"\w+", arguments) == real, member


def test_the_api_pages_examples_run(demo_files, tmp_path, monkeypatch, capsys):
    shutil.copytree(demo_files, tmp_path / "demo")
    monkeypatch.chdir(tmp_path / "demo")
    for number, code in enumerate(
        re.findall(r"```python\n(.*?)```", read(DOCS / "api.md"), re.DOTALL)
    ):
        (tmp_path / f"example{number}.py").write_text(code)
        runpy.run_path(str(tmp_path / f"example{number}.py"))
    verdict, area = capsys.readouterr().out.splitlines()
    assert verdict.startswith("Good to go")
    assert float(area) > 0.7


def test_the_parameter_reference_is_current():
    generated = runpy.run_path(str(DOCS / "make_parameters.py"))["page"]()
    assert read(DOCS / "parameters.md") == generated, "run docs/make_parameters.py"


@pytest.mark.parametrize(
    "page", [*PAGES, REPOSITORY / "CONTRIBUTING.md"], ids=lambda page: page.name
)
def test_links_and_paths_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    for path in re.findall(r"`((?:modules|offline|tests|benchmarks|docs)/[\w/.]+)`", read(page)):
        assert (REPOSITORY / path).exists(), path


def test_the_readme_leads_to_every_page():
    assert all(f"(docs/{page.name})" in read(PAGES[0]) for page in PAGES[1:])


def test_every_command_is_shown_and_every_command_shown_parses():
    shown = set()
    for page in PAGES:
        for line in re.findall(r"^ *p300kit (\w.*)", read(page).replace("\\\n", ""), re.MULTILINE):
            words = shlex.split(line.replace("\\", "/"), comments=True)
            if words[0] in COMMANDS:
                shown.add(_parser(words).parse_args(words).command)
    assert shown == set(COMMANDS)
