"""The models by themselves, on NumPy arrays: those that a run uses.

An argument's name ends in its unit. Numbers and arrays broadcast against each other. A value that
is out of range is an `InputError`, and a model that is stretched gives a `ModelWarning`.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Columns, Floats, numbers, unix_microseconds
from ._errors import InputError
from ._source import FilePath, Keys, Plain

__all__ = [
    "CodedMode",
    "Decoded",
    "LookAngles",
    "Losses",
    "add_noise",
    "antenna_gain",
    "look_angles",
    "losses",
    "rain_loss",
]


def _arrays(**arguments: ArrayLike) -> list[Floats]:
    return [numbers(name, values) for name, values in arguments.items()]


def _json(keys: Keys, what: str) -> str:
    plain = Plain()
    text = json.dumps(plain.of(keys, what))
    if plain.files:
        raise InputError(f"here the {what} takes a file only by its path")
    return text


def _climate(climate: Keys | str | None) -> str:
    return _json({"class": climate} if isinstance(climate, str) else climate or {}, "climate")


@dataclass(frozen=True)
class LookAngles:
    """A satellite as a station sees it, without refraction. The rate is positive on recession."""

    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    range_rate_km_s: Floats


def look_angles(
    elements: FilePath,
    times: Any,
    latitude_deg: ArrayLike,
    longitude_deg: ArrayLike,
    altitude_m: ArrayLike = 0.0,
    *,
    satellite: str | int | None = None,
) -> LookAngles:
    """Propagate an element set by SGP4, and look at it from places on WGS84, with UT1 = UTC.

    `elements` is a TLE or an OMM, as text or as a path. If it holds several, `satellite` is the
    name or number of one. `times` without a zone are UTC.

    >>> tle = '''1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
    ... 2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667'''
    >>> times = np.datetime64("2000-06-28") + np.arange(1440) * np.timedelta64(1, "m")
    >>> look = look_angles(tle, times, latitude_deg=[[0], [60]], longitude_deg=10)
    >>> look.elevation_deg.shape
    (2, 1440)
    """
    text = os.fspath(elements)
    if "\n" not in text and not text.lstrip().startswith(("{", "[", "<")):
        try:
            text = Path(text).read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise InputError(f"cannot read {text}: {error.strerror}") from None
    place = _arrays(latitude_deg=latitude_deg, longitude_deg=longitude_deg, altitude_m=altitude_m)
    columns = Columns(unix_microseconds(times), *place)
    name = None if satellite is None else str(satellite)
    answer = _native.look_angles(text, name, columns.bytes, columns.rows)
    return LookAngles(*columns.results(answer, 4))


def rain_loss(
    latitude_deg: ArrayLike,
    longitude_deg: ArrayLike,
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    exceeded_percent: ArrayLike,
    *,
    altitude_m: ArrayLike = 0.0,
    tilt_deg: ArrayLike = 45.0,
    rain_rate_mm_h: ArrayLike | None = None,
    rain_height_km: ArrayLike | None = None,
    climate: Keys | str | None = None,
) -> Floats:
    """The loss in rain, in dB, that is exceeded for a share of the year, by ITU-R P.618.

    A tilt of 45 degrees stands for circular polarisation. The rain rate is that of 0.01 % of the
    year. Where it or the rain height is not given, it is that of `climate`, a class or the keys of
    a station's climate, or else that of the imported ITU-R maps.

    >>> london = {"altitude_m": 31.383, "rain_rate_mm_h": 26.48052, "rain_height_km": 2.452733}
    >>> rain_loss(51.5, -0.14, 14.25, 31.07699, [1, 0.01], tilt_deg=0, **london).round(3)
    array([0.495, 6.798])
    """
    own = {"rain_rate_mm_h": rain_rate_mm_h, "rain_height_km": rain_height_km}
    columns = Columns(
        *_arrays(
            latitude_deg=latitude_deg,
            longitude_deg=longitude_deg,
            altitude_m=altitude_m,
            frequency_ghz=frequency_ghz,
            tilt_deg=tilt_deg,
            elevation_deg=elevation_deg,
            exceeded_percent=exceeded_percent,
        ),
        *(np.array(np.nan) if one is None else numbers(name, one) for name, one in own.items()),
    )
    keys = _climate(climate) if any(one is None for one in own.values()) else None
    return columns.results(_native.rain_loss(keys, columns.bytes, columns.rows), 1)[0]


@dataclass(frozen=True)
class Losses:
    """What the atmosphere does to a path. The total is less than the sum, as in ITU-R P.618."""

    gas_db: Floats
    cloud_db: Floats
    rain_db: Floats
    scintillation_db: Floats
    total_db: Floats
    sky_temperature_k: Floats


def losses(
    latitude_deg: ArrayLike,
    longitude_deg: ArrayLike,
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    exceeded_percent: ArrayLike | None = None,
    *,
    altitude_m: ArrayLike = 0.0,
    tilt_deg: ArrayLike = 45.0,
    diameter_m: ArrayLike = 1.0,
    efficiency: ArrayLike = 0.55,
    climate: Keys | str | None = None,
) -> Losses:
    """The ITU-R losses that are exceeded for a share of the year, or else those of a clear sky.

    The dish averages scintillation. Each site and frequency is prepared anew, so it is quickest
    when the elevation or the share varies along the last axis.

    >>> all = losses(48.1, 11.3, 20, [10, 30, 90], 0.1, climate="temperate")
    >>> bool((all.total_db > all.rain_db).all() and all.gas_db[0] > 5 * all.gas_db[2])
    True
    """
    columns = Columns(
        *_arrays(
            latitude_deg=latitude_deg,
            longitude_deg=longitude_deg,
            altitude_m=altitude_m,
            frequency_ghz=frequency_ghz,
            tilt_deg=tilt_deg,
            diameter_m=diameter_m,
            efficiency=efficiency,
            elevation_deg=elevation_deg,
            exceeded_percent=0.0 if exceeded_percent is None else exceeded_percent,
        )
    )
    is_clear = exceeded_percent is None
    answer = _native.losses(_climate(climate), is_clear, columns.bytes, columns.rows)
    return Losses(*columns.results(answer, 6))


def antenna_gain(
    antenna: Keys,
    frequency_ghz: float,
    off_axis_deg: ArrayLike,
    around_deg: ArrayLike | None = None,
    *,
    in_orbit: bool = False,
) -> Floats:
    """The gain in dBi of an antenna, which has the keys that it has in a scenario.

    `around_deg` is the angle around the axis, for a pattern that is not round. Without it the gain
    is that of the highest side. `in_orbit` gives the default pattern a satellite's side lobes.

    >>> antenna_gain({"diameter": "2.4 m", "pattern": "s465"}, 14, [0, 10]).round(1)
    array([48.3,  7. ])
    """
    around = 0.0 if around_deg is None else around_deg
    columns = Columns(*_arrays(off_axis_deg=off_axis_deg, around_deg=around))
    keys, has_around = _json(antenna, "antenna"), around_deg is not None
    answer = _native.antenna_gain(
        keys, frequency_ghz, in_orbit, has_around, columns.bytes, columns.rows
    )
    return columns.results(answer, 1)[0]


@dataclass(frozen=True)
class Decoded:
    """Each frame's bits, the LDPC decoder's iterations, and whether the BCH decoder accepts it."""

    bits: NDArray[np.uint8]
    iterations: NDArray[np.int64]
    is_valid: NDArray[np.bool_]


class CodedMode:
    """A mode of DVB-S2 or DVB-S2X on symbols, whose mean energy is 1. The last axis is a frame.

    >>> mode = CodedMode("8PSK 2/3")
    >>> bits = np.random.default_rng(1).integers(0, 2, (4, mode.frame_bits))
    >>> received = add_noise(mode.encode(bits), esn0_db=7, seed=1)
    >>> bool((mode.decode(received, esn0_db=7).bits == bits).all())
    True
    """

    def __init__(self, name: str, frame: Literal["normal", "short"] = "normal") -> None:
        if frame not in ("normal", "short"):
            raise InputError(f'a frame is "normal" or "short", and not {frame!r}')
        self._native = _native.CodedMode(name, frame == "short")
        self.name, self.frame_bits, self.frame_symbols, self.threshold_db, points = (
            self._native.facts()
        )
        self.points = np.frombuffer(points, np.complex64)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.frame_bits} bits in {self.frame_symbols} symbols>"

    def encode(self, bits: ArrayLike) -> NDArray[np.complex64]:
        """Scramble, encode, interleave and map baseband frames."""
        array = self._frames(np.asarray(bits), self.frame_bits, "bits")
        if not ((array == 0) | (array == 1)).all():
            raise InputError("a bit is 0 or 1")
        symbols = np.frombuffer(self._native.encode(array.astype(np.uint8).tobytes()), np.complex64)
        return symbols.reshape(*array.shape[:-1], self.frame_symbols)

    def decode(self, symbols: ArrayLike, esn0_db: float) -> Decoded:
        """Decode frames, from exact soft bits at this Es/N0."""
        array = self._frames(np.asarray(symbols, np.complex64), self.frame_symbols, "symbols")
        bits, iterations, are_valid = self._native.decode(array.tobytes(), esn0_db)
        frames = array.shape[:-1]
        return Decoded(
            np.frombuffer(bits, np.uint8).reshape(*frames, self.frame_bits),
            np.array(iterations, np.int64).reshape(frames),
            np.array(are_valid, np.bool_).reshape(frames),
        )

    def _frames(self, array: NDArray[Any], length: int, what: str) -> NDArray[Any]:
        if array.shape[-1:] != (length,):
            frame = f"a frame of {self.name} has {length} {what}"
            raise InputError(f"{frame}, and the array has the shape {array.shape}")
        return array


def add_noise(symbols: ArrayLike, esn0_db: float, seed: int) -> NDArray[np.complex64]:
    """Symbols of mean energy 1, with white Gaussian noise that follows from the seed alone.

    >>> round(float(np.var(add_noise(np.ones(100_000), esn0_db=10, seed=1))), 2)
    0.1
    """
    array = np.asarray(symbols, np.complex64)
    noisy = _native.add_noise(array.tobytes(), esn0_db, seed)
    return np.frombuffer(noisy, np.complex64).reshape(array.shape)
