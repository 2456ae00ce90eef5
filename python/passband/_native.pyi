from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeAlias, final

__all__ = [
    "VERSION",
    "Batch",
    "Batches",
    "CodedMode",
    "Results",
    "Source",
    "Study",
    "add_noise",
    "antenna_gain",
    "budget",
    "check",
    "command",
    "coverage",
    "limit_threads",
    "look_angles",
    "losses",
    "passes",
    "rain_loss",
]

_Warnings: TypeAlias = list[tuple[str, str]]
_Values: TypeAlias = tuple[bytearray, _Warnings]
_Follower: TypeAlias = Callable[[int, int], object] | None
_Out: TypeAlias = tuple[Path, bool] | None
_Line: TypeAlias = tuple[str, str, str, float | None, str | None, str]
_Estimate: TypeAlias = tuple[list[tuple[str, float]], float | None, float | None]

VERSION: str

@final
class Source:
    def __new__(
        cls,
        path: str | None,
        keys: str,
        settings: list[tuple[str, str]],
        files: list[tuple[str, bytes]],
    ) -> Source: ...
    def read(self, as_bench: bool) -> Study: ...

@final
class Study:
    def warnings(self) -> _Warnings: ...
    def bytes_in_memory(self) -> float: ...
    def run(self, folder: Path | None, mode: str, progress: _Follower) -> Results: ...
    def run_shard(self, folder: Path, mode: str, index: int, count: int) -> None: ...

@final
class Batch:
    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]: ...

@final
class Batches:
    def __iter__(self) -> Batches: ...
    def __next__(self) -> Batch: ...

@final
class Results:
    def __new__(cls, folder: Path) -> Results: ...
    def folder(self) -> Path | None: ...
    def tables(self) -> list[str]: ...
    def warnings(self) -> list[str]: ...
    def empty(self, table: str) -> Batch: ...
    def batches(self, table: str) -> Batches: ...
    def save(self, folder: Path, overwrite: bool) -> Results: ...
    def report(self) -> str: ...
    def write_report(self) -> Path: ...

@final
class CodedMode:
    def __new__(cls, name: str, is_short: bool) -> CodedMode: ...
    def facts(self) -> tuple[str, int, int, float, bytearray]: ...
    def encode(self, bits: bytes) -> bytearray: ...
    def decode(self, symbols: bytes, esn0_db: float) -> tuple[bytearray, list[int], list[bool]]: ...

def command(arguments: list[str]) -> int: ...
def limit_threads(count: int) -> bool: ...
def passes(
    study: Study, station: str | None, satellite: str | None, case: int | None, out: _Out
) -> Results: ...
def coverage(
    study: Study, options: Mapping[str, object], out: _Out, progress: _Follower
) -> Results: ...
def budget(
    study: Study,
    link: str | None,
    time: str | None,
    elevation_deg: float | None,
    satellite: str | None,
    case: int | None,
) -> tuple[list[_Line], str, _Warnings]: ...
def check(source: Source) -> tuple[str, _Estimate, _Warnings]: ...
def look_angles(
    elements: str, satellite: str | None, columns: list[bytes], rows: int
) -> _Values: ...
def rain_loss(climate: str | None, columns: list[bytes], rows: int) -> _Values: ...
def losses(climate: str, is_clear: bool, columns: list[bytes], rows: int) -> _Values: ...
def antenna_gain(
    antenna: str,
    frequency_ghz: float,
    in_orbit: bool,
    has_around: bool,
    columns: list[bytes],
    rows: int,
) -> _Values: ...
def add_noise(symbols: bytes, esn0_db: float, seed: int) -> bytearray: ...
