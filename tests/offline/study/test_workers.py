"""The same tables however the work is done, and no process left however it ends."""

import os
import signal
import subprocess
import sys
import time

import pytest
from needs import need_module, with_workers
from spelling_runs import without_progress, write_run

from p300kit.bci2000_bridge.errors import P300KitError
from p300kit.offline.study import read_study, run_study
from p300kit.offline.study.cluster import on_cluster
from p300kit.offline.study.interrupts import interrupt_deferred
from p300kit.offline.study.processes import in_processes

pytestmark = with_workers

# A shell's background job inherits SIGINT as ignored, and a command in a terminal does not.
IN_A_TERMINAL = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
"""

# As sitecustomize.py, it holds each worker before any of our code, until there is a file "go".
SLOW_START = """
import os, time
with open("/proc/self/cmdline") as file:
    is_worker = "--process-name" in file.read()
if is_worker:
    os.write(1, b"starting\\n")
    while not os.path.exists("go"):
        time.sleep(0.01)
"""

# The command, halted inside its third write of study.h5.
HALTING = """
import contextlib, sys, time
from p300kit.cli.main import main
from p300kit.offline.study import results

def halting(*arguments):
    with creating(*arguments) as file:
        yield file
        writes.append(file)
        if len(writes) == 3:
            print("halted", flush=True)
            time.sleep(600)

writes, creating = [], results.creating
results.creating = contextlib.contextmanager(halting)
sys.exit(main())
"""


@pytest.fixture(scope="module")
def serial(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    run_study(data / "eeg", folder, jobs=1)
    return folder


@pytest.fixture(scope="module")
def few(data, tmp_path_factory):
    """Three people's runs, and the tables that one process makes of them."""
    folder = tmp_path_factory.mktemp("few")
    run_study(data / "eeg/guger", folder, jobs=1)
    return data / "eeg/guger", contents(folder)


@pytest.fixture
def psutil():
    need_module("psutil", "test")
    import psutil

    return psutil


@pytest.fixture
def cluster(tmp_path):
    need_module("distributed", "dask")
    import distributed

    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=True,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "dask"),
    ) as own:
        yield own


def contents(folder):
    tables = {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".h5"}
    return read_study(folder), tables


def alive(psutil, processes):
    """Those that are still there after a generous wait."""

    def runs(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    for _ in range(600):
        if not any(map(runs, processes)):
            break
        time.sleep(0.05)
    return list(filter(runs, processes))


@pytest.mark.slow
def test_the_real_recordings_make_a_sensible_table(serial):
    study = read_study(serial)
    rows = [row for row in study.results if row["classifier"] == "auto" and row["status"] == "ok"]
    assert [(row["person"], row["runs"]) for row in rows] == [
        *[("checkerboard/gowned", 1), ("competition2/AA", 4)],
        *[("guger/s6", 2), ("guger/s7", 2), ("guger/s8", 2)],
        *[("sevenkeys/A", 2), ("sevenkeys/A", 1), ("sevenkeys/B", 2), ("sevenkeys/B", 1)],
        *[("sevenkeys/C", 2), ("tutorial/eeg3", 2)],
    ]
    assert {row["target"] for row in rows[2:5]} == {"WATER"}
    assert min(row["auc"] for row in rows) > 0.6
    assert [row["status"] for row in study.runs if row["status"] != "ok"] == ["unlabelled"] * 10


def test_in_parallel(few, tmp_path):
    runs, expected = few
    run_study(runs, tmp_path, jobs=2)
    assert contents(tmp_path) == expected


def test_on_dask_until_the_scheduler_goes(few, cluster, tmp_path):
    runs, expected = few
    run_study(runs, tmp_path / "out", scheduler=cluster.scheduler_address)
    assert contents(tmp_path / "out") == expected
    finished = on_cluster(int, ["1", "not a number"], cluster.scheduler_address)
    outcomes = {task: outcome for batch in finished for task, outcome in batch.items()}
    assert outcomes["1"] == 1
    assert "ValueError" in outcomes["not a number"].columns["note"]
    finished = on_cluster(time.sleep, [0, 600], cluster.scheduler_address)
    assert next(finished) == {0: None}
    cluster.close()
    with pytest.raises(P300KitError, match="is gone"):
        next(finished)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["killed", "interrupted"])
def test_after_being_stopped_in_mid_write(data, serial, tmp_path, psutil, ending):
    if ending == "interrupted" and sys.platform == "win32":
        pytest.skip("Ctrl-C cannot be sent to one process group")
    arguments = [
        sys.executable,
        "-c",
        IN_A_TERMINAL + HALTING,
        "study",
        data / "eeg",
        "-o",
        tmp_path,
        "--jobs",
        "2",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, start_new_session=True, **pipes) as process:
        try:
            assert process.stdout.readline() == "halted\n"
            children = psutil.Process(process.pid).children(recursive=True)
            if ending == "interrupted":
                os.killpg(process.pid, signal.SIGINT)
                errors = process.communicate(timeout=60)[1]
                assert process.returncode == 130
                assert errors.endswith("p300kit: interrupted\n")
                assert "Traceback" not in errors
        finally:
            process.kill()
        assert len(children) >= 2
        assert alive(psutil, children) == []
    assert len(list(tmp_path.glob(".*.part"))) == (ending == "killed")
    statuses = [row["status"] for row in read_study(tmp_path).results]
    assert {"ok", "pending"} <= set(statuses)
    if ending == "killed":
        steps = []
        run_study(data / "eeg", tmp_path, jobs=1, progress=lambda *step: steps.append(step[0]))
        assert steps.count("Measuring") == 1 + statuses.count("pending")
        assert contents(tmp_path) == contents(serial)


@pytest.mark.skipif(sys.platform != "linux", reason="the workers are recognised through /proc")
@pytest.mark.parametrize(
    "to_all",
    [True, pytest.param(False, marks=pytest.mark.slow)],
    ids=["to all", "to the workers alone"],
)
def test_ctrl_c_while_the_workers_start(tmp_path, psutil, to_all):
    (tmp_path / "runs").mkdir()
    write_run(tmp_path / "runs" / "a.dat")
    (tmp_path / "sitecustomize.py").write_text(SLOW_START)
    script = IN_A_TERMINAL + "from p300kit.cli.main import main; raise SystemExit(main())"
    paths = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    with subprocess.Popen(
        [sys.executable, "-c", script, "study", "runs", "--jobs", "2"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": paths},
        start_new_session=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert [process.stdout.readline() for _ in range(2)] == ["starting\n"] * 2
            children = psutil.Process(process.pid).children(recursive=True)
            if to_all:
                os.killpg(process.pid, signal.SIGINT)
            else:  # so that the parent cannot end them before they would have complained
                for child in children:
                    child.send_signal(signal.SIGINT)
            (tmp_path / "go").touch()
            errors = without_progress(process.communicate(timeout=120)[1])
        finally:
            (tmp_path / "go").touch()
            process.kill()
    assert (process.returncode, errors) == ((130, "p300kit: interrupted\n") if to_all else (0, ""))
    assert alive(psutil, children) == []


def test_a_deferred_ctrl_c_arrives_afterwards():
    steps, earlier = [], signal.signal(signal.SIGINT, signal.default_int_handler)

    def work():
        with interrupt_deferred():
            signal.raise_signal(signal.SIGINT)
            steps.append("finished")

    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert steps == ["finished"]


@pytest.mark.slow
def test_a_process_that_dies_costs_only_its_own_task():
    def work(task):
        return os._exit(1) if task == "fatal" else task.upper()

    batches = in_processes(work, ["fatal", "a", "b"], 2)
    outcomes = {task: outcome for batch in batches for task, outcome in batch.items()}
    assert "process died" in outcomes.pop("fatal").columns["note"]
    assert outcomes == {"a": "A", "b": "B"}
