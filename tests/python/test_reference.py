"""The generated pages and schemas under docs/ are those of the binary.

To rewrite them:  PASSBAND_UPDATE_DOCS=1 pytest tests/python/test_reference.py
"""

import json
import os
import tomllib
from pathlib import Path

import jsonschema
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from key_reference import KeyReference, anchor, markdown_table
from support import ROOT, STUDIES, passband

NOTICE = "<!-- Written by tests/python/test_reference.py from the comments in the source. -->"
KEYS = """{notice}

# {title} keys

Every key of a file for `passband {command}`. [Input files](files.md) has the units of each
quantity, `--set`, sweeps, and the schema that makes an editor complete these keys.

"""
COLUMNS = """{notice}

# Columns

Every column of every [result table](output.md). Each file holds these units and descriptions in its
fields' metadata. Times are microseconds in UTC. What does not apply is null, never NaN or infinity.
`cases` and `ber` also have a column for each [swept key](files.md#sweeps).

{contents}

"""
TYPES = {"double": "float64", "timestamp[us, tz=UTC]": "time"}


def keep_in_step(name: str, content: str) -> None:
    path = ROOT / "docs" / name
    if os.environ.get("PASSBAND_UPDATE_DOCS"):
        path.parent.mkdir(exist_ok=True)
        path.write_text(content, encoding="utf-8")
    is_current = path.read_text(encoding="utf-8") == content
    assert is_current, f"docs/{name} is stale: run this test with PASSBAND_UPDATE_DOCS=1"


@pytest.mark.parametrize("kind", ["scenario", "bench", "constellation"])
def test_published_schema(kind: str) -> None:
    schema = passband("schema", kind)
    jsonschema.Draft7Validator.check_schema(json.loads(schema))
    keep_in_step(f"schemas/{kind}.json", schema)


@pytest.mark.parametrize(("kind", "command"), [("scenario", "run"), ("bench", "ber")])
def test_key_reference(kind: str, command: str) -> None:
    opening = KEYS.format(notice=NOTICE, title=kind.title(), command=command)
    keys = KeyReference(json.loads(passband("schema", kind)))
    keep_in_step(f"{kind}-keys.md", opening + keys.markdown())


def test_every_shipped_file_fits_its_schema_and_a_slip_does_not() -> None:
    validators = {
        kind: jsonschema.Draft7Validator(json.loads(passband("schema", kind)))
        for kind in ("scenario", "bench", "constellation")
    }
    seen = set()
    for folder in ("scenarios", "constellations", "benches", "tests/data"):
        for path in (ROOT / folder).rglob("*.toml"):
            text = path.read_text(encoding="utf-8")
            keys = json.loads(json.dumps(tomllib.loads(text), default=str))
            kind = "scenario" if "constellation" in keys else "bench"
            kind = "constellation" if keys.keys() & {"walker", "orbits", "geostationary"} else kind
            error = jsonschema.exceptions.best_match(validators[kind].iter_errors(keys))
            assert error is None, f"{path}: {error.json_path}: {error.message}"
            assert not validators[kind].is_valid(keys | {"sead": 1})
            seen.add(kind)
    assert seen == validators.keys()


def describe(name: str, schema: pa.Schema) -> str:
    rows = [
        [f"`{field.name}`", TYPES.get(str(field.type), str(field.type)), unit, about]
        for field in schema
        for unit, about in [(field.metadata[key].decode() for key in (b"unit", b"description"))]
        if not about.startswith("The swept value of")
    ]
    table = markdown_table(["Column", "Type", "Unit", "Meaning"], rows)
    return f"## `{name}`\n\n{schema.metadata[b'description'].decode()}\n\n{table}\n"


def test_column_reference(results: Path) -> None:
    schemas: dict[str, pa.Schema] = {}
    for folder in ("storm", "swept", *(study[0] for study in STUDIES), "grid", "ber"):
        for name in json.loads((results / folder / "run.json").read_text())["tables"]:
            schemas.setdefault(name, pq.read_schema(min((results / folder / name).iterdir())))
    for path in sorted(results.glob("ber/dumps/*/*.parquet")):
        schemas[f"dumps/NAME/{path.name}"] = pq.read_schema(path)
    contents = " · ".join(f"[`{name}`](#{anchor(name)})" for name in schemas)
    sections = "\n".join(describe(name, schema) for name, schema in schemas.items())
    keep_in_step("columns.md", COLUMNS.format(notice=NOTICE, contents=contents) + sections)
