"""The Python package gives what the command gives, from files and from Python's own values."""

import copy
import datetime
import gc
import json
import pickle
import shutil
import subprocess
import sys
import tomllib
import warnings

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import GEO, ROOT, tables_in
from support import passband as command

import passband

STORM, CURVE = ROOT / "tests/data/storm.toml", ROOT / "tests/data/curve.toml"
ELEMENTS = ROOT / "examples/demo.tle"
pytestmark = pytest.mark.filterwarnings("ignore::passband.ModelWarning")


def assert_has_the_tables(result, folder):
    theirs = tables_in(folder)
    assert theirs and sorted(result) == sorted(theirs)
    assert [name for name, table in theirs.items() if not result[name].equals(table)] == []


@pytest.mark.parametrize(
    ("name", "file", "flags", "arguments"),
    [
        ("run", STORM, ["--set=sweep.seed=[1, 2]"], {"set": {"sweep.seed": np.array([1, 2])}}),
        ("run", ROOT / "scenarios/relay.toml", [], {}),
        ("run", ROOT / "scenarios/fixed-link.toml", ["--set=time.duration=60 s"],
         {"set": {"time.duration": datetime.timedelta(minutes=1)}}),
        ("ber", CURVE, [], {}),
        ("passes", STORM, [], {}),
        ("coverage", STORM, ["--grid=10"], {"grid_deg": 10}),
    ],
)  # fmt: skip
def test_the_tables_are_the_commands(name, file, flags, arguments, tmp_path):
    command(name, file, *flags, "--out", tmp_path / "theirs")
    in_memory = getattr(passband, name)(file, **arguments)
    in_folder = getattr(passband, name)(file, **arguments, out=tmp_path / "ours")
    assert in_memory.folder is None and in_folder.folder == tmp_path / "ours"
    for result in (in_memory, in_folder, in_memory.save(tmp_path / "saved")):
        assert_has_the_tables(result, tmp_path / "theirs")
    assert in_memory.warnings == passband.open(tmp_path / "theirs").warnings
    assert (tmp_path / "ours/report.html").exists() == (name != "passes")


def test_a_dict_is_its_file():
    keys = tomllib.loads(STORM.read_text())
    untouched = copy.deepcopy(keys)
    assert passband.run(keys)["links"] == passband.run(STORM)["links"]
    assert keys == untouched


def test_the_budget_and_the_check_are_the_commands():
    theirs = json.loads(command("budget", STORM, "--elevation=40", "--json"))
    budget = passband.budget(STORM, elevation_deg=40)
    assert budget["downlink"]["free_space_db"] == theirs["downlink"]["free_space_db"]
    assert budget.table().num_rows == len(budget.lines) > 20
    assert str(budget).strip() == command("budget", STORM, "--elevation=40").strip()
    assert passband.check(GEO).rows["links"] == pytest.approx(10)
    assert "points" in passband.check(CURVE).text


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_frames_and_texts_stand_for_files(kind, tmp_path):
    times = [datetime.datetime(2026, 3, 20, hour) for hour in range(3)]
    tables = {
        "towns": {"Name": ["Köln", "Oslo"], "lat": [50.9, 59.9], "lon": [7.0, 10.8]},
        "ship": {"time": times, "latitude": [50.0, 50.1, 50.2], "longitude": [-9.0, -9.1, -9.2]},
        "rain": {"time": times, "rain_rate": [0.0, 20.0, 5.0]},
    }

    def links(elements, towns, ship, rain):
        wet = {"kind": "measured", "file": rain}
        keys = {
            "time": {"start": times[0], "duration": "2 h", "step": "5 min"},
            "baseband": {"mode": "analytic"},
            "constellation": [{"name": "leo", "file": elements}],
            "station": [
                {"name": "towns", "file": towns, "weather": wet, "altitude": None},
                {"name": "ship", "waypoints_file": ship},
            ],
            "link": [
                {"name": name, "to": name, "downlink": "20 GHz"} for name in ("towns", "ship")
            ],
        }
        return passband.run(keys)["links"]

    for name, table in tables.items():
        pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
    frames = [kind(table) for table in tables.values()]
    if kind is pd.DataFrame:
        frames[0], frames[2] = frames[0].set_index("Name"), frames[2].set_index("time")
        frames[2].index = frames[2].index.tz_localize("UTC").tz_convert("Asia/Tokyo").rename(None)
    from_files = links(ELEMENTS, *(tmp_path / f"{name}.csv" for name in tables))
    assert links(ELEMENTS.read_text(), *frames) == from_files
    assert max(from_files["down_rain_db"].to_pylist()) > 3


def test_tables_in_memory_are_not_copied_and_outlive_their_result():
    result = passband.run(GEO)
    one, other = (result["links"]["sinr_db"].chunk(0) for _ in range(2))
    assert one.buffers()[1].address == other.buffers()[1].address
    links, expected = result["links"], one.to_pylist()
    assert result.units("links")["sinr_db"] == "dB" and "link" not in result.units("links")
    del result, one, other
    gc.collect()
    assert links.to_pandas()["sinr_db"].tolist() == pl.from_arrow(links)["sinr_db"].to_list()
    assert duckdb.sql("select max(sinr_db) from links").fetchall() == [(max(expected),)]


@pytest.mark.parametrize("name", ["run", "bench", "coverage"])
def test_folders_of_the_first_release_open_whole_and_lazily(name, tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/release-0.1.0" / name, tmp_path / name)
    result = pickle.loads(pickle.dumps(passband.open(folder)))
    for table, rows in tables_in(folder).items():
        assert result[table].select(rows.column_names).equals(rows)
        assert result.dataset(table).to_table().equals(result[table])
    assert "<html" in result.report().html and "<table>" in result._repr_html_()
    table = next(iter(result))
    part = next((folder / table).iterdir())
    part.write_bytes(b"\0" * part.stat().st_size)
    with pytest.raises(passband.Error, match=part.name):
        result[table]


def test_a_notebook_gets_names_as_text():
    name = "<img src=x onerror=alert(1)>"
    result = passband.run(GEO, set={"link.0.name": name})
    for shown in (result, result.report(), passband.budget(GEO, set={"link.0.name": name})):
        assert "<img" not in shown._repr_html_()
    assert "&lt;img" in result._repr_html_() and "availability_percent" in result._repr_html_()


def nested_in_itself():
    keys = {}
    keys["time"] = keys
    return keys


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: passband.run("absent.toml"), "absent.toml"),
        (lambda: passband.run(GEO | {"tiem": 1}), "time"),
        (lambda: passband.run(GEO, set={"link.0.downlink": "20 kg"}), "GHz"),
        (lambda: passband.run(GEO, set={"seed": float("nan")}), "`seed` is nan"),
        (lambda: passband.run(GEO, set={"seed": 2**70}), "`seed`"),
        (lambda: passband.run(GEO, set={"seed": None}), "`seed`"),
        (lambda: passband.run(GEO, set={"seed": object()}), "`seed` cannot be"),
        (lambda: passband.run(GEO, set=["seed=1"]), "is a dict"),
        (lambda: passband.run(nested_in_itself()), "nested"),
        (lambda: passband.run(STORM.read_text()), "tomllib"),
        (lambda: passband.run(GEO, resume=True), "needs `out`"),
        (lambda: passband.run(GEO | {"station": pd.DataFrame({"lat": [95], "lon": [0]})}), "95"),
        (lambda: passband.ber(GEO), "scenario"),
        (lambda: passband.budget(GEO, link="other"), "no link `other`"),
        (lambda: passband.budget(GEO, elevation_deg=float("nan")), "elevation"),
        (lambda: passband.passes(GEO, case=3), "case"),
        (lambda: passband.coverage(GEO, grid_deg=0), "grid"),
        (lambda: passband.open(ROOT / "docs"), "run.json"),
        (lambda: passband.open(ROOT / "tests/data/release-0.1.0/interrupted"), "incomplete"),
    ],
)
def test_a_mistake_is_an_exception_that_names_it(call, words):
    with pytest.raises(passband.InputError, match=words):
        call()


def test_a_mistake_in_a_file_has_its_line_and_its_fix(tmp_path):
    (tmp_path / "slip.toml").write_text("seed = 1\n[time]\nduratoin = '1 h'\n")
    with pytest.raises(passband.InputError, match=r"(?s)slip\.toml:3.*help: .*duration"):
        passband.check(tmp_path / "slip.toml")


def test_results_are_replaced_only_when_asked(tmp_path):
    first = passband.run(GEO, out=tmp_path)["links"]
    with pytest.raises(passband.InputError, match="overwrite=True"):
        passband.run(GEO, set={"time.duration": "1 min"}, out=tmp_path)
    assert passband.open(tmp_path)["links"] == first
    shorter = passband.run(GEO, set={"time.duration": "1 min"}, out=tmp_path, overwrite=True)
    assert shorter["links"].num_rows == 6


def test_a_run_too_large_for_memory_goes_to_a_folder(monkeypatch):
    in_memory = passband.run(GEO)
    monkeypatch.setattr("passband._commands.MOST_BYTES_IN_MEMORY", 1000)
    spilled = passband.run(GEO)
    assert in_memory.folder is None and spilled.folder.is_dir()
    assert spilled["links"] == in_memory["links"]


def test_a_doubt_is_warned_of_once_at_the_callers_line():
    wet = {"station.0.weather": {"kind": "statistical", "exceeded": "0.1 %"}}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = passband.run(GEO, set=wet)
    assert len(caught) == len(result.warnings) > 0
    assert {(one.category, one.filename) for one in caught} == {(passband.ModelWarning, __file__)}


INTERRUPTED = """
import os, signal, sys, threading, passband

def interrupt(done, total):
    if done:
        threading.Thread(target=os.kill, args=(os.getpid(), signal.SIGINT)).start()

long = {"time.duration": "300 d", "time.step": "1 s", "baseband.mode": "analytic"}
try:
    passband.run(sys.argv[1], set=long, out="out", progress=interrupt)
except KeyboardInterrupt as stop:
    print(stop)
"""


def test_ctrl_c_stops_a_run_and_keeps_its_parts(tmp_path):
    program = [sys.executable, "-c", INTERRUPTED, ROOT / "scenarios/ka-leo.toml"]
    outcome = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "resume=True does the rest" in outcome.stdout, outcome.stderr
    assert tables_in(tmp_path / "out")["links"].num_rows > 0
    assert not json.loads((tmp_path / "out/run.json").read_text())["complete"]


def test_a_stopped_run_is_resumed_to_the_same_rows(tmp_path):
    def stop(done, total):
        raise TimeoutError

    study = {"scenario": ROOT / "scenarios/ka-leo.toml", "set": {"time.duration": "2 h"}}
    with pytest.raises(TimeoutError):
        passband.run(**study, out=tmp_path, progress=stop)
    resumed = passband.run(**study, out=tmp_path, resume=True, report=False)
    assert resumed["links"] == passband.run(**study)["links"]


FORKED = """
import os, passband
passband.run({0})
if os.fork() == 0:
    try:
        passband.run({0})
    except passband.Error as error:
        print(error, flush=True)
    os._exit(0)
os.wait()
"""


def test_a_fork_says_what_to_do_and_does_not_hang():
    program = [sys.executable, "-c", FORKED.format(GEO)]
    assert "spawn" in subprocess.run(program, capture_output=True, text=True, timeout=60).stdout


def test_the_package_carries_the_command():
    def module(*arguments):
        program = [sys.executable, "-m", "passband", *arguments]
        return subprocess.run(program, capture_output=True, text=True)

    assert module("--version").stdout == f"passband {passband.__version__}\n"
    assert module("list", "modes").stdout == command("list", "modes")
    assert module("run", "absent.toml").returncode == 2
