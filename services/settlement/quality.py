"""Supply quality from an analyser's file."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from statistics import median

from importers.analysers import analyser
from importers.cells.cell import Options as Options
from importers.tables.table import Findings
from models.errors import Progress, Refusal, no_progress
from models.results.quality import Study
from models.rules import quality
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.records import VoltageDay
from models.store import facts as stored_facts
from presentation import formats
from reports import quality_report
from resources.i18n import _
from services import forms
from services.documents.issuing import stationery
from services.recording import facts
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers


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
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    return quality_report.render(paper, found, register.when().today)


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
