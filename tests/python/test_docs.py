"""Runs the code of README.md and of every page under docs/, and follows their links.

A page's blocks run in order, in a fresh copy of the repository's data folders.

| Block    | What is done                                                                         |
|----------|--------------------------------------------------------------------------------------|
| `sh`     | Run by bash. `STAND_INS` says what becomes of commands that build, test or install.  |
| `python` | Run, after the page's earlier Python blocks.                                         |
| `sql`    | Run by DuckDB. Its last statement must give rows.                                    |
| `toml`   | Must pass `passband check`: alone, or merged into the page's last file or a sample.  |
|          | It is saved too, if its first line is `# NAME.toml`.                                 |
| `csv`    | Saved under the name in backticks that ends the paragraph above it.                  |
| `rust`   | Must be a passage of a file that `cargo test` compiles.                              |
| `text`   | Nothing, as for `json`, `math` and `mermaid`.                                        |
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pytest
import tomli_w
from key_reference import anchor
from support import ROOT, open_duckdb

PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
DATA = ["benches", "cluster", "constellations", "docs", "examples", "python", "scenarios", "tests"]
SHARED = ROOT.parent / "shared"
SAMPLES = [ROOT / "scenarios/ka-leo.toml", ROOT / "tests/data/curve.toml"]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
TIME_LIMIT_S = 300

# `cargo run` is the binary under test, or an example that `cargo test` has built. Building, testing
# and installing are steps of .ci/run itself, and benchmarks measure nothing on a busy machine.
STAND_INS = """
cargo() {
    local program=passband verb=$1
    shift
    case $verb in
        run) ;;
        build | test | quick | bench | install | fmt | clippy | doc | package) return ;;
        *) echo "cargo $verb has no stand-in" >&2; return 1 ;;
    esac
    while [[ ${1-} == -* && $1 != -- ]]; do
        [[ $1 == --example ]] && program=${PASSBAND%/*}/examples/$2 && shift
        shift
    done
    [[ ${1-} == -- ]] && shift
    "$program" "$@"
}
pip() { [[ $1 == install ]]; }
pytest() { :; }
.ci/run() { :; }
"""


@dataclass
class Block:
    language: str
    code: str
    line: int
    before: str


def blocks(text: str) -> list[Block]:
    return [
        Block(
            language=match[2],
            code=re.sub(f"(?m)^{match[1]}", "", match[3]),
            line=text.count("\n", 0, match.start()) + 1,
            before=text[: match.start()],
        )
        for match in FENCE.finditer(text)
    ]


def merged(base: Any, part: Any) -> Any:
    """Tables merge by key. An item joins the one of its name, or the first if it has no name."""
    if isinstance(base, dict) and isinstance(part, dict):
        return base | {key: merged(base.get(key), value) for key, value in part.items()}
    if not (isinstance(base, list) and base and isinstance(base[0], dict)):
        return part
    items = list(base)
    for item in part if isinstance(part, list) else [part]:
        names = [old.get("name") for old in items]
        if "name" in item and item["name"] not in names:
            items.append(item)
        else:
            at = names.index(item["name"]) if "name" in item else 0
            items[at] = merged(items[at], item)
    return items


class Reader:
    """Does what a page says, in a folder of its own."""

    def __init__(self, parent: Path) -> None:
        self.folder = parent / "passband"
        self.python_so_far = ""
        self.last_file: dict[str, Any] = {}
        for name in DATA:
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, self.folder / name)
        (self.folder / "target/release").mkdir(parents=True)
        (self.folder / "target/release/passband").symlink_to(os.environ["PASSBAND"])
        (parent / "shared").symlink_to(SHARED)
        self.environment = os.environ | {
            "HOME": str(parent),
            "PASSBAND_DATA_DIR": str(parent / "data"),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "MPLBACKEND": "agg",
        }

    def failure(self, *command: str) -> str | None:
        outcome = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT_S,
            check=False,
        )
        return f"exit code {outcome.returncode}\n{outcome.stderr}" if outcome.returncode else None

    def follow(self, block: Block) -> str | None:
        """What is wrong with a block, if anything."""
        match block.language:
            case "sh":
                return self.failure("bash", "-eu", "-o", "pipefail", "-c", STAND_INS + block.code)
            case "python":
                self.python_so_far += block.code
                return self.failure(sys.executable, "-c", self.python_so_far)
            case "sql":
                with contextlib.chdir(self.folder), open_duckdb() as database:
                    return None if database.sql(block.code).to_arrow_table() else "no rows"
            case "toml":
                return self.check_toml(block.code)
            case "csv":
                name = re.search(r"`([\w.-]+\.csv)`\W*\Z", block.before)
                if name:
                    (self.folder / name[1]).write_text(block.code, encoding="utf-8")
                return None if name else "the paragraph above does not end in the file's name"
            case "rust":
                return None if is_compiled(block.code) else "it is in no source file"
            case "text" | "json" | "math" | "mermaid":
                return None
        return f"no test knows blocks of `{block.language}`"

    def check_toml(self, code: str) -> str | None:
        if name := re.match(r"# ([\w.-]+\.toml)\b", code):
            (self.folder / name[1]).write_text(code, encoding="utf-8")
        part = tomllib.loads(code)
        samples = [tomllib.loads(path.read_text(encoding="utf-8")) for path in SAMPLES]
        (self.folder / "block.toml").write_text(code, encoding="utf-8")
        as_constellation = {
            "constellation": [{"name": "block", "file": "block.toml"}],
            "station": [{"name": "here", "latitude": 0, "longitude": 0}],
            "link": [{"to": "here", "downlink": "20 GHz"}],
        }
        bases = [{}, *filter(None, [self.last_file]), *samples]
        failures = []
        for keys in [*(merged(base, part) for base in bases), as_constellation]:
            (self.folder / "merged.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
            failure = self.failure("passband", "check", "merged.toml")
            if failure is None:
                self.last_file = keys
                return None
            failures.append(failure)
        return "\n".join(failures)


def is_compiled(code: str) -> bool:
    def bare(text: str) -> str:
        return re.sub(r"(?m)^\s*//[/!]( #(?= |$).*)?|\s", "", text)

    sources = [path for top in ("src", "examples", "tests") for path in (ROOT / top).rglob("*.rs")]
    return any(bare(code) in bare(path.read_text(encoding="utf-8")) for path in sources)


def name_of(page: Path) -> str:
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_code_runs(page: Path, tmp_path: Path) -> None:
    reader = Reader(tmp_path)
    for block in blocks(page.read_text(encoding="utf-8")):
        if block.language != "text" and "../shared" in block.code and not SHARED.is_dir():
            pytest.skip(f"from line {block.line} on, the page reads ../shared")
        if failure := reader.follow(block):
            pytest.fail(f"{name_of(page)}:{block.line}\n{block.code}\n{failure}", pytrace=False)


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    names = [anchor(heading) for heading in re.findall(r"(?m)^#+ (.*)", prose(page))]
    return {*names, *(f"{name}-{n}" for name in names for n in range(1, names.count(name)))}


def links(page: Path) -> list[tuple[Path, str]]:
    """The files that a page links to, each with the heading that is named, if any."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    local = [unquote(target).partition("#") for target in targets if "://" not in target]
    return [((page.parent / name).resolve() if name else page, at) for name, _, at in local]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page: Path) -> None:
    broken = [
        f"{os.path.relpath(path, page.parent)}#{at}"
        for path, at in links(page)
        if not path.exists() or (at and path.suffix == ".md" and at not in anchors(path))
    ]
    assert broken == []
