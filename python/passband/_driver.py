#!/usr/bin/env python3
"""Run `passband run` or `passband ber` in shards on a Dask cluster, and finish the folder.

Every worker needs the passband binary, and must see the working folder, the input files and the
output folder under the same paths as this script does. Arguments that are not listed here go to
passband as they are.
"""

# This file is also `cluster/passband_dask.py`, which runs by itself. So it imports nothing of the
# package, and `passband.run(client=...)` takes `spread` from here.

import argparse
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from dask.distributed import Client, KilledWorker, LocalCluster, as_completed
from dask.system import CPU_COUNT

EXAMPLE = "example:\n  %(prog)s run scenarios/ka-leo.toml --out out --shards 8"
BAD_INPUT = 2
# How passband's refusal starts while a process holds the same work.
BUSY = "another passband process"
BUSY_WAIT_S = 2.0
# More shards than cores even out the load, as some stretches of a run have more links in view.
SHARDS_PER_THREAD = 4
CLOSE_WAIT_S = 10.0

Outcome = subprocess.CompletedProcess[str]
Refusal = TypeVar("Refusal")


@dataclass
class Progress:
    """How many shards there are, once that is known, and how many are done."""

    shards: int = 0
    done: int = 0

    def advice(self, folder: str) -> str:
        """What is finished, and how to do the rest."""
        if not self.shards:
            return "no shard was started: run the same command again"
        return (
            f"{self.done} of {self.shards} shards are finished, and saved in {folder}: "
            "run the same command with --resume, and without --overwrite, to do the rest"
        )


def spread(
    client: Client,
    shard: Callable[[int, int], Refusal | None],
    count: int | None,
    retries: int,
    show: Callable[[int, int], object],
) -> Refusal | None:
    """Do every shard of `count`, and give the first refusal, if there is one.

    `shard` runs on a worker. It returns its refusal of bad input, which no other try would mend,
    and raises on any other failure.
    """

    def patiently(index: int, count: int) -> Refusal | None:
        # The process of a lost worker may outlive it. What it writes counts, so wait for it.
        while BUSY in str(refusal := shard(index, count)):
            time.sleep(BUSY_WAIT_S)
        return refusal

    count = count or SHARDS_PER_THREAD * max(1, sum(client.nthreads().values()))
    # Nothing keeps a finished task's future, so Dask does not redo it when its worker is lost,
    # and it drops those that have not started when this function is left.
    pending: Any = as_completed(
        [client.submit(patiently, at, count, retries=retries, pure=False) for at in range(count)]
    )
    try:
        show(0, count)
        for done, future in enumerate(pending, 1):
            if (refusal := future.result()) is not None:
                return refusal
            show(done, count)
    finally:
        pending.clear()
    return None


def execute(command: list[str], folder: str, settings: dict[str, str]) -> Outcome:
    """Run passband on a worker. Raise on the failures that another try may mend."""
    outcome = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if outcome.returncode not in (0, BAD_INPUT):
        raise RuntimeError(outcome.stderr.strip() or f"exit code {outcome.returncode}")
    return outcome


def at_least(least: int) -> Any:
    """The argparse type of a count."""

    def count(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be {least} or more")
        return int(text)

    return count


def parse(arguments: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    """The driver's own options, and the arguments that go on to each shard."""
    parser = argparse.ArgumentParser(
        usage="%(prog)s {run,ber} FILE [options] [passband's options]",
        description=__doc__,
        epilog=EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add, positive = parser.add_argument, at_least(1)
    add("command", choices=["run", "ber"])
    add("-o", "--out", metavar="DIR", default="out", help="the folder for the results (out)")
    add("--scheduler", metavar="ADDRESS", help="a running scheduler (a cluster on this machine)")
    add("--workers", metavar="N", type=positive, help="workers to start, or to wait for")
    add("--shards", metavar="N", type=positive, help="pieces of work (4 per worker thread)")
    add("--threads", metavar="N", type=positive, default=1, help="threads for each shard (1)")
    add("--retries", metavar="N", type=at_least(0), default=2, help="of a shard that fails (2)")
    add("--passband", metavar="PATH", default="passband", help="the binary on the workers")
    add("--no-report", action="store_true", help="write no report.html")
    add("-q", "--quiet", action="store_true", help="print no progress, warnings or summary")
    options, passed_on = parser.parse_known_args(arguments)
    if any(argument.partition("=")[0] == "--shard" for argument in passed_on):
        parser.error("the driver gives each task its --shard: set their number with --shards N")
    if not {"--resume", "--overwrite"}.intersection(passed_on):
        passed_on.append("--resume")
    return options, passed_on


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Ignore Ctrl-C meanwhile, here and in the processes that are started, for all their lives."""
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def closing(resource: Any) -> Iterator[Any]:
    """Close a client or a cluster afterwards. A failure in that must not hide the first one."""
    try:
        yield resource
    finally:
        with deaf_to_interrupts(), suppress(Exception):
            resource.close(timeout=CLOSE_WAIT_S)


@contextmanager
def connect(options: argparse.Namespace) -> Iterator[Client]:
    """A client of the named scheduler, or of a new cluster that listens on loopback only."""
    # Dask logs each broken connection with a traceback. The driver says what matters of it.
    logging.disable(logging.CRITICAL)
    if options.scheduler:
        with closing(Client(options.scheduler)) as client:
            client.wait_for_workers(options.workers or 1)
            yield client
        return
    with deaf_to_interrupts():
        cluster = local_cluster(options)
    with closing(cluster), closing(Client(cluster)) as client:
        yield client


def local_cluster(options: argparse.Namespace) -> LocalCluster:
    """Workers on this machine."""
    return LocalCluster(
        n_workers=options.workers or max(1, CPU_COUNT // options.threads),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def farm_out(
    client: Client, options: argparse.Namespace, passed_on: list[str], progress: Progress
) -> Outcome:
    """Run all shards and then `passband finish`. Give its outcome, or the first refusal."""
    settings = {name: value for name, value in os.environ.items() if name.startswith("PASSBAND_")}
    common = [options.command, *passed_on, f"--out={options.out}", f"--threads={options.threads}"]
    binary, folder = options.passband, os.getcwd()

    def shard(index: int, count: int) -> Outcome | None:
        command = [binary, *common, "--quiet", f"--shard={index}/{count}"]
        outcome = execute(command, folder, settings)
        return outcome if outcome.returncode else None

    def show(done: int, count: int) -> None:
        progress.done, progress.shards = done, count
        if done and not options.quiet:
            print(f"{done} of {count} shards done", file=sys.stderr)

    refusal: Outcome | None = spread(client, shard, options.shards, options.retries, show)
    if refusal:
        return refusal
    flags = ["--no-report"] * options.no_report + ["--quiet"] * options.quiet
    finish = [binary, "finish", *flags, "--", options.out]
    task = client.submit(execute, finish, folder, settings, retries=options.retries, pure=False)
    finished: Outcome = task.result()
    return finished


def in_words(error: BaseException) -> str:
    """Why the work has stopped."""
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, CancelledError):
        return "the scheduler is lost, or has cancelled the work"
    if isinstance(error, KilledWorker):
        return "a shard has taken down every worker that tried it"
    return str(error).removeprefix("error: ") or type(error).__name__


def main(arguments: Sequence[str]) -> int:
    """Give passband's exit code: 0 on success, 2 on bad input and 1 otherwise."""
    options, passed_on = parse(arguments)
    progress = Progress()
    try:
        with connect(options) as client:
            outcome = farm_out(client, options, passed_on, progress)
    except FileNotFoundError as error:
        print(f"error: a worker cannot find {error.filename}", file=sys.stderr)
        print("  help: name the binary with --passband, and share the folder", file=sys.stderr)
        return BAD_INPUT
    except (KeyboardInterrupt, Exception) as error:  # Dask has no common base for its errors.
        print(f"error: {in_words(error)}", file=sys.stderr)
        print(f"  help: {progress.advice(options.out)}", file=sys.stderr)
        return 1
    sys.stderr.write(outcome.stderr)
    sys.stdout.write(outcome.stdout)
    return outcome.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
