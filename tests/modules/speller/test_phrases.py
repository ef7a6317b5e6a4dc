"""The menu of phrases, and the file that a carer edits."""

import pytest
from daily_life import Person

from p300kit.bci2000_bridge import ParameterError
from p300kit.modules.keyboard.layout import parse_enter
from p300kit.modules.outputs.speech import utterances
from p300kit.offline import Model
from p300kit.offline.evaluation.replay import Replay


def nothing(person):
    yield


def test_a_phrase_is_typed_spoken_and_replayed_without_its_file(tmp_path):
    path, odd = tmp_path / "phrases.txt", "Press <KEY F1> for Müller"
    path.write_text(f"# mine\r\n\r\n  Open the   window.\r\n{odd}\r\n", "utf-16")

    def day(person):
        yield from person.select("O", "K", "PHRASE", "Open the window.", "PHRASE", odd)
        yield from person.select("PHRASE", "Open the window.", "DEL")

    person = Person(day, PhrasesFile=str(path)).live(tmp_path / "run.dat")
    assert person.text == f"Ok Open the window. {odd} "
    said = [text for entry in person.screen.entries for text in utterances(entry, False)]
    assert said == ["Open the window.", odd, "Open the window."]
    steps = [step for entry in person.screen.entries for step in parse_enter(entry.enter)]
    assert "KEY" not in [step.command for step in steps]
    path.unlink()
    model = Model(
        person.host.parameters.subset(["Classifier", "EpochLength", "ScoreDistributions"])
    )
    assert Replay(model, tmp_path / "run.dat").decisions()[-1].text == person.text


def test_each_person_gets_a_file_to_edit_and_the_next_run_reads_it(tmp_path):
    def day(person):
        yield from person.select("PHRASE")
        person.shown = person.labels

    person = Person(day, TextWindowFilePath=str(tmp_path), SubjectName="../A:b")
    person.host.run()
    assert "I am in pain." in person.shown
    (tmp_path / "..%2FA%3Ab-phrases.txt").write_text("Tea, please.")
    assert person.live().shown[:2] == ["Tea, please.", ""]


def test_phrases_without_a_cell_and_an_empty_file_are_warned_of(tmp_path, caplog):
    path = tmp_path / "phrases.txt"
    path.write_text("\n".join(f"Phrase {number}" for number in range(1, 36)))
    Person(nothing, PhrasesFile=str(path))
    assert "no cell for 3 of the phrases" in caplog.text
    assert "from 'Phrase 33' on" in caplog.text
    path.write_text("# nothing yet")
    Person(nothing, PhrasesFile=str(path))
    assert "holds no phrase" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"PK\3\4", "Word"), (b"a " * 200, "may have 300")],
)
def test_a_file_that_cannot_serve_is_refused_with_the_cause(tmp_path, content, cause):
    if content:
        (tmp_path / "p.txt").write_bytes(content)
    with pytest.raises(ParameterError, match=f"^PhrasesFile: .*{cause}"):
        Person(nothing, PhrasesFile=str(tmp_path / "p.txt"))
