"""Make the folder of fixtures that ``surface.RELEASED`` names, with the p300kit that is imported.

    PYTHONPATH=tests python tests/compatibility/freeze.py RELEASED_API.md TUTORIAL_FOLDER

It refuses a folder that exists: what a release wrote is never made again. Every recording holds a
simulated participant. Of the tutorial's real runs only a few figures are kept.
"""

import gzip
import importlib
import inspect
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from compatibility import stored, surface
from compatibility.surface import RELEASED, facts

from p300kit.bci2000_bridge import EmbeddedHost, read_prm
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline import Dataset, Model
from p300kit.offline.export import read_epochs
from p300kit.parameters import preset_names, read_preset

CHANNELS = ["Cz", "Pz", "PO7", "Oz", "A1", "A2"]
SOURCE = {
    "SourceCh": len(CHANNELS),
    "ChannelNames": CHANNELS,
    "SamplingRate": "128Hz",
    "SampleBlockSize": 8,
    "SimulatedAmplitude": 12,
    "SimulatedBlinks": 0,
    "SubjectName": "simulated",
    "KeepTypedText": 0,
    "PreRunDuration": "0.5s",
    "PreSequenceDuration": "0.5s",
    "PostSequenceDuration": "1s",
}
MODELS = {
    "plain": [],
    "filtered": ["--online-filter"],
    **{one: ["--recipe", one] for one in ("frye", "jin", "fong", "pan", "chandravadia")},
}
THREE = {"NumberOfSequences": 3, "EpochsToAverage": 3}
FREE = {"InterpretMode": 1, "TextToSpell": ""}
OWN_WORDS = {"LexiconFile": "lexicon.tsv", "PersonalVocabulary": "vocabulary.txt"}
RECORDINGS = {
    "fast": ("fast-6x6", "filtered", {"TextToSpell": "HELLO YOU", "CopyCorrection": 1}),
    "free": ("fast-6x6", "plain", {**FREE, "SimulatedText": "THE WATER IS "}),
    "region": ("region-6x6", "plain", {"TextToSpell": "NO", **THREE}),
    "particle-filter": ("particle-filter-6x6", "plain", {"TextToSpell": "YES"}),
}


def write(name, value):
    text = json.dumps(value, indent=1, ensure_ascii=False)
    text = re.sub(r"\[\s[^\[\]{}]*\]", lambda row: re.sub(r"\n *", "", row[0]), text)
    (RELEASED / f"{name}.json").write_bytes(text.encode() + b"\n")


def keep(path):
    if path.suffix in (".dat", ".h5"):
        (RELEASED / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    else:
        shutil.copy(path, RELEASED)


def record(path, preset, model, settings, seed, seconds=60):
    speller = Speller(outputs=[])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset(preset), *([read_prm(f"{model}.prm")] if model else []))
        seeds = {"SimulatedSeed": seed, "FlashSeed": seed}
        host.configure({**SOURCE, **seeds, "InterpretMode": 2, **settings})
        host.run(path, max_blocks=16 * seconds)
    return speller.summary


def make_files(scratch):
    copying = {"DisplayResults": 0, "NumberOfSequences": 6, "EpochsToAverage": 6}
    training = scratch / "training.dat"
    record(training, "row-column-6x6", None, {**copying, "TextToSpell": "QUICKBROWNFOX"}, 1, 600)
    record("row-column.dat", "row-column-6x6", None, {**copying, **THREE, "TextToSpell": "HEY"}, 2)
    Path("runs.csv").write_bytes(b"person,condition,file\nsimulated,one,row-column.dat\n")
    scores, dataset = {}, Dataset.read("row-column.dat")
    for name, words in MODELS.items():
        facts("calibrate", training, "-o", f"{name}.prm", "--no-report", *words)
        values = Model.read(f"{name}.prm").score(dataset).values
        scores[name] = [float(f"{one:.9g}") for one in values]
    write("scores", scores)

    (scratch / "own.txt").write_text("tea, tea and a café. Don't go", encoding="utf-8")
    facts("lexicon", scratch / "own.txt", "-o", "lexicon.tsv")
    settings = {**FREE, **OWN_WORDS, "SimulatedText": "TEA ZED TEA "}
    record(scratch / "own.dat", "fast-6x6", "plain", settings, 3, 90)

    runs = {}
    for seed, (name, (preset, model, settings)) in enumerate(RECORDINGS.items(), 4):
        summary = record(f"{name}.dat", preset, model, settings, seed, 35)
        replayed = facts("replay", f"{model}.prm", f"{name}.dat")
        assert replayed["same"], name
        assert replayed["text"] == summary.text, name
        runs[name] = {"model": model, "replay": replayed}
    write("decisions", runs)

    facts("export", "row-column.dat", "-o", "epochs.h5", "--channels", "Pz", "--window", 0, 250)
    study = facts("study", "runs.csv", "-o", scratch / "study", "--jobs", 1)
    [kept] = (scratch / "study").glob("*.h5")
    shutil.copy(kept, "study.h5")
    del study["output"]
    write("tables", {"study": study, "epochs": stored.outline(read_epochs("epochs.h5"))})


def names(page):
    """Each exported name, with the members that the page of the API gives for it."""
    found = {}
    for package, section in re.findall(r"^## `(\S+)`\n(.*?)(?=^## |\Z)", page, re.M | re.S):
        rows = dict(re.findall(r"^\| `(\w+)[^|]*\|(.*)", section, re.M))
        for name in importlib.import_module(package).__all__:
            thing = surface.find(f"{package}.{name}")
            entry = found[f"{package}.{name}"] = {"signature": surface.signature(thing)}
            if not inspect.isclass(thing):
                continue
            words = set(re.findall(r"`(?:\w+\.)?(\w+)", rows.get(name, "")))
            if name in ("Module", "Prior", "States") or package.endswith("classifiers"):
                words |= {one for one in dir(thing) if not re.match(r"_|set_.*_request", one)}
                words -= {"get_metadata_routing", "get_params", "set_params", "score"}
            members = sorted(words & set(dir(thing)))
            entry["fields"] = surface.fields(thing)
            entry["members"] = members
            entry["methods"] = {
                one: surface.signature(getattr(thing, one))
                for one in members
                if inspect.isroutine(getattr(thing, one))
            }
    return found


def command(name, folder):
    folder.mkdir()
    flags = {
        flag: {"nargs": one.nargs, "required": one.required, "choices": list(one.choices or ())}
        for flag, one in surface.flags(name).items()
    }
    return {"flags": flags, "keys": surface.json_keys(name, Path.cwd(), folder)}


def freeze(page, tutorial):
    RELEASED.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        (scratch / "kept").mkdir()
        os.chdir(scratch / "kept")  # so that no file names the checkout
        make_files(scratch)
        for path in Path().iterdir():
            keep(path)
        write("api", names(page.read_text(encoding="utf-8")))
        write("commands", {one: command(one, scratch / f"_{one}") for one in surface.commands()})
        write("modules", {one: surface.declared(one) for one in surface.MODULES})
        write("presets", list(preset_names()))
        write("tutorial", stored.tutorial_figures(tutorial, scratch))
        os.chdir(RELEASED)


if __name__ == "__main__":
    freeze(*(Path(one).resolve() for one in sys.argv[1:]))
