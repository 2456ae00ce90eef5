"""What the Python tests share: the binary, which the environment variable PASSBAND names."""

import os
from pathlib import Path

import pytest
from support import ROOT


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
