"""Opens reports in headless Chromium and uses them, and reads the CZML with the czml3 package."""

import json
import os
import re
import shutil
import struct
import xml.etree.ElementTree as ET
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import czml3
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright
from support import ROOT, passband

# These keep Chromium itself off the network.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

MARKUP = "</script><!--<img src=x onerror=alert(1)><b>&amp;"
SCENARIO = ROOT / "scenarios/ka-leo.toml"
ANALYTIC = ["--set", "baseband.mode=analytic", "--set", "output.dump=[]"]

Open = Callable[[Path], Page]


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "install Chromium, or name it in the environment variable CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def report(browser: Browser) -> Iterator[Open]:
    """Opens a folder's report. Any console message, dialog or request fails the test."""
    context = browser.new_context(viewport={"width": 1400, "height": 900}, offline=True)
    faults: list[str] = []

    def open_report(folder: Path) -> Page:
        page, address = context.new_page(), (folder / "report.html").as_uri()
        own = (address, "blob:", "data:")
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error.stack)))
        page.on("dialog", lambda dialog: faults.append(f"dialog {dialog.message}"))
        page.on(
            "request", lambda sent: None if sent.url.startswith(own) else faults.append(sent.url)
        )
        page.goto(address)
        settle(page)
        return page

    yield open_report
    context.close()
    assert faults == []


def settle(page: Page) -> None:
    """Waits until every plot is drawn, and checks that no missing value shows."""
    expect(page.locator(".canvas:empty")).to_have_count(0, timeout=30_000)
    assert not re.findall(r"NaN|undefined|Infinity|\bnull\b|\[object", page.inner_text("main"))


def try_every_choice(page: Page) -> None:
    for index in reversed(range(page.locator("select").count())):
        select = page.locator("select").nth(index)
        for option in reversed(range(min(select.locator("option").count(), 6))):
            select.select_option(index=option)
            settle(page)


def titles(page: Page) -> set[str]:
    return set(page.locator("figure h3").all_inner_texts())


def saved(page: Page, title: str, kind: str) -> bytes:
    figure = page.locator("figure", has=page.get_by_role("heading", name=title, exact=True))
    with page.expect_download() as download:
        figure.get_by_role("button", name=kind).click()
    return download.value.path().read_bytes()


def time_axes(page: Page) -> set[str | None]:
    """The distinct sets of labels among the panels' time axes."""
    return set(page.locator(".stack [aria-label='x-axis tick label']").all_text_contents())


@pytest.fixture(scope="module")
def run(tmp_path_factory: pytest.TempPathFactory) -> Path:
    out = tmp_path_factory.mktemp("run")
    passband("run", SCENARIO, "--out", out)
    return out


def test_a_run_leads_with_its_answer_and_has_every_plot(report: Open, run: Path) -> None:
    page, summary = report(run), pd.read_parquet(run / "summary").iloc[0]
    answer = page.inner_text(".answer")
    shown = float(page.inner_text(".verdict strong").removesuffix(" %"))
    assert shown == pytest.approx(summary.availability_percent, abs=0.05)
    assert (
        f"{summary.worst_time:%Y-%m-%d %H:%M:%S} UTC, through {summary.worst_satellite}" in answer
    )
    assert f"{summary.worst_cause} from {summary.worst_source}" in answer
    assert titles(page) >= {
        *("Ground tracks", "Sky over", "Passes and handovers", "SINR", "Bit error rate"),
        *("Throughput", "Elevation", "Doppler shift", "Uplink losses", "Downlink losses"),
        *("Noise temperature", "Level diagram", "Distribution of I/N", "Worst sources"),
        *("Spectra", "Constellation at the decision", "Eye behind the matched filter"),
    }
    try_every_choice(page)


def test_the_panels_zoom_together_and_read_the_rows(report: Open, run: Path) -> None:
    page = report(run)
    whole = time_axes(page)
    sinr = page.locator(".stack figure", has_text="End to end")
    sinr.scroll_into_view_if_needed()
    box = sinr.locator(".canvas").bounding_box()
    assert box
    left, middle = box["x"], box["y"] + box["height"] / 2
    page.mouse.move(left + 400, middle)
    page.mouse.down()
    page.mouse.move(left + 600, middle, steps=3)
    page.mouse.up()
    assert len(whole) == len(time_axes(page)) == 1 and time_axes(page) != whole

    page.mouse.move(left + 300, middle)
    time = pd.Timestamp(page.inner_text(".readout b"))
    row = pd.read_parquet(run / "links").set_index("time").loc[time]
    shown = sinr.locator("output").first.inner_text().replace("−", "-").removesuffix(" dB")
    assert float(shown) == pytest.approx(row.sinr_db, abs=0.051)
    assert row.satellite in page.inner_text(".readout")

    page.mouse.dblclick(left + 300, middle)
    assert time_axes(page) == whole


def test_a_plot_is_saved_with_its_legend_and_units(report: Open, run: Path) -> None:
    page = report(run)
    svg = ET.fromstring(saved(page, "SINR", "SVG"))
    texts = {text.text or "" for text in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {"SINR (dB)", "Threshold"} <= texts and any("Time (UTC)" in text for text in texts)
    png = saved(page, "Ground tracks", "PNG")
    assert png.startswith(b"\x89PNG") and struct.unpack(">I", png[16:20])[0] > 3000


def test_names_stay_text(report: Open, tmp_path: Path) -> None:
    text = SCENARIO.read_text()
    for name in ["ka", "leo", "karlsruhe", "rogue"]:
        text = text.replace(f'"{name}"', json.dumps(f"{MARKUP} {name}"))
    scenario = tmp_path / "<i>name.toml"
    scenario.write_text(f"# {MARKUP}\n\n{text}\n[sweep]\nseed = [1, 2]\n")
    passband("run", scenario, "--out", tmp_path / "out", "--set", "time.step=1 min")
    page = report(tmp_path / "out")
    assert page.inner_text("h1") == "<i>name"
    assert f"interference from {MARKUP} rogue" in page.inner_text("main")

    sources = page.locator("figure", has_text="Worst sources")
    sources.locator("[aria-label=dot] > *").first.hover(force=True)
    expect(sources.locator("[aria-label=tip]")).to_contain_text("<img")
    assert page.locator("img, main i, main script, svg b, h3 b, td b b").count() == 0
    svg = ET.fromstring(saved(page, "Worst sources", "SVG"))
    assert "</script>" in "".join(svg.itertext())


@pytest.mark.parametrize(
    "path",
    # The calibration cases differ only in their numbers.
    sorted(
        path
        for path in (ROOT / "scenarios").glob("**/*.toml")
        if not "ntn-02" <= path.stem <= "ntn-15"
    ),
    ids=lambda path: path.stem,
)
def test_every_shipped_study_has_a_page(report: Open, path: Path, tmp_path: Path) -> None:
    if path.parent.name == "bench":
        passband("ber", path, "--out", tmp_path, "--set", "stop.max_bits=2000")
    else:
        passband("run", path, "--out", tmp_path, *ANALYTIC)
    curves = ("Bit error rate", "Frame error rate", "Total degradation")
    without_links = {
        "relay": "Delay over time",
        "routes": "Delay against distance",
        "telescope": "Observations lost",
        "terminals": "The worst places",
    }
    of_run = without_links.get(path.stem, "Level diagram")
    expected = curves if path.parent.name == "bench" else of_run
    assert any(title.startswith(expected) for title in titles(report(tmp_path)))


@pytest.mark.parametrize(
    ("name", "options", "title", "words"),
    [
        ("epfd", ["--set=time.step=10s"], "EPFD margin", "Handovers"),
        ("land-mobile", [], "Availability", "shadowing and multipath"),
        (
            "neighbour-geo",
            ["--set=link.own.threshold=0dB"],
            "Mean counted BER",
            "No error: upper bound",
        ),
        ("jammer-pass", ANALYTIC, "Availability", "no spreading"),
        ("ground-network", [], "Data by member", "a day, in 30.3 contacts"),
        ("ground-network", ["--set=link.group=broadcast"], "Data by member", "counted once"),
        ("vsat", [], "Throughput", "Usual mode"),
        ("ionosphere", [], "Downlink losses", "Faraday rotation, which took 30.0 dB"),
        ("sun-outage", ANALYTIC, "SINR", "with it the Sun's passage"),
    ],
)
def test_a_study_opens_on_its_point(
    report: Open, tmp_path: Path, name: str, options: list[str], title: str, words: str
) -> None:
    passband("run", ROOT / f"scenarios/{name}.toml", "--out", tmp_path, *options)
    page = report(tmp_path)
    assert title in titles(page)
    assert words in page.inner_text("main")
    assert "`" not in page.text_content("main")


def test_the_sky_shows_a_jammer_above_the_horizon(report: Open, run: Path, tmp_path: Path) -> None:
    # 0.09° north of the station is 10 km, and it is 10 km higher.
    place = {"latitude": 49.09, "longitude": 8.4, "altitude": "10.115km"}
    settings = [f"--set=jammer.rogue.{key}={value}" for key, value in place.items()]
    passband("run", SCENARIO, "--out", tmp_path, *ANALYTIC, *settings)
    sky = report(tmp_path).locator("figure", has_text="Sky over").text_content()
    assert re.search(r"azimuth (0|360)\.0°, elevation 44\.9°", sky)
    assert "rogue" not in report(run).locator("figure", has_text="Sky over").text_content()


@pytest.mark.parametrize(("sync", "is_named"), [("loops", True), ("ideal", False)])
def test_only_loops_lose_lock(report: Open, tmp_path: Path, sync: str, is_named: bool) -> None:
    (tmp_path / "bench.toml").write_text(f'ebn0 = "-10 dB"\nmodem.sync = "{sync}"\n')
    passband("ber", cwd=tmp_path)
    assert ("lock" in report(tmp_path / "out").inner_text("main")) == is_named


def test_a_bench_shows_its_dump_and_every_measure(report: Open, tmp_path: Path) -> None:
    passband("ber", ROOT / "scenarios/bench/ook-backoff.toml", "--out", tmp_path, "--dump", "0")
    page = report(tmp_path)
    assert titles(page) >= {"Bit error rate", "Spectra", "Eye behind the matched filter"}
    try_every_choice(page)


def test_a_coded_bench_shows_frames_degradation_and_both_constellations(
    report: Open, tmp_path: Path
) -> None:
    short = ["--set", "modem.frame=short", "--set", "modem.predistortion=static"]
    bench = ROOT / "scenarios/bench/total-degradation.toml"
    passband("ber", bench, "--out", tmp_path / "sought", "--dump", "1", *short)
    page, points = report(tmp_path / "sought"), pd.read_parquet(tmp_path / "sought/ber")
    assert titles(page) >= {"Total degradation", "Constellation ahead of the tube"}
    assert f"{points.degradation_db.min():.1f} dB" in page.inner_text("table")
    try_every_choice(page)

    bench = ROOT / "scenarios/bench/dvb-s2.toml"
    passband("ber", bench, "--out", tmp_path / "swept", *short[:2], "--set", "stop.max_frames=8")
    page = report(tmp_path / "swept")
    figure = page.locator("figure", has_text="Frame error rate")
    assert "Threshold in white noise" in figure.inner_text()
    try_every_choice(page)


def test_a_decoded_link_shows_its_lost_frames(report: Open, tmp_path: Path) -> None:
    rainy = ["--set", "time.start=2026-04-27T12:06:00Z", "--set", "time.duration=40 s"]
    passband("run", ROOT / "scenarios/leo-acm.toml", "--out", tmp_path, *rainy)
    page, summary = report(tmp_path), pd.read_parquet(tmp_path / "summary")
    assert f"{summary.frame_errors.max()} of 100" in page.inner_text(".answer")
    assert "Frame error rate" in page.inner_text("main")


def test_coverage_leads_with_the_share_always_covered(report: Open, tmp_path: Path) -> None:
    passband("coverage", SCENARIO, "--out", tmp_path, "--grid", "5", "--min-elevation", "50")
    page, grid = report(tmp_path), pd.read_parquet(tmp_path / "coverage")
    always = grid.area_percent[grid.covered_percent == 100].sum()
    assert 0 < always < 100
    shown = float(page.inner_text(".verdict strong").removesuffix(" %"))
    assert shown == pytest.approx(always, abs=0.05)
    assert saved(page, "Coverage map", "PNG").startswith(b"\x89PNG")
    try_every_choice(page)


def test_of_many_cases_the_worst_come_first_and_the_rest_are_counted(
    report: Open, tmp_path: Path
) -> None:
    scenario, out = tmp_path / "sweep.toml", tmp_path / "out"
    sweep = '"jammer.rogue.eirp" = { from = "1 dBW", to = "70 dBW", step = "1 dBW" }'
    scenario.write_text(f"{SCENARIO.read_text()}\n[sweep]\n{sweep}\n")
    passband("run", scenario, "--out", out, *ANALYTIC, "--set", "time.step=1 min")
    page = report(out)
    assert "70 dBW" in page.inner_text(".verdict")
    assert "for the worst 60" in page.inner_text("main")
    page.get_by_role("button", name=re.compile("68 dBW")).click()
    settle(page)
    assert "68 dBW" in page.locator(".sticky option:checked").inner_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--shard", "0/2"], "The run is incomplete"),
        (["--set", "station.munich.latitude=-48"], "No satellite was ever in view"),
        (["--set", 'output.tables=["summary"]'], "Worst moment"),
        (["--set", 'output.tables=["links", "satellites"]'], "840 satellites at the worst"),
        (["--set", "link.ka.select=all"], "Best satellite"),
    ],
)
def test_a_page_shows_what_the_folder_has(
    report: Open, tmp_path: Path, options: list[str], words: str
) -> None:
    passband("run", SCENARIO, "--out", tmp_path, *ANALYTIC, *options)
    passband("report", tmp_path)
    assert words in report(tmp_path).inner_text("main")


def earth_fixed_m(places: pd.DataFrame) -> Any:
    """From WGS84's geodetic coordinates."""
    latitude, longitude = np.radians(places.latitude_deg), np.radians(places.longitude_deg)
    height, squared_eccentricity = places.altitude_km * 1e3, 6.69437999014e-3
    normal = 6_378_137 / np.sqrt(1 - squared_eccentricity * np.sin(latitude) ** 2)
    across = (normal + height) * np.cos(latitude)
    up = (normal * (1 - squared_eccentricity) + height) * np.sin(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), up])


@pytest.mark.parametrize("scenario", ["ka-leo", "aircraft"])
def test_czml_puts_the_satellites_where_they_were(tmp_path: Path, scenario: str) -> None:
    """The scene comes from the look angles alone, and is held against another run's tracks."""
    file = ROOT / f"scenarios/{scenario}.toml"
    command = ["run", str(file), *ANALYTIC, "--set", "time.duration=30 min"]
    passband(*command, "--out", tmp_path / "out")
    passband(*command, "--out", tmp_path / "truth", "--set", 'output.tables=["satellites"]')
    passband("czml", tmp_path / "out")
    packets = json.loads((tmp_path / "out/run.czml").read_text())
    czml3.Document(packets=[czml3.Packet.model_validate(packet) for packet in packets])

    truth = pd.read_parquet(tmp_path / "truth/satellites").set_index(["satellite", "time"])
    names = {packet["id"]: packet["name"] for packet in packets if "name" in packet}
    paths = [one for one in packets if one["id"].startswith("satellite") and "position" in one]
    links = pd.read_parquet(tmp_path / "out/links")
    assert {names[path["id"]] for path in paths} == set(links.satellite)
    for path in paths:
        [position] = path["position"]
        samples = np.reshape(position["cartesian"], (-1, 4))
        times = pd.Timestamp(position["epoch"]) + pd.to_timedelta(samples[:, 0], "s")
        expected = earth_fixed_m(truth.loc[[(names[path["id"]], time) for time in times]])
        assert np.linalg.norm(samples[:, 1:] - expected, axis=1).max() < 10

    beams = [one["availability"].split("/") for one in packets if "polyline" in one]
    lit = sum((pd.Timestamp(end) - pd.Timestamp(start)).total_seconds() for start, end in beams)
    assert lit == pd.read_parquet(tmp_path / "out/contacts").duration_s.sum()


def test_a_system_leads_with_its_capacity_and_its_map_has_contours(
    report: Open, tmp_path: Path
) -> None:
    scenario = ROOT / "scenarios/spot-beams.toml"
    passband("run", scenario, "--out", tmp_path / "run", "--set", "time.duration=15 min")
    page = report(tmp_path / "run")
    assert page.locator("h2").first.inner_text() == "Capacity"
    assert {"The system over time", "Load of the lit beams", "The users"} <= set(titles(page))

    grid = ("--region", "40,50,0,20", "--time", "5min")
    passband("coverage", scenario, "--out", tmp_path / "map", "--link", "forward", *grid)
    text = report(tmp_path / "map").inner_text("main")
    assert "SINR (dB)" in text and "The lines are 61 beams of 1 satellite" in text
