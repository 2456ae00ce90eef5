"""A study as Python holds it, turned into what the library reads."""

import datetime
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import InputError

FilePath = str | os.PathLike[str]
Keys = Mapping[str, Any]

DEEPEST = 32
ENDINGS_OF_FILE_KEYS = ("file", "file.path")


def is_frame(value: object) -> bool:
    """Whether it is a table of pandas, Polars, DuckDB or Arrow."""
    return hasattr(value, "__arrow_c_stream__") and hasattr(value, "columns")


def as_parquet(frame: Any, key: str) -> bytes:
    """A data frame as a file. An index of pandas counts if it has a name, or holds times."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    if type(frame).__module__.partition(".")[0] == "pandas":
        if frame.index.name is None and frame.index.dtype.kind == "M":
            frame = frame.rename_axis("time")
        is_new = [name is not None and name not in frame.columns for name in frame.index.names]
        frame = frame.reset_index(drop=not all(is_new))
    file = pa.BufferOutputStream()
    try:
        pq.write_table(pa.table(frame), file, compression="none", store_schema=False)
    except (pa.ArrowException, TypeError, ValueError) as error:
        fix = "give each column a name of its own, and values of one type"
        raise InputError(f"`{key}` is no plain table: {error}\n  help: {fix}") from None
    return bytes(file.getvalue())


class Plain:
    """Turns values into those of JSON, and sets aside what stands for a file."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def of(self, value: Any, key: str, depth: int = 0) -> Any:
        """`key` is where the value stands."""
        if depth > DEEPEST:
            raise InputError(f"`{key}` is nested more than {DEEPEST} deep")
        if isinstance(value, str):
            is_content = "\n" in value and key.endswith(ENDINGS_OF_FILE_KEYS)
            return self.file(f"{key} (text)", value.encode()) if is_content else value
        if isinstance(value, int | float):
            if not (math.isfinite(value) if isinstance(value, float) else abs(value) < 2**63):
                raise InputError(f"`{key}` is {value}, which is no number that a key can have")
            return value
        if isinstance(value, Mapping):
            given = ((str(name), one) for name, one in value.items() if one is not None)
            return {
                name: self.of(one, f"{key}.{name}".lstrip("."), depth + 1) for name, one in given
            }
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, datetime.date | datetime.timedelta):
            return when(value)
        if isinstance(value, bytes):
            return self.file(f"{key} (bytes)", value)
        if is_frame(value):
            name = self.file(f"{key} (data frame)", as_parquet(value, key))
            return [{"name": "stations", "file": name}] if key == "station" else name
        if getattr(value, "shape", None) == () and hasattr(value, "dtype"):
            return self.of(scalar(value), key, depth + 1)
        if isinstance(value, Iterable) and hasattr(value, "__len__") and not isinstance(value, set):
            return [self.of(one, f"{key}.{at}", depth + 1) for at, one in enumerate(value)]
        fix = 'give a number, text such as "20 GHz", a list, a dict or a data frame'
        raise InputError(f"`{key}` cannot be a {type(value).__name__}\n  help: {fix}")

    def file(self, name: str, content: bytes) -> str:
        """The name under which a content is set aside."""
        self.files[name] = content
        return name


def scalar(value: Any) -> Any:
    """One of NumPy's values as one of Python's. Its times would else become plain numbers."""
    if hasattr(value, "unit"):
        return f"{value.value} {value.unit}"
    kind = value.dtype.kind
    return (value.astype(f"{kind}8[us]") if kind in "mM" else value).item()


def when(time: str | datetime.date | datetime.timedelta) -> str:
    """A time or a duration as a file writes it. A time without a zone is UTC."""
    if isinstance(time, datetime.timedelta):
        return f"{time.total_seconds()} s"
    return time.isoformat() if isinstance(time, datetime.date) else time


@dataclass(frozen=True)
class Source:
    """A file or keys, with its settings and its files in memory. It can be sent to a worker."""

    path: str | None
    keys: str
    settings: list[tuple[str, str]]
    files: list[tuple[str, bytes]]

    @classmethod
    def of(cls, study: FilePath | Keys, settings: Keys | None) -> "Source":
        """From the arguments that every function has."""
        plain, path, keys = Plain(), None, {}
        if isinstance(study, Mapping):
            keys = plain.of(study, "")
        elif not isinstance(study, str | os.PathLike):
            raise InputError(f"a study is a path or a dict, and not a {type(study).__name__}")
        elif "\n" in (path := os.fspath(study)):
            raise InputError("this is a text, and not a path\n  help: give tomllib.loads(text)")
        if not isinstance(settings, Mapping | None):
            raise InputError('`set` is a dict, such as {"time.duration": "2 h"}')
        changes = [
            (str(key), json.dumps(plain.of(value, str(key))))
            for key, value in (settings or {}).items()
        ]
        return cls(path, json.dumps(keys), changes, list(plain.files.items()))

    def native(self) -> _native.Source:
        """As the library holds it."""
        return _native.Source(self.path, self.keys, self.settings, self.files)
