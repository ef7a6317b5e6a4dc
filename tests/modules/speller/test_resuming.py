"""What the next process finds after one that ended with no warning."""

import shutil

import pytest
from daily_life import Person

from p300kit.offline import Model
from p300kit.offline.evaluation.replay import Replay


def journal_written(person):
    person.speller._keeper._journal._writing.result()


@pytest.fixture
def after_power_cut(tmp_path):
    """The folder as it was in the middle of a run: nothing had the time to tidy up."""

    def day(person):
        yield from person.select(*"QZ_XJ_V")
        journal_written(person)
        shutil.copytree(tmp_path / "live", tmp_path / "cut")

    (tmp_path / "live").mkdir()
    Person(day, TextWindowFilePath=str(tmp_path / "live"), LanguageModel="trigram").live()
    return tmp_path / "cut"


def next_day(folder, labels="", **settings):
    settings = {"TextWindowFilePath": str(folder), "LanguageModel": "trigram", **settings}
    return Person(lambda person: person.select(*labels), **settings)


def test_the_text_and_the_vocabulary_go_on_as_if_nothing_had_happened(after_power_cut, caplog):

    vocabulary = after_power_cut / "Name-vocabulary.txt"
    assert vocabulary.read_text().split() == ["qz"]
    person = next_day(after_power_cut, "K_")
    assert person.text == "Qz xj v"  # on the screen from Set Config on
    assert "The last run was interrupted" in caplog.text
    assert person.live(after_power_cut / "run.dat").text == "Qz xj vk "
    assert vocabulary.read_text().split() == ["qz", "xj", "vk"]
    model = Model(
        person.host.parameters.subset(["Classifier", "EpochLength", "ScoreDistributions"])
    )
    replay = Replay(model, after_power_cut / "run.dat", {"PersonalVocabulary": ""})
    assert replay.decisions()[-1].text == "Qz xj vk "
    assert next_day(after_power_cut).text == ""  # that end was orderly


def test_the_offer_can_be_declined_and_is_made_to_no_one_else(after_power_cut, caplog):
    assert next_day(after_power_cut, Resume=0).live().text == ""
    assert next_day(after_power_cut, SubjectName="Other").live().text == ""
    assert "interrupted" not in caplog.text
    assert next_day(after_power_cut, TextResult="New").text == "New"
    assert "'Qz xj v', is not restored" in caplog.text
    assert next_day(after_power_cut, ["UNDO"]).live().text == ""


def test_a_module_that_fails_leaves_the_text_and_a_damaged_file_is_named(tmp_path, caplog):
    def day(person):
        yield from person.select("A")
        raise OSError("the amplifier is gone")

    with pytest.raises(OSError, match="amplifier"):
        Person(day, TextWindowFilePath=str(tmp_path)).live()
    assert next_day(tmp_path).text == "A"
    (tmp_path / "Name-unfinished-text.json").write_text('{"text": "A')
    assert next_day(tmp_path).text == ""
    assert "text is damaged" in caplog.text
