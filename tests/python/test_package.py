"""The archive of `cargo package` holds all that a build reads."""

import re
import subprocess

from support import ROOT

EMBEDDED_FOLDER = re.compile(r'include_dir!\("\$CARGO_MANIFEST_DIR/([^"]+)"\)')


def test_the_archive_holds_the_source_and_every_embedded_file() -> None:
    command = ["cargo", "package", "--list", "--allow-dirty", "--offline"]
    listing = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert listing.returncode == 0, listing.stderr
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("src/**/*.rs"))
    embedded = EMBEDDED_FOLDER.findall(sources)
    assert "scenarios" in embedded
    files = [path for top in ["src", *embedded] for path in (ROOT / top).rglob("*")]
    needed = {path.relative_to(ROOT).as_posix() for path in files if path.is_file()}
    assert needed - set(listing.stdout.splitlines()) == set()
