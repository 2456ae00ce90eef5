"""A run whose shards are computed in the processes of Dask's workers."""

import functools
import os
import threading
from dataclasses import dataclass, field
from pathlib import Path

from dask.distributed import Client, get_worker

from . import _native
from ._driver import spread
from ._errors import InputError
from ._progress import Follower
from ._result import Result
from ._source import Source

RETRIES = 2
MOST_SHARDS = 100_000
# A process has one working folder, which its threads share.
READING = threading.Lock()


@dataclass(frozen=True)
class Job:
    """What a worker has to know."""

    source: Source
    as_bench: bool
    mode: str
    home: str = field(default_factory=os.getcwd)
    client_process: int = field(default_factory=os.getpid)

    def read(self) -> _native.Study:
        """The study, with its paths taken as the client takes them."""
        with READING:
            own = os.getcwd()
            if os.path.isdir(self.home):
                os.chdir(self.home)
            try:
                return self.source.native().read(self.as_bench)
            finally:
                os.chdir(own)

    def shard(self, folder: Path, index: int, count: int) -> InputError | None:
        """Do one shard, or give the reason why no worker can."""
        if not folder.is_dir():
            fix = "give as `out` a folder that this machine and every worker share"
            return InputError(f"a worker cannot see {folder}\n  help: {fix}")
        if os.getpid() != self.client_process:
            _native.limit_threads(get_worker().state.nthreads)
        try:
            # A shard that is tried again must keep what its first try has written.
            mode = "resume" if self.mode == "fresh" else self.mode
            self.read().run_shard(folder, mode, index, count)
        except InputError as refusal:
            return refusal
        return None


def run_on(
    client: Client,
    study: _native.Study,
    job: Job,
    folder: Path,
    shards: int | None,
    show: Follower | None,
) -> Result:
    """Spread a run, and complete its folder here."""
    if shards is not None and not 1 <= shards <= MOST_SHARDS:
        raise InputError(f"there may be 1 to {MOST_SHARDS} shards")
    if job.mode == "fresh" and (folder / "run.json").exists():
        fix = "give overwrite=True to replace them, resume=True to complete them, or another `out`"
        raise InputError(f"{folder} holds results already\n  help: {fix}")
    folder.mkdir(parents=True, exist_ok=True)
    shard = functools.partial(job.shard, folder)
    if refusal := spread(client, shard, shards, RETRIES, show or (lambda done, count: None)):
        raise refusal
    return Result(study.run(folder, "resume", None))
