"""Builds the demo in a database of its own, through the same services that clerks use."""

import math
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from models import paths
from models.errors import Progress, Refusal, no_progress
from models.inputs.datasets import DATASETS
from models.results.letters import Issued
from models.results.questions import confirming, yes_to_all
from models.results.summary import Selection
from models.rules.bonifications import total
from models.rules.calendar import HOUR, day_start
from models.rules.codes import Basis, RequestType, Status
from models.rules.quality import STEP
from models.rules.records import Outage, Request
from models.searching import Query
from models.store import outages as stored_outages
from models.store.faults import of_file
from presentation import field_text, formats
from reports import spreadsheets
from services import files
from services.administration.opening import open_register
from services.demo.fiction import IN_USE_FOR_DAYS, STORM_DAYS_AGO, Facts, at, on_station, working_day_by
from services.demo.hub import receive_messages
from services.demo.log import acting_at, add_log, send_out, work_a_shift
from services.demo.network import add_network, switch_and_plan
from services.demo.office import add_cases, add_operator
from services.dispatch import journal
from services.documents import archive, granting, handover, issuing
from services.documents.types import answer, certificate, claim_form, consent, duplicate, notice, poster, refusal
from services.recording import cases, outages, points
from services.recording import facts as plain_facts
from services.register import preferences
from services.register.register import Clock, Register, system_clock
from services.settlement import manual_entries, quality, settling
from services.shift.report import hand_over_report
from services.transfer import exports
from services.transfer.imports import run
from services.yearly import closing, publishing, summary, year_end

ANALYSER_FILE = "analizator-przyklad.csv"


def _import(register: Register, datasets: Mapping[str, list[dict[str, Any]]]) -> None:
    with paths.scratch_folder() as temporary:
        for name, rows in datasets.items():
            with Path(temporary, f"{name}.csv").open("wb") as file:
                spreadsheets.write_csv(file, exports.clean_rows(DATASETS[name], rows, guard=True, progress=no_progress))
        if problems := run.run(register, run.in_folder(Path(temporary))).problems:
            raise Refusal(problems)


def _import_facts(register: Register, facts: Facts) -> None:
    for add in (add_operator, add_network, add_log, add_cases):
        add(facts)
    facts.number_outages()
    _import(register, facts.rows)


def _analyser_rows(facts: Facts) -> Iterator[list[str]]:
    yield ["Data i godzina", "U L1 [V]", "U L2 [V]", "U L3 [V]", "f [Hz]", "Pst L1", "THD L1 [%]"]
    for moment in range(day_start(facts.ago(21)), day_start(facts.ago(7)), STEP):
        hour = moment % (24 * HOUR) / HOUR
        noon_rise = 27 if moment < day_start(facts.ago(14)) else 12  # Volts. Only the first week fails.
        sun = max(0.0, math.sin((hour - 5) / 12 * math.pi)) * noon_rise
        values = (
            *(232 + sun * share + facts.random.uniform(-2, 2) for share in (1, 0.5, 0.2)),
            facts.random.uniform(49.95, 50.05),
            facts.random.uniform(0.2, 0.7),
            facts.random.uniform(2, 4),
        )
        yield [formats.iso_moment(moment), *(f"{value:.2f}".replace(".", ",") for value in values)]


def _prolong_last_storm(register: Register, logged: Sequence[Outage]) -> None:
    """Its worst places stay off an hour longer, so that letters already issued need corrections."""
    storm = max((outage for outage in logged if len(outage.stages) > 1), key=lambda outage: outage.stages[0].start)
    stages = tuple(
        stage._replace(end=stage.end + HOUR) if stage.end and stage.scope.station else stage for stage in storm.stages
    )
    outages.save(register, replace(storm, stages=stages), storm, "godzina załączenia według dziennika pogotowia")


def _record_earlier_payments(register: Register, facts: Facts) -> None:
    """All that fell due before the operator had this program was paid without it."""
    bonifications = settling.settle(register, None)
    paid = [owed for owed in bonifications if owed.status == Status.DUE and owed.day < facts.ago(IN_USE_FOR_DAYS)]
    rows = []
    for number, bonification in enumerate(sorted(paid, key=lambda owed: owed.day), 1):
        day = working_day_by(bonification.day + timedelta(days=20))
        event = {
            "ppe": bonification.point.ppe,
            "event_day": bonification.day,
            "amount": bonification.amount,
            "basis": bonification.basis,
        }
        rows.append(event | {"number": f"BOK/{number}/{day.year}", "day": day, "handed_over": True})
    _import(register, {"grants": rows})


def _grant(register: Register, code: str) -> list[Issued]:
    return granting.issue_due(register, None, code).letters


def _reply(register: Register, facts: Facts, request: Request) -> list[Issued]:
    outcome, text = facts.names["answers"][request.note]
    checked = register.when().today if request.kind == RequestType.METER else None
    return issuing.issue(register, answer.plan(request.id, outcome, text, checked))


def _write_past_letters(register: Register, facts: Facts) -> None:
    """Each is issued and posted on its day, and all amounts have gone to billing."""
    requests = {
        (case.point.ppe, case.record.received): case.record
        for case in cases.listed(register, "requests")
        if isinstance(case.record, Request)
    }
    work = [(day, partial(_reply, register, facts, requests[code, received])) for day, code, received in facts.replies]
    work += [(day, partial(_grant, register, code)) for day, code in sorted(facts.letters)]
    for day, write in sorted(work, key=itemgetter(0)):
        with acting_at(register, at(day, 11)):
            archive.mark_posted(register, [letter.id for letter in write()], day)
    with paths.scratch_folder() as temporary, acting_at(register, at(max(facts.letters)[0], 15)):
        handover.hand_over(register, Path(temporary, "bonifikaty.csv"))


def _do_recent_work(register: Register, facts: Facts) -> None:
    """Documents of each type, as clerks would have issued them."""

    def days_ago(days: int) -> AbstractContextManager[None]:
        return acting_at(register, at(facts.ago(days), 14))

    with days_ago(STORM_DAYS_AGO - 6):
        _grant(register, on_station(3, 0))
        _grant(register, on_station(0, 1))
    with register.read() as connection:
        logged = stored_outages.load(connection)
    with days_ago(5):
        _prolong_last_storm(register, logged)
        _grant(register, on_station(3, 0))
    refused = next(case for case in cases.listed(register) if case.point.ppe == on_station(23, 2))
    with days_ago(4):
        issuing.issue(register, refusal.plan(refused.record.id))
    insured = points.search(register, Query(on_station(0, 2))).items[0].customer_id
    with days_ago(3):
        issuing.issue(register, certificate.plan(insured, facts.ago(120), facts.ago(4)))
    unclaimed = [
        bonification
        for bonification in settling.settle(register, None, on_station(1, 7))
        if bonification.status == Status.AWAITING_CLAIM
    ]
    issuing.issue(register, claim_form.plan(unclaimed))
    last = max(logged, key=lambda outage: outage.stages[0].start)
    send_out(register, poster.plan(last.id))
    send_out(register, notice.plan(last.id, notice.Audience.HIGHER))
    by_hand = next(
        bonification
        for bonification in settling.settle(register, None, on_station(0, 4))
        if bonification.basis == Basis.SINGLE_UNPLANNED
    )
    manual_entries.enter_by_hand(
        register, by_hand, {"energy_kwh": "12", "note": "ilość energii według umowy (przykład)"}
    )


def _answer_complaint(register: Register, facts: Facts) -> None:
    values = {"ppe": on_station(0, 2), "kind": RequestType.GENERAL, "received": facts.ago(9), "channel": "e-mail"}
    request_id = plain_facts.save(register, "requests", _typed("requests", values))
    text = "Ekipa pogotowia zostawiła po naprawie otwartą bramę. Przepraszamy; pouczyliśmy pracowników (przykład)."
    [letter] = issuing.issue(register, answer.plan(request_id, "upheld", text))
    archive.mark_posted(register, [letter.id], facts.ago(0))
    archive.mark_returned(register, [letter.id], facts.ago(0), "adresat nieznany (przykład)")
    issuing.issue(register, duplicate.plan(letter.id))
    issuing.issue(register, consent.plan([archive.addressed(register, letter.id).customer_id or 0]))


def _set_target(register: Register, _facts: Facts) -> None:
    summary.set_saidi_target(register, register.when().today.year, Decimal(300))


def _close_last_year(register: Register, _facts: Facts) -> None:
    """Until the term for publishing has passed, that is left for the manager to try."""
    state = year_end.checklist(register)
    if state and state.today > state.deadline:
        with acting_at(register, at(working_day_by(state.deadline - timedelta(days=10)), 12)):
            closing.close_year(register, state.year)
            year_end.record_publication(register, state.year)


def _typed(dataset_name: str, values: Mapping[str, Any]) -> dict[str, str]:
    return {field.name: field_text.typed(field, values.get(field.name)) for field in DATASETS[dataset_name].columns}


def _revisit_records(register: Register, facts: Facts) -> None:
    """An account that was granted too much, and terms that changed from a day."""
    late = next(case for case in cases.listed(register) if case.point.ppe == on_station(2, 6))
    earlier = _typed("requests", late.values | {"settled": facts.ago(52)})
    plain_facts.save(register, "requests", earlier, late.values, "data wysłania odpowiedzi według książki nadawczej")
    customer_id = points.search(register, Query(on_station(2, 2))).items[0].customer_id
    terms = points.form_values(register, customer_id)
    points.save(register, _typed("points", terms | {"annual_kwh": Decimal(6000)}), terms, since=facts.ago(100))


def build(folder: Path | None = None, clock: Clock = system_clock, progress: Progress = no_progress) -> Register:
    """A new demo each time, so that its history ends today."""
    folder = files.folder(folder or preferences.home() / "demo")
    path = folder / "demo.sqlite"
    try:
        for suffix in ("", "-wal", "-shm"):
            Path(f"{path}{suffix}").unlink(missing_ok=True)
    except OSError as error:
        raise of_file(error, path) from None
    shutil.rmtree(f"{path}.backups", ignore_errors=True)
    register = open_register(str(path), clock=clock)
    register.user = "demo"
    facts = Facts(clock())
    try:
        steps = (
            _import_facts,
            _record_earlier_payments,
            _write_past_letters,
            _do_recent_work,
            _revisit_records,
            _answer_complaint,
            receive_messages,
            _set_target,
            work_a_shift,
            switch_and_plan,
            _close_last_year,
        )
        for done, step in enumerate(steps):
            progress(done, len(steps))
            with confirming(yes_to_all):
                step(register, facts)
        with files.staged() as stage, stage(folder / ANALYSER_FILE).open("wb") as file:
            spreadsheets.write_csv(file, _analyser_rows(facts))
    except BaseException:
        register.close()
        raise
    return register


def write_out(out: Path, clock: Clock = system_clock) -> tuple[list[Issued], Decimal, list[Path]]:
    """Issue what is due and write every document and report. Gives the new letters, their sum and all files."""
    files.folder(out)
    with paths.scratch_folder() as temporary, build(Path(temporary), clock) as register:
        issued = granting.issue_due(register, None).letters
        written = archive.save_each(register, [entry.id for entry in archive.search(register, Query()).items], out)
        year = (register.when().today - timedelta(days=STORM_DAYS_AGO)).year
        figures = summary.summary(register, Selection(year))
        written += [
            publishing.export(register, figures, out / f"zestawienie-{year}{suffix}") for suffix in (".pdf", ".xlsx")
        ]
        written += [
            publishing.export(register, figures, out / f"wskazniki-{year}{suffix}", for_website=True)
            for suffix in (".pdf", ".html")
        ]
        study = quality.study(register, on_station(20, 10), [Path(temporary, ANALYSER_FILE)], Decimal(230))
        began = formats.moment(formats.to_minute(register.clock()) - 12 * HOUR)
        written.append(files.write(out / "przekazanie-zmiany.pdf", hand_over_report(register, {"start": began})))
        written.append(files.write(out / "dziennik.pdf", journal.days_log(register, register.when().today)))
        written.append(files.write(out / "jakosc-energii.pdf", quality.report(register, study)))
    return issued, total(letter.amount for letter in issued), written
