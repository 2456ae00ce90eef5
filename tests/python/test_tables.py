"""Every table loads in pandas, Polars and DuckDB with the right types, values and times."""

import csv
import io
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from support import open_duckdb, passband, tables_in

TIME = pa.timestamp("us", "UTC")
# The only types that a column may have, as Polars and DuckDB call them.
TYPES = {
    pa.bool_(): (pl.Boolean, "BOOLEAN"),
    pa.int32(): (pl.Int32, "INTEGER"),
    pa.int64(): (pl.Int64, "BIGINT"),
    pa.float64(): (pl.Float64, "DOUBLE"),
    pa.string(): (pl.String, "VARCHAR"),
    TIME: (pl.Datetime("us", "UTC"), "TIMESTAMP WITH TIME ZONE"),
}
START = datetime(2026, 4, 27, 12, tzinfo=UTC)

Tables = dict[Path, pa.Table]


@pytest.fixture(scope="module")
def tables(results: Path) -> Tables:
    """All tables of all the result folders, by their paths."""
    folders = sorted(manifest.parent for manifest in results.glob("*/run.json"))
    return {at / name: table for at in folders for name, table in tables_in(at).items()}


def test_each_table_is_there_with_rows_and_the_growing_ones_without(tables: Tables) -> None:
    filled = {path.name for path, table in tables.items() if table.num_rows}
    empty = {path.name for path, table in tables.items() if not table.num_rows}
    assert filled == {path.name for path in tables} >= {"links", "summary", "ber", "coverage"}
    assert empty >= {"links", "interference", "passes", "contacts"}


def test_columns_are_described_and_hold_no_nan_or_infinity(tables: Tables) -> None:
    for path, table in tables.items():
        for field in table.schema:
            where = f"{path.name}.{field.name}"
            assert field.type in TYPES, where
            assert field.metadata[b"description"] and b"unit" in field.metadata, where
            if field.type == pa.float64():
                assert pc.all(pc.is_finite(table[field.name]), min_count=0).as_py(), where


def test_pandas(tables: Tables) -> None:
    for path, table in tables.items():
        frame = pd.read_parquet(path)
        assert list(frame.columns) == table.column_names and len(frame) == table.num_rows
        for field in table.schema:
            column = frame[field.name]
            assert column.isna().sum() == table[field.name].null_count
            if field.type == TIME:
                assert str(column.dtype) == "datetime64[us, UTC]"
            elif field.type in (pa.float64(), pa.int32(), pa.int64()):
                assert pd.api.types.is_numeric_dtype(column)


def test_polars(tables: Tables) -> None:
    for path, table in tables.items():
        frame = pl.read_parquet(path)
        assert frame.dtypes == [TYPES[field.type][0] for field in table.schema], path
        assert frame.to_arrow().cast(table.schema).equals(table), path


def test_duckdb(tables: Tables) -> None:
    database = open_duckdb()
    for path, table in tables.items():
        relation = database.read_parquet(f"{path}/*.parquet")
        assert list(map(str, relation.types)) == [TYPES[field.type][1] for field in table.schema]
        assert relation.to_arrow_table().cast(table.schema).equals(table), path


def test_times_are_those_of_the_scenario_in_any_time_zone(results: Path) -> None:
    links = results / "storm/links"
    span = (START, START + timedelta(hours=2, seconds=-10))
    for times in (pd.read_parquet(links)["time"], pl.read_parquet(links)["time"]):
        assert (times.min(), times.max()) == span
    with open_duckdb() as database:
        database.sql("SET TimeZone = 'Asia/Tokyo'")
        query = f"SELECT epoch(min(time)), epoch(max(time)) FROM '{links}/*.parquet'"
        assert database.sql(query).fetchall() == [tuple(time.timestamp() for time in span)]


def test_csv_holds_the_same_values_and_no_formula(results: Path, tables: Tables) -> None:
    for path, table in tables.items():
        rows = list(csv.reader(io.StringIO(passband("export", path.parent, path.name))))
        assert rows[0] == table.column_names and len(rows) == table.num_rows + 1
    links = pq.read_table(results / "storm/links")
    for flags, marks in [((), {}), (("--decimal-comma",), {"sep": ";", "decimal": ","})]:
        text = io.StringIO(passband("export", results / "storm", "links", *flags))
        frame = pd.read_csv(text, parse_dates=["time"], **marks)
        assert set(frame["link"]) == {"feeder", "'=beacon"}
        for column in ("time", "sinr_db", "down_doppler_hz"):
            assert frame[column].to_list() == links[column].to_pylist()
