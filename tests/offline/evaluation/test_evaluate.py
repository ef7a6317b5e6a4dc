"""From scores to text, accuracy and rates."""

import csv

import numpy as np
import pytest
from spelling_runs import setting, simulate_run, write_run

from p300kit.offline import Dataset, Evaluation, calibrate, evaluate
from p300kit.offline.model import Scores


def oracle(dataset, rejected=()):
    return Scores(dataset.labels + 1.0, np.isin(np.arange(len(dataset.labels)), rejected))


def test_p300classifiers_model_gives_its_accuracy_table(data):
    result = evaluate(data / "reference/eeg3_1_default.prm", data / "eeg/tutorial/eeg3_2.dat")
    _, *expected = csv.reader((data / "reference/accuracy_eeg3_2_default.csv").read_text().split())
    assert [
        [str(row.sequences), f"{row.accuracy * 100:g}", row.text] for row in result.by_sequences
    ] == expected
    assert (result.target, round(result.auc, 3)) == ("6MK?", 0.931)


def test_rates_with_and_without_pauses(tmp_path):
    dataset = Dataset.read(write_run(tmp_path / "r.dat", "CAT"))
    row = Evaluation(dataset, oracle(dataset)).by_sequences[1]  # 3 s of flashes and 2 s of pause
    assert (row.sequences, row.text, row.accuracy) == (2, "CAT", 1)
    assert (row.selections_per_minute, row.selections_per_minute_without_pauses) == (12, 20)
    bits = np.log2(36)
    assert (row.information_transfer_rate, row.practical_bit_rate) == pytest.approx([12 * bits] * 2)
    assert row.information_transfer_rate_without_pauses == pytest.approx(20 * bits)
    assert row.practical_bit_rate_without_pauses == pytest.approx(20 * bits)
    assert row.written_symbol_rate == 12


def test_unlabelled_selections_are_spelled_and_not_marked(tmp_path):
    model = calibrate(write_run(tmp_path / "1.dat", "BRAINS", amplitude=40.0)).model
    free = write_run(tmp_path / "2.dat", "HI", 1, amplitude=40.0, labels="none", sequences=3)
    alone, mixed = evaluate(model, free), evaluate(model, tmp_path)
    last = alone.by_sequences[-1]
    assert (alone.auc, alone.target, last.accuracy, last.text) == (None, None, None, "HI")
    last = mixed.by_sequences[-1]
    assert (mixed.target, last.accuracy, last.text) == ("BRAINS", 1, "BRAINSHI")
    assert mixed.auc == evaluate(model, tmp_path / "1.dat").auc


def test_a_selection_without_evidence_spells_nothing_and_counts_as_wrong(tmp_path):
    dataset = Dataset.read(write_run(tmp_path / "r.dat", "AB", sequences=2))
    result = Evaluation(dataset, oracle(dataset, [5]))
    assert np.flatnonzero(result.scores == 0).tolist() == list(range(12))
    assert [(row.text, row.accuracy) for row in result.by_sequences] == [("B", 0.5), ("AB", 1)]


def test_epochs_that_count_for_nothing_are_reported(tmp_path, caplog):
    model = calibrate(write_run(tmp_path / "1.dat")).model
    result = evaluate(model, write_run(tmp_path / "2.dat", "AA", change=setting(0, np.nan)))
    assert result.by_sequences[-1].accuracy == 0
    assert "120 of 120 flashes count for nothing" in caplog.text


def test_two_levels_take_two_pauses_and_are_rejected_apart(tmp_path):
    simulate_run(tmp_path / "r.dat", "region-6x6", TextToSpell="HI", SourceCh=1)
    dataset = Dataset.read(tmp_path / "r.dat")
    result = Evaluation(dataset, oracle(dataset, [0]))
    assert np.flatnonzero(result.scores == 0).tolist() == list(range(6))
    assert result.by_sequences[9].text == "HI"
    assert 60 / result.by_sequences[9].selections_per_minute == pytest.approx(21.6)  # Pan et al.
