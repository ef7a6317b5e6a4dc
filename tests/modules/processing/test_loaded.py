"""What Set Config says when the set-up is not the calibration's, or models are mixed."""

import numpy as np
import pytest
from conftest import REPOSITORY
from spelling_runs import NAMES, write_run
from typing_aids import typist_for

from p300kit.bci2000_bridge import Declaration, ParameterError, Parameters, Recording, read_prm
from p300kit.bci2000_bridge.module import Setup, SignalProperties
from p300kit.modules.processing.model_format import is_left_over
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller
from p300kit.offline import Dataset, Model, Recipe, calibrate, evaluate
from p300kit.parameters import SELF_CALIBRATING, read_preset

LAB = (
    "Storage string SubjectName= Anna",
    "Source:Filter float HighPassCorner= 0.1Hz",
    "Source:Filter int NotchFilter= 1",
    "Application float StimulusDuration= 62.5ms",
    "Application float ISIMinDuration= 62.5ms",
    "Application float ISIMaxDuration= 62.5ms",
)
STOCK = Declaration(("% matrix Classifier= 1 4 1 1 1 1", "% int SingleEpochMode= 0"))
FOREIGN = Parameters(["% matrix Classifier= 2 4 1 9 1 0.00556241 2 9 1 -1.23457e-05"])


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    run = write_run(tmp_path_factory.mktemp("lab") / "run.dat", lines=LAB)
    return Recording(run).parameters, calibrate(run).model.parameters


@pytest.fixture(params=["native", "bcpy2000", "speller over stock"])
def set_config(request, lab, caplog):
    """Preflight with the lab's parameters, files loaded over them, and changes; the warnings."""

    def run(*files, without=(), **changes):
        is_stock = request.param == "speller over stock"
        module = Speller(outputs=[]) if is_stock else P300Processing()
        declared = Speller(outputs=[]).declare() + (STOCK if is_stock else module.declare())
        own = Parameters(declared.parameters).overridden_by(lab[0])
        own.add(lab[1]["TransmitChList"])
        own = own.overridden_by(*(file.subset(own) for file in files or [lab[1]]))
        for name, value in {"InterpretMode": 1, **changes}.items():
            own.set(name, value)
        own = own.subset(name for name in own if name not in without)
        states = frozenset(["StimulusCodeRes", *(state.name for state in declared.states)])
        names = own.texts("ChannelNames") or "12345678"
        labels = tuple(names[int(number) - 1] for number in own.texts("TransmitChList"))
        caplog.clear()
        module.preflight(
            Setup(own, states, SignalProperties(labels, 8), request.param == "bcpy2000")
        )
        return caplog.messages

    return run


def test_the_calibrations_own_set_up_is_not_remarked_on(set_config):
    assert set_config() == []
    assert set_config(SubjectName="ANNA", HighPassCorner="100mHz", StimulusDuration="1") == []


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"SubjectName": "Ben"}, "SubjectName is 'Ben', but the model was calibrated on 'Anna'"),
        ({"SourceChGain": ["1mV"] * 8}, "its channel 1 has 1000 microvolts a unit, and had 1."),
        ({"HighPassCorner": "2Hz"}, "HighPassCorner is 2Hz and was 0.1Hz"),
        ({"NotchFilter": 0}, "NotchFilter is 0 and was 1"),
        ({"without": ["NotchFilter"]}, "source module is not the calibration's"),
        ({"ISIMaxDuration": "125ms"}, "ISIMaxDuration is 125ms and was 62.5ms"),
        ({"NumberOfSequences": 30}, "NumberOfSequences is 30, but the model set"),
        ({"ChannelNames": []}, "cannot be checked that the transmitted channels"),
    ],
)
def test_each_difference_is_named_alone_and_not_in_a_calibration(set_config, changes, said):
    [warning] = set_config(**changes)
    assert said in warning
    assert set_config(DisplayResults=0, **changes) == []


def test_a_preset_loaded_last_matters_only_without_early_stopping(set_config, lab):
    assert "load the model again" in set_config(lab[1], read_preset("row-column-6x6"))[0]
    fast = read_preset("fast-6x6")
    assert set_config(lab[1], fast, Adaptation=0, LanguageModel="none") == []


def test_another_rate_or_montage_is_refused(set_config):
    with pytest.raises(ParameterError, match="fitted at 128 Hz, but SamplingRate is 256"):
        set_config(SamplingRate="256Hz")
    with pytest.raises(ParameterError, match=r"the model needs Fz Cz .* gives PO8 Oz"):
        set_config(ChannelNames=NAMES[::-1])


def test_only_the_speller_over_stock_processing_says_that_nothing_adapts(set_config, request):
    said = set_config(Adaptation=1)
    assert ["only p300kit's processing adapts" in one for one in said] == [True] * (
        "stock" in request.node.name.split("[")[1]
    )


def test_another_classifier_is_named_and_inherits_no_check(set_config, lab):
    [warning] = set_config(lab[1], FOREIGN, SubjectName="Ben", SamplingRate="256Hz")
    assert "scored as stock BCI2000 would" in warning


def test_what_needs_distributions_refuses_those_of_another_classifier(lab):
    mixed = lab[1].overridden_by(FOREIGN).subset(["Classifier", "ModelFormat", "ModelDigest"])
    values = {name: mixed[name].rows() if mixed[name].shape else mixed.text(name) for name in mixed}
    with pytest.raises(ParameterError, match="belongs to an earlier model than this Classifier"):
        typist_for("fast-6x6", **values)


def test_every_released_model_is_its_own_also_after_a_newer_one(lab):
    files = [*REPOSITORY.glob("tests/fixtures/*/*.prm"), SELF_CALIBRATING]
    assert len(files) > 5
    for path in files:
        assert not is_left_over(lab[1].overridden_by(read_prm(path))), path
        assert is_left_over(read_prm(path).overridden_by(FOREIGN)), path


def test_p300classifiers_file_scores_alike_after_a_model_with_a_filter(data):
    folder, stock = data / "eeg" / "tutorial", read_prm(data / "reference" / "eeg3_1_default.prm")
    ours = calibrate(folder / "eeg3_1.dat", Recipe.of(online_filter=True)).model.parameters
    alone, after = (
        evaluate(Model(one), folder / "eeg3_2.dat") for one in (stock, ours.overridden_by(stock))
    )
    np.testing.assert_array_equal(after.scores, alone.scores)
    assert after.by_sequences[2].text == "6MK?"


@pytest.mark.parametrize("stored", ["", "StimulusCode>0"])
def test_a_model_sets_the_onsets_that_it_was_fitted_with(tmp_path, stored, caplog):
    lines = [f"% string OnsetExpression= {stored}"] * bool(stored)
    run = write_run(tmp_path / "a.dat", "CATS", lines=lines)
    model = calibrate(run).model
    assert model.parameters.text("OnsetExpression") == (stored or "StimulusBegin>0")
    bare = write_run(tmp_path / "b.dat", "DOG", 1, without=["StimulusBegin"])
    assert evaluate(model, bare).by_sequences[-1].text == "DOG"
    assert calibrate(bare).model.parameters.text("OnsetExpression") == "StimulusBegin>0"
    late = Dataset.read(run, onset_expression="StimulusBegin==0")
    assert calibrate(late).model.parameters.text("OnsetExpression") == "StimulusBegin==0"
    calibrate([run, bare])
    assert ("calibrate on runs of one kind" in caplog.text) == bool(stored)
