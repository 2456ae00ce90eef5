"""Runs the binary and reads what it wrote."""

import logging
import subprocess
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

ROOT = Path(__file__).resolve().parents[2]
# A folder's name, a scenario, and its settings.
STUDIES = [
    ("limits", "scenarios/two-systems", "time.duration=1 min"),
    ("beams", "scenarios/spot-beams", "time.duration=1 min"),
    ("victims", "scenarios/fixed-link", "time.duration=1 min"),
    ("sky", "scenarios/telescope", "time.duration=2000 s"),
    ("network", "scenarios/relay", "time.duration=1 h"),
    ("limited", "tests/data/limited"),
]
GEO = {
    "time": {"duration": "100 s", "step": "10 s"},
    "baseband": {"mode": "analytic"},
    "constellation": [{"name": "geo", "geostationary": [{"longitude": 10}]}],
    "station": [{"name": "here", "latitude": 48, "longitude": 11}],
    "link": [{"name": "down", "to": "here", "downlink": "20 GHz"}],
}

LOOPBACK_CLUSTER = {
    "n_workers": 2,
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}


def passband(*arguments: str | Path, cwd: Path | None = None) -> str:
    """The standard output of a command that must succeed."""
    command = ["passband", *map(str, arguments)]
    outcome = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def tables_in(folder: Path) -> dict[str, pa.Table]:
    """Every table of a result folder."""
    names = sorted({part.parent.name for part in folder.glob("*/part-*.parquet")})
    return {name: pq.read_table(folder / name) for name in names}


def open_duckdb() -> duckdb.DuckDBPyConnection:
    """A database in memory, which downloads no extension."""
    return duckdb.connect(config={"autoinstall_known_extensions": False})
