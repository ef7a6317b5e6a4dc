import subprocess
import sys

import pytest
from typing_aids import insist_on, typist_for

from p300kit.modules.language.lexicon import Lexicon
from p300kit.modules.language.vocabulary import Vocabulary, read_vocabulary
from p300kit.modules.language.word_prior import WordPrior

FREE_SPELLING_THAT_DIES = """
import os, sys
from p300kit.bci2000_bridge import EmbeddedHost, Parameters
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.modules.outputs.output import Output
from p300kit.offline import Model
from p300kit.parameters import read_preset

class Crash(Output):
    def enter(self, entry):
        if entry.after.upper().startswith("ASK ZOLTAR NOW "):
            os._exit(9)

host = EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[Crash()]))
host.load(read_preset("fast-6x6"), Model.read(sys.argv[1]).parameters)
host.configure(dict(InterpretMode=1, PersonalVocabulary=sys.argv[2], SimulatedSeed=1, FlashSeed=1,
                    SimulatedText="ask zoltar now ", SimulatedAmplitude=12))
host.run(max_blocks=40000)
"""


def vocabulary_at(path, text=""):
    return Vocabulary(str(path), WordPrior(Lexicon({}), "abcdefghijklmnopqrstuvwxyz", "en"), text)


def test_typed_words_survive_a_crash_and_are_then_suggested(tmp_path, demo_files):
    path = tmp_path / "mine.txt"
    command = [
        sys.executable,
        "-c",
        FREE_SPELLING_THAT_DIES,
        str(demo_files / "model.prm"),
        str(path),
    ]
    assert subprocess.run(command, check=False).returncode == 9
    assert read_vocabulary(str(path)) == {"ask": 1, "zoltar": 1}
    for settings, is_offered in (({}, False), ({"PersonalVocabulary": str(path)}, True)):
        typist = typist_for("fast-6x6", **settings)
        insist_on(typist, "Z")
        assert ("zoltar" in typist.board.words) is is_offered


def test_slips_and_earlier_text_are_not_learnt(tmp_path):
    vocabulary = vocabulary_at(tmp_path / "mine.txt", "OLD TE")
    for text in ("OLD TEA ", "OLD TEA NOQ ", "OLD TEA NO", "OLD TEA NOW ", "OLD TEA NOW PLE"):
        vocabulary.follow(text)
    vocabulary.follow("OLD TEA NOW PLE", final=True)
    assert read_vocabulary(str(tmp_path / "mine.txt")) == {"tea": 1, "now": 1}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_that_its_owner_edited_stays_readable(tmp_path, encoding):
    (tmp_path / "mine.txt").write_bytes("René".encode(encoding))
    vocabulary_at(tmp_path / "mine.txt").follow("zoë ", final=True)
    assert read_vocabulary(str(tmp_path / "mine.txt")) == {"rené": 1, "zoë": 1}


def test_a_file_that_cannot_be_written_gives_one_warning(tmp_path, caplog):
    vocabulary = vocabulary_at(tmp_path / "gone" / "mine.txt")
    vocabulary.follow("one two ")
    vocabulary.follow("one two three ")
    assert ["PersonalVocabulary" in message for message in caplog.messages] == [True]
