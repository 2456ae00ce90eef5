"""What `budget` and `check` give."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from . import _pages

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class BudgetLine:
    """One line of a budget: a number with its unit, or a text."""

    section: str
    key: str
    label: str
    number: float | None
    text: str | None
    unit: str

    @property
    def value(self) -> float | str | None:
        """Whichever of the two it has."""
        return self.text if self.number is None else self.number


class Budget(Mapping[str, dict[str, float | str | None]]):
    """An itemised link budget, by section and key, as `passband budget --json` has them."""

    def __init__(self, lines: list[BudgetLine], text: str) -> None:
        self.lines = lines
        self._text = text
        self._sections: dict[str, dict[str, float | str | None]] = {}
        for line in lines:
            self._sections.setdefault(line.section, {})[line.key] = line.value

    def __getitem__(self, section: str) -> dict[str, float | str | None]:
        return self._sections[section]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sections)

    def __len__(self) -> int:
        return len(self._sections)

    def __repr__(self) -> str:
        return self._text

    def table(self) -> "pa.Table":
        """A row for each line."""
        import pyarrow as pa

        return pa.Table.from_pylist([asdict(line) for line in self.lines])

    def _repr_html_(self) -> str:
        def part(section: str) -> str:
            own = [line for line in self.lines if line.section == section]
            rows = [(line.label, line.value, line.unit) for line in own]
            return _pages.table(section, ["Item", "Value", "Unit"], rows)

        return "".join(map(part, self))


@dataclass(frozen=True, repr=False)
class Check:
    """What was understood of a sound study, and about what its run will take on this machine."""

    text: str
    warnings: list[str]
    rows: dict[str, float]
    bytes: float | None
    seconds: float | None

    def __repr__(self) -> str:
        return self.text
