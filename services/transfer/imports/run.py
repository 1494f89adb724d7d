"""An import from start to end, of files or of one typed reading. A dry run works on a private copy of the register."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from more_itertools import side_effect

from importers.containers import sheets
from importers.meters import consumption
from importers.meters.collector import Collector
from importers.tables import reader
from importers.tables.findings import Preview as Preview
from importers.tables.table import Row
from models import reading_blocks as blocks
from models.errors import Problem, Progress, Refusal, Unavailable, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
from models.paths import reachable
from models.results.history import Batch, Meaning, Money, StoredRow
from models.results.questions import Effect
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Reading
from models.store import facts as stored_facts
from models.store import history, letters
from models.store import readings as stored
from presentation import formats
from resources.i18n import _
from services import forms
from services.gate import money as gate
from services.hub import receiving
from services.register.register import Register
from services.settlement.settling import Weighing
from services.transfer.imports import energy, facts, network, outage_rows, outages, points, remembering
from services.transfer.imports.job import Intent, Job
from services.transfer.imports.tallies import Tallies

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".xml")


def expand(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the tables in it."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif inside := sorted(
            file for file in path.iterdir() if file.suffix.lower() in SUFFIXES and file.name[0] not in ".~"
        ):
            files += map(reachable, inside)
        else:
            raise Refusal([Problem(_("This folder holds no files to import."), file=str(path))])
    return files


def in_folder(folder: Path) -> dict[str, list[Path]]:
    """The files that are named after their kinds. Where a kind has several, the first of SUFFIXES counts."""
    named = {file.name.lower(): file for file in folder.iterdir()} if folder.is_dir() else {}
    by_kind = {
        dataset: [named[dataset + suffix] for suffix in SUFFIXES if dataset + suffix in named and suffix != ".txt"][:1]
        for dataset in DATASETS
    }
    if not any(by_kind.values()):
        names = ", ".join(f"{dataset}.csv" for dataset in DATASETS)
        raise Refusal([Problem(_("This folder holds none of: {names}.", names=names), file=str(folder))])
    return {dataset: paths for dataset, paths in by_kind.items() if paths}


def guess_dataset(register: Register, paths: Sequence[Path]) -> str | None:
    """The kind of the first file, or `all` for a folder of files named after their kinds."""
    with suppress(Refusal):
        if paths[0].is_dir() and in_folder(paths[0]):
            return "all"
    with register.read() as connection:
        saved = history.saved_mappings(connection)
    return reader.guess_dataset(expand(paths)[0], Options(), saved)


@dataclass(frozen=True)
class Report:
    previews: Sequence[Preview]
    problems: Sequence[Problem]
    notes: Sequence[Problem]
    batch_id: int | None
    """None if nothing was stored."""
    effects: Sequence[Effect]
    skipped: Sequence[Preview]
    """The sheets that the user left out."""
    added: int
    replaced: int
    unchanged: int
    questions: Sequence[str] = ()
    """What a dry run finds that the import will ask. They are among the `notes` too."""
    meanings: Sequence[Meaning] = ()
    money: Money | None = None
    first_rows: Mapping[str, Sequence[StoredRow]] = field(default_factory=dict)
    """By the label of their sheet. This, `money` and `meanings` come only from a dry run with no problem."""


class _RollBack(Exception):
    pass


@contextmanager
def _reading(job: Job, path: Path) -> Iterator[None]:
    """A file that cannot be read is one more problem; the other files are still checked."""
    try:
        with sheets.naming(path):
            yield
    except Refusal as refusal:
        if not refusal.problems[0].file:
            raise
        job.findings.problems += refusal.problems


def _take(job: Job, dataset: Dataset, paths: Sequence[Path], options: Options, saved: Mapping[str, str]) -> None:
    def rows() -> Iterator[Row]:
        place_of = outage_rows.recogniser(job, with_points=dataset.name != "points")
        for path in paths:
            with _reading(job, path):
                for table in reader.tables(path, dataset, options, saved, job.findings, job.progress, place_of):
                    yield from side_effect(job.tallies.see, table.rows()) if job.tallies else table.rows()

    def log_rows() -> Iterator[Row]:
        return side_effect(lambda row: job.reaches(row.values.get("start")), rows())

    if dataset.name not in ("consumption", "outages", "switching"):
        job.reaches(None)
    if options.ppe and "ppe" in dataset.by_name and dataset.name != "points":
        forms.point_id(job.change.connection, options.ppe)
    if dataset.name == "consumption":
        collector = Collector(job.findings, partial(energy.store_readings, job))
        for path in paths:
            with _reading(job, path):
                consumption.read(path, options, saved, collector, job.progress)
        collector.flush()
    elif dataset.name == "profiles":
        energy.take_profiles(job, paths, options, saved)
    elif dataset.name == "outages":
        outages.take(job, log_rows())
    elif dataset.name == "points":
        points.take(job, rows())
    elif listed := list(log_rows() if dataset.name == "switching" else rows()):
        job.tally(listed)
        (facts.OF_LEDGER | network.TAKERS).get(dataset.name, facts.take)(job, listed)


def _check(intent: Intent, datasets: Sequence[str]) -> None:
    if intent.replace is not None and not intent.replace.strip():
        raise Refusal(_("Give the reason for this change."), "reason")
    if intent.covers and (intent.replace is None or {"outages", "switching"}.isdisjoint(datasets)):
        raise Refusal(
            _("Only a corrected log of outages or switching, with its reason, can stand for whole days."),
            "covers_first",
        )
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
    questions: list[str] = []
    batch_id = None
    reason = intent.replace or intent.reason
    with suppress(_RollBack), register.trial(reason, progress) if dry_run else register.write(None, reason) as change:
        job = Job(change, intent, progress)
        change.batch_id = history.next_batch(change.connection)
        try:
            work(job)
        except Unavailable:
            raise
        except Refusal as refusal:
            job.findings.problems += [
                problem._replace(question="reason") if problem.field == "reason" else problem
                for problem in refusal.problems
            ]
        if change.is_bulk and (job.added or job.replaced) and not job.findings.problems:
            effects = gate.effects(change) if job.reaches_back else gate.effects_of_adding(change, job.bears_from)
        change.ask(*job.energy.questions())
        if dry_run:
            questions = [question.text for question in change.questions]
            job.findings.notes += map(Problem, questions)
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
    findings = job.findings
    problems = sorted(dict.fromkeys(findings.problems), key=lambda problem: (problem.file, problem.row or 0))
    counts = (job.added, job.replaced, job.unchanged)
    return Report(findings.previews, problems, findings.notes, batch_id, effects, findings.skipped, *counts, questions)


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
    answers = reader.checked_answers(options or Options(), DATASETS[datasets[0]] if len(datasets) == 1 else None)
    tallies = Tallies() if dry_run else None
    money = None

    def work(job: Job) -> None:
        nonlocal money
        job.change.is_bulk, job.tallies = True, tallies
        weighing = Weighing(register, job.change, progress) if dry_run else None
        saved = {} if forget else history.saved_mappings(job.change.connection)
        for dataset in datasets:
            _take(job, DATASETS[dataset], expand(files[dataset]), answers, saved)
            if job.findings.problems and dataset in ("points", "network"):
                return  # Every later row would only repeat that its point or switch is unknown.
        if register.roles & {"care", "dispatcher"}:
            remembering.keep(job, answers, forget=forget)
        if weighing and not job.findings.problems:
            money = weighing.money(changed=bool(job.added or job.replaced))

    names = ", ".join(path.name for dataset in datasets for path in files[dataset])[:1000]
    names = names.encode(errors="replace").decode()
    report = transaction(register, datasets, names, work, intent=intent or Intent(), dry_run=dry_run, progress=progress)
    if "points" in datasets and report.batch_id and not dry_run:
        with suppress(Refusal):  # They stay on the hub's list.
            receiving.match_waiting(register)
    report = replace(
        report,
        previews=[remembering.with_applied(preview, answers) for preview in report.previews],
        skipped=[remembering.with_applied(preview, answers, is_skipped=True) for preview in report.skipped],
    )
    if tallies and not report.problems:
        return replace(report, meanings=tallies.finish(), money=money, first_rows=tallies.first_rows)
    return report


def _take_out(job: Job, ppe: str, reading: Reading) -> None:
    change = job.change
    change.need_reason()
    job.point_id = point_id = forms.point_id(change.connection, ppe)
    near = stored.in_windows(change.connection, [(point_id, reading.start, reading.end)]).get(point_id, ())
    block = next((held for held in near if reading in held.readings(reading.start, reading.end)), None)
    if block is None:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    change.touches([day_of(reading.start).year])
    rest = block.with_slot((reading.start - block.start) // block.step, blocks.GAP, {})
    assert change.batch_id is not None
    stored.set_aside(change.connection, [block], change.batch_id)
    if any(packed != blocks.GAP for packed in rest.slots):
        stored.add(change.connection, [rest._replace(batch_id=change.batch_id)])
    job.replaced += 1


def remove_reading(register: Register, ppe: str, reading: Reading, reason: str) -> None:
    """Its time is then unknown, not zero. It can be undone like any import."""
    _run_typed(register, ppe, lambda job: _take_out(job, ppe, reading), reason)


def enter_reading(
    register: Register, texts: Mapping[str, str], reason: str = "", *, corrects: Reading | None = None
) -> None:
    """It can be undone like any import. A reason lets it replace a stored one, such as that which it `corrects`."""
    values = forms.parse(DATASETS["consumption"].columns, forms.whole_days(texts))
    if values["end"] <= values["start"]:
        raise Refusal(_("The end must be after the start."), "end")

    def work(job: Job) -> None:
        job.point_id = forms.point_id(job.change.connection, values["ppe"])
        if corrects:
            _take_out(job, values["ppe"], corrects)
        collector = Collector(job.findings, partial(energy.store_readings, job))
        packed = blocks.slot(int(values["energy_kwh"].scaleb(6)), values["estimated"])
        collector.put(values["ppe"], values["start"], values["end"] - values["start"], packed, collector.source(""))
        collector.flush()

    _run_typed(register, values["ppe"], work, reason)


def _run_typed(register: Register, ppe: str, work: Callable[[Job], None], reason: str) -> None:
    report = transaction(register, ["consumption"], f"PPE {ppe}", work, intent=Intent(replace=reason.strip() or None))
    if report.problems:
        problems = (problem._replace(column="", value="") for problem in report.problems)
        raise Refusal(
            [problem._replace(field="reason") if problem.question == "replace" else problem for problem in problems]
        )
