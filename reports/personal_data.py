"""What is held on one customer: a page for them to read, and JSON for a program."""

import json
from datetime import date
from decimal import Decimal
from html import escape

from models.results.privacy import Holdings, Record
from presentation import formats
from presentation.listing import Listing
from presentation.tables import privacy_tables
from resources.i18n import _, in_polish

_INSTANTS = ("at", "start", "end", "handled_at", "closed_at")
_MOST_COLUMNS = 7
_STYLE = (
    "body{font:15px sans-serif;max-width:60em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;margin-bottom:1em}"
    "th,td{border:1px solid #bbb;padding:.3em .6em;text-align:left;vertical-align:top;white-space:pre-wrap}"
)


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _table(rows: list[list[str]]) -> str:
    return "\n".join(("<table>", *(f"<tr>{''.join(cells)}</tr>" for cells in rows), "</table>"))


def _section(listing: Listing) -> str:
    """A wide table becomes one upright table for each record."""
    heads = [_tag("th", column.title) for column in listing.columns]
    rows = [
        [_tag("td", column.show(cell)) for column, cell in zip(listing.columns, row.cells, strict=True)]
        for row in listing.rows
    ]
    if len(heads) > _MOST_COLUMNS:
        tables = [_table([[head, cell] for head, cell in zip(heads, row, strict=True)]) for row in rows]
    else:
        tables = [_table([heads, *rows])]
    return "\n".join((_tag("h2", listing.title), *tables, _tag("p", listing.footer) if listing.footer else ""))


@in_polish()
def as_html(held: Holdings, operator: str, today: date) -> bytes:
    title = _("Personal data: {customer}", customer=held.contract.customer)
    parts = (
        f'<!doctype html>\n<html lang="pl"><head><meta charset="utf-8">{_tag("title", title)}',
        f"<style>{_STYLE}</style></head><body>",
        _tag("h1", title),
        _tag("p", " · ".join(filter(None, (operator, f"PPE {held.point.ppe}", formats.day(today))))),
        *map(_section, privacy_tables.sections(held)),
        "</body></html>\n",
    )
    return "\n".join(parts).encode()


def _plain(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _with_times(record: Record) -> Record:
    return {
        name: formats.iso_utc(value) if name in _INSTANTS and isinstance(value, int) else value
        for name, value in record.items()
    }


def as_json(held: Holdings, today: date) -> bytes:
    records = {**held.records, "history": [each._asdict() for each in held.history]}
    whole = {"exported": today, "customer": held.contract.customer, "point": held.point._asdict()}
    tables = {name: [_with_times(each) for each in rows] for name, rows in records.items()}
    return json.dumps(whole | tables, default=_plain, ensure_ascii=False, indent=1).encode()
