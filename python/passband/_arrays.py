"""NumPy's arrays, to and from the bytes that the compiled module takes."""

import datetime
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, warn

Floats = NDArray[np.float64]


def numbers(name: str, values: ArrayLike) -> Floats:
    """An argument as finite numbers."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(array.dtype)
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` must be real numbers, in the unit of its name") from None
    if np.ma.is_masked(values) or not np.isfinite(array).all():
        raise InputError(f"`{name}` has a value that is missing or infinite")
    return array


def unix_microseconds(times: Any) -> Floats:
    """Times of NumPy, pandas, Polars, Arrow or Python. Those without a zone are UTC."""

    def in_utc(time: object) -> object:
        if isinstance(time, str):
            time = datetime.datetime.fromisoformat(time.replace("Z", "+00:00"))
        if not isinstance(time, datetime.date | np.datetime64):
            raise TypeError(time)
        if isinstance(time, datetime.datetime) and time.tzinfo:
            return time.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        return time

    try:
        has_zone = getattr(getattr(times, "dtype", None), "tz", None) is not None
        array = np.asarray(times, dtype="datetime64[us]" if has_zone else None)
        if array.dtype.kind != "M":
            array = np.array([in_utc(time) for time in array.flat], "M8[us]").reshape(array.shape)
    except (TypeError, ValueError):
        raise InputError("`times` must be dates with times, such as NumPy's datetime64") from None
    if np.isnat(array).any():
        raise InputError("`times` has a value that is missing")
    return array.astype("datetime64[us]").astype(np.int64).astype(np.float64)


class Columns:
    """Arrays that are broadcast against each other. One of a single value is not repeated."""

    def __init__(self, *arrays: Floats) -> None:
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in arrays if array.shape)
            raise InputError(f"arrays of the shapes {shapes} do not broadcast") from None
        self.rows = math.prod(self.shape)
        self.bytes = [
            (array if array.size == 1 else np.broadcast_to(array, self.shape)).tobytes()
            for array in arrays
        ]

    def results(self, answer: tuple[bytearray, list[tuple[str, str]]], width: int) -> list[Floats]:
        """Each of the values that have come back for a row, in the arguments' shape."""
        warn(answer[1])
        values = np.frombuffer(answer[0], np.float64).reshape(*self.shape, width)
        return list(np.moveaxis(values, -1, 0))
