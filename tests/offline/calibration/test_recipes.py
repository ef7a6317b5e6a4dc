"""Each paper's pipeline, recomputed from the raw signal."""

import numpy as np
import pytest
from scipy import signal
from spelling_runs import NAMES, simulate_run, write_run

from p300kit.bci2000_bridge import P300KitError, Recording
from p300kit.offline import Dataset, Recipe, calibrate, evaluate
from p300kit.offline.classifiers.estimators import BLDA, SWLDA, FisherLDA, LinearSVM
from p300kit.offline.classifiers.swlda import swlda
from p300kit.offline.evaluation.replay import Replay

JIN = ("Fz", "C3", "C4", "Cz", "Pz", "O1", "O2", "Oz", "P3", "P4", "P7", "P8")
PAN = ("Fz", "Cz", "P3", "Pz", "P4", "P7", "P8", "Oz")
FONG = ("Fp1", "Fp2", "Pz", "Oz", "M1", "M2")


class RoundingSWLDA(SWLDA):
    """With P300Classifier's single-precision p-values, whose ties go by the order of features."""

    def _weights(self, sample):
        return swlda(sample.moments, rounds=True)


def causal(values, rate, order, corners):
    sections = signal.butter(order, corners, "bandpass", fs=rate, output="sos")
    return signal.sosfilt(sections, values - values[:, :1])


def cut(values, dataset, start, stop):
    return np.array([values[:, n + start : n + stop] for n in dataset.runs[0].onsets])


def assert_same_fit(result, dataset, estimator, features, kept=slice(None), tolerance=1e-6):
    """The model's scores are the estimator's on these features, up to a scale and an offset."""
    features = features.reshape(len(features), -1)[kept]
    expected = estimator.fit(features, dataset.labels[kept]).decision_function(features)
    scores = result.model.score(dataset).values[kept]
    assert np.corrcoef(scores, expected)[0, 1] > 1 - tolerance


@pytest.mark.parametrize(("paper", "used"), [("frye", slice(2, None)), ("chandravadia", slice(10))])
def test_frye_and_chandravadia_are_stepwise_on_800_ms(tmp_path, paper, used):
    path = write_run(tmp_path / "r.dat", names=("C3", "C4", *NAMES), rate=256, amplitude=[12] * 10)
    dataset, result = Dataset.read(path), calibrate(path, Recipe.of(paper=paper))
    bins = cut(Recording(path).signal()[used], dataset, 0, 195).reshape(360, -1, 15, 13)
    assert_same_fit(result, dataset, RoundingSWLDA(), bins.mean(axis=3).swapaxes(1, 2))
    assert result.model.runs_in_stock


def test_jin_is_blda_on_every_fifth_sample_of_500_ms_after_a_butterworth(tmp_path):
    path = write_run(tmp_path / "r.dat", names=("T7", *JIN), rate=200)
    dataset, result = Dataset.read(path), calibrate(path, Recipe.of(paper="jin"))
    features = cut(causal(Recording(path).signal()[1:], 200, 3, [0.1, 12]), dataset, 0, 100)
    assert features[:, :, ::5][0].size == 240
    assert_same_fit(result, dataset, BLDA(), features[:, :, ::5])
    assert not result.model.runs_in_stock


def test_pan_is_an_svm_on_eight_electrodes(tmp_path):
    path = write_run(tmp_path / "r.dat", names=(*PAN, "T7"), rate=200)
    dataset, result = Dataset.read(path), calibrate(path, Recipe.of(paper="pan"))
    bins = cut(Recording(path).signal()[:8], dataset, 0, 120).reshape(360, 8, 15, 8).mean(axis=3)
    assert_same_fit(result, dataset, LinearSVM(), bins - bins.mean(2)[..., None], tolerance=1e-4)


@pytest.fixture(scope="module")
def fong(tmp_path_factory):
    """A calibration with blinks, and a run in which the online speller used its model."""
    folder = tmp_path_factory.mktemp("fong")
    settings = {
        **{"SourceCh": 6, "ChannelNames": FONG, "SimulatedBlinks": 12, "SimulatedNoise": 5},
        **{"NumberOfSequences": 4, "EpochsToAverage": 4},
    }
    simulate_run(folder / "a.dat", TextToSpell="QUICKBROWNFOX", **settings)
    result = calibrate(folder / "a.dat", Recipe.of(paper="fong", channels=("Pz", "Oz")))
    settings.update(SimulatedBlinks=30, SimulatedAmplitude=2, TextToSpell="JUMPSOVERTHE")
    summary = simulate_run(folder / "b.dat", model=result.model, seed=2, **settings)
    return folder, result, summary


def fong_epochs(dataset):
    """Baseline-corrected epochs of Fp1, Fp2, Pz and Oz, and whether their sequence is clean."""
    values = causal(dataset.runs[0].recording.signal(), 256, 2, [1, 40])
    epochs = cut(values[:4] - values[4:].mean(axis=0), dataset, -85, 128)
    epochs -= epochs[:, :, :170].mean(axis=2, keepdims=True)
    beyond = (np.abs(epochs[:, :2]) > 50).any(axis=(1, 2)).reshape(-1, 12)
    assert 0 < beyond.mean() < beyond.any(axis=1).mean() < 1
    return epochs, np.repeat(~beyond.any(axis=1), 12)


def test_fong_is_fisher_on_referenced_epochs_of_clean_sequences(fong):
    folder, result, _ = fong
    dataset = Dataset.read(folder / "a.dat")
    epochs, clean = fong_epochs(dataset)
    assert_same_fit(result, dataset, FisherLDA(), epochs[:, 2:, 85::2], clean)
    np.testing.assert_array_equal(result.validation.scores != 0, clean)
    assert result.dropped_epochs == (~clean).sum()


def test_fong_zeroes_whole_sequences_offline_and_in_the_speller(fong):
    folder, result, summary = fong
    evaluation = evaluate(result.model, folder / "b.dat")
    dataset = evaluation.dataset
    np.testing.assert_array_equal(evaluation.scores != 0, fong_epochs(dataset)[1])
    assert result.model.parameters.flag("SingleEpochMode")  # a mean would hide the sequence
    assert summary.text == evaluation.by_sequences[-1].text
    # The run tells the rules apart: zeroing only the rejected epochs would spell otherwise.
    single = dataset.split(result.model.score(dataset).values)
    cells = [one.totals(own)[-1].argmax() for one, own in zip(dataset.selections, single)]
    assert (cells != evaluation.choices[:, -1])[evaluation.decided[:, -1]].any()
    assert Replay(result.model, folder / "b.dat").decisions()[-1].text == summary.text


def test_a_recipe_says_what_the_recording_does_not_allow(tmp_path):
    path = write_run(tmp_path / "r.dat", names=["Cz", "Pz"])
    notes = " ".join(calibrate(path, Recipe.of(paper="fong")).notes)
    for words in ("no mastoid channels", "lacks Fp1 or Fp2", "lacks the fong montage"):
        assert words in notes


def test_swlda_alone_takes_eight_channels_and_says_so(tmp_path):
    path = write_run(tmp_path / "r.dat", names=(*NAMES, "O1"))
    result = calibrate(path, Recipe.of("swlda"))
    assert "O1" not in result.model.parameters.texts("ModelChannels")
    assert "channels 1 to 8 of 9" in result.notes[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"classifier": "lda"}, "must be one of auto, swlda"),
        ({"paper": "farwell"}, "no recipe 'farwell'"),
        ({"window": (0.5, 0.2)}, "window must ascend"),
        ({"p_enter": 0.3}, "p to enter <= p to remove"),
        ({"select": -1}, "cannot be negative"),
        ({"features": 50}, "for the classifier fisher, not for auto"),
        ({"select_by": "fisher-ratio"}, "Give --select too"),
    ],
)
def test_choices_that_cannot_work_are_refused(changes, cause):
    with pytest.raises(P300KitError, match=cause):
        Recipe.of(**changes)
