"""Readings from any file: a CSIRE message 6.1.1.1, a known export, or any table that the user maps."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from importers.cells import times, values
from importers.cells.cell import Cell, Unreadable, shown
from importers.containers import sheets
from importers.meters import hour_columns, timed_rows, wording
from importers.meters.collector import Collector, Parts, millionths
from importers.meters.labels import AnyTable
from importers.meters.wording import Flow
from importers.tables import headers, reader
from importers.tables.findings import Preview
from importers.tables.table import Table
from models import reading_blocks as blocks
from models.errors import Problem, Progress, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND
from models.text import words
from resources.i18n import _, n_

NAMESPACE = "{urn:pl:oire:unk_6_1_1_1:v1}"
DRAWN = ("CK1125", "CK1128")
STEPS = {"CK0096": 5 * MINUTE, "CK0097": 10 * MINUTE, "CK0098": 15 * MINUTE, "CK0099": HOUR}
MISSING = "CK0035"
ESTIMATED = ("CK0032", "CK0033", "CK0034")
"""Doubtful, and derived in two ways."""
FACILITY = "CK0151"


def _element_text(element: Element, name: str) -> str:
    return (element.findtext(f".//{{*}}{name}") or "").strip()


def _out_of_range(name: str, text: str) -> Unreadable:
    return Unreadable(_("{name} is “{value}”, which is outside this message's range.", name=name, value=text[:40]))


def _whole_number(text: str, name: str, highest: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= highest):
        raise _out_of_range(name, text)
    return int(text)


def _collect_period(data: Element, ppe: str, collector: Collector, origin: int) -> bool:
    """False if the period has no energy drawn."""
    products = {_element_text(product, "ProductType"): product for product in data.findall("{*}EnergyProduct")}
    product = next((products[code] for code in DRAWN if code in products), None)
    if product is None:
        return False
    start = times.resolve(times.written(_element_text(data, "PeriodStart")))
    end = (
        times.resolve(times.written(text)) + SECOND if (text := _element_text(data, "PeriodEnd")) else start + 32 * DAY
    )
    version = _whole_number(
        _element_text(data, "DataVersionNumber") or "0", "DataVersionNumber", blocks.HIGHEST_VERSION
    )
    resolution = _element_text(product, "ResolutionDuration")
    if resolution not in STEPS:
        raise _out_of_range("ResolutionDuration", resolution)
    step = STEPS[resolution]
    last_position = math.ceil((end - SECOND - start) / step)
    for measurement in product.findall("{*}EnergyProductMeasurement"):
        fields = {child.tag.rpartition("}")[2]: (child.text or "").strip() for child in measurement}
        position = _whole_number(fields.get("SEQ", ""), "SEQ", last_position)
        if position == 0:
            raise _out_of_range("SEQ", "0")
        quality = fields.get("QQ")
        amount = None if quality == MISSING else millionths(fields.get("Volume", ""), header_unit="", mark="=point")
        packed = blocks.slot(amount, estimated=quality in ESTIMATED, version=version)
        collector.put(ppe, start + (position - 1) * step, step, packed, origin)
    return True


def _collect_point(record: Element, collector: Collector, origin: int) -> bool:
    """False if the record has no energy drawn."""
    code = _element_text(record, "MeteringPointCode")
    has_drawn = False
    try:
        for data in record.findall("{*}BasicData"):
            has_drawn = _collect_period(data, values.ppe(code), collector, origin) or has_drawn
    except Unreadable as error:
        collector.refuse(origin, str(error), column="MeteringPointCode", value=code)
    return has_drawn


def _read_csire(path: Path, collector: Collector, progress: Progress) -> None:
    origin = collector.source(path.name)
    size = path.stat().st_size
    has_drawn = False
    facilities = 0
    preview = Preview(label=path.name, dataset="consumption", layout="CSIRE 6.1.1.1", form="XML")
    collector.findings.previews.append(preview)
    try:
        with path.open("rb") as file:
            events = iterparse(file, ("start", "end"), forbid_dtd=True)
            _event, root = next(events)
            if not root.tag.startswith(NAMESPACE):
                raise Unreadable(_("This XML file is not a CSIRE message 6.1.1.1."))
            for event, element in events:
                if event == "end" and element.tag == f"{NAMESPACE}DailyMeteringPointMeasurements":
                    if _element_text(element, "DataSubject/{*}DataSubject") == FACILITY:
                        facilities += 1
                    else:
                        has_drawn = _collect_point(element, collector, origin) or has_drawn
                    element.clear()
                    collector.flush(only_if_full=True)
                    progress(file.tell(), size)
    except DefusedXmlException:
        raise Unreadable(_("The file holds XML entities, which are not read.")) from None
    except (ParseError, LookupError, ValueError) as error:
        raise Unreadable(_("The XML is damaged ({cause}).", cause=error)) from None
    if facilities:
        message = n_(
            "{count} record of a facility names no delivery point, and was left out.",
            "{count} records of a facility name no delivery point, and were left out.",
            facilities,
        )
        collector.note(origin, message)
    elif not has_drawn and not collector.findings.problems:
        raise Unreadable(_("The file holds no active energy drawn."))


_ORDINALS = ("lp", "l p", "nr wiersza")


def _rows_again(path: Path, table: Table, numbers: set[int], progress: Progress) -> dict[int, Sequence[Cell]]:
    """Read again, since remembering every row would cost all files their speed."""
    rows: dict[int, Sequence[Cell]] = {}
    for sheet in sheets.sheets(path, table.options, progress, hidden_too=True):
        if sheet.name == table.sheet.name:
            for first, chunk in sheet.chunks_after(-1):
                rows |= {number: cells for number, cells in enumerate(chunk, first) if number in numbers}
                if len(rows) == len(numbers):
                    break
            break
    return rows


def _holds_energy(title: str) -> bool:
    """As PGE's hours and Enea's other volumes do. Such figures differ because the readings do."""
    return bool(re.fullmatch(r"[hq]\d+|wolumen energii .*", words(title))) or wording.flow(title) == Flow.OTHER


def _text(rows: Mapping[int, Sequence[Cell]], number: int, at: int) -> str:
    return "".join(map(shown, rows.get(number, ())[at : at + 1]))


def _about_repeats(path: Path, table: Table, pairs: Sequence[tuple[int, int]], progress: Progress) -> Iterator[Problem]:
    """One for each column that was left out unasked, and differs within a pair of rows."""
    header = table.header
    settled = {*_ORDINALS, *map(words, table.options.mapping)}
    read = {at for name in header.columns for at in header.places(name)}
    unread = [
        at
        for at, title in enumerate(header.titles)
        if at not in read and words(title) not in settled and not _holds_energy(title)
    ]
    if not pairs or not any(
        header.titles[at] or any(row[at : at + 1] not in ([], [""]) for row in table.sheet.head) for at in unread
    ):
        return
    rows = _rows_again(path, table, {number for pair in pairs for number in pair}, progress)
    for at in unread:
        differing = (pair for pair in pairs if _text(rows, pair[0], at) != _text(rows, pair[1], at))
        if pair := next(differing, None):
            earlier, later = pair
            message = _(
                "Row {row} has the same point and time, but differs in this column. Map it as “Strefa” if "
                "such rows add up, as “Kierunek” if it is the direction, or leave it out.",
                row=earlier,
            )
            yield Problem(
                message,
                file=table.sheet.label,
                row=later,
                column=header.titles[at] or str(at + 1),
                value=_text(rows, later, at),
                question="mapping",
            )


def _collect(table: Table, layout: str, parts: Parts) -> None:
    if layout in hour_columns.READINGS_LAYOUTS:
        hour_columns.collect_readings(table, parts, is_pge=layout == "pge")
        return
    source = AnyTable(table, parts, known_layout=bool(layout))
    if not source.is_worth_reading():
        return
    if headers.is_stamped(table.header):
        timed_rows.collect_stamped(source, layout)
    elif table.options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    else:
        timed_rows.collect_spans(source)


def _collect_or_ask(path: Path, table: Table, layout: str, parts: Parts, progress: Progress) -> None:
    """If an unread column tells repeated readings apart, the question about it replaces the table's problems."""
    problems = table.findings.problems
    before = len(problems)
    parts.collector.take_repeats()
    stopped = None
    try:
        _collect(table, layout, parts)
    except Refusal as refusal:
        stopped = refusal
    if layout not in hour_columns.READINGS_LAYOUTS and (
        asked := list(_about_repeats(path, table, parts.collector.take_repeats(), progress))
    ):
        problems[before:] = asked
    elif stopped:
        raise stopped


def read(path: Path, options: Options, saved: Mapping[str, str], collector: Collector, progress: Progress) -> None:
    with sheets.naming(path):
        if sheets.container(path) == "xml":
            _read_csire(path, collector, progress)
            return
        parts = Parts(collector)
        tables = reader.tables(
            path, DATASETS["consumption"], options, saved=saved, findings=collector.findings, progress=progress
        )
        for table, layout in tables:
            _collect_or_ask(path, table, layout, parts, progress)
        parts.finish(path.name)
