"""A dump's recordings load in the SigMF reference library, which checks their schema and hash."""

from pathlib import Path

import pyarrow.parquet as pq
from sigmf import sigmffile
from support import ROOT, passband


def test_recordings_are_valid_and_hold_the_samples(tmp_path: Path) -> None:
    bench = ROOT / "scenarios/bench/ook-backoff.toml"
    passband("ber", bench, "--out", tmp_path, "--set", "stop.max_bits=1000", "--dump", "0")
    dump = tmp_path / "dumps/point-0"
    samples = {}
    for name in ["tube-input", "tube-output", "receiver-input", "decisions"]:
        recording = sigmffile.fromfile(dump / f"{name}.sigmf-meta")
        recording.validate()
        samples[name] = recording.read_samples()
    points = pq.read_table(dump / "constellation.parquet").to_pylist()
    assert list(samples["decisions"]) == [complex(point["i"], point["q"]) for point in points]
    assert 0.99 < abs(samples["tube-output"]).max() < 1.001
