"""Tables, as Markdown and as JSON."""

import math
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    value: float
    style: str = ".3g"
    missed: bool = False


Cell = str | Figure


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    columns: Sequence[str] = ()
    rows: list[Sequence[Cell]] = field(default_factory=list)

    def markdown(self) -> str:
        lines = [f"## {self.title}", "", self.note]
        if self.rows:
            lines += ["", _line(self.columns), "|---" * len(self.columns) + "|"]
            lines += [_line(row) for row in self.rows]
        return "\n".join(lines) + "\n"

    def record(self) -> dict[str, object]:
        return {"title": self.title, "note": self.note,
                "rows": [_row_record(dict(zip(self.columns, row, strict=True)))
                         for row in self.rows]}


def at_least(value: float, target: float) -> tuple[Cell, Cell]:
    """The figure and its target."""
    return Figure(value, ".2f", missed=not value >= target), f"≥ {target:.2f}"


def at_most(value: float, target: float) -> tuple[Cell, Cell]:
    return Figure(value, ".2f", missed=not value <= target), f"≤ {target:.2f}"


def processor() -> str:
    """With its family and model, since a virtual machine's name for it can be vague."""
    path = Path("/proc/cpuinfo")
    text = path.read_text() if path.exists() else ""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
    name = str(facts.pop("model name", platform.machine()))
    return ", ".join([name, *(f"{key} {value}" for key, value in facts.items())])


def _line(cells: Sequence[Cell]) -> str:
    return "| " + " | ".join(map(_text, cells)) + " |"


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.replace("|", r"\|")
    number = format(cell.value, cell.style)
    return f"**{number}**" if cell.missed else number


def _row_record(row: dict[str, Cell]) -> dict[str, object]:
    record: dict[str, object] = {column: _value(cell) for column, cell in row.items()}
    record["missed"] = any(isinstance(cell, Figure) and cell.missed for cell in row.values())
    return record


def _value(cell: Cell) -> str | float | None:
    if isinstance(cell, str):
        return cell or None
    return cell.value if math.isfinite(cell.value) else None
