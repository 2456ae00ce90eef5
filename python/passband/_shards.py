"""Spreads shards over a Dask cluster. It needs nothing else of the package."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from dask.distributed import Client, as_completed

# How passband's refusal starts while a process holds the same work.
BUSY = "another passband process"
BUSY_WAIT_S = 2.0
# More shards than cores even out the load, as some stretches of a run have more links in view.
SHARDS_PER_THREAD = 4

Refusal = TypeVar("Refusal")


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
