"""Epochs that begin at a light sensor, and what the sensor says of the flashes."""

import logging

import numpy as np
import pytest
from sensor_runs import light_of, sensor_run, with_light
from spelling_runs import command, online_scores, write_run

from p300kit.bci2000_bridge import FileError, Parameter, Recording
from p300kit.offline import Dataset, Model, RebuiltEEG, Recipe, calibrate, evaluate, simulate
from p300kit.offline.evaluation.replay import Replay
from p300kit.offline.monitor.run import Run
from p300kit.offline.recordings.photodiode import measure_light
from p300kit.parameters import read_preset

ON_LIGHT = {"OnsetExpression": "Signal(3)>2500"}


@pytest.mark.parametrize(
    "values",
    [
        ON_LIGHT,
        {**ON_LIGHT, "name": ""},
        {"OnsetExpression": 'signal( "diode" )>2500'},
        {"OnsetExpression": "Signal(2)>2500", "TransmitChList": [9, 3, 1]},
        {"OnsetExpression": "Signal(3)>2000", "SpatialFilterType": 3},
    ],
)
def test_epochs_begin_where_the_light_does(tmp_path, values):
    path, starts = sensor_run(tmp_path / "r.dat", "AB", **values)
    np.testing.assert_array_equal(Dataset.read(path).runs[0].onsets, starts)


def test_an_element_is_tested_once_a_block(tmp_path):
    path, starts = sensor_run(tmp_path / "r.dat", "AB", OnsetExpression="Signal(3,8)>2500")
    np.testing.assert_array_equal(Dataset.read(path).runs[0].onsets, starts // 8 * 8)
    assert measure_light(Recording(path)).delays.max() == pytest.approx(5000 / 128)


def test_a_flickering_light_begins_one_epoch_and_is_named(tmp_path):
    plain = write_run(tmp_path / "plain.dat", "AB")
    light, starts = light_of(Recording(plain), [2])
    light[starts + 2] = 0
    path = with_light(plain, tmp_path / "r.dat", light, **ON_LIGHT)
    np.testing.assert_array_equal(Dataset.read(path).runs[0].onsets, starts)
    assert "120 further pulses" in " ".join(measure_light(Recording(path)).faults())


@pytest.mark.parametrize(
    ("expression", "words"),
    [("Signal(10)>1", "TransmitChList"), ("Signal(3,9)>1", "1 to 8"), ("Signal(Cz)>1", "quotes")],
)
def test_a_wrong_address_is_named(tmp_path, expression, words):
    path, _ = sensor_run(tmp_path / "r.dat", "A", OnsetExpression=expression)
    with pytest.raises(FileError, match=f"OnsetExpression.*{words}"):
        Dataset.read(path)


@pytest.mark.parametrize("name", ["Diode", ""])
@pytest.mark.parametrize("options", [{}, {"spatial_filter": "car"}, {"online_filter": True}])
def test_a_model_keeps_the_sensor_out_of_its_eeg(tmp_path, caplog, name, options):
    train, _ = sensor_run(tmp_path / "a.dat", name=name, **ON_LIGHT)
    model = calibrate(train, Recipe.of(**options)).model
    assert model.parameters.texts("TransmitChList") == list("124567893")
    assert model.parameters.text("OnsetExpression") == "Signal(9)>2500"
    test, starts = sensor_run(tmp_path / "b.dat", "WATER", 1, name=name)
    evaluation = evaluate(model, test)
    np.testing.assert_array_equal(evaluation.dataset.runs[0].onsets, starts)
    assert evaluation.by_sequences[-1].text == "WATER"
    np.testing.assert_allclose(online_scores(model, test), evaluation.scores, atol=1e-6)
    assert [one.message for one in caplog.records if one.levelno >= logging.WARNING] == []


def test_such_a_model_adapts_is_monitored_simulated_and_started_from(tmp_path, caplog):
    model = calibrate(sensor_run(tmp_path / "a.dat", **ON_LIGHT)[0]).model
    test, _ = sensor_run(tmp_path / "b.dat", "WATERS", 1, **ON_LIGHT)
    saving = {"Adaptation": 1, "SaveAdaptedModel": 1}
    replay = Replay(model, test, saving)
    replay.parameters.add(Parameter("TextWindowFilePath", "string", (str(tmp_path),)))
    list(replay.reports())
    (saved,) = tmp_path.glob("Adapted*.prm")
    assert evaluate(Model.read(saved), test).by_sequences[-1].text == "WATERS"
    assert calibrate(test, earlier=model).verdict.status == "good"
    followed = Run(test, model)
    while followed.advance():
        pass
    assert (followed.facts()["flashes"], followed.facts()["warnings"]) == (360, [])
    eeg = RebuiltEEG.of(model, Dataset.read(test))
    (typed,) = simulate(model, eeg, read_preset("row-column-6x6"), ["hi"]).runs
    assert typed.text.strip() == "HI"
    assert "Diode" not in caplog.text


@pytest.mark.parametrize("values", [ON_LIGHT, {}, {"name": "AUX1"}, {"name": ""}])
def test_delay_jitter_and_missed_flashes(tmp_path, values):
    path, _ = sensor_run(tmp_path / "r.dat", "AB", delays=(2, 6), missed=(0, 7), **values)
    light = measure_light(Recording(path))
    assert (light.delays.mean(), light.delays.std()) == pytest.approx((4000 / 128, 2000 / 128))
    assert (light.missed.tolist(), light.extra) == ([1, 1 + 7 / 8], 0)
    done = command("doctor", path)
    assert done.status == 1
    for words in ("saw 118 of 120", "delay is 31.2 ms", "jitter 15.6 ms", "missed 2, at 1.0, 1.9"):
        assert words in " ".join(done.out.split())


def test_light_that_comes_after_the_next_flash_is_not_taken_for_that_ones(tmp_path):
    light = measure_light(
        Recording(sensor_run(tmp_path / "r.dat", "AB", delays=[19], **ON_LIGHT)[0])
    )
    assert (set(light.delays), len(light.missed)) == ({19000 / 128}, 0)
    assert "took the wrong code" in " ".join(light.faults())


def test_a_sensor_that_is_inverted_dead_or_absent(tmp_path):
    plain = write_run(tmp_path / "plain.dat", "AB")
    assert measure_light(Recording(plain)) is None
    light = light_of(Recording(plain))[0]
    inverted = measure_light(Recording(with_light(plain, tmp_path / "a.dat", -light)))
    assert (set(inverted.delays), list(inverted.faults())) == ({4000 / 128}, [])
    dark = light_of(Recording(plain), width=0)[0]
    dead = measure_light(Recording(with_light(plain, tmp_path / "b.dat", dark)))
    assert "saw 0 of 120" in dead.summary()


def test_calibration_names_a_sensor_that_misses(tmp_path):
    given = ("-o", tmp_path / "m.prm", "--no-report")
    dead, _ = sensor_run(tmp_path / "a.dat", OnsetExpression="Signal(3)>9999")
    command("calibrate", dead, *given).refused("rises for 0 of its 360 flashes")
    assert command("info", dead).status == 0
    assert "gel" not in command("doctor", dead).out
    some, _ = sensor_run(tmp_path / "b.dat", missed=[3, 40, 99], **ON_LIGHT)
    assert "rises for 357 of its 360" in command("calibrate", some, *given).err


def test_the_report_gives_it(tmp_path, undrawn):
    path, _ = sensor_run(tmp_path / "r.dat", delays=[4], **ON_LIGHT)
    assert command("calibrate", path, "-o", tmp_path / "m.prm").status == 0
    assert "saw 360 of 360 flashes. Their delay is 31.2 ms" in (tmp_path / "m.html").read_text(
        "utf-8"
    )
