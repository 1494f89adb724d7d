"""The meter exports of Tauron, PGE and Enea, known by their headers."""

import re

from importers.containers.sheet import Sheet
from importers.tables.headers import SEARCHED_ROWS, Header, with_units_row
from importers.tables.titles import name_and_unit, titles_of

HOURS_LAYOUT = "1…24 h"
NAMES = {
    "tauron": "Tauron eLicznik",
    "tauron_business": "Tauron (biznes)",
    "pge": "PGE",
    "enea": "Enea eBOK",
    "hours": HOURS_LAYOUT,
}
_COLUMNS = {
    "tauron_business": {
        "ppe": "nr punktu poboru energii",
        "flow": "rodzaj energii",
        "stamp": "data i godzina",
        "energy_kwh": "wartosc",
        "complete?": "kompletnosc",
        "zone?": "strefa.*",
    },
    "tauron": {
        "stamp": "data",
        "energy_kwh": "wartosc",
        "flow": "rodzaj",
        "status?": "status",
        "ppe?": "((nr|numer|kod) )?ppe",
        "zone?": "strefa.*",
    },
    "pge": {
        "ppe": "kod ?ppe?",
        "date": "data ?odczytu",
        "flow": "kierunek",
        "energy_kwh": "[hq]0?1",
        "zone?": "strefa.*",
    },
    "enea": {
        "stamp": "data",
        "energy_kwh": "wolumen energii elektrycznej pobranej z sieci (przed|po) bilansowani.*",
        "status?": "status",
    },
}
"""Each layout's columns, with the pattern of their titles. A column marked ? may be absent."""


def recognise(sheet: Sheet) -> tuple[str, Header] | None:
    for index, row in enumerate(sheet.head[:SEARCHED_ROWS]):
        titles = titles_of(row)
        names = [name_and_unit(title).name for title in titles]
        if any(re.fullmatch(r"godz(ina)?( od| do)?|czas|od|do", name) for name in names):
            continue  # No layout has its times in further columns.
        for layout, wanted in _COLUMNS.items():
            found = {}
            for key, pattern in wanted.items():
                if places := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
                    before_balancing = (at for at in places if " przed " in names[at])
                    found[key.rstrip("?")] = next(before_balancing, places[0])
            if all(key in found for key in wanted if not key.endswith("?")):
                return layout, with_units_row(Header(index, titles, found, units={}, rivals={}), sheet)
    return None
