"""A day's hours printed in two blocks: 1 to 12 above 13 to 24."""

from collections.abc import Sequence

from importers.cells.cell import Cell, shown
from importers.containers.sheet import Sheet
from importers.meters.hour_titles import hour_places, is_header

_HALF_DAY = (12, 13)


def _beside(row: Sequence[Cell], hours: Sequence[int]) -> tuple[str, ...]:
    return tuple(filter(None, (shown(cell) for at, cell in enumerate(row) if at not in hours)))


def join(sheet: Sheet, index: int) -> None:
    """Moves a day's later hours to the row of its first, which has the same other cells. `index` is the header's."""
    places = hour_places(sheet.head[index])
    if len(places) not in _HALF_DAY or sheet.struck:
        return
    width = max(map(len, sheet.head))
    head = [[*row, *[""] * (width - len(row))] for row in sheet.head]
    first, titles = head[index][:], _beside(head[index], places)
    waiting: dict[tuple[str, ...], list[Cell]] = {}
    is_later = False
    for row in head[index + 1 :]:
        if is_header(row, highest_first=13) and _beside(row, hour_places(row)) == titles:
            places, is_later = hour_places(row), row != first
            if is_later:
                head[index][width:] = [row[at] for at in places]
            row.clear()
        elif not is_later:
            waiting[_beside(row, places)] = row
        elif earlier := waiting.pop(_beside(row, places), None):
            earlier += [row[at] for at in places]
            row.clear()
        else:  # Its first half is missing.
            row[:] = [*("" if at in places else cell for at, cell in enumerate(row)), *(row[at] for at in places)]
    sheet.head = head
