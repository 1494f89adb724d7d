"""A table of plain values. The screen, the terminal and every export show the same one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from models import searching
from models.searching import Query
from models.text import sort_key
from presentation import formats
from presentation.colours import Tone

ColumnType = Literal["text", "ppe", "day", "time", "integer", "number", "money", "energy", "duration"]
NUMERIC = ("integer", "number", "money", "energy", "duration")
Item = TypeVar("Item")
"""What a row shows."""


def _itself(item: object) -> object:
    return item


class Worded(int):
    """A count that is shown in other words."""

    words: str

    def __new__(cls, count: int, words: str) -> "Worded":
        worded = super().__new__(cls, count)
        worded.words = words
        return worded


@dataclass(frozen=True)
class Column(Generic[Item]):
    title: str
    value: Callable[[Item], object] = field(default=_itself, compare=False)
    """Its cell. None is shown as unknown, and an empty text as nothing."""
    type: ColumnType = "text"
    narrow: Mapping[str, Any] | None = None
    """How a figure in this column narrows its row's key, to find the rows behind it."""
    order: str = ""
    """In a list that the database pages, the field that this column sorts by."""
    is_status: bool = False
    """The window shows it as a badge in its row's tone, and leaves the other cells plain."""
    is_wide: bool = False
    """A long text that matters, which gets room before a spare column does."""
    spare: int = 0
    """Where there is no room for all, the window hides the columns with the highest number first. Exports have all."""
    now: int | None = field(default=None, compare=False)
    """With it, a time is shown as briefly as is clear at that moment."""

    def show(self, value: Any) -> str:
        if value is None:
            return "" if self.type in ("text", "ppe") else formats.UNKNOWN
        if isinstance(value, str):
            return value
        if isinstance(value, Worded):
            return value.words
        match self.type:
            case "day":
                return formats.day(value)
            case "time" if self.now:
                return formats.near(value, self.now)
            case "time":
                return formats.moment(formats.to_second(value))
            case "duration":
                return formats.duration(value)
            case "money":
                return formats.money(value)
            case "energy":
                return formats.number(value, 3)
        return formats.number(value)


class Row(NamedTuple):
    cells: tuple[Any, ...]
    """For showing only. Whatever acts on a row reads its key."""
    key: Any = None
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Listing:
    title: str
    columns: Sequence[Column[Any]]
    rows: Sequence[Row]
    total: int | None = None
    """How many rows match, when `rows` is only a page of them."""
    footer: str = ""

    @staticmethod
    def of(
        title: str,
        columns: Sequence[Column[Item]],
        items: Iterable[Item],
        *,
        key: Callable[[Item], object] | None = _itself,
        tone: Callable[[Item], Tone] = lambda _item: Tone.PLAIN,
        total: int | None = None,
        footer: str = "",
    ) -> "Listing":
        """A row for each item. Rows with no `key` lead nowhere."""
        values = [column.value for column in columns]
        rows = [Row(tuple([value(item) for value in values]), key(item) if key else None, tone(item)) for item in items]
        return Listing(title, columns, rows, total, footer)

    def followed_by(self, rows: Iterable[Row]) -> "Listing":
        return replace(self, rows=[*self.rows, *rows])

    def _index(self, row: Row, searched: Sequence[int]) -> str:
        texts = {at: self.columns[at].show(row.cells[at]) for at in searched}
        codes = (text for at, text in texts.items() if self.columns[at].type == "ppe" or text[-3:].isdecimal())
        return searching.index(texts.values(), codes=codes)

    def page(self, query: Query, sorted_by: int | None = None) -> "Listing":
        """Search, sort by the column at `sorted_by`, and cut."""
        rows = list(self.rows)
        if wanted := searching.terms(query.text):
            searched = [at for at, column in enumerate(self.columns) if column.type not in NUMERIC]
            rows = [row for row in rows if searching.matches(self._index(row, searched), wanted)]
            typed = query.text.strip().upper()
            rows.sort(key=lambda row: typed not in row.cells)  # The very code first, then those like it.
            if "/" in typed:  # A case's or letter's number, whose digits may also stand in some PPE.
                rows = [row for row in rows if any(typed in str(cell).upper() for cell in row.cells)] or rows
        if (at := sorted_by) is not None and at < len(self.columns):

            def key(row: Row) -> tuple[int, Any]:
                value = row.cells[at]
                if value is None:
                    return 2, 0
                return (1, sort_key(value)) if isinstance(value, str) else (0, value)

            rows.sort(key=key, reverse=query.descending)
        end = None if query.limit is None else query.offset + query.limit
        return replace(self, rows=rows[query.offset : end], total=len(rows))
