"""What is missing or left over above a table's rows: in its header, its title lines and its sheet's name."""

import re
from collections.abc import Iterator

from importers.cells import numbers
from importers.cells.cell import shown
from importers.containers.sheet import Sheet
from importers.tables import claims, headers, parts, remarks, spare_sheets, stated
from importers.tables.headers import Header
from importers.tables.leftovers import PlaceOf
from importers.tables.table import Table
from models.errors import Problem
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import Options
from models.text import fold, words
from resources.i18n import _

_QUALIFIERS = {
    "outages": r"prognoz|przewidyw|forecast|^(plan|szkic|projekt|kopia.*|draft)$",
    "prices": "brutto|gross",
    "grants": "brutto|gross",
}
PLACES = {"line", "station", "circuit", "area"}


def _question(sheet: Sheet, header: Header, message: str, name: str, question: str = "mapping") -> Problem:
    return Problem(message, field=name, file=sheet.label, row=sheet.first_row + header.index, question=question)


def _about_missing(dataset: Dataset, sheet: Sheet, header: Header, field: Field) -> Problem:
    if field.name == "ppe" and dataset.name == "consumption":
        message = _("The file names no delivery point. Say whose readings these are.")
        return _question(sheet, header, message, "ppe", "ppe")
    if field.name in parts.FROM_TARIFF and "tariff_group" in header.columns:
        message = _("The file has no “{name}”. It can be taken from the tariff group.", name=field.header)
        return _question(sheet, header, message, field.name, "tariff")
    is_place = field.name == "ppe" and claims.is_log(dataset)
    message = _(
        "The column “{name}” was not found among: {titles}. Map it, or give one value for all rows.",
        name="PPE / Linia / Stacja" if is_place else field.header,
        titles=", ".join(filter(None, header.titles))[:600],
    )
    return _question(sheet, header, message, "area" if is_place else field.name)


def misfits(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> list[Problem]:
    given = set(options.constants)
    if options.groups_from_tariff and "tariff_group" in {*header.columns, *given}:
        given.update(parts.FROM_TARIFF)
    missing = headers.missing_fields(dataset, header, has_ppe=bool(options.ppe), given=given)
    found = [_about_missing(dataset, sheet, header, field) for field in missing]
    for name, places in header.rivals.items():
        message = headers.rivalry(dataset.by_name[name].header, header.titles, places)
        found.append(_question(sheet, header, message, name))
    return found


def _in_header(table: Table) -> Iterator[Problem]:
    """The user's word on a column covers all of its title."""
    header = table.header
    mapped = set(map(words, table.options.mapping))
    for name in header.columns.keys() & table.dataset.by_name.keys():
        for title in (header.titles[at] for at in header.places(name)):
            place = Problem("", name, table.sheet.label, table.sheet.first_row + header.index, title)
            if None in stated.zones(fold(title)) and not table.options.time_zone:
                yield stated.not_understood(place._replace(value=title), "time_zone")
            for text in () if words(title) in mapped else claims.unknown_words(table.dataset, name, title):
                yield stated.not_understood(place._replace(value=text), "harmless")


def _in_titles(table: Table) -> Iterator[Problem]:
    said, dataset, header = table.stated, table.dataset, table.header
    read = [dataset.by_name[name] for name in header.columns if name in dataset.by_name]
    bare = [spec for spec in read if spec.type == "number" and not header.units.get(spec.name)]
    matters = {
        "unit": any(said.unit not in numbers.UNITS.get(spec.unit, ()) for spec in bare if "Wh" in spec.unit),
        "multiplier": said.multiplier != 1 and any(spec.type in ("number", "length") for spec in read),
        "ppe": claims.is_log(dataset) and "ppe" not in header.columns and not PLACES.isdisjoint(header.columns),
    }
    for topic, line in said.sources.items() if dataset.name != "consumption" else ():
        if matters.get(topic):
            yield stated.not_understood(line, "harmless")
    kinds = {"unplanned" if table.constants["planned"] else "planned"} if "planned" in table.constants else set()
    for line in stated.lines_above(table.sheet, header.first):
        speaks_of_rows = remarks.topics(line.value) & {"void", *(("daily", *kinds) if claims.is_log(dataset) else ())}
        changes_values = re.search(_QUALIFIERS.get(dataset.name, "$^"), fold(line.value))
        if (speaks_of_rows or changes_values) and not table.options.is_harmless(line.value):
            yield stated.not_understood(line, "harmless")
            if line.row is None:
                yield line._replace(message=_("If its rows are no records, leave this sheet out."), question="sheet")


def _above_header(table: Table, place_of: PlaceOf) -> Iterator[Problem]:
    message = _("This row above the header looks like a record. Move it below the header, or to a sheet of its own.")
    for number, row in enumerate(table.sheet.head[: table.header.first], table.sheet.first_row):
        if spare_sheets.is_stray_record(table.dataset, row, table.header, place_of):
            yield Problem(message, file=table.sheet.label, row=number, value=" ".join(map(shown, row)))


def about_ppe(table: Table, given: str) -> Iterator[Problem]:
    """The PPE that the user gives serves a file that names no place."""
    said, columns = table.stated, table.header.columns
    if "ppe" in columns:
        return
    if claims.is_log(table.dataset) and (places := sorted(PLACES.intersection(columns))):
        if given:
            message = _("The file names its own places, so it takes no PPE for all rows.")
            yield Problem(message, file=table.sheet.label, column=table.header.titles[columns[places[0]]])
    elif (line := said.sources.get("ppe")) and given and given.replace(" ", "") != said.ppe and given not in line.value:
        message = _("This sheet names another delivery point: {ppe}.", ppe=said.ppe or line.value)
        yield line._replace(message=message, question="ppe")
    elif line and not given and not said.ppe:
        yield stated.not_understood(line, "ppe")


def questions(table: Table, given_ppe: str, place_of: PlaceOf, *, is_layout: bool) -> list[Problem]:
    """A layout with hours as columns accounts for its own header."""
    asked = list(about_ppe(table, given_ppe))
    if (
        "zone" in table.stated.unclear
        and (is_layout or "start" in table.dataset.by_name)
        and not table.options.time_zone
    ):
        asked.append(table.stated.question("zone", "time_zone"))
    if not is_layout:
        asked += [*_in_header(table), *_in_titles(table), *_above_header(table, place_of)]
    return [
        problem for problem in asked if problem.question != "harmless" or not table.options.is_harmless(problem.value)
    ]
