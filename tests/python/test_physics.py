"""`passband.physics` against skyfield, ITU-Rpy and closed forms."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from itur.models import itu618, itu839
from scipy.special import erfc, j1
from skyfield.api import EarthSatellite, load, wgs84
from support import GEO, ROOT

import passband
from passband import InputError, ModelWarning, physics

ELEMENTS = ROOT / "examples/demo.tle"
TLE = ELEMENTS.read_text().splitlines()[2:4]
SECONDS = np.arange(0, 86400, 97)
TIMES = np.datetime64("2026-03-20") + SECONDS * np.timedelta64(1, "s")
WET = {"rain_rate_mm_h": 30, "rain_height_km": 3}


def test_look_angles_are_skyfields():
    # With this difference between TT and UT1, UT1 is UTC.
    scale = load.timescale(delta_t=69.184)
    site = wgs84.latlon(48.1, 11.6, 500)
    seen = (EarthSatellite(*TLE, ts=scale) - site).at(scale.utc(2026, 3, 20, 0, 0, SECONDS))
    elevation, azimuth, distance, _, _, rate = seen.frame_latlon_and_rates(site)
    look = physics.look_angles("\n".join(TLE), TIMES, 48.1, 11.6, 500)
    assert look.elevation_deg == pytest.approx(elevation.degrees, abs=1e-5)
    assert look.azimuth_deg == pytest.approx(azimuth.degrees, abs=1e-4)
    assert look.range_km == pytest.approx(distance.km, abs=1e-4)
    assert look.range_rate_km_s == pytest.approx(rate.km_per_s, abs=1e-5)


def test_times_of_every_kind_are_the_same_times():
    def ranges(times):
        return physics.look_angles(ELEMENTS, times, 48, 11, satellite=90001).range_km.tolist()

    few = TIMES[:3].astype("datetime64[us]")
    zoned = pd.DatetimeIndex(few, tz="UTC").tz_convert("Asia/Tokyo")
    kinds = [zoned, pd.Series(zoned), list(zoned), few.tolist(), pl.Series(pd.Series(zoned))]
    for times in [*kinds, [time.isoformat() for time in zoned]]:
        assert ranges(times) == ranges(few)
    assert ranges(few[1]) == pytest.approx(ranges(few)[1]) and ranges(few[:0]) == []


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("ghz", "percent", "tilt"), [(12, 1, 0), (20, 0.01, 45), (50, 0.1, 90)])
def test_rain_is_that_of_itur(ghz, percent, tilt):
    random = np.random.default_rng(1)
    latitude, longitude = random.uniform(-70, 70, 500), random.uniform(-180, 180, 500)
    elevation, rate = random.uniform(26, 89, 500), random.uniform(5, 120, 500)
    height = itu839.rain_height(latitude, longitude).value
    theirs = itu618.rain_attenuation(latitude, longitude, ghz, elevation, 0.0, percent, rate, tilt)
    own = {"tilt_deg": tilt, "rain_rate_mm_h": rate, "rain_height_km": height}
    ours = physics.rain_loss(latitude, longitude, ghz, elevation, percent, **own)
    assert ours == pytest.approx(theirs.value, rel=1e-6)


def test_the_losses_are_those_of_a_run():
    weather = {"kind": "statistical", "exceeded": "0.1 %"}
    site = {"climate": "temperate", "weather": weather, "altitude": "300 m"}
    site["antenna"] = {"diameter": "1.2 m"}
    links = passband.run(GEO | {"station": [GEO["station"][0] | site]})["links"]
    row = links.to_pylist()[0]
    path = (48, 11, 20, row["down_elevation_deg"], 0.1)
    ours = physics.losses(*path, altitude_m=300, diameter_m=1.2, climate="temperate")
    for name in ("gas", "cloud", "rain", "scintillation"):
        assert getattr(ours, f"{name}_db") == pytest.approx(row[f"down_{name}_db"], abs=0.01)
    rain = physics.rain_loss(*path, altitude_m=300, climate="temperate")
    assert rain == pytest.approx(ours.rain_db, abs=0.01)
    assert physics.losses(*path[:4], climate="temperate").rain_db == 0


def test_a_round_aperture_has_its_airy_pattern():
    angles = np.linspace(0.01, 1.2, 50)
    across = np.pi * 0.6 * 20e9 / 299_792_458
    u = across * np.sin(np.radians(angles))
    dish = {"diameter": "0.6 m", "efficiency": 1, "pattern": "circular-aperture"}
    expected = 20 * np.log10(across * 2 * j1(u) / u)
    assert physics.antenna_gain(dish, 20, angles) == pytest.approx(expected, abs=0.01)


def test_a_coded_mode_fails_below_its_threshold_and_holds_above():
    mode = physics.CodedMode("QPSK 1/2")
    assert (mode.frame_bits, mode.frame_symbols) == (32208, 32400)
    bits = np.random.default_rng(1).integers(0, 2, (2, 3, mode.frame_bits))
    sent = mode.encode(bits)
    for step_db, holds in [(0.3, True), (-0.8, False)]:
        esn0 = mode.threshold_db + step_db
        received = physics.add_noise(sent, esn0, seed=2)
        raw = np.mean(received.real * sent.real < 0)
        assert raw == pytest.approx(erfc(np.sqrt(10 ** (esn0 / 10) / 2)) / 2, rel=0.02)
        decoded = mode.decode(received, esn0)
        assert (decoded.is_valid == holds).all() and decoded.iterations.shape == (2, 3)
        assert ((decoded.bits == bits).all(axis=-1) == holds).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: physics.rain_loss(48, 11, 20e9, 30, 0.1, **WET), "frequency"),
        (lambda: physics.rain_loss(48, 11, 20, [30, -5], 0.1, **WET), "elevation"),
        (lambda: physics.rain_loss(48, 11, 20, [30, np.nan], 0.1, **WET), "elevation_deg"),
        (lambda: physics.rain_loss([1, 2], [1, 2, 3], 20, 30, 0.1, **WET), "broadcast"),
        (lambda: physics.losses(48, 11, "Ka", 30), "frequency_ghz"),
        (lambda: physics.losses(48, 11, 20, 30, climate="temperat"), "temperate"),
        (lambda: physics.look_angles(ELEMENTS, TIMES, 48, 11), "36 element sets"),
        (lambda: physics.look_angles("\n".join(TLE), SECONDS, 48, 11), "dates"),
        (lambda: physics.look_angles("\n".join(TLE), TIMES, 148, 11), "latitude"),
        (lambda: physics.antenna_gain({"diametre": "1 m"}, 20, 0), "diameter"),
        (lambda: physics.CodedMode("QPSK 1/7"), "QPSK 1/"),
        (lambda: physics.CodedMode("QPSK 1/2").encode([0, 1]), "32208"),
        (lambda: physics.CodedMode("QPSK 1/2").decode(np.full(32400, np.nan), 1), "symbol"),
    ],
)
def test_a_mistake_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: physics.rain_loss(48, 11, [20, 70, 80], 30, 0.1, **WET), "55 GHz"),
        (lambda: physics.rain_loss([48, 50], 11, 20, 30, 0.1), "latitude alone"),
        (lambda: physics.look_angles("\n".join(TLE), "2026-08-01", 48, 11), "days from"),
    ],
)
def test_a_stretched_model_says_so_once(call, words):
    with pytest.warns(ModelWarning, match=words) as caught:
        call()
    assert len(caught) == 1
