"""What is held on one customer: a page for them to read, and JSON for a program."""

import json
from datetime import date
from decimal import Decimal

from models.results.administration import Holdings, Record
from models.rules.declaring import DECLARED, Is
from presentation import formats, html
from presentation.tables import privacy_tables
from resources.i18n import _, in_polish

_INSTANTS = {name for stored in DECLARED.values() for name in stored.marked(Is.INSTANT)}


@in_polish()
def as_html(held: Holdings, operator: str, today: date) -> bytes:
    title = _("Personal data: {customer}", customer=held.contract.customer)
    details = (operator, f"PPE {held.point.ppe}", formats.day(today))
    page = html.template("personal_data").render(title=title, details=details, sections=privacy_tables.sections(held))
    return page.encode()


def _plain(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _with_times(record: Record) -> Record:
    return {
        name: formats.iso_utc(value) if name in _INSTANTS and isinstance(value, int) else value
        for name, value in record.items()
    }


def as_json(held: Holdings, today: date) -> bytes:
    records = {**held.records, "history": [entry._asdict() for entry in held.history]}
    whole = {"exported": today, "customer": held.contract.customer, "point": held.point._asdict()}
    tables = {name: [_with_times(row) for row in rows] for name, rows in records.items()}
    return json.dumps(whole | tables, default=_plain, ensure_ascii=False, indent=1).encode()
