"""Real processes, real signals, and a real cluster on loopback."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest

from contactsim.batch.execution.journal import _records
from tests.batch.decks import COUPLED, assert_identical, write_decks

SWEEP = "sweep", "coupled.yaml", "--speeds", "15:38:1", "--set", "integrator.dt=0.3ms"
EARLIER = b"an earlier result"


def start(folder, *arguments, **options):
    line = [sys.executable, "-m", "contactsim", *arguments]
    return subprocess.Popen(line, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def wait_for_points(folder, process, count=2):
    while not any(len(list(_records(path))) > count for path in folder.glob("*.partial")):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    write_decks(folder)
    process = start(folder, *SWEEP, "-j", "1")
    assert process.communicate() and process.returncode == 0
    return folder / "coupled-sweep.h5"


@pytest.fixture
def folder(tmp_path):
    write_decks(tmp_path)
    (tmp_path / "coupled-sweep.h5").write_bytes(EARLIER)
    return tmp_path


def resumes_to(unbroken, folder, command):
    assert (folder / "coupled-sweep.h5").read_bytes() == EARLIER
    done = command(*SWEEP, "--resume")
    assert (done.status, "Resuming after" in done.err) == (0, True)
    assert_identical(unbroken, folder / "coupled-sweep.h5")
    assert not [*folder.glob("*.partial"), *folder.glob(".*")]


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_a_killed_sweep_resumes_to_the_same_result(unbroken, folder, command, number, status):
    process = start(folder, *SWEEP, "-j", "2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for_points(folder, process)
    process.send_signal(number)
    errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors, "--resume" in errors) == (status, False, status > 0)
    resumes_to(unbroken, folder, command)


def test_a_full_disk_loses_only_the_point_that_did_not_fit(unbroken, folder, command):
    process = start(folder, *SWEEP, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
    errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors) == (4, False)
    resumes_to(unbroken, folder, command)


def test_resuming_is_refused_once_an_input_has_changed(folder, command):
    process = start(folder, *SWEEP)
    wait_for_points(folder, process)
    process.kill()
    process.communicate()
    assert "--histories changed" in command(*SWEEP, "--resume", "--histories").err
    (folder / "coupled.yaml").write_text(COUPLED.replace("2 %", "3 %"))
    done = command(*SWEEP, "--resume")
    assert (done.status, "the deck changed" in done.err) == (2, True)
    write_decks(folder)
    (folder / "axles.csv").write_text("0,1000\n")
    assert "a table changed" in command(*SWEEP, "--resume").err
    assert (folder / "coupled-sweep.h5").read_bytes() == EARLIER


def test_jobs_in_one_folder_do_not_collide(unbroken, folder):
    environment = {**os.environ, "HDF5_USE_FILE_LOCKING": "TRUE"}
    processes = [start(folder, *SWEEP, "-j", "1", env=environment) for _ in range(2)]
    assert [process.communicate() and process.returncode for process in processes] == [0, 0]
    assert_identical(unbroken, folder / "coupled-sweep.h5")
    assert not list(folder.glob("*.partial"))


def test_forked_workers_give_what_one_core_does(folder, command):
    contact = "--set=contact={law: halfspace}", "--set=wheel={shape: sphere, radius: 0.46}", "--set=solver.patch=full"
    line = (
        "sweep",
        "coupled.yaml",
        "--speeds",
        "80,90,100",
        "--set=train.axles=[[0, 1e5]]",
        "--set=integrator.dt=2ms",
        *contact,
    )
    assert command(*line, "-j", "1", "-o", "one.h5").status == 0
    process = start(folder, *line, "-j", "2", "-o", "two.h5")
    assert process.communicate() and process.returncode == 0
    assert_identical("one.h5", "two.h5")


def test_a_cluster_without_a_shared_disk_survives_the_death_of_a_worker(unbroken, folder, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    elsewhere = tmp_path_factory.mktemp("workers")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=0, **local) as cluster:
        line = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host", "127.0.0.1"]
        line += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(line, cwd=elsewhere, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=60)
            process = start(folder, *SWEEP, "--scheduler", cluster.scheduler_address)
            wait_for_points(folder, process)
            workers[0].kill()
            errors = process.communicate(timeout=120)[1]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert process.returncode == 0, errors
    assert_identical(unbroken, folder / "coupled-sweep.h5")
