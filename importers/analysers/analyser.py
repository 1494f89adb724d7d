"""A power quality analyser's 10-minute means, from one file or several, as one series."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from importers.analysers import columns, rows
from importers.analysers.columns import Columns
from importers.analysers.rows import IN_VOLTS, UNSTATED, Leftovers
from importers.cells import times
from importers.cells.cell import or_none, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.tables import leftovers as accounting
from importers.tables.findings import Attempt, Findings, describe, survey
from importers.tables.headers import rivalry
from importers.tables.table import Table
from models.errors import Problem, Progress, Refusal
from models.inputs.analyser import ANALYSER, field_name
from models.inputs.file_questions import Options
from models.rules.quality import STEP, Key, Sample
from models.text import words
from presentation import formats
from resources.i18n import _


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
    if (measured := means.get((f"h1{IN_VOLTS}", phase))) is not None:
        return measured
    if (whole := means.get(("voltage", phase))) is None:
        return None
    distortion = means.get((f"thd{IN_VOLTS}", phase), Decimal(0)) ** 2 or sum(
        value**2 for (quantity, its_phase), value in means.items() if its_phase == phase and quantity.endswith(IN_VOLTS)
    )
    return max(whole**2 - distortion, Decimal(0)).sqrt()


def _has_fundamental_in_volts(samples: Sequence[Sample]) -> bool:
    return any(
        quantity == f"h1{IN_VOLTS}" or (quantity == f"h1{UNSTATED}" and value > 101)
        for sample in samples
        for (quantity, _phase), value in sample.values.items()
    )


def in_percent(samples: Sequence[Sample], findings: Findings) -> list[Sample]:
    """Harmonics and THD as a percentage of the fundamental."""
    keys = {key for sample in samples for key in sample.values}
    judged = {key for key in keys if key[0].split()[0] != "h1"}
    bare = sorted(key for key in judged if key[0].endswith(UNSTATED))
    if bare and _has_fundamental_in_volts(samples):
        message = _("The fundamental is in volts. Say whether the other harmonics are volts or percent.")
        raise Refusal([Problem(message, value=_name(bare[0]), question="harmonics")])
    phases = {phase: (quantity, phase) for quantity, phase in sorted(judged) if quantity.endswith(IN_VOLTS)}
    derived = [phase for phase in phases if (f"h1{IN_VOLTS}", phase) not in keys]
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
            if not quantity.endswith(IN_VOLTS):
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
    leftovers = Leftovers(table, understood)
    samples = rows.read(table, understood, leftovers)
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
