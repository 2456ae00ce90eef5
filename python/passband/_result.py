"""The tables of a finished study, and its report."""

import html
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native, _pages
from ._errors import InputError
from ._source import FilePath

if TYPE_CHECKING:
    import pyarrow as pa
    import pyarrow.dataset as ds

# What a notebook shows of a result: those of these tables that it has, with their leading rows.
SUMMARIES = ("compliance", "summary", "victim_summary", "route_summary", "ber")
SHOWN_ROWS = 10


@dataclass(frozen=True, repr=False)
class Report:
    """The report, as one page that needs no network. A notebook shows it in a frame."""

    html: str

    def save(self, path: FilePath) -> Path:
        """Write it to a file."""
        Path(path).write_text(self.html, encoding="utf-8")
        return Path(path)

    def show(self) -> None:
        """Open it in the browser."""
        import webbrowser

        webbrowser.open(self.save(Path(tempfile.mkdtemp()) / "report.html").as_uri())

    def __repr__(self) -> str:
        return f"<passband.Report of {len(self.html) // 1000} kB: save() or show() it>"

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts allow-downloads" style="width:100%;height:700px;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.html)}"></iframe>'


class Result(Mapping[str, "pa.Table"]):
    """Tables by name, in memory or in a folder, which is read only as far as it is asked for.

    >>> result = passband.run("scenarios/ka-leo.toml", set={"time.step": "10 min"})
    >>> result.units("links")["sinr_db"]
    'dB'
    >>> result["summary"].to_pandas()["availability_percent"].tolist()
    [100.0]
    """

    # Mapping would compare two results by reading all their tables.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, native: _native.Results) -> None:
        self._native = native

    def __getitem__(self, name: str) -> "pa.Table":
        """A whole table. One that is in memory is not copied."""
        import pyarrow as pa

        batches = list(map(pa.record_batch, self._native.batches(name))) if name in self else []
        return pa.Table.from_batches(batches) if batches else self.schema(name).empty_table()

    def __contains__(self, name: object) -> bool:
        return name in self._native.tables()

    def __iter__(self) -> Iterator[str]:
        return iter(self._native.tables())

    def __len__(self) -> int:
        return len(self._native.tables())

    def __reduce__(self) -> tuple[object, ...]:
        if self.folder is None:
            raise InputError("a result in memory cannot be pickled\n  help: pass on its tables")
        return open_folder, (self.folder,)

    @property
    def folder(self) -> Path | None:
        """Where it is, unless that is in memory."""
        return self._native.folder()

    @property
    def warnings(self) -> list[str]:
        """What a reader of these numbers should know."""
        return self._native.warnings()

    def schema(self, name: str) -> "pa.Schema":
        """A table's columns. The metadata of each has its `unit` and its `description`."""
        import pyarrow as pa

        if name not in self:
            raise KeyError(f"there is no table {name!r}, but there are {', '.join(self)}")
        return pa.record_batch(self._native.empty(name)).schema

    def units(self, name: str) -> dict[str, str]:
        """The unit of each of a table's columns that has one."""
        found = {field.name: (field.metadata or {}).get(b"unit") for field in self.schema(name)}
        return {column: unit.decode() for column, unit in found.items() if unit}

    def batches(self, name: str) -> "pa.RecordBatchReader":
        """A table's rows in order, some thousands at a time."""
        import pyarrow as pa

        schema = self.schema(name)
        batches = map(pa.record_batch, self._native.batches(name))
        return pa.RecordBatchReader.from_batches(schema, batches)

    def dataset(self, name: str) -> "ds.Dataset":
        """A table to query with Arrow, DuckDB or Polars, which read only what the query needs."""
        import pyarrow.dataset as ds

        if self.folder is None:
            return ds.dataset(self[name])
        schema = self.schema(name)
        parts = sorted((self.folder / name).glob("part-*.parquet"))
        return ds.dataset(list(map(str, parts)), schema=schema, format="parquet")

    def report(self) -> Report:
        """The page that the command writes as `report.html`."""
        return Report(self._native.report())

    def save(self, folder: FilePath, *, overwrite: bool = False) -> "Result":
        """Write it to a folder, as the command would have, and give the result that is there."""
        if self.folder is None:
            return Result(self._native.save(Path(folder).absolute(), overwrite))
        if Path(folder).exists() and any(Path(folder).iterdir()):
            raise InputError(f"{folder} is not empty\n  help: a folder is copied into a new one")
        return open_folder(shutil.copytree(self.folder, folder, dirs_exist_ok=True))

    def __repr__(self) -> str:
        return f"<passband.Result in {self.folder or 'memory'}: {', '.join(self)}>"

    def _repr_html_(self) -> str:
        shown = [name for name in SUMMARIES if name in self] or list(self)[:1]
        doubts = [_pages.table("Warnings", [], zip(self.warnings))] if self.warnings else []
        names = _pages.cell(f"Tables in {self.folder or 'memory'}: {', '.join(self)}")
        return "".join([*map(self._leading_rows, shown), *doubts, f"<p>{names}</p>"])

    def _leading_rows(self, name: str) -> str:
        rows: list[dict[str, object]] = []
        for batch in self.batches(name):
            rows += batch.slice(0, SHOWN_ROWS + 1).to_pylist()
            if len(rows) > SHOWN_ROWS:
                name, rows = f"{name}: its first {SHOWN_ROWS} rows", rows[:SHOWN_ROWS]
                break
        if not rows:
            return ""
        heads = [head for head in rows[0] if any(row[head] is not None for row in rows)]
        return _pages.table(name, heads, ([row[head] for head in heads] for row in rows))


def open_folder(folder: FilePath) -> Result:
    """A result that stays valid when the working folder changes."""
    return Result(_native.Results(Path(folder).absolute()))
