"""A bar in a terminal or a notebook, for work that takes long enough to need one."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Follower = Callable[[int, int], object]
Progress = bool | Follower | None

PATIENCE_S = 0.5


def is_watched() -> bool:
    """Whether somebody sees what is printed, as it comes."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def follow(progress: Progress, what: str, unit: str) -> Iterator[Follower | None]:
    """The function that the work is to call with what is done, and all there is to do."""
    if callable(progress):
        yield progress
        return
    if not (is_watched() if progress is None else progress):
        yield None
        return
    bar: Any = None
    start = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - start > PATIENCE_S:
            # The bar of plain text needs no widgets, and so works in every kind of notebook.
            from tqdm import tqdm

            bar = tqdm(desc=what, initial=done, total=total, unit=f" {unit}", leave=False)
        if bar is not None:
            bar.update(done - bar.n)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
