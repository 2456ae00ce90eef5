"""`client=`, on a cluster that listens on loopback only."""

import os
import signal

import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster
from support import GEO, LOOPBACK_CLUSTER, ROOT

import passband

STORM = ROOT / "tests/data/storm.toml"
pytestmark = pytest.mark.filterwarnings("ignore::passband.ModelWarning")


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(**LOOPBACK_CLUSTER) as cluster,
        Client(cluster) as client,
    ):
        yield client


def assert_same(one, other):
    assert sorted(one) == sorted(other)
    assert [name for name in one if not one[name].equals(other[name])] == []


def test_a_lost_worker_changes_no_row_of_a_sweep(client, tmp_path):
    processes, seen = client.run(os.getpid), []

    def lose_a_worker(done, count):
        seen.append((done, count))
        if done == 1:
            os.kill(min(processes.values()), signal.SIGKILL)

    sweep = {"sweep.seed": [1, 2, 3]}
    spread = passband.run(
        STORM, set=sweep, client=client, shards=7, out=tmp_path, progress=lose_a_worker
    )
    assert seen == [(done, 7) for done in range(8)]
    assert_same(spread, passband.run(STORM, set=sweep))
    with pytest.raises(passband.InputError, match="overwrite=True"):
        passband.run(STORM, client=client, out=tmp_path)
    with pytest.raises(passband.InputError, match="cannot be resumed"):
        passband.run(STORM, client=client, out=tmp_path, resume=True)
    replaced = passband.run(STORM, client=client, out=tmp_path, overwrite=True)
    assert_same(replaced, passband.run(STORM))


def test_frames_travel_and_paths_are_the_clients(client, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    towns = pd.DataFrame({"name": ["a", "b"], "lat": [48, 52], "lon": [11, 5]})
    keys = GEO | {
        "constellation": [{"name": "leo", "file": "demo.tle"}],
        "station": [{"name": "here", "file": towns}],
    }
    spread = passband.run(keys, client=client)
    assert spread["links"].num_rows > 0
    assert_same(spread, passband.run(keys))


def test_a_bench_is_spread_too(client):
    bench = ROOT / "tests/data/curve.toml"
    assert_same(passband.ber(bench, client=client), passband.ber(bench))
