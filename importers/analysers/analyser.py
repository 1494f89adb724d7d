"""A power quality analyser's 10-minute means, from one file or several, as one series."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from statistics import median
from typing import NamedTuple

from importers.analysers import columns
from importers.analysers.columns import Columns, Meaning, Sort
from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.meters import series
from importers.tables import leftovers as accounting
from importers.tables.findings import Attempt, Findings, describe, survey
from importers.tables.headers import rivalry
from importers.tables.stated import not_understood
from importers.tables.table import Table
from models.errors import Problem, Progress, Refusal
from models.inputs.analyser import ANALYSER, OTHER_COLUMNS, field_name
from models.inputs.file_questions import Options
from models.rules.calendar import SECOND
from models.rules.quality import STEP, Key, Sample
from models.text import fold, words
from presentation import formats
from presentation.formats import first_few
from resources.i18n import N_, _

_KEPT_VALUES = 30
_NAMED_TITLES = 12
_LEFT_OUT = {
    N_("Left out as not understood: {titles}."): (Sort.SUSPECT, Sort.UNKNOWN),
    N_("Not judged: {titles}."): (Sort.EXTREME, Sort.OTHER),
}
_MOST_ASKED_BLINDLY = 50
"""With more unknown columns than this, only those whose values look like volts, hertz or marks are asked about."""


class _Unjudged:
    """Gathers some distinct values of each doubtful column, from the whole sheet."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table = table
        self._columns = columns
        judged = {columns.meanings[at].quantity for at in columns.of(Sort.MEAN)}
        alone = [at for at in columns.of(Sort.EXTREME) if columns.meanings[at].quantity not in {*judged, "h1"}]
        is_waived = OTHER_COLUMNS in columns.options.mapping
        doubtful = [] if is_waived else sorted([*alone, *columns.of(Sort.SUSPECT, Sort.UNKNOWN)])
        self._seen: dict[int, set[Cell]] = {at: set() for at in doubtful}

    def watch(self, rows: Sequence[Sequence[Cell]]) -> None:
        for at, cells in enumerate(zip_longest(*rows, fillvalue="") if self._seen else ()):
            if at in self._seen and len(self._seen[at]) < _KEPT_VALUES:
                self._seen[at].update(islice(dict.fromkeys(cells), _KEPT_VALUES))

    def _could_matter(self, at: int, nominal: Decimal, *, among_few: bool) -> bool:
        cells = {unwrapped(cell) for cell in self._seen[at]}
        filled = [cell for cell in cells if not values.is_blank(cell)]
        figures = []
        for cell in filled:
            with suppress(Unreadable):
                figures.append(numbers.number(cell, mark="=point" if "." in shown(cell) else "=comma"))
        if not filled:
            return False
        if self._columns.meanings[at].sort != Sort.UNKNOWN:
            return True
        if len(figures) < len(filled):
            return len(cells) > 1  # Words that are the same on every row tell none apart.
        if not (live := [figure for figure in figures if figure]):
            return False
        typical = median(live)
        return among_few or 49 <= typical <= 51 or abs(typical - nominal) * 5 < nominal

    def ask(self, nominal: Decimal) -> None:
        among_few = len(self._columns.of(Sort.UNKNOWN)) <= _MOST_ASKED_BLINDLY
        for at, seen in self._seen.items():
            if not self._could_matter(at, nominal, among_few=among_few):
                continue
            if self._columns.meanings[at].sort == Sort.EXTREME:
                message = _("The limits apply to means, and this quantity has none. Map it or leave it out.")
            else:
                message = _("This column could change a verdict. Say what it holds, or leave it out.")
            self._table.refuse(message, "mapping", at=at, value=" | ".join(sorted(filter(None, map(shown, seen)))[:3]))
        for text, sorts in _LEFT_OUT.items():
            titles = [self._columns.header.titles[at] for at in self._columns.of(*sorts)]
            if named := [title for title in titles if title.strip("()0123456789 ")]:
                self._table.note(_(text, titles=first_few(named, _NAMED_TITLES)))


_IN_VOLTS = " V"
_UNSTATED = " ?"
"""Until they are turned into percent, a harmonic's or THD's quantity ends in one of these."""

_UNITS = {"voltage": "V", "frequency": "Hz", "pst": "", "plt": "", "unbalance": "%"}
_JITTER = 2 * SECOND
_FARTHEST_OFFSET = 14 * 60
_CLEAR = re.compile(r"0([.,]0*)?|nie|no|n|false|falsz|ok|brak|[pgta ,]+")
"""Sonel's P, G, T and A speak of the analyser, not of the network."""
_RAISED = re.compile(r"1([.,]0*)?|x|tak|yes|y|true|prawda|flag(ged)?|[*!]|[pgta ,]*e[pgta ,]*")


def _stamp(parts: Sequence[times.Written], offset: int | None) -> series.Stamp:
    days = {part.day for part in parts if part.day}
    if len(days) > 1 or len({part.clock for part in parts if part.clock}) > 1:
        raise Unreadable(_("The columns of time disagree. Leave out all but one date and time."), "mapping")
    timed = max(parts, key=lambda part: (bool(part.clock), part.clock is not None, part.day is None))
    minutes = offset if timed.offset is None else timed.offset
    return series.stamp_of(timed._replace(day=next(iter(days), None), offset=minutes))


def _is_flagged(cell: Cell, is_mapped: bool) -> bool:
    text = fold(shown(cell))
    if values.is_blank(text):
        return False
    if is_mapped and text in ("t", "a", "p", "g"):
        return True
    if _CLEAR.fullmatch(text):
        return False
    if is_mapped or _RAISED.fullmatch(text):
        return True
    raise Unreadable(_("This mark is not known. Map the column as the flag, or leave it out."), "mapping")


def _key_and_unit(meaning: Meaning, harmonics: str) -> tuple[Key, str]:
    if meaning.quantity in _UNITS:
        return (meaning.quantity, meaning.phase), _UNITS[meaning.quantity]
    is_bare = not meaning.unit and meaning.quantity != "thd"
    if meaning.unit in numbers.UNITS["V"] or (is_bare and harmonics == "volts"):
        return (meaning.quantity + _IN_VOLTS, meaning.phase), "V"
    return (meaning.quantity + (_UNSTATED if is_bare and not harmonics else ""), meaning.phase), "%"


def _misfit(stamped: series.Series, position: int) -> Unreadable:
    return Unreadable(_("Row {row} does not fit a series of 10-minute means.", row=stamped.origins[position]))


def _snap_to_grid(stamped: series.Series) -> int:
    """An analyser may start at any second, and its stamps wander a little. Gives the grid's distance from 00:00."""
    shift = (stamped.clocks[0] + _JITTER) % STEP - _JITTER
    shift = 0 if abs(shift) <= _JITTER else (shift + SECOND // 2) // SECOND * SECOND
    for position, clock in enumerate(stamped.clocks):
        off = (clock - shift + STEP // 2) % STEP - STEP // 2
        if abs(off) > _JITTER:
            raise _misfit(stamped, position)
        stamped.clocks[position] = clock - shift - off
    return shift


def _placed(stamped: series.Series, rows: Sequence[Sample], ends: bool) -> list[Sample]:
    shift = _snap_to_grid(stamped)
    samples = {}
    for position, start, step in series.periods(stamped, ends=ends, known_layout=True):
        if start is not None and ends:
            start += step - STEP  # A day of few rows seems to have longer ones.
        if start is None or start in samples:
            raise _misfit(stamped, position)
        samples[start] = rows[position]._replace(start=start + shift)
    if len(samples) > 1 and not any(start + STEP in samples for start in samples):
        raise _misfit(stamped, 1)
    return list(samples.values())


def _is_filler(table: Table, number: int, cells: Sequence[Cell], stamps: Sequence[int]) -> bool:
    """A row with a figure in its stamp is a measurement, however it is damaged."""
    if all(shown(unwrapped(cells[at])) == table.header.titles[at] for at in stamps):
        return True
    return not any(shown(cells[at])[:1].isdigit() for at in stamps) and table.is_filler(number, cells)


def _read_rows(table: Table, columns: Columns, leftovers: _Unjudged) -> list[Sample]:
    """Nothing if a problem was recorded."""
    stamps, flags = columns.of(Sort.STAMP), columns.of(Sort.FLAG)
    measured = {at: _key_and_unit(columns.meanings[at], columns.options.harmonics) for at in columns.of(Sort.MEAN)}
    mark = table.mark_of(list(measured))
    titled = (times.offset_in(table.header.titles[at]) for at in stamps)
    offset = next((minutes for minutes in titled if minutes is not None), table.stated.offset(table.options))
    if offset is None and "zone" in table.stated.unclear and not table.options.time_zone:
        table.findings.refuse(not_understood(table.stated.sources["zone"], "time_zone"))
    if abs(offset or 0) > _FARTHEST_OFFSET:
        raise Unreadable(_("No place on earth has the UTC offset that the file states."))
    before = len(table.findings.problems)
    asked = set()
    stamped = series.Series()
    rows = []
    for first, chunk in table.chunks():
        taken = []
        for number, raw in enumerate(chunk, first):
            if (cells := table.fitted(number, raw)) is None:
                continue
            means = {}
            flagged = False
            written = []
            try:
                for at in stamps:
                    written.append(times.written(unwrapped(cells[at])))
                stamp = _stamp(written, offset)
                for at in flags:
                    flagged |= _is_flagged(unwrapped(cells[at]), at in columns.mapped)
                for at, (key, unit) in measured.items():
                    if not values.is_blank(cell := unwrapped(cells[at])):
                        means[key] = numbers.number(cell, unit, columns.meanings[at].unit, mark, signed=False)
            except Unreadable as error:
                if (at, error.question) not in asked and not _is_filler(table, number, cells, stamps):
                    table.refuse(str(error), error.question, number, at, shown(cells[at]))
                    if error.question:
                        asked.add((at, error.question))
                continue
            stamped.add(stamp, packed=0, origin=number)
            rows.append(Sample(0, means, flagged))
            taken.append(cells)
        leftovers.watch(taken)
    if len(table.findings.problems) > before or not rows:
        return []
    series.check_day_first({row[at] for row in table.sheet.head for at in stamps if at < len(row)})
    return _placed(stamped, rows, ends=columns.options.stamps == "end")


class Part(NamedTuple):
    label: str
    samples: Sequence[Sample]


def _places(value: Decimal) -> int:
    return -int(value.normalize().as_tuple().exponent)


def _agree(first: Decimal, other: Decimal) -> bool:
    """Whether one could be the other, rounded for its export."""
    places = max(0, min(-int(figure.as_tuple().exponent) for figure in (first, other)))
    return abs(first - other) * 2 <= Decimal(1).scaleb(-places)


def _name(key: Key) -> str:
    return field_name(key[0].split()[0], key[1])


def joined(parts: Sequence[Part]) -> list[Sample]:
    """The parts may follow each other, overlap or hold different quantities. Where they overlap, they must agree."""
    grid = parts[0].samples[0].start % STEP
    means: dict[int, dict[Key, Decimal]] = {}
    flagged = set()
    for label, samples in parts:
        if samples[0].start % STEP != grid:
            message = _("Its ten minutes begin at other times than those of {other}.", other=parts[0].label)
            raise Refusal([Problem(message, file=label)])
        for sample in samples:
            row = means.setdefault(sample.start, {})
            for key, value in sample.values.items():
                if (known := row.setdefault(key, value)) == value:
                    continue
                if not _agree(known, value):
                    message = _(
                        "At {time} another file or sheet has {known}. They are not one measurement.",
                        time=formats.moment(sample.start),
                        known=formats.number(known),
                    )
                    raise Refusal([Problem(message, file=label, column=_name(key), value=formats.number(value))])
                row[key] = max(known, value, key=_places)
            if sample.flagged:
                flagged.add(sample.start)
    return [Sample(start, means[start], start in flagged) for start in sorted(means)]


def _fundamental(means: Mapping[Key, Decimal], phase: str) -> Decimal | None:
    """As measured, or else what the harmonics leave of the phase's voltage."""
    if (measured := means.get((f"h1{_IN_VOLTS}", phase))) is not None:
        return measured
    if (whole := means.get(("voltage", phase))) is None:
        return None
    distortion = means.get((f"thd{_IN_VOLTS}", phase), Decimal(0)) ** 2 or sum(
        value**2
        for (quantity, its_phase), value in means.items()
        if its_phase == phase and quantity.endswith(_IN_VOLTS)
    )
    return max(whole**2 - distortion, Decimal(0)).sqrt()


def _has_fundamental_in_volts(samples: Sequence[Sample]) -> bool:
    return any(
        quantity == f"h1{_IN_VOLTS}" or (quantity == f"h1{_UNSTATED}" and value > 101)
        for sample in samples
        for (quantity, _phase), value in sample.values.items()
    )


def in_percent(samples: Sequence[Sample], findings: Findings) -> list[Sample]:
    """Harmonics and THD as a percentage of the fundamental."""
    keys = {key for sample in samples for key in sample.values}
    judged = {key for key in keys if key[0].split()[0] != "h1"}
    bare = sorted(key for key in judged if key[0].endswith(_UNSTATED))
    if bare and _has_fundamental_in_volts(samples):
        message = _("The fundamental is in volts. Say whether the other harmonics are volts or percent.")
        raise Refusal([Problem(message, value=_name(bare[0]), question="harmonics")])
    phases = {phase: (quantity, phase) for quantity, phase in sorted(judged) if quantity.endswith(_IN_VOLTS)}
    derived = [phase for phase in phases if (f"h1{_IN_VOLTS}", phase) not in keys]
    for phase in derived:
        if ("voltage", phase) not in keys:
            message = _("It is in volts, and no column holds this phase's fundamental or voltage. Map one.")
            raise Refusal([Problem(message, column=_name(phases[phase]), question="mapping")])
    if derived:
        findings.note(Problem(_("Harmonics are in volts with no fundamental, so it was worked out from the voltage.")))
    converted = []
    for sample in samples:
        fundamentals = {phase: _fundamental(sample.values, phase) for phase in phases}
        means: dict[Key, Decimal] = {}
        for (quantity, phase), value in sample.values.items():
            key = quantity.split()[0], phase
            if key[0] == "h1":
                continue
            if not quantity.endswith(_IN_VOLTS):
                means[key] = value
            elif fundamental := fundamentals[phase]:
                means.setdefault(key, value * 100 / fundamental)
        converted.append(sample._replace(values=means))
    return converted


_FEWEST_STAMPED_ROWS = 6
"""A sheet with fewer rows of times, such as a cover page, holds no measurement."""


class Measurement(NamedTuple):
    samples: list[Sample]
    answers: dict[str, str]
    """What to remember of the user's answers, by the header's signature. Empty if there are none."""


def _no_measurements(label: str) -> Problem:
    message = _(
        "No measurements were found. Expected a column “Data i godzina” and some of: U L1, f, Pst L1, "
        "Plt L1, Asymetria, THD L1, H5 L1."
    )
    return Problem(message, file=label, question="mapping")


def _holds_times(sheet: Sheet) -> bool:
    read = ((or_none(times.written, unwrapped(cell)) for cell in row[:12]) for row in sheet.head[:200])
    return sum(any(moment and moment.day for moment in row) for row in read) >= _FEWEST_STAMPED_ROWS


def _samples(table: Table, understood: Columns, ppe: str, nominal: Decimal) -> list[Sample]:
    for problem in accounting.about_ppe(table, ppe) if ppe else ():
        table.ask(problem, problem.message)
    leftovers = _Unjudged(table, understood)
    samples = _read_rows(table, understood, leftovers)
    for places in columns.rivals(understood):
        table.refuse(
            rivalry(understood.meanings[places[0]].field, table.header.titles, places), "mapping", at=places[-1]
        )
    leftovers.ask(nominal)
    if samples and not table.options.stamps:
        table.note(_("Each stamp was taken as the start of its ten minutes."), "stamps")
    return samples


def _attempt(
    options: Options, saved: Mapping[str, str], findings: Findings, sheet: Sheet
) -> Attempt[tuple[Table, Columns]]:
    understood = columns.find(sheet, options, saved)
    header, chosen = understood.header, understood.options
    return Attempt(
        describe(sheet, ANALYSER, header, understood.remembered)._replace(mapping=understood.mapping),
        chosen,
        lambda: (Table(dataset=ANALYSER, sheet=sheet, header=header, options=chosen, findings=findings), understood),
        could_matter=lambda: _holds_times(sheet),
        problems=[] if understood.is_complete else [_no_measurements(sheet.label)],
    )


def read(
    paths: Sequence[Path],
    options: Options,
    saved: Mapping[str, str],
    nominal: Decimal,
    findings: Findings,
    progress: Progress,
) -> Measurement:
    """`saved` holds earlier answers. `findings` gets the previews even if the files are refused."""
    columns.check_mapping(options.mapping)
    parts: list[Part] = []
    answers = {}
    for path in paths:
        before = len(parts), len(findings.problems)
        with sheets.naming(path):
            for table, understood in survey(
                path, options, findings, progress, partial(_attempt, options, saved, findings)
            ):
                answers[table.preview.signature] = understood.answers
                if samples := _samples(table, understood, options.ppe, nominal):
                    parts.append(Part(table.sheet.label, samples))
        if before == (len(parts), len(findings.problems)):
            findings.refuse(_no_measurements(path.name))
    known = {"", *(words(title) for preview in findings.previews for title in preview.titles)}
    for title in (title for title in options.mapping if words(title) not in known):  # It may be misspelt.
        findings.refuse(Problem(_("No file has such a column."), column=title, question="mapping"))
    if findings.problems:
        raise Refusal(findings.problems)
    return Measurement(in_percent(joined(parts), findings), answers)
