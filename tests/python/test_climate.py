"""With imported maps, a bare latitude and longitude give what the `itur` package gives."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import itur
import numpy as np
import pytest
from support import ROOT, passband

EXAMPLES = ROOT.parent / "shared/reference/itu/validation"

# Cities, mountains, deserts, the Dead Sea, both sides of Greenwich and of the date line.
NAMED_PLACES = [
    (51.5, -0.14),
    (51.5, 0.0),
    (3.133, 101.7),
    (25.78, -80.22),
    (-33.94, 18.43),
    (-16.5, -68.15),
    (27.99, 86.93),
    (23.0, 30.0),
    (31.5, 35.5),
    (78.23, 15.4),
    (-17.0, 179.99),
    (-17.0, -179.99),
]


def places(count: int) -> list[tuple[float, float]]:
    """The named places, and some that are spread evenly over the globe up to 82 degrees."""
    random = np.random.default_rng(1)
    latitudes = np.degrees(np.arcsin(random.uniform(-0.99, 0.99, count)))
    longitudes = random.uniform(-180, 180, count)
    return NAMED_PLACES + list(zip(latitudes.tolist(), longitudes.tolist(), strict=True))


@pytest.fixture(scope="module", autouse=True)
def _maps(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """The installed package's maps, in a data folder that no other test sees."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PASSBAND_DATA_DIR", str(tmp_path_factory.mktemp("maps")))
        passband("climate", "import", Path(itur.__file__).parent)
        yield


def show(*arguments: object) -> dict[str, Any]:
    return json.loads(passband("climate", "show", "--json", *map(str, arguments)))


def losses(shown: dict[str, Any], percent: float) -> dict[str, float]:
    return next(row for row in shown["losses"] if row["exceeded_percent"] == percent)


def examples(name: str) -> list[dict[str, str]]:
    if not EXAMPLES.is_dir():
        pytest.skip("reads ../shared")
    return list(csv.DictReader((EXAMPLES / f"{name}.csv").read_text().splitlines()))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("ghz", "elevation", "tilt"), [(12, 55, 0), (20, 35, 45), (30, 10, 90), (50, 20, 45)]
)
def test_rain_agrees_with_itur(ghz: int, elevation: int, tilt: int) -> None:
    path = ["--frequency", f"{ghz}GHz", "--elevation", elevation, "--tilt", tilt]
    errors = []
    for latitude, longitude in places(250):
        shown = show(latitude, longitude, *path)
        ours = losses(shown, 0.1)["rain_db"]
        theirs = itur.rain_attenuation(latitude, longitude, ghz, elevation, p=0.1, tau=tilt).value
        if shown["altitude_m"] >= 1000 * shown["rain_height_km"]:
            # P.618 has no rain above the rain height. itur gives NaN there.
            theirs = np.nan_to_num(theirs)
        errors.append(abs(ours - float(theirs)))
    print(f"rain at {ghz} GHz: largest error {np.max(errors):.1e} dB")
    assert np.max(errors) < 0.05


def test_every_value_agrees_with_itur() -> None:
    models = itur.models
    for latitude, longitude in places(50):
        shown, at = show(latitude, longitude), (latitude, longitude)
        ground = models.itu1511.topographic_altitude(*at)
        vapour = models.itu836.surface_water_vapour_density
        expected = {
            "altitude_m": 1000 * ground,
            "rain_rate_mm_h": models.itu837.rainfall_rate(*at, 0.01),
            "rain_height_km": models.itu839.rain_height(*at),
            "rain_probability_percent": models.itu837.rainfall_probability(*at),
            "temperature_k": models.itu1510.surface_mean_temperature(*at),
            "wet_refractivity": models.itu453.map_wet_term_radio_refractivity(*at, 50),
            "vapour_density_g_m3": vapour(*at, 50, ground),
            "humid_vapour_density_g_m3": vapour(*at, 5, ground),
            "cloud_water_kg_m2": models.itu840.columnar_content_reduced_liquid(*at, 5),
        }
        for key, quantity in expected.items():
            # The maps are kept in single precision, and itur's grid of heights is rounded.
            assert shown[key] == pytest.approx(quantity.value, rel=1e-3, abs=0.01), (key, at)


@pytest.mark.parametrize(
    ("name", "column", "key"),
    [
        ("p837-7_r001_map", "R001_map_mm_h", "rain_rate_mm_h"),
        ("p837-7_rain_rate", "P0_pct", "rain_probability_percent"),
        ("p839-4_rain_height", "hR_km", "rain_height_km"),
        ("p618-14_scintillation", "Nwet", "wet_refractivity"),
    ],
)
def test_the_maps_give_the_values_of_the_itus_examples(name: str, column: str, key: str) -> None:
    errors = [
        abs(show(row["lat_deg"], row["lon_deg"])[key] - float(row[column]))
        for row in examples(name)
    ]
    print(f"{name}, {key}: largest error {max(errors):.1e}")
    assert max(errors) < 1e-4


def test_the_total_from_the_maps_is_near_the_itus() -> None:
    """The examples take gas and cloud from other methods and maps. The bounds are the docs'."""
    most_db = {"gas_db": 0.35, "cloud_db": 0.85, "total_db": 0.7}
    errors: dict[str, list[float]] = {key: [] for key in most_db}
    for row in examples("p618-14_total"):
        path = ["--frequency", row["f_GHz"] + "GHz", "--elevation", row["el_deg"]]
        path += ["--tilt", row["tau_deg"], "--altitude", row["hs_km"] + "km"]
        ours = losses(show(row["lat_deg"], row["lon_deg"], *path), float(row["p_pct"]))
        for key in most_db:
            errors[key].append(ours[key] - float(row[f"A_{key[:-3]}_dB"]))
    for key, most in most_db.items():
        print(f"p618-14_total, {key}: from {min(errors[key]):+.2f} to {max(errors[key]):+.2f}")
        assert np.max(np.abs(errors[key])) < most


def test_the_estimate_from_latitude_is_as_rough_as_the_docs_say(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    path = ["--frequency", "20GHz", "--elevation", 35]
    mapped = {place: show(*place, *path) for place in places(2000) if -60 < place[0] < 70}
    on_land = {place: shown for place, shown in mapped.items() if shown["altitude_m"] > 1}
    monkeypatch.setenv("PASSBAND_DATA_DIR", str(tmp_path))
    errors = []
    for place, shown in on_land.items():
        estimate = show(*place, *path, "--altitude", f"{shown['altitude_m']}m")
        assert estimate["sources"]["rain_rate"] == "latitude"
        errors.append(abs(losses(estimate, 0.1)["rain_db"] - losses(shown, 0.1)["rain_db"]))
    median, most = np.percentile(errors, [50, 95])
    print(f"latitude, {len(errors)} places: median {median:.1f} dB, 95th percentile {most:.1f} dB")
    assert (median, most) == pytest.approx((1.6, 7.6), abs=0.1)
