"""What is left over above a table's rows: in its header's words, its title lines and its sheet's name."""

import re
from collections.abc import Iterator

from importers.cells import numbers
from importers.cells.cell import shown
from importers.tables import claims, remarks, spare_sheets, stated
from importers.tables.leftovers import PlaceOf
from importers.tables.table import Table
from models.errors import Problem
from models.text import fold, words
from resources.i18n import _

PLACES = {"line", "station", "circuit", "area"}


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
        is_forecast = claims.is_log(dataset) and re.search("prognoz|przewidyw|forecast", fold(line.value))
        if speaks_of_rows or is_forecast:
            yield stated.not_understood(line, "harmless")


def _above_header(table: Table, place_of: PlaceOf) -> Iterator[Problem]:
    message = _("This row above the header looks like a record. Move it below the header, or to a sheet of its own.")
    for number, row in enumerate(table.sheet.head[: table.header.first], table.sheet.first_row):
        if spare_sheets.is_stray_record(table.dataset, row, table.header, place_of):
            yield Problem(message, file=table.sheet.label, row=number, value=" ".join(map(shown, row)))


def _about_ppe(table: Table, given: str) -> Iterator[Problem]:
    """The PPE that the user gives serves a file that names no place."""
    said, columns = table.stated, table.header.columns
    if "ppe" in columns:
        return
    if claims.is_log(table.dataset) and (places := sorted(PLACES.intersection(columns))):
        if given:
            message = _("The file names its own places, so it takes no PPE for all rows.")
            yield Problem(message, file=table.sheet.label, column=table.header.titles[columns[places[0]]])
    elif (line := said.sources.get("ppe")) and given and given != said.ppe and given not in line.value:
        message = _("This sheet names another delivery point: {ppe}.", ppe=said.ppe or line.value)
        yield line._replace(message=message, question="ppe")
    elif line and not given and not said.ppe:
        yield stated.not_understood(line, "ppe")


def questions(table: Table, given_ppe: str, place_of: PlaceOf, *, is_layout: bool) -> list[Problem]:
    """A layout with hours as columns accounts for its own header."""
    asked = list(_about_ppe(table, given_ppe))
    if "zone" in table.stated.unclear and "start" in table.dataset.by_name and not table.options.time_zone:
        asked.append(table.stated.question("zone", "time_zone"))
    if not is_layout:
        asked += [*_in_header(table), *_in_titles(table), *_above_header(table, place_of)]
    return [
        problem for problem in asked if problem.question != "harmless" or not table.options.is_harmless(problem.value)
    ]
