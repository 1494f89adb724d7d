"""A power quality analyser's table of 10-minute means."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.meters import series
from importers.options import Options
from importers.tables.headers import SEARCHED_ROWS, Header, name_and_unit, titles_of
from importers.tables.table import Findings, Table
from models.errors import Problem, Progress, Refusal
from models.inputs.fields import Dataset
from models.roles import Role
from models.rules.quality import STEP, Sample
from resources.i18n import _

_PHASE = r"(?: ?(?:u ?)?(?:l ?)?([123abc])(?: ?n)?)?"
_BETWEEN_PHASES = re.compile(r"(?:u|v|urms|napiecie|voltage) ?l?([123]) ?l?([123])")
_QUANTITIES = {
    "voltage": rf"(?:u|v|urms|napiecie|voltage){_PHASE}",
    "frequency": r"(?:f|freq|frequency|czestotliwosc)()",
    "pst": rf"pst{_PHASE}",
    "plt": rf"plt{_PHASE}",
    "unbalance": r"(?:asymetria(?: napiecia| u)?|niesymetria|unbalance|u2 u1|ku2?)()",
    "thd": rf"thd(?: ?u)?{_PHASE}",
}
_HARMONIC = re.compile(r"(?:u ?)?(?:h|harm|harmoniczna|harmonic) ?(\d\d?)(?: (?:u ?)?(?:l ?)?([123]))?")
_NUMBERED = str.maketrans("abc", "123")
_UNITS = {"voltage": "V", "frequency": "Hz", "pst": "", "plt": ""}
_STAMPS = (
    "data i godzina",
    "data i czas",
    "znacznik czasu",
    "timestamp",
    "datetime",
    "date time",
    "data",
    "date",
    "czas",
    "godzina",
    "time",
)


def _quantity(title: str) -> tuple[str, str] | None:
    name = re.sub(r" (sr|srednie|srednia|avg|mean)\b", "", name_and_unit(title)[0])
    for quantity, pattern in _QUANTITIES.items():
        if match := re.fullmatch(pattern, name):
            return quantity, f"L{match[1].translate(_NUMBERED)}" if match[1] else ""
    if match := _BETWEEN_PHASES.fullmatch(name):
        return "voltage", f"L{match[1]}-L{match[2]}"
    if (match := _HARMONIC.fullmatch(name)) and 2 <= int(match[1]) <= 50:
        return f"h{int(match[1])}", f"L{match[2]}" if match[2] else ""
    return None


def _stamp(cells: Sequence[Cell]) -> tuple[int, int]:
    parts = [times.written(unwrapped(cell)) for cell in cells]
    timed = next((each for each in parts if each.day is None), parts[0])
    return series.stamp_of(timed._replace(day=next((each.day for each in parts if each.day), None)))


def _samples(sheet: Sheet, options: Options, findings: Findings) -> list[Sample] | None:
    for index, row in enumerate(sheet.head[:SEARCHED_ROWS]):  # noqa: B007
        titles = titles_of(row)
        stamps = [at for at, title in enumerate(titles) if name_and_unit(title)[0] in _STAMPS]
        measured = {at: quantity for at, title in enumerate(titles) if (quantity := _quantity(title))}
        if stamps and measured:
            break
    else:
        return None
    if any(quantity == "voltage" and "-" not in phase for quantity, phase in measured.values()):
        measured = {at: key for at, key in measured.items() if "-" not in key[1]}  # Phase voltages come first.
    if len(set(measured.values())) < len(measured):
        raise Unreadable(_("Two columns hold the same quantity. Keep only the 10-minute means."))
    table = Table(
        dataset=Dataset(name="analyser", label="", role="care", fields=()),
        sheet=sheet,
        header=Header(index, titles, columns={}, units={}, rivals={}),
        options=options,
        findings=findings,
    )
    mark, stamped, rows = table.mark_of(list(measured)), series.Series(), []
    if unused := [title for at, title in enumerate(titles) if title and at not in measured and at not in stamps]:
        findings.note(Problem(_("Columns left out: {titles}.", titles=", ".join(unused)), file=sheet.label))
    for first, chunk in sheet.chunks_after(index):
        for number, raw in enumerate(chunk, first):
            if (cells := table.fitted(number, raw)) is None:
                continue
            at, found = stamps[0], dict[tuple[str, str], Decimal]()
            try:
                stamp = _stamp([cells[each] for each in stamps])
                for at, key in measured.items():
                    if not values.is_blank(cell := unwrapped(cells[at])):
                        found[key] = numbers.number(cell, _UNITS.get(key[0], "%"), name_and_unit(titles[at])[1], mark)
                        if found[key] < 0:
                            raise Unreadable(_("It cannot be negative."))
                stamped.add(stamp, 0, number)
                rows.append(found)
            except Unreadable as error:
                if not table.is_filler(number, cells):
                    findings.refuse(Problem(str(error), "", sheet.label, number, titles[at], shown(cells[at])))
    if findings.problems or not rows:
        return None
    shift = stamped.clocks[0] % STEP  # An analyser may start at any second.
    for position, clock in enumerate(stamped.clocks):
        stamped.clocks[position] = clock - shift
    samples = {}
    for position, start, step in series.periods(stamped, ends=options.stamps == "end", known_layout=True):
        if start is None or start in samples or step % STEP:
            raise Unreadable(_("Row {row} does not fit a series of 10-minute means.", row=stamped.origins[position]))
        samples[start] = Sample(start + shift, rows[position])
    if len(samples) > 1 and not any(start + STEP in samples for start in samples):
        raise Unreadable(_("Row {row} does not fit a series of 10-minute means.", row=stamped.origins[1]))
    return list(samples.values())


def read(path: Path, options: Options, findings: Findings, progress: Progress) -> list[Sample]:
    with sheets.naming(path):
        for sheet in sheets.sheets(path, options, progress):
            if samples := _samples(sheet, options, findings):
                return samples
            if findings.problems:
                raise Refusal(findings.problems)
        raise Unreadable(
            _(
                "No measurements were found. Expected a column “Data i godzina” and some of: U L1, f, Pst L1, "
                "Plt L1, Asymetria, THD L1, H5 L1."
            )
        )
