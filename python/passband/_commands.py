"""The commands, as functions."""

import atexit
import datetime
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._answers import Budget, BudgetLine, Check
from ._errors import InputError, warn
from ._progress import Progress, follow
from ._result import Result, open_folder
from ._source import FilePath, Keys, Source, when

if TYPE_CHECKING:
    from dask.distributed import Client

# The guess that is held against it may be four times too low.
MOST_BYTES_IN_MEMORY = 1e9


def read(source: Source, as_bench: bool = False) -> _native.Study:
    """A study, whose warnings come before any long work on it."""
    study = source.native().read(as_bench)
    warn(study.warnings())
    return study


def concluded(result: Result, study: _native.Study, report: bool) -> Result:
    """A result, once what the work has added to the study's warnings is said."""
    said = dict(study.warnings())
    warn((message, message) for message in result.warnings if message not in said)
    if report and result.folder:
        result._native.write_report()
    return result


def simulate(
    source: Source,
    as_bench: bool,
    out: FilePath | None,
    flags: dict[str, bool],
    progress: Progress,
    client: "Client | None",
    shards: int | None,
) -> Result:
    """What `run` and `ber` have in common."""
    modes = [mode for mode in ("overwrite", "resume") if flags[mode]]
    if len(modes) > 1 or (flags["resume"] and out is None):
        raise InputError("`resume` needs `out`, and cannot go with `overwrite`")
    if shards is not None and client is None:
        raise InputError("`shards` needs a `client`")
    study, mode = read(source, as_bench), modes[0] if modes else "fresh"
    folder, scratch = None if out is None else Path(out).absolute(), None
    if folder is None and (client or study.bytes_in_memory() > MOST_BYTES_IN_MEMORY):
        folder = scratch = Path(tempfile.mkdtemp(prefix="passband-"))
    unit = "shards" if client else "points" if as_bench else "ticks"
    try:
        with follow(progress, "Simulating", unit) as show:
            if client and folder:
                from ._dask import Job, run_on

                result = run_on(client, study, Job(source, as_bench, mode), folder, shards, show)
            else:
                result = Result(study.run(folder, mode, show))
    except BaseException as stop:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        elif out is not None and isinstance(stop, KeyboardInterrupt):
            stop.args = (f"what was done is saved in {out}, and resume=True does the rest",)
        raise
    if scratch:
        # A dataset may outlive its result, so the folder stays for as long as the interpreter.
        atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return concluded(result, study, flags["report"] and out is not None)


def run(
    scenario: FilePath | Keys,
    *,
    set: Keys | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    resume: bool = False,
    report: bool = True,
    progress: Progress = None,
    client: "Client | None" = None,
    shards: int | None = None,
) -> Result:
    """Simulate a scenario: every link at every tick of every case.

    Args:
        scenario: A TOML file, or its keys as a dict. Where a key names a file, a data frame or the
            file's text may stand in its place.
        set: Changes to its keys, by their dotted names.
        out: The folder for the results. Without it they stay in memory, or past a few GB in a
            temporary folder.
        overwrite: Replace the results that are in the folder.
        resume: Complete the run that is in the folder, as after Ctrl-C.
        report: Write `report.html` into the folder.
        progress: Whether to show a bar, or a function of what is done and of all there is to do.
            By default a terminal or a notebook gets a bar.
        client: A Dask client, over whose workers the ticks and the cases are spread.
        shards: Into how many pieces: by default four for each of the workers' threads.

    >>> keys = {
    ...     "constellation": [{"name": "geo", "geostationary": [{"longitude": 0}]}],
    ...     "station": [{"name": "here", "latitude": 0, "longitude": 0, "altitude": "0 m"}],
    ...     "link": [{"to": "here", "downlink": "20 GHz"}],
    ... }
    >>> links = passband.run(keys, set={"baseband.mode": "analytic"})["links"]
    >>> round(links["down_free_space_db"][0].as_py(), 2)
    209.54
    """
    flags = {"overwrite": overwrite, "resume": resume, "report": report}
    return simulate(Source.of(scenario, set), False, out, flags, progress, client, shards)


def ber(
    bench: FilePath | Keys,
    *,
    set: Keys | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    resume: bool = False,
    report: bool = True,
    progress: Progress = None,
    client: "Client | None" = None,
    shards: int | None = None,
) -> Result:
    """Count the errors at every point of a bench. The arguments are those of `run`.

    >>> bench = {"modem": {"modulation": "bpsk", "sync": "ideal"}, "stop": {"errors": 5000}}
    >>> curve = passband.ber(bench, set={"sweep.ebn0": ["0 dB", "4 dB"]})["ber"]
    >>> [round(rate, 2) for rate in curve["ber"].to_pylist()]
    [0.08, 0.01]
    """
    flags = {"overwrite": overwrite, "resume": resume, "report": report}
    return simulate(Source.of(bench, set), True, out, flags, progress, client, shards)


def passes(
    scenario: FilePath | Keys,
    *,
    set: Keys | None = None,
    station: str | None = None,
    satellite: str | int | None = None,
    case: int | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> Result:
    """Find every rise, culmination and set, whatever the tick. The result has the table `passes`.

    `station` keeps one station, and `satellite` those of a number or a name, in which `*` and `?`
    are wildcards. `case` is that of the sweep.

    >>> passband.passes("scenarios/ka-leo.toml")["passes"].num_rows > 10
    True
    """
    study = read(Source.of(scenario, set))
    name = None if satellite is None else str(satellite)
    found = _native.passes(study, station, name, case, destination(out, overwrite))
    return concluded(Result(found), study, report=False)


def coverage(
    scenario: FilePath | Keys,
    *,
    set: Keys | None = None,
    link: str | None = None,
    grid_deg: float | None = None,
    region_deg: tuple[float, float, float, float] | None = None,
    time: str | datetime.datetime | datetime.timedelta | None = None,
    min_elevation_deg: float | None = None,
    constellation: str | None = None,
    case: int | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress = None,
) -> Result:
    """Map the satellites in view, or a link's SINR, throughput and PFD, in the table `coverage`.

    The points are `grid_deg` apart, by default 2, over the globe or within `region_deg`: south,
    north, west and east. With a `link`, `time` maps one instant. Without one, `min_elevation_deg`
    and `constellation` say what is in view.

    >>> passband.coverage("scenarios/ka-leo.toml", grid_deg=30)["coverage"].num_rows
    84
    """
    study = read(Source.of(scenario, set))
    options = {
        "link": link,
        "grid_deg": grid_deg,
        "region_deg": region_deg,
        "time": None if time is None else when(time),
        "min_elevation_deg": min_elevation_deg,
        "constellation": constellation,
        "case": case,
    }
    with follow(progress, "Mapping", "steps") as show:
        drawn = _native.coverage(study, options, destination(out, overwrite), show)
    return concluded(Result(drawn), study, report)


def budget(
    scenario: FilePath | Keys,
    *,
    set: Keys | None = None,
    link: str | None = None,
    time: str | datetime.datetime | datetime.timedelta | None = None,
    elevation_deg: float | None = None,
    satellite: str | int | None = None,
    case: int | None = None,
) -> Budget:
    """Draw up one link's budget, at a time or with its satellite held at an elevation.

    By default it is that of the first link, at its first tick with a satellite.

    >>> budget = passband.budget("scenarios/ka-leo.toml", elevation_deg=60)
    >>> round(budget["downlink"]["elevation_deg"])
    60
    """
    study = read(Source.of(scenario, set))
    at, name = None if time is None else when(time), None if satellite is None else str(satellite)
    lines, text, doubts = _native.budget(study, link, at, elevation_deg, name, case)
    warn(doubts)
    return Budget([BudgetLine(*line) for line in lines], text)


def check(study: FilePath | Keys, *, set: Keys | None = None) -> Check:
    """Read a scenario or a bench without running it. Its mistakes are raised as `InputError`.

    >>> "840 satellites" in passband.check("scenarios/ka-leo.toml").text
    True
    """
    text, (rows, size, seconds), doubts = _native.check(Source.of(study, set).native())
    warn(doubts)
    return Check(text, [message for message, _ in doubts], dict(rows), size, seconds)


def open(folder: FilePath) -> Result:
    """Open a result folder of this or an earlier release. No row is read until it is asked for.

    >>> _ = passband.run("scenarios/ka-leo.toml", set={"time.step": "10 min"}, out="minute")
    >>> passband.open("minute").dataset("links").count_rows()
    6
    """
    return open_folder(folder)


def destination(out: FilePath | None, overwrite: bool) -> tuple[Path, bool] | None:
    """A folder, and whether its results may be replaced."""
    return None if out is None else (Path(out).absolute(), overwrite)
