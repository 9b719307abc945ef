"""Clusters that do not work: a scheduler on loopback, with one of its calls changed as in another version of dask."""

import pytest

from tests.batch.decks import write_decks

distributed = pytest.importorskip("distributed")


@pytest.mark.parametrize("call", ["identity", "ncores"])
def test_a_scheduler_of_another_version_is_a_failure_and_no_verdict(command, tmp_path, call):
    def of_another_version():
        raise TypeError("got an unexpected keyword argument")

    write_decks(tmp_path)
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=0, **local) as cluster:
        assert call in cluster.scheduler.handlers
        cluster.scheduler.handlers[call] = of_another_version
        done = command("sweep", "coupled.yaml", "--speeds", "30", "--scheduler", cluster.scheduler_address)
    assert done.status == 3
    assert f"the version of dask.distributed that is here ({distributed.__version__})" in done.err
