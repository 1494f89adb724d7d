"""What a spreadsheet does to the stamps of an export that it saves again."""

import re
from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from itertools import pairwise

from importers.cells.cell import Cell, Unreadable, unwrapped
from importers.containers.sheet import USUAL_EPOCH, Sheet
from importers.meters.series import Series
from models.rules.calendar import DAY, HOUR
from resources.i18n import _

_SLASHED = re.compile(r"\W*(\d\d?)/(\d\d?)/\d{4}")


def in_usual_epoch(cell: Cell, sheet: Sheet) -> Cell:
    """A bare serial counts from its workbook's own first day."""
    if isinstance(cell, Decimal) and 10_000 < cell < 100_000:
        return cell + (sheet.epoch - USUAL_EPOCH).days
    return unwrapped(cell)


def check_day_first(cells: Collection[Cell], *, known_layout: bool = False) -> None:
    """Hours of 6/1, 6/2 and 6/3 are of three days in June, not of one day in each of three months.

    No known layout writes slashes, and it is the American spreadsheet that drops the zeros of 06/01.
    """
    matches = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    found = {(int(match[1]), int(match[2])) for match in matches}
    next_month = any((day, month + 1) in found for day, month in found)
    next_day = any((day + 1, month) in found for day, month in found)
    unpadded = known_layout and any(match[1] != match[2] and len(match[1] + match[2]) < 4 for match in matches)
    if (next_month or unpadded) and not next_day and all(day <= 12 for day, _month in found):
        raise Unreadable(_("This looks like an American date, with the month first. Write it as 2025-06-10."))


def check_times_kept(series: Series) -> None:
    """Rows that were hours before their times were cut off would pass for one day given many times."""
    if not any(clock % DAY for clock in series.clocks):
        counts = Counter(zip(series.clocks, series.parts, strict=True))
        if max(counts.values(), default=0) > 2:
            raise Unreadable(_("The stamps have lost their time of day. Import the export as it was downloaded."))


def restore_midnights(series: Series) -> None:
    """A stamp that ends a reading at 00:00, right after the last hour of that same date, was 24:00."""
    clocks = series.clocks
    for rows in series.by_part().values():
        for position, (earlier, index) in enumerate(pairwise(rows), 2):
            if clocks[index] % DAY == 0 and DAY - HOUR <= clocks[earlier] - clocks[index] < DAY:
                starts_again = position < len(rows) and 0 < clocks[rows[position]] - clocks[index] < DAY
                clocks[index] += 0 if starts_again else DAY
