"""The analyses' figures against scipy, scikit-learn and brute force."""

import math
import tracemalloc
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import roc_auc_score
from spelling_runs import setting, write_run

from p300kit.modules.processing.bandpass import BandPass
from p300kit.offline import Dataset
from p300kit.offline.analyses import band_power_ratios, informative_features, latency_tests, subsets
from p300kit.offline.analyses import epochs as epochs_module
from p300kit.offline.analyses.contrast import Contrast
from p300kit.offline.analyses.epochs import VIEWING, Epochs
from p300kit.offline.analyses.significance import false_discovery_rates, signed_rank_probabilities
from p300kit.offline.analyses.zero_phase import zero_phase
from p300kit.offline.calibration.recipe import PAPERS
from p300kit.offline.progress import silent


def gathered(epochs):
    flashes, values = map(np.concatenate, zip(*epochs.batches()))
    return flashes, values, epochs.dataset.labels[flashes]


def test_the_filter_is_scipys_forwards_and_backwards():
    samples = np.random.RandomState(0).standard_normal((5000, 2)) + 1000
    sections = np.vstack(
        [signal.butter(2, hz, kind, fs=256, output="sos") for hz, kind in ((1, "hp"), (30, "lp"))]
    )
    expected = signal.sosfiltfilt(sections, samples, axis=0)
    filtered = zero_phase(samples, BandPass(1, 30), 256)
    assert filtered[1000:-1000] == pytest.approx(expected[1000:-1000], abs=1e-4)


def test_epochs_are_the_recordings_samples_less_their_baseline(planted):
    recipe = replace(VIEWING, band=BandPass(), feature_rate=256, reference=("Fz",))
    epochs = Epochs(planted, recipe, -0.05)
    flashes, values, _ = gathered(epochs)
    run = planted.runs[1]
    onset = run.onsets[flashes[-1] - len(planted.runs[0].onsets)]
    raw = run.recording.signal(onset - 26, onset + 205).T
    raw = raw[:, 1:] - raw[:, :1]
    assert values[-1] == pytest.approx(raw[14:] - raw[:26].mean(axis=0))
    assert epochs.times[12] == 0


def test_streaming_gives_what_memory_does(planted, monkeypatch):
    whole = gathered(Epochs(planted, VIEWING))
    monkeypatch.setattr(epochs_module, "_KEPT_VALUES", 0)
    assert np.array_equal(gathered(Epochs(planted, VIEWING))[1], whole[1])
    monkeypatch.setattr(epochs_module, "_PIECE_VALUES", 40_000)
    pieces = Epochs(planted, VIEWING)
    assert max(len(flashes) for flashes, _ in pieces.batches()) < 50
    assert [owner for owner, _, _ in pieces.by_selection()] == list(range(10))
    assert Contrast.of(pieces).difference == pytest.approx(
        whole[1][whole[2]].mean(axis=0) - whole[1][~whole[2]].mean(axis=0), abs=0.3
    )


def test_a_subsample_is_spread_over_the_runs(planted):
    epochs = Epochs(planted, VIEWING, most=240)
    assert set(planted.owners[epochs.usable]) == {0, 5}
    assert "240 of 1200 flashes" in epochs.notes[0]


@pytest.mark.parametrize(("spoiled", "kept"), [(slice(640, 648), 0.9), (slice(None, None, 40), 1)])
def test_fongs_blink_rule_voids_sequences_unless_it_would_void_most(tmp_path, spoiled, kept):
    def change(samples):
        samples[:2] /= 4
        return setting(0, 170 if spoiled.step else 90, spoiled)(samples)

    path = write_run(tmp_path / "run.dat", "ABCD", names=("Fp1", "Fp2", "Pz"), change=change)
    epochs = Epochs(Dataset.read(path), replace(PAPERS["fong"], channels=("Pz",)))
    assert epochs.usable.mean() == pytest.approx(kept, abs=0.051 * (kept < 1))
    assert epochs.usable.sum() % 12 == 0
    assert any("is not applied" in note for note in epochs.notes) == (kept == 1)


def test_t_and_r_squared(planted):
    epochs = Epochs(planted, VIEWING)
    (_, values, labels), contrast = gathered(epochs), Contrast.of(epochs)
    t, p = stats.ttest_ind(values[labels], values[~labels])
    assert contrast.t == pytest.approx(t)
    assert contrast.p == pytest.approx(p)
    assert contrast.errors[1] == pytest.approx(stats.sem(values[labels]))
    r = np.array([stats.pearsonr(own, labels * 1.0)[0] for own in values[:, :, 5].T])
    assert contrast.signed_r_squared[:, 5] == pytest.approx(r * abs(r))


def signed_ranks(differences):
    """The ranks of the sizes that are not 0, ties sharing theirs, and the positive ones' sum."""
    kept = differences[differences != 0]
    sizes = np.abs(kept)
    ranks = np.array([(sizes < size).sum() + ((sizes == size).sum() + 1) / 2 for size in sizes])
    return ranks, ranks[kept > 0].sum()


def counted_p(differences):
    """The share of all ways to sign the ranks whose sum is as far from the middle."""
    ranks, positive = signed_ranks(differences)
    ways, middle = Counter([0]), ranks.sum() / 2
    for rank in ranks:
        ways += Counter({total + rank: count for total, count in ways.items()})
    far = [count for total, count in ways.items() if abs(total - middle) >= abs(positive - middle)]
    return sum(far) / 2 ** len(ranks)


def normal_p(differences):
    ranks, positive = signed_ranks(differences)
    return math.erfc(abs(positive - ranks.sum() / 2) / math.sqrt((ranks**2).sum() / 2))


@pytest.mark.parametrize(
    ("pairs", "untied_p"), [(3, counted_p), (8, counted_p), (50, counted_p), (51, normal_p)]
)
def test_wilcoxon_is_exact_only_for_few_pairs_without_ties_or_zeros(pairs, untied_p):
    differences = np.random.RandomState(1).normal(0.6, 2, (pairs, 8))
    differences[:, 0] = 0
    differences[0, 1] = 0
    differences[0, 2] = -differences[1, 2]
    differences[:, 3] = differences[:, 3].round()
    differences[0, 3] = differences[1, 3]
    columns = differences.T
    expected = [1, *map(normal_p, columns[1:4]), *map(untied_p, columns[4:])]
    assert signed_rank_probabilities(differences) == pytest.approx(expected)


def test_false_discovery_rates():
    p = np.random.RandomState(2).uniform(size=(6, 7)) ** 3
    expected = [min(q * p.size / (p <= q).sum() for q in p[p >= own]) for own in p.ravel()]
    assert false_discovery_rates(p).ravel() == pytest.approx(expected)


def test_latency_tests_pair_each_selections_means(planted):
    flashes, values, labels = gathered(Epochs(planted, replace(VIEWING, channels=("Pz",))))
    owners = planted.owners[flashes]
    targets, others = (
        np.array([values[own & (owners == n), :, 0].mean(axis=0) for n in range(10)])
        for own in (labels, ~labels)
    )
    rows = latency_tests(planted, "selection", channels=["Pz"]).tables["tests"].records()
    expected = [stats.wilcoxon(*pair).pvalue for pair in zip(targets.T, others.T)]
    assert [row["p"] for row in rows] == pytest.approx(expected)


def test_fisher_ratios_of_each_codes_averages(planted):
    epochs = Epochs(planted, replace(VIEWING, window=(0, 0.6)))
    flashes, values, labels = gathered(epochs)
    codes = np.concatenate([one.codes for one in planted.selections])
    keys, powers = (planted.owners * 100 + codes)[flashes], {False: [], True: []}
    for key in set(keys):
        own = values[keys == key]
        for first in range(0, len(own) - 2, 3):
            hz, power = signal.periodogram(own[first : first + 3].mean(axis=0), 128, axis=0)
            powers[labels[keys == key][0]].append(power[(hz >= 2) & (hz <= 9)].sum(axis=0))
    a, b = map(np.array, powers.values())
    rows = band_power_ratios(planted, (2, 9), [3]).tables["channels"].records()
    expected = (a.mean(axis=0) - b.mean(axis=0)) ** 2 / (a.var(axis=0) + b.var(axis=0))
    assert [row["fisher_ratio"] for row in rows] == pytest.approx(expected)


def test_fong_selects_and_fits_without_the_run_that_it_scores(planted):
    flashes, values, labels = gathered(Epochs(planted, replace(PAPERS["fong"], screens=True)))
    rows, in_first = values.reshape(len(values), -1), flashes < len(planted.runs[0].onsets)
    scores, shares = np.zeros(len(rows)), np.zeros(rows.shape[1])
    for held in (in_first, ~in_first):
        train, known = rows[~held], labels[~held]
        kept = np.argsort(-abs(stats.ttest_ind(train[known], train[~known])[0]))[:12]
        standard = (rows[:, kept] - train[~known][:, kept].mean(axis=0)) / train[:, kept].std(
            axis=0
        )
        weights = LinearDiscriminantAnalysis().fit(standard[~held], known).coef_[0]
        shares[kept] += 50 * weights**2 / (weights**2).sum()
        own = standard[~held] @ weights
        spread = np.where(known, own - own[known].mean(), own - own[~known].mean()).std()
        scores[held] = standard[held] @ weights / spread
    tables = informative_features(planted, [12]).tables
    found = [row["share_percent"] for row in tables["t-map"].records()]
    assert found == pytest.approx(shares.reshape(-1, 8).T.ravel(), abs=1e-4)
    area = tables["by-features"].records()[0]["auc"]
    assert area == pytest.approx(roc_auc_score(labels, scores), abs=1e-4)


@pytest.mark.parametrize("copies", [False, True], ids=["regular", "singular"])
def test_each_subset_gets_the_pseudo_inverses_weights(tmp_path, monkeypatch, copies):
    monkeypatch.setattr(subsets, "_BATCH_VALUES", 30_000)
    change = (lambda signal: signal[[0, 1, 2, 3, 4, 5, 7, 7]]) if copies else None
    dataset = Dataset.read(write_run(tmp_path / "a.dat", "BRAIN", rate=256, change=change))
    epochs, folds = Epochs(dataset, PAPERS["fong"]), subsets.run_folds(dataset)[0]
    flashes, values, labels = gathered(epochs)
    rows, everything = values.reshape(len(values), -1), np.ones(values.shape[1:], bool)
    last_two = everything & (np.arange(8) >= 6)
    # The folds train on 240 or 180 epochs, so 200 features are more than that in only one.
    cases = [(everything, 40), (everything, 200), (everything, 400), (last_two, 500)]
    outcomes = subsets.Validator(epochs, folds, silent)(cases)
    for (marked, most), outcome in zip(cases, outcomes):
        scores, shares = np.zeros(len(rows)), np.zeros(rows.shape[1])
        for fold in folds:
            held = (flashes >= fold.start) & (flashes < fold.stop)
            train, known = rows[~held], labels[~held]
            t = np.where(marked.ravel(), abs(stats.ttest_ind(train[known], train[~known])[0]), -1)
            kept = np.argsort(-t, kind="stable")[: min(most, marked.sum())]
            standard = ((rows - train[~known].mean(axis=0)) / train.std(axis=0))[:, kept]
            difference = standard[~held][known].mean(axis=0)
            residuals = standard[~held] - np.outer(known, difference)
            weights = np.linalg.pinv(residuals.T @ residuals, 1e-9, hermitian=True) @ difference
            shares[kept] += weights**2 / (weights**2).sum() / len(folds)
            scores[held] = standard[held] @ weights / (residuals @ weights).std()
        by_time = shares.reshape(marked.shape).sum(axis=1)  # of two copies, either may be chosen
        assert outcome.shares.sum(axis=1) == pytest.approx(by_time, abs=1e-6)
        assert outcome.auc == pytest.approx(roc_auc_score(labels, scores), abs=1e-4)


def test_fong_never_holds_the_products_of_all_features(tmp_path):
    names = [f"E{number}" for number in range(48)]
    dataset = Dataset.read(write_run(tmp_path / "a.dat", "BRAI", names=names))
    tracemalloc.start()
    try:
        informative_features(dataset, [50], [["E1"]])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * (48 * 64) ** 2


@pytest.mark.slow
def test_latency_tests_hold_the_pairs_means_only_once(tmp_path, monkeypatch):
    monkeypatch.setattr(epochs_module, "_KEPT_VALUES", 0)
    names = [f"E{number}" for number in range(16)]
    dataset = Dataset.read(write_run(tmp_path / "a.dat", "BRAINS" * 14, names=names))
    tracemalloc.start()
    try:
        latency_tests(dataset)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    pairs, samples = 6 * 14 * 5, 103
    assert peak < 2 * (pairs * 2 * samples * len(names) * 8)
