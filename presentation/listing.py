"""A table of plain values. The screen, the terminal and every export show the same one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from models.paging import Query
from models.text import fold, sort_key
from presentation import formats

NUMERIC = ("integer", "number", "money", "energy", "duration")


class Column(NamedTuple):
    title: str
    type: str = "text"  # text, ppe, day, time, or one of NUMERIC
    narrow: Mapping[str, Any] | None = None
    """How a figure in this column narrows its row's key, to find the rows behind it."""

    def show(self, value: Any) -> str:
        if value is None:
            return "" if self.type in ("text", "ppe") else formats.UNKNOWN
        if isinstance(value, str):
            return value
        match self.type:
            case "day":
                return formats.day(value)
            case "time":
                return formats.moment(value)
            case "duration":
                return formats.duration(value)
            case "money":
                return formats.money(value)
            case "energy":
                return formats.number(value, 3)
        return formats.number(value)


class Row(NamedTuple):
    cells: tuple[Any, ...]
    key: Any = None
    tone: str = ""  # bad, warn, good or muted; a cell always says the same in words


@dataclass(frozen=True)
class Listing:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: int | None = None
    """How many rows match, when `rows` is only a page of them."""
    footer: str = ""

    def page(self, query: Query) -> "Listing":
        rows = list(self.rows)
        if wanted := fold(query.text).split():
            searched = [at for at, column in enumerate(self.columns) if column.type not in NUMERIC]
            texts = (fold(" ".join(self.columns[at].show(row.cells[at]) for at in searched)) for row in rows)
            rows = [row for row, text in zip(self.rows, texts, strict=True) if all(word in text for word in wanted)]
        if (at := query.sort) is not None and at < len(self.columns):

            def key(row: Row) -> tuple[int, Any]:
                value = row.cells[at]
                return (2, 0) if value is None else (1, sort_key(value)) if isinstance(value, str) else (0, value)

            rows.sort(key=key, reverse=query.descending)
        end = None if query.limit is None else query.offset + query.limit
        return replace(self, rows=rows[query.offset : end], total=len(rows))
