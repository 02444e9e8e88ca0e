"""Shots on real worker processes, on loopback."""

import dataclasses
import socket
import subprocess
import sys

import numpy as np
import pytest
from distributed import Client

from fracscope.core._errors import InputError
from fracscope.core.waves._execution import Execution
from fracscope.core.waves.inversion._analysis import invert_waveforms
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.migration._analysis import migrate_shots
from fracscope.core.waves.migration._parameters import MigrationParameters
from tests.plain_waves import two_holes
from tests.wave_checks import records

START = {"vp": 5000, "vs": 3000, "section": True, "frequency": 200, "iterations": 1}


@pytest.fixture(scope="module")
def shots():
    return records(two_holes(6), vp=5100, vs=2950, frequency=200, section=True)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """A client, and the processes of its two workers by name."""
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # as Dask's nanny does
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "10s")
    file = str(tmp_path / "scheduler.json")

    def start(role, *flags):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        module = f"distributed.cli.dask_{role}"
        return subprocess.Popen(
            [sys.executable, "-m", module, "--scheduler-file", file, *local, *flags]
        )

    scheduler = start("scheduler", "--port", "0")
    workers = {
        name: start("worker", "--no-nanny", "--nthreads", "1", "--name", name) for name in "ab"
    }
    try:
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, 120)
            yield client, workers
    finally:
        for process in (*workers.values(), scheduler):
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_same_result(shots, cluster):
    (client, workers), killed = cluster, []
    names = client.run(lambda dask_worker: dask_worker.name)

    def progress(fraction, stage):
        """Once the gradients are under way, kill a worker that has a shot in hand."""
        if "gradient" in stage and not killed:
            for address, tasks in client.processing().items():
                if not killed and any(task.startswith("_run") for task in tasks):
                    workers[names[address]].kill()
                    killed.append(address)

    execution, parameters = (
        Execution(client.scheduler.address),
        InversionParameters(**START, bands=1),
    )
    remote = invert_waveforms(shots, parameters, progress=progress, execution=execution)
    imaging = MigrationParameters(**START)
    image = migrate_shots(shots, imaging, execution=execution).volume
    assert killed
    assert len(client.nthreads()) == 1
    local = invert_waveforms(shots, dataclasses.replace(parameters, memory=1e6))
    assert remote.misfits == pytest.approx(local.misfits, rel=1e-6)
    for ours, theirs, name in (
        (remote.volume, local.volume, "vp_m_s_difference"),
        (image, migrate_shots(shots, imaging).volume, "lsrtm_image"),
    ):
        largest = np.abs(theirs.fields[name]).max()
        assert np.abs(ours.fields[name] - theirs.fields[name]).max() < 1e-4 * largest


def test_a_silent_address_is_refused(shots, monkeypatch):
    monkeypatch.setattr("fracscope.core.waves._cluster._CONNECT_S", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        execution = Execution(f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
        with pytest.raises(InputError, match="No Dask scheduler answered"):
            invert_waveforms(shots, InversionParameters(**START), execution=execution)
