"""Readings from any file: a CSIRE message 6.1.1.1, a known export, or any table that the user maps."""

import math
from collections.abc import Mapping
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from importers.cells import times, values
from importers.cells.cell import Unreadable
from importers.containers import sheets
from importers.meters import hour_columns, timed_rows, unread
from importers.meters.collector import Collector, Parts, millionths
from importers.meters.labels import Source
from importers.meters.unread import MeterTable
from importers.tables import headers, reader
from importers.tables.findings import Preview
from models import reading_blocks as blocks
from models.errors import Progress
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND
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
    code, periods = _element_text(record, "MeteringPointCode"), record.findall("{*}BasicData")
    try:
        return sum(_collect_period(data, values.ppe(code), collector, origin) for data in periods) > 0
    except Unreadable as error:
        collector.refuse(origin, str(error), column="MeteringPointCode", value=code)
        return False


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


def _collect(table: MeterTable, parts: Parts) -> None:
    source, before = Source(table, parts), len(table.findings.problems)
    if not source.is_worth_reading():
        return
    has_hours = headers.HOURS in table.header.columns
    if headers.is_stamped(table.header) and not has_hours:
        timed_rows.collect_stamped(source)
    elif table.options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    else:
        (hour_columns.collect_readings if has_hours else timed_rows.collect_spans)(source)
    if len(table.findings.problems) == before and table.options.values != "total":
        unread.check_totals(table)


def read(path: Path, options: Options, saved: Mapping[str, str], collector: Collector, progress: Progress) -> None:
    with sheets.naming(path):
        if sheets.container(path) == "xml":
            _read_csire(path, collector, progress)
            return
        parts = Parts(collector)
        for table in reader.tables(path, DATASETS["consumption"], options, saved, collector.findings, progress):
            assert isinstance(table, MeterTable)
            _collect(table, parts)
        parts.finish(path.name)
