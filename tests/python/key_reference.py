"""Turns a published JSON Schema into a page with a table of keys for each TOML table."""

import re
from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]

PLAIN = {
    "boolean": "`true`, `false`",
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "object": "a table",
}


def cell(text: str) -> str:
    return text.strip().replace("|", "\\|")


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def anchor(heading: str) -> str:
    """The name by which GitHub links to a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class KeyReference:
    """A table of keys stands once, under the shortest path to it, and others link there."""

    def __init__(self, root: Schema) -> None:
        self.root = root
        self.paths: dict[int, str] = {id(root): ""}
        self.sections: list[Schema] = [root]

    def forms(self, schema: Schema, listed: bool = False) -> Iterator[tuple[Schema, bool]]:
        """All that a value may be, each with whether it is the item of a list."""
        choices = [each for kind in ("anyOf", "oneOf", "allOf") for each in schema.get(kind, [])]
        if "$ref" in schema:
            yield from self.forms(self.root["definitions"][schema["$ref"].split("/")[-1]], listed)
        elif lists := [choice for choice in choices if "items" in choice]:
            yield from self.forms(lists[0]["items"], listed=True)
        elif choices:
            for choice in choices:
                yield from self.forms(choice, listed)
        else:
            yield schema, listed

    def takes(self, path: str, schema: Schema) -> str:
        """What a key takes, in words. A table that is new gets a section."""
        words: list[str] = []
        forms = list(self.forms(schema))
        for form, _ in forms:
            if "properties" in form:
                if id(form) not in self.paths:
                    self.paths[id(form)] = path
                    self.sections.append(form)
                home = self.paths[id(form)]
                words.append(f"[{'a table' if home == path else f'as `{home}`'}](#{anchor(home)})")
            elif "const" in form or "enum" in form:
                words += [f'`"{name}"`' for name in form.get("enum", [form.get("const")])]
            elif "title" in form:
                words.append(form["title"])
            else:
                types = form.get("type", [])
                words += [PLAIN[name] for name in ([types] if isinstance(types, str) else types)]
        prefix = "one or a list: " if any(listed for _, listed in forms) else ""
        return prefix + ", ".join(dict.fromkeys(words))

    def section(self, table: Schema, explained: set[int]) -> str:
        path, rows, choices = self.paths[id(table)], [], []
        for key, schema in table["properties"].items():
            where = f"{path}.{key}".removeprefix(".")
            meaning, _, default = schema.get("description", "").partition("Default: ")
            if key in table.get("required", []) or meaning.endswith("Required."):
                meaning, default = meaning.removesuffix("Required."), "Required"
            assert meaning or default, f"`{where}` has no doc comment"
            rows.append([f"`{key}`", self.takes(where, schema), meaning, default.removesuffix(".")])
            for form, _ in self.forms(schema):
                if "const" in form and "description" in form and id(form) not in explained:
                    explained.add(id(form))
                    choices.append([f"`{key}`", f'`"{form["const"]}"`', form["description"]])
        parts = [
            f"## `{path}`\n\n{table.get('description', '')}".strip() if path else "## Top level",
            markdown_table(["Key", "Takes", "Meaning", "Default"], rows),
            markdown_table(["Key", "Value", "Meaning"], choices) if choices else "",
        ]
        return "\n\n".join(filter(None, parts))

    def markdown(self) -> str:
        explained: set[int] = set()
        # The list grows while it is gone through, level by level.
        texts = {self.paths[id(table)]: self.section(table, explained) for table in self.sections}
        found = list(texts)

        def place(path: str) -> list[int]:
            """Puts each table right after the one that holds it."""
            return [index for index, at in enumerate(found) if f"{path}.".startswith(f"{at}.")]

        return "\n\n".join(texts[path] for path in sorted(found, key=place)) + "\n"
