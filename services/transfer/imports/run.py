"""An import from start to end. A dry run does all of it on a private copy of the register."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from importers.containers import sheets
from importers.meters import consumption
from importers.meters.collector import Collector
from importers.tables import reader
from importers.tables.answers import checked
from importers.tables.findings import Preview as Preview
from importers.tables.table import Row
from models.errors import Problem, Progress, Refusal, Unavailable, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options as Options
from models.results.history import Batch
from models.results.meaning import Meaning, Money, StoredRow
from models.results.questions import Effect
from models.roles import Role
from models.store import batches, letters
from models.store import facts as stored_facts
from presentation import formats
from resources.i18n import _
from services import forms
from services.gate import money as gate
from services.register.register import Register
from services.settlement.worth import Weighing
from services.transfer.imports import facts, grants, outages, places, points, profiles, readings, remembering
from services.transfer.imports.job import Intent as Intent
from services.transfer.imports.job import Job
from services.transfer.imports.sources import expand
from services.transfer.imports.tallies import Tallies


@dataclass(frozen=True)
class Report:
    previews: Sequence[Preview]
    problems: Sequence[Problem]
    notes: Sequence[Problem]
    added: int
    replaced: int
    unchanged: int
    batch_id: int | None
    """None if nothing was stored."""
    effects: Sequence[Effect] = ()
    skipped: Sequence[Preview] = ()
    """The sheets that the user left out."""
    meanings: Sequence[Meaning] = ()
    money: Money | None = None
    first_rows: Mapping[str, Sequence[StoredRow]] = field(default_factory=dict)
    """By the label of their sheet. This, `money` and `meanings` come only from a dry run with no problem."""


class _RollBack(Exception):
    pass


def _rows(
    job: Job, dataset: Dataset, paths: Sequence[Path], options: Options, saved: Mapping[str, str]
) -> Iterator[Row]:
    for path in paths:
        with _collecting(job), sheets.naming(path):
            for table, _layout in reader.tables(
                path, dataset, options, saved, job.findings, job.progress, places.recogniser(job)
            ):
                yield from table.rows()


@contextmanager
def _collecting(job: Job) -> Iterator[None]:
    """A file that cannot be read is one more problem; the other files are still checked."""
    try:
        yield
    except Refusal as refusal:
        if not refusal.problems[0].file:
            raise
        job.findings.problems += refusal.problems


def _take(
    job: Job,
    dataset: Dataset,
    paths: Sequence[Path],
    options: Options,
    saved: Mapping[str, str],
    tallies: Tallies | None,
) -> None:
    def rows() -> Iterator[Row]:
        found = _rows(job, dataset, paths, options, saved)
        return tallies.passing(dataset, found) if tallies else found

    def store(collector: Collector) -> None:
        if tallies:
            tallies.add_readings(collector)
        readings.store(job, collector)

    if options.ppe and "ppe" in dataset.by_name and dataset.name != "points":
        forms.point_id(job.change.connection, options.ppe)
    if dataset.name == "consumption":
        collector = Collector(job.findings, store)
        for path in paths:
            with _collecting(job):
                consumption.read(path, options, saved, collector, job.progress)
        collector.flush()
    elif dataset.name == "profiles":
        meaning = profiles.take(job, paths, options)
        if tallies:
            tallies.profiles = meaning
    elif dataset.name == "outages":
        outages.take(job, rows())
    elif dataset.name == "grants":
        grants.take(job, list(rows()))
    elif dataset.name == "letter-numbers":
        grants.take_numbers(job, rows())
    elif dataset.name == "points":
        points.take(job, rows())
    else:
        facts.take(job, dataset, list(rows()))


def _check(intent: Intent, datasets: Sequence[str]) -> None:
    if intent.replace is not None and not intent.replace.strip():
        raise Refusal(_("Give the reason for this change."), "reason")
    if intent.covers and (intent.replace is None or "outages" not in datasets):
        raise Refusal(_("Only a corrected log of outages, with its reason, can stand for whole days."), "covers_first")
    if intent.covers and intent.covers[0] > intent.covers[1]:
        raise Refusal(_("This day is before {day}.", day=formats.day(intent.covers[0])), "covers_last")
    if intent.join_outages and "points" not in datasets:
        raise Refusal(_("Only delivery points can join past outages."), "join_outages")


def transaction(
    register: Register,
    datasets: Sequence[str],
    names: str,
    work: Callable[[Job], None],
    *,
    intent: Intent,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> Report:
    _check(intent, datasets)
    register.require(
        *(DATASETS[dataset].role for dataset in datasets), Role.DISPATCHER if intent.join_outages else None
    )
    effects: list[Effect] = []
    batch_id = None
    reason = intent.replace or intent.reason
    with suppress(_RollBack), register.trial(reason, progress) if dry_run else register.write(None, reason) as change:
        job = Job(change, intent, progress)
        change.batch_id = batches.next_batch(change.connection)
        try:
            work(job)
        except Unavailable:
            raise
        except Refusal as refusal:
            job.findings.problems += [
                each._replace(question="reason") if each.field == "reason" else each for each in refusal.problems
            ]
        if change.is_bulk and job.reaches_back and (job.added or job.replaced) and not job.findings.problems:
            effects = gate.effects(change)
        change.ask(*job.energy.questions())
        if dry_run:
            job.findings.notes += [Problem(question.text) for question in change.questions]
        elif job.findings.problems:
            raise _RollBack
        elif job.added or job.replaced:
            if effects:
                change.ask(gate.about_effects(effects))
            batch_id = change.batch_id
            batch = Batch(
                id=batch_id,
                who=change.who,
                at=change.at,
                datasets=tuple(datasets),
                files=names,
                added=job.added,
                replaced=job.replaced,
                last_letter_id=letters.last_id(change.connection),
                undone=False,
            )
            stored_facts.add_as_it_is(change.connection, batch)
            image = {"files": names, "added": job.added, "replaced": job.replaced}
            change.log("imported", "batch", batch_id, after=image, point_id=job.point_id)
    problems = sorted(job.findings.problems, key=lambda each: (each.file, each.row or 0))
    return Report(
        previews=job.findings.previews,
        problems=problems,
        notes=job.findings.notes,
        added=job.added,
        replaced=job.replaced,
        unchanged=job.unchanged,
        batch_id=batch_id,
        effects=effects,
        skipped=job.findings.skipped,
    )


def run(
    register: Register,
    files: Mapping[str, Sequence[Path]],
    options: Options | None = None,
    intent: Intent | None = None,
    *,
    dry_run: bool = False,
    forget: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Import files by kind, all or nothing. `forget` drops the answers remembered for their headers."""
    datasets = [dataset for dataset in DATASETS if dataset in files]
    answers = checked(options or Options(), DATASETS[datasets[0]] if len(datasets) == 1 else None)
    tallies = Tallies() if dry_run else None
    money = None

    def work(job: Job) -> None:
        nonlocal money
        job.change.is_bulk = True
        weighing = Weighing(register, job.change, progress) if dry_run else None
        saved = {} if forget else batches.saved_mappings(job.change.connection)
        for dataset in datasets:
            _take(job, DATASETS[dataset], expand(files[dataset]), answers, saved, tallies)
            if job.findings.problems and dataset == "points":
                return  # Every later row would only repeat that its point is unknown.
        if register.roles & {"care", "dispatcher"}:
            remembering.keep(job, answers, forget=forget)
        if weighing and not job.findings.problems:
            money = weighing.money(changed=bool(job.added or job.replaced))

    names = ", ".join(path.name for dataset in datasets for path in files[dataset])[:1000]
    names = names.encode(errors="replace").decode()
    report = transaction(register, datasets, names, work, intent=intent or Intent(), dry_run=dry_run, progress=progress)
    report = replace(
        report,
        previews=[remembering.with_applied(each, answers) for each in report.previews],
        skipped=[remembering.with_applied(each, answers, is_skipped=True) for each in report.skipped],
    )
    if tallies and not report.problems:
        return replace(report, meanings=tallies.meanings(), money=money, first_rows=tallies.first_rows)
    return report
