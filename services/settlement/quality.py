"""Supply quality from an analyser's file."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from importers.analysers import analyser
from importers.tables.findings import Findings as Findings
from importers.tables.findings import Preview as Preview
from models.errors import Problem, Progress, Refusal, Unavailable, no_progress
from models.inputs.file_questions import Options as Options
from models.results.cases import Study
from models.roles import Role
from models.rules import quality
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.quality import Sample
from models.rules.records import VoltageDay
from models.store import facts as stored_facts
from models.store import history
from presentation import formats
from reports import quality_report
from resources.i18n import _
from services import forms
from services.recording import facts
from services.register import legal_figures
from services.register.register import Register
from services.register.settings import stationery
from services.settlement import dossiers


def _for_nominal(samples: Sequence[Sample], nominal: Decimal, findings: Findings) -> list[Sample]:
    """The nominal voltage says whether phase or line values are judged, where the files hold both."""
    typical = quality.typical_volts(samples, nominal)
    between_phases = min(typical, key=lambda is_between: abs(typical[is_between] - nominal), default=False)
    if nominal <= 0 or (typical and not Decimal("0.65") < typical[between_phases] / nominal < Decimal("1.35")):
        raise Refusal(
            _(
                "The file's voltages are about {volts} V, far from this nominal voltage. Check it, and whether "
                "they are phase or line voltages.",
                volts=formats.number(round(typical[between_phases])) if typical else formats.UNKNOWN,
            ),
            "nominal",
        )
    if len(typical) > 1:
        judged = _("Line voltages were judged.") if between_phases else _("Phase voltages were judged.")
        findings.note(Problem(f"{judged} {_('The file holds phase and line voltages; the nominal voltage chooses.')}"))
    return quality.on_one_circuit(samples, between_phases)


def study(
    register: Register,
    ppe: str,
    paths: Sequence[Path],
    nominal: Decimal,
    options: Options | None = None,
    progress: Progress = no_progress,
    findings: Findings | None = None,
    *,
    forget: bool = False,
) -> Study:
    """Judge the files of one measurement. `findings` gets their previews, even if they are refused.

    With `forget`, remembered answers are not applied.
    """
    findings = findings or Findings()
    with register.read() as connection:
        point_id = forms.point_id(connection, ppe)
        law = legal_figures.law_in_use(connection)
        timeline = dossiers.timelines(connection, [point_id], law, register.clock())[point_id]
        saved = history.saved_mappings(connection)
    answers = replace(options or Options(), ppe=ppe)
    measurement = analyser.read(paths, answers, {} if forget else saved, nominal, findings, progress)
    means = _for_nominal(measurement.samples, nominal, findings)
    contract = nearest_contract(timeline.contracts, day_of(means[0].start))
    return Study(
        timeline.point,
        contract,
        ", ".join(path.name for path in paths),
        quality.analyse(means, nominal, contract, timeline.interruptions, law),
        findings.notes,
        {
            signature: answers
            for signature, answers in measurement.answers.items()
            if saved.get(signature, "") != answers
        },
    )


def remember(register: Register, studied: Study) -> None:
    """Keep the user's answers for the next file with such a header. Verdicts need no right to write."""
    if studied.new_answers and (register.can(Role.CARE) or register.can(Role.DISPATCHER)):
        with suppress(Unavailable), register.write(None) as change:
            for signature, answers in studied.new_answers.items():
                if answers:
                    history.save_mapping(change.connection, signature, answers)
                else:
                    history.forget_mapping(change.connection, signature)


def report(register: Register, studied: Study) -> bytes:
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    return quality_report.render(paper, studied, register.when().today)


def record_days(register: Register, studied: Study, days: Sequence[VoltageDay], reason: str = "") -> int:
    """Record the chosen days, passing over those already recorded alike. Gives how many were new."""
    with register.read() as connection:
        known = {
            (voltage_day.day, voltage_day.deviation, voltage_day.hours)
            for voltage_day in stored_facts.having(connection, VoltageDay, "point_id", [studied.point.id])
        }
    new = [
        stored_facts.values_of(voltage_day) | {"ppe": studied.point.ppe}
        for voltage_day in days
        if (voltage_day.day, voltage_day.deviation, voltage_day.hours) not in known
    ]
    facts.save_all(register, "voltage", new, reason)
    return len(new)
