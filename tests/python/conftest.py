"""What the Python tests share: the binary, which the environment variable PASSBAND names."""

import os
from pathlib import Path

import pytest
from support import ROOT, STUDIES, passband


@pytest.fixture(scope="session", autouse=True)
def _environment(tmp_path_factory: pytest.TempPathFactory) -> None:
    """Puts the binary on the PATH, and keeps the tests away from the user's climate maps."""
    binary = Path(os.environ.get("PASSBAND", ROOT / "target/release/passband")).resolve()
    if not binary.is_file():
        pytest.exit(f"{binary} is missing: run `cargo build --release`, or set PASSBAND", 2)
    folder = tmp_path_factory.mktemp("bin")
    (folder / "passband").symlink_to(binary)
    os.environ["PASSBAND"] = str(binary)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
    os.environ["PASSBAND_DATA_DIR"] = str(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="session")
def results(tmp_path_factory: pytest.TempPathFactory, _environment: None) -> Path:
    """Folders with every table: storm, swept, empty, ber, grid, and those of STUDIES."""
    folder = tmp_path_factory.mktemp("results")
    storm, curve = ROOT / "tests/data/storm.toml", ROOT / "tests/data/curve.toml"
    waveform = ["--set=baseband={ max_bits = 2000 }", "--set=time.step=5 min"]
    tracks = ['--set=output.tables=["links", "satellites", "cases"]', "--set=sweep.seed=[1, 2]"]
    unseen = ["--set=constellation.leo.walker.inclination=0"]
    for shard in ("0/2", "1/2"):
        passband("run", storm, "--shard", shard, "--out=storm", cwd=folder)
    passband("finish", "storm", "--no-report", cwd=folder)
    passband("run", storm, *waveform, *tracks, "--out=swept", "--no-report", cwd=folder)
    passband("run", storm, *unseen, "--out=empty", "--no-report", cwd=folder)
    for name, scenario, *settings in STUDIES:
        file = ROOT / f"{scenario}.toml"
        changes = [f"--set={setting}" for setting in settings]
        passband("run", file, *changes, f"--out={name}", "--no-report", cwd=folder)
    passband("ber", curve, "--out=ber", "--dump=0", "--no-report", cwd=folder)
    passband("coverage", storm, "--out=grid", "--no-report", cwd=folder)
    return folder
