"""Whether rows that are not read, on another sheet or above a header, look like records."""

from collections.abc import Sequence

from importers.cells import content
from importers.cells.cell import Cell, shown
from importers.cells.content import Content
from importers.containers.sheet import Sheet
from importers.tables import fillers
from importers.tables.claims import is_log
from importers.tables.headers import Header
from importers.tables.leftovers import PlaceOf
from models.inputs.fields import Dataset

_JUDGED_ROWS = 500


def _filled(row: Sequence[Cell]) -> list[str]:
    return [text for text in map(shown, row) if text]


def _is_filler(row: Sequence[Cell]) -> bool:
    filled = _filled(row)
    return not filled or bool(fillers.banner(row)) or fillers.is_quiet(row) or fillers.is_total(filled)


def looks_like_record(dataset: Dataset, row: Sequence[Cell], place_of: PlaceOf) -> bool:
    """A label with its date, or a list of stations with no times, does not."""
    if _is_filler(row):
        return False
    held = [content.of(cell) for cell in dict.fromkeys(row)]
    times = sum(each in content.DATED | content.TIMED for each in held)
    has_place = Content.PPE in held or any(place_of(text) for text in _filled(row) if not text.isdecimal())
    if dataset.name == "points":
        return Content.PPE in held and len(_filled(row)) > 1
    if is_log(dataset):
        return times > 1 or Content.RANGE in held or (times == 1 and (has_place or len(_filled(row)) > 2))
    return times > 0 and (has_place or Content.NUMBER in held or len(_filled(row)) > 2)


def could_matter(dataset: Dataset, sheet: Sheet, header: Header, place_of: PlaceOf) -> bool:
    telling = header.columns.keys() - (
        {"ppe", "line", "station", "circuit", "area", "number"} if is_log(dataset) else set()
    )
    if telling and len(header.columns) > 1 and not all(map(_is_filler, sheet.head_after(header.index))):
        return True
    return any(looks_like_record(dataset, row, place_of) for row in sheet.head[:_JUDGED_ROWS])


def is_stray_record(dataset: Dataset, row: Sequence[Cell], header: Header, place_of: PlaceOf) -> bool:
    """Above a header. A title block has dates too, so only a row as full as a record counts."""
    is_full = len(set(_filled(row))) >= max(3, len(header.columns) - 2)
    has_label = any(text.endswith(":") for text in _filled(row))
    has_hours = any(content.of(cell) in content.TIMED for cell in row)
    return is_log(dataset) and is_full and has_hours and not has_label and looks_like_record(dataset, row, place_of)
