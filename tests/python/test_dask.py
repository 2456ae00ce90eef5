"""The Dask driver, on clusters that listen on loopback only."""

import json
import logging
import os
import subprocess
import sys
from pathlib import Path

from dask.distributed import LocalCluster
from support import ROOT, passband, tables_in

STORM = ROOT / "tests/data/storm.toml"
CURVE = ROOT / "tests/data/curve.toml"

# Stands in for the binary. At its first try, shard 1 takes down the worker that started it and
# carries on as an orphan, and shard 2 fails.
UNRELIABLE = """#!/bin/sh
echo "$*" >> tries
case "$*" in
    *--shard=1/*) mkdir lost 2>/dev/null && kill -KILL "$PPID" ;;
    *--shard=2/*) mkdir failed 2>/dev/null && exit 1 ;;
esac
exec "$PASSBAND" "$@"
"""


def drive(folder: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, str(ROOT / "cluster/passband_dask.py"), *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=300, check=False
    )


def script(path: Path, content: str) -> Path:
    path.write_text(content)
    path.chmod(0o755)
    return path


def assert_same_rows(one: Path, other: Path) -> None:
    ours, theirs = tables_in(one), tables_in(other)
    assert ours and ours.keys() == theirs.keys()
    assert [name for name in ours if not ours[name].equals(theirs[name])] == []
    assert json.loads((one / "run.json").read_text())["complete"]


def test_a_lost_worker_and_a_failed_shard_change_no_row(tmp_path: Path) -> None:
    binary = script(tmp_path / "unreliable", UNRELIABLE)
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        workers = set(cluster.scheduler.workers)
        options = ["--scheduler", cluster.scheduler_address, "--shards=5", f"--passband={binary}"]
        outcome = drive(tmp_path, "run", STORM, "--seed", "9", "--out", "spread", *options)
        assert outcome.returncode == 0, outcome.stderr
        assert len(workers - set(cluster.scheduler.workers)) == 1
    tries = (tmp_path / "tries").read_text()
    assert tries.count("--shard=1/5") >= 2 and tries.count("--shard=2/5") >= 2
    passband("run", STORM, "--seed", "9", "--out", tmp_path / "single")
    assert_same_rows(tmp_path / "spread", tmp_path / "single")
    assert (tmp_path / "spread/report.html").exists()


def test_a_bench_runs_on_a_cluster_of_the_drivers_own(tmp_path: Path) -> None:
    passband("ber", CURVE, "--seed=4", "--out", tmp_path / "out")
    outcome = drive(tmp_path, "ber", CURVE, "--workers=2", "--overwrite", "--no-report")
    assert outcome.returncode == 0, outcome.stderr
    passband("ber", CURVE, "--out", tmp_path / "single")
    assert_same_rows(tmp_path / "out", tmp_path / "single")
    assert not (tmp_path / "out/report.html").exists()


def test_bad_input_is_shown_and_not_tried_again(tmp_path: Path) -> None:
    binary = script(tmp_path / "unreliable", UNRELIABLE)
    options = ["--workers=1", "--shards=1", f"--passband={binary}"]
    outcome = drive(tmp_path, "run", STORM, "--set", "time.stpe=1 s", *options)
    assert outcome.returncode == 2 and "`step`" in outcome.stderr
    assert len((tmp_path / "tries").read_text().splitlines()) == 1


def test_a_shard_that_keeps_failing_ends_the_run_with_its_message(tmp_path: Path) -> None:
    binary = script(tmp_path / "broken", "#!/bin/sh\necho >> tries; echo no room >&2; exit 1\n")
    options = ["--workers=1", "--shards=1", "--retries=1", f"--passband={binary}"]
    outcome = drive(tmp_path, "run", STORM, *options)
    assert outcome.returncode == 1 and "error: no room" in outcome.stderr
    assert (tmp_path / "tries").read_text() == os.linesep * 2
