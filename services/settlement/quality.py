"""Supply quality from an analyser's file."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from statistics import median

from importers.analysers import analyser
from importers.cells.cell import Options as Options
from importers.tables.table import Findings
from models.errors import Problem, Progress, Refusal, no_progress
from models.rules import quality
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.records import Contract, Point, VoltageDay
from models.store import facts as stored_facts
from presentation import formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _, in_polish
from services import forms
from services.recording import facts
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers

_TONES = {"passed": "good", "failed": "bad", "incomplete": "warn", "not_measured": "muted"}


@dataclass(frozen=True)
class Study:
    point: Point
    contract: Contract
    file: str
    analysis: quality.Analysis
    notes: Sequence[Problem]

    def verdicts(self) -> Listing:
        rows = [
            Row(
                (
                    week.start,
                    labels.name(labels.PARAMETERS, each.parameter),
                    labels.name(labels.OUTCOMES, each.outcome),
                    each.share,
                    each.worst,
                    f"{week.samples} / {week.expected}",
                ),
                None,
                _TONES[each.outcome],
            )
            for week in self.analysis.weeks
            for each in week.verdicts
        ]
        columns = [
            Column(_("Week from"), "time"),
            Column(_("Parameter")),
            Column(_("Verdict")),
            Column(_("Within the limit [%]"), "number"),
            Column(_("Worst")),
            Column(_("Measurements")),
        ]
        return Listing(_("Weekly verdicts"), columns, rows)

    def days(self) -> Listing:
        columns = [
            Column(_("Date"), "day"),
            Column(f"{_('Deviation from nominal')} [%]", "number"),
            Column(f"{_('Time outside the band')} [h]", "number"),
        ]
        return Listing(
            _("Days outside the band in failed weeks"),
            columns,
            [Row((each.day, each.deviation, each.hours), each) for each in self.analysis.days],
        )


def study(
    register: Register,
    ppe: str,
    path: Path,
    nominal: Decimal,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> Study:
    findings = Findings()
    samples = analyser.read(path, options or Options(), findings, progress)
    with register.read() as connection:
        point_id = forms.point_id(connection, ppe)
        law = legal_figures.law_in_use(connection)
        timeline = dossiers.timelines(connection, [point_id], law, register.clock())[point_id]
    volts = [
        value for sample in samples for (quantity, _phase), value in sample.values.items() if quantity == "voltage"
    ]
    if nominal <= 0 or (volts and not Decimal("0.65") < median(volts) / nominal < Decimal("1.35")):
        typical = formats.number(round(median(volts))) if volts else formats.UNKNOWN
        raise Refusal(
            _(
                "The file's voltages are about {volts} V, far from this nominal voltage. Check it, and whether "
                "they are phase or line voltages.",
                volts=typical,
            ),
            "nominal",
        )
    contract = nearest_contract(timeline.contracts, day_of(samples[0].start))
    return Study(
        timeline.point,
        contract,
        path.name,
        quality.analyse(samples, nominal, contract, timeline.interruptions, law),
        findings.notes,
    )


def report(register: Register, found: Study) -> bytes:
    from reports import quality as paper
    from services.documents.issuing import stationery

    with register.read() as connection, in_polish():
        return paper.render(
            stationery(connection, False),
            found.point,
            found.contract,
            found.file,
            found.analysis,
            [found.verdicts(), found.days()],
        )


def record_days(register: Register, found: Study, days: Sequence[VoltageDay], reason: str = "") -> int:
    """Record the chosen days, passing over those already recorded alike. Gives how many were new."""
    with register.read() as connection:
        known = {
            (each.day, each.deviation, each.hours)
            for each in stored_facts.having(connection, VoltageDay, "point_id", [found.point.id])
        }
    new = [
        stored_facts.values_of(each) | {"ppe": found.point.ppe}
        for each in days
        if (each.day, each.deviation, each.hours) not in known
    ]
    facts.save_all(register, "voltage", new, reason)
    return len(new)
