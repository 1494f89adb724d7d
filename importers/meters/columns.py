"""The columns of a table of readings: those of the known exports, and zones, directions, units and statuses."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate

from more_itertools import padded

from importers.cells import numbers, values
from importers.cells.cell import Cell, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import wording
from importers.meters.wording import WHOLE, Flow, Status
from importers.tables import stated
from importers.tables.claims import KNOWN_UNITS, name_and_unit, stand_in, titles_of
from importers.tables.headers import HOURS, SEARCHED_ROWS, Header, with_units_row
from models.text import words

ENERGY = "energy_kwh"
LABELS = ("flow", "zone", "unit", "status")
"""The fields that say what a row's reading is."""

_FIGURE = re.compile(r"-?[\d ]*\d([.,]\d+)?( ?[kMG]?Wh)?|-?\d{1,3}([.,]\d{3})+[.,]\d+")
_UNIT = re.compile(r"[kmg]?wh|[km]w|[km]?varh?")
_STATUS = re.compile(r"status|flaga?|quality|validity|wiarygodnosc|poprawnosc")
_REMARKS = re.compile(r"uwag|koment|notat|adnot|remark|comment|note")
_DESCRIPTION = re.compile(r"obiekt|nazwa|opis|uwagi|odbiorca|dzial|miejsce|lokal|budynek|name|descr|^nr|^numer")
_STATE_OR_POWER = re.compile(
    r"wskazanie( licznika)?|stan licznika|meter reading|(srednia moc|moc srednia)( czynna)?|(mean|average) power"
)


def sample(sheet: Sheet, header: Header, at: int) -> set[Cell]:
    """The distinct cells near the top of a column, without blanks, the header again and rows of one cell."""
    cells = {
        row[at] for row in sheet.head_after(header.index) if at < len(row) and (any(row[:at]) or any(row[at + 1 :]))
    }
    return {cell for cell in map(unwrapped, cells) if not values.is_blank(cell) and cell != header.titles[at]}


def holds_figures(cells: set[Cell]) -> bool:
    figures = sum(isinstance(cell, Decimal) or bool(_FIGURE.fullmatch(shown(cell))) for cell in cells)
    return 2 * figures >= len(cells)


def unit_of(title: str) -> str:
    unit = name_and_unit(title).unit or stated.unit_in(title)
    return re.sub(r"^(w|in)(?=[kmg]?wh)|(?<=wh)/(kvarh?|\d+min)$", "", unit)


def _spread(row: Sequence[Cell], width: int) -> Iterator[str]:
    """A cell merged across stands over the empty ones to its right."""
    return accumulate(padded(map(shown, row[:width]), "", width), lambda left, text: text or left)


def _with_second_row(header: Header, sheet: Sheet) -> Header:
    """A header of two rows: "Energia pobrana" above "T1" and "T2"."""

    def qualifies(text: str) -> bool:
        return wording.is_of_energy(text) and (wording.zone(text) is not None or wording.flow(text) is not None)

    width = len(header.titles)
    below = [shown(cell) for cell in next(iter(sheet.head_after(header.index)), ())]
    lower = {at: text for at, text in enumerate(below) if text and (at >= width or text != header.titles[at])}
    if len(lower) > 1 and all(map(qualifies, lower.values())):
        width = max(width, max(lower) + 1)
        titles = [*header.titles, *[""] * (width - len(header.titles))]
        upper = ["" if title == stand_in(at) else title for at, title in enumerate(titles)]
        for at, over in enumerate(_spread(upper, width)):
            if at in lower:
                titles[at] = f"{over} {lower[at]}"
        return header._replace(index=header.index + 1, titles=tuple(titles))
    return header


def full_titles(header: Header, sheet: Sheet) -> list[str]:
    """Each title after what stands above it, where that row divides the columns by direction."""
    above = [shown(cell) for cell in sheet.head[header.index - 1]] if header.index else []
    if not any(wording.is_of_energy(text) and wording.flow(text) for text in above[1:]):
        return list(header.titles)
    return [
        f"{over} {title}" if title and wording.is_of_energy(over) and not title.startswith(over) else title
        for over, title in zip(_spread(above, len(header.titles)), header.titles, strict=True)
    ]


def _says_so(texts: Sequence[str]) -> bool:
    """Unlike "Produkcja", which may name a hall, or the number 2.8.1."""
    return all(wording.stated_flow(text) and not re.fullmatch(r"[\d.]+[1-9]", text) for text in texts)


def _label_by_content(title: str, cells: set[Cell]) -> str:
    texts = [cell for cell in cells if isinstance(cell, str)]
    if not texts or len(texts) < len(cells):
        return ""
    is_named = words(title) in ("jednostka", "unit") and all(len(text) < 6 for text in texts)
    if is_named or all(_UNIT.fullmatch(numbers.unit_key(text.strip("[]"))) for text in texts):
        return "unit"
    if any(wording.stated_flow(text) == Flow.OTHER for text in texts if re.search("[a-z]{4}", words(text))):
        return "flow"
    if all(map(wording.is_of_energy, texts)):
        flows = [wording.flow(text) for text in texts]
        if all(flows) and (len(set(flows)) > 1 or not _DESCRIPTION.search(words(title)) or _says_so(texts)):
            return "flow"
        if all(wording.zone(text) is not None for text in texts):
            return "zone"
    statuses = set(map(wording.status, texts))
    return "status" if statuses - {None} and statuses != {None, Status.MEASURED} else ""


def _energy_columns(header: Header, sheet: Sheet, mapping: Mapping[str, str]) -> list[int]:
    """Those of active energy drawn, if the table has any; else one of the others, so that it can be named."""
    titles = full_titles(header, sheet)
    mapped = [at for at, title in enumerate(header.titles) if title and mapping.get(words(title)) == ENERGY]
    named = list(header.rivals.get(ENERGY) or header.places(ENERGY))
    has_night = any("noc" in words(title) or "night" in words(title) for title in titles)
    others = []
    for at, title in enumerate(header.titles):
        field = next((name for name, place in header.columns.items() if place == at), "")
        is_free = field in ("", "zone") or (field == "date" and (has_night or bool(unit_of(title))))
        says_more = wording.zone(titles[at]) is not None or wording.flow(titles[at]) is not None
        if (
            is_free
            and says_more
            and at not in named
            and words(title) not in mapping
            and wording.is_of_energy(titles[at])
        ):
            cells = sample(sheet, header, at)
            if holds_figures(cells) and (cells or wording.zone(title) is not None):
                others.append(at)
    if not (mapped or named or others):
        return [at for at in header.unused if _STATE_OR_POWER.fullmatch(name_and_unit(header.titles[at]).name)]
    flows = {at: wording.flow(titles[at]) or Flow.DRAWN for at in (*mapped, *named, *others)}
    best = min((flows[at] for at in mapped or flows), default=Flow.OTHER)
    if best == Flow.OTHER:
        return (mapped or named or others)[:1]
    named = [at for at in mapped or named if flows[at] == best]
    others = [at for at in others if flows[at] == best]
    zones = [at for at in (*named, *others) if wording.zone(titles[at])]
    totals = [at for at in named if at not in zones]
    if len(mapped) > 1:
        return sorted({*named, *zones})
    if not zones:
        return totals or [at for at in others if wording.flow(titles[at]) or unit_of(titles[at])]
    totals = totals or [at for at in others if at not in zones]
    return totals if totals and len(zones) == 1 else [*totals, *zones]


def unit_at(header: Header, sheet: Sheet, at: int) -> str:
    """A column's unit, from a row of units or from its title."""
    below = numbers.unit_key("".join(map(shown, sheet.head[header.index][at : at + 1])).strip("[]()"))
    return below if below in KNOWN_UNITS else unit_of(full_titles(header, sheet)[at])


def zones_of(header: Header, sheet: Sheet) -> dict[int, str]:
    """The zone of each column of energy. Those that the user joined add up whatever they are called."""
    titles = full_titles(header, sheet)
    zones = {at: wording.zone(titles[at]) for at in header.places(ENERGY)}
    unnamed = [at for at, zone in zones.items() if zone is None]
    is_total = len(unnamed) == 1 and len(zones) != 2
    names = list(zones.values())
    for at, zone in zones.items():
        if (zone is None and not is_total) or (zone and names.count(zone) > 1):
            zones[at] = f"#{at}"
    return {at: zone or WHOLE for at, zone in zones.items()}


def understood(header: Header, sheet: Sheet, chosen: Mapping[str, str], *, known_layout: bool) -> Header:
    """The header with every column of energy drawn, and every column that says what a row's reading is."""
    mapping = {words(title): name for title, name in chosen.items()}
    claimed: dict[str, list[int]] = {ENERGY: list(header.places(ENERGY))}
    rivals = {name: places for name, places in header.rivals.items() if name not in (ENERGY, *LABELS)}
    if not known_layout:
        header = _with_second_row(header, sheet)
        claimed[ENERGY] = energy = _energy_columns(header, sheet, mapping)
        zones = [wording.zone(full_titles(header, sheet)[at]) or WHOLE for at in energy]
        if len(set(zones)) < len(zones) and list(mapping.values()).count(ENERGY) < 2:
            rivals[ENERGY] = tuple(energy)
            del energy[1:]
    others = ((name, at) for name, at in header.columns.items() if name not in (ENERGY, *LABELS))
    columns = {name: at for name, at in others if name == HOURS or at not in claimed[ENERGY]}
    if columns.keys() & {"start", "end", "date", "stamp"}:
        columns.pop("month", None)
    named = {at: name for name in LABELS for at in header.rivals.get(name) or header.places(name)}
    for at, title in enumerate(header.titles):
        if at in claimed[ENERGY] or any(at in header.places(name) for name in columns):
            continue
        name = mapping.get(words(title), named.get(at))
        if words(title) not in mapping and name in (None, "unit", "status"):
            cells = {row[at] for row in sheet.head_after(header.index) if at < len(row) and row[0 if at else -1]}
            is_remark = _REMARKS.search(words(title)) or (words(title) in ("opis", "description") and "" in cells)
            is_status = name == "status" or is_remark or _STATUS.fullmatch(words(title))
            name = _label_by_content(title, sample(sheet, header, at)) or ("status" if is_status else "")
        if name in LABELS:
            claimed.setdefault(name, []).append(at)
    joined = {name: places for name, places in header.joined.items() if name in columns}
    columns |= {name: places[0] for name, places in claimed.items() if places}
    joined |= {name: tuple(places) for name, places in claimed.items() if len(places) > 1}
    units = dict(header.units)
    if claimed[ENERGY] and not known_layout:
        units[ENERGY] = unit_at(header, sheet, claimed[ENERGY][0])
    return header._replace(columns=columns, units=units, rivals=rivals, joined=joined)


def telling(header: Header, sheet: Sheet) -> Header:
    """With just the columns that mark a file as one of readings. Any file may have a status or a zone."""
    settled = understood(header, sheet, {}, known_layout=False) if ENERGY not in header.columns else header
    return settled._replace(columns={name: at for name, at in settled.columns.items() if name not in LABELS})


HOURS_LAYOUT, PGE, ENEA = "1…24 h", "PGE", "Enea eBOK"
_COLUMNS = {
    "Tauron (biznes)": {
        "ppe": "nr punktu poboru energii",
        "flow": "rodzaj energii",
        "stamp": "data i godzina",
        "energy_kwh": "wartosc",
        "complete?": "kompletnosc",
        "zone?": "strefa.*",
    },
    "Tauron eLicznik": {
        "stamp": "data",
        "energy_kwh": "wartosc",
        "flow": "rodzaj",
        "status?": "status",
        "ppe?": "((nr|numer|kod) )?ppe",
        "zone?": "strefa.*",
    },
    PGE: {
        "ppe": "kod ?ppe?",
        "date": "data ?odczytu",
        "flow": "kierunek",
        "energy_kwh": "[hq]0?1",
        "zone?": "strefa.*",
    },
    ENEA: {
        "stamp": "data",
        "energy_kwh": "wolumen energii elektrycznej pobranej z sieci (przed|po) bilansowani.*",
        "status?": "status",
    },
}
"""Each layout's columns, with the pattern of their titles. A column marked ? may be absent."""


def known_layout_of(sheet: Sheet) -> tuple[str, Header] | None:
    for index, row in enumerate(sheet.head[:SEARCHED_ROWS]):
        titles = titles_of(row)
        names = [name_and_unit(title).name for title in titles]
        if any(re.fullmatch(r"godz(ina)?( od| do)?|czas|od|do", name) for name in names):
            continue  # No layout has its times in further columns.
        for layout, wanted in _COLUMNS.items():
            matched = {}
            for key, pattern in wanted.items():
                if places := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
                    before_balancing = (at for at in places if " przed " in names[at])
                    matched[key.rstrip("?")] = next(before_balancing, places[0])
            if all(key in matched for key in wanted if not key.endswith("?")):
                return layout, with_units_row(Header(index, titles, matched, units={}, rivals={}), sheet)
    return None
