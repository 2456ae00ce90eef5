"""The Dask driver, on clusters that listen on loopback only."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from dask.distributed import Client, LocalCluster
from support import LOOPBACK_CLUSTER, ROOT, passband, tables_in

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
    alone = shutil.copy(ROOT / "cluster/passband_dask.py", folder)
    command = [sys.executable, alone, *map(str, arguments)]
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
    with LocalCluster(**LOOPBACK_CLUSTER) as cluster:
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


# Shard 0 is quick, and the others wait.
STALLING = """#!/bin/sh
case "$*" in *--shard=0/*) exec "$PASSBAND" "$@" ;; esac
[ -e go-on ] && exec "$PASSBAND" "$@"
exec sleep 20
"""


def stopped_after_one_shard(
    folder: Path, stop: Callable[[subprocess.Popen[str]], object], *options: str
) -> str:
    """What the driver says when `stop(driver)` is called after its first shard."""
    binary = script(folder / "stalling", STALLING)
    command = [sys.executable, str(ROOT / "cluster/passband_dask.py"), "run", str(STORM)]
    command += ["--shards=2", f"--passband={binary}", *options]
    with subprocess.Popen(
        command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as driver:
        assert driver.stderr.readline() == "1 of 2 shards done\n"
        stop(driver)
        said = driver.stderr.read()
        assert driver.wait() == 1
    assert "Traceback" not in said, said
    assert "1 of 2 shards are finished" in said and "--resume" in said, said
    return said


def test_ctrl_c_says_what_is_finished_and_resuming_does_the_rest(tmp_path: Path) -> None:
    said = stopped_after_one_shard(
        tmp_path, lambda driver: os.killpg(driver.pid, signal.SIGINT), "--workers=2"
    )
    assert said.startswith("error: interrupted")
    (tmp_path / "go-on").touch()
    options = ["--workers=1", "--shards=2", f"--passband={tmp_path / 'stalling'}", "--resume"]
    assert drive(tmp_path, "run", STORM, *options).returncode == 0
    passband("run", STORM, "--out", tmp_path / "single")
    assert_same_rows(tmp_path / "out", tmp_path / "single")


def test_a_lost_scheduler_says_what_is_finished(tmp_path: Path) -> None:
    dask = [sys.executable, "-m", "distributed.cli.dask_{}"]
    common = ["--scheduler-file", str(tmp_path / "address"), "--host=127.0.0.1", "--no-dashboard"]

    def start(part: str, *options: str) -> subprocess.Popen[bytes]:
        command = [word.format(part) for word in dask] + common + list(options)
        return subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)

    scheduler = start("scheduler", "--port=0", "--dashboard-address=127.0.0.1:0")
    worker = start("worker", "--nthreads=2", "--no-nanny", "--dashboard-address=127.0.0.1:0")
    try:
        with Client(scheduler_file=str(tmp_path / "address")) as client:
            address = client.scheduler.address
        said = stopped_after_one_shard(
            tmp_path, lambda _: scheduler.kill(), f"--scheduler={address}"
        )
        assert "scheduler is lost" in said
    finally:
        for process in (scheduler, worker):
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
